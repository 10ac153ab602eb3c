"""The way from the HRS slot's interviews to a panel by age."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.aging.chapter import config
from dissertation.aging.chapter.config import AGES, MEASURES, MEASURES_OF, REVERSED, SEXES
from dissertation.aging.chapter.data.stand_in_hrs import simulate_interviews
from dissertation.errors import BuildError
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.declare import step

CONTINUOUS = ("grip_strength", *MEASURES_OF["stimulation"])


@step(config.PANELS)
def hrs_panels(
    slot: Annotated[Slot, config.HRS],
    published: Annotated[dict[str, pd.DataFrame], config.PUBLISHED["nonlinear"]],
    sizes: dict[str, int] = config.PANEL_SIZES,
) -> dict[str, pd.DataFrame]:
    interviews = slot.read() if slot.path else slot.check(simulate_interviews(published, sizes))
    try:
        panel = prepare(interviews, raw_scores=slot.path is not None)
    except ValueError as error:
        raise BuildError(f"The slot aging/hrs: {error}") from None
    return {sex: panel[panel["sex"] == sex].reset_index(drop=True) for sex in SEXES}


def prepare(interviews: pd.DataFrame, *, raw_scores: bool, seed: int = 0) -> pd.DataFrame:
    """A row for each person and age group, with measures in which more is better.

    Only `raw_scores` are jittered, cleared of height and standardized. Doing so to the stand-in
    would change the parameters that it is meant to give back.
    """
    data = interviews.sort_values(["id", "wave"], ignore_index=True)
    for column, measure in REVERSED.items():
        data[measure] = -data.pop(column)
    # Counting waves from the first interview neither doubles nor skips an age group.
    first_age = (2 * (data["age"] // 2) - 2 * data["wave"]).groupby(data["id"]).transform("first")
    data["period"] = first_age + 2 * data["wave"]
    deaths = (data["alive"] == 0).groupby(data["id"]).cumsum()
    data = data[(deaths == 0) | ((deaths == 1) & (data["alive"] == 0))]
    data = data[data["period"].isin(AGES) & data["alive"].notna()].astype({"period": int})
    data.loc[data["alive"] == 0, MEASURES] = np.nan
    if raw_scores:
        scores = [name for name in MEASURES if name not in CONTINUOUS]
        data[scores] += np.random.default_rng(seed).uniform(-0.5, 0.5, (len(data), len(scores)))
        data = pd.concat(_standardized(group) for _, group in data.groupby("sex"))
    return data[["sex", "id", "period", "alive", *MEASURES]].reset_index(drop=True)


def _standardized(data: pd.DataFrame) -> pd.DataFrame:
    both = data[["height", "grip_strength"]].dropna()
    slope = both.cov().iloc[0, 1] / both["height"].var()
    data = data.assign(grip_strength=data["grip_strength"] - slope * data["height"])
    youngest = data.loc[data["period"] == AGES[0], MEASURES]
    if (flat := ~(youngest.std() > 0)).any():
        raise ValueError(
            f"{flat.idxmax()} cannot be standardized: it has no two different values at age "
            f"{AGES[0]} for the sex {data['sex'].iloc[0]} (grip strength also needs height)."
        )
    return data.assign(**((data[MEASURES] - youngest.mean()) / youngest.std()))
