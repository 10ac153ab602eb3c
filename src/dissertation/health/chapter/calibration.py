"""Costs at given parameters: under other assumptions, on finer grids, and by source of the gap."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dissertation.health.chapter.first_stage import FirstStage
from dissertation.health.chapter.inputs import VARIANTS
from dissertation.health.chapter.samples import Samples
from dissertation.health.chapter.world import World
from dissertation.health.life import moments
from dissertation.health.life.costs import cost_of_bad_health
from dissertation.health.life.estimation import BAND
from dissertation.health.life.grids import Grid
from dissertation.health.life.model import LifeCycle
from dissertation.health.life.simulation import draw_exogenous_states, simulate_paths
from dissertation.health.life.solution import Solution, solve, solve_smoothed
from dissertation.numerics.shapley import shapley_values

BASELINE, FIXED_EFFECT = "As assumed", "Wages with the fixed effect"
STREAM = (0, 3)  # of the initial states, apart from that of the lives
CHANNELS = ("chain", "phi_h", "rest")


def vary_assumptions(world: World, grid: Grid, n_persons: int) -> pd.DataFrame:
    """Costs at the paper's estimates, by variation and variant, all under the same draws."""

    def costs(world: World, model: LifeCycle) -> pd.DataFrame:
        persons = world.persons(n_persons, np.random.default_rng(STREAM))
        return cost_of_bad_health(solve(model, grid=grid), persons)

    table: dict[tuple[str, str], pd.DataFrame] = {}
    for label in (BASELINE, *world.variations):
        varied = world.varied(world.variations.get(label, {}))
        table |= {(label, v): costs(varied, varied.model(v)) for v in VARIANTS}
    for variant in VARIANTS:
        table[FIXED_EFFECT, variant] = costs(
            world, replace(world.model(variant), fixed_effect=True)
        )
    for factor, label in ((0.5, "half"), (1.0, "as"), (2.0, "twice")):
        shares, transition = world.reported_chain(factor)
        reported = replace(world.model("ignoring_me"), health_transition=transition)
        label = f"Self-ratings err {label} {'assumed' if factor == 1 else 'as often'}"
        table[label, "with_me"] = table[BASELINE, "with_me"]
        table[label, "ignoring_me"] = costs(world.varied({"bad_at_50": shares[0, 1]}), reported)
    return pd.concat(table, names=["variation", "variant"])


def read_otherwise(world: World, grid: Grid, n_persons: int) -> pd.DataFrame:
    """At the paper's estimates: the cost in earnings under other readings of its text, and the
    largest change in an age's share at work from the search's smoothing, in points."""
    model, persons = world.model("with_me"), world.persons(n_persons, np.random.default_rng(STREAM))
    p, (linear, square) = model.parameters, model.institutions.public_pension
    # The same quadratic in t - 1.
    wages = {"alpha_0": p.alpha_0 - p.alpha_1 + p.alpha_2, "alpha_1": p.alpha_1 - 2 * p.alpha_2}
    uncapped = replace(model.institutions, public_cap=-linear / (2 * square))
    readings = {
        "earnings_periods_from_zero": replace(model, parameters=replace(p, **wages)),
        "earnings_interest_twice": replace(model, interest=2 * model.interest),
        "earnings_cap_at_peak": replace(model, institutions=uncapped),
    }
    key, exogenous = ("living", "all", "earnings"), draw_exogenous_states(model, persons, 0)
    values = {
        name: cost_of_bad_health(solve(other, grid=grid), persons).at[key, "value"]
        for name, other in readings.items()
    }
    sharp, smooth = (
        simulate_paths(solve_smoothed(model, grid, band), exogenous, band) for band in (0.0, BAND)
    )
    gaps = np.average(smooth.works - sharp.works, axis=1, weights=sharp.alive)
    return pd.DataFrame([values | {"smoothing_gap": 100 * np.abs(gaps).max()}])


def measure_accuracy(world: World, grid: Grid, search_grid: Grid, n_persons: int) -> pd.DataFrame:
    """Each grid's Euler errors, and its largest gap in any cost to a grid twice as fine, in %."""
    persons, rows = world.persons(n_persons, np.random.default_rng(STREAM)), []
    for variant in VARIANTS:
        model = world.model(variant)
        finer = cost_of_bad_health(solve(model, grid=grid.doubled()), persons)["value"]
        for name, nodes in (("costs", grid), ("search", search_grid)):
            solution = solve(model, grid=nodes)
            gaps = 100 * (cost_of_bad_health(solution, persons)["value"] / finer - 1).abs()
            errors = 100 * np.abs(euler_errors(solution, persons.head(200)))
            worst = gaps.max(), gaps.xs("earnings", level="outcome").max()
            rows.append((variant, name, *worst, *np.quantile(errors, [0.5, 0.95])))
    columns = ["variant", "grid", "gap", "earnings_gap", "euler_median", "euler_95"]
    return pd.DataFrame(rows, columns=columns)


def euler_errors(solution: Solution, persons: pd.DataFrame) -> np.ndarray:
    """For simulated savers, the consumption that the Euler equation asks for over theirs, less 1.
    The expectation is by quadrature over the normal innovation, and not over the solver's nodes."""
    model, p, process = solution.model, solution.model.parameters, solution.model.wage_process
    exogenous = draw_exogenous_states(model, persons, 0)
    lives, power = simulate_paths(solution, exogenous), p.nu * (1 - p.gamma)
    innovations, weights = np.polynomial.hermite_e.hermegauss(15)
    errors = []
    for row, transition in enumerate(model.health_transition):
        chances, saving, hours = transition[lives.bad[row]], lives.saving[row], lives.hours[row]
        later = chances[:, 2] * model.bequest(saving) * power / (model.kappa_b + saving)
        for bad in (0, 1):
            for innovation, weight in zip(innovations, weights / weights.sum(), strict=True):
                shock = (
                    process.rho * lives.shock[row] + np.sqrt(process.var_innovation) * innovation
                )
                states = (exogenous.wage_type, shock, lives.average_earnings[row + 1], saving)
                slope = solution._at(row + 1, np.full(len(saving), bad), *states)[1].slope
                later += p.beta * chances[:, bad] * weight * slope
        leisure = model.time_endowment - hours - p.phi_p * (hours > 0) - p.phi_h * lives.bad[row]
        wanted = (later / (p.nu * leisure ** ((1 - p.nu) * (1 - p.gamma)))) ** (1 / (power - 1))
        errors.append((wanted / lives.consumption[row] - 1)[saving > 0])
    return np.concatenate(errors)


def split_gap(
    models: dict[str, LifeCycle], persons: dict[str, pd.DataFrame], grid: Grid
) -> pd.DataFrame:
    """Shapley values of what the two estimated models differ in, for each cost among the living.
    The initial states go with the chain."""

    def costs(corrected: frozenset[str]) -> pd.Series:
        source = {name: VARIANTS[name not in corrected] for name in CHANNELS}
        rest = models[source["rest"]]
        model = replace(
            rest,
            health_transition=models[source["chain"]].health_transition,
            parameters=replace(rest.parameters, phi_h=models[source["phi_h"]].parameters.phi_h),
        )
        table = cost_of_bad_health(solve(model, grid=grid), persons[source["chain"]])
        return table.loc["living", "value"]

    return pd.DataFrame(shapley_values(costs, CHANNELS))


def simulate_wage_profiles(
    samples: Samples, stages: dict[str, FirstStage], grid: Grid
) -> pd.DataFrame:
    """The within regression at the paper's estimates, over whole lives and the panel's windows."""
    tables = {}
    for variant, stage in stages.items():
        periods, reports = stage.model.periods, np.array(stage.reports_good)
        lives = simulate_paths(
            solve(stage.model, grid=grid), draw_exogenous_states(stage.model, stage.persons, 0)
        )
        panel = moments.panel_moments(samples.living(variant), periods)
        designs = {
            "whole_lives": panel._replace(windows=moments.whole_lives(lives.alive, periods)),
            "windows": panel,
        }
        columns = {
            n: moments.simulated_moments(lives, periods, reports, d) for n, d in designs.items()
        }
        tables[variant] = pd.DataFrame(columns, panel.values.index).xs("wage").xs("all")
    return pd.concat(tables, names=["variant", "term"])
