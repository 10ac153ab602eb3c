"""The budget of one period, in a form that compiled code can read."""

from typing import NamedTuple

from dissertation.health.life.model import LifeCycle, age_of
from dissertation.numerics.jit import jit


class Budget(NamedTuple):
    interest: float
    floor: float
    spouse: tuple[float, float]
    thresholds: tuple[float, float]
    rates: tuple[float, float]
    public: tuple[float, float]
    public_cap: float
    private: tuple[float, float, float]
    earnings_weight: float  # of this period's earnings in the next average


def budget_of(model: LifeCycle, row: int) -> Budget:
    period = int(model.periods[row])
    rules = model.institutions
    is_old = period >= rules.retirement_period
    _, lower, upper = [r for r in rules.tax_thresholds if r[0] <= age_of(period)][-1]

    def floats(values: object, factor: float = 1.0) -> tuple:
        return tuple(float(value) * factor for value in values)  # type: ignore[attr-defined]

    return Budget(
        interest=float(model.interest),
        floor=float(model.parameters.cmin_old if is_old else model.parameters.cmin_young),
        spouse=floats(model.spousal_income[row]),
        thresholds=floats((lower, upper)),
        rates=floats(rules.tax_rates),
        public=floats(rules.public_pension, is_old),
        public_cap=float(rules.public_cap),
        private=floats(rules.private_pension, is_old),
        earnings_weight=rules._earnings_weight(period),
    )


@jit
def unearned_income(budget: Budget, assets: float, average: float) -> float:
    """Interest and pensions, before tax."""
    capped = min(average, budget.public_cap)
    public = capped * (budget.public[0] + budget.public[1] * capped)
    private = budget.private[0] + average * (budget.private[1] + budget.private[2] * average)
    return budget.interest * assets + public + private


@jit
def resources(budget: Budget, bad: int, assets: float, taxable: float) -> float:
    """Before the transfer that tops them up to the floor."""
    (lower, upper), (basic, higher) = budget.thresholds, budget.rates
    tax = basic * max(taxable - lower, 0.0) + (higher - basic) * max(taxable - upper, 0.0)
    return assets + taxable - tax + (budget.spouse[1] if bad else budget.spouse[0])


@jit
def marginal_tax(budget: Budget, taxable: float) -> float:
    if taxable > budget.thresholds[1]:
        return budget.rates[1]
    return budget.rates[0] if taxable > budget.thresholds[0] else 0.0


@jit
def next_average(budget: Budget, average: float, earnings: float) -> float:
    return average + budget.earnings_weight * (earnings - average)
