"""One task for each specification and seed. Its scenarios branch from that seed's baseline."""

from pathlib import Path

import pytask
from pytask import task

from dissertation.covid.chapter.design import BRANCHES, RUNS, SPECIFICATIONS
from dissertation.covid.chapter.inputs import MODEL_DATA, MODEL_TABLES, estimate
from dissertation.covid.chapter.switches import Switches
from dissertation.pipeline.files import write_parquet

for name, specification in SPECIFICATIONS.items():
    for seed, run in enumerate(RUNS[name]):

        @task(id=f"{name}-{seed}")
        def task_simulate(
            data: dict[str, Path] = MODEL_DATA,
            tables: dict[str, Path] = MODEL_TABLES,
            switches: Switches = specification.switches,
            fitted: Path | None = estimate(specification.estimate)
            if specification.estimate
            else None,
            families: tuple[str, ...] = specification.families(seed),
            seed: int = seed,
            produces: dict[str, Path] = {"run": run, "branches": BRANCHES[name][seed]},
        ) -> None:
            import pandas as pd

            from dissertation.covid.chapter.loading import kept_germany
            from dissertation.covid.chapter.runs import simulate_seed

            germany = kept_germany(data, tables)
            model = germany.model(switches, pd.read_parquet(fitted)["value"] if fitted else None)
            baseline, branches = simulate_seed(germany, model, families, seed)
            write_parquet(baseline, produces["run"])
            write_parquet(branches, produces["branches"])

        if name == "as_published":  # it has the most scenarios
            pytask.mark.try_first(task_simulate)
