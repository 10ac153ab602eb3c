"""The covariance of the estimates: the sandwich, and the inverse outer product of the scores."""

from dataclasses import dataclass

import numpy as np

from dissertation.aging.filtering import Filter

STEP = 1e-7  # of the differences of the exact gradient, in units
FLAT = 1e-6  # an eigenvalue below this, of a Hessian with unit diagonal, is a flat direction


@dataclass(frozen=True)
class Covariances:
    """Both matrices are over the parameters that are `used`."""

    used: np.ndarray
    sandwich: np.ndarray
    outer_product: np.ndarray


def covariances(
    kalman: Filter, values: np.ndarray, interior: np.ndarray, units: np.ndarray
) -> Covariances:
    """Parameters that move along a direction without downward curvature are left out."""
    scores = kalman.outer_product(values)
    varied = np.flatnonzero(interior & (scores.diagonal() > 0))
    base, rows = kalman.gradient(values)[1], []
    for i in varied:
        moved = values.copy()
        moved[i] += STEP * units[i]
        rows.append((base - kalman.gradient(moved)[1])[varied] / (moved[i] - values[i]))
    curvature = (np.array(rows) + np.array(rows).T) / 2
    scores = scores[np.ix_(varied, varied)]

    inverse, flat = _invert(curvature)
    # The Hessian away from the exact maximum may bend where no person's score does.
    outer_inverse, silent = _invert(scores, threshold=1e-12)
    kept = ~flat & ~silent
    used = np.zeros(len(values), dtype=bool)
    used[varied[kept]] = True
    block = np.ix_(kept, kept)
    return Covariances(used, (inverse @ scores @ inverse)[block], outer_inverse[block])


def _invert(matrix: np.ndarray, threshold: float = FLAT) -> tuple[np.ndarray, np.ndarray]:
    """The inverse over the directions with curvature, and who takes part in the others."""
    scale = 1 / np.sqrt(np.maximum(np.abs(matrix.diagonal()), 1e-150))
    eigenvalues, vectors = np.linalg.eigh(matrix * np.outer(scale, scale))
    curved = eigenvalues > threshold
    scaled = scale[:, None] * vectors[:, curved]
    return scaled / eigenvalues[curved] @ scaled.T, (vectors[:, ~curved] ** 2).sum(1) > 1e-4
