"""The benchmark runs, one task for each solver and part of a suite."""

from pathlib import Path

from pytask import task

from dissertation.optimizer.chapter.plan import Job, jobs
from dissertation.pipeline.files import write_parquet
from dissertation.pipeline.sources import sources_of
from dissertation.pipeline.study import Study

STUDY = Study("optimizer")
NIST = {name: STUDY.source(name) for name in sources_of("optimizer") if name != "testout.dat"}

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


def task_collect_runs(
    parts: list[Path] = [STUDY.result(f"runs/{job.name}.parquet") for job in jobs()],
    produces: Path = STUDY.result("runs.parquet"),
) -> None:
    import pandas as pd

    write_parquet(pd.concat(map(pd.read_parquet, parts), ignore_index=True), produces)
