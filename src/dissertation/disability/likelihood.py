"""The quasi-likelihood sum_i tau_i [y_i log P_i + (1 - y_i) log(1 - P_i)].

    P = (f_1 + D_1) / (f_0 + f_1 + D_0 + D_1)

The pilot has two stages of windows, D = 0, and trims on the covariates. The final likelihood has
three stages, and takes D and a smooth trimming on the indices from the pilot estimate. The
constants are those of the implementation that goes with Drerup, Enke and von Gaudecker (2017).
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import expit

from dissertation.disability.density import ClassDensity
from dissertation.disability.kernel_sums import Array, Lattice
from dissertation.disability.sample import Sample, is_binary

RATE = 1 / 11
DELTA = 0.04
EPSILON = 0.9
FINAL_RATES = ((RATE - DELTA) / 4, (RATE - DELTA / 2) / 2, RATE)  # a window is N^(-rate)
TRIMMED = (0.01, 0.99)
LEAST_SPREAD = 5  # of an index, for a trimming that fades over one unit to spare its middle


@dataclass(frozen=True)
class Likelihood:
    sample: Sample
    rates: tuple[float, ...]
    trimming: Array  # tau
    floors: Array  # c_0 and c_1, which scale D
    weights: Array  # of the survey and the bootstrap, with a mean of one
    lattice: Lattice | None
    area: float = 1.0  # the product of the factors in `magnification`

    @property
    def windows(self) -> list[float]:
        return [len(self.weights) ** -rate for rate in self.rates]

    def on(self, lattice: Lattice | None) -> Self:
        return replace(self, lattice=lattice)

    def value(self, coefficients: Array) -> float:
        return float(self._terms(self.add_floors(self.densities(coefficients)[0])[0]).sum())

    def terms_and_scores(self, coefficients: Array) -> tuple[Array, Array]:
        """Each row's term, and the sum's derivative by each row's two indices, in reverse mode."""
        values, classes = self.densities(coefficients)
        floored, slopes = self.add_floors(values)
        by_density = np.tile(-1 / floored.sum(axis=1, keepdims=True), 2)
        own = np.arange(len(floored)), self.sample.outcome.astype(int)
        by_density[own] += 1 / floored[own]
        by_density *= slopes * (self.weights * self.trimming)[:, None]
        scores = np.zeros_like(values)
        for label, (order, density) in enumerate(classes):
            scores[order] += density.pull_back(by_density[order, label])
        return self._terms(floored), scores

    def densities(self, coefficients: Array) -> tuple[Array, list[tuple[np.ndarray, ClassDensity]]]:
        """Leave-one-out f_0 and f_1 at all rows, and each class's order of rows and density."""
        indices = self.sample.indices(coefficients)
        values = np.empty((len(indices), 2))
        classes = []
        for label in (0, 1):
            member = self.sample.outcome == label
            order = np.concatenate([np.flatnonzero(member), np.flatnonzero(~member)])
            density = ClassDensity(
                indices[order], self.weights[member], len(indices), self.windows, self.lattice
            )
            values[order, label] = density.values
            classes.append((order, density))
        return values, classes

    def add_floors(self, densities: Array) -> tuple[Array, Array]:
        """f + D, which keeps P away from 0/0, and its derivative by f."""
        nobs = len(self.weights)
        power = EPSILON * RATE
        steepness = nobs ** (power / 4)
        height = self.floors * nobs**-power
        share = expit(-steepness * (densities / self.area - nobs ** (-power / 5)))
        slope = 1 - height * steepness / self.area * share * (1 - share)
        return densities + height * share, slope

    def _terms(self, floored: Array) -> Array:
        own = np.where(self.sample.outcome == 1, floored[:, 1], floored[:, 0])
        return self.weights * self.trimming * np.log(own / floored.sum(axis=1))


def pilot_likelihood(sample: Sample, lattice: Lattice | None) -> Likelihood:
    """Binary covariates trim nobody: that would drop all who have a rare condition."""
    kept = np.ones(len(sample.outcome))
    for column in sample.covariates.T:
        if not is_binary(column):
            low, high = np.quantile(column, TRIMMED)
            kept *= (low <= column) & (column <= high)
    return Likelihood(sample, (RATE, RATE), kept, np.zeros(2), sample.weights, lattice)


def magnification(indices: Array) -> Array:
    """The least power of ten that gives each index a standard deviation of `LEAST_SPREAD`.

    The final trimming and the floors are stated in units of the indices, and suit years or
    percentiles. In shares, the trimming would take most of every row's weight.
    """
    return 10 ** np.maximum(np.ceil(np.log10(LEAST_SPREAD / indices.std(axis=0))), 0)


def final_likelihood(
    pilot: Likelihood, pilot_coefficients: Array, magnify: bool = False
) -> Likelihood:
    y = pilot.sample.outcome
    indices = pilot.sample.indices(pilot_coefficients)
    factors = magnification(indices) if magnify else np.ones(2)
    indices *= factors
    conditional = pilot.densities(pilot_coefficients)[0] / [1 - y.mean(), y.mean()]
    low, high = np.quantile(indices, TRIMMED, axis=0)
    steepness = len(y) ** (1 / 12)
    trimming = expit(steepness * (indices - low)) * expit(steepness * (high - indices))
    floors = np.quantile(conditional, TRIMMED[0], axis=0)
    return replace(
        pilot, rates=FINAL_RATES, trimming=trimming.prod(axis=1), floors=floors, area=factors.prod()
    )
