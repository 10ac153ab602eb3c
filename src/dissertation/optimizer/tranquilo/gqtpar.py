"""The subproblem on the unit ball, by the method of Moré and Sorensen (1983)."""

import math

import numpy as np
from scipy.linalg import lapack

from dissertation.optimizer.results import Array

K_EASY = 0.1
K_HARD = 0.2
MAX_ITERATIONS = 20


def gqtpar(
    gradient: Array,
    hessian: Array,
    *,
    k_easy: float = K_EASY,
    k_hard: float = K_HARD,
    max_iterations: int = MAX_ITERATIONS,
) -> Array:
    """Minimise g's + ½ s'Hs on ‖s‖ ≤ 1 by a safeguarded Newton iteration on 1/‖s(λ)‖ - 1.

    It ends when ‖s‖ is within `k_easy` of one or, in the hard case, when the value is within the
    share `k_hard` of the optimum.
    """
    size = max(np.abs(hessian).sum(axis=1).max(), math.hypot(*gradient))
    best, best_value = np.zeros(len(gradient)), 0.0
    if size == 0:
        return best
    g = gradient / size
    h = hessian / size
    unit = np.eye(len(gradient))
    slope = math.hypot(*g)
    spread = np.abs(h).sum(axis=1).max()
    low, high = max(0.0, -h.diagonal().min(), slope - spread), 1.001 * (slope + spread)
    multiplier = low
    for _ in range(max_iterations):
        # The tiny shift lets a semidefinite H, as from too few residuals, count as definite.
        shifted = h + (multiplier + 1e-15) * unit
        root, failed_at = lapack.dpotrf(shifted)
        if failed_at:
            low = max(low, multiplier + _shortfall(shifted, root, failed_at - 1))
            multiplier = _inside(low, high)
            continue
        step = -lapack.dpotrs(root, g)[0]
        length = math.hypot(*step)
        if (multiplier == 0 and length <= 1) or abs(length - 1) <= k_easy:
            return step / max(length, 1.0)
        if length > 1:
            low = multiplier
            candidate = step / length
        else:
            high = multiplier
            flat = _flattest_direction(root)
            bend = float(flat @ shifted @ flat)
            along = float(step @ flat)
            low = max(low, multiplier - bend)
            move = math.copysign(math.sqrt(along**2 + 1 - length**2), along) - along
            candidate = step + move * flat
            if move**2 * bend <= k_hard * (multiplier - g @ step):
                return candidate
        if (value := candidate @ (g + h @ candidate / 2)) < best_value:
            best, best_value = candidate, value
        if length:
            q = lapack.dtrtrs(root, step, trans=1)[0]
            multiplier += length**2 / float(q @ q) * (length - 1)
        if not low < multiplier < high:
            multiplier = _inside(low, high)
    return best


def _inside(low: float, high: float) -> float:
    return max(math.sqrt(low * high), low + 0.01 * (high - low))


def _shortfall(matrix: Array, partial_root: Array, pivot: int) -> float:
    """A lower bound on minus the least eigenvalue, from a factorisation that failed at `pivot`."""
    direction = np.ones(pivot + 1)
    if pivot:
        direction[:-1] = -lapack.dpotrs(partial_root[:pivot, :pivot], matrix[:pivot, pivot])[0]
    block = matrix[: pivot + 1, : pivot + 1]
    return max(-float(direction @ block @ direction / (direction @ direction)), 0.0)


def _flattest_direction(root: Array) -> Array:
    """A unit z with small ‖Rz‖: inverse iteration from the best column of the inverse."""
    inverse = lapack.dpotrs(root, np.eye(len(root)))[0]
    direction = inverse @ inverse[inverse.diagonal().argmax()]
    return direction / math.hypot(*direction)
