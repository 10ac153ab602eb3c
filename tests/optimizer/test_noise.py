"""The default preset under noise."""

import numpy as np
import pytest

from dissertation.optimizer import least_squares, minimize
from dissertation.optimizer.regression import regress
from tests.optimizer.cases import START, valley, with_noise


@pytest.mark.parametrize("batch_size", [1, 8])
def test_the_returned_point_beats_the_noise(batch_size):
    noisy = with_noise(valley, 0.5)
    result = least_squares(noisy, START, noisy=True, stopping_maxfun=1500, batch_size=batch_size)
    assert np.sum(valley(result.x) ** 2) - 0.09 < 0.1 * 0.5**2
    np.testing.assert_allclose(result.residuals, valley(result.x), atol=0.2)


def test_a_scalar_objective():
    noisy = with_noise(lambda x: np.sum(np.cosh(x - 0.5)), 0.1)
    result = minimize(noisy, [2.0, -1.0, 0.0], noisy=True, stopping_maxfun=1000)
    np.testing.assert_allclose(result.x, 0.5, atol=0.1)


def test_the_target_is_the_mean_residual_even_if_the_variance_depends_on_x():
    rng = np.random.default_rng(0)
    # E r² = (x - 1)² + x² would be least at 0.5.
    result = least_squares(
        lambda x: x - 1 + x * rng.normal(), [2.0], noisy=True, stopping_maxfun=1500
    )
    assert result.x == pytest.approx([1], abs=0.15)


def test_one_exact_residual_among_noisy_ones():
    rng = np.random.default_rng(0)
    result = least_squares(
        lambda x: [np.exp(x[0]) - 2, x[1] - 3 + rng.normal(0, 0.3)],
        START,
        noisy=True,
        upper=[5, 2.5],
    )
    np.testing.assert_allclose(result.x, [np.log(2), 2.5], atol=0.05)


def test_a_function_without_noise_converges():
    result = least_squares(valley, START, noisy=True)
    assert result.converged
    np.testing.assert_allclose(result.x, [1, 1], atol=1e-4)


def test_a_tolerance_ends_a_noisy_run():
    noisy = with_noise(lambda x: x - 1, 0.01)
    assert least_squares(noisy, START, noisy=True, convergence_ftol_abs=1e-3).converged


@pytest.mark.parametrize("n", [400, 10])
def test_regression_takes_curvature_only_where_it_shows(n):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(n, 4))
    truth = np.column_stack([points[:, 0], 50 * points[:, 1] * points[:, 2]])
    fit = regress(points, truth + rng.normal(0, 0.1, truth.shape), np.full(2, 0.01), scalar=False)
    np.testing.assert_allclose([fit.model.predict(x) for x in points], truth, atol=0.4)
    assert np.abs(fit.model.hessian(np.array([1.0, 0.0]))).max() < 0.1
    assert fit.misfit == pytest.approx(1, abs=0.15) if n == 400 else fit.misfit > 10
