import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from dissertation.aging import Transition, estimate_factors, log_likelihood, simulate
from dissertation.pipeline.project import ROOT
from tests.aging import twin
from tests.aging.cases import changed, draw, small_model, true_parameters


def case(*arguments, n=8, **options):
    model = small_model(*arguments, **options)
    return model, true_parameters(model), draw(model, n)


def quadrature(mean, root):
    nodes, weights = np.polynomial.hermite_e.hermegauss(40)
    grid = np.array(np.meshgrid(nodes, nodes)).reshape(2, -1)
    return mean[:, None] + root @ grid, np.outer(weights, weights).ravel() / (2 * np.pi)


@pytest.mark.parametrize(
    ("form", "method"),
    [("translog", "unscented"), ("translog", "square_root"), ("ces", "unscented")],
)
@pytest.mark.parametrize("square_root", [False, True])
def test_agrees_with_the_literal_filters(form, method, square_root):
    model, parameters, data = case(form, "linear")
    expected = [
        twin.log_likelihood(model, parameters, p, square_root) for _, p in data.groupby("id")
    ]
    ours = log_likelihood(model, parameters, data, method=method).by_person
    assert (data["alive"] == 0).any()
    np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(("method", "kappa"), [("unscented", 2), ("square_root", 0.3)])
def test_linear_model_is_one_joint_normal(method, kappa):
    model, parameters, data = case("linear")
    model = replace(model, kappa=kappa)
    densities, means, sds = zip(
        *(twin.joint_normal(parameters, rows) for _, rows in data.groupby("id")), strict=True
    )
    ours = log_likelihood(model, parameters, data, method=method)
    smoothed = estimate_factors(model, parameters, data, smoothed=True, method=method)
    np.testing.assert_allclose(ours.by_person, densities, rtol=0, atol=1e-9)
    np.testing.assert_allclose(smoothed[["a", "b"]].to_numpy().ravel(), np.ravel(means), atol=1e-9)
    np.testing.assert_allclose(smoothed[["a_sd", "b_sd"]].to_numpy().ravel(), np.ravel(sds))


def test_exact_prediction_matches_quadrature():
    model, parameters, data = case(n=1)
    data[data.columns[2:]] = np.nan
    get = twin.lookup(parameters)
    points, weights = quadrature(*twin.initial(get))
    images = twin.transition(get, "translog", points)
    sd = np.sqrt(np.cov(images, aweights=weights, ddof=0).diagonal() + 0.35**2)
    ours = estimate_factors(model, parameters, data, forecast=True, method="exact_moments")
    np.testing.assert_allclose(ours.iloc[1, 2:], [*images @ weights, *sd], atol=1e-10)


@pytest.mark.parametrize("method", ["unscented", "square_root"])
@pytest.mark.parametrize("alive", [0, 1])
def test_probit_update_matches_quadrature(method, alive):
    model, parameters, _ = case("translog", "probit", periods=2)
    linear = changed(parameters, "term in ['a*a', 'a*b', 'b*b']", 0.0)
    data = pd.DataFrame({"id": 0, "period": [0, 1], "alive": [1, alive]})
    data[["a1", "a2", "a3", "b1", "b2", "b3"]] = np.nan
    get = twin.lookup(linear)
    points, weights = quadrature(*twin.initial(get))
    images = twin.transition(get, "linear", points)
    covariance = np.cov(images, aweights=weights, ddof=0) + 0.35**2 * np.eye(2)
    points, weights = quadrature(images @ weights, np.linalg.cholesky(covariance))
    weights = weights * norm.cdf((2 * alive - 1) * (1.0 + 0.6 * points[0]))
    sd = np.sqrt(np.cov(points, aweights=weights, ddof=0).diagonal())
    ours = estimate_factors(model, linear, data, method=method).iloc[1, 2:]
    np.testing.assert_allclose(ours, [*np.average(points, 1, weights), *sd], atol=1e-9)
    total = log_likelihood(model, linear, data, method=method).total
    assert total == pytest.approx(np.log(weights.sum()))


def test_close_to_integration_by_simulation():
    model, parameters, data = case(n=5, periods=2)
    get = twin.lookup(parameters)
    paths = simulate(model, parameters, 200_000, seed=1).factors
    states = {(t, k): rows[k].to_numpy() for t, rows in paths.groupby("period") for k in "ab"}
    for person, ours in log_likelihood(model, parameters, data).by_person.items():
        cells = data[data["id"] == person].drop(columns="id").melt("period").dropna().to_numpy()
        logs = sum(
            norm.logpdf(y, get("intercept", m) + get("loading", m) * states[t, m[0]], 0.6)
            for t, m, y in cells
        )
        assert ours == pytest.approx(np.log(np.exp(logs).mean()), abs=0.1)


@pytest.mark.parametrize(("form", "link"), [("translog", "probit"), ("ces", "linear")])
def test_gradient_matches_differences(form, link):
    model, parameters, data = case(form, link, n=40)
    direction = np.random.default_rng(0).normal(size=len(parameters)) * ~parameters["fixed"]
    up, down = (
        log_likelihood(model, parameters.assign(value=parameters["value"] + h * direction), data)
        for h in (1e-6, -1e-6)
    )
    gradient = log_likelihood(model, parameters, data, gradient=True).gradient
    assert gradient @ direction == pytest.approx((up.total - down.total) / 2e-6, rel=1e-6)


def test_own_transition_equals_the_built_in_one():
    model, parameters, data = case("linear")
    own = Transition(
        lambda x, p: p["constant"] + p["a"] * x["a"] + p["b"] * x["b"],
        start={"constant": 0, "a": 1, "b": 0},
    )
    ours = log_likelihood(small_model(own), parameters, data).total
    assert ours == pytest.approx(log_likelihood(model, parameters, data).total, abs=1e-9)


def test_order_and_empty_persons_do_not_matter():
    model, parameters, data = case(n=600)
    shuffled = pd.concat([data, pd.DataFrame({"id": [-1], "period": [2]})])
    shuffled = shuffled.sample(frac=1, random_state=0)
    other = log_likelihood(small_model(reverse=True), parameters[::-1], shuffled).by_person
    assert other.pop(-1) == 0
    expected = log_likelihood(model, parameters, data).by_person
    np.testing.assert_allclose(other.sort_index(), expected, atol=1e-10)


def test_survival_up_to_the_first_interview_is_not_used():
    model, parameters, data = case("translog", "linear", n=30)
    late = data[data["period"] >= 2]
    blanked = late.assign(alive=late["alive"].mask(late["period"] == 2))
    kept = late.query("period == 2").dropna(subset=["a1"])["id"]
    first, second = (log_likelihood(model, parameters, d).by_person[kept] for d in (late, blanked))
    np.testing.assert_allclose(first, second, atol=1e-10)


def test_computes_in_64_bits_and_caches_without_being_told(tmp_path):
    program = """
import jax, platformdirs, pathlib, sys
platformdirs.user_cache_path = lambda name: pathlib.Path(sys.argv[1])
from tests.aging.cases import *
from dissertation.aging import log_likelihood
before = jax.numpy.ones(1).dtype
model = small_model("linear")
total = log_likelihood(model, true_parameters(model), draw(model, 8)).total
print(total, before, jax.numpy.ones(1).dtype)
"""
    clean = {name: value for name, value in os.environ.items() if not name.startswith("JAX")}
    command = [sys.executable, "-c", program, str(tmp_path)]
    total, *types = subprocess.check_output(command, env=clean, cwd=ROOT, text=True).split()
    assert float(total) == pytest.approx(log_likelihood(*case("linear")).total, abs=1e-10)
    assert types == ["float32", "float32"]
    assert list((tmp_path / "jax").glob("jit_forward*"))
