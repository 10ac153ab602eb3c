"""u(t) = sum_j w_j phi(t; z_j, s_j^2 I) in the plane, with a window s_j for each source.

A Gaussian of variance s^2 is the convolution of two with variances s^2 - a^2 and a^2. So each
source is spread on a lattice with the first, and each target gathers from it with the second. The
lattice sum is the trapezoid rule for the convolution, whose relative error is at most about
4 exp(-pi^2 / (2 spacing^2)) if a^2 is half the smallest s^2. The cost is linear in the points, all
terms are positive, and the same two steps in reverse give the derivatives.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dissertation.disability.lattice import SPARE, gather, spread

Array = NDArray[np.float64]
MOST_NODES = 4_000_000  # beyond this, outliers have stretched the lattice: sum directly
PAIRS_IN_A_BLOCK = 250_000


@dataclass(frozen=True)
class Lattice:
    spacing: float  # in units of the smallest window
    reach: float  # a kernel ends after this many standard deviations


FINE = Lattice(spacing=0.52, reach=6.0)  # for all that is reported
COARSE = Lattice(spacing=0.75, reach=4.6)  # for searching and resampling


class KernelSum:
    """The sum as a function of the targets. Without a lattice, every pair is evaluated."""

    def __init__(self, sources: Array, windows: Array, weights: Array, lattice: Lattice | None):
        self.sources = sources
        self.windows = windows
        self.weights = weights
        self.nodes: Array | None = None
        if lattice is None:
            return
        self.reach = lattice.reach
        self.step = lattice.spacing * windows.min()
        self.target_width = math.sqrt(0.5) / lattice.spacing  # a, in steps
        self.widths = np.sqrt((windows / self.step) ** 2 - self.target_width**2)
        margin = self.reach * self.widths * self.step
        self.origin = np.array([(column - margin).min() for column in sources.T])
        end = np.array([(column + margin).max() for column in sources.T])
        shape = (end - self.origin) / self.step + 2
        if shape.prod() <= MOST_NODES:
            self.nodes = np.zeros(shape.astype(int) + np.array([0, SPARE]))
            spread(self.nodes, self._in_steps(sources), self.widths, weights, self.reach)

    def __call__(self, targets: Array) -> Array:
        return self.with_slopes(targets)[0]

    def with_slopes(self, targets: Array) -> tuple[Array, Array]:
        """The sum and its gradient at each target."""
        if self.nodes is None:
            return self.directly(targets, np.full(len(targets), -1))
        widths = np.full(len(targets), self.target_width)
        found = gather(self.nodes, self._in_steps(targets), widths, self.reach) / self.step**2
        return found[:, 0], found[:, 1:3] / self.step

    def pull_back(self, targets: Array, adjoint: Array) -> tuple[Array, Array]:
        """Derivatives of sum_i adjoint_i u(t_i) by the sources and by their windows."""
        if self.nodes is None:
            return self.pull_back_directly(targets, adjoint, np.full(len(targets), -1))
        nodes = np.zeros_like(self.nodes)
        widths = np.full(len(targets), self.target_width)
        spread(nodes, self._in_steps(targets), widths, adjoint, self.reach)
        found = gather(nodes, self._in_steps(self.sources), self.widths, self.reach)
        found *= (self.weights / self.step**3)[:, None]
        # The heat equation: d phi / d s = s times the Laplacian of phi.
        return found[:, 1:3], found[:, 3] * self.windows / self.step

    def directly(self, targets: Array, omitted: NDArray[np.intp]) -> tuple[Array, Array]:
        """`with_slopes` pair by pair, without the source `omitted[i]` (-1: none) at target i."""
        values = np.empty(len(targets))
        slopes = np.empty((len(targets), 2))
        for rows, terms, dx, dy in self._blocks(targets, omitted):
            values[rows] = terms.sum(axis=1)
            terms /= -self.windows
            slopes[rows, 0], slopes[rows, 1] = (terms * dx).sum(axis=1), (terms * dy).sum(axis=1)
        return values, slopes

    def pull_back_directly(
        self, targets: Array, adjoint: Array, omitted: NDArray[np.intp]
    ) -> tuple[Array, Array]:
        by_source, by_window = np.zeros_like(self.sources), np.zeros_like(self.windows)
        for rows, terms, dx, dy in self._blocks(targets, omitted):
            terms *= adjoint[rows, None] / self.windows
            by_source[:, 0] += (terms * dx).sum(axis=0)
            by_source[:, 1] += (terms * dy).sum(axis=0)
            by_window += (terms * (dx**2 + dy**2 - 2)).sum(axis=0)
        return by_source, by_window

    def _blocks(
        self, targets: Array, omitted: NDArray[np.intp]
    ) -> Iterator[tuple[slice, Array, Array, Array]]:
        size = max(1, PAIRS_IN_A_BLOCK // len(self.sources))
        for first in range(0, len(targets), size):
            rows = slice(first, first + size)
            dx = (targets[rows, :1] - self.sources[:, 0]) / self.windows
            dy = (targets[rows, 1:] - self.sources[:, 1]) / self.windows
            # The clamp keeps denormal numbers out and the logarithm of a sum finite.
            terms = np.exp(np.maximum(-0.5 * (dx**2 + dy**2), -600)) * self.own_terms
            own = np.flatnonzero(omitted[rows] >= 0)
            terms[own, omitted[rows][own]] = 0
            yield rows, terms, dx, dy

    @property
    def own_terms(self) -> Array:
        """What each source adds at its own place."""
        return self.weights / (2 * np.pi * self.windows**2)

    def _in_steps(self, points: Array) -> Array:
        steps = np.empty(points.shape)
        for axis in (0, 1):  # numpy broadcasts slowly over rows of two
            steps[:, axis] = (points[:, axis] - self.origin[axis]) / self.step
        return steps


class LeaveOneOut:
    """A sum at targets that begin with its own sources, each without its own term."""

    def __init__(self, total: KernelSum, targets: Array):
        self.total = total
        self.targets = targets
        self.n_own = len(total.sources)
        self.values, self.slopes = total.with_slopes(targets)
        self.values[: self.n_own] -= total.own_terms
        # Where the own term dominates, the subtraction cancels. Such points are few at any N.
        self.isolated = np.flatnonzero(self.values[: self.n_own] < 0.2 * total.own_terms)
        alone = self.isolated
        self.values[alone], self.slopes[alone] = total.directly(targets[alone], alone)

    def pull_back(self, adjoint: Array) -> tuple[Array, Array]:
        """Derivatives of adjoint @ values by the points, in both their roles, and the windows."""
        total = self.total
        alone = self.isolated
        shared = adjoint.copy()
        shared[alone] = 0
        by_source, by_window = total.pull_back(self.targets, shared)
        direct = total.pull_back_directly(self.targets[alone], adjoint[alone], alone)
        by_point = adjoint[:, None] * self.slopes
        by_point[: self.n_own] += by_source + direct[0]
        own_term = 2 * shared[: self.n_own] * total.own_terms / total.windows
        return by_point, by_window + direct[1] + own_term
