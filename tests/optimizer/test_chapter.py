"""The chapter's bookkeeping, on cases small enough to count by eye."""

import numpy as np
import pandas as pd
import pytest

from dissertation.optimizer.chapter import config, scores
from dissertation.optimizer.chapter.analysis import plan, profiles
from dissertation.optimizer.chapter.analysis.claims import check_claims
from dissertation.optimizer.chapter.analysis.tracker import Tracker
from dissertation.optimizer.chapter.data import nist
from dissertation.optimizer.chapter.data.problems import Problem

REGRESSION = """\
Data:          1 Response  (y)
  b1 =   1     2     3.0  0.1
  b2 =   4     5     2.0  0.1
Residual Sum of Squares:    1.0E-02
Data:   y     x
   3.1E0    1E0
  12.0E0    2E0
"""


@pytest.fixture
def recorded():
    counts = {"paper": [10, 20, np.nan, 5], "dfols": [20, 20, 30, np.nan], "pounders": [40, 80]}
    common = {"suite": "more_wild", "start": 0, "p": 2, "tau": 1e-3}
    return pd.DataFrame(
        common | {"solver": solver, "problem": problem, "evaluations": n, "batches": n}
        for solver, row in counts.items()
        for problem, n in enumerate(row)
    )


def test_comparisons(recorded):
    table = profiles.costs(recorded, ["paper", "dfols"])
    assert profiles.share_fastest(table, "paper") == 0.75
    assert profiles.mean_ratio(table, "paper", "dfols") == pytest.approx(0.5**0.5)
    assert (profiles.wins(table, "paper", "dfols"), profiles.wins(table, "dfols", "paper")) == (
        2,
        1,
    )
    assert profiles.dominates(table, "paper")
    assert not profiles.dominates(table, "dfols")


def test_a_problem_that_was_not_run_is_not_a_failure(recorded):
    assert len(profiles.costs(recorded, ["paper", "pounders"])) == 2


def test_an_absent_peer_is_named_and_not_scored(recorded):
    outcomes = check_claims(recorded[recorded["solver"] != "dfols"])
    found = {s.id: s for s in scores.claims(outcomes)}
    assert found["ls_faster_than_pounders"].ours == 1
    assert found["ls_solved_minus_dfols"].ours is None
    assert "not installed: DFO-LS" in found["ls_solved_minus_dfols"].note
    jobs = plan.jobs(dict.fromkeys(config.PEER_VERSIONS))
    assert not [job for job in jobs if "dfols" in job.solver or "bobyqa" in job.solver]


def test_the_tracker_counts_from_one_on_values_without_noise():
    problem = Problem("line", 0, lambda x: x, np.array([1.0]), 0.0)
    tracker = Tracker(problem, budget=9, tolerance=0.0, sd=100.0, seed=0)
    tracker(problem.x0)
    tracker.batch([np.array([0.3]), np.array([0.09])])
    assert tracker.passed == {0.1: (2, 2), 0.01: (3, 2)}


def test_reading_a_regression(tmp_path):
    (tmp_path / "DanWood.dat").write_text(REGRESSION)
    first, second = nist.read_regression(tmp_path / "DanWood.dat").problems()
    assert (first.x0.tolist(), second.x0.tolist()) == ([1, 4], [2, 5])
    assert first.objective(np.array([3.0, 2.0])) == pytest.approx(first.f_best)


def test_a_peers_version_is_an_argument_of_its_runs_alone():
    jobs = plan.jobs({"dfols": "1", "pybobyqa": "2", "nlopt": "3"})
    versions = {job.solver: job.version for job in jobs}
    solvers = ("dfols_10", "pybobyqa", "nlopt_bobyqa", "default")
    assert [versions[solver] for solver in solvers] == ["1", "2", "3", ""]
