"""Pensions as functions of average earnings, and the reverse (Section 4.1.5 and Appendix C).

`retirees` has `household_type`, `average_earnings` at retirement, `public_pension` and
`private_pension`. All amounts are per period of two years.
"""

import numpy as np
import pandas as pd

from dissertation.health.life.model import YEARS
from dissertation.numerics.regression import least_squares, regress

FULL_PUBLIC_PENSION = 29_130.0  # above it, the public pension says nothing more about earnings


def fit_pensions(retirees: pd.DataFrame, cap: float) -> pd.DataFrame:
    """Equations 1 and 2: `value` and `se` of ss_1, ss_2, pp_0, pp_1 and pp_2."""
    below = retirees[retirees["average_earnings"] <= cap]
    parts = []
    for rows, pension, prefix, powers in (
        (below, "public_pension", "ss", (1, 2)),
        (retirees, "private_pension", "pp", (0, 1, 2)),
    ):
        names = [f"{prefix}_{power}" for power in powers]
        x = rows["average_earnings"].to_numpy(float)[:, None] ** np.array(powers)
        fit = regress(rows[pension].to_numpy(float), x, names, np.arange(len(x)), len(x))
        parts.append(pd.DataFrame({"value": fit.coefficients, "se": fit.se}, names))
    return pd.concat(parts)


def impute_average_earnings(
    retirees: pd.DataFrame, careers: pd.DataFrame, *, flexible: bool = False
) -> pd.Series:
    """Average earnings at 50. Equation 28 gives them at 64, by household type, and equation 29
    takes out what was earned since. A result that is not positive is missing.

    Args:
        careers: The type, both pensions, `years_before` and `years_since` 50, and `earnings_since`.
        flexible: A cubic in both pensions replaces equation 28, whose line through the origin
            cannot invert the concave rule of equation 1.
    """
    terms = _cubic_terms if flexible else _linear_terms
    at_retirement = pd.Series(np.nan, careers.index)
    for kind, persons in careers.groupby("household_type"):
        alike = retirees[retirees["household_type"] == kind]
        if alike.empty:
            raise ValueError(f"No retiree has the household type {kind}.")
        x, wanted = terms(alike), terms(persons)
        coefficients = least_squares(x, alike["average_earnings"].to_numpy(float))
        is_covered = ~wanted[:, ~x.any(axis=0)].any(axis=1)
        at_retirement[persons.index] = np.where(is_covered, wanted @ coefficients, np.nan)
    total = at_retirement * (careers["years_before"] + careers["years_since"])
    at_fifty = (total - YEARS * careers["earnings_since"]) / careers["years_before"]
    return at_fifty.where((at_fifty > 0) & np.isfinite(at_fifty))


def _linear_terms(persons: pd.DataFrame) -> np.ndarray:
    public, private = persons[["public_pension", "private_pension"]].to_numpy(float).T
    is_full = public >= FULL_PUBLIC_PENSION
    return np.column_stack([~is_full * public, is_full, is_full * private])


def _cubic_terms(persons: pd.DataFrame) -> np.ndarray:
    public, private = persons[["public_pension", "private_pension"]].to_numpy(float).T / 1e4
    return np.column_stack([public**i * private**j for i in range(4) for j in range(4 - i)])
