"""The model with every choice on a grid and values interpolated linearly, as in the paper."""

import numpy as np
from numpy.typing import ArrayLike

from dissertation.health.checks import probabilities
from dissertation.health.life.budget import (
    Budget,
    budget_of,
    next_average,
    resources,
    unearned_income,
)
from dissertation.health.life.grids import MOST_DIGITS
from dissertation.health.life.model import LifeCycle
from dissertation.numerics.jit import jit
from dissertation.numerics.limits import require_memory


def solve_discrete(
    model: LifeCycle,
    *,
    assets: ArrayLike,
    average_earnings: ArrayLike,
    hours: ArrayLike,
    consumption_shares: ArrayLike,
    shocks: ArrayLike,
    shock_transition: ArrayLike,
) -> np.ndarray:
    """Values as [period, health, shock, average earnings, assets], by trying every choice.

    Slow, and exact for the grids given: a check on `solve`, and a bridge to other software.

    Args:
        model: The life cycle.
        assets, average_earnings: Rising nodes, in pounds and in pounds a period. Values are
            extended linearly beyond them.
        hours: The choices of hours in a period, rising.
        consumption_shares: The choices of consumption as shares of cash, rising within (0, 1].
        shocks, shock_transition: The nodes of the log wage shock and its probabilities [from, to].
            This chain replaces the model's wage process in all periods.

    Example:
        >>> from dissertation import health
        >>> parameters = health.Parameters(
        ...     beta=0.76, gamma=3.9, nu=0.48, phi_p=1100, theta_b=0.07, phi_h=1850,
        ...     cmin_young=7000, cmin_old=14_000, alpha_0=2.2, alpha_1=0, alpha_2=0, alpha_h=0.02,
        ... )
        >>> model = health.LifeCycle(
        ...     parameters=parameters,
        ...     wage_process=health.WageProcess(
        ...         rho=0.8, var_initial_shock=0.1, var_innovation=0.05
        ...     ),
        ...     health_transition=[[[0.9, 0.08, 0.02], [0.1, 0.84, 0.06]]] * 3,
        ...     spousal_income=[[5000, 5000]] * 4,
        ... )
        >>> values = health.solve_discrete(
        ...     model, assets=[0, 2e4, 1e5], average_earnings=[0, 5e4], hours=[0, 2000, 4000],
        ...     consumption_shares=[0.5, 1], shocks=[0], shock_transition=[[1]],
        ... )
        >>> values.shape, bool((values[:, 0] > values[:, 1]).all())  # good health is better
        ((4, 2, 1, 2, 3), True)
    """
    named = {"assets": assets, "average_earnings": average_earnings, "hours": hours}
    named |= {"consumption_shares": consumption_shares, "shocks": shocks}
    grids = {name: np.array(values, dtype=float, ndmin=1) for name, values in named.items()}
    for (name, nodes), least in zip(grids.items(), (2, 2, 1, 1, 1), strict=True):
        if nodes.ndim > 1 or len(nodes) < least or not (np.diff(nodes, prepend=-np.inf) > 0).all():
            raise ValueError(f"{name} must be a rising list of numbers, at least {least}.")
    wealth, averages, work, shares, shock = grids.values()
    if shares[0] <= 0 or shares[-1] > 1 or min(work[0], wealth[0], averages[0]) < 0:
        raise ValueError("consumption_shares must lie in (0, 1], and no node may be negative.")
    moves = probabilities("shock_transition", shock_transition)
    if moves.shape != (len(shock),) * 2:
        raise ValueError(f"shock_transition has the shape {moves.shape} for {len(shock)} shocks.")
    p = model.parameters
    bad = np.arange(2)[:, None]
    leisure = model.time_endowment - work - p.phi_p * (work > 0) - p.phi_h * bad
    if (leisure[:, 0] <= 0).any():
        raise ValueError(f"No choice of hours leaves leisure: the fewest are {work[0]:g}.")
    shape = (len(model.periods), 2, len(shock), len(averages), len(wealth))
    require_memory(16 * np.prod(shape, dtype=float), f"A grid of the shape {shape}")
    values = np.empty(shape)
    continuation = np.zeros(shape[1:])
    dying = np.ones(2)
    for row in reversed(range(shape[0])):
        wage = np.exp(model.log_wage(model.periods[row], bad) + shock)
        preferences = (float(p.nu), float(p.gamma), float(model.kappa_b))
        choices = (work, leisure, shares)
        values[row] = _maximize(
            budget_of(model, row),
            preferences,
            p.theta_b * dying,
            wage,
            choices,
            averages,
            wealth,
            continuation,
        )
        health = model.health_transition[row - 1]
        continuation = p.beta * np.einsum(
            "hg,uv,gvea->huea", health[:, :2], moves, values[row], order="C"
        )
        dying = health[:, 2]
    if not np.isfinite(values).all() or np.abs(values).min() < 10.0**-MOST_DIGITS:
        raise ValueError(f"gamma is {p.gamma:g}, at which utility leaves the range of numbers.")
    return values


@jit
def _interval(nodes: np.ndarray, x: float) -> tuple[int, float]:
    i = 0
    last = len(nodes) - 2
    while i < last:
        middle = (i + last + 1) // 2
        i, last = (middle, last) if nodes[middle] <= x else (i, middle - 1)
    return i, (x - nodes[i]) / (nodes[i + 1] - nodes[i])


@jit
def _maximize(
    budget: Budget,
    preferences: tuple[float, float, float],
    bequest_weight: np.ndarray,
    wage: np.ndarray,
    choices: tuple[np.ndarray, np.ndarray, np.ndarray],
    averages: np.ndarray,
    assets: np.ndarray,
    continuation: np.ndarray,
) -> np.ndarray:
    nu, gamma, kappa = preferences
    hours, leisure, shares = choices
    power = nu * (1 - gamma)
    share_powers = shares**power
    values = np.full(continuation.shape, -np.inf)
    for h, u, e, a in np.ndindex(continuation.shape):
        unearned = unearned_income(budget, assets[a], averages[e])
        w = continuation[h, u]
        for n in range(len(hours)):
            if leisure[h, n] <= 0:
                break
            earnings = wage[h, u] * hours[n]
            cash = max(resources(budget, h, assets[a], unearned + earnings), budget.floor)
            j, y = _interval(averages, next_average(budget, averages[e], earnings))
            all_spent = (cash**nu * leisure[h, n] ** (1 - nu)) ** (1 - gamma)
            for k in range(len(shares)):
                saving = cash * (1 - shares[k])
                i, x = _interval(assets, saving)
                value = all_spent * share_powers[k] + bequest_weight[h] * (kappa + saving) ** power
                value = value / (1 - gamma) + (1 - y) * ((1 - x) * w[j, i] + x * w[j, i + 1])
                value += y * ((1 - x) * w[j + 1, i] + x * w[j + 1, i + 1])
                values[h, u, e, a] = max(values[h, u, e, a], value)
    return values
