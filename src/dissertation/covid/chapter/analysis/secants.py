"""The runs behind the standard errors. Each round of them is aimed by the earlier ones."""

from typing import Annotated

import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis.loading import ModelFiles, load_germany
from dissertation.covid.chapter.analysis.reestimation import (
    BOX,
    NAMES,
    SLOPE_SEEDS,
    STAGES,
    Criterion,
)
from dissertation.covid.chapter.config import PRESETS, ROUNDS, SEARCHES, Switches
from dissertation.covid.slopes import Secants, measure_round
from dissertation.pipeline.declare import steps

SIGNAL_PER_WEEK = 0.3  # under the criterion's weights, all cases then change by about a quarter


@steps(
    {
        path: {"switches": switches, "search": SEARCHES[name], "earlier": ROUNDS[name][:number]}
        for name, switches in PRESETS.items()
        for number, path in enumerate(ROUNDS[name])
    },
    rests_on=config.ESTIMATION_FILES,
    slow=True,  # the rounds cannot run side by side
)
def next_round(
    files: ModelFiles,
    target: Annotated[pd.DataFrame, config.MOMENTS],
    switches: Switches,
    search: pd.DataFrame,
    earlier: list[pd.DataFrame],
    stage: str = config.INFERENCE_STAGE,
) -> pd.DataFrame:
    """A row for each pair of runs, and columns for a stage's parameters and weighted moments."""
    free, last_week = STAGES[stage]
    weeks = target[:last_week]
    secants = measure_round(
        Criterion(load_germany(files), switches, weeks),
        BOX,
        search["value"].to_dict(),
        [*map(as_secants, earlier)],
        free=free,
        signal=SIGNAL_PER_WEEK * len(weeks),
        seed=SLOPE_SEEDS + len(earlier) * len(free),
    )
    labels = [f"{week:%Y-%m-%d} {series}" for week, series in weeks.stack().dropna().index]
    return pd.DataFrame(secants.moves, columns=free).join(
        pd.DataFrame(secants.changes, columns=labels)
    )


def as_secants(table: pd.DataFrame) -> Secants:
    is_move = table.columns.isin(NAMES)
    return Secants(table.loc[:, is_move].to_numpy(), table.loc[:, ~is_move].to_numpy())


def labels_of(table: pd.DataFrame) -> tuple[pd.Index, pd.MultiIndex]:
    """The parameters, and the moments by week and series."""
    is_move = table.columns.isin(NAMES)
    weeks, series = zip(*table.columns[~is_move].str.split(), strict=True)
    moments = pd.MultiIndex.from_arrays([pd.to_datetime(weeks), series], names=["week", "series"])
    return table.columns[is_move], moments
