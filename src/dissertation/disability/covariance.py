"""The paper's covariance of the free coefficients."""

import numpy as np

from dissertation.disability.kernel_sums import Array
from dissertation.disability.search import Objective, TangentCoordinates

HESSIAN_STEP = 0.001  # in standard errors


def inverse_hessian(likelihood: Objective, coefficients: Array) -> Array:
    """NaN if the point is no maximum. It comes from differences of the gradient, on the sphere."""
    coordinates = TangentCoordinates(likelihood.sample, coefficients)
    scale = coordinates.outer_product_scale(likelihood)
    _, gradient = coordinates.evaluate(likelihood, np.zeros(coordinates.size))
    changes = [
        gradient - coordinates.evaluate(likelihood, step)[1] for step in HESSIAN_STEP * scale.T
    ]
    curvature = np.array(changes) @ scale / HESSIAN_STEP
    curvature = (curvature + curvature.T) / 2
    if np.linalg.eigvalsh(curvature)[0] <= 0:
        return np.full_like(curvature, np.nan)
    to_params = coordinates.jacobian(np.zeros(coordinates.size))[likelihood.sample.free] @ scale
    return to_params @ np.linalg.solve(curvature, to_params.T)
