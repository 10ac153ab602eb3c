"""Means over time that skip gaps. Arrays have periods along their first axis, in order."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from dissertation.mismatch.planner import Array


def ratio(numerator: Any, denominator: Any) -> Array:
    """A quotient that is missing, not infinite, where the denominator is zero."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def mean_of_known(values: Array) -> Array:
    return ratio(np.nansum(values, axis=0), (~np.isnan(values)).sum(axis=0))


def within_years(values: Array, years: NDArray[Any]) -> Array:
    """Each period's value replaced by the mean of its year."""
    return _by_year(values, years)[np.unique(years, return_inverse=True)[1]]


def over_years(values: Array, years: NDArray[Any]) -> Array:
    """The mean of the yearly means: a year seen in one month counts as much as a full one."""
    return mean_of_known(_by_year(values, years))


def _by_year(values: Array, years: NDArray[Any]) -> Array:
    starts = np.unique(years, return_index=True)[1]
    known = ~np.isnan(values)
    if known.all():
        sizes = np.diff(starts, append=len(years))
        return (np.add.reduceat(values, starts).T / sizes).T
    sums = np.add.reduceat(np.where(known, values, 0.0), starts)
    return ratio(sums, np.add.reduceat(known, starts, dtype=float))
