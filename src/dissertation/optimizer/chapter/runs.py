"""Run a solver on a suite, and note when it first passes each tolerance."""

import functools
import time
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.optimizer.chapter import calibrations, nist, problems
from dissertation.optimizer.chapter.plan import Job
from dissertation.optimizer.chapter.problems import Problem
from dissertation.optimizer.chapter.solvers import SOLVERS
from dissertation.optimizer.chapter.tracker import TOLERANCES, RunOver, Tracker


def run_job(
    job: Job, starts: Path, parameters: Path, files: Mapping[str, Path | None]
) -> pd.DataFrame:
    """One row for each problem and tolerance; the counts are missing where it was not solved."""
    sd = pd.read_csv(parameters, index_col="name")["value"]["noise_sd"] * (job.suite == "noisy")
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        suite = _suite(job, starts, files)[:: job.stride]
        return pd.DataFrame([row for problem in suite for row in _run(job, problem, sd)])


def _run(job: Job, problem: Problem, sd: float) -> list[dict[str, Any]]:
    p = len(problem.x0)
    tracker = Tracker(problem, job.budget or 100 * (p + 1), job.tolerance, sd, job.part)
    np.random.seed(job.part)  # noqa: NPY002 (DFO-LS and Py-BOBYQA draw from the global state)
    began = time.process_time()
    try:
        returned = SOLVERS[job.solver](tracker)
    except RunOver:
        returned = None
    common = {
        "suite": job.suite,
        "solver": job.solver,
        "problem": problem.name,
        "start": job.part if job.suite == "noisy" else problem.start,
        "p": p,
        "budget": tracker.budget,
        "calls": tracker.calls,
        "own_seconds": time.process_time() - began - tracker.seconds,
        "returned_gap": np.nan if returned is None else tracker.gap(problem.objective(returned)),
    }
    counts = {t: tracker.passed.get(t, (np.nan, np.nan)) for t in TOLERANCES if t >= job.tolerance}
    return [common | {"tau": t, "evaluations": n, "batches": b} for t, (n, b) in counts.items()]


def _suite(job: Job, starts: Path, files: Mapping[str, Path | None]) -> list[Problem]:
    if job.suite == "nist":
        return nist.regressions(files)
    if job.suite == "noisy" and not job.all_noisy:
        return [problems.more_wild()[name] for name in problems.NOISY]
    if job.suite in ("more_wild", "noisy"):
        every = [*problems.more_wild().values(), *problems.with_starts(starts)]
        return [problem for problem in every if problem.start == job.part]
    return _own_suite(job.suite)


@functools.cache
def _own_suite(name: str) -> list[Problem]:
    if name == "calibration":
        return calibrations.calibrations()
    return problems.bounded() if name == "bounded" else problems.badly_scaled()
