"""Samplers add `n` points to the `existing` ones of a region."""

import numpy as np
from scipy.optimize import minimize

from dissertation.optimizer.results import Array
from dissertation.optimizer.tranquilo.models import features
from dissertation.optimizer.tranquilo.region import Region

HARDNESS = 1.0  # of the smooth minimum, which applies to squared distances in unit coordinates


def random_hull(existing: Array, region: Region, n: int, rng: np.random.Generator) -> Array:
    """Uniform on the border of the region."""
    return region.from_unit(_unit_hull(region, n, rng))


def optimal_hull(existing: Array, region: Region, n: int, rng: np.random.Generator) -> Array:
    """On the border, with a locally maximal smooth minimum of the distances between points."""
    fixed = region.to_unit(existing)
    points = _unit_hull(region, n, rng)
    if len(fixed) + n < 2:
        return region.from_unit(points)
    value, gradient = spacing(points, fixed)
    rate = 1.0
    for _ in range(100):  # projected gradient ascent with the step length of Barzilai and Borwein
        trial = _onto_hull(points + rate * gradient, region)
        new_value, new_gradient = spacing(trial, fixed)
        if new_value < value - 1e-12:
            rate /= 4
            continue
        move = trial - points
        bending = np.vdot(
            move, _along(gradient, points, region) - _along(new_gradient, trial, region)
        )
        rate = min(float(np.vdot(move, move) / bending), 1e3) if bending > 0 else 2 * rate
        points = trial
        progress = new_value - value
        value = new_value
        gradient = new_gradient
        if progress < 1e-6:
            break
        gradient = _along(gradient, points, region)
    return region.from_unit(points)


def determinant(
    existing: Array, region: Region, n: int, rng: np.random.Generator, *, quadratic: bool = False
) -> Array:
    """A local maximum of det(X'X), or of det(XX') if the design X has more columns than rows."""
    fixed = region.to_unit(existing)
    shape = (n, len(region.centre))

    def loss(flat: Array) -> float:
        design = features(np.vstack([fixed, flat.reshape(shape)]), quadratic)
        return -np.log(np.linalg.svd(design, compute_uv=False) + 1e-12).sum()

    in_ball = {"type": "ineq", "fun": lambda flat: 1 - (flat.reshape(shape) ** 2).sum(axis=1)}
    start = _unit_hull(region, n, rng) * rng.uniform(0.2, 1, (n, 1))
    found = minimize(
        loss,
        start.ravel(),
        method="SLSQP",
        bounds=[(-1, 1)] * start.size,
        constraints=[] if region.is_cube else [in_ball],
    )
    points = region.from_unit(found.x.reshape(shape))
    return region.from_unit(found.x.reshape(shape) / np.maximum(region.gauge(points), 1)[:, None])


def spacing(points: Array, fixed: Array) -> tuple[float, Array]:
    """The smooth minimum over all pairs with a point of `points`, and its gradient."""
    n = len(points)
    everyone = np.concatenate([points, fixed])
    differences = points[:, None] - everyone
    squares = np.einsum("ijk,ijk->ij", differences, differences)
    squares.flat[:: len(everyone) + 1] = np.inf
    least = squares.min()
    weights = np.exp(HARDNESS * (least - squares))
    total = weights.sum() - weights[:, :n].sum() / 2  # pairs of new points appear twice
    gradient = np.einsum("ij,ijk->ik", weights, differences) * (2 / total)
    return least - np.log(total) / HARDNESS, gradient


def _unit_hull(region: Region, n: int, rng: np.random.Generator) -> Array:
    p = len(region.centre)
    if not region.is_cube:
        return _onto_hull(rng.standard_normal((n, p)), region)
    return _onto_hull(rng.uniform(-1, 1, (n, p)), region)


def _onto_hull(points: Array, region: Region) -> Array:
    if region.is_cube:
        points = np.clip(points, -1, 1)
        sizes = np.abs(points).max(axis=1)
    else:
        sizes = np.sqrt(np.einsum("ij,ij->i", points, points))
    return (
        np.where(sizes[:, None] > 0, points, np.eye(1, points.shape[1]))
        / (sizes + (sizes == 0))[:, None]
    )


def _along(gradient: Array, points: Array, region: Region) -> Array:
    """The part of a gradient that is tangent to the sphere."""
    if region.is_cube:
        return gradient
    return gradient - np.einsum("ij,ij->i", gradient, points)[:, None] * points
