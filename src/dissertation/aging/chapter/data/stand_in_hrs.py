"""Synthetic interviews for the HRS slot, drawn from the published model."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from dissertation import aging
from dissertation.aging.chapter.config import AGES, CLIP, MEASURES_OF, REVERSED, SEXES
from dissertation.aging.chapter.data.published import paper_model

# Assumed shares of the living who are asked, roughly in line with the published standard errors.
ASKED = {
    ("grip_strength",): 0.22,
    ("vocabulary",): 0.35,
    MEASURES_OF["exercise"]: 0.55,
    MEASURES_OF["stimulation"]: 0.22,
}


def simulate_survey(parameters: pd.DataFrame, n_persons: int, seed: int) -> pd.DataFrame:
    """One cohort from the nonlinear model, with the survey's gaps."""
    data = aging.simulate(paper_model(), parameters, n_persons, seed=seed, clip=CLIP).data
    rng = np.random.default_rng([seed, 1])
    for block, share in ASKED.items():
        data.loc[rng.random(len(data)) >= share, list(block)] = np.nan
    return data


def simulate_interviews(
    parameters: Mapping[str, pd.DataFrame], sizes: Mapping[str, int]
) -> pd.DataFrame:
    """In the slot's schema, already in the units of the model."""
    frames = []
    for seed, sex in enumerate(SEXES):
        data = simulate_survey(parameters[sex], sizes[sex], seed)
        for column, measure in REVERSED.items():
            data[column] = -data.pop(measure)
        age = data.pop("period")
        data["id"] = sex[0] + data["id"].astype(str)
        frames.append(data.assign(sex=sex, age=age, wave=(age - AGES[0]) // 2 + 1, height=np.nan))
    return pd.concat(frames, ignore_index=True)
