"""The unemployment rate without mismatch, after Şahin, Song, Topa and Violante (2014).

The observed rate follows u' = x + (1 - x - f) u, which defines the separation rate x. Without
mismatch no hires are lost, and fewer searchers share the same vacancies:

    f* = f (u / u*)^alpha / (1 - M),    u*' = x + (1 - x - f*) u*,    u* = u at the start.
"""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation.numerics.checks import require_number


def counterfactual_unemployment(
    unemployment_rate: pd.Series | ArrayLike,
    job_finding_rate: pd.Series | ArrayLike,
    sstv_index: pd.Series | ArrayLike,
    *,
    alpha: float = 0.5,
) -> pd.Series:
    """The unemployment rate had the planner allocated the searchers from the first period on.

    The three series cover the same consecutive periods, without gaps.

    Args:
        unemployment_rate: A fraction of the labor force.
        job_finding_rate: Hires in a period over the unemployed.
        sstv_index: The fraction M of the planner's hires that is lost, as in `Mismatch.series`.
        alpha: The elasticity of hires with respect to vacancies, between 0 and 1.

    Returns:
        The rate u* by period, as a fraction.

    Example:
        >>> from dissertation import mismatch
        >>> rate = mismatch.counterfactual_unemployment([0.08] * 3, [0.2] * 3, [0.1] * 3)
        >>> rate.round(4).tolist()
        [0.08, 0.0782, 0.0767]
    """
    require_number("alpha", alpha, "(0, 1)")
    given = (unemployment_rate, job_finding_rate, sstv_index)
    u, f, index = (np.asarray(series, dtype=float) for series in given)
    if not (u.ndim == 1 and u.shape == f.shape == index.shape):
        raise ValueError(f"Three series of one length are needed: {u.shape, f.shape, index.shape}.")
    labels = [series.index for series in given if isinstance(series, pd.Series)]
    if any(not other.equals(labels[0]) for other in labels):
        raise ValueError("The three series must have the same index.")
    periods = labels[0] if labels else pd.RangeIndex(len(u))
    _check_even_steps(periods)
    for name, values, is_valid, rule in (
        ("unemployment_rate", u, (u > 0) & (u < 1), "lie in (0, 1)"),
        ("job_finding_rate", f, f >= 0, "be at least 0"),
        ("sstv_index", index, index < 1, "be below 1"),
    ):
        if not is_valid.all():
            t = int(is_valid.argmin())
            raise ValueError(f"{name} must {rule}, but is {values[t]} at t={periods[t]}.")

    separation = (u[1:] - (1 - f[:-1]) * u[:-1]) / (1 - u[:-1])
    best = u.copy()
    for t, x in enumerate(separation):
        finding = f[t] * (u[t] / best[t]) ** alpha / (1 - index[t])
        best[t + 1] = x + (1 - x - finding) * best[t]
        if not 0 < best[t + 1] < 1:
            raise ValueError(
                f"The counterfactual rate leaves (0, 1) at t={periods[t + 1]}: the periods are too "
                f"long for a job finding rate of {finding:.3g}."
            )
    return pd.Series(best, periods, name="counterfactual_unemployment")


def _check_even_steps(periods: pd.Index) -> None:
    """`Mismatch.series` omits the periods that it cannot measure, and these must not be skipped."""
    if periods.dtype.kind not in "iufM" or len(periods) < 2:
        return
    steps = periods[1:] - periods[:-1]
    uneven = (periods[1:] <= periods[:-1]) | (steps > 1.5 * abs(steps).min())  # months differ a bit
    if uneven.any():
        t = uneven.argmax()
        raise ValueError(
            f"The periods must be consecutive, but {periods[t + 1]} follows {periods[t]}."
        )
