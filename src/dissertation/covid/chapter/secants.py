"""Rounds of runs around an estimate, as tables."""

from collections.abc import Mapping, Sequence

import pandas as pd

from dissertation.covid.chapter.germany import Germany
from dissertation.covid.chapter.reestimation import BOX, NAMES, SLOPE_SEEDS, STAGES, Criterion
from dissertation.covid.chapter.switches import Switches
from dissertation.covid.slopes import Secants, measure_round

SIGNAL_PER_WEEK = 0.3  # under the criterion's weights, all cases then change by about a quarter


def next_round(
    germany: Germany,
    switches: Switches,
    target: pd.DataFrame,
    values: Mapping[str, float],
    stage: str,
    earlier: Sequence[pd.DataFrame],
) -> pd.DataFrame:
    """A row for each pair of runs, and columns for a stage's parameters and weighted moments."""
    free, last_week = STAGES[stage]
    weeks = target[:last_week]
    secants = measure_round(
        *(Criterion(germany, switches, weeks), BOX, values, [*map(as_secants, earlier)]),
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
