from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dissertation.disability import kernel_sums
from dissertation.disability.chapter.analysis.monte_carlo import true_indices
from dissertation.disability.density import ClassDensity
from dissertation.disability.kernel_sums import FINE, KernelSum, LeaveOneOut
from dissertation.disability.quantiles import weighted_quantiles
from tests.disability import literal
from tests.disability.samples import PARAMS, at_truth, model, people

OTHER = PARAMS + [0.2, -0.1, 0.1, 0.3]  # noqa: RUF005
STAGES = pytest.mark.parametrize("pilot", [None, OTHER], ids=["pilot", "final"])


def with_outliers(rows=400):
    data = people(rows)
    data.loc[:1, ["x2", "y"]] = [[14.0, 1], [-9.0, 0]]
    return data


def test_final_likelihood_equals_the_literal_one():
    data = people(150)
    x = data.drop(columns="y").to_numpy()
    pilot = np.column_stack([x[:, :3] @ [1, *OTHER[:2]], x[:, 3:] @ [1, *OTHER[2:]]])
    expected = literal.final_loglike(data["y"].to_numpy(), true_indices(data), pilot)
    assert model(data).loglike(PARAMS, pilot_params=OTHER) == pytest.approx(expected, abs=1e-6)


def test_weighted_density_equals_the_literal_one():
    points, weights = true_indices(people(90)), np.random.default_rng(0).exponential(size=90)
    expected = literal.density(points, np.arange(90) < 60, [0.02, 0.09], weights)
    found = ClassDensity(points, weights[:60], 90, [90**-0.02, 90**-0.09], FINE).values
    np.testing.assert_allclose(found, expected, rtol=1e-5)


@STAGES
def test_lattice_equals_the_exact_sum_with_isolated_points(pilot):
    m = model(with_outliers(1200))
    for method, tolerance in ((m.loglike, 2e-6), (m.score, 1e-4)):
        fast, exact = (method(PARAMS, pilot_params=pilot, exact=e) for e in (False, True))
        np.testing.assert_allclose(fast, exact, atol=tolerance, rtol=0)


@STAGES
@pytest.mark.parametrize("weighted", [False, True])
def test_gradient_equals_differences(pilot, weighted):
    m = model(with_outliers(200))
    likelihood = m._likelihood(pilot, exact=True)
    if weighted:
        likelihood = replace(likelihood, weights=np.random.default_rng(0).exponential(size=200))
    at = likelihood.sample.complete(PARAMS)
    differences = [likelihood.value(at + s) - likelihood.value(at - s) for s in 1e-5 * np.eye(6)]
    gradient = likelihood.sample.gradient(likelihood.terms_and_scores(at)[1])
    np.testing.assert_allclose(gradient, np.array(differences) / 2e-5, atol=1e-6)


def test_a_lattice_that_would_be_too_large_gives_way_to_the_exact_sum(monkeypatch):
    m = model(people(200))
    monkeypatch.setattr(kernel_sums, "MOST_NODES", 10)
    assert m.loglike(PARAMS) == m.loglike(PARAMS, exact=True)


def test_one_common_window_gives_nadaraya_watson():
    data = people(300)
    points, y = true_indices(data) / [0.5, 0.7], data["y"].to_numpy()
    kernels = np.exp(-0.5 * ((points[:, None] - points) ** 2).sum(axis=2)) * (1 - np.eye(300))
    sums = np.empty((2, 300))
    for label in (0, 1):
        order, ones = np.argsort(y != label, kind="stable"), np.ones((y == label).sum())
        total = KernelSum(points[y == label], ones, ones, FINE)
        sums[label, order] = LeaveOneOut(total, points[order]).values
    np.testing.assert_allclose(sums[1] / sums.sum(0), kernels @ y / kernels.sum(1), atol=1e-5)


@STAGES
def test_row_order_shifts_and_scales_change_nothing(pilot):
    data, scale = people(), np.array([1, 1, 50, 1])
    changed = data.sample(frac=1, random_state=0).assign(x1=data["x1"] + 70, z2=data["z2"] / 50)
    found = model(changed).loglike(
        PARAMS * scale, pilot_params=None if pilot is None else pilot * scale
    )
    assert found == pytest.approx(model(data).loglike(PARAMS, pilot_params=pilot), abs=1e-8)


def test_swapping_the_labels_gives_the_complement():
    data = people()
    swapped = at_truth(data.assign(y=1 - data["y"]))
    np.testing.assert_allclose(swapped.predict(), 1 - at_truth(data).predict(), atol=1e-12)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(0.01, 100), st.floats(-5, 5), st.floats(0, 6.3))
def test_pilot_densities_follow_any_linear_map(stretch, shear, angle):
    """Both classes change by the same factor, so their ratio P does not."""
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    points = true_indices(people(200))
    mapped = points @ turn @ [[stretch, shear], [0, -1]]
    before, after = (ClassDensity(p, np.ones(150), 200, [0.6, 0.6], FINE) for p in (points, mapped))
    np.testing.assert_allclose(after.values * stretch, before.values, rtol=1e-4)


def test_a_rare_condition_is_not_trimmed():
    data = people(1000)
    data["x3"] = (data.index < 5).astype(int)
    kept = at_truth(data).trimming["pilot"]
    continuous = data[["x1", "x2", "z1", "z2"]]
    inside = (continuous >= continuous.quantile(0.01)) & (continuous <= continuous.quantile(0.99))
    assert kept[:5].any()
    assert (kept == inside.all(axis=1)).all()


def test_weighted_quantiles():
    values, levels = np.random.default_rng(0).uniform(size=(20_000, 1)), (0.05, 0.5, 0.95)
    equal = weighted_quantiles(values, np.ones(20_000), levels)
    np.testing.assert_allclose(equal, np.quantile(values, levels, axis=0))
    tilted = weighted_quantiles(values, values[:, 0], levels)  # a density of 2x
    np.testing.assert_allclose(tilted[:, 0], np.sqrt(levels), atol=0.01)
