"""Damped Newton methods: for many small systems at once, and for one large one.

Both return their best point, converged or not. The caller judges its residual.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse.linalg import LinearOperator, gmres

from dissertation.demography.checks import Array

STEP = 1e-7  # of forward differences
_GOAL = 1e-12
_LONGEST_STEP = 2.0  # the unknowns are logarithms
_HALVINGS = 12
_FAST = 0.3  # a step that shrinks the residual by this factor shows a Jacobian worth keeping
_SLOW = 0.999  # one that does worse than this with a new Jacobian has stalled

# Residuals [row, equation] at points [row, unknown], where each row belongs to the system given.
Systems = Callable[[Array, np.ndarray], Array]


def solve_many(residuals: Systems, start: Array, *, iterations: int = 60) -> tuple[Array, Array]:
    """Roots [system, unknown] and the largest residual of each.

    The systems are taken to be alike, so all begin with the first one's Jacobian. Each keeps it,
    with Broyden's update, for as long as it converges fast, and then computes its own.
    """
    points = start.copy()
    everyone = np.arange(len(start))
    values = residuals(points, everyone)
    jacobians = _jacobians(residuals, points[:1], values[:1], everyone[:1]).repeat(len(start), 0)
    stale = np.zeros(len(start), bool)
    stalled = ~np.isfinite(_norm(values))
    for _ in range(iterations):
        active = everyone[~stalled & (np.abs(values).max(axis=1) > _GOAL)]
        if not active.size:
            break
        if (renewed := active[stale[active]]).size:
            jacobians[renewed] = _jacobians(residuals, points[renewed], values[renewed], renewed)
        before = values[active]
        direction = _newton_steps(jacobians[active], before)
        steps, after = _line_search(residuals, points[active], before, direction, active)
        points[active] += steps
        values[active] = after

        progress = _norm(after) / _norm(before)
        stalled[active] = (progress > _SLOW) & stale[active]
        stale[active] = progress > _FAST
        surprise = after - before - np.matvec(jacobians[active], steps)
        weights = steps / np.where(steps.any(axis=1), np.vecdot(steps, steps), 1)[:, None]
        jacobians[active] += surprise[:, :, None] * weights[:, None, :]
    return points, np.nan_to_num(np.abs(values).max(axis=1), nan=np.inf)


def solve_large(
    residuals: Callable[[Array], Array],
    start: Array,
    approximate_inverse: Callable[[Array], Array],
    *,
    iterations: int = 25,
) -> Array:
    """Newton-Krylov: GMRES finds each step from directional differences, with no Jacobian."""
    point = start
    value = residuals(start)
    for _ in range(iterations):
        if not np.abs(value).max() > _GOAL:
            break

        def product(vector: Array, point: Array = point, value: Array = value) -> Array:
            direction = approximate_inverse(vector)
            length = STEP / max(np.abs(direction).max(), 1e-300)
            return np.nan_to_num((residuals(point + length * direction) - value) / length)

        operator = LinearOperator((len(point), len(point)), product, dtype=np.float64)
        accuracy = np.clip(np.abs(value).max(), 1e-4, 1e-2)
        solution, _ = gmres(operator, -value, rtol=accuracy, restart=60, maxiter=1)
        steps, after = _line_search(
            lambda points, _: residuals(points[0])[None],
            point[None],
            value[None],
            approximate_inverse(solution)[None],
            np.arange(1),
        )
        if not steps.any():
            break
        point = point + steps[0]
        value = after[0]
    return point


def _norm(values: Array) -> Array:
    return np.linalg.norm(values, axis=1)


def _jacobians(residuals: Systems, points: Array, values: Array, systems: np.ndarray) -> Array:
    size = points.shape[1]
    shifted = (points[:, None, :] + STEP * np.eye(size)).reshape(-1, size)
    moved = residuals(shifted, systems.repeat(size)).reshape(-1, size, size)
    return ((moved - values[:, None, :]) / STEP).transpose(0, 2, 1)


def _newton_steps(jacobians: Array, values: Array) -> Array:
    """Zero where the Jacobian is singular or undefined, so that the other systems go on."""
    usable = np.isfinite(np.linalg.slogdet(jacobians).logabsdet)
    steps = np.zeros_like(values)
    steps[usable] = -np.linalg.solve(jacobians[usable], values[usable, :, None])[..., 0]
    return steps


def _line_search(
    residuals: Systems, points: Array, values: Array, directions: Array, systems: np.ndarray
) -> tuple[Array, Array]:
    """Steps that lower the residuals, or zero, and the residuals after them."""
    lengths = np.abs(directions).max(axis=1, keepdims=True)
    trials = directions * _LONGEST_STEP / np.maximum(lengths, _LONGEST_STEP)
    steps = np.zeros_like(points)
    after = values.copy()
    waiting = np.arange(len(points))
    for _ in range(_HALVINGS):
        tried = residuals(points[waiting] + trials[waiting], systems[waiting])
        better = _norm(tried) < _norm(values[waiting])  # false for NaN
        steps[waiting[better]] = trials[waiting[better]]
        after[waiting[better]] = tried[better]
        if not (waiting := waiting[~better]).size:
            break
        trials /= 2
    return steps, after
