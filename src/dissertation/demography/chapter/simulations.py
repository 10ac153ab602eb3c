"""The chapter's experiments with the model."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dissertation.demography.checks import Array
from dissertation.demography.economy import Economy
from dissertation.demography.funds import Closure
from dissertation.demography.population import dependency_ratio, fit_growth
from dissertation.demography.sensitivity import steady_state_elasticities
from dissertation.demography.steady_state import Cases, solve_cases, solve_steady_state
from dissertation.demography.transition import Transition, solve_transition
from dissertation.demography.years import by_model_age, steady_states_by_year

from .inputs import BASE_YEAR, COST_DECAYS, DOMAINS, END_YEAR, ENTRY_AGE, FIRST_YEAR, LAST_YEAR

POOLED = Closure(pooled=True)
HEADLINE = "technology_production"
LEVELS = [f"{name}_{domain}" for name in ("wages", "technology") for domain in DOMAINS]


def survival_in(economy: Economy, demography: pd.DataFrame, year: int) -> Array:
    return by_model_age(economy, demography[demography["year"] == year], ENTRY_AGE).survival[0]


def growth_sweep(economy: Economy, survival: Array) -> pd.DataFrame:
    growth = np.arange(-20, 21) / 1000
    return solve_steady_state(economy, survival, growth=growth).to_frame().assign(growth=growth)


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


def scenario(years: pd.DataFrame, decay: float = 0.0, pensions: str = "pooled") -> pd.DataFrame:
    return years[(years["cost_decay"] == decay) & (years["pensions"] == pensions)].set_index("year")


def changes(states: pd.DataFrame) -> pd.Series:
    """From the base year to the end year: the interest rate in points, the levels in percent."""
    before, after = states.loc[BASE_YEAR], states.loc[END_YEAR]
    points = {"interest_rate": after["interest_rate"] - before["interest_rate"]}
    return 100 * pd.Series(points | {name: after[name] / before[name] - 1 for name in LEVELS})


def variants(
    economy: Economy, demography: pd.DataFrame, smooth: pd.DataFrame, printed_scale: float
) -> pd.DataFrame:
    """`changes` under other readings of the paper and other inputs."""

    def run(
        economy: Economy = economy,
        table: pd.DataFrame = demography,
        closure: Closure = POOLED,
        entry_age: int = ENTRY_AGE,
    ) -> pd.Series:
        cases = _end_points(economy, table, entry_age)
        states = solve_cases(economy, cases, closure).to_frame()
        return changes(states.set_axis([BASE_YEAR, END_YEAR]))

    first = demography[demography["year"] == FIRST_YEAR].set_index("age")["survival"]
    counts = demography.pivot(index="year", columns="age", values="population")
    ratios = (counts.shift(-1).shift(-1, axis=1) / counts).clip(upper=1).stack()
    working, retired = economy.working_periods, economy.retirement_periods
    runs = {
        "baseline": run(),
        "cohort_pensions": run(closure=Closure(pooled=False)),
        "pension_is_rate": run(closure=POOLED._replace(pension_is_rate=True)),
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
            replace(economy, working_periods=working + 1, retirement_periods=retired - 1)
        ),
        "shorter_life": run(replace(economy, retirement_periods=retired - 1)),
    }
    return pd.DataFrame(runs).T


def headline_elasticities(economy: Economy, demography: pd.DataFrame) -> pd.DataFrame:
    """With R the ratio of the two years' technology, d log(R - 1) = R / (R - 1) d log R."""
    cases = _end_points(economy, demography, ENTRY_AGE)
    before, after = solve_cases(economy, cases, POOLED).to_frame()[HEADLINE]
    first, last = (
        steady_state_elasticities(economy, survival, growth=growth)[HEADLINE]
        for survival, growth in zip(cases.survival, cases.growth, strict=True)
    )
    table = {"level": first, "headline": (last - first) * after / (after - before)}
    return pd.DataFrame(table).reset_index()


def _end_points(economy: Economy, demography: pd.DataFrame, entry_age: int) -> Cases:
    table = demography[demography["year"].isin([BASE_YEAR, END_YEAR])]
    _, population, survival = by_model_age(economy, table, entry_age)
    growth = fit_growth(economy, survival, old_age_dependency=dependency_ratio(economy, population))
    return Cases(survival, growth, np.ones(2))


def stylized_transition(economy: Economy, survival: Array, periods: int) -> pd.DataFrame:
    """Entrants fall by 1% a year for 30 years, and the cost of licenses by 1.5% for 20."""
    entrants, cost = 0.99 ** np.arange(31), 0.985 ** np.arange(21)
    transition = solve_transition(
        economy, survival, entrants=entrants, license_cost_factor=cost, periods=periods
    )
    return _by_year(transition, 0)


def projected_transitions(economy: Economy, demography: pd.DataFrame, periods: int) -> pd.DataFrame:
    """Paths driven by the people who turn 20, from the stable population of a first year."""
    earliest = int(demography["year"].min())
    paths = []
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
        paths.append(_by_year(transition, start).assign(path=name))
    return pd.concat(paths, ignore_index=True)


def _by_year(transition: Transition, start: int) -> pd.DataFrame:
    table = transition.path.to_frame()
    return table.assign(year=start + table.index, terminal_gap=transition.terminal_gap)
