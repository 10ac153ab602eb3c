"""The default's model against its textbook form, with explicit Hessians."""

import numpy as np
from scipy.optimize import minimize

from dissertation.optimizer import interpolation
from dissertation.optimizer.interpolation import choose, interpolate


def literal(offsets, changes):
    """Bayesian regression of one residual on z and on all p² products."""
    p, squares = offsets.shape[1], (offsets**2).sum(axis=1)
    products = np.array([np.outer(z, z).ravel() for z in offsets])
    prior = np.diag(1 + np.eye(p).ravel())
    remainder = interpolation.CUBIC * (offsets @ offsets.T) ** 3
    remainder += np.diag(interpolation.ROUGH * squares**3 + interpolation.JITTER * squares**2)
    weight = np.linalg.inv(products @ prior @ products.T + remainder)
    precision = offsets.T @ weight @ offsets
    slope = np.linalg.solve(precision, offsets.T @ weight @ changes)
    half_hessian = prior @ products.T @ weight @ (changes - offsets @ slope)
    return slope, 2 * half_hessian.reshape(p, p), precision


def sample(n, p=3, k=2):
    rng = np.random.default_rng(0)
    offsets = 0.3 * rng.normal(size=(n, p))
    return offsets, np.expm1(offsets @ rng.normal(size=(p, k)))


def test_it_is_the_literal_regression():
    offsets, changes = sample(8)
    fit = interpolate(offsets, changes, np.ones(2), scalar=False, robust=False)
    for j in range(2):
        slope, hessian, precision = literal(offsets, changes[:, j])
        np.testing.assert_allclose(fit.model.jacobian[j], slope, rtol=1e-7)
        np.testing.assert_allclose(fit.model.hessian(np.eye(2)[j]), hessian, atol=1e-7)
    np.testing.assert_allclose(
        fit.slope_errors()[1], np.linalg.eigvalsh(precision) ** -0.5, rtol=1e-7
    )


def test_a_previous_hessian_is_rescaled_to_the_data():
    offsets, hessian = 0.1 * sample(5)[0], np.array([[2, 1, 0], [1, 3, -1], [0, -1, 1.0]])
    changes = np.vecdot(offsets, offsets @ hessian)[:, None] / 2
    fit = interpolate(offsets, changes, np.ones(1), scalar=True, previous=1.2 * hessian)
    np.testing.assert_allclose(fit.model.hessian(np.ones(1)), hessian, atol=0.15)


def test_the_choice_spans_all_directions():
    offsets = np.vstack([np.outer(np.arange(20), [0.01, 0]), [0, 5.0]])
    assert choose(offsets, 4).tolist() == [1, 2, 3, 4, 20]


def test_the_step_minimises_the_quartic():
    model = interpolate(*sample(12, k=5), np.full(5, 0.2), scalar=False).model
    _, gain = model.step(0.3, np.full(3, -1.0), np.ones(3), rounds=20)
    ball = {"type": "ineq", "fun": lambda s: 0.09 - s @ s}
    best = minimize(
        lambda s: np.sum(model.predict(s) ** 2), np.zeros(3), constraints=ball, tol=1e-12
    )
    assert 0.99 < gain / (0.2 - best.fun) < 1 + 1e-6
