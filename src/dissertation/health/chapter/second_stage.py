"""One estimation of the life cycle, with the costs of bad health that follow from it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from dissertation.health.chapter.first_stage import estimate_first_stage, fit_chain
from dissertation.health.chapter.samples import Samples
from dissertation.health.chapter.stand_in import simulate_slots
from dissertation.health.chapter.world import World
from dissertation.health.life.costs import cost_of_bad_health
from dissertation.health.life.estimation import LifeCycleFit, fit_life_cycle
from dissertation.health.life.grids import Grid
from dissertation.health.life.model import LifeCycle, Parameters, WageProcess
from dissertation.health.life.solution import solve

# Round numbers away from the paper's estimates, which are the stand-in's truth.
START = Parameters(
    beta=0.9,
    gamma=3.0,
    nu=0.55,
    phi_p=700.0,
    theta_b=1.0,
    phi_h=1000.0,
    cmin_young=5000.0,
    cmin_old=10_000.0,
    alpha_0=2.3,
    alpha_1=0.0,
    alpha_2=-0.002,
    alpha_h=0.0,
)
START_SHOCK = WageProcess(rho=0.7, var_initial_shock=0.1, var_innovation=0.05)


@dataclass(frozen=True, eq=False)
class Run:
    fit: LifeCycleFit
    costs: pd.DataFrame


def estimate(
    model: LifeCycle,
    data: pd.DataFrame,
    persons: pd.DataFrame,
    sizes: dict[str, Any],
    **options: Any,
) -> Run:
    """`sizes` has the nodes of `grid` and `search_grid`, and `max_evaluations`."""
    fit = fit_life_cycle(
        replace(model, parameters=START),
        data,
        persons,
        grid=Grid(**sizes["search_grid"]),
        max_evaluations=sizes["max_evaluations"],
        **options,
    )
    return Run(fit, cost_of_bad_health(solve(fit.model, grid=Grid(**sizes["grid"])), persons))


def run_experiment(world: World, case: str, seed: int, sizes: dict[str, Any]) -> Run:
    """On a new panel. Beside the variants, the case "known" takes the first stage from the truth,
    and "corrected" imputes earnings flexibly and estimates the wage shock inside the model.
    The "placebo" ignores errors in a world whose self-ratings have none."""
    if case == "placebo":
        world = world.varied({"rates_self_bad": [0.0, 1.0]})
    samples = Samples(**simulate_slots(world, sizes["per_cohort"], Grid(**sizes["grid"]), seed))
    variant = "ignoring_me" if case in ("ignoring_me", "placebo") else "with_me"
    n_persons, is_corrected = sizes["n_persons"], case == "corrected"
    if case == "known":
        model, persons = world.model(), world.persons(n_persons, np.random.default_rng([seed, 2]))
        reports = tuple(world.published.emission["adl_iadl"][:, 0])
    else:
        chain = fit_chain(samples, "full" if variant == "with_me" else None, 0)
        stage = estimate_first_stage(
            samples, chain, world.published, n_persons, 0, seed, is_corrected
        )
        model, persons, reports = stage.model, stage.persons, stage.reports_good
    if is_corrected:
        model = replace(model, wage_process=START_SHOCK)
    options = {"reports_good": reports, "wage_shock": is_corrected, "seed": seed}
    return estimate(model, samples.living(variant), persons, sizes, **options)
