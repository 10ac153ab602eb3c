"""The search for the maximum: rounds of `maximize`, each scaled anew by the scores, with bounds.

A parameter with a lower bound is sqrt(bound^2 + s^2) of an unbounded s. Unlike a logarithm this
reaches the bound, at s = 0, and leaves the search free to mix all parameters.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import linalg

from dissertation.aging.filtering import Filter
from dissertation.numerics.maximize import maximize

SMALLEST_SD = 0.001  # in units
ROUNDS = (5, 5, 10, 20, 40)  # evaluations between renewals of the coordinates; then 100
RIDGE = 0.001  # per person and squared unit, for directions in which the scores hardly vary
WILD = 1e8  # a trial point that loses this much in the log likelihood counts as undefined
OFF_BOUND = 0.05  # in units; the gradient for s is zero on the bound, so no search starts there


@dataclass(frozen=True)
class Estimate:
    values: np.ndarray
    log_likelihood: float
    at_bound: np.ndarray
    converged: bool
    evaluations: int
    slope: float  # the largest entry of the scaled gradient: about a distance in standard errors


def search(
    kalman: Filter,
    start: np.ndarray,
    free: np.ndarray,
    units: np.ndarray,
    *,
    tolerance: float,
    max_evaluations: int,
) -> Estimate:
    """Raise the log likelihood over the `free` parameters."""
    positive = kalman.layout.positive[free]
    unit = units[free]
    bound = SMALLEST_SD * unit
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

    def gain_over(level: float, point: np.ndarray) -> tuple[float, np.ndarray]:
        total, gradient = evaluate(point)
        return total - level if total > level - WILD else np.nan, gradient

    point = np.where(positive, np.maximum(start[free], OFF_BOUND * unit), start[free])
    total, gradient = evaluate(point)
    if not np.isfinite(total):
        raise FloatingPointError(
            "The log likelihood or its gradient is not finite at the start values. Try others."
        )
    gain = np.inf
    rounds = iter(ROUNDS)
    while True:
        values, chain = expand(point)
        information = _information(kalman, values)[np.ix_(free, free)] * np.outer(chain, chain)
        # Near a bound the scores for s vanish, and the curvature is about the slope over s.
        near = positive & (np.abs(point) < OFF_BOUND * unit) & (point != 0)
        ridge = np.abs(np.divide(gradient, point, np.zeros(len(point)), where=near))
        ridge += RIDGE * len(kalman.panel.persons) / unit**2 + 1e-8 * information.diagonal()
        root = linalg.cholesky(information + np.diag(ridge))
        basis = linalg.solve_triangular(root, np.eye(len(point)))
        slope = float(np.abs(basis.T @ gradient).max())
        if slope <= tolerance or evaluations >= max_evaluations or gain <= 0:
            break
        budget = min(next(rounds, 100), max_evaluations - evaluations)
        objective = partial(gain_over, total)
        found = maximize(objective, point, basis, tolerance=tolerance / 2, budget=budget)
        gain = found.value
        if gain > 0:
            point = found.point
            total, gradient = evaluate(point)

    # The search only approaches a bound. Take it wherever that costs nothing that matters.
    for i in np.flatnonzero(positive & (np.abs(point) < OFF_BOUND * unit)):
        trial = np.where(np.arange(len(point)) == i, 0.0, point)
        if (value := evaluate(trial)[0]) > total - tolerance:
            point, total = trial, value
    at_bound = np.zeros(len(start), dtype=bool)
    at_bound[free] = positive & (point == 0)
    return Estimate(
        expand(point)[0], float(total), at_bound, slope <= tolerance, evaluations, slope
    )


def _information(kalman: Filter, values: np.ndarray) -> np.ndarray:
    """The outer product, mended where it is far from the Hessian.

    For a 0/1 outcome in a normal density, the scores of the intercept and of the error sd are
    nearly collinear. The Hessian has no such link, and 2 n / sd^2 for the sd.
    """
    matrix = kalman.outer_product(values)
    layout = kalman.layout
    if layout.model.survival and not layout.probit:
        sds = layout.system[1:, 2, -1]
        counts = np.isfinite(kalman.panel.values[1:, -1]).sum(1)
        matrix[sds, :] = matrix[:, sds] = 0.0
        np.add.at(matrix, (sds, sds), 2 * counts / values[sds] ** 2)
    return matrix
