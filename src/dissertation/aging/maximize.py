"""L-BFGS in coordinates in which the outer product of the scores is the identity.

A parameter with a lower bound is sqrt(bound^2 + s^2) of an unbounded s. Unlike a logarithm this
reaches the bound, at s = 0, and leaves the search free to mix all parameters.
"""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize

from dissertation.aging.filtering import Filter

SMALLEST_SD = 0.001
ROUND = 25  # evaluations before the coordinates are renewed, at first
RIDGE = 0.005  # per person and squared unit: the scores of a 0/1 measure are nearly collinear
OFF_BOUND = 0.05  # in units; the gradient for s is zero on the bound, so no search starts there


@dataclass(frozen=True)
class Maximum:
    values: np.ndarray
    log_likelihood: float
    at_bound: np.ndarray
    converged: bool
    evaluations: int
    slope: float  # the largest entry of the scaled gradient: about a distance in standard errors


def maximize(
    kalman: Filter,
    start: np.ndarray,
    free: np.ndarray,
    units: np.ndarray,
    *,
    tolerance: float,
    max_evaluations: int,
) -> Maximum:
    """Raise the log likelihood over the `free` parameters."""
    positive, unit = kalman.layout.positive[free], units[free]
    bound = SMALLEST_SD * 10 ** np.round(np.log10(unit))
    evaluations = 0

    def expand(point: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        values = start.copy()
        values[free] = np.where(positive, np.hypot(bound, point), point)
        return values, np.where(positive, point / np.hypot(bound, point), 1.0)

    def evaluate(point: np.ndarray) -> tuple[float, np.ndarray]:
        nonlocal evaluations
        evaluations += 1
        values, chain = expand(point)
        with np.errstate(all="ignore"):
            total, gradient = kalman.gradient(values)
        return total if np.isfinite(gradient).all() else np.nan, gradient[free] * chain

    def descend(
        step: np.ndarray, origin: np.ndarray, basis: np.ndarray, level: float
    ) -> tuple[float, np.ndarray]:
        total, gradient = evaluate(origin + basis @ step)
        if not total > level - 1e8:  # a wild trial point: send the line search back
            return 1 + step @ step, 2 * step
        return level - total, -basis.T @ gradient

    point = np.where(positive, np.maximum(start[free], OFF_BOUND * unit), start[free])
    total, gradient = evaluate(point)
    if not np.isfinite(total):
        raise FloatingPointError("The log likelihood or its gradient is not finite at the start.")
    gain, length = np.inf, ROUND
    while True:
        values, chain = expand(point)
        information = kalman.outer_product(values)[np.ix_(free, free)] * np.outer(chain, chain)
        # On a binding bound the scores for s vanish, and the curvature is the slope over the sd.
        pressure = np.divide(-gradient, point, np.zeros(len(point)), where=positive & (point != 0))
        ridge = RIDGE * len(kalman.panel.persons) / unit**2 + 1e-8 * information.diagonal()
        root = linalg.cholesky(information + np.diag(ridge + np.maximum(pressure, 0) * (chain**2 < 0.99)))
        basis = linalg.solve_triangular(root, np.eye(len(point)))
        slope = float(np.abs(basis.T @ gradient).max())
        if slope <= tolerance or evaluations >= max_evaluations or gain <= 0:
            break
        options = {"maxfun": min(length, max_evaluations - evaluations), "maxcor": 60}
        found = optimize.minimize(
            descend,
            np.zeros(len(point)),
            args=(point, basis, total),
            jac=True,
            method="L-BFGS-B",
            options=options | {"gtol": tolerance / 2, "ftol": 0.0},
        )
        gain, length = -found.fun, 2 * length
        if gain > 0:
            point = point + basis @ found.x
            total, gradient = evaluate(point)

    # The search only approaches a bound. Take it wherever that costs nothing that matters.
    for i in np.flatnonzero(positive & (np.abs(point) < OFF_BOUND * unit)):
        trial = np.where(np.arange(len(point)) == i, 0.0, point)
        if (value := evaluate(trial)[0]) > total - tolerance:
            point, total = trial, value
    at_bound = np.zeros(len(start), dtype=bool)
    at_bound[free] = positive & (point == 0)
    return Maximum(expand(point)[0], float(total), at_bound, slope <= tolerance, evaluations, slope)
