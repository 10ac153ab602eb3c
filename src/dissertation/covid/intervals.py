"""Monte Carlo intervals: how far a mean over seeds may lie from that over all possible seeds."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special


class Interval(NamedTuple):
    value: float
    margin: float  # half the width; missing with a single seed

    @property
    def lower(self) -> float:
        return self.value - self.margin

    @property
    def upper(self) -> float:
        return self.value + self.margin


def mean_interval(by_seed: ArrayLike, level: float = 0.95) -> Interval:
    """Student's interval."""
    values = np.asarray(by_seed, float)
    if (n := len(values)) < 2:
        return Interval(float(values.mean()), np.nan)
    margin = special.stdtrit(n - 1, (1 + level) / 2) * values.std(ddof=1) / np.sqrt(n)
    return Interval(float(values.mean()), float(margin))


def ratio_interval(above: ArrayLike, below: ArrayLike, level: float = 0.95) -> Interval:
    """For the ratio of two means over the same seeds, by the delta method."""
    top, bottom = np.asarray(above, float), np.asarray(below, float)
    if bottom.mean() == 0:
        return Interval(np.nan, np.nan)
    ratio = top.mean() / bottom.mean()
    return Interval(
        float(ratio), mean_interval((top - ratio * bottom) / bottom.mean(), level).margin
    )
