"""The planner's objective and its derivative in every benefit, with budgets kept balanced.

The objective is the Lagrangian: value at entry plus each budget's surplus at its shadow price. At
the right prices it is flat in the tax, the pension and the transfer. Its derivative in a benefit
at fixed taxes is then the derivative along balanced budgets.
"""

from dataclasses import dataclass

import numpy as np

from dissertation.insurance.adjoint import FiscalExternalities, differentiate, fiscal_externalities
from dissertation.insurance.cohort import Cohort
from dissertation.insurance.equilibrium import Government
from dissertation.insurance.model import Array, Economy, Grid, Policy
from dissertation.insurance.problem import Plan
from dissertation.numerics.utility import marginal_utility

# Errors in taxes and in prices reach the objective only as their product.
TAX_TOLERANCE = 1e-6
PRICE_TOLERANCE = 1e-4
MOST_ROUNDS = 200


@dataclass(frozen=True)
class WelfareGradient:
    """Ex-ante value at entry, and its derivatives."""

    value: float
    rates: Array  # types by periods
    floor: float
    cap: float


class Planner:
    """Evaluates policies of one duration, starting from the last taxes and prices."""

    def __init__(self, economy: Economy, grid: Grid, targets: Array | None = None) -> None:
        self.government = Government(economy, grid, targets, keep=True)
        price = marginal_utility(self.government.wage, economy.risk_aversion)
        self.prices = np.full((len(economy.types), 3), price)
        self._externalities: dict[tuple[int, ...], FiscalExternalities] = {}

    def derivatives(self, policy: Policy) -> WelfareGradient:
        government = self.government
        shares = self.government.economy.shares
        cohorts = government.balance(policy, TAX_TOLERANCE)
        bases = government.pooling @ np.array([cohort.bases for cohort in cohorts])
        for _ in range(MOST_ROUNDS):
            inputs = zip(cohorts, government.plans, self.prices, strict=True)
            in_benefits, in_taxes = zip(
                *(self._lagrangian_derivatives(*row) for row in inputs), strict=True
            )
            step = government.pooling @ np.array(in_taxes) / bases
            self.prices = self.prices - step
            if np.abs(step / self.prices).max() < PRICE_TOLERANCE:
                break
        else:
            raise ValueError("The budgets cannot balance reliably: higher taxes raise no revenue.")
        values = np.array([cohort.value for cohort in cohorts])
        values += (self.prices * government.surpluses(cohorts)).sum(axis=1)
        rates = []
        floor = 0.0
        cap = 0.0
        for share, cohort, slope in zip(shares, cohorts, in_benefits, strict=True):
            wages = cohort.space.earlier_wages(policy)
            formula = cohort.rates[:, None, None] * wages
            below = formula < policy.floor
            above = formula > policy.cap
            rates.append(share * (slope * wages * ~below * ~above).sum(axis=(1, 2)))
            floor += share * slope[below].sum()
            cap += share * slope[above].sum()
        return WelfareGradient(float(shares @ values), np.array(rates), floor, cap)

    def _lagrangian_derivatives(
        self, cohort: Cohort, plan: Plan, prices: Array
    ) -> tuple[Array, Array]:
        """One type's Lagrangian, differentiated in its benefits and in the three taxes."""
        space = cohort.space
        problem = cohort.problem
        shape = plan.position.shape
        if shape not in self._externalities:
            self._externalities[shape] = FiscalExternalities(np.empty(shape), np.empty(shape))
        fiscal_externalities(
            problem, plan, *priced_flows(cohort, prices), self._externalities[shape]
        )
        in_income = np.zeros(problem.income.shape)
        at_retirement = differentiate(problem, plan, self._externalities[shape], in_income)
        in_value, in_marginal = at_retirement.sum(axis=(1, 2))
        curvature = space.economy.risk_aversion / space.retired_consumption(cohort.fiscal)
        weights = in_value / space.retirement.annuity - in_marginal * curvature
        in_pension = weights @ problem.retired_marginal
        in_tax = -np.sum(in_income[:, 0] * space.taxed_wages(cohort.policy))
        in_taxes = np.array([in_tax, in_pension, in_income.sum() + in_pension])
        recipients = space.discount[:-1, None, None] * cohort.aggregates.occupancy[:, 1:-1]
        return in_income[:, 1:-1] - prices[0] * recipients, in_taxes + prices * cohort.bases


def priced_flows(cohort: Cohort, prices: Array) -> tuple[Array, Array]:
    """The payments to the three budgets that depend on behavior: by state, and per asset."""
    space = cohort.space
    economy = cohort.space.economy
    policy = cohort.policy
    flows = np.zeros(cohort.problem.income.shape)
    flows[:, 0] = prices[0] * cohort.fiscal[0] * space.taxed_wages(policy)
    flows[:, 0] += (prices[1] * economy.pension_tax + prices[2] * economy.income_tax) * space.wages
    flows[:, 1:-1] = -prices[0] * space.benefits(policy, cohort.rates)
    on_interest = prices[2] * economy.income_tax * (1 / economy.discount_factor - 1)
    asset_flows = np.full(len(flows) + 1, on_interest)
    asset_flows[-1] *= space.retirement.assets
    return flows, asset_flows
