"""Vector models in unit coordinates, their fitters, and their aggregation to a scalar model.

A fitter is linear in the data: it maps a design to the matrix that turns values into coefficients.
Coefficients may have leading axes, so that all noise simulations are fitted in one product.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dissertation.optimizer.results import Array, Indices
from dissertation.optimizer.tranquilo.region import Region

Fitter = Callable[[Array, int], Array]
MIXED_PENALTIES = (0.05, 0.4, 1.0)  # intercept, slopes, curvature
RIDGE_PENALTIES = (0.0, 0.0, 0.1)


@dataclass(frozen=True)
class Quadratic:
    """c + g's + ½ s'Hs."""

    intercept: Array
    gradient: Array
    hessian: Array

    def slope_at(self, s: Array) -> Array:
        return self.gradient + np.matvec(self.hessian, s)

    def fall(self, start: Array, end: Array) -> Array:
        """M(start) - M(end), free of cancellation."""
        return np.vecdot(self.slope_at((start + end) / 2), start - end)


@dataclass(frozen=True)
class VectorModel:
    coefficients: Array  # (..., columns of the design, k)
    region: Region

    @property
    def is_quadratic(self) -> bool:
        return self.coefficients.shape[-2] > len(self.region.centre) + 1

    @property
    def intercepts(self) -> Array:
        return self.coefficients[..., 0, :]

    @property
    def slopes(self) -> Array:
        return self.coefficients[..., 1 : len(self.region.centre) + 1, :]

    def predict(self, points: Array) -> Array:
        return features(self.region.to_unit(points), self.is_quadratic) @ self.coefficients

    def hessian(self, multipliers: Array) -> Array:
        """Σ_j multipliers_j H_j."""
        p = len(self.region.centre)
        hessian = np.zeros((*self.coefficients.shape[:-2], p, p))
        if self.is_quadratic:
            rows, columns, weights = _upper_triangle(p)
            entries = np.matvec(self.coefficients[..., p + 1 :, :], multipliers) * weights
            hessian[..., rows, columns] = entries
        return hessian + hessian.swapaxes(-1, -2)

    def moved_to(self, region: Region) -> "VectorModel":
        """The same function of x, in the unit coordinates of another region."""
        p = len(region.centre)
        shift = self.region.to_unit(region.origin)
        stretch = region.half_widths / self.region.half_widths
        slopes = self.slopes.copy()
        curvature = self.coefficients[p + 1 :]
        if self.is_quadratic:
            rows, columns, weights = _upper_triangle(p)
            np.add.at(slopes, rows, curvature * (weights * shift[columns])[:, None])
            np.add.at(slopes, columns, curvature * (weights * shift[rows])[:, None])
            curvature = curvature * (stretch[rows] * stretch[columns])[:, None]
        intercepts = self.predict(region.origin[None])
        return VectorModel(np.vstack([intercepts, slopes * stretch[:, None], curvature]), region)


def features(points: Array, quadratic: bool) -> Array:
    """The design. The squared coefficients of its second-order columns sum to ‖H‖²_F."""
    columns = [np.ones((len(points), 1)), points]
    if quadratic:
        first, second, weights = _upper_triangle(points.shape[1])
        columns.append(points[:, first] * points[:, second] * weights)
    return np.hstack(columns)


def fit(fitter: Fitter, points: Array, values: Array, prior: VectorModel) -> VectorModel:
    """Fit what `prior` leaves unexplained, so that penalties apply to the change of the model."""
    design = features(prior.region.to_unit(points), prior.is_quadratic)
    change = fitter(design, points.shape[1]) @ (values - design @ prior.coefficients)
    return VectorModel(prior.coefficients + change, prior.region)


def ols(design: Array, p: int) -> Array:
    """Least squares, and among its solutions the one of least norm."""
    return np.asarray(np.linalg.pinv(design, rtol=1e-13), dtype=float)


def hessian_norm(design: Array, p: int) -> Array:
    """Least squares, and among its solutions the one with the least Frobenius norm of H."""
    linear, square = design[:, : p + 1], design[:, p + 1 :]
    on_linear = ols(linear, p)
    everything = np.eye(len(design))
    partial_out = everything - linear @ on_linear
    on_square = _pinv(partial_out @ square, np.abs(design).max()) @ partial_out
    return np.vstack([on_linear @ (everything - square @ on_square), on_square])


def mixed(design: Array, p: int) -> Array:
    """As `ols`, with a norm that weighs intercept, slopes and curvature differently."""
    penalties = _by_column(MIXED_PENALTIES, design, p)
    return ols(design / penalties, p) / penalties[:, None]


def ridge(design: Array, p: int) -> Array:
    """Penalised least squares; the intercept is spared."""
    penalty = np.diag(np.sqrt(_by_column(RIDGE_PENALTIES, design, p)))
    return ols(np.vstack([design, penalty]), p)[:, : len(design)]


def gauss_newton(model: VectorModel) -> Quadratic:
    """The sum of the squared linear parts."""
    intercepts, slopes = model.intercepts, model.slopes
    return Quadratic(
        np.vecdot(intercepts, intercepts),
        2 * np.matvec(slopes, intercepts),
        2 * slopes @ slopes.swapaxes(-1, -2),
    )


def full_newton(model: VectorModel) -> Quadratic:
    """The second-order expansion of the sum of squared quadratic models."""
    linear = gauss_newton(model)
    hessian = linear.hessian + 2 * model.hessian(model.intercepts)
    return Quadratic(linear.intercept, linear.gradient, hessian)


def identity(model: VectorModel) -> Quadratic:
    """For a scalar objective, whose only "residual" is the objective itself."""
    hessian = model.hessian(np.ones(1))
    return Quadratic(model.intercepts[..., 0], model.slopes[..., 0], hessian)


def _pinv(matrix: Array, size: float) -> Array:
    """With a cutoff relative to `size`, since all of `matrix` may be rounding error."""
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    kept = values > 1e-11 * size
    return right[kept].T / values[kept] @ left[:, kept].T


def _by_column(penalties: tuple[float, float, float], design: Array, p: int) -> Array:
    return np.repeat(penalties, [1, p, design.shape[1] - p - 1])


@functools.cache
def _upper_triangle(p: int) -> tuple[Indices, Indices, Array]:
    rows, columns = np.triu_indices(p)
    return rows, columns, np.where(rows == columns, 0.5, np.sqrt(0.5))
