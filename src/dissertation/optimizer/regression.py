"""Models from noisy evaluations: regression, with as much curvature as the data support."""

import functools
from dataclasses import dataclass

import numpy as np

from dissertation.optimizer.results import Array
from dissertation.optimizer.surrogate import Surrogate

# Candidates for the prior variance of a residual's curvature, relative to its noise variance.
RATIOS = np.concatenate([[0.0], np.logspace(-2.5, 11, 28)])


@dataclass(frozen=True)
class Regression:
    model: Surrogate
    misfit: float  # leave-one-out errors over the noise variance: about one if the model is right
    effects: Array  # for each parameter, the size of a unit move's effect in units of the noise


def regress(offsets: Array, values: Array, variances: Array, *, scalar: bool) -> Regression:
    """Quadratic models around zero, for values whose noise has these variances.

    The Hessian of each residual is shrunk by a ridge penalty of greatest restricted likelihood,
    so that a residual stays linear until its curvature shows through the noise.
    """
    linear = np.column_stack([np.ones(len(offsets)), offsets])
    left, sizes, right = np.linalg.svd(linear, full_matrices=False)
    kept = sizes > 1e-6 * sizes[0]
    basis = left[:, kept]
    solver = right[kept].T / sizes[kept]
    errors = values - basis @ (basis.T @ values)

    # One decomposition of the covariance of the quadratic terms serves all residuals and penalties.
    spectrum, modes = _quadratic_modes(offsets, basis)
    loadings = modes.T @ errors
    spread = 1 + RATIOS[:, None] * spectrum
    deviance = np.log(spread).sum(axis=1)[:, None] + (1 / spread) @ (loadings**2 / variances)
    chosen = deviance.argmin(axis=0)
    shares = (1 - 1 / spread)[chosen].T  # of each mode that is put down to curvature
    duals = modes @ (shares / spectrum[:, None] * loadings)
    curved = _kernel_times(offsets, duals)
    coefficients = solver @ (basis.T @ (values - curved))

    freedom = np.maximum(1 - np.vecdot(basis, basis), 0)[:, None]
    unexplained = errors - modes @ (shares * loadings)
    left_out = unexplained / np.maximum(freedom - modes**2 @ shares, 1e-9)
    misfit = float(((left_out * freedom) ** 2).sum() / variances.sum() / max(freedom.sum(), 1e-9))
    model = Surrogate(coefficients[0], coefficients[1:].T, duals.T, offsets, scalar)
    curvatures = (offsets**2).T @ duals
    effects = np.sqrt(((coefficients[1:] ** 2 + curvatures**2) / variances).sum(axis=1))
    return Regression(model, misfit, effects)


def _quadratic_modes(offsets: Array, basis: Array) -> tuple[Array, Array]:
    """Eigenvalues and vectors of (z_i · z_j)², net of the linear terms, from its smaller side."""
    n, p = offsets.shape
    if n <= p * (p + 1) // 2:
        away = np.eye(n) - basis @ basis.T
        spectrum, modes = np.linalg.eigh(away @ (offsets @ offsets.T) ** 2 @ away)
        kept = spectrum > 1e-10 * max(spectrum[-1], 1.0)
        return spectrum[kept], modes[:, kept]
    products = _products(offsets)
    products -= basis @ (basis.T @ products)
    spectrum, vectors = np.linalg.eigh(products.T @ products)
    kept = spectrum > 1e-10 * max(spectrum[-1], 1.0)
    return spectrum[kept], products @ (vectors[:, kept] / np.sqrt(spectrum[kept]))


def _kernel_times(offsets: Array, duals: Array) -> Array:
    n, p = offsets.shape
    if n <= p * (p + 1) // 2:
        return (offsets @ offsets.T) ** 2 @ duals
    products = _products(offsets)
    return products @ (products.T @ duals)


def _products(offsets: Array) -> Array:
    """Features whose inner products are (z_i · z_j)²."""
    rows, columns = _pairs(offsets.shape[1])
    return offsets[:, rows] * offsets[:, columns] * np.where(rows == columns, 1, np.sqrt(2))


_pairs = functools.cache(np.triu_indices)
