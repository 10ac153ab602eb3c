"""One task for each variant and seed."""

from pathlib import Path

from pytask import task

from dissertation.covid.chapter.declarations import MODEL_DATA, MODEL_TABLES, RUNS, VARIANTS
from dissertation.covid.chapter.switches import Switches
from dissertation.pipeline.files import write_parquet

for variant, paths in RUNS.items():
    for seed, path in enumerate(paths):

        @task(id=f"{variant}-{seed}")
        def task_simulate(
            data: dict[str, Path] = MODEL_DATA,
            tables: dict[str, Path] = MODEL_TABLES,
            switches: Switches = VARIANTS[variant],
            seed: int = seed,
            produces: Path = path,
        ) -> None:
            from dissertation.covid.chapter.runs import simulate_germany

            write_parquet(simulate_germany(data, tables, switches, seed), produces)
