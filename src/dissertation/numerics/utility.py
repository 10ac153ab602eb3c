"""Power utility, its inverse and CES aggregates, accurate up to and at their logarithmic limits.

Amounts may be numbers or arrays. All functions but `log_ces` call numpy alone, so that an engine
can compile them with `jit`, while importing this module loads no compiler.
"""

from typing import Any

import numpy as np

# This close to a curvature of 1, the constant 1 / (1 - curvature) would swallow six digits or more.
NEAR_LOG = 1e-6
ROUNDING = 1e-12  # weights whose sum is this close to 1 are meant to sum to 1


def power_utility(amount: Any, curvature: float) -> Any:
    """x^(1-c) / (1-c). Within `NEAR_LOG` of 1 it is less 1 / (1-c), and so passes through log x.

    Elsewhere nothing is subtracted, since x^(1-c) would vanish beside 1 if x is in dollars.
    """
    if curvature == 2.0:  # the usual case needs no power
        return -1.0 / amount
    power = 1.0 - curvature
    if abs(power) >= NEAR_LOG:
        return amount**power / power
    return np.expm1(power * np.log(amount)) / power if power else np.log(amount)


def marginal_utility(amount: Any, curvature: float) -> Any:
    return (1.0 / amount) * (1.0 / amount) if curvature == 2.0 else amount**-curvature


def inverse_marginal(marginal: Any, curvature: float) -> Any:
    return 1.0 / np.sqrt(marginal) if curvature == 2.0 else marginal ** (-1.0 / curvature)


def utility_per_log(utility: Any, curvature: float, weight: float) -> Any:
    """How a weighted sum of `power_utility` rises with the log of all its amounts.

    `utility` is that sum, and `weight` the sum of its weights.
    """
    power = 1.0 - curvature
    return power * utility + (weight if abs(power) < NEAR_LOG else 0.0)


def box_cox(log_amount: Any, power: float) -> Any:
    """(x^p - 1) / p from log x: power utility with the curvature 1 - p, and zero at x = 1."""
    return np.expm1(power * log_amount) / power if power else log_amount


def inverse_box_cox(utility: Any, power: float) -> Any:
    """The log of the amount that has this utility."""
    return np.log1p(power * utility) / power if power else utility


def log_ces(logs: np.ndarray, weights: np.ndarray, power: float) -> np.ndarray:
    """log (Σ w x^p)^(1/p) over the last axis, from log x and one positive weight for each term.

    At p = 0 it is Cobb-Douglas, which is a limit only if the weights sum to 1.
    """
    excess = weights.sum() - 1.0
    shift = excess / power if abs(excess) > ROUNDING else 0.0
    pivot = logs.max(axis=-1) if power > 0 else logs.min(axis=-1)  # so that nothing overflows
    return pivot + inverse_box_cox(box_cox(logs - pivot[..., None], power) @ weights + shift, power)
