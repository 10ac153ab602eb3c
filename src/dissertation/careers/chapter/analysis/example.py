"""Two policies whose outcomes depend on one uncertain parameter."""

from statistics import NormalDist

import numpy as np
import pandas as pd

from dissertation.careers.chapter.config import EXAMPLE, LEVEL
from dissertation.careers.decisions import Ranking, rank_policies
from dissertation.pipeline.declare import step

ESTIMATOR = NormalDist(3, 0.75)
LOWER = ESTIMATOR.inv_cdf((1 - LEVEL) / 2)  # the ends of the confidence set
UPPER = ESTIMATOR.inv_cdf((1 + LEVEL) / 2)
INTERCEPT = 29.08
SLOPE = -3
ROUNDING = 0.01  # of the intercept, which stands for exp(3) + 9


def outcomes(theta: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({1: np.exp(theta), 2: INTERCEPT + SLOPE * theta}, index=theta)


def at_estimate() -> pd.Series:
    return outcomes(np.array([ESTIMATOR.mean])).iloc[0]


def over_the_set() -> pd.DataFrame:
    """An even grid, so that equal weights are the uniform prior."""
    return outcomes(np.linspace(LOWER, UPPER, 20_001))


@step(EXAMPLE)
def ranking() -> Ranking:
    return rank_policies(over_the_set(), estimate=at_estimate(), tolerance=ROUNDING, n_resamples=0)


def chosen_policies(ranking: Ranking) -> dict[str, int]:
    rules = {"maximin": "maximin", "regret": "minimax_regret", "bayes": "bayes"}
    return {f"example_{name}": int(ranking.best[rule][0]) for name, rule in rules.items()}
