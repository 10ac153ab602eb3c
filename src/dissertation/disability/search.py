"""Maximizing the likelihood over the directions of the two indices.

A normalized coefficient is a ratio, which explodes if the normalizing variable is weak. So the
search moves on the unit sphere of each index's whitened covariates, and normalizes afterwards.
"""

from dataclasses import dataclass
from functools import partial
from typing import Protocol, Self

import numpy as np
from scipy.linalg import block_diag, null_space

from dissertation.disability.kernel_sums import COARSE, Array, Lattice
from dissertation.disability.likelihood import Likelihood, final_likelihood
from dissertation.disability.sample import Sample
from dissertation.numerics.maximize import maximize
from dissertation.numerics.progress import Progress, tell

# Gradients are measured per standard error, so these are about distances in standard errors.
SEARCH_TOLERANCE, FINAL_TOLERANCE = 0.02, 0.002
SAME_MAXIMUM = 0.02  # log likelihoods this close count as one maximum, if their indices agree too


class Objective(Protocol):
    """What the likelihoods of one index and of two have in common."""

    @property
    def sample(self) -> Sample: ...

    def on(self, lattice: Lattice | None) -> Self: ...

    def value(self, coefficients: Array) -> float: ...

    def terms_and_scores(self, coefficients: Array) -> tuple[Array, Array]: ...


class TangentCoordinates:
    """Coordinates on the planes that touch the two spheres at `center`."""

    def __init__(self, sample: Sample, center: Array):
        self.sample = sample
        directions = []
        tangents = []
        for block in sample.blocks:
            covariance = np.atleast_2d(np.cov(sample.covariates[:, block], rowvar=False))
            root = np.linalg.cholesky(covariance).T
            white = root @ center[block]
            directions.append(center[block] / np.linalg.norm(white))
            tangents.append(np.linalg.solve(root, null_space(white[None])))
        self.center = np.concatenate(directions)
        self.tangents = block_diag(*tangents)
        self.size = self.tangents.shape[1]
        self.side = sample.sides
        self.pivot = sample.pivots[self.side]
        self.sign = np.array(sample.signs)[self.side]

    def coefficients(self, position: Array) -> Array:
        direction = self.center + self.tangents @ position
        return self.sign * direction / direction[self.pivot]

    def jacobian(self, position: Array) -> Array:
        direction = self.center + self.tangents @ position
        pivots = direction[self.pivot]
        moved = self.tangents - (direction / pivots)[:, None] * self.tangents[self.pivot]
        return (self.sign / pivots)[:, None] * moved

    def outer_product_scale(self, likelihood: Objective) -> Array:
        """A matrix R such that R R' is about the covariance of the position."""
        origin = np.zeros(self.size)
        x = self.sample.covariates
        _, scores = likelihood.terms_and_scores(self.coefficients(origin))
        pivots = self.center[self.pivot] * self.sign
        rows = ((x - x.mean(axis=0)) * scores[:, self.side] / pivots) @ self.tangents
        # The identity bounds a step at about 45 degrees where the likelihood is flat.
        return np.linalg.cholesky(np.linalg.inv(rows.T @ rows + np.eye(self.size)))

    def evaluate(self, likelihood: Objective, position: Array) -> tuple[float, Array]:
        terms, scores = likelihood.terms_and_scores(self.coefficients(position))
        return float(terms.sum()), self.sample.gradient(scores) @ self.jacobian(position)


@dataclass(frozen=True)
class LocalMaximum:
    coefficients: Array
    value: float
    converged: bool
    coordinates: TangentCoordinates
    position: Array
    scale: Array  # what the search has learned about the curvature, as in `outer_product_scale`


def local_search(
    likelihood: Likelihood,
    coordinates: TangentCoordinates,
    start: Array,
    scale: Array,
    tolerance: float,
    max_iterations: int,
) -> LocalMaximum:
    """BFGS in coordinates whose unit is about one standard error."""
    objective = partial(coordinates.evaluate, likelihood)
    found = maximize(
        objective, start, scale, tolerance=tolerance, budget=max_iterations, method="BFGS"
    )
    converged = bool(np.abs(found.scaled_gradient).max() <= 2 * tolerance)
    coefficients = coordinates.coefficients(found.point)
    return LocalMaximum(coefficients, found.value, converged, coordinates, found.point, found.scale)


def coarse_search(likelihood: Likelihood, start: Array, max_iterations: int) -> LocalMaximum:
    coarse = likelihood.on(COARSE)
    coordinates = TangentCoordinates(likelihood.sample, start)
    scale = coordinates.outer_product_scale(coarse)
    return local_search(
        coarse, coordinates, np.zeros(coordinates.size), scale, SEARCH_TOLERANCE, max_iterations
    )


def refine(likelihood: Likelihood, maximum: LocalMaximum, max_iterations: int) -> LocalMaximum:
    return local_search(
        likelihood,
        maximum.coordinates,
        maximum.position,
        maximum.scale,
        FINAL_TOLERANCE,
        max_iterations,
    )


def random_starts(sample: Sample, center: Array, count: int, seed: int) -> list[Array]:
    """`center` and `count - 1` starts whose indices are each turned by about 30 degrees."""
    coordinates = TangentCoordinates(sample, center)
    rng = np.random.default_rng(seed)
    sizes = np.bincount(sample.sides) - 1
    spread = 0.6 / np.sqrt(np.repeat(sizes, sizes))
    return [center] + [coordinates.coefficients(rng.normal(0, spread)) for _ in range(count - 1)]


@dataclass(frozen=True)
class Search:
    pilot: LocalMaximum
    final: LocalMaximum
    likelihood: Likelihood
    paths: list[tuple[LocalMaximum, LocalMaximum]]  # the pilot and the final maximum of each start


def search(
    pilot: Likelihood, starts: list[Array], max_iterations: int, progress: Progress, magnify: bool
) -> Search:
    """The best pilot sets the trimming for all, so that the final likelihoods can be compared."""
    pilots = []
    for number, start in enumerate(starts, 1):
        tell(progress, f"Pilot search {number} of {len(starts)}")
        pilots.append(coarse_search(pilot, start, max_iterations))
    best_pilot = refine(pilot, max(pilots, key=lambda maximum: maximum.value), max_iterations)
    final = final_likelihood(pilot, best_pilot.coefficients, magnify)
    paths: list[tuple[LocalMaximum, LocalMaximum]] = []
    for number, maximum in enumerate(pilots, 1):
        tell(progress, f"Final search {number} of {len(starts)}")
        known = [end for earlier, end in paths if same_maximum(earlier, maximum)]
        paths.append(
            (
                maximum,
                known[0] if known else coarse_search(final, maximum.coefficients, max_iterations),
            )
        )
    best = max((end for _, end in paths), key=lambda maximum: maximum.value)
    return Search(best_pilot, refine(final, best, max_iterations), final, paths)


def same_maximum(one: LocalMaximum, other: LocalMaximum) -> bool:
    sample = one.coordinates.sample
    indices = np.hstack([sample.indices(maximum.coefficients) for maximum in (one, other)])
    aligned = np.abs(np.diag(np.corrcoef(indices, rowvar=False), k=len(sample.signs))).min() > 0.999
    return bool(aligned and abs(one.value - other.value) < SAME_MAXIMUM)
