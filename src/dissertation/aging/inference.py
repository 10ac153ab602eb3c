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
    curvature = _curvature(kalman, values, varied, units)
    is_finite = np.isfinite(curvature).all(
        1
    )  # if the filter breaks down, the estimates still count
    varied, curvature = varied[is_finite], curvature[np.ix_(is_finite, is_finite)]
    scores = scores[np.ix_(varied, varied)]

    eigenvalues, vectors, scale = _decompose(curvature)
    directions = scale[:, None] * vectors
    # Just off the maximum a ridge curves a little, but no person's score varies along it.
    variation = (directions * (scores @ directions)).sum(0)
    flat = (eigenvalues < FLAT) | ((eigenvalues < 1e-3) & (variation < 1e-3 * eigenvalues))
    inverse = directions[:, ~flat] / eigenvalues[~flat] @ directions[:, ~flat].T
    kept = (vectors[:, flat] ** 2).sum(1) < 1e-4

    eigenvalues, vectors, scale = _decompose(scores)
    directions = (scale[:, None] * vectors)[:, flat.sum() :]
    outer_inverse = directions / eigenvalues[flat.sum() :].clip(1e-15) @ directions.T
    used = np.zeros(len(values), dtype=bool)
    used[varied[kept]] = True
    block = np.ix_(kept, kept)
    return Covariances(used, (inverse @ scores @ inverse)[block], outer_inverse[block])


def _curvature(
    kalman: Filter, values: np.ndarray, varied: np.ndarray, units: np.ndarray
) -> np.ndarray:
    """Minus the Hessian. By symmetry, a parameter's row is needed only from its first period on."""
    layout = kalman.layout
    kinds, periods = zip(*(layout.keys[i][:2] for i in varied), strict=True)
    first = np.searchsorted(layout.periods, periods) + np.isin(kinds, ["transition", "shock_sd"])
    earlier = [kalman.run(values, block)[0] for block in kalman.panel.blocks]
    base = kalman.gradient(values)[1]
    rows = np.empty((len(varied), len(varied)))
    for row, i in enumerate(varied):
        moved = values.copy()
        moved[i] += STEP * units[i]
        change = base - kalman.gradient(moved, first[row], earlier)[1]
        rows[row] = change[varied] / (moved[i] - values[i])
    share = (1 + np.sign(first - first[:, None])) / 2
    return share * rows + (share * rows).T


def _decompose(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Rising eigenvalues and their vectors after scaling to a unit diagonal, and that scale."""
    scale = 1 / np.sqrt(np.maximum(np.abs(matrix.diagonal()), 1e-150))
    eigenvalues, vectors = np.linalg.eigh(matrix * np.outer(scale, scale))
    return eigenvalues, vectors, scale
