"""The gradient beside dynamax, at ten times the persons and without gaps, and the four fits."""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import measure, run_peer
from dissertation.aging import fit, log_likelihood, simulate
from dissertation.aging.chapter.config import CLIP, FORMS, FULL_PANEL, PUBLISHED_FILES
from dissertation.aging.chapter.data.published import paper_model, published_parameters
from dissertation.aging.chapter.data.stand_in_hrs import simulate_survey
from dissertation.aging.filtering import Filter
from dissertation.aging.panel import read_panel
from dissertation.aging.parameters import Layout, lower_triangle
from dissertation.aging.runtime import jax_session
from dissertation.aging.transitions import split

PERSONS, PEER_PERSONS = 5000, 500
MODEL, TRUTH = paper_model(), published_parameters(PUBLISHED_FILES, "female", "nonlinear")


def gradient(n_persons, complete=False):
    """One evaluation as the optimizer calls it, on a panel that is already laid out."""
    if complete:
        immortal, alive = TRUTH.copy(), TRUTH["name"] == "alive"
        immortal.loc[alive & (TRUTH["kind"] == "intercept"), "value"] = 9.0
        data = simulate(MODEL, immortal, n_persons, seed=0, clip=CLIP).data
    else:
        data = simulate_survey(TRUTH, n_persons, 0)
    layout = Layout(MODEL)
    kalman = Filter(layout, read_panel(layout, data, "id", "period"), "unscented")
    values = layout.vector(TRUTH)

    def work():
        with jax_session():
            return kalman.gradient(values)[0]

    return work


def four_fits():
    panels = [
        simulate_survey(published_parameters(PUBLISHED_FILES, sex, "nonlinear"), size, seed)
        for seed, (sex, size) in enumerate(FULL_PANEL.items())
    ]
    return lambda: [fit(paper_model(form), data).converged for data in panels for form in FORMS]


def cold(*arguments, **options):
    with tempfile.TemporaryDirectory() as cache:
        os.environ["JAX_COMPILATION_CACHE_DIR"] = cache
        try:
            return measure(*arguments, **options)
        finally:
            del os.environ["JAX_COMPILATION_CACHE_DIR"]


def peer_seconds():
    """dynamax on fewer persons, scaled up, once it has given our value and derivatives."""
    layout, data = Layout(MODEL), simulate_survey(TRUTH, PEER_PERSONS, 0)
    values, n, n_periods = layout.vector(TRUTH), len(layout.factors), len(layout.periods)
    terms = [np.zeros((n_periods, *[n] * (degree + 1))) for degree in range(3)]
    shocks = np.ones((n_periods, n))
    for t, positions in enumerate(layout.steps, 1):  # dynamax dates a step by its end
        rows, shocks[t] = split(layout.laws, values[positions])
        for k, (law, row) in enumerate(zip(layout.laws, rows, strict=True)):
            for monomial, value in zip(law.monomials, row, strict=True):
                terms[len(monomial)][t, k, *monomial] = value
    case = dict(zip(("constant", "slopes", "products"), terms, strict=True))
    system = values[layout.system].swapaxes(0, 1)
    case |= dict(zip(("intercept", "loading", "error_sd"), system, strict=True))
    mean, root = np.split(values[layout.initial], [n])
    case |= {"mean": mean, "root": lower_triangle(root, n), "shock_sd": shocks}
    case["measures"] = read_panel(layout, data, "id", "period").values.transpose(2, 0, 1)
    with tempfile.TemporaryDirectory() as folder:
        np.savez(path := Path(folder) / "case.npz", factor_of=layout.factor_of, **case)
        peer = run_peer(Path(__file__).with_name("aging_peer.py"), ["dynamax==1.0.3"], path)
    ours = log_likelihood(MODEL, TRUTH, data, gradient=True)
    np.testing.assert_allclose(peer["total"], ours.total, rtol=1e-8)
    of_means = ours.gradient[TRUTH["kind"] == "initial_mean"]
    np.testing.assert_allclose(peer["gradient"], of_means, rtol=1e-4)
    return peer["seconds"] * PERSONS / PEER_PERSONS


def run():
    main = cold("gradient", gradient, PERSONS, repeats=9)[0]
    results = [replace(main, peer="dynamax 1.0.3", peer_seconds=peer_seconds())]
    results.append(cold("gradient_50000", gradient, 10 * PERSONS)[0])
    results.append(cold("gradient_no_gaps", gradient, PERSONS, True, repeats=9)[0])
    fits, converged = cold("four_fits", four_fits, repeats=1)
    assert all(converged)
    return [*results, fits]
