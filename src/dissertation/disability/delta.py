"""Standard errors of the coefficients and of what is read off the spline, by the delta method.

An estimate is linear, to first order, in each row's influence. That runs through the spline, the
coefficients, the quantiles and the average over rows. Its variance sums the squared influences of
rows or clusters, and adds the mean square of the bias of smoothing.

A kernel likelihood has ripples, and a search ends on the crest of one, where the curvature
overstates what the data know. So a row's influence on the coefficients is its efficient score
under the spline (Klein and Spady 1993). The kernel estimate is only near the efficient one, and the
Newton step between the two counts as its bias.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from dissertation.disability.effects import Change
from dissertation.disability.interaction import SIGNS, orientation
from dissertation.disability.kernel_sums import Array
from dissertation.disability.probit import fit_probit, probit_influence
from dissertation.disability.quantiles import BOX, moving_quantiles
from dissertation.disability.sample import Sample
from dissertation.disability.spline import Spline

MOST_VALUES = 32  # of a structural function at once, which bounds the memory
ENDS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])  # of each index, at the four corners


@dataclass(frozen=True)
class Linearized:
    value: float
    influence: Array  # of each row
    bias: Array  # its loadings on independent standard normals

    def __sub__(self, other: "Linearized") -> "Linearized":
        return Linearized(
            self.value - other.value, self.influence - other.influence, self.bias - other.bias
        )

    def se(self, sample: Sample) -> float:
        noise = sample.variance(self.influence[:, None]).item()
        return float(np.sqrt(noise + self.bias @ self.bias))


class Delta:
    def __init__(self, sample: Sample, coefficients: Array, spline: Spline):
        self.sample = sample
        self.coefficients = coefficients
        self.spline = spline
        self.indices = sample.indices(coefficients)
        self.share = sample.weights / sample.weights.sum()
        self.mean = self.share @ sample.covariates
        self.mean_index = self.share @ self.indices
        centered = (self.indices - self.mean_index)[:, sample.sides]
        self.along = self.share @ (centered * sample.covariates) / (self.share @ centered**2)
        self.across = self._across(sample.covariates, self.indices)

        slopes = spline.expand(self.indices)[1][:, sample.sides]
        moved = (slopes * self.across)[:, sample.free]
        # Other coefficients give another spline, which undoes part of the change.
        crossed = spline.rows.T @ (spline.bends[:, None] * moved)
        self.theta_by_params = -np.linalg.solve(spline.information, crossed)
        efficient = moved + spline.rows @ self.theta_by_params
        information = moved.T @ (spline.bends[:, None] * efficient)
        sizes = np.outer(*2 * [np.sqrt(np.diag(information))])
        inverse = np.linalg.inv(information / sizes) / sizes
        on_theta, on_params = spline.rows @ np.linalg.inv(spline.information), efficient @ inverse
        leverage = (on_theta * spline.rows).sum(axis=1) + (on_params * efficient).sum(axis=1)
        residuals = spline.scores / np.sqrt(np.maximum(1 - spline.bends * leverage, 0.01))  # HC2
        self.on_theta, self.on_params = (residuals[:, None] * x for x in (on_theta, on_params))
        self.newton_step = inverse @ (spline.scores @ moved)
        self.bias_root = spline.bias_root

    def covariance(self) -> Array:
        return self.sample.variance(self.on_params) + np.outer(self.newton_step, self.newton_step)

    def effect(self, change: Change) -> Linearized:
        is_sample = change.before is self.sample.covariates
        before = self._baseline if is_sample else self._mean_over(change.before)
        return self._mean_over(change.after) - before

    @cached_property
    def _baseline(self) -> Linearized:
        return self._mean_over(self.sample.covariates)

    def structural_function(self, side: int, at: Array, *, are_levels: bool) -> list[Linearized]:
        """At values of the index, or at its quantiles, which then are estimates too."""
        if len(at) > MOST_VALUES:
            parts = np.array_split(at, 2)
            return [
                x for p in parts for x in self.structural_function(side, p, are_levels=are_levels)
            ]
        own = self.sample.sides == side
        x = self.sample.covariates
        influence, centers = np.zeros((len(x), len(at))), np.zeros((len(at), len(own)))
        if are_levels:
            at, influence, centers = moving_quantiles(self.indices[:, side], x, self.share, at)
        centers = self._across(centers, np.tile(at[:, None], len(self.mean_index)))
        bases = self.spline.bases
        fixed, fixed_slopes = bases[side](at)
        others, other_slopes = np.ones((len(x), 1)), np.zeros((len(x), 1))
        if len(bases) == 2:
            others, other_slopes = bases[1 - side](self.indices[:, 1 - side])
        grid = self.spline.theta.reshape(fixed.shape[1], -1)
        grid = grid.T if side else grid
        latent = fixed @ grid @ others.T  # by value and row
        heights, mass = ndtr(latent), self.share * _density(latent)
        values, means = heights @ self.share, mass @ others
        slopes = (fixed_slopes @ grid * means).sum(axis=1)[:, None]
        by_grid = fixed[:, :, None] * means[:, None, :]
        by_theta = (by_grid.swapaxes(1, 2) if side else by_grid).reshape(len(at), grid.size)
        by_other = (mass * (fixed @ grid @ other_slopes.T)) @ self.across
        by_coefficients = np.where(own, slopes * centers, by_other)
        direct = self.share * (heights - values[:, None]) + slopes * influence.T
        return list(map(self._linearize, values, by_theta, by_coefficients, direct))

    def double_difference(self) -> Linearized:
        points, influence, centers = self._corners(self.indices)
        basis, slopes = self.spline.expand(points)
        latent = basis @ self.spline.theta
        mass = SIGNS * _density(latent)
        slopes *= mass[:, None]
        by_coefficients = (slopes[:, self.sample.sides] * self._across(centers, points)).sum(axis=0)
        direct = np.tensordot(influence, slopes, 2)
        return self._linearize(SIGNS @ ndtr(latent), mass @ basis, by_coefficients, direct)

    def probit_difference(self) -> Linearized:
        """The double difference of a plain probit, whose two parts point as the indices do."""
        probit = fit_probit(self.sample, self.sample.weights)
        parts = self.sample.indices(probit.slopes)
        points, influence, centers = self._corners(parts)
        latent = probit.intercept + points.sum(axis=1)
        signs = SIGNS * orientation(parts, self.indices).prod()
        mass = signs * _density(latent)
        rows = probit_influence(self.sample, probit) @ np.r_[mass.sum(), mass @ centers]
        rows += influence.sum(axis=2) @ mass
        return Linearized(signs @ ndtr(latent), rows, np.zeros(len(self.bias_root) + 1))

    def _across(self, covariates: Array, indices: Array) -> Array:
        """How each coefficient moves a point among the knots, which shift and stretch with it."""
        return (
            covariates - self.mean - (indices - self.mean_index)[:, self.sample.sides] * self.along
        )

    def _corners(self, indices: Array) -> tuple[Array, Array, Array]:
        """The corners, the influence [row, corner, index] on them, and their mean covariates."""
        x = self.sample.covariates
        first, second = (moving_quantiles(v, x, self.share, np.array(BOX)) for v in indices.T)
        a, b = ENDS.T
        return (
            np.column_stack([first[0][a], second[0][b]]),
            np.stack([first[1][:, a], second[1][:, b]], axis=2),
            np.where(self.sample.sides == 0, first[2][a], second[2][b]),
        )

    def _mean_over(self, covariates: Array) -> Linearized:
        indices = self.sample.indices(self.coefficients, covariates)
        basis, slopes = self.spline.expand(indices)
        latent = basis @ self.spline.theta
        heights, mass = ndtr(latent), self.share * _density(latent)
        value = self.share @ heights
        by_coefficients = mass @ (slopes[:, self.sample.sides] * self._across(covariates, indices))
        return self._linearize(value, mass @ basis, by_coefficients, self.share * (heights - value))

    def _linearize(
        self, value: float, by_theta: Array, by_coefficients: Array, direct: Array
    ) -> Linearized:
        total = by_coefficients[self.sample.free] + by_theta @ self.theta_by_params
        influence = direct + self.on_theta @ by_theta + self.on_params @ total
        bias = np.r_[by_theta @ self.bias_root, total @ self.newton_step]
        return Linearized(float(value), influence, bias)


def _density(latent: Array) -> Array:
    return np.exp(-0.5 * latent**2) / np.sqrt(2 * np.pi)
