"""Exact minimisation of a quadratic or a sum of squares on a ball, cut by bounds."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from dissertation.optimizer.results import Array

Mask = NDArray[np.bool_]


def diagonal_in_ball(curvature: list[float], slope: list[float], radius: float) -> list[float]:
    """Minimise Σ slope_i y_i + ½ curvature_i y_i² on ‖y‖ ≤ radius.

    The solution is y_i = -slope_i / (curvature_i + λ). As 1/‖y(λ)‖ is concave, Newton's method
    rises to λ from below. Plain floats beat numpy at these lengths.
    """
    lowest = min(curvature)
    shift = min(lowest, 0.0)
    pairs = [(c - shift, g) for c, g in zip(curvature, slope, strict=True)]
    multiplier = max(0.0, max(abs(g) / radius - c for c, g in pairs))
    for _ in range(60):
        y = [-g / (c + multiplier) if g and c + multiplier else 0.0 for c, g in pairs]
        length = math.hypot(*y)
        if length <= radius * (1 + 1e-10):
            break
        rate = sum(v * v / (c + multiplier) for v, (c, _) in zip(y, pairs, strict=True) if v)
        multiplier += (length / radius - 1) * length * length / rate
    if lowest < 0 and multiplier == 0:  # the hard case: no slope along the lowest curvature
        y[curvature.index(lowest)] = math.sqrt(max(radius**2 - length**2, 0.0))
    return y


def quadratic_in_ball(gradient: Array, hessian: Array, radius: float) -> Array:
    """Minimise g's + ½ s'Hs on ‖s‖ ≤ radius; H may be indefinite."""
    size = max(np.abs(hessian).max(), np.abs(gradient).max()) or 1.0
    values, vectors, _ = lapack.dsyev(hessian / size)
    slope = gradient @ vectors / size
    return vectors @ diagonal_in_ball(values.tolist(), slope.tolist(), radius)


def squares_in_ball(residuals: Array, jacobian: Array, radius: float) -> Array:
    """Minimise ‖r + Js‖² on ‖s‖ ≤ radius. The SVD spares us the condition number of J'J."""
    left, values, right, _ = lapack.dgesvd(jacobian, full_matrices=0)
    largest = values[0] or 1.0
    relative = [v if v > 1e-13 else 0.0 for v in (values / largest).tolist()]
    slope = [v * u for v, u in zip(relative, (residuals @ left / largest).tolist(), strict=True)]
    return diagonal_in_ball([v * v for v in relative], slope, radius) @ right


def quadratic_step(
    gradient: Array, hessian: Array, radius: float, lower: Array, upper: Array
) -> Array:
    """`quadratic_in_ball` with lower ≤ s ≤ upper; a local solution if H is indefinite."""

    def on_face(free: Mask, fixed: Array, room: float) -> Array:
        return quadratic_in_ball((gradient + hessian @ fixed)[free], hessian[free][:, free], room)

    step = quadratic_in_ball(gradient, hessian, radius)
    if ((lower <= step) & (step <= upper)).all():
        return step
    return _active_set(on_face, lambda s: gradient + hessian @ s, radius, lower, upper)


def squares_step(
    residuals: Array, jacobian: Array, radius: float, lower: Array, upper: Array
) -> Array:
    """`squares_in_ball` with lower ≤ s ≤ upper."""

    def on_face(free: Mask, fixed: Array, room: float) -> Array:
        return squares_in_ball(residuals + jacobian @ fixed, jacobian[:, free], room)

    step = squares_in_ball(residuals, jacobian, radius)
    if ((lower <= step) & (step <= upper)).all():
        return step
    return _active_set(
        on_face, lambda s: (residuals + jacobian @ s) @ jacobian, radius, lower, upper
    )


def _active_set(
    on_face: Callable[[Mask, Array, float], Array],
    gradient_at: Callable[[Array], Array],
    radius: float,
    lower: Array,
    upper: Array,
) -> Array:
    """Walk to the minimum on a face of the box; hold a bound that is hit, free one that pulls."""
    step = np.zeros(len(lower))
    gradient = gradient_at(step)
    free = ~(((lower >= 0) & (gradient > 0)) | ((upper <= 0) & (gradient < 0)))
    best = step
    best_value = 0.0
    at_zero = gradient
    for _ in range(3 * len(step) + 3):
        target = np.where(free, 0.0, step)
        room = radius**2 - target @ target
        if free.any() and room > 0:
            target[free] = on_face(free, target, math.sqrt(room))
        limit = np.minimum(np.maximum(target, lower), upper)
        outside = np.flatnonzero(limit != target)
        if outside.size:
            shares = (limit - step)[outside] / (target - step)[outside]
            hit = outside[shares.argmin()]
            target = np.minimum(np.maximum(step + shares.min() * (target - step), lower), upper)
            target[hit] = limit[hit]
            free[hit] = False
        step = target
        gradient = gradient_at(target)
        value = float((at_zero + gradient) @ step)  # twice the change of a quadratic
        if value <= best_value:
            best, best_value = step, value
        if outside.size:
            continue
        moved = step[free] @ step[free]
        multiplier = max(-float(gradient[free] @ step[free] / moved), 0.0) if moved else 0.0
        pull = np.where(step <= lower, -1.0, 1.0) * (gradient + multiplier * step) * ~free
        if pull.max() <= 1e-12 * np.abs(at_zero).max():
            break
        free[pull.argmax()] = True
    return best
