"""The chain of health, the rest of the first stage, and indirect inference."""

from pathlib import Path
from typing import Any

from pytask import task

from dissertation.health.chapter.inputs import (
    CHAINS,
    EXPERIMENTS,
    FIRST_STAGES,
    PUBLISHED,
    RUNS,
    SIZES,
    SOBOL_RUNS,
    TABLES,
    WORLD,
    WorldInputs,
)
from dissertation.pipeline.settings import by_profile

for name, path in CHAINS.items():

    @task(id=name)
    def task_fit_chain(
        tables: dict[str, Path] = TABLES,
        method: Any = None if name == "observed" else name,
        n_draws: int = by_profile(smoke=2, default=30, paper=200),
        produces: Path = path,
    ) -> None:
        from dissertation.health.chain.results import save_fit
        from dissertation.health.chapter.first_stage import fit_chain
        from dissertation.health.chapter.samples import Samples

        save_fit(fit_chain(Samples.read(tables), method, n_draws), produces)


for variant, path in FIRST_STAGES.items():

    @task(id=variant)
    def task_estimate_first_stage(
        tables: dict[str, Path] = TABLES,
        chain: Path = CHAINS["full" if variant == "with_me" else "observed"],
        published: dict[str, Path] = PUBLISHED,
        n_persons: int = SIZES["n_persons"],
        n_draws: int = by_profile(smoke=2, default=100, paper=100),
        produces: Path = path,
    ) -> None:
        from dissertation.health.chain.results import load_fit
        from dissertation.health.chapter.first_stage import estimate_first_stage
        from dissertation.health.chapter.published import Published
        from dissertation.health.chapter.records import save
        from dissertation.health.chapter.samples import Samples

        inputs = Samples.read(tables), load_fit(chain), Published.read(published)
        save(estimate_first_stage(*inputs, n_persons, n_draws), produces)

    @task(id=variant)
    def task_estimate_life_cycle(
        tables: dict[str, Path] = TABLES,
        first_stage: Path = path,
        variant: str = variant,
        sizes: dict[str, Any] = SIZES,
        produces: Path = RUNS[variant],
    ) -> None:
        from dissertation.health.chapter.first_stage import FirstStage
        from dissertation.health.chapter.records import load, save
        from dissertation.health.chapter.samples import Samples
        from dissertation.health.chapter.second_stage import estimate

        stage, data = load(FirstStage, first_stage), Samples.read(tables).living(variant)
        run = estimate(stage.model, data, stage.persons, sizes, reports_good=stage.reports_good)
        save(run, produces)


for variant, path in SOBOL_RUNS.items():

    @task(id=variant)
    def task_follow_the_papers_procedure(
        tables: dict[str, Path] = TABLES,
        chain: Path = CHAINS["two_step" if variant == "with_me" else "observed"],
        published: dict[str, Path] = PUBLISHED,
        variant: str = variant,
        sizes: dict[str, Any] = SIZES,
        rounds: dict[str, int] = by_profile(
            smoke={"n_points": 8, "n_kept": 4, "n_polished": 1}, default={}, paper={}
        ),
        produces: Path = path,
    ) -> None:
        from dissertation.health.chain.results import load_fit
        from dissertation.health.chapter.first_stage import estimate_first_stage
        from dissertation.health.chapter.published import Published
        from dissertation.health.chapter.records import save
        from dissertation.health.chapter.samples import Samples
        from dissertation.health.chapter.second_stage import estimate
        from dissertation.health.life.search import Sobol

        samples, tables_printed = Samples.read(tables), Published.read(published)
        stage = estimate_first_stage(
            samples, load_fit(chain), tables_printed, sizes["n_persons"], 0
        )
        options = {"reports_good": stage.reports_good, "weights": "paper", "sobol": Sobol(**rounds)}
        save(
            estimate(stage.model, samples.living(variant), stage.persons, sizes, **options),
            produces,
        )


for name, path in EXPERIMENTS.items():

    @task(id=name)
    def task_run_experiment(
        world: WorldInputs = WORLD,
        name: str = name,
        sizes: dict[str, Any] = SIZES,
        produces: Path = path,
    ) -> None:
        from dissertation.health.chapter.records import save
        from dissertation.health.chapter.second_stage import run_experiment
        from dissertation.health.chapter.world import World

        case, seed = name.rsplit("_", 1)
        save(run_experiment(World.read(**world), case, int(seed), sizes), produces)
