"""Indirect inference on ELSA and on simulated panels, with the costs of bad health that follow."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
import pandas as pd

from dissertation import health
from dissertation.health import Fit, LifeCycle, Parameters, Sobol, WageProcess
from dissertation.health.chapter import config
from dissertation.health.chapter.analysis.first_stage import (
    FirstStage,
    estimate_first_stage,
    fit_chain,
)
from dissertation.health.chapter.analysis.samples import Samples
from dissertation.health.chapter.config import Sizes
from dissertation.health.chapter.data.elsa import ElsaBasis, Tables
from dissertation.health.chapter.data.published import Published
from dissertation.health.chapter.data.stand_in_elsa import simulate_slots
from dissertation.health.chapter.data.stand_in_population import Population, SurveyDesign
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step, steps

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
PAPERS_CHAINS = {"with_me": config.CHAINS["two_step"], "ignoring_me": config.CHAINS["observed"]}


@dataclass(frozen=True, eq=False)
class Run:
    fit: health.LifeCycleFit
    costs: pd.DataFrame


Runs = Annotated[dict[str, Run], config.RUNS]
SobolRuns = Annotated[dict[str, Run], config.SOBOL_RUNS]
Experiments = Annotated[dict[str, list[Run]], config.EXPERIMENTS]


def estimate(
    model: LifeCycle, data: pd.DataFrame, persons: pd.DataFrame, sizes: Sizes, **options: Any
) -> Run:
    """The `options` are those of `fit_life_cycle`."""
    start = replace(model, parameters=START)
    fit = health.fit_life_cycle(
        start,
        data,
        persons,
        grid=sizes.search_grid,
        max_evaluations=sizes.max_evaluations,
        **options,
    )
    return Run(fit, health.cost_of_bad_health(health.solve(fit.model, grid=sizes.grid), persons))


@steps({path: {"variant": v, "stage": config.FIRST_STAGES[v]} for v, path in config.RUNS.items()})
def estimate_life_cycle(
    tables: Tables, variant: str, stage: FirstStage, sizes: Sizes = config.SIZES
) -> Run:
    data = Samples(**tables).living(variant)
    return estimate(stage.model, data, stage.persons, sizes, reports_good=stage.reports_good)


@steps({path: {"variant": v, "chain": PAPERS_CHAINS[v]} for v, path in config.SOBOL_RUNS.items()})
def follow_the_papers_procedure(
    tables: Tables,
    variant: str,
    chain: Fit,
    published: Annotated[Published, config.PUBLISHED],
    sizes: Sizes = config.SIZES,
    sobol: Sobol = config.SOBOL,
) -> Run:
    """With its two-step chain, its weights and its global search."""
    stage = estimate_first_stage(tables, chain, published, sizes.n_persons, n_draws=0)
    options = {"reports_good": stage.reports_good, "weights": "paper", "sobol": sobol}
    return estimate(stage.model, Samples(**tables).living(variant), stage.persons, sizes, **options)


@steps(
    {path: {"case": case, "seed": seed} for (case, seed), path in config.EXPERIMENT_RUNS.items()},
    rests_on=Basis.STAND_IN,
)
def run_experiment(
    case: str,
    seed: int,
    published: Annotated[Published, config.PUBLISHED],
    population: Annotated[Population, config.POPULATION],
    design: Annotated[SurveyDesign, config.SURVEY_DESIGN],
    sizes: Sizes = config.SIZES,
) -> Run:
    """On a new panel. Beside the variants, the case "known" takes the first stage from the truth,
    and "corrected" imputes earnings flexibly and estimates the wage shock inside the model.
    The "placebo" ignores errors in a population whose self-ratings have none."""
    if case == "placebo":
        population = replace(population, rates_self_bad=(0.0, 1.0))
    tables = simulate_slots(published, population, design, sizes.per_cohort, sizes.grid, seed)
    variant = "ignoring_me" if case in ("ignoring_me", "placebo") else "with_me"
    is_corrected = case == "corrected"
    if case == "known":
        model = population.model(published)
        persons = population.persons(sizes.n_persons, np.random.default_rng([seed, 2]))
        reports = tuple(published.emission["adl_iadl"][:, 0])
    else:
        chain = fit_chain(tables, "full" if variant == "with_me" else None, n_draws=0)
        stage = estimate_first_stage(
            tables, chain, published, sizes.n_persons, n_draws=0, seed=seed, flexible=is_corrected
        )
        model = replace(stage.model, wage_process=START_SHOCK) if is_corrected else stage.model
        persons = stage.persons
        reports = stage.reports_good
    options = {"reports_good": reports, "wage_shock": is_corrected, "seed": seed}
    return estimate(model, Samples(**tables).living(variant), persons, sizes, **options)


@step(config.EXPERIMENTS, rests_on=Basis.STAND_IN)
def pool_experiments(
    simulated: Annotated[dict[tuple[str, int], Run], config.EXPERIMENT_RUNS],
    runs: Runs,
    basis: ElsaBasis,
) -> dict[str, list[Run]]:
    """By case, in the order of the panels. The chapter's own runs count if theirs is a stand-in."""
    pooled = {variant: [run] for variant, run in runs.items() if basis == Basis.STAND_IN}
    for (case, _), run in simulated.items():
        pooled.setdefault(case, []).append(run)
    return pooled
