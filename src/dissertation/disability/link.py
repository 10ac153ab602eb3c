"""The fitted probability as a function of the two indices, from all rows."""

from functools import cached_property

import numpy as np

from dissertation.disability.density import ClassDensity, Whitening
from dissertation.disability.kernel_sums import Array, KernelSum
from dissertation.disability.likelihood import Likelihood
from dissertation.disability.quantiles import weighted_quantiles
from dissertation.disability.spline import Spline

BINS = 150


class Link:
    """The paper's ratio of kernel densities, or a `spline` in its place.

    `outcome` may hold probabilities: a row then counts in both classes, in proportion.
    """

    def __init__(
        self, likelihood: Likelihood, indices: Array, outcome: Array, spline: Spline | None = None
    ):
        self.likelihood = likelihood
        self.indices = indices
        self.outcome = outcome
        self.weights = likelihood.weights
        self.spline = spline

    def __call__(self, points: Array) -> Array:
        if self.spline:
            return self.spline(points)
        floored, _ = self.likelihood.add_floors(self._densities(points))
        with np.errstate(invalid="ignore"):  # 0/0 far from all data, if the classes never meet
            return floored[:, 1] / floored.sum(axis=1)

    def without_floors(self, points: Array) -> Array:
        """f_1 / (f_0 + f_1). The floors D pull the link toward a constant where data is sparse."""
        densities = self._densities(points)
        with np.errstate(invalid="ignore"):
            return densities[:, 1] / densities.sum(axis=1)

    def density(self, points: Array) -> Array:
        return self._densities(points).sum(axis=1)

    def effective_size(self, points: Array) -> Array:
        """Twice the sum of kernels of height one: Kish's size where the density is flat."""
        whiten, total = self._size_kernel
        return 4 * np.pi * self.likelihood.windows[-1] ** 2 * total(whiten(points))

    def quantiles(self, levels: Array | tuple[float, ...]) -> Array:
        return weighted_quantiles(self.indices, self.weights, levels)

    def average(self, side: int, at: Array, *, binned: bool = False) -> Array:
        """The link at each value of one index, averaged over the marginal of the other."""
        others, mass = self._marginal(1 - side, binned)
        if binned:
            return self(product_grid(side, at, others)).reshape(len(at), -1) @ mass
        return np.array(
            [self(product_grid(side, np.array([value]), others)) @ mass for value in at]
        )

    def thin_share(self, side: int, at: Array, min_size: float) -> Array:
        """How much of that average comes from places with little data."""
        if min_size <= 0:
            return np.zeros(len(at))
        others, mass = self._marginal(1 - side, binned=True)
        return (self.effective_size(product_grid(side, at, others)) < min_size).reshape(
            len(at), -1
        ) @ mass

    def _marginal(self, side: int, binned: bool) -> tuple[Array, Array]:
        """Values and probabilities; if `binned`, the means of bins of equal width."""
        values = self.indices[:, side]
        mass = self.weights / self.weights.sum()
        if not binned:
            return values, mass
        bins = ((values - values.min()) / np.ptp(values) * BINS).astype(int)
        totals = np.bincount(bins, mass).astype(float)
        moments = np.bincount(bins, mass * values)
        return moments[totals > 0] / totals[totals > 0], totals[totals > 0]

    @cached_property
    def _classes(self) -> list[ClassDensity]:
        windows, lattice = self.likelihood.windows, self.likelihood.lattice
        return [
            ClassDensity(self.indices[mass > 0], mass[mass > 0], len(mass), windows, lattice)
            for mass in (self.weights * (1 - self.outcome), self.weights * self.outcome)
        ]

    def _densities(self, points: Array) -> Array:
        return np.column_stack([density(points) for density in self._classes])

    @cached_property
    def _size_kernel(self) -> tuple[Whitening, KernelSum]:
        whiten = Whitening(self.indices, self.weights)
        windows = np.full(len(self.indices), self.likelihood.windows[-1])
        lattice = self.likelihood.lattice
        survey = self.likelihood.sample.weights  # unequal weights count for less, as in Kish
        weights = self.weights / np.mean(survey**2)
        return whiten, KernelSum(whiten(self.indices), windows, weights, lattice)


def product_grid(side: int, values: Array, others: Array) -> Array:
    """All pairs as points, with `values` in column `side` and changing slowest."""
    columns = [np.repeat(values, len(others)), np.tile(others, len(values))]
    return np.column_stack(columns[::-1] if side else columns)
