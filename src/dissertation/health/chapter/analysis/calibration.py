"""Costs at given parameters: under other assumptions, on finer grids, and by source of the gap."""

from __future__ import annotations

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
import pandas as pd

from dissertation import health
from dissertation.health import Grid, Institutions, LifeCycle
from dissertation.health.chapter import config
from dissertation.health.chapter.analysis.first_stage import FirstStages
from dissertation.health.chapter.analysis.samples import Samples
from dissertation.health.chapter.analysis.second_stage import Runs
from dissertation.health.chapter.config import VARIANTS, Sizes
from dissertation.health.chapter.data.elsa import Tables
from dissertation.health.chapter.data.published import Published
from dissertation.health.chapter.data.stand_in_population import Population
from dissertation.numerics.shapley import shapley_values
from dissertation.pipeline.declare import step

STREAM = (0, 3)  # of the initial states, apart from that of the lives
ERROR_FACTORS = {"half_the_errors": 0.5, "assumed_errors": 1.0, "twice_the_errors": 2.0}
CHANNELS = ("chain", "phi_h", "rest")

Sensitivity = Annotated[pd.DataFrame, config.SENSITIVITY]
Channels = Annotated[pd.DataFrame, config.CHANNELS]
WageProfiles = Annotated[pd.DataFrame, config.WAGE_PROFILES]


class _NoAccrual(Institutions):
    """As in the printed Bellman equation, work leaves average earnings as they are."""

    def _earnings_weight(self, period: int) -> float:
        return 0.0


def _persons(population: Population, sizes: Sizes) -> pd.DataFrame:
    return population.persons(sizes.n_persons, np.random.default_rng(STREAM))


def _costs(model: LifeCycle, persons: pd.DataFrame, grid: Grid) -> pd.DataFrame:
    return health.cost_of_bad_health(health.solve(model, grid=grid), persons)


@step(config.SENSITIVITY)
def vary_assumptions(
    published: Annotated[Published, config.PUBLISHED],
    population: Annotated[Population, config.POPULATION],
    variations: Annotated[dict[str, Population], config.VARIATIONS],
    sizes: Sizes = config.SIZES,
) -> pd.DataFrame:
    """Costs at the paper's estimates, by variation and variant, all under the same draws."""

    def costs(varied: Population, variant: str, **changes: Any) -> pd.DataFrame:
        model = replace(varied.model(published, variant), **changes)
        return _costs(model, _persons(varied, sizes), sizes.grid)

    table: dict[tuple[str, str], pd.DataFrame] = {}
    for name, varied in ({"baseline": population} | variations).items():
        table |= {(name, variant): costs(varied, variant) for variant in VARIANTS}
    for variant in VARIANTS:
        table["fixed_effect", variant] = costs(population, variant, fixed_effect=True)
    for name, factor in ERROR_FACTORS.items():
        shares, transition = population.reported_chain(factor)
        reported = replace(population, bad_at_50=shares[0, 1])
        table[name, "with_me"] = table["baseline", "with_me"]
        table[name, "ignoring_me"] = costs(reported, "ignoring_me", health_transition=transition)
    return pd.concat(table, names=["variation", "variant"])


@step(config.READINGS)
def read_otherwise(
    published: Annotated[Published, config.PUBLISHED],
    population: Annotated[Population, config.POPULATION],
    sizes: Sizes = config.SIZES,
) -> dict[str, float]:
    """At the paper's estimates: the cost in earnings under other readings of its text, and the
    largest change in an age's share at work from the search's smoothing, in points."""
    from dissertation.health.life.estimation import BAND
    from dissertation.health.life.simulation import draw_exogenous_states, simulate_paths
    from dissertation.health.life.solution import solve_smoothed

    model = population.model(published)
    persons = _persons(population, sizes)
    p = model.parameters
    # The same quadratic in t - 1.
    wages = {"alpha_0": p.alpha_0 - p.alpha_1 + p.alpha_2, "alpha_1": p.alpha_1 - 2 * p.alpha_2}
    linear, square = model.institutions.public_pension
    uncapped = replace(model.institutions, public_cap=-linear / (2 * square))
    readings = {
        "earnings_periods_from_zero": replace(model, parameters=replace(p, **wages)),
        "earnings_interest_twice": replace(model, interest=2 * model.interest),
        "earnings_fixed_average": replace(
            model, institutions=_NoAccrual(**vars(model.institutions))
        ),
        # In the objective, a bequest falls in the period of death, which is the next one.
        "earnings_later_bequest": replace(model, parameters=replace(p, theta_b=p.beta * p.theta_b)),
        "earnings_cap_at_peak": replace(model, institutions=uncapped),
    }
    values = {
        name: _costs(other, persons, sizes.grid).at[("living", "all", "earnings"), "value"]
        for name, other in readings.items()
    }
    exogenous = draw_exogenous_states(model, persons, 0)
    sharp = simulate_paths(solve_smoothed(model, sizes.grid, 0.0), exogenous, 0.0)
    smooth = simulate_paths(solve_smoothed(model, sizes.grid, BAND), exogenous, BAND)
    gaps = np.average(smooth.works - sharp.works, axis=1, weights=sharp.alive)
    return values | {"smoothing_gap": 100 * np.abs(gaps).max()}


@step(config.ACCURACY)
def measure_accuracy(
    published: Annotated[Published, config.PUBLISHED],
    population: Annotated[Population, config.POPULATION],
    sizes: Sizes = config.SIZES,
) -> pd.DataFrame:
    """Each grid's Euler errors, and its largest gap in any cost to a grid twice as fine, in %."""
    persons = _persons(population, sizes)
    rows = []
    for variant in VARIANTS:
        model = population.model(published, variant)
        finer = _costs(model, persons, sizes.grid.doubled())["value"]
        for name, grid in (("costs", sizes.grid), ("search", sizes.search_grid)):
            solution = health.solve(model, grid=grid)
            gaps = 100 * (health.cost_of_bad_health(solution, persons)["value"] / finer - 1).abs()
            errors = 100 * np.abs(euler_errors(solution, persons.head(200)))
            worst = gaps.max(), gaps.xs("earnings", level="outcome").max()
            rows.append((variant, name, *worst, *np.quantile(errors, [0.5, 0.95])))
    columns = ["variant", "grid", "gap", "earnings_gap", "euler_median", "euler_95"]
    return pd.DataFrame(rows, columns=columns)


def euler_errors(solution: health.Solution, persons: pd.DataFrame) -> np.ndarray:
    """For simulated savers, the consumption that the Euler equation asks for over theirs, less 1.
    The expectation is by quadrature over the normal innovation, and not over the solver's nodes."""
    from dissertation.health.life.simulation import draw_exogenous_states, simulate_paths

    model = solution.model
    p = model.parameters
    innovation_sd = np.sqrt(model.wage_process.var_innovation)
    exogenous = draw_exogenous_states(model, persons, 0)
    lives = simulate_paths(solution, exogenous)
    power = p.nu * (1 - p.gamma)
    innovations, weights = np.polynomial.hermite_e.hermegauss(15)
    errors = []
    for row, transition in enumerate(model.health_transition):
        chances = transition[lives.bad[row]]
        saving, hours = lives.saving[row], lives.hours[row]
        later = chances[:, 2] * model.bequest(saving) * power / (model.kappa_b + saving)
        for bad in (0, 1):
            for innovation, weight in zip(innovations, weights / weights.sum(), strict=True):
                shock = model.wage_process.rho * lives.shock[row] + innovation_sd * innovation
                states = (exogenous.wage_type, shock, lives.average_earnings[row + 1], saving)
                slope = solution._at(row + 1, np.full(len(saving), bad), *states)[1].slope
                later += p.beta * chances[:, bad] * weight * slope
        leisure = model.time_endowment - hours - p.phi_p * (hours > 0) - p.phi_h * lives.bad[row]
        wanted = (later / (p.nu * leisure ** ((1 - p.nu) * (1 - p.gamma)))) ** (1 / (power - 1))
        errors.append((wanted / lives.consumption[row] - 1)[saving > 0])
    return np.concatenate(errors)


@step(config.CHANNELS)
def split_gap(runs: Runs, stages: FirstStages, grid: Grid = config.SIZES.grid) -> pd.DataFrame:
    """Shapley values of what the two estimated models differ in, for each cost among the living.
    The initial states go with the chain."""
    models = {variant: run.fit.model for variant, run in runs.items()}

    def costs(corrected: frozenset[str]) -> pd.Series:
        source = {name: VARIANTS[name not in corrected] for name in CHANNELS}
        rest = models[source["rest"]]
        model = replace(
            rest,
            health_transition=models[source["chain"]].health_transition,
            parameters=replace(rest.parameters, phi_h=models[source["phi_h"]].parameters.phi_h),
        )
        return _costs(model, stages[source["chain"]].persons, grid).loc["living", "value"]

    return pd.DataFrame(shapley_values(costs, CHANNELS))


@step(config.WAGE_PROFILES)
def simulate_wage_profiles(
    tables: Tables, stages: FirstStages, grid: Grid = config.SIZES.grid
) -> pd.DataFrame:
    """The within regression at the paper's estimates, over whole lives and the panel's windows."""
    from dissertation.health.life.moments import panel_moments, simulated_moments, whole_lives
    from dissertation.health.life.simulation import draw_exogenous_states, simulate_paths

    profiles = {}
    for variant, stage in stages.items():
        periods = stage.model.periods
        reports = np.array(stage.reports_good)
        exogenous = draw_exogenous_states(stage.model, stage.persons, 0)
        lives = simulate_paths(health.solve(stage.model, grid=grid), exogenous)
        panel = panel_moments(Samples(**tables).living(variant), periods)
        designs = {
            "whole_lives": panel._replace(windows=whole_lives(lives.alive, periods)),
            "windows": panel,
        }
        columns = {
            name: simulated_moments(lives, periods, reports, d) for name, d in designs.items()
        }
        profiles[variant] = pd.DataFrame(columns, panel.values.index).xs("wage").xs("all")
    return pd.concat(profiles, names=["variant", "term"])
