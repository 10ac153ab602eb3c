"""The matching function h = Phi_t phi_i v^alpha s^(1 - alpha), estimated in two steps.

1. On sums over sectors, log Phi_t is one constant for each regime plus a polynomial in time.
2. Given Phi_t, each sector has a constant phi_i. It is not rescaled to average one.

Least squares works on logarithms, so it must leave out zeros, which flatters small sectors.
Poisson pseudo-likelihood works on levels and keeps the cells without hires.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from dissertation.mismatch.averages import mean_of_known, ratio
from dissertation.mismatch.panel import Mask, Panel, When, lay_out
from dissertation.mismatch.planner import Array
from dissertation.numerics.checks import require_choice, require_count, require_number
from dissertation.numerics.regression import least_squares, newey_west
from dissertation.numerics.summary import Summary, summarize

Alpha = float | Literal["estimate"]
Method = Literal["least_squares", "poisson"]


@dataclass(frozen=True, eq=False)
class Efficiency:
    """An estimated matching function.

    Attributes:
        aggregate: Phi by period; missing where step one had no data.
        relative: phi by sector; missing where step two had no data.
        alpha: The elasticity of hires with respect to vacancies.
        alpha_se: Newey and West's, or None if alpha was fixed.
        zero_cells: Rows left out of step two because of a zero.
        missing_cells: Rows left out of both steps because of a missing value.
    """

    aggregate: pd.Series
    relative: pd.Series
    alpha: float
    alpha_se: float | None
    zero_cells: int
    missing_cells: int

    def summary(self) -> Summary:
        """The elasticity, the sample and each sector's relative efficiency, as text."""
        error = "fixed" if self.alpha_se is None else f"standard error {self.alpha_se:.3g}"
        facts = {
            "alpha": f"{self.alpha:.4g} ({error})",
            "Periods with data": f"{self.aggregate.count():,}",
            "Mean aggregate efficiency": f"{self.aggregate.mean():.4g}",
            "Rows left out for a zero": f"{self.zero_cells:,}",
            "Rows with a missing value": f"{self.missing_cells:,}",
        }
        return summarize("Matching function", facts, self.relative.to_frame())


@dataclass(frozen=True)
class Specification:
    alpha: Alpha
    method: Method
    trend_degree: int
    regime_starts: tuple[When, ...]

    def __post_init__(self) -> None:
        if self.alpha != "estimate":
            require_number("alpha", self.alpha, "(0, 1)")
        require_choice("method", self.method, ("least_squares", "poisson"))
        require_count("trend_degree", self.trend_degree, least=0)


def estimate_efficiency(
    panel: pd.DataFrame,
    *,
    alpha: Alpha = 0.5,
    method: Method = "least_squares",
    trend_degree: int = 4,
    regime_starts: Sequence[When] = (),
) -> Efficiency:
    """Estimate aggregate and relative matching efficiency.

    Args:
        panel: As for `measure_mismatch`, with `hires`.
        alpha: The elasticity of hires with respect to vacancies, or "estimate" to take it from
            step one.
        method: "least_squares" on logarithms, or "poisson".
        trend_degree: The degree of the polynomial in time.
        regime_starts: The first period after each break in the level of aggregate efficiency.

    Example:
        >>> import numpy as np
        >>> import pandas as pd
        >>> from dissertation import mismatch
        >>> panel = pd.DataFrame({
        ...     "t": [1, 1, 2, 2],
        ...     "sector": ["north", "south"] * 2,
        ...     "searchers": [9000, 1000, 8000, 2000],
        ...     "vacancies": [1000, 1000, 1000, 1000],
        ... })
        >>> matches = np.sqrt(panel["searchers"] * panel["vacancies"])
        >>> panel["hires"] = matches * [0.2, 0.4, 0.2, 0.4]
        >>> relative = mismatch.estimate_efficiency(panel, trend_degree=0).relative
        >>> print(round(relative["south"] / relative["north"], 3))
        2.0
    """
    return fit(lay_out(panel), Specification(alpha, method, trend_degree, tuple(regime_starts)))


def fit(panel: Panel, specification: Specification) -> Efficiency:
    if "hires" not in panel.columns:
        raise ValueError("The matching function cannot be estimated: the panel has no hires.")
    h, v, s = (panel.columns[name] for name in ("hires", "vacancies", "searchers"))
    known = ~np.isnan(h + v + s)
    sums = [x.sum(axis=1, where=known) for x in (h, v, s)]
    aggregate, alpha, standard_error = _step_one(panel, specification, *sums)

    expected = aggregate[:, None] * v**alpha * s ** (1 - alpha)
    used = known & (expected > 0)
    if specification.method == "poisson":
        relative = ratio(h.sum(axis=0, where=used), expected.sum(axis=0, where=used))
    else:
        used &= h > 0
        relative = np.exp(mean_of_known(np.log(np.where(used, ratio(h, expected), np.nan))))
    return Efficiency(
        aggregate=pd.Series(aggregate, panel.periods, name="aggregate_efficiency"),
        relative=pd.Series(relative, panel.sectors, name="efficiency"),
        alpha=alpha,
        alpha_se=standard_error,
        zero_cells=int((known & ~used).sum()),
        missing_cells=int((panel.has_row & ~known).sum()),
    )


def _step_one(
    panel: Panel, specification: Specification, *sums: Array
) -> tuple[Array, float, float | None]:
    """Phi, alpha and its standard error, from the sums of hires, vacancies and searchers."""
    h, v, s = sums
    is_poisson = specification.method == "poisson"
    usable = (v > 0) & (s > 0)
    if not (usable & (h > 0)).any():
        raise ValueError("No period of the panel has hires, vacancies and searchers above zero.")
    used = usable if is_poisson else usable & (h > 0)
    h = h[used]
    log_s = np.log(s[used])
    log_tightness = np.log(v[used] / s[used])
    trend = _trend(panel, specification, used)

    if specification.alpha == "estimate":
        design = np.column_stack([trend, log_tightness])
        offset = log_s
        if np.linalg.matrix_rank(design) <= trend.shape[1] or len(h) <= design.shape[1]:
            raise ValueError(
                "alpha cannot be estimated: the trend and the regimes leave too little variation "
                "in tightness. Lower trend_degree, or fix alpha."
            )
    else:
        design = trend
        offset = log_s + specification.alpha * log_tightness
    if is_poisson:
        coefficients = _poisson(design, h, offset)
    else:
        coefficients = least_squares(design, np.log(h) - offset)

    aggregate = np.full(len(used), np.nan)
    aggregate[used] = np.exp(trend @ coefficients[: trend.shape[1]])
    if specification.alpha != "estimate":
        return aggregate, float(specification.alpha), None
    alpha = float(coefficients[-1])
    if not 0 < alpha < 1:
        raise ValueError(f"The estimate of alpha is {alpha:.3g}, outside (0, 1). Fix alpha.")
    fitted = np.exp(design @ coefficients + offset)
    if is_poisson:
        return aggregate, alpha, _se_of_alpha(design, h - fitted, fitted)
    return aggregate, alpha, _se_of_alpha(design, np.log(h / fitted), np.ones(len(h)))


def _trend(panel: Panel, specification: Specification, used: Mask) -> Array:
    """A dummy for each regime with data, and powers of time on [-1, 1] as far as data allow."""
    regime = np.zeros(used.sum())
    for start in specification.regime_starts:
        regime += panel.between(start, None)[used]
    dummies = regime[:, None] == np.unique(regime)
    time = panel.time[used]
    scaled = np.interp(time, time[[0, -1]], [-1, 1])
    degree = min(specification.trend_degree, len(time) - dummies.shape[1])
    return np.column_stack([dummies, scaled[:, None] ** np.arange(1, degree + 1)])


def _poisson(design: Array, counts: Array, offset: Array) -> Array:
    """Newton's method, as iterated weighted least squares."""
    log_mean = np.log((counts + counts.mean()) / 2)
    for _ in range(50):
        mean = np.exp(log_mean)
        working = log_mean - offset + counts / mean - 1
        coefficients = least_squares(design, working, mean)
        previous = log_mean
        log_mean = design @ coefficients + offset
        if np.abs(log_mean - previous).max() < 1e-10:
            return coefficients
        if np.ptp(log_mean) > 100:  # some fitted hires are on their way to zero
            break
    raise ValueError(
        "The Poisson regression of aggregate hires did not converge. A regime without hires or "
        "too high a trend_degree can cause this."
    )


def _se_of_alpha(design: Array, residuals: Array, weights: Array) -> float:
    """alpha is the last coefficient."""
    return newey_west(design @ np.linalg.inv(design.T * weights @ design)[-1] * residuals)
