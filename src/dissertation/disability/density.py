"""The joint density of the two indices and one value of the outcome.

    f(v) = (1/M) sum_j w_j phi(v; V_j, (h l_j)^2 S)

The sum runs over the class, and S is its covariance. At a member, its own term is left out and
M = N - 1; elsewhere M = N, the size of the whole sample. The local factors l are 1 in the first
stage, and then come from the leave-one-out density of the stage before.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import expit

from dissertation.disability.kernel_sums import Array, KernelSum, Lattice, LeaveOneOut


class Whitening:
    """The map that gives weighted points a mean of zero and a covariance of one."""

    def __init__(self, points: Array, weights: Array):
        self.mean = weights @ points / weights.sum()
        self.divisor = weights.sum() - 1
        centered = points - self.mean
        root = np.linalg.cholesky(centered.T @ (weights[:, None] * centered) / self.divisor)
        self.matrix = np.linalg.inv(root).T
        self.volume = root[0, 0] * root[1, 1]

    def __call__(self, points: Array) -> Array:
        return (points - self.mean) @ self.matrix


class ClassDensity:
    """`values` holds f at `points`, whose first `len(weights)` rows are the class."""

    def __init__(
        self,
        points: Array,
        weights: Array,
        nobs: int,
        windows: Sequence[float],
        lattice: Lattice | None,
    ):
        self.weights = weights
        self.nobs = nobs
        size = len(weights)
        self.whiten = Whitening(points[:size], weights)
        self.white = self.whiten(points)
        self.stages: list[LeaveOneOut] = []
        self.elasticities: list[Array] = []
        factors = np.ones(size)
        members = self.white[:size]
        for number, window in enumerate(windows, start=1):
            is_last = number == len(windows)
            total = KernelSum(members, window * factors, weights, lattice)
            self.stages.append(LeaveOneOut(total, self.white if is_last else members))
            if not is_last:
                factors, elasticity = _local_factors(self.stages[-1].values, weights, nobs)
                self.elasticities.append(elasticity)
        self.scale = 1 / (self.whiten.volume * (nobs - (np.arange(len(points)) < size)))
        self.values = self.stages[-1].values * self.scale

    def __call__(self, points: Array) -> Array:
        """f at new points, from all members."""
        return self.stages[-1].total(self.whiten(points)) / (self.whiten.volume * self.nobs)

    def pull_back(self, adjoint: Array) -> Array:
        """The derivative of adjoint @ values by the points, with S and l moving along."""
        size = len(self.weights)
        weights = self.weights
        by_white, by_window = self.stages[-1].pull_back(adjoint * self.scale)
        for k in reversed(range(len(self.elasticities))):
            by_log = by_window * self.stages[k + 1].total.windows * self.elasticities[k]
            by_log -= weights / weights.sum() * by_log.sum()  # through the geometric mean
            by_member, by_window = self.stages[k].pull_back(by_log / self.stages[k].values)
            by_white[:size] += by_member
        # A change dS, in white units, moves each point by -dS z / 2 and log(volume) by tr(dS) / 2.
        stretch = by_white.T @ self.white
        stretch = (stretch + stretch.T) / 2 + (adjoint @ self.values) * np.eye(2)
        by_white[:size] -= (weights / self.whiten.divisor)[:, None] * (self.white[:size] @ stretch)
        return by_white @ self.whiten.matrix.T


def _local_factors(density: Array, weights: Array, nobs: int) -> tuple[Array, Array]:
    """l = g^(-1/2) for the relative density g, smoothly bounded; and d log l / d log g."""
    logs = np.log(density)
    relative = np.exp(logs - weights @ logs / weights.sum())
    floor = 1 / np.log(nobs)
    steepness = nobs**0.01
    excess = relative - floor
    share = expit(steepness * excess)
    bounded = floor + share * excess
    slope = share * (1 + steepness * excess * (1 - share))
    return 1 / np.sqrt(bounded), -0.5 * slope * relative / bounded
