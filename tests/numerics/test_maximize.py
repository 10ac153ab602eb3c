"""The score-scaled search, against maxima that are known in closed form."""

import numpy as np
import pytest

from dissertation.numerics.maximize import maximize

SEARCHES = [{"method": "L-BFGS"}, {"method": "BFGS"}, {"noise": 1e-9}]


def regression(units):
    """A normal likelihood with a known variance, its inverse outer product, and least squares."""
    rng = np.random.default_rng(0)
    x = rng.normal(size=(400, 3)) @ [[1, 0.9, 0], [0, 0.3, 0.5], [0, 0, 1]]
    y = x @ [1.0, -2, 0.5] + rng.normal(size=400)
    x = x * units

    def objective(beta):
        residual = y - x @ beta
        return -residual @ residual / 2, residual @ x

    scores = x * y[:, None]
    scale = np.linalg.inv(np.linalg.cholesky(scores.T @ scores)).T
    return objective, scale, np.linalg.solve(x.T @ x, x.T @ y), np.linalg.inv(x.T @ x)


@pytest.mark.parametrize("options", SEARCHES)
def test_finds_least_squares_at_the_same_cost_in_any_units(options):
    counts = []
    for units in ([1, 1, 1], [1e-5, 1, 1e6]):
        objective, scale, exact, _ = regression(units)
        tolerance = 1e-10 if "noise" in options else 1e-5
        found = maximize(objective, np.zeros(3), scale, tolerance=tolerance, budget=60, **options)
        np.testing.assert_allclose(found.point, exact, rtol=1e-5)
        assert found.value == pytest.approx(objective(exact)[0])
        counts.append(found.n_evaluations)
    assert counts[0] == counts[1]


def test_bfgs_learns_the_covariance():
    objective, scale, _, covariance = regression([1, 1, 1])
    found = maximize(objective, np.zeros(3), scale, tolerance=1e-6, budget=60, method="BFGS")
    before, after = (np.abs(r @ r.T - covariance).max() for r in (scale, found.scale))
    assert after < before / 5


@pytest.mark.parametrize("options", SEARCHES)
def test_turns_back_where_there_is_no_model(options):
    """The rate of an exponential: the first step leads below zero."""
    rates = []

    def objective(rate):
        rates.append(rate[0])
        return (np.log(rate[0]) - 4 * rate[0], 1 / rate - 4) if rate[0] > 0 else (np.nan, rate)

    found = maximize(objective, np.ones(1), 3 * np.eye(1), tolerance=1e-6, budget=60, **options)
    assert min(rates) < 0
    assert found.point == pytest.approx(0.25, rel=1e-3)


def test_a_spent_budget_shows_in_the_gradient():
    objective, scale, _, _ = regression([1, 1, 1])
    found = maximize(objective, np.zeros(3), scale, tolerance=1e-6, budget=2, noise=1e-9)
    assert found.n_evaluations == 2
    np.testing.assert_allclose(found.scaled_gradient, objective(found.point)[1] @ scale)
    assert np.abs(found.scaled_gradient).max() > 0.1


def test_the_gradient_finds_a_maximum_that_noise_hides():
    curvature, start = np.array([30.0, 100]), np.array([0.01, 0.005])

    def objective(x):
        luck = 0.005 * np.array_equal(x, start)  # no other point looks as good
        return luck - curvature @ x**2 / 2, -curvature * x

    found = maximize(objective, start, np.eye(2), tolerance=1e-4, budget=100, noise=0.01)
    assert np.square(curvature * found.point).sum() < 1e-4
