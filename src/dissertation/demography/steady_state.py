"""The balanced-growth equilibrium, for one economy or many at once."""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dissertation.demography.checks import Array, as_numbers, require
from dissertation.demography.economy import Economy, mean_shock
from dissertation.demography.equilibrium import (
    TOLERANCE,
    Equilibrium,
    Households,
    Markets,
    Unknowns,
    checked_equilibrium,
    select,
)
from dissertation.demography.firms import marginal_research_cost, patent_yield, solve_firms
from dissertation.demography.funds import Closure, closure_named, stationary_funds
from dissertation.demography.newton import solve_many
from dissertation.demography.population import (
    age_shares,
    check_growth,
    checked_survival,
    common_shape,
    dependency_ratio,
)
from dissertation.demography.workers import solve_careers

Pensions = Literal["pooled", "cohort"]
_PRODUCTIVITY_BOOSTS = (1.0, 2.0, 4.0, 8.0)  # a richer economy is easier to solve
_CONTINUATION_STEPS = 10


class Cases(NamedTuple):
    """What differs between the steady states of one economy."""

    survival: Array  # [case, age]
    growth: Array
    cost_factor: Array

    def take(self, rows: np.ndarray | list[int]) -> "Cases":
        return Cases(*(values[rows] for values in self))


def solve_steady_state(
    economy: Economy,
    survival: ArrayLike,
    *,
    growth: ArrayLike = 0.0,
    license_cost_factor: ArrayLike = 1.0,
    pensions: Pensions = "pooled",
) -> Equilibrium:
    """The steady state of a stable population.

    Give several rows of `survival`, or several values of `growth` or `license_cost_factor`, to
    solve several steady states at once. That is much faster than a loop.

    With σ < 1 an economy can also have a poor steady state with little technology; the search
    aims at the rich one. If productivity is too low or patents are too dear, the two meet and
    vanish, and the solver stalls.

    Args:
        economy: The parameters.
        survival: The probability of living from age s to s + 1, for s = 0..S-1.
        growth: n, the growth rate of entrants per period.
        license_cost_factor: Multiplies every sector's `license_cost`.
        pensions: "pooled" pays retirees all interest and contributions of the period, which is
            the paper's assumption (I1). With "cohort", each cohort finances its own pension.
            The two agree if `growth` is zero.

    Raises:
        ValueError: An input is outside the model's conditions.
        SolverError: The solver stalled, or research would exceed the monopolist's profit.

    Example:
        >>> from dissertation import demography
        >>> economy, survival = demography.Economy(), [0.99] * 80
        >>> states = demography.solve_steady_state(economy, survival, growth=[0.01, 0.0])
        >>> states.old_age_dependency.round(2), states.interest_rate.round(3)
        (array([0.34, 0.52]), array([0.049, 0.039]))
    """
    cases, shape = checked_cases(economy, survival, growth, license_cost_factor)
    states = solve_cases(economy, cases, closure_named(pensions))
    return states if shape else select(states, 0)


def checked_cases(
    economy: Economy, survival: ArrayLike, growth: ArrayLike, cost_factor: ArrayLike
) -> tuple[Cases, tuple[int, ...]]:
    rates = checked_survival(economy, survival)
    growth, factor = as_numbers("growth", growth), as_numbers("license_cost_factor", cost_factor)
    check_growth(economy, "growth", growth)
    require("license_cost_factor", factor, factor > 0, "be positive")
    shape = common_shape(rates, growth=growth, license_cost_factor=factor)
    ones = np.ones(shape or 1)
    return Cases(ones[:, None] * rates, ones * growth, ones * factor), shape


def solve_cases(economy: Economy, cases: Cases, closure: Closure) -> Equilibrium:
    with np.errstate(all="ignore"):  # trial points may lie where the model is undefined
        markets = stationary_markets(economy, cases, closure, _search(economy, cases, closure))
        return checked_equilibrium(
            economy, markets, lambda i: f"in steady state {i} (growth {cases.growth[i]:.4g})"
        )


def logs_of(economy: Economy, states: Equilibrium) -> Array:
    """The solver's unknowns at these steady states."""
    patents = economy.patent_depreciation * states.technology
    return Unknowns(states.interest_rate, states.pension, states.wages, patents).to_logs(economy)


def stationary_markets(economy: Economy, cases: Cases, closure: Closure, logs: Array) -> Markets:
    unknowns = Unknowns.from_logs(economy, logs)
    rate, _, wages, patents = unknowns
    technology = patents / economy.patent_depreciation
    households = _households(economy, cases, closure, unknowns)
    firms = solve_firms(economy, rate, wages, technology, cases.cost_factor, households.capital)
    # Equation (2.40): a patent's yield pays for the interest and depreciation on its cost.
    gain = patent_yield(economy, technology, patents, firms.profit, firms.machine_share)
    cost = marginal_research_cost(economy, technology, patents)
    user_cost = (rate[:, None] + economy.patent_depreciation) * cost
    return Markets(unknowns, technology, households, firms, gain / user_cost)


def _households(economy: Economy, cases: Cases, closure: Closure, unknowns: Unknowns) -> Households:
    growth = 1 / (1 + cases.growth) - 1 if closure.shares_as_printed else cases.growth
    shares = age_shares(cases.survival, growth)
    working = shares[:, 1 : economy.working_periods + 1]
    careers = solve_careers(economy, cases.survival, unknowns.wages[:, None], unknowns.pension)
    earnings = np.matvec(careers.human_capital, mean_shock(economy) * unknowns.wages)
    rate, funds = stationary_funds(
        economy, closure, unknowns.interest_rate, cases.growth, shares, earnings
    )
    pension = rate * earnings[:, -1] / careers.human_capital[:, -1].sum(axis=1)
    return Households(
        old_age_dependency=dependency_ratio(economy, shares),
        human_capital=mean_shock(economy) * np.vecmat(working, careers.human_capital),
        workers=np.vecmat(working, careers.heads),
        funds=funds,
        capital=funds / (1 + cases.growth) if closure.predetermined else funds,
        pension=rate if closure.pension_is_rate else pension,
        replacement_rate=rate,
    )


def _search(economy: Economy, cases: Cases, closure: Closure) -> Array:
    """Solve a typical case without growth, and go from there to all: at once, else in steps."""

    def newton(cases: Cases, start: Array) -> tuple[Array, Array]:
        def residuals(logs: Array, rows: np.ndarray) -> Array:
            return stationary_markets(economy, cases.take(rows), closure, logs).residuals()

        return solve_many(residuals, start)

    typical = Cases(*(np.median(values, axis=0, keepdims=True) for values in cases))
    for boost in _PRODUCTIVITY_BOOSTS:
        cheaper = boost ** (-1 / (1 - economy.input_weight))  # licenses, to the same effect
        origin = Cases(typical.survival, np.zeros(1), cheaper * typical.cost_factor)
        anchor, anchor_error = newton(origin, _first_guess(economy, origin, closure))
        if anchor_error[0] <= TOLERANCE:
            break
    logs, errors = newton(cases, anchor.repeat(len(cases.growth), axis=0))
    if anchor_error[0] <= TOLERANCE and (failed := np.flatnonzero(errors > TOLERANCE)).size:
        retried = anchor.repeat(failed.size, axis=0)
        for weight in np.linspace(0, 1, _CONTINUATION_STEPS + 1)[1:]:
            retried, error = newton(_between(origin, cases.take(failed), weight), retried)
        better = error < errors[failed]
        logs[failed[better]] = retried[better]
    return logs


def _between(start: Cases, end: Cases, weight: float) -> Cases:
    return Cases(
        (1 - weight) * start.survival + weight * end.survival,
        (1 - weight) * start.growth + weight * end.growth,
        start.cost_factor ** (1 - weight) * end.cost_factor**weight,
    )


def _first_guess(economy: Economy, case: Cases, closure: Closure) -> Array:
    """Equal wages, with a few damped steps toward the price level, pensions and research."""
    ones = np.ones((1, len(economy.sectors)))
    logs = Unknowns(np.array([0.05]), ones[:, 0], ones, ones).to_logs(economy)
    for _ in range(4):
        residuals = stationary_markets(economy, case, closure, logs).residuals()
        price_level, pension, research = np.split(np.clip(residuals[0], -3, 3), [1, 2])
        logs[0, 1] += pension[0] - price_level[0]
        logs[0, 2 : 2 + ones.size] -= price_level
        logs[0, -ones.size :] += research[-ones.size :] / (1 + economy.patent_curvature)
    return logs
