"""Consumption equivalents of a reform."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from dissertation.insurance.equilibrium import Equilibrium, solve_equilibrium
from dissertation.insurance.model import Array, Economy, Grid, Policy
from dissertation.numerics.utility import inverse_box_cox, utility_per_log

Budgets = Literal["pooled", "by_type"]


@dataclass(frozen=True, repr=False)
class Evaluation:
    """A reform against a baseline.

    Gains are the percent by which baseline consumption would have to rise in every period and
    state, at unchanged leisure, to give the reform's expected utility.

    Attributes:
        reform, baseline: The two equilibria, on the same grid.
    """

    reform: Equilibrium
    baseline: Equilibrium

    def __post_init__(self) -> None:
        if self.reform.grid != self.baseline.grid:
            raise ValueError("Reform and baseline need the same grid, so that its error cancels.")

    @property
    def ex_ante(self) -> float:
        """The gain of a worker who does not yet know their type: the planner's objective."""
        return float(self._gains(self.baseline.economy.shares[None, :])[0, 0])

    @property
    def population_weighted(self) -> float:
        """The mean of the types' gains."""
        return float(self.baseline.economy.shares @ self.by_type["total"])

    @property
    def by_type(self) -> pd.DataFrame:
        """Each type's gain, split in proportion to the utility from consumption and leisure."""
        values = self.baseline.values
        return pd.DataFrame(self._gains(np.eye(len(values))), values.index, values.columns)

    @property
    def split(self) -> pd.Series:
        """The ex-ante gain, split in the same way."""
        gains = self._gains(self.baseline.economy.shares[None, :])[0]
        return pd.Series(gains, self.baseline.values.columns)

    def __repr__(self) -> str:
        table = self.by_type.add_prefix("gain_").join(self.reform.fiscal).round(4)
        return (
            f"Gain in percent of consumption: {self.ex_ante:.3f} ex ante, "
            f"{self.population_weighted:.3f} population-weighted\n{table.to_string()}"
        )

    def _gains(self, weights: Array) -> Array:
        before = weights @ self.baseline.values.to_numpy()
        change = weights @ self.reform.values.to_numpy() - before
        total = consumption_equivalent(self.baseline.economy, change[:, 0], before[:, 1])
        at_margin = 100 / value_of_consumption(self.baseline.economy, before[:, 1])
        per_util = np.divide(total, change[:, 0], out=at_margin, where=change[:, 0] != 0)
        return change * per_util[:, None]


def value_of_consumption(economy: Economy, utility: Array) -> Array:
    """The derivative of lifetime utility in the log of all consumption."""
    life = np.arange(economy.working_periods + economy.retired_periods)
    return utility_per_log(utility, economy.risk_aversion, np.sum(economy.discount_factor**life))


def consumption_equivalent(economy: Economy, change: Array, utility: Array) -> Array:
    """Percent of consumption worth this `change`, where consumption gives `utility`."""
    linear = change / value_of_consumption(economy, utility)
    return 100 * np.expm1(inverse_box_cox(linear, 1 - economy.risk_aversion))


def evaluate_policy(
    economy: Economy,
    policy: Policy,
    *,
    baseline: Policy | Equilibrium = Policy(),
    budgets: Budgets = "pooled",
    grid: Grid | None = None,
) -> Evaluation:
    """The gain from a reform in percent of consumption, with balanced budgets before and after.

    Args:
        economy: The types, preferences and fixed taxes.
        policy: The reform.
        baseline: What it is compared with; by default half the wage for four periods. One that is
            already solved saves time and brings its own grid.
        budgets: "pooled" balances each budget over all types. "by_type" holds each type's net
            payments at the baseline's, so that nothing is redistributed.
        grid: The nodes for both; by default `Grid()`, or those of a solved baseline.

    Example:
        >>> from dissertation import insurance
        >>> grid = insurance.Grid(human_capital=8, assets=30)
        >>> economy = insurance.us_economy()
        >>> reform = insurance.evaluate_policy(economy, insurance.Policy(rate=0.3), grid=grid)
        >>> reform.by_type["total"].round(1).to_dict()
        {'low': -0.4, 'medium': -0.2, 'high': 0.1}
    """
    start = solved_baseline(economy, baseline, grid)
    held = start if is_by_type(budgets) else None
    reform = solve_equilibrium(economy, policy, grid=start.grid, keep_budgets_of=held)
    return Evaluation(reform, start)


def is_by_type(budgets: Budgets) -> bool:
    if budgets not in ("pooled", "by_type"):
        raise ValueError(f"budgets is {budgets!r}, but must be 'pooled' or 'by_type'.")
    return budgets == "by_type"


def solved_baseline(
    economy: Economy, baseline: Policy | Equilibrium, grid: Grid | None
) -> Equilibrium:
    if isinstance(baseline, Policy):
        return solve_equilibrium(economy, baseline, grid=grid or Grid())
    if baseline.economy.names != economy.names:
        raise ValueError("The baseline has other types than this economy.")
    if grid not in (None, baseline.grid):
        raise ValueError("Reform and baseline need the same grid, so that its error cancels.")
    return baseline
