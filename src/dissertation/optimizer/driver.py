"""From the user's input to a result: checks, the choice of a search, and the way out."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from dissertation.optimizer.evaluator import Evaluate, Evaluator, Stop
from dissertation.optimizer.noisy_search import NoisySearch
from dissertation.optimizer.options import Options
from dissertation.optimizer.results import CONVERGED, Array, EvaluationError, Result, StopReason
from dissertation.optimizer.search import ExactSearch
from dissertation.optimizer.tranquilo.loop import Tranquilo
from dissertation.optimizer.trust_region import Tuning


class Search(Protocol):
    def run(self) -> StopReason: ...
    def solution(self) -> tuple[Array, Array]:
        """The best point and its values, also after a `Stop`."""


@dataclass(frozen=True)
class _AllFixed:
    """The search when the bounds fix every parameter."""

    evaluator: Evaluator

    def run(self) -> StopReason:
        self.evaluator.start()
        return StopReason.ALL_FIXED

    def solution(self) -> tuple[Array, Array]:
        return self.evaluator.x0, self.evaluator.values[0]


def solve(
    evaluate: Evaluate,
    x0: ArrayLike,
    lower: ArrayLike | None,
    upper: ArrayLike | None,
    options: Options,
    *,
    scalar: bool,
    tuning: Tuning = Tuning(),
) -> Result:
    start, low, high = _checked_box(x0, lower, upper)
    scale = None if options.x_scale is None else _checked_scale(options.x_scale, len(start))
    evaluator = Evaluator(evaluate, start, low, high, options, scalar=scalar)
    scale = None if scale is None else scale[evaluator.free]
    search: Search
    if not evaluator.free.any():
        search = _AllFixed(evaluator)
    elif options.preset == "paper":
        search = Tranquilo(evaluator, options, scale)
    elif options.noisy:
        search = NoisySearch(evaluator, options, scale)
    else:
        search = ExactSearch(evaluator, options, scale, tuning)
    try:
        reason = search.run()
    except Stop as stop:
        reason = stop.reason
    except (EvaluationError, KeyboardInterrupt) as error:
        error.history = evaluator.history()  # type: ignore[union-attr]
        error.add_note(f"The {evaluator.n} evaluations so far are in this exception's `history`.")
        raise
    history = evaluator.history()
    if not evaluator.n:
        raise ValueError("The checkpoint has spent the budget outside the bounds.")
    x, values = search.solution()
    is_flat = (
        evaluator.n > 1
        and (evaluator.fun == evaluator.fun[0]).all()
        and (scalar or evaluator.fun[0] > 0)
    )
    if is_flat and reason in CONVERGED:
        reason = StopReason.FLAT
    return Result(
        x=evaluator.expand(x),
        fun=float(values[0] if scalar else values @ values),
        residuals=None if scalar else values.copy(),
        reason=reason,
        n_evaluations=evaluator.n_calls,
        n_batches=evaluator.n_batches,
        n_iterations=evaluator.n_iterations,
        history=history,
    )


def _checked_box(
    x0: ArrayLike, lower: ArrayLike | None, upper: ArrayLike | None
) -> tuple[Array, Array, Array]:
    start = np.array(x0, dtype=float, ndmin=1)
    if start.ndim != 1 or not start.size:
        raise ValueError(f"x0 has shape {start.shape}; it must be a vector of parameters.")
    low = _per_parameter(-np.inf if lower is None else lower, len(start), "lower")
    high = _per_parameter(np.inf if upper is None else upper, len(start), "upper")
    for i, (value, least, most) in enumerate(zip(start, low, high, strict=True)):
        if not np.isfinite(value):
            raise ValueError(f"x0[{i}] is {value}; it must be finite.")
        if not least <= most:
            raise ValueError(f"The bounds [{least}, {most}] of parameter {i} hold no value.")
        if not least <= value <= most:
            raise ValueError(f"x0[{i}] is {value}, outside its bounds [{least}, {most}].")
    return start, low, high


def _checked_scale(x_scale: ArrayLike, size: int) -> Array:
    scale = _per_parameter(x_scale, size, "x_scale")
    if not (np.isfinite(scale) & (scale > 0)).all():
        raise ValueError(f"x_scale is {scale.tolist()}; it must be positive and finite.")
    return scale


def _per_parameter(given: ArrayLike, size: int, name: str) -> Array:
    values = np.array(given, dtype=float)
    if values.shape not in ((), (size,)):
        raise ValueError(f"{name} has shape {values.shape}, but x0 has {size} parameters.")
    return np.broadcast_to(values, size).copy()
