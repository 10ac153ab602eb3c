"""All markets along a path of prices, with each cohort followed through its life.

Dates run from 0, the inherited steady state, to T + 1, from which on the final one holds.
"""

from typing import NamedTuple

import numpy as np

from dissertation.demography.checks import Array
from dissertation.demography.economy import Economy, last_age, mean_shock
from dissertation.demography.equilibrium import Equilibrium, Households, Markets, Unknowns
from dissertation.demography.firms import marginal_research_cost, patent_yield, solve_firms
from dissertation.demography.population import age_shares, dependency_ratio
from dissertation.demography.steady_state import logs_of
from dissertation.demography.workers import continue_careers, solve_careers


class Scenario(NamedTuple):
    """All that is given in a transition."""

    survival: Array  # [date 0..T+1, age]
    masses: Array  # [date 0..T+1, age 0..S]
    cost_factor: Array  # [date 0..T+1]
    first: Equilibrium  # each of the two with a leading axis of length 1
    last: Equilibrium
    human_capital: Array  # at date 0, per survivor [age - 1, sector]
    heads: Array
    balances: Array  # at date 0, cohort totals [age 0..S]


def make_scenario(
    economy: Economy,
    entrants: Array,
    survival: Array,
    cost_factor: Array,
    growth: float,
    first: Equilibrium,
    last: Equilibrium,
) -> Scenario:
    """Populate the dates, given the steady state `first` of a population that grew at `growth`."""
    working = economy.working_periods
    oldest = last_age(economy)
    shares = age_shares(survival[0], np.asarray(growth))
    masses = np.empty((len(entrants), oldest + 1))
    masses[0] = entrants[0] * shares / shares[0]
    masses[:, 0] = entrants
    for age in range(oldest):
        masses[1:, age + 1] = masses[:-1, age] * survival[:-1, age]

    careers = solve_careers(economy, survival[:1], first.wages[:, None], first.pension)
    earnings = careers.human_capital[0] @ (mean_shock(economy) * first.wages[0])
    pensions = np.full(oldest - working, first.replacement_rate[0] * earnings[-1])
    balances = masses[0] * np.r_[0, economy.saving_rate * earnings, -pensions]
    for age in range(oldest):
        balances[age + 1] += balances[age] * (1 + first.interest_rate[0]) / (1 + growth)
    inherited = careers.human_capital[0], careers.heads[0], balances
    return Scenario(survival, masses, cost_factor, first, last, *inherited)


def markets_on_path(economy: Economy, scenario: Scenario, logs: Array) -> Markets:
    """Markets at the dates 1..T, given the logarithms of their unknowns [date, unknown]."""
    first, last = scenario.first, scenario.last
    ends = logs_of(economy, first), logs_of(economy, last)
    path = Unknowns.from_logs(economy, np.concatenate([ends[0], logs, ends[1]]))
    now = Unknowns(*(values[1:-1] for values in path))

    technology = first.technology.repeat(len(logs) + 1, axis=0)  # dates 1..T+1; θ_1 is inherited
    for t, patents in enumerate(now.patents):
        technology[t + 1] = (1 - economy.patent_depreciation) * technology[t] + patents
    households = _households(economy, scenario, path)
    firms = solve_firms(
        economy,
        now.interest_rate,
        now.wages,
        technology[:-1],
        scenario.cost_factor[1:-1],
        households.capital,
    )

    # The monopolist's Euler equation: (1 + ρ') cost = yield' + (1 - δ^θ) cost'.
    profit = np.concatenate([firms.profit[1:], last.profit])
    share = np.concatenate([firms.machine_share[1:], last.machine_share])
    cost = marginal_research_cost(economy, technology, path.patents[1:])
    value = patent_yield(economy, technology[1:], path.patents[2:], profit, share)
    value += (1 - economy.patent_depreciation) * cost[1:]
    patent_return = value / ((1 + path.interest_rate[2:, None]) * cost[:-1])
    return Markets(now, technology[:-1], households, firms, patent_return)


def _households(economy: Economy, scenario: Scenario, path: Unknowns) -> Households:
    working = economy.working_periods
    periods = len(scenario.masses) - 2
    ages = np.arange(last_age(economy))
    # Cohort 0 has age W - 1 at date 0, and the last cohort has age 1 at date T.
    dates = np.clip(np.arange(1 - working, periods)[:, None] + ages, 0, periods + 1)
    careers = continue_careers(
        economy,
        scenario.survival[dates, ages],
        path.wages[dates[:, 1 : working + 1]],
        path.pension[dates[:, working]],
        scenario.human_capital[:-1],
        scenario.heads[:-1],
    )
    # From [cohort, age - 1] to totals by [date - 1, age - 1].
    by_date = np.arange(periods)[:, None] + working - 1 - ages[:working], ages[:working]
    masses = scenario.masses[1:-1]
    human_capital = masses[:, 1 : working + 1, None] * careers.human_capital[by_date]
    earnings = np.matvec(human_capital, mean_shock(economy) * path.wages[1:-1])
    balances, first_payout = _balances(economy, scenario, path.interest_rate, earnings)

    population = masses.sum(axis=1)
    promised = first_payout / scenario.survival[1:-1, working]  # if all were to survive
    return Households(
        old_age_dependency=dependency_ratio(economy, masses),
        human_capital=mean_shock(economy) * human_capital.sum(axis=1) / population[:, None],
        workers=np.vecmat(masses[:, 1 : working + 1], careers.heads[by_date]) / population[:, None],
        funds=balances[1:] / population,
        capital=balances[:-1] / population,
        pension=promised / human_capital[:, -1].sum(axis=1),
        replacement_rate=promised / earnings[:, -1],
    )


def _balances(
    economy: Economy, scenario: Scenario, interest_rate: Array, earnings: Array
) -> tuple[Array, Array]:
    """All cohorts' funds at the dates 0..T, and what new retirees draw at the dates 2..T+1.

    A retired cohort spreads its balance over a level annuity, whose price is
    a_{t,s} = 1 + ζ_{t,s} a_{t+1,s+1} / (1 + ρ_{t+1}).
    """
    working = economy.working_periods
    oldest = last_age(economy)
    gross = 1 + interest_rate
    tomorrow = np.minimum(np.arange(len(gross)) + 1, len(gross) - 1)
    annuity = np.ones((oldest + 1, len(gross)))
    for age in range(oldest - 1, working, -1):
        annuity[age] += scenario.survival[:, age] * (annuity[age + 1] / gross)[tomorrow]

    balances = np.zeros((oldest + 1, len(gross) - 1))
    balances[:, 0] = scenario.balances
    for age in range(1, oldest + 1):
        balances[age, 1:] = gross[1:-1] * balances[age - 1, :-1]
        if age <= working:
            balances[age, 1:] += economy.saving_rate * earnings[:, age - 1]
        else:
            balances[age, 1:] *= 1 - 1 / annuity[age, 1:-1]
    return balances.sum(axis=0), gross[2:] * balances[working, 1:] / annuity[working + 1, 2:]
