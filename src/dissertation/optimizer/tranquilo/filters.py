"""Filters choose among the points near the trust region. They return positions in `points`."""

import numpy as np
from scipy.spatial.distance import cdist

from dissertation.optimizer.results import Array, Indices
from dissertation.optimizer.tranquilo.region import Region

FILTER_FACTOR = 3  # drop_excess keeps this many times the target sample size


def keep_all(points: Array, region: Region, n_target: int) -> Indices:
    return np.arange(len(points))


def discard_all(points: Array, region: Region, n_target: int) -> Indices:
    """Only the centre stays."""
    return np.flatnonzero((points == region.centre).all(axis=1))


def drop_excess(points: Array, region: Region, n_target: int) -> Indices:
    return drop_worst(points, region, len(points) - FILTER_FACTOR * n_target)


def drop_worst(points: Array, region: Region, n_drop: int) -> Indices:
    """Drop the farthest points outside the region, then the inner one of the closest pair.

    The centre is never dropped.
    """
    n_drop = min(n_drop, len(points) - 1)
    if n_drop <= 0:
        return np.arange(len(points))
    distances = np.linalg.norm(points - region.centre, axis=1)
    outside = np.flatnonzero((region.gauge(points) > 1 + 1e-9) & (distances > 0))
    farthest = outside[np.argsort(-distances[outside], kind="stable")][:n_drop]
    kept = np.delete(np.arange(len(points)), farthest)
    gaps = cdist(points[kept], points[kept])
    np.fill_diagonal(gaps, np.inf)
    dropped = []
    for _ in range(n_drop - len(farthest)):
        inner, outer = sorted(
            divmod(int(gaps.argmin()), len(kept)), key=lambda i: distances[kept[i]]
        )
        dropped.append(inner if distances[kept[inner]] > 0 else outer)
        gaps[dropped[-1]] = gaps[:, dropped[-1]] = np.inf
    return np.delete(kept, dropped)
