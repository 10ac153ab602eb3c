"""The HRS slot: its stand-in, and the way from interviews to a panel by age."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dissertation.aging import simulate
from dissertation.aging.chapter.labels import AGES, CLIP, MEASURES, MEASURES_OF, SEXES
from dissertation.aging.chapter.published import paper_model

# The slot's columns in which more is worse.
REVERSED = {
    "conditions": "frailty_reversed",
    "mobility_difficulties": "mobility",
    "muscle_difficulties": "large_muscle_index",
    "poor_health": "self_reported_health",
    "poor_memory": "self_rated_memory",
    "vigorous_rarity": "vigorous_activity",
    "moderate_rarity": "moderate_activity",
    "light_rarity": "light_activity",
}
CONTINUOUS = ("grip_strength", *MEASURES_OF["stimulation"])
# Assumed shares of the living who are asked, roughly in line with the published standard errors.
ASKED = {
    ("grip_strength",): 0.22,
    ("vocabulary",): 0.35,
    tuple(MEASURES_OF["exercise"]): 0.55,
    tuple(MEASURES_OF["stimulation"]): 0.22,
}


def simulate_survey(parameters: pd.DataFrame, n_persons: int, seed: int) -> pd.DataFrame:
    """One cohort from the nonlinear model, with the survey's gaps."""
    data = simulate(paper_model(), parameters, n_persons, seed=seed, clip=CLIP).data
    rng = np.random.default_rng([seed, 1])
    for block, share in ASKED.items():
        data.loc[rng.random(len(data)) >= share, list(block)] = np.nan
    return data


def stand_in(parameters: Mapping[str, pd.DataFrame], sizes: Mapping[str, int]) -> pd.DataFrame:
    """Synthetic interviews in the slot's schema, already in the units of the model."""
    frames = []
    for seed, sex in enumerate(SEXES):
        data = simulate_survey(parameters[sex], sizes[sex], seed)
        for column, measure in REVERSED.items():
            data[column] = -data.pop(measure)
        age = data.pop("period")
        data["id"] = sex[0] + data["id"].astype(str)
        frames.append(data.assign(sex=sex, age=age, wave=(age - AGES[0]) // 2 + 1, height=np.nan))
    return pd.concat(frames, ignore_index=True)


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
    data.loc[data["alive"] == 0, list(MEASURES)] = np.nan
    if raw_scores:
        scores = [name for name in MEASURES if name not in CONTINUOUS]
        data[scores] += np.random.default_rng(seed).uniform(-0.5, 0.5, (len(data), len(scores)))
        data = pd.concat(_standardized(group) for _, group in data.groupby("sex"))
    return data[["sex", "id", "period", "alive", *MEASURES]].reset_index(drop=True)


def _standardized(data: pd.DataFrame) -> pd.DataFrame:
    both = data[["height", "grip_strength"]].dropna()
    slope = both.cov().iloc[0, 1] / both["height"].var()
    data = data.assign(grip_strength=data["grip_strength"] - slope * data["height"])
    youngest = data.loc[data["period"] == AGES[0], list(MEASURES)]
    if (flat := ~(youngest.std() > 0)).any():
        raise ValueError(
            f"{flat.idxmax()} cannot be standardized: it has no two different values at age "
            f"{AGES[0]} for the sex {data['sex'].iloc[0]} (grip strength also needs height)."
        )
    return data.assign(**((data[list(MEASURES)] - youngest.mean()) / youngest.std()))
