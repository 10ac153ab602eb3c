"""Monte Carlo intervals: how far a mean over seeds may lie from that over all possible seeds.

An interval ends where the possible does. That costs no coverage, since the truth is possible.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

Limits = tuple[float, float]
UNLIMITED, NOT_NEGATIVE = (-np.inf, np.inf), (0.0, np.inf)


class Interval(NamedTuple):
    """A single seed gives a value alone."""

    value: float
    lower: float = np.nan
    upper: float = np.nan
    error: float = np.nan  # the standard error


def mean_interval(by_seed: ArrayLike, level: float = 0.95, within: Limits = UNLIMITED) -> Interval:
    """Student's interval."""
    values = np.asarray(by_seed, float)
    return _around(values.mean(), values, level, within)


def ratio_interval(
    above: ArrayLike, below: ArrayLike, level: float = 0.95, within: Limits = UNLIMITED
) -> Interval:
    """For the ratio of two means over the same seeds, by the delta method."""
    top, bottom = np.asarray(above, float), np.asarray(below, float)
    if bottom.mean() == 0:
        return Interval(np.nan)
    ratio = top.mean() / bottom.mean()
    return _around(ratio, (top - ratio * bottom) / bottom.mean(), level, within)


def change_interval(after: ArrayLike, before: ArrayLike, level: float = 0.95) -> Interval:
    """For the percent change in a count, which cannot fall by more than all."""
    return ratio_interval(100 * np.subtract(after, before), before, level, (-100, np.inf))


def _around(value: float, influences: np.ndarray, level: float, within: Limits) -> Interval:
    if (n := len(influences)) < 2:
        return Interval(float(np.clip(value, *within)))
    error = influences.std(ddof=1) / np.sqrt(n)
    margin = special.stdtrit(n - 1, (1 + level) / 2) * error
    middle, lower, upper = np.clip([value, value - margin, value + margin], *within).tolist()
    return Interval(middle, lower, upper, float(error))
