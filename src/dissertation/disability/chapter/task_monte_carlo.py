"""Blocks of the Monte Carlo experiment."""

from pathlib import Path

from pytask import task

from dissertation.disability.chapter.inputs import EXPERIMENTS
from dissertation.pipeline.files import write_parquet
from dissertation.pipeline.settings import by_profile

for (design, block), path in EXPERIMENTS.items():

    @task(id=f"{design}_{block}")
    def task_monte_carlo(
        design: str = design,
        block: int = block,
        samples: int = by_profile(smoke=2, default=20, paper=50),
        rows: int = by_profile(smoke=300, default=1500, paper=1500),
        draws: int = by_profile(smoke=2, default=5, paper=40),
        produces: Path = path,
    ) -> None:
        from dissertation.disability.chapter.monte_carlo import run_experiment

        write_parquet(run_experiment(design, block, samples, rows, draws), produces)
