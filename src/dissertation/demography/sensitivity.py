"""Elasticities of a steady state to every parameter, by implicit differentiation."""

import copy
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation.demography.checks import Array
from dissertation.demography.economy import PER_MOVE, PER_SECTOR, SYMBOLS, Economy, shock_scale
from dissertation.demography.funds import closure_named
from dissertation.demography.steady_state import (
    Pensions,
    checked_cases,
    logs_of,
    solve_cases,
    stationary_markets,
)

_STEP = 1e-6  # of central differences, in logarithms
_NEAR_POLE = 100 * _STEP  # elasticities to ϱ and χ are infinite at ψ = 1 and γ = 1


def steady_state_elasticities(
    economy: Economy,
    survival: ArrayLike,
    *,
    growth: float = 0.0,
    license_cost_factor: float = 1.0,
    pensions: Pensions = "pooled",
) -> pd.DataFrame:
    """d log outcome / d log parameter in one steady state.

    If `shock_scale` is None, shocks keep a mean of one as `shock_shape` moves. If ψ = 1, the rows
    of the sector weights are missing, since one weight cannot move alone.

    Args:
        economy, survival, growth, license_cost_factor, pensions: As in `solve_steady_state`, for
            a single steady state.

    Returns:
        Rows by `parameter` and `entry`: a sector, a move such as "production to services", or "".
        The columns are `interest_rate`, `output`, `wages_<sector>` and `technology_<sector>`.

    Example:
        >>> from dissertation import demography
        >>> economy, survival = demography.Economy(), [0.99] * 80
        >>> table = demography.steady_state_elasticities(economy, survival)
        >>> table.loc["productivity", "output"].round(2).to_dict()
        {'production': 0.67, 'services': 1.03}
    """
    cases, shape = checked_cases(economy, survival, growth, license_cost_factor)
    if shape:
        raise ValueError("Elasticities are for one steady state: give one row of survival rates.")
    closure = closure_named(pensions)
    solution = logs_of(economy, solve_cases(economy, cases, closure))
    size = solution.size

    def evaluate(economy: Economy, logs: Array) -> Array:
        """The residuals, followed by the logarithms of the outcomes."""
        markets = stationary_markets(economy, cases, closure, logs)
        rate, _, wages, _ = markets.unknowns
        outcomes = np.r_[np.abs(rate), markets.firms.output, wages[0], markets.technology[0]]
        return np.r_[markets.residuals()[0], np.log(outcomes)]

    by_unknown = np.column_stack(
        [
            evaluate(economy, solution + shift) - evaluate(economy, solution - shift)
            for shift in _STEP * np.eye(size)
        ]
    )
    entries = list(_entries(economy))
    by_parameter = np.column_stack(
        [
            evaluate(_scaled(economy, name, place, _STEP), solution)
            - evaluate(_scaled(economy, name, place, -_STEP), solution)
            for name, _, place in entries
        ]
    )
    response = -np.linalg.solve(by_unknown[:size], by_parameter[:size])
    total = (by_parameter[size:] + by_unknown[size:] @ response) / (2 * _STEP)
    rows = pd.MultiIndex.from_tuples([e[:2] for e in entries], names=["parameter", "entry"])
    by_sector = [f"{name}_{j}" for name in ("wages", "technology") for j in economy.sectors]
    return pd.DataFrame(total.T, index=rows, columns=["interest_rate", "output", *by_sector])


def _entries(economy: Economy) -> Iterator[tuple[str, str, Any]]:
    """Each parameter's name, with the label and the index of each of its entries."""
    sectors = list(enumerate(economy.sectors))
    for name in SYMBOLS:
        if name == "sector_weight" and abs(economy.sector_elasticity - 1) < _NEAR_POLE:
            continue
        if name.endswith("_utility") and abs(economy.risk_aversion - 1) < _NEAR_POLE:
            continue
        if name in PER_SECTOR:
            yield from ((name, sector, j) for j, sector in sectors)
        elif name in PER_MOVE:
            yield from ((name, f"{a} to {b}", (..., j, k)) for j, a in sectors for k, b in sectors)
        else:
            yield name, "", ()


def _scaled(economy: Economy, name: str, place: Any, log_factor: float) -> Economy:
    """Unchecked, because a derivative at a bound of the conditions looks a little beyond it."""
    value = np.array(shock_scale(economy) if name == "shock_scale" else getattr(economy, name))
    value[place] *= np.exp(log_factor)
    changed = copy.copy(economy)
    object.__setattr__(changed, name, value if value.ndim else float(value))
    return changed
