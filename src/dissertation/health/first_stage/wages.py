"""The wage process by minimum distance (Appendix B.3).

Residuals are e_t = fixed effect + u_t + error, so that
Cov(e_t, e_s) = var_fixed_effect + rho^|t - s| Var(u_min(t, s)) + var_measurement_error 1(t = s).
Every moment is a sum of such terms. Given rho they are linear in the four variances, which leaves
a search in one dimension.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Literal, NamedTuple, get_args

import numpy as np
import pandas as pd
from scipy.optimize import minimize_scalar, nnls

from dissertation.health.checks import numbers, person_periods, require_rows
from dissertation.health.life.model import WageProcess
from dissertation.numerics.checks import require_choice, require_columns, require_count
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.limits import require_memory
from dissertation.numerics.regression import regress_within
from dissertation.numerics.resampling import bootstrap, resampled_rows, standard_error
from dissertation.numerics.summary import Summary, summarize, yes_or_no

Weights = Literal["identity", "pairs"]
NAMES = [field.name for field in fields(WageProcess)]
LONGEST_LAG = 9  # that the paper's panel has
MAX_PERIODS = 200
RHO_GRID = np.linspace(0.0, 1.0, 26)


class Moment(NamedTuple):
    """Cov(e_later - e_earlier, e_other - e_other_earlier). The period 0 stands for no term."""

    later: int
    earlier: int
    other: int
    other_earlier: int = 0

    @property
    def span(self) -> int:
        return max(self) - min(period for period in self if period)

    @property
    def label(self) -> str:
        sides = (" - ".join(f"e{t}" for t in pair if t) for pair in (self[:2], self[2:]))
        return "Cov({}, {})".format(*sides)


@dataclass(frozen=True, eq=False)
class WageFit:
    """The result of `fit_wage_process`.

    Attributes:
        process: The estimates, as `LifeCycle` takes them.
        parameters: The same as `value`, with the bootstrap's `se` (NaN without draws).
        profile: The within regression's `value` and `se`, clustered by person.
        moments: Each moment in the `data` and in the `model`, with its fewest `pairs`.
        converged: False if rho ends at 0 or 1, where the variances cannot be told apart.
        message: How the search ended, and which parameters are at a bound.
        n_persons: The persons with at least two wages.
    """

    process: WageProcess
    parameters: pd.DataFrame
    profile: pd.DataFrame
    moments: pd.DataFrame
    converged: bool
    message: str
    n_persons: int

    @property
    def at_bound(self) -> pd.Series:
        """For each row of `parameters`, whether it is rho at 0 or 1, or a variance at zero."""
        at_bound = self.parameters["value"] == 0
        at_bound["rho"] = not self.converged
        return at_bound.rename("at_bound")

    def summary(self) -> Summary:
        """The sample, the wage process and the regression's coefficients, as text."""
        facts = {
            "Persons": f"{self.n_persons:,}",
            "Moments": len(self.moments),
            "Converged": yes_or_no(self.converged),
        }
        estimates = pd.concat({"process": self.parameters, "profile": self.profile})
        return summarize("Wage process by minimum distance", facts, estimates, [self.message])


def list_moments(n_periods: int, longest_lag: int | None = None) -> list[Moment]:
    """Equations 11, 12 and 14 to 25, as far as the periods and the lag allow."""
    every = range(1, n_periods + 1)
    moments = [Moment(4, 2, 1), Moment(3, 2, 1), Moment(2, 1, 1), Moment(2, 1, 2, 1)]
    moments += [Moment(t, 0, t) for t in every]
    moments += [Moment(t, 0, s) for s in (1, 2, 3) for t in every if t > s]
    moments += [Moment(t + 1, 0, t) for t in every if t >= 4]
    moments += [Moment(t + 1, t, t) for t in every if t >= 2]
    moments += [Moment(t + 2, t, t) for t in every]
    moments += [Moment(3, 2, 3), Moment(2, 1, 2)]
    return [m for m in moments if max(m) <= n_periods and m.span <= (longest_lag or n_periods)]


def covariance_terms(rho: float, n_periods: int) -> np.ndarray:
    """[t, s, variance]: what each variance of `WageProcess` adds to Cov(e_t, e_s)."""
    t = np.arange(n_periods)
    decay = rho ** (2 * t)
    first = np.minimum.outer(t, t)
    carried = rho ** np.abs(t[:, None] - t)
    shocks = [carried * decay[first], carried * (decay.cumsum() - decay)[first]]
    return np.stack([*shocks, np.ones_like(carried), np.eye(n_periods)], axis=-1)


def moments_from(covariance: np.ndarray, moments: Sequence[Moment] | np.ndarray) -> np.ndarray:
    padded = np.zeros((len(covariance) + 1, len(covariance) + 1, *covariance.shape[2:]))
    padded[1:, 1:] = covariance
    a, b, c, d = np.asarray(moments).T
    return padded[a, c] - padded[a, d] - padded[b, c] + padded[b, d]


def fit_wage_process(
    data: pd.DataFrame,
    *,
    person: str = "person",
    period: str = "period",
    log_wage: str = "log_wage",
    covariates: Sequence[str] = (),
    weights: Weights = "identity",
    least_pairs: int = 30,
    n_draws: int = 100,
    seed: int = 0,
) -> WageFit:
    """Regress log wages on a quadratic in the period within persons, and fit the residuals'
    variances and covariances. Selection into work is not corrected.

    Rows without a wage or a covariate are left out, and so are persons with fewer than two others.

    Args:
        data: One row for each person and period.
        person: The column that identifies persons.
        period: The column that counts the periods from 1, in which the shock starts.
        log_wage: The column of wages in natural logarithms; empty for those who do not work.
        covariates: Further columns for the regression. They must vary within persons.
        weights: "identity" as in the paper, or "pairs" for each moment's number of persons.
        least_pairs: A covariance of fewer persons is not used.
        n_draws: Bootstrap draws of persons, each through both steps; 0 for none.
        seed: Fixes the draws.

    Example:
        >>> import numpy as np
        >>> import pandas as pd
        >>> from dissertation import health
        >>> shocks = np.random.default_rng(0).normal(scale=0.3, size=(8, 5000))
        >>> for t in range(1, 8):
        ...     shocks[t] += 0.7 * shocks[t - 1]
        >>> period, person = np.indices(shocks.shape).reshape(2, -1)
        >>> data = pd.DataFrame({"person": person, "period": period + 1, "log_wage": shocks.flat})
        >>> process = health.fit_wage_process(data, n_draws=0).process
        >>> round(process.rho, 1), round(process.var_innovation, 2)
        (0.7, 0.09)
    """
    require_choice("weights", weights, get_args(Weights))
    require_count("least_pairs", least_pairs, 2)
    require_count("n_draws", n_draws, 2 if n_draws else 0)
    require_count("seed", seed, 0)
    covariates = [covariates] if isinstance(covariates, str) else covariates
    require_columns("The data", data, [person, period, log_wage, *covariates])
    t = numbers(data, period)
    is_period = np.isin(t, np.arange(1, MAX_PERIODS + 1))
    require_rows(data, period, is_period, f"a whole number from 1 to {MAX_PERIODS}")
    who, order = person_periods(data, person, t, period)
    others = [numbers(data, name, may_be_missing=True) for name in (*covariates, log_wage)]
    table = np.column_stack([t, t**2, *others])[order]
    complete = np.isfinite(table).all(axis=1)
    who = who[order]
    keep = complete & (np.bincount(who, complete)[who] >= 2)
    if not keep.any():
        raise ValueError(f"No person has {log_wage!r} in two periods.")
    table = table[keep]
    who = np.unique(who[keep], return_inverse=True)[1]
    n_persons = int(who.max()) + 1
    n_periods = int(table[:, 0].max())
    require_memory(32.0 * n_persons * n_periods, f"A panel of {n_persons:,} persons")
    names = [period, f"{period} squared", *covariates]

    def covariances(rows: np.ndarray, who: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        residuals = regress_within(rows[:, -1], rows[:, :-1], names, who, n_persons).residuals
        wide, seen = np.zeros((2, n_persons, n_periods))
        place = who, rows[:, 0].astype(int) - 1
        wide[place] = residuals
        seen[place] = 1
        pairs = seen.T @ seen
        sums = wide.T @ seen
        products = wide.T @ wide - sums * sums.T / np.maximum(pairs, 1)
        return products / np.maximum(pairs - 1, 1), pairs

    covariance, pairs = covariances(table, who)
    counts = {
        m: min(pairs[a - 1, b - 1] for a in m[:2] for b in m[2:] if a and b)
        for m in list_moments(n_periods, LONGEST_LAG)
    }
    counts = {m: n for m, n in counts.items() if n >= least_pairs}
    moments = np.array(list(counts), dtype=int).reshape(-1, 4)
    _require_identified(moments, n_periods, least_pairs)
    root = np.sqrt(list(counts.values())) if weights == "pairs" else np.ones(len(counts))
    estimate = _closest(covariance, moments, root)

    def refit(rng: np.random.Generator) -> np.ndarray:
        rows, new_person = resampled_rows(rng, np.bincount(who))
        return _closest(covariances(table[rows], new_person)[0], moments, root)

    draws = bootstrap(refit, [[seed, i] for i in range(n_draws)])

    converged = bool(1e-4 < estimate[0] < 1 - 1e-4)
    notes = ["Converged." if converged else f"rho ends at its bound, {estimate[0]:.0f}."]
    notes += [f"{name} is at zero." for name, v in zip(NAMES, estimate, strict=True) if v == 0]
    if not converged:
        warnings.warn(" ".join(notes), ConvergenceWarning, stacklevel=2)
    profile = regress_within(table[:, -1], table[:, :-1], names, who, n_persons)
    fitted = moments_from(covariance_terms(estimate[0], n_periods), moments) @ estimate[1:]
    se = standard_error(draws) if draws else np.nan
    return WageFit(
        process=WageProcess(**dict(zip(NAMES, estimate.tolist(), strict=True))),
        parameters=pd.DataFrame({"value": estimate, "se": se}, NAMES),
        profile=pd.DataFrame(
            {"value": profile.coefficients, "se": profile.se}, ["constant", *names]
        ),
        moments=pd.DataFrame(
            {"data": moments_from(covariance, moments), "model": fitted, "pairs": counts.values()},
            [m.label for m in counts],
        ),
        converged=converged,
        message=" ".join(notes),
        n_persons=n_persons,
    )


def _require_identified(moments: np.ndarray, n_periods: int, least_pairs: int) -> None:
    """The derivatives of the moments in the five parameters, at an ordinary point."""
    low, high = (moments_from(covariance_terms(rho, n_periods), moments) for rho in (0.8, 0.81))
    jacobian = np.column_stack([low, (high - low) @ [0.3, 0.1, 0, 0]])
    if len(moments) < len(NAMES) or np.linalg.matrix_rank(jacobian, 1e-9) < len(NAMES):
        raise ValueError(
            f"The {len(moments)} moments with at least {least_pairs} persons do not identify the "
            "wage process. It needs wages of more persons or over more periods, which count from 1."
        )


def _closest(covariance: np.ndarray, moments: np.ndarray, root: np.ndarray) -> np.ndarray:
    target = root * moments_from(covariance, moments)

    def given(rho: float) -> tuple[np.ndarray, float]:
        terms = moments_from(covariance_terms(rho, len(covariance)), moments)
        return nnls(root[:, None] * terms, target)

    best = int(np.argmin([given(rho)[1] for rho in RHO_GRID]))
    around = RHO_GRID[max(best - 1, 0)], RHO_GRID[min(best + 1, len(RHO_GRID) - 1)]
    rho = minimize_scalar(lambda r: given(r)[1] ** 2, bounds=around, options={"xatol": 1e-8}).x
    return np.append(rho, given(rho)[0])
