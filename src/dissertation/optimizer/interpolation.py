"""Models from exact evaluations: slope and curvature out of the whole history.

With z_i the scaled offset of point i from the centre, d_i its length and u_i = z_i / d_i,

    (r(x_i) - r(centre)) / d_i² = J u_i / d_i + ½ u_i' H u_i + remainder_i.

Independent normal entries of H give the second term the covariance (u_i · u_j)². The remainder is
of third order, so its variance grows with d_i². J is the generalised least-squares estimate and H
the best linear prediction: a Hessian of least norm that discounts far points. The same regression
gives the covariance of J, which tells where a new point would help most.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from dissertation.optimizer.results import Array, Indices
from dissertation.optimizer.surrogate import Surrogate

# Variances, relative to that of the second-order term.
CUBIC = 0.1  # of a cubic polynomial
ROUGH = 0.01  # of what no polynomial explains
JITTER = 1e-10  # keeps the covariance positive definite
PREVIOUS = 10.0  # of the factor on a previous Hessian
UNKNOWN_SLOPE_ERROR = 1e6  # that of a direction in which no point lies
OUTLIER = 5.0  # a change of this many times the usual one adds one to a point's variance
EXTREME = 1e3  # and a larger one than this is cut down to it


@dataclass(frozen=True)
class Fit:
    model: Surrogate
    precision_root: Array  # R, where the slopes have covariance (R'R)⁻¹

    def slope_errors(self) -> tuple[Array, Array]:
        """Orthogonal directions by row, the least known first, and the slope's error in each.

        An error is about the length of the one-sided difference that gives as good a slope.
        """
        _, values, directions, _ = lapack.dgesvd(self.precision_root)
        return directions[::-1], 1 / np.maximum(values[::-1], 0.5 / UNKNOWN_SLOPE_ERROR)


def choose(offsets: Array, n_nearest: int) -> Indices:
    """The nearest points other than the centre, then those that a spanning set needs."""
    squares = np.vecdot(offsets, offsets)
    order = squares.argsort(kind="stable")[np.count_nonzero(squares < 1e-60) :]
    if len(order) <= n_nearest:
        return order
    pivots = lapack.dgeqp3((offsets[order] / squares[order, None]).T)[1][: offsets.shape[1]] - 1
    return np.concatenate([order[:n_nearest], order[np.sort(pivots[pivots >= n_nearest])]])


def interpolate(
    offsets: Array,
    changes: Array,
    value: Array,
    *,
    scalar: bool,
    previous: Array | None = None,
    robust: bool = True,
) -> Fit:
    """Fit to points in the order of distance. `changes` are their values less the centre's `value`.

    A scalar model has too few points for its Hessian, which is therefore a multiple of the
    `previous` one plus the least change.
    """
    n, p = offsets.shape
    squares = np.vecdot(offsets, offsets)
    distances = np.sqrt(squares)
    directions = offsets / distances[:, None]
    # The axes count once more: in most models, a parameter bends more on its own than in pairs.
    loadings = directions * directions
    extra = np.eye(p)
    covariance = (directions @ directions.T) ** 2
    covariance += CUBIC * covariance * (offsets @ offsets.T) + loadings @ loadings.T
    variances = ROUGH * squares + JITTER + (1e-14 / squares) ** 2
    if robust and n > 1:
        # A point where the function explodes says little about the centre.
        ratios = _outlier_ratios(changes, distances, 0.0 if scalar else float(value @ value), p)
        variances += (np.minimum(ratios, EXTREME) / OUTLIER) ** 4 * (ratios > 3)
        changes = changes * (EXTREME / np.maximum(ratios, EXTREME))[:, None]
    covariance.flat[:: n + 1] += variances
    observed = np.concatenate([offsets, changes], axis=1) / squares[:, None]
    if previous is not None:
        curvatures, axes, _ = lapack.dsyev(previous / 2)
        expected = (directions @ axes) ** 2 @ curvatures
        shape = expected / (np.linalg.norm(curvatures) or 1.0)
        observed[:, p] -= expected
        covariance += PREVIOUS * np.outer(shape, shape)

    slopes, weights, precision_root = _regress(covariance, observed, p)
    terms = [(weights, directions), (loadings.T @ weights, extra)]
    if previous is not None:
        factor = 1 + PREVIOUS * (shape @ weights) / (np.linalg.norm(curvatures) or 1.0)
        terms.append((curvatures[:, None] * factor, axes.T))
    weights, directions = (np.concatenate(part) for part in zip(*terms, strict=True))
    return Fit(Surrogate(value, slopes.T, weights.T, directions, scalar), precision_root)


def _regress(covariance: Array, observed: Array, p: int) -> tuple[Array, Array, Array]:
    """GLS of the later columns on the first p: slopes, covariance⁻¹ × errors, and R."""
    n = len(covariance)
    # The last p rows are a vague prior, which gives a direction without points the slope zero.
    system = np.eye(n + p, observed.shape[1], -n) / UNKNOWN_SLOPE_ERROR
    if n:
        root = lapack.dpotrf(covariance, lower=1)[0]
        system[:n] = lapack.dtrtrs(root, observed, lower=1)[0]
    packed, reflectors, *_ = lapack.dgeqrf(system[:, :p])
    rotated = lapack.dorgqr(packed, reflectors)[0].T @ system
    slopes = lapack.dtrtrs(packed[:p], rotated[:, p:])[0]
    weights = system[:n, p:] - system[:n, :p] @ slopes
    if n:
        weights = lapack.dtrtrs(root, weights, lower=1, trans=1)[0]
    return slopes, weights, rotated[:, :p]


def _outlier_ratios(changes: Array, distances: Array, objective: float, p: int) -> Array:
    """Each change, relative to the residuals plus what the median slope nearby would give."""
    sizes = np.hypot.reduce(changes, axis=1, initial=0.0)
    nearby = np.sort((sizes / distances)[: 2 * p + 1])
    usual = objective**0.5 + distances * nearby[len(nearby) // 2]
    return sizes / np.maximum(usual, 1e-300 * (1 + sizes)) if usual[0] else np.zeros(len(sizes))
