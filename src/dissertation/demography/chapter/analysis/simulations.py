"""The chapter's experiments with the model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dissertation.demography.chapter.analysis.summaries import HEADLINE, changes
from dissertation.demography.chapter.config import (
    BASE_YEAR,
    COST_DECAYS,
    END_YEAR,
    ENTRY_AGE,
    FIRST_YEAR,
    LAST_YEAR,
)
from dissertation.demography.checks import Array
from dissertation.demography.economy import Economy
from dissertation.demography.equilibrium import TOLERANCE, Markets, checked_equilibrium
from dissertation.demography.funds import Closure
from dissertation.demography.newton import solve_many
from dissertation.demography.population import dependency_ratio, fit_growth
from dissertation.demography.sensitivity import steady_state_elasticities
from dissertation.demography.steady_state import (
    Cases,
    checked_cases,
    logs_of,
    solve_cases,
    solve_steady_state,
    stationary_markets,
)
from dissertation.demography.transition import Transition, solve_transition
from dissertation.demography.years import by_model_age, steady_states_by_year

POOLED = Closure(pooled=True)


def survival_in(economy: Economy, demography: pd.DataFrame, year: int) -> Array:
    return by_model_age(economy, demography[demography["year"] == year], ENTRY_AGE).survival[0]


def growth_sweep(economy: Economy, survival: Array) -> pd.DataFrame:
    growth = np.arange(-20, 21) / 1000
    return solve_steady_state(economy, survival, growth=growth).to_frame().set_axis(100 * growth)


def all_steady_states(economy: Economy, survival: Array) -> pd.DataFrame:
    """The steady states without growth that ever poorer starts lead to, the richest first."""
    poverty = np.linspace(0, 10, 41)[:, None]
    cases, _ = checked_cases(economy, survival, np.zeros(len(poverty)), 1.0)
    starts = logs_of(economy, solve_cases(economy, cases, POOLED)) - poverty
    starts[:, :1] += 1.1 * poverty  # all falls but the interest rate

    def markets(logs: Array, rows: np.ndarray) -> Markets:
        return stationary_markets(economy, cases.take(rows), POOLED, logs)

    with np.errstate(all="ignore"):
        logs, errors = solve_many(lambda logs, rows: markets(logs, rows).residuals(), starts)
    found = np.flatnonzero(errors <= TOLERANCE)
    states = checked_equilibrium(economy, markets(logs[found], found), "at start {}".format)
    table = states.to_frame().sort_values("output", ascending=False)
    return table[~(np.log(table["output"]).diff().abs() < 1e-6)].reset_index(drop=True)


def yearly_states(economy: Economy, demography: pd.DataFrame) -> pd.DataFrame:
    """The three paths of license cost under the paper's pensions, and the first under cohorts'."""
    table = demography[demography["year"].between(FIRST_YEAR, LAST_YEAR)]
    runs = [
        steady_states_by_year(economy, table, cost_decay=decay, base_year=BASE_YEAR).assign(
            pensions="pooled", cost_decay=decay
        )
        for decay in COST_DECAYS
    ]
    own = steady_states_by_year(economy, table, pensions="cohort")
    return pd.concat([*runs, own.assign(pensions="cohort", cost_decay=0.0)]).reset_index()


def variants(
    economy: Economy, demography: pd.DataFrame, smooth: pd.DataFrame, printed_scale: float
) -> pd.DataFrame:
    """`changes` and the year of the peak in technology, under other readings and inputs."""

    def run(
        economy: Economy = economy,
        table: pd.DataFrame = demography,
        closure: Closure = POOLED,
        entry_age: int = ENTRY_AGE,
    ) -> pd.Series:
        years = range(FIRST_YEAR, LAST_YEAR + 1)
        cases = _cases_in(economy, table, entry_age, years)
        if closure.shares_as_printed:  # the growth that then fits the dependency ratio
            cases = cases._replace(growth=1 / (1 + cases.growth) - 1)
        states = solve_cases(economy, cases, closure).to_frame().set_axis(years)
        return pd.Series({**changes(states), "peak_year": states[HEADLINE].idxmax()})

    first = demography[demography["year"] == FIRST_YEAR].set_index("age")["survival"]
    counts = demography.pivot(index="year", columns="age", values="population")
    ratios = (counts.shift(-1).shift(-1, axis=1) / counts).clip(upper=1).stack()
    working = economy.working_periods
    retired = economy.retired_periods
    runs = {
        "baseline": run(),
        "cohort_pensions": run(closure=Closure(pooled=False)),
        "pension_is_rate": run(closure=POOLED._replace(pension_is_rate=True)),
        "predetermined": run(closure=POOLED._replace(predetermined=True)),
        "printed_shares": run(closure=POOLED._replace(shares_as_printed=True)),
        "printed_scale": run(replace(economy, shock_scale=printed_scale)),
        "no_markup": run(
            replace(economy, license_cost=economy.license_cost * (1 - economy.input_weight))
        ),
        "smooth_tables": run(table=smooth, entry_age=ENTRY_AGE - 1),
        "frozen_survival": run(table=demography.assign(survival=demography["age"].map(first))),
        "cohort_ratios": run(
            table=demography.drop(columns="survival").merge(ratios.rename("survival").reset_index())
        ),
        "later_retirement": run(
            replace(economy, working_periods=working + 1, retired_periods=retired - 1)
        ),
        "shorter_life": run(replace(economy, retired_periods=retired - 1)),
    }
    return pd.DataFrame(runs).T


def headline_elasticities(economy: Economy, demography: pd.DataFrame) -> pd.DataFrame:
    """With R the ratio of the two years' technology, d log(R - 1) = R / (R - 1) d log R."""
    cases = _cases_in(economy, demography, ENTRY_AGE, [BASE_YEAR, END_YEAR])
    before, after = solve_cases(economy, cases, POOLED).to_frame()[HEADLINE]
    first, last = (
        steady_state_elasticities(economy, survival, growth=growth)[HEADLINE]
        for survival, growth in zip(cases.survival, cases.growth, strict=True)
    )
    table = {"level": first, "headline": (last - first) * after / (after - before)}
    return pd.DataFrame(table).reset_index()


def _cases_in(
    economy: Economy, demography: pd.DataFrame, entry_age: int, years: Sequence[int]
) -> Cases:
    table = demography[demography["year"].isin(years)]
    _, population, survival = by_model_age(economy, table, entry_age)
    growth = fit_growth(economy, survival, old_age_dependency=dependency_ratio(economy, population))
    return Cases(survival, growth, np.ones(len(years)))


def stylized_transition(economy: Economy, survival: Array, periods: int) -> pd.DataFrame:
    """Entrants fall by 1% a year for 30 years, and the cost of licenses by 1.5% for 20."""
    entrants = 0.99 ** np.arange(31)
    cost = 0.985 ** np.arange(21)
    transition = solve_transition(
        economy, survival, entrants=entrants, license_cost_factor=cost, periods=periods
    )
    return _by_year(transition, 0)


def projected_transitions(
    economy: Economy, demography: pd.DataFrame, periods: int
) -> dict[str, pd.DataFrame]:
    """Paths driven by the people who turn 20, from the stable population of a first year."""
    earliest = int(demography["year"].min())
    paths = {}
    for name, start in {"full": earliest, "entrants": earliest, "late": FIRST_YEAR}.items():
        table = demography[demography["year"] >= start]
        _, population, survival = by_model_age(economy, table, ENTRY_AGE)
        ratio = dependency_ratio(economy, population[0])
        transition = solve_transition(
            economy,
            survival[0] if name == "entrants" else survival,
            entrants=population[:, 0],
            initial_growth=float(fit_growth(economy, survival[0], old_age_dependency=ratio)),
            periods=periods,
        )
        paths[name] = _by_year(transition, start)
    return paths


def _by_year(transition: Transition, start: int) -> pd.DataFrame:
    table = transition.path.to_frame()
    return table.set_axis(start + table.index).assign(terminal_gap=transition.terminal_gap)
