"""One type's cohort at given taxes: present values, budgets and age profiles."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.insurance.backward import solve_backward
from dissertation.insurance.forward import Aggregates, empty_aggregates, move_forward
from dissertation.insurance.model import Array, Policy
from dissertation.insurance.problem import Plan, Problem, StateSpace
from dissertation.numerics.utility import inverse_box_cox, utility_per_log


@dataclass(frozen=True)
class Cohort:
    """All sums are per head, and present values are at entry, at the interest rate before tax."""

    space: StateSpace
    policy: Policy
    rates: Array
    fiscal: Array
    problem: Problem
    value: float
    aggregates: Aggregates

    @classmethod
    def solve(
        cls, space: StateSpace, policy: Policy, rates: Array, fiscal: Array, plan: Plan
    ) -> "Cohort":
        problem = space.problem(policy, rates, fiscal)
        value = solve_backward(problem, plan)
        space.require_sound(value)
        aggregates = empty_aggregates(problem)
        move_forward(problem, plan, aggregates)
        return cls(space, policy, rates, fiscal, problem, value, aggregates)

    @property
    def earnings(self) -> float:
        return self._present_value(self.aggregates.occupancy[:, 0] * self.space.wages)

    @property
    def leisure_value(self) -> float:
        return self._present_value(self.aggregates.leisure_utility)

    @property
    def grid_error(self) -> float:
        """How far the backward and the forward pass disagree on utility, in log consumption."""
        space = self.space
        sigma = space.economy.risk_aversion
        retired = self.aggregates.wealth[-1] @ self.problem.retired_value
        forward = self._present_value(self.aggregates.consumption_utility)
        forward += space.discount[-1] * retired
        life = space.discount[:-1].sum() + space.discount[-1] * space.retirement.periods
        gap = (self.value - self.leisure_value - forward) / utility_per_log(forward, sigma, life)
        return abs(inverse_box_cox(gap, 1 - sigma)) if (1 - sigma) * gap > -1 else np.inf

    @property
    def bases(self) -> Array:
        """What a unit of tax, pension and transfer adds to its budget, if behavior stays."""
        space = self.space
        taxed = self._present_value(
            self.aggregates.occupancy[:, 0] * space.taxed_wages(self.policy)
        )
        retired = space.discount[-1] * space.retirement.periods
        return np.array([taxed, -retired, -space.discount[:-1].sum() - retired])

    @property
    def budgets(self) -> Array:
        """Net payments to unemployment insurance, to pensions and to the general budget."""
        space = self.space
        economy = self.space.economy
        benefits = self.aggregates.occupancy[:, 1:-1] * space.benefits(self.policy, self.rates)
        held = self.aggregates.wealth @ space.assets
        held[-1] *= space.retirement.assets
        interest = (1 / economy.discount_factor - 1) * space.discount @ held
        rest = [
            -self._present_value(benefits),
            economy.pension_tax * self.earnings,
            economy.income_tax * (self.earnings + interest),
        ]
        return self.fiscal * self.bases + np.array(rest)

    @property
    def mass_at_edges(self) -> tuple[float, float]:
        """The largest share, in any period, on the top node of assets or falling off the skills."""
        nodes = self.space.human_capital
        kept = 1 - self.space.worker.depreciation
        falls_off = kept * nodes[:-1] < nodes[1:, :1] * (1 - 1e-9)
        jobless = self.aggregates.occupancy[:-1, 1:].sum(axis=1)
        return self.aggregates.wealth[:, -1].max(), (jobless * falls_off).sum(axis=1).max(initial=0)

    def mean_wages(self) -> Array:
        employed = self.aggregates.occupancy[:, 0]
        return _ratio((employed * self.space.wages).sum(axis=1), employed.sum(axis=1))

    def profiles(self) -> pd.DataFrame:
        space, aggregates = self.space, self.aggregates
        benefits = space.benefits(self.policy, self.rates)
        covered = aggregates.occupancy[:, 1:-1]
        replaced = (covered * benefits / space.earlier_wages(self.policy)).sum(axis=(1, 2))
        gross = np.zeros_like(aggregates.occupancy)
        gross[:, 0] = space.wages
        gross[:, 1:-1] = benefits
        columns = {
            "searching": aggregates.searching,
            "unemployed": aggregates.occupancy[:, 1:].sum(axis=(1, 2)),
            "wage": self.mean_wages(),
            "consumption": aggregates.consumption,
            "mean_assets": aggregates.wealth[:-1] @ space.assets,
            "median_assets": [_median(space.assets, mass) for mass in aggregates.wealth[:-1]],
            "median_income": list(map(_median, gross, aggregates.occupancy)),
            "replacement_rate": _ratio(replaced, covered.sum(axis=(1, 2))),
        }
        return pd.DataFrame(columns).rename_axis("period")

    def _present_value(self, flows: Array) -> float:
        return float(self.space.discount[:-1] @ flows.reshape(len(flows), -1).sum(axis=1))


def _ratio(total: Array, mass: Array) -> Array:
    return np.divide(total, mass, out=np.full_like(total, np.nan), where=mass > 0)


def _median(values: Array, mass: Array) -> float:
    """Each node's mass is centred on it, so that the median moves smoothly between nodes."""
    values = values[mass > 0]
    mass = mass[mass > 0]
    order = np.argsort(values)
    if mass.max() >= 0.5:
        return float(values[mass.argmax()])
    return float(np.interp(0.5, mass[order].cumsum() - mass[order] / 2, values[order]))
