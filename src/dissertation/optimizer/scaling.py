"""The units in which the trust region is a ball, and the first sample, which tests them."""

import numpy as np

from dissertation.optimizer.evaluator import Evaluator
from dissertation.optimizer.results import Array

MIXED_UNITS = 10.0  # start values that differ by more than this factor have their own units
ATTEMPTS = 7


def guess_scale(x0: Array, lower: Array, upper: Array) -> Array:
    """One unit for all, unless the start values are of mixed or tiny size; at most the range."""
    size = np.abs(x0)
    given = size[size > 0]
    if given.size and (given.max() > MIXED_UNITS * given.min() or given.max() < 1 / MIXED_UNITS):
        scale = np.where(size > 0, size, min(1.0, MIXED_UNITS * given.max()))
    else:
        scale = np.full(len(x0), max(size.max(), 1.0))
    return np.minimum(scale, upper - lower)


def axis_points(evaluator: Evaluator, lengths: Array) -> Array:
    """The start moved along each axis; the other way where a bound leaves little room."""
    x0 = evaluator.x0
    forward, backward = (
        np.clip(x0 + s * lengths, evaluator.lower, evaluator.upper) - x0 for s in (1, -1)
    )
    return x0 + np.diag(np.where(np.abs(forward) >= 0.5 * np.abs(backward), forward, backward))


def first_sample(evaluator: Evaluator, scale: Array, spacing: float) -> tuple[Array, Array]:
    """Difference each parameter. Returns the corrected scale and the slopes in its units.

    A move that fails is reversed and then shortened. One without any effect is lengthened, since
    the function may be a fine staircase or the start value nearly zero.
    """
    lengths = spacing * scale
    longest = np.maximum(scale, 1.0)
    start = evaluator.start(others=axis_points(evaluator, lengths))
    value = evaluator.values[start]
    slopes = np.zeros(len(scale))
    axes = np.arange(len(scale))
    for attempt in range(ATTEMPTS):
        points = axis_points(evaluator, lengths)[axes]
        rows = evaluator.evaluate(points) if attempt else evaluator.rows_of(points)
        failed = evaluator.fun[rows] == np.inf
        changes = np.where(failed[:, None], value, evaluator.values[rows]) - value
        effects = np.linalg.norm(changes, axis=1)
        moves = np.abs(lengths[axes])
        slopes[axes] = effects / moves
        no_effect = (
            ~failed & (effects <= 1e-11 * np.linalg.norm(value)) & (moves < 0.05 * longest[axes])
        )
        factors = np.where(moves < 1e-4 * longest[axes], 1e3, 10.0)
        factors[failed] = -0.1 if attempt else -1.0
        axes = axes[failed | no_effect]
        factors = factors[failed | no_effect]
        if not axes.size:
            break
        lengths[axes] *= factors
    tested = np.minimum(np.abs(lengths) / spacing, longest)
    scale = np.minimum(np.maximum(scale, tested), evaluator.upper - evaluator.lower)
    return scale, slopes * scale


def balance(slopes: Array) -> Array:
    """Factors on the scale that move the parameters' effects half way to the median effect.

    They enlarge little: a parameter may be weak only because the start is far off.
    """
    factors = np.ones(len(slopes))
    known = slopes > 0
    if known.any():
        logs = np.log(slopes[known])
        factors[known] = np.clip(np.exp((np.median(logs) - logs) / 2), 0.01, 3.0)
    return factors
