"""Every call of the user's function goes through here: bounds, budget, history and resumption."""

import math
import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array, EvaluationError, History, Indices, StopReason
from dissertation.optimizer.storage import Checkpoint

# Takes a batch of points and yields (position, value or exception) as the calls end.
Evaluate = Callable[[list[Array]], Iterable[tuple[int, Any]]]
NOT_FINITE_AT_START = (
    "The objective is NaN or infinite at the start, x0 = {}. Start where the function is finite."
)


class Stop(Exception):
    """Ends a search from wherever a limit is met."""

    def __init__(self, reason: StopReason) -> None:
        self.reason = reason


class UnusableValueError(EvaluationError, ValueError):
    """The function returned, but nothing that can be minimised."""


class Evaluator:
    """Evaluates and records points. The searches see only the parameters that are not fixed.

    A search is a function of its seed and of the values it is given. So a run resumes by starting
    again, with its requests answered from the saved history. At the first request that is not in
    there, the rest of that history joins the records as free data.
    """

    def __init__(
        self,
        evaluate: Evaluate,
        x0: Array,
        lower: Array,
        upper: Array,
        options: Options,
        *,
        scalar: bool,
    ) -> None:
        self.free = lower < upper
        self.x0 = x0[self.free]
        self.lower = lower[self.free]
        self.upper = upper[self.free]
        self.scalar = scalar
        self.noisy = options.noisy
        self.batch_size = options.batch_size or options.n_cores
        self.budget = options.stopping_maxfun or 200 * (len(self.x0) + 1)
        self.n = self.best = self.n_calls = self.n_batches = self.n_iterations = 0
        self.n_absorbed = 0
        self._evaluate = evaluate
        self._template = x0
        self._max_iterations = options.stopping_maxiter or math.inf
        seconds = options.stopping_maxtime
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds
        self._x = np.empty((64, len(self.x0)))
        self._values = np.empty((64, 0))
        self._fun = np.empty(64)
        self._rows: dict[bytes, int] = {}
        self._saved: dict[bytes, deque[Array]] = defaultdict(deque)
        self._n_values: int | None = None
        self._checkpoint = None if options.checkpoint is None else Checkpoint(options.checkpoint)
        if options.history is not None:
            self._load(options.history, lower, upper, "The history")
        if self._checkpoint is not None:
            self._load(self._checkpoint.saved, lower, upper, str(self._checkpoint.path))
            self.budget -= len(self._checkpoint.saved)

    @property
    def x(self) -> Array:
        return self._x[: self.n]

    @property
    def values(self) -> Array:
        """Residuals by row; a scalar objective has one column."""
        return self._values[: self.n]

    @property
    def fun(self) -> Array:
        """The objective, infinite where it is not finite."""
        return self._fun[: self.n]

    def holds_another_run(self, first_points: Array) -> bool:
        """Whether there are enough saved points for a model, but not these."""
        return len(self._saved) >= len(first_points) and any(
            _key(point) not in self._saved for point in self.inside(first_points)
        )

    def is_new(self, point: Array) -> bool:
        return _key(self.inside(point)) not in self._rows

    def expand(self, point: Array) -> Array:
        """The full parameter vector."""
        full = self._template.copy()
        full[self.free] = point
        return full

    def history(self) -> History:
        self.absorb_saved()
        x = np.tile(self._template, (self.n, 1))
        x[:, self.free] = self.x
        return History(x, self.values.reshape(-1) if self.scalar else self.values)

    def count_iteration(self) -> None:
        if self.n_iterations >= self._max_iterations:
            raise Stop(StopReason.MAXITER)
        self.n_iterations += 1

    def start(self, repetitions: int = 1, others: Array | None = None) -> int:
        """The row of the start, whose batch other points may share."""
        points = np.tile(self.x0, (repetitions, 1))
        row = self.evaluate(points if others is None else np.vstack([points, others]))[0]
        if self.fun[row] == math.inf:
            raise UnusableValueError(NOT_FINITE_AT_START.format(self._template.tolist()))
        return int(row)

    def evaluate(self, points: Array) -> Indices:
        """The rows of these points in the records. Without noise, no point is evaluated twice."""
        points = self.inside(points)
        keys = [_key(point) for point in points]
        rows = np.empty(len(points), dtype=np.intp)
        missing: list[int] = []
        for position, key in enumerate(keys):
            if not self.noisy and (key in self._rows or keys.index(key) < position):
                continue
            if key in self._saved:
                rows[position] = self._record(points[position], self._take_saved(key))
            else:
                missing.append(position)
        if missing:
            self.absorb_saved()
        for first in range(0, len(missing), self.batch_size):
            batch = missing[first : first + self.batch_size]
            rows[batch] = self._run_batch(points[batch])
        return rows if self.noisy else np.array([self._rows[key] for key in keys], dtype=np.intp)

    def rows_of(self, points: Array) -> Indices:
        """The latest evaluations of points that are on record."""
        return np.array([self._rows[_key(point)] for point in self.inside(points)], dtype=np.intp)

    def absorb_saved(self) -> None:
        for key, values in self._saved.items():
            self.n_absorbed += len(values)
            for value in values if self.noisy else [values[0]] * (key not in self._rows):
                self._record(np.frombuffer(key), value)
        self._saved.clear()

    def inside(self, points: Array) -> Array:
        # Adding zero turns -0.0 into 0.0, so that equal points have equal bytes.
        return np.minimum(np.maximum(points, self.lower), self.upper) + 0.0

    def _take_saved(self, key: bytes) -> Array:
        value = self._saved[key].popleft()
        if not self._saved[key]:
            del self._saved[key]
        return value

    def _load(self, history: History, lower: Array, upper: Array, name: str) -> None:
        if not len(history):
            return
        if history.x.shape[1] != len(lower):
            raise ValueError(f"{name} has {history.x.shape[1]} parameters, x0 has {len(lower)}.")
        if (history.values.ndim == 1) != self.scalar:
            held = "residuals" if self.scalar else "scalar values"
            raise ValueError(f"{name} holds {held}, which this optimizer cannot use.")
        values = history.values.reshape(len(history), -1)
        if self._n_values not in (None, values.shape[1]):
            raise ValueError(f"{name} and the history differ in their number of residuals.")
        self._n_values = values.shape[1]
        inside = ((history.x >= lower) & (history.x <= upper)).all(axis=1)
        for point, value in zip(history.x[inside], values[inside], strict=True):
            self._saved[_key(point[self.free] + 0.0)].append(value)

    def _run_batch(self, points: Array) -> list[int]:
        affordable = points[: max(self.budget - self.n_calls, 0)]
        if not len(affordable):
            raise Stop(StopReason.MAXFUN)
        if self.n and time.monotonic() >= self._deadline:
            raise Stop(StopReason.MAXTIME)
        self.n_batches += 1
        self.n_calls += len(affordable)
        full = [self.expand(point) for point in affordable]
        done: dict[int, Array] = {}
        failures: dict[int, Exception] = {}
        try:
            for position, outcome in self._evaluate([point.copy() for point in full]):
                try:
                    value = self._checked(outcome, full[position])
                    self._check_start(affordable[position], value)
                except EvaluationError as failure:
                    failures[position] = failure
                    continue
                done[position] = value
                if self._checkpoint is not None:
                    self._checkpoint.append(full[position], value[0] if self.scalar else value)
        finally:
            rows = [self._record(affordable[i], done[i]) for i in sorted(done)]
        if failures:
            raise failures[min(failures)]
        if len(affordable) < len(points):
            raise Stop(StopReason.MAXFUN)
        return rows

    def _checked(self, outcome: Any, point: Array) -> Array:
        if isinstance(outcome, Exception):
            message = f"The function raised {outcome!r} at x = {point.tolist()}."
            raise EvaluationError(message) from outcome
        try:
            given = np.asarray(outcome)
        except ValueError:  # a ragged list
            given = np.asarray(None)
        value = given.astype(float).reshape(-1) if given.dtype.kind in "fiub" else np.empty(0)
        if not value.size:
            problem = f"{outcome!r} instead of real numbers"
        elif self.scalar and value.size > 1:
            problem = f"{value.size} values instead of one (for residuals, use least squares)"
        elif self._n_values in (None, value.size):
            self._n_values = value.size
            return value
        elif given.ndim == 0 and not np.isfinite(value[0]):  # a bare NaN marks a failed model
            return np.full(self._n_values or 1, value[0])
        else:
            problem = f"{value.size} residuals instead of the {self._n_values} it gave before"
        raise UnusableValueError(f"The function returned {problem} at x = {point.tolist()}.")

    def _check_start(self, point: Array, value: Array) -> None:
        """Before the checkpoint sees it, or a repaired function would find the NaN there."""
        if not np.isfinite(value).all() and self.is_new(point) and (point == self.x0).all():
            raise UnusableValueError(NOT_FINITE_AT_START.format(self._template.tolist()))

    def _record(self, point: Array, value: Array) -> int:
        row = self.n
        if row == 0:
            self._values = np.empty((len(self._x), len(value)))
        elif row == len(self._x):
            self._x, self._values, self._fun = (
                np.concatenate([a, np.empty_like(a)]) for a in (self._x, self._values, self._fun)
            )
        fun = float(value[0] if self.scalar else np.vdot(value, value))
        self._x[row], self._values[row] = point, value
        self._fun[row] = fun if math.isfinite(fun) else math.inf
        self._rows[_key(point)] = row
        self.n += 1
        if self._fun[row] < self._fun[self.best]:
            self.best = row
        return row


def _key(point: Array) -> bytes:
    return point.tobytes()
