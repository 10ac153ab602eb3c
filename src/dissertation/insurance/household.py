"""Decision rules of one type at given taxes and transfers."""

from dataclasses import astuple

import numpy as np
from numpy.typing import ArrayLike

from dissertation.insurance.backward import best_effort, choose_saving, solve_backward
from dissertation.insurance.model import Array, Economy, Fiscal, Grid, Policy, require_room
from dissertation.insurance.problem import Plan, Problem, StateSpace
from dissertation.numerics.checks import require_choice


class Household:
    """Decision rules of one type. `solve_household` makes it; its arguments are not for users.

    Args:
        layout: The type's grids.
        problem: Its incomes and laws of motion on them.
        plan: The solution on them.
        value: Expected utility at entry, which is kept as `value_at_entry`.
    """

    def __init__(self, layout: StateSpace, problem: Problem, plan: Plan, value: float) -> None:
        self._space = layout
        self._problem = problem
        self._plan = plan
        self.value_at_entry = value

    def consumption(
        self, period: int, spell: int, assets: ArrayLike, *, human_capital: float | None = None
    ) -> Array:
        """Consumption once the period's search is over.

        Args:
            period: The period of working life, counted from 0.
            spell: 0 in work, else the periods out of work, the present one included.
            assets: One or more levels before interest, in the unit of wages.
            human_capital: By default, that of an unbroken career.
        """
        return self._rules(period, spell, assets, human_capital)[0]

    def value(
        self, period: int, spell: int, assets: ArrayLike, *, human_capital: float | None = None
    ) -> Array:
        """Expected utility of the remaining life, once the period's search is over.

        Args:
            period: The period of working life, counted from 0.
            spell: 0 in work, else the periods out of work, the present one included.
            assets: One or more levels before interest, in the unit of wages.
            human_capital: By default, that of an unbroken career.
        """
        return self._rules(period, spell, assets, human_capital)[1]

    def effort(
        self, period: int, spell: int, assets: ArrayLike, *, human_capital: float | None = None
    ) -> Array:
        """Search effort, as a share of time, of a worker who is in period `spell` if it fails.

        Args:
            period: The period of working life, counted from 0.
            spell: The periods out of work, the present one included; 1 after a job was lost.
            assets: One or more levels before interest, in the unit of wages.
            human_capital: By default, that of an unbroken career.
        """
        employed, jobless = (self._rules(period, m, assets, human_capital)[1] for m in (0, spell))
        return np.vectorize(lambda gain: best_effort(gain, self._space.primitives))(
            employed - jobless
        )

    def _rules(self, period: int, spell: int, assets: ArrayLike, level: float | None) -> Array:
        periods, states, _ = self._problem.income.shape
        if not 0 <= period < periods or spell < 0:
            raise ValueError(f"Period {period} must lie in 0 to {periods - 1}, and spell be ≥ 0.")
        held = np.array(assets, float)
        grid = self._space.assets
        nodes = self._space.human_capital[period]
        level = nodes[-1] if level is None else level
        for name, values, ends in (("Assets", held, grid), ("Human capital", level, nodes)):
            slack = 1e-9 * ends[-1]
            if not np.all((values >= ends[0] - slack) & (values <= ends[-1] + slack)):
                raise ValueError(f"{name} must lie on the grid, {ends[0]:g} to {ends[-1]:g}.")
        place = float(np.interp(level, nodes, np.arange(len(nodes))))
        rising, order = np.unique(held, return_inverse=True)
        low, high = (
            self._at_node(period, min(spell, states - 1), node, rising)
            for node in (int(place), int(np.ceil(place)))
        )
        return (low + place % 1 * (high - low))[:, order.reshape(held.shape)]

    def _at_node(self, period: int, state: int, node: int, held: Array) -> Array:
        problem = self._problem
        plan = self._plan
        at = (period, state, node)
        cash = problem.primitives.gross_return * held + problem.income[at]
        position, value, marginal = np.empty((3, len(held)))
        grid = problem.assets
        future = (plan.continuation[at], plan.slope[at], np.empty_like(grid))
        choose_saving(problem.primitives, grid, cash, *future, position, value, marginal)
        return np.array([cash - np.interp(position, np.arange(len(grid)), grid), value])


def solve_household(
    economy: Economy,
    policy: Policy,
    fiscal: Fiscal,
    *,
    worker: str | None = None,
    grid: Grid = Grid(),
) -> Household:
    """Solve one type's problem at given taxes. No budget is balanced.

    Args:
        economy: The types, preferences and fixed taxes.
        policy: The benefits.
        fiscal: The insurance tax, the pension and the transfer.
        worker: The name of the type. It may be left out if there is only one.
        grid: The nodes on which to solve.

    Example:
        >>> from dissertation import insurance
        >>> fiscal = insurance.Fiscal(insurance_tax=0.02, pension=0.7, transfer=0.2)
        >>> household = insurance.solve_household(
        ...     insurance.us_economy(), insurance.Policy(), fiscal, worker="low"
        ... )
        >>> household.effort(period=40, spell=1, assets=[0, 5]).round(2).tolist()
        [0.4, 0.37]
    """
    if worker is None and len(economy.types) == 1:
        worker = economy.names[0]
    require_choice("worker", worker, economy.names)
    require_room(economy, policy, grid)
    index = economy.names.index(str(worker))
    space = StateSpace(economy, economy.types[index], grid)
    problem = space.problem(policy, policy.rates(economy)[index], np.array(astuple(fiscal)))
    plan = space.empty_plan(policy, keep=True)
    value = solve_backward(problem, plan)
    space.require_sound(plan.continuation)
    return Household(space, problem, plan, value)
