"""`solve` beside a plain compiled solver, and a bootstrap draw with and without shortcuts."""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks import careers_plain
from benchmarks.harness import measure
from dissertation import careers
from dissertation.careers.chapter import published_covariance, published_model
from tests.careers import twin

N_POINTS, SHORT_HORIZON, N_DRAWS = 512, 9, 40


def run():
    return [run_solve(), run_draw()]


def run_solve():
    ours, n_states = measure("solve", prepare_solve, repeats=5)
    assert n_states == 59_306_140
    model = replace(published_model(), n_periods=SHORT_HORIZON)
    plain, expected = measure("plain", careers_plain.prepare, model, N_POINTS, repeats=5)
    found = careers.solve(model, n_points=N_POINTS).emax(pd.DataFrame(twin.reachable(model)))
    np.testing.assert_allclose(found, expected, rtol=1e-5)
    seconds = plain.seconds * n_states / len(expected)
    print(f"The plain solver visited {len(expected):,} states.")
    return replace(ours, peer="plain float64 solver", peer_seconds=seconds)


def run_draw():
    ours, fast = measure("draw", prepare_draws, N_DRAWS, True)
    plain, full = measure("plain", prepare_draws, 3, False, repeats=1)
    gap = (fast - full).abs().max(axis=None)
    print(f"The shortcuts move the effects of three draws by at most {gap:.3f} years.")
    assert gap < 0.05
    return replace(
        ours, seconds=ours.seconds / N_DRAWS, peer="no shortcuts", peer_seconds=plain.seconds / 3
    )


def prepare_solve():
    model = published_model()
    return lambda: careers.solve(model, n_points=N_POINTS).n_states


def prepare_draws(n_draws, shortcuts):
    problem = published_model(), published_covariance(), careers.Policy(tuition_subsidy=2000)
    return lambda: careers.bootstrap(*problem, n_draws=n_draws, shortcuts=shortcuts).iloc[:, :5]
