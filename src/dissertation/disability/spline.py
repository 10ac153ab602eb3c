"""The link as a penalized spline: h(v) = Phi(b(v)' theta), for one index or two.

The likelihood's windows shrink like N^(-1/11), so its kernel averages flatten the link at any
practical N. Here b is a product of natural cubic splines, and the penalty is on curvature alone. A
slope and the product of the two indices are thus never shrunk. The weight of the penalty comes
from the marginal likelihood (Wood 2017, ch. 6), and is then lowered, to trade noise for less bias.
"""

from functools import reduce

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import eigh
from scipy.special import log_ndtr, ndtr

from dissertation.disability.kernel_sums import Array
from dissertation.disability.quantiles import weighted_quantiles
from dissertation.numerics import probit

MOST_KNOTS = 8
UNDERSMOOTHING = 4
RIDGE = 1e-3  # keeps the spline finite where all outcomes are alike
PENALTIES = np.geomspace(1e-4, 10, 51)


class Basis:
    """Natural cubic splines that are one at their own knot, and straight beyond the last."""

    def __init__(self, values: Array, weights: Array, n_knots: int):
        knots = weighted_quantiles(values[:, None], weights, np.linspace(0.01, 0.99, n_knots))[:, 0]
        self.low, self.high = knots[[0, -1]] if np.ptp(knots) else (values.min(), values.max())
        self.span = self.high - self.low
        # Halfway between quantiles and even steps, which serves skewed and tied indices alike.
        knots = ((knots - self.low) / self.span + np.linspace(0, 1, n_knots)) / 2
        self._spline = CubicSpline(knots, np.eye(n_knots), bc_type="natural")
        self._ends = knots[[0, -1]]
        bends = self._spline((np.arange(200) + 0.5) / 200 * np.ptp(knots) + knots[0], 2)
        self.curvature = bends.T @ bends / 200 / n_knots

    def __call__(self, values: Array) -> tuple[Array, Array]:
        """The functions and their slopes."""
        scaled = (values - self.low) / self.span
        inside = np.clip(scaled, *self._ends)
        slopes = self._spline(inside, 1)
        return self._spline(inside) + slopes * (scaled - inside)[:, None], slopes / self.span


class Spline:
    """The fitted link. `information` is the negative Hessian by theta, with `penalty` in it.

    A given `smoothing` is the weight of the penalty; None chooses it.
    """

    def __init__(
        self, indices: Array, outcome: Array, weights: Array, smoothing: float | None = None
    ):
        n_knots = int(np.clip(1 + round(len(outcome) ** 0.2), 4, MOST_KNOTS))
        self.bases = [Basis(column, weights, n_knots) for column in indices.T]
        self.rows = self.basis(indices)
        self._sign = 2 * outcome - 1
        # Unequal weights hold less information: they add up to Kish's effective size.
        self.weights = weights * weights.sum() / (weights @ weights)
        same = np.eye(n_knots)
        curvature = sum(
            reduce(np.kron, [basis.curvature if basis is bent else same for basis in self.bases])
            for bent in self.bases
        )
        self._fit(np.asarray(curvature), smoothing)

    def __call__(self, points: Array) -> Array:
        return ndtr(self.basis(points) @ self.theta)

    def basis(self, points: Array) -> Array:
        return reduce(_products, [b(x)[0] for b, x in zip(self.bases, points.T, strict=True)])

    def expand(self, points: Array) -> tuple[Array, Array]:
        """The basis, and the slopes of b' theta along each index."""
        parts = [basis(column) for basis, column in zip(self.bases, points.T, strict=True)]
        if len(parts) == 1:
            return parts[0][0], (parts[0][1] @ self.theta)[:, None]
        (a, da), (b, db) = parts
        grid = self.theta.reshape(a.shape[1], -1)
        slopes = [((da @ grid) * b).sum(axis=1), ((a @ grid) * db).sum(axis=1)]
        return _products(a, b), np.column_stack(slopes)

    @property
    def freedom(self) -> float:
        """The effective number of parameters."""
        return len(self.theta) - float(np.trace(np.linalg.solve(self.information, self.penalty)))

    @property
    def bias_root(self) -> Array:
        """R, where R R' is the mean square of the bias of smoothing (Nychka 1988)."""
        values, vectors = np.linalg.eigh(self.penalty)
        return np.linalg.solve(self.information, (vectors * np.sqrt(values)) @ vectors.T)

    def _fit(self, curvature: Array, smoothing: float | None) -> None:
        """Newton's method. The first steps also choose the smoothing, on their quadratic model."""
        ridge = RIDGE * np.eye(len(curvature))
        self.theta = np.zeros(len(curvature))
        for iteration in range(100):
            scores, bends = probit.slopes(self.rows @ self.theta, self._sign)
            self.scores, self.bends = self.weights * scores, self.weights * bends
            rooted = self.rows * np.sqrt(self.bends)[:, None]
            hessian, gradient = rooted.T @ rooted, self.scores @ self.rows
            is_choosing = smoothing is None and iteration < 5
            if is_choosing:
                best = _likeliest(hessian + ridge, gradient + hessian @ self.theta, curvature)
                self.smoothing = best / UNDERSMOOTHING
            elif smoothing is not None:
                self.smoothing = smoothing
            self.penalty = self.smoothing * curvature + ridge
            self.information = hessian + self.penalty
            gradient -= self.penalty @ self.theta
            step = np.linalg.solve(self.information, gradient)
            if gradient @ step < 1e-9 and not is_choosing:
                self.llf = self._loglike(self.theta)
                return
            before = self._penalized(self.theta)
            while self._penalized(self.theta + step) < before - 1e-6:
                step /= 2
            self.theta = self.theta + step
        raise ValueError("The link did not converge. Do the indices predict the outcome fully?")

    def _loglike(self, theta: Array) -> float:
        return float(self.weights @ log_ndtr(self._sign * (self.rows @ theta)))

    def _penalized(self, theta: Array) -> float:
        return self._loglike(theta) - float(theta @ self.penalty @ theta) / 2


def _likeliest(hessian: Array, target: Array, curvature: Array) -> float:
    """The penalty with the highest marginal likelihood, in Laplace's approximation."""
    values, vectors = eigh(curvature, hessian)
    bent = values > 1e-11 * values.max()
    shrunk = PENALTIES[:, None] * values[bent]
    share = shrunk / (1 + shrunk)
    return float(PENALTIES[(np.log(share) - share * (target @ vectors)[bent] ** 2).sum(1).argmax()])


def _products(first: Array, second: Array) -> Array:
    return (first[:, :, None] * second[:, None, :]).reshape(len(first), first.shape[1] ** 2)
