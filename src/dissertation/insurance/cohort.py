"""One type's cohort at given taxes: present values, budgets and age profiles."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.insurance.backward import solve_backward
from dissertation.insurance.forward import Tally, empty_tally, move_forward
from dissertation.insurance.model import Array, Policy
from dissertation.insurance.problem import Layout, Plan, Problem


@dataclass(frozen=True)
class Cohort:
    """All sums are per head, and present values are at entry, at the interest rate before tax."""

    layout: Layout
    policy: Policy
    rates: Array
    fiscal: Array
    problem: Problem
    value: float
    tally: Tally

    @classmethod
    def solve(
        cls, layout: Layout, policy: Policy, rates: Array, fiscal: Array, plan: Plan
    ) -> "Cohort":
        problem = layout.problem(policy, rates, fiscal)
        value, tally = solve_backward(problem, plan), empty_tally(problem)
        move_forward(problem, plan, tally)
        return cls(layout, policy, rates, fiscal, problem, value, tally)

    @property
    def earnings(self) -> float:
        return self._present_value(self.tally.occupancy[:, 0] * self.layout.wages)

    @property
    def leisure_value(self) -> float:
        return self._present_value(self.tally.leisure_utility)

    @property
    def bases(self) -> Array:
        """What a unit of tax, pension and transfer adds to its budget, if behavior stays."""
        layout = self.layout
        taxed = self._present_value(self.tally.occupancy[:, 0] * layout.taxed_wages(self.policy))
        retired = layout.discount[-1] * layout.retirement.periods
        return np.array([taxed, -retired, -layout.discount[:-1].sum() - retired])

    @property
    def budgets(self) -> Array:
        """Net payments to unemployment insurance, to pensions and to the general budget."""
        layout, economy = self.layout, self.layout.economy
        benefits = self.tally.occupancy[:, 1:-1] * layout.benefits(self.policy, self.rates)
        held = self.tally.wealth @ layout.assets
        held[-1] *= layout.retirement.assets
        interest = (1 / economy.discount_factor - 1) * layout.discount @ held
        rest = [
            -self._present_value(benefits),
            economy.pension_tax * self.earnings,
            economy.income_tax * (self.earnings + interest),
        ]
        return self.fiscal * self.bases + np.array(rest)

    @property
    def mass_at_edges(self) -> tuple[float, float]:
        """The largest share, in any period, on the top node of assets or falling off the skills."""
        nodes, kept = self.layout.human_capital, 1 - self.layout.worker.depreciation
        falls_off = kept * nodes[:-1] < nodes[1:, :1] * (1 - 1e-9)
        jobless = self.tally.occupancy[:-1, 1:].sum(axis=1)
        return self.tally.wealth[:, -1].max(), (jobless * falls_off).sum(axis=1).max(initial=0)

    def mean_wages(self) -> Array:
        employed = self.tally.occupancy[:, 0]
        return _ratio((employed * self.layout.wages).sum(axis=1), employed.sum(axis=1))

    def profiles(self) -> pd.DataFrame:
        layout, tally = self.layout, self.tally
        benefits, covered = layout.benefits(self.policy, self.rates), tally.occupancy[:, 1:-1]
        replaced = (covered * benefits / layout.earlier_wages(self.policy)).sum(axis=(1, 2))
        gross = np.zeros_like(tally.occupancy)
        gross[:, 0], gross[:, 1:-1] = layout.wages, benefits
        columns = {
            "searching": tally.searching,
            "unemployed": tally.occupancy[:, 1:].sum(axis=(1, 2)),
            "wage": self.mean_wages(),
            "consumption": tally.consumption,
            "mean_assets": tally.wealth[:-1] @ layout.assets,
            "median_assets": [_median(layout.assets, mass) for mass in tally.wealth[:-1]],
            "median_income": list(map(_median, gross, tally.occupancy)),
            "replacement_rate": _ratio(replaced, covered.sum(axis=(1, 2))),
        }
        return pd.DataFrame(columns).rename_axis("period")

    def _present_value(self, flows: Array) -> float:
        return float(self.layout.discount[:-1] @ flows.reshape(len(flows), -1).sum(axis=1))


def _ratio(total: Array, mass: Array) -> Array:
    return np.divide(total, mass, out=np.full_like(total, np.nan), where=mass > 0)


def _median(values: Array, mass: Array) -> float:
    """Each node's mass is centred on it, so that the median moves smoothly between nodes."""
    values, mass = values[mass > 0], mass[mass > 0]
    order = np.argsort(values)
    if mass.max() >= 0.5:
        return float(values[mass.argmax()])
    return float(np.interp(0.5, mass[order].cumsum() - mass[order] / 2, values[order]))
