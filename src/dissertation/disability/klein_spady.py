"""The likelihood of one index: sum_i w_i [y_i log P_i + (1 - y_i) log(1 - P_i)].

P_i is the mean outcome of the other rows, weighted by a Gaussian kernel in the index (Klein and
Spady 1993). As in R's np, nothing is trimmed, and the window is estimated with the coefficients.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from dissertation.disability.kernel_sums import COARSE, Array, KernelSum, Lattice, LeaveOneOut
from dissertation.disability.sample import Sample
from dissertation.disability.search import (
    FINAL_TOLERANCE,
    SEARCH_TOLERANCE,
    LocalMaximum,
    TangentCoordinates,
)
from dissertation.numerics.maximize import maximize

LEAST = 1.5e-8  # no probability is taken to be smaller
WINDOWS = (0.25, 4)  # the search stays between these multiples of N^(-1/5)


@dataclass(frozen=True)
class KleinSpady:
    sample: Sample
    window: float  # in standard deviations of the index
    lattice: Lattice | None

    def on(self, lattice: Lattice | None) -> Self:
        return replace(self, lattice=lattice)

    def value(self, coefficients: Array) -> float:
        return float(self.terms_and_scores(coefficients)[0].sum())

    def terms_and_scores(self, coefficients: Array) -> tuple[Array, Array]:
        return self.derivatives(coefficients)[:2]

    def derivatives(self, coefficients: Array) -> tuple[Array, Array, float]:
        """Each row's term, and the sum's derivatives by each row's index and by log(window)."""
        sample, weights = self.sample, self.sample.weights
        index = sample.indices(coefficients)[:, 0]
        spread = index.std()
        z = (index - index.mean()) / spread
        points = np.column_stack([z / self.window, np.zeros(len(z))])  # a line in the plane
        densities, classes = np.empty((len(z), 2)), []
        for label in (0, 1):
            member = sample.outcome == label
            order = np.argsort(~member, kind="stable")
            total = KernelSum(points[member], np.ones(member.sum()), weights[member], self.lattice)
            classes.append((order, LeaveOneOut(total, points[order])))
            densities[order, label] = classes[-1][1].values
        own = np.arange(len(z)), sample.outcome.astype(int)
        both = densities.sum(axis=1)
        floored = densities[own] + LEAST * both
        by_density = np.tile((LEAST / floored - 1 / both)[:, None], 2)
        by_density[own] += 1 / floored
        by_z = np.zeros(len(z))
        for label, (order, density) in enumerate(classes):
            by_z[order] += density.pull_back((weights * by_density[:, label])[order])[0][:, 0]
        by_z /= self.window
        scores = (by_z - by_z.mean() - z * (by_z @ z) / len(z)) / spread
        return weights * np.log(floored / both), scores[:, None], float(-by_z @ z)


def search(likelihood: KleinSpady, start: Array, max_iterations: int) -> tuple[LocalMaximum, float]:
    """The maximum over the direction of the index, and the window that goes with it."""
    sample = likelihood.sample
    coordinates = TangentCoordinates(sample, start)
    reach = np.log(WINDOWS[1] / WINDOWS[0]) / 2

    def window(point: Array) -> float:
        return float(likelihood.window * np.exp(reach * np.tanh(point[-1])))

    def objective(point: Array) -> tuple[float, Array]:
        moved = KleinSpady(sample, window(point), lattice)
        terms, scores, by_log = moved.derivatives(coordinates.coefficients(point[:-1]))
        gradient = sample.gradient(scores) @ coordinates.jacobian(point[:-1])
        return float(terms.sum()), np.r_[gradient, by_log * reach * (1 - np.tanh(point[-1]) ** 2)]

    point = np.zeros(coordinates.size + 1)
    scale = np.diag(np.full(len(point), 0.2))
    scale[:-1, :-1] = coordinates.outer_product_scale(likelihood.on(COARSE))
    for lattice, tolerance in ((COARSE, SEARCH_TOLERANCE), (likelihood.lattice, FINAL_TOLERANCE)):  # noqa: B007
        found = maximize(
            objective, point, scale, tolerance=tolerance, budget=max_iterations, method="BFGS"
        )
        point, scale = found.point, found.scale
    converged = bool(np.abs(found.scaled_gradient).max() <= 2 * SEARCH_TOLERANCE)
    position = point[:-1]
    coefficients = coordinates.coefficients(position)
    maximum = LocalMaximum(coefficients, found.value, converged, coordinates, position, scale)
    return maximum, window(point)
