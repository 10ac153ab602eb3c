"""The subproblem on the cube [-1, 1]^p, by a bounded Newton trust-region method.

An inner solver minimises g'r + ½ r'Hr over the inactive directions, with ‖r‖ ≤ radius. It also
receives the distances to the bounds, which only `trsbox` uses.
"""

import math
from collections.abc import Callable

import numpy as np

from dissertation.optimizer.results import Array

InnerSolver = Callable[[Array, Array, float, Array, Array], Array]
MAX_ITERATIONS = 20
GRADIENT_STEPS = 5


def conjugate_gradient(g: Array, h: Array, radius: float, lower: Array, upper: Array) -> Array:
    """Conjugate gradients, cut off at the border or continued to it along negative curvature."""
    step = np.zeros(len(g))
    residual = g
    direction = -g
    for _ in range(2 * len(g)):
        squared = residual @ residual
        if squared <= 1e-24 * (g @ g):
            break
        bent = h @ direction
        reach = _to_border(step, direction, radius)
        if direction @ bent * reach <= squared:
            return step + reach * direction
        length = squared / (direction @ bent)
        step = step + length * direction
        residual = residual + length * bent
        direction = residual @ residual / squared * direction - residual
    return step


def steihaug_toint(g: Array, h: Array, radius: float, lower: Array, upper: Array) -> Array:
    """Truncated conjugate gradients in the norm of a diagonal preconditioner.

    No weight is below one, so the step also lies in the Euclidean ball.
    """
    diagonal = np.abs(h.diagonal()) + 1e-4 * (np.abs(h).max() or 1.0)
    weights = np.sqrt(diagonal / diagonal.min())
    scaled = h / np.outer(weights, weights)
    return conjugate_gradient(g / weights, scaled, radius, lower, upper) / weights


def trsbox(g: Array, h: Array, radius: float, lower: Array, upper: Array) -> Array:
    """Powell (2009): conjugate gradients that restart at each bound, then turns on the sphere."""
    step = np.zeros(len(g))
    free = np.ones(len(g), dtype=bool)
    direction = np.zeros(len(g))
    previous = math.inf
    for _ in range(len(g) * (len(g) + 2)):
        residual = (g + h @ step) * free
        squared = float(residual @ residual)
        if squared <= 1e-24 * (g @ g):
            break
        direction = squared / previous * direction - residual
        previous = squared
        curvature = float(direction @ h @ direction)
        to_minimum = squared / curvature if curvature > 0 else math.inf
        to_sphere = _to_border(step, direction, radius)
        room = np.where(direction > 0, upper, lower) - step
        to_bounds = np.divide(room, direction, out=np.full(len(g), np.inf), where=direction != 0)
        length = min(to_minimum, to_sphere, to_bounds.min())
        step = step + length * direction
        if length == to_bounds.min():
            free[to_bounds.argmin()] = False
            previous = math.inf
        elif length == to_sphere:
            return _turn_on_sphere(g, h, step, free.astype(float), lower, upper)
    return step


def bntr(
    gradient: Array,
    hessian: Array,
    *,
    inner: InnerSolver = conjugate_gradient,
    max_iterations: int = MAX_ITERATIONS,
) -> Array:
    """Minimise g's + ½ s'Hs on the cube. If H is indefinite, the minimum may be local."""
    size = max(np.abs(hessian).max(), np.abs(gradient).max()) or 1.0
    g, h = gradient / size, hessian / size
    point = np.zeros(len(g))
    radius = 1.0
    for iteration in range(GRADIENT_STEPS + max_iterations):
        slope = g + h @ point
        inactive = ~(((point <= -1) & (slope > 0)) | ((point >= 1) & (slope < 0)))
        reduced_g, reduced_h = slope[inactive], h[inactive][:, inactive]
        if reduced_g @ reduced_g <= 1e-24 * (g @ g):
            break
        solver = _cauchy if iteration < GRADIENT_STEPS else inner
        reduced = solver(reduced_g, reduced_h, radius, -1 - point[inactive], 1 - point[inactive])
        predicted = -reduced @ (reduced_g + reduced_h @ reduced / 2)
        if predicted <= 0:
            break
        step = np.zeros(len(g))
        step[inactive] = reduced
        moved = np.clip(point + step, -1, 1)
        if (moved - point) @ (slope + h @ (moved - point) / 2) > -1e-4 * predicted:
            # The projection has spoilt the step: shorten it to the first bound, and shrink.
            radius = math.hypot(*reduced) / 4
            moved = _until_first_bound(point, step, moved, slope, h)
        else:
            radius = min(2 * radius, 2 * math.sqrt(len(g)))
        point = moved
    return point


def _until_first_bound(point: Array, step: Array, projected: Array, g: Array, h: Array) -> Array:
    cut = (projected != point + step) & (projected != point)
    share = ((projected - point)[cut] / step[cut]).min(initial=1.0)
    move = np.clip(point + share * (1 + 1e-12) * step, -1, 1) - point
    return point + move if move @ (g + h @ move / 2) < 0 else point


def _cauchy(g: Array, h: Array, radius: float, lower: Array, upper: Array) -> Array:
    reach = radius / math.hypot(*g)
    curvature = float(g @ h @ g)
    return -g * (min(reach, float(g @ g) / curvature) if curvature > 0 else reach)


def _to_border(step: Array, direction: Array, radius: float) -> float:
    along = float(step @ direction)
    squared = float(direction @ direction)
    return (
        math.sqrt(along**2 + squared * max(radius**2 - float(step @ step), 0.0)) - along
    ) / squared


def _turn_on_sphere(
    g: Array, h: Array, step: Array, free: Array, lower: Array, upper: Array
) -> Array:
    """Rotate the free part of the step towards steepest descent while that pays."""
    angles = np.linspace(0, np.pi / 2, 40)[:, None]
    for _ in range(len(g)):
        part = step * free
        slope = (g + h @ step) * free
        tangent = (slope @ part) * part - (part @ part) * slope
        if tangent @ tangent <= 1e-20 * (part @ part) ** 2 * (slope @ slope):
            break
        tangent *= math.sqrt(part @ part / (tangent @ tangent))
        arc = step + (np.cos(angles) - 1) * part + np.sin(angles) * tangent
        feasible = np.logical_and.accumulate(((arc >= lower) & (arc <= upper)).all(axis=1))
        best = np.where(feasible, np.vecdot(arc, g + arc @ h / 2), np.inf).argmin()
        if best == 0:
            break
        step = arc[best]
    return step
