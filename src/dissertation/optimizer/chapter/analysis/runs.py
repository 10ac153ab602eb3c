"""Run each solver on each part of a suite, and note when it first passes each tolerance.

Runs have a row for each problem and tolerance; the counts are missing where it was not solved.
"""

import time
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.optimizer.chapter import config
from dissertation.optimizer.chapter.analysis.plan import Job, jobs
from dissertation.optimizer.chapter.analysis.solvers import PEERS, PRESETS, Solver
from dissertation.optimizer.chapter.analysis.tracker import TOLERANCES, RunOver, Tracker
from dissertation.optimizer.chapter.data import problems
from dissertation.optimizer.chapter.data.calibrations import calibrations
from dissertation.optimizer.chapter.data.nist import Regression
from dissertation.optimizer.chapter.data.problems import Problem
from dissertation.pipeline.declare import steps

JOBS = {config.STUDY.result(f"runs/{j.suite}-{j.solver}-{j.part}.parquet"): j for j in jobs()}
NIST_JOBS = {file: job for file, job in JOBS.items() if job.suite == "nist"}
MODEL_JOBS = {file: job for file, job in JOBS.items() if job.suite != "nist"}
SLOWEST = {"pybobyqa", "pounders"}


def _tasks_of(solvers: Collection[str]) -> dict[Path, dict[str, Job]]:
    return {file: {"job": job} for file, job in MODEL_JOBS.items() if job.solver in solvers}


@steps(_tasks_of(PRESETS))
def run_preset(
    job: Job, starts: Path = config.STARTS, constants: Path = config.PUBLISHED_CONSTANTS
) -> pd.DataFrame:
    return _run(job, PRESETS[job.solver], _suite(job, starts), _noise_sd(job, constants))


@steps(_tasks_of(SLOWEST), slow=True)
@steps(_tasks_of(PEERS.keys() - SLOWEST))
def run_peer(
    job: Job, starts: Path = config.STARTS, constants: Path = config.PUBLISHED_CONSTANTS
) -> pd.DataFrame:
    """Apart from the presets, so that an edit to the engine does not repeat these runs."""
    return _run(job, PEERS[job.solver], _suite(job, starts), _noise_sd(job, constants))


@steps({file: {"job": job} for file, job in NIST_JOBS.items()})
def run_on_nist(
    job: Job, regressions: Annotated[list[Regression], config.REGRESSIONS]
) -> pd.DataFrame:
    suite = [problem for regression in regressions for problem in regression.problems()]
    return _run(job, (PRESETS | PEERS)[job.solver], suite)


@steps({config.RUNS: {"parts": list(MODEL_JOBS)}, config.NIST_RUNS: {"parts": list(NIST_JOBS)}})
def collect_runs(parts: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(parts, ignore_index=True)


def _run(job: Job, solver: Solver, suite: list[Problem], sd: float = 0.0) -> pd.DataFrame:
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        rows = [row for problem in suite[:: job.stride] for row in _rows(job, solver, problem, sd)]
    return pd.DataFrame(rows)


def _rows(job: Job, solver: Solver, problem: Problem, sd: float) -> list[dict[str, object]]:
    p = len(problem.x0)
    tracker = Tracker(problem, job.budget or 100 * (p + 1), job.tolerance, sd, job.part)
    np.random.seed(job.part)  # noqa: NPY002 (DFO-LS and Py-BOBYQA draw from the global state)
    began = time.process_time()
    try:
        returned = solver(tracker)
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


def _noise_sd(job: Job, constants: Path) -> float:
    return pd.read_csv(constants, index_col="name")["value"]["noise_sd"] * (job.suite == "noisy")


def _suite(job: Job, starts: Path) -> list[Problem]:
    if job.suite == "noisy" and not job.all_noisy:
        return [problems.more_wild()[name] for name in problems.NOISY]
    if job.suite in ("more_wild", "noisy"):
        every = [*problems.more_wild().values(), *problems.with_starts(starts)]
        return [problem for problem in every if problem.start == job.part]
    with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        if job.suite == "calibration":
            return calibrations()
        return problems.bounded() if job.suite == "bounded" else problems.badly_scaled()
