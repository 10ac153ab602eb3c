"""The stable population: constant survival, and entrants who grow at a constant rate."""

import warnings

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import elementwise

from dissertation.demography.checks import Array, as_numbers, require
from dissertation.demography.economy import Economy, last_age

_GROWTH_BRACKET = (-0.5, 1.0)


def check_growth(economy: Economy, name: str, growth: Array) -> None:
    require(name, growth, growth > -1, "be above -1")
    is_absurd = np.abs(np.log1p(growth)) * last_age(economy) > np.log(10_000)
    if is_absurd.any():
        warnings.warn(
            f"{name} is {growth[is_absurd][0]:g}, so cohorts change ten thousandfold within "
            "one life. It is a share per period, not a percentage.",
            stacklevel=4,
        )


def checked_survival(economy: Economy, survival: ArrayLike) -> Array:
    rates = as_numbers("survival", survival)
    ages = last_age(economy)
    if rates.ndim not in (1, 2) or rates.shape[-1] != ages or not rates.size:
        raise ValueError(
            f"survival has shape {rates.shape}, but must be one or more rows of {ages} rates: "
            f"from age s to s + 1, for s = 0..{ages - 1}."
        )
    require("survival", rates, (rates > 0) & (rates <= 1), "be a probability in (0, 1]")
    return rates


def age_shares(survival: Array, growth: Array) -> Array:
    """φ_s ∝ (1+n)^-s ζ_0 ⋯ ζ_{s-1} for s = 0..S, along the last axis."""
    steps = survival / (1 + growth[..., None])
    masses = np.concatenate([np.ones_like(steps[..., :1]), steps.cumprod(axis=-1)], axis=-1)
    return masses / masses.sum(axis=-1, keepdims=True)


def dependency_ratio(economy: Economy, masses: Array) -> Array:
    """Retirees per worker. Age 0 is neither."""
    retirement = economy.working_periods + 1
    return masses[..., retirement:].sum(axis=-1) / masses[..., 1:retirement].sum(axis=-1)


def fit_growth(economy: Economy, survival: ArrayLike, *, old_age_dependency: ArrayLike) -> Array:
    """The growth rate of entrants per period at which a stable population has a dependency ratio.

    Args:
        economy: Gives the ages of work and of retirement.
        survival: One row of probabilities as in `solve_steady_state`, or one row for each ratio.
        old_age_dependency: Retirees per worker, not in percent; one number or several.

    Example:
        >>> from dissertation import demography
        >>> economy, survival = demography.Economy(), [0.99] * 80
        >>> demography.fit_growth(economy, survival, old_age_dependency=[0.3, 0.5]).round(3)
        array([0.013, 0.001])
    """
    rates = checked_survival(economy, survival)
    target = as_numbers("old_age_dependency", old_age_dependency)
    require("old_age_dependency", target, target > 0, "be positive")
    shape = common_shape(rates, old_age_dependency=target)
    target = np.broadcast_to(target, shape)
    rows = np.broadcast_to(rates, (target.size, rates.shape[-1]))

    def gap(growth: Array, row: np.ndarray) -> Array:
        return np.log(dependency_ratio(economy, age_shares(rows[row], growth)) / target.flat[row])

    root = elementwise.find_root(
        gap, _GROWTH_BRACKET, args=(np.arange(target.size),), tolerances={"xatol": 1e-15}
    )
    condition = "be reached by a growth rate between {:.0%} and {:.0%}".format(*_GROWTH_BRACKET)
    require("old_age_dependency", target, root.success.reshape(shape), condition)
    return root.x.reshape(shape)[()]


def common_shape(survival: Array, **others: Array) -> tuple[int, ...]:
    """() if the arguments describe one economy, (N,) if they describe N."""
    shapes = {"survival": survival.shape[:-1]} | {name: x.shape for name, x in others.items()}
    lengths = {shape for shape in shapes.values() if shape}
    if len(lengths) > 1 or any(len(shape) > 1 or shape == (0,) for shape in lengths):
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"Give one case or equally many in each argument. The cases are: {found}.")
    return lengths.pop() if lengths else ()
