"""The benchmark runs, one task for each solver and part of a suite."""

from pathlib import Path

import pytask
from pytask import task

from dissertation.optimizer.chapter.inputs import NIST, RUNS, STUDY
from dissertation.optimizer.chapter.plan import Job, jobs
from dissertation.pipeline.files import write_parquet

SLOWEST = ("pybobyqa", "pounders")

for job in jobs():

    @task(id=job.name, kwargs={"files": NIST if job.suite == "nist" else {}})
    def task_run(
        files: dict[str, Path | None],
        job: Job = job,
        starts: Path = STUDY.published("starts.csv"),
        parameters: Path = STUDY.published("params_algorithm.csv"),
        produces: Path = STUDY.result(f"runs/{job.name}.parquet"),
    ) -> None:
        from dissertation.optimizer.chapter.runs import run_job

        write_parquet(run_job(job, starts, parameters, files), produces)

    if job.solver in SLOWEST:
        pytask.mark.try_first(task_run)


def task_collect_runs(
    parts: list[Path] = [STUDY.result(f"runs/{job.name}.parquet") for job in jobs()],
    produces: Path = RUNS,
) -> None:
    import pandas as pd

    write_parquet(pd.concat(map(pd.read_parquet, parts), ignore_index=True), produces)
