"""Two policies whose outcomes depend on one uncertain parameter."""

import numpy as np
import pandas as pd
from scipy.stats import norm

from dissertation.careers.decisions import Ranking, rank_policies

ESTIMATOR = norm(3, 0.75)
INTERCEPT, SLOPE = 29.08, -3
ROUNDING = 0.01  # of the intercept, which stands for exp(3) + 9


def outcomes(theta: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({1: np.exp(theta), 2: INTERCEPT + SLOPE * theta}, index=theta)


def at_estimate() -> pd.Series:
    return outcomes(np.array([ESTIMATOR.mean()])).iloc[0]


def over_the_set(level: float = 0.9) -> pd.DataFrame:
    """An even grid, so that equal weights are the uniform prior."""
    low, high = ESTIMATOR.interval(level)
    return outcomes(np.linspace(low, high, 20_001))


def ranking() -> Ranking:
    return rank_policies(over_the_set(), estimate=at_estimate(), tolerance=ROUNDING, n_resamples=0)
