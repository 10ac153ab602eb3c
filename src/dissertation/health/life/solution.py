"""Backward induction."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.health.checks import numbers, require_rows
from dissertation.health.life.budget import budget_of
from dissertation.health.life.choice import Choices, States, choose
from dissertation.health.life.grids import (
    Grid,
    Nodes,
    check_curvature,
    nodes_of,
    shock_chain,
    wage_types,
)
from dissertation.health.life.model import LifeCycle
from dissertation.health.life.saving import solve_saving
from dissertation.numerics.checks import require_columns
from dissertation.numerics.limits import require_memory


@dataclass(frozen=True, eq=False)
class Solution:
    """A solved `LifeCycle`, for `decide`, `simulate_lives` and `cost_of_bad_health`.

    Attributes:
        model, grid: What `solve` was given.
    """

    model: LifeCycle
    grid: Grid
    _nodes: Nodes
    _shocks: np.ndarray  # [period, node]
    _effects: np.ndarray  # of the wage types
    _tables: np.ndarray  # for each period, that of `solve_saving`

    def decide(self, states: pd.DataFrame) -> pd.DataFrame:
        """The `hours`, `consumption`, `saving` and `value` at each row of states, per period.

        With a fixed effect, the choices are those of the middle type.

        Args:
            states: The columns `period` (1 at age 50), `bad` (0 or 1), `shock` (u, in logs),
                `average_earnings` (pounds a period) and `assets` (pounds).
        """
        require_columns("The table of states", states, ["period", "shock"])
        period, shock = numbers(states, "period"), numbers(states, "shock")
        periods = self.model.periods
        within = f"a period from {periods[0]} to {periods[-1]}"
        require_rows(states, "period", np.isin(period, periods), within)
        bad, average, assets = read_states(states)
        result = np.empty((len(Choices._fields), len(states)))
        for row, t in enumerate(periods):
            now = period == t
            middle = len(self._effects) // 2
            _, chosen = self._at(row, bad[now], middle, shock[now], average[now], assets[now])
            result[:, now] = chosen
        choices = pd.DataFrame(result.T, states.index, list(Choices._fields))
        return choices[["hours", "consumption", "saving", "value"]]

    def _at(
        self,
        row: int,
        bad: np.ndarray,
        wage_type: np.ndarray | int,
        shock: np.ndarray,
        average: np.ndarray,
        assets: np.ndarray,
        band: float = 0.0,
    ) -> tuple[np.ndarray, Choices]:
        """Wages and choices. Beyond the last node of the shock, only today's wage still moves."""
        model = self.model
        shocks = self._shocks[row]
        place = np.clip((shock - shocks[0]) / (shocks[1] - shocks[0]), 0, len(shocks) - 1)
        wage = np.exp(model.log_wage(model.periods[row], bad) + self._effects[wage_type] + shock)
        states = States(bad, place + wage_type * len(shocks), wage, average, assets)
        return wage, choose(budget_of(model, row), self._nodes, self._tables[row], states, band)


def read_states(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The columns `bad`, `average_earnings` and `assets`."""
    names = ("bad", "average_earnings", "assets")
    require_columns("The table", table, names)
    bad, average, assets = (numbers(table, name).copy() for name in names)
    require_rows(table, "bad", np.isin(bad, (0, 1)), "0 or 1")
    require_rows(table, "average_earnings", average >= 0, "a number of at least 0")
    require_rows(table, "assets", assets >= 0, "a number of at least 0")
    return bad.astype(np.int64), average, assets


def solve(model: LifeCycle, *, grid: Grid = Grid()) -> Solution:
    """Solve the life cycle with continuous saving and hours.

    The result goes to `simulate_lives` and `cost_of_bad_health`. Its method `decide` gives the
    choices at any states. A `gamma` above 8 may need more nodes than the grid has: then this warns
    or refuses, and says how many.

    Args:
        model: The life cycle.
        grid: The nodes on which to solve it.

    Example:
        >>> import pandas as pd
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
        >>> states = pd.DataFrame({"period": 1, "bad": [0, 1], "shock": 0, "assets": 3e4})
        >>> choices = health.solve(model).decide(states.assign(average_earnings=3e4))
        >>> choices["hours"].round(-2).tolist()
        [4700.0, 2900.0]
    """
    return solve_smoothed(model, grid, 0.0)


def solve_smoothed(model: LifeCycle, grid: Grid, band: float) -> Solution:
    """With a band as in `choose`, marginal values do not jump where a node starts to work."""
    effects = wage_types(model)[0]
    n_periods = len(model.periods)
    shape = (2, len(effects) * grid.shocks, grid.average_earnings, grid.assets)
    n_states = n_periods * float(np.prod(shape, dtype=float))
    require_memory(36 * n_states * (grid.hours + 1), f"A grid of {n_states:,.0f} states")
    nodes = nodes_of(model, grid)
    check_curvature(model, nodes)
    shocks, shock_moves = shock_chain(model, grid.shocks)
    tables = np.empty((n_periods, *shape[:3], grid.hours + 1, len(nodes.cash), 3))
    solution = Solution(model, grid, nodes, shocks, effects, tables)
    bad, node, average, assets = np.indices(shape).reshape(4, -1)
    average = nodes.average[average]
    assets = nodes.assets[assets]
    place = node.astype(float)

    bequest = model.bequest(nodes.assets)
    bequest = np.stack([bequest, bequest * nodes.power / (model.kappa_b + nodes.assets)])
    bequest = bequest[:, None, None, None, :]
    continuation = bequest + np.zeros(shape)  # [(W, dW/da'), health, shock, ae', a']
    for row in reversed(range(n_periods)):
        solve_saving(nodes, continuation[0], continuation[1], tables[row])
        if row == 0:
            break
        by_node = (effects[:, None] + shocks[row]).ravel()
        wage = np.exp(model.log_wage(model.periods[row], np.arange(2))[:, None] + by_node)
        states = States(bad, place, wage[bad, node], average, assets)
        choices = choose(budget_of(model, row), nodes, tables[row], states, band)
        now = np.stack([choices.value, choices.slope]).reshape(-1, grid.shocks, np.prod(shape[2:]))
        health = model.health_transition[row - 1]
        expected = health[:, :2] @ (shock_moves[row - 1] @ now).reshape(2, 2, -1)
        continuation = model.parameters.beta * expected.reshape(continuation.shape)
        continuation += health[:, 2, None, None, None] * bequest
    if not np.isfinite(continuation).all():
        raise ValueError("Utility overflows at these parameters. Check gamma and the units.")
    return solution
