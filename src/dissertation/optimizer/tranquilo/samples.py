"""The history by distinct point, with the means over repeated evaluations."""

import numpy as np

from dissertation.optimizer.evaluator import Evaluator
from dissertation.optimizer.results import Array, Indices


class Samples:
    """Points are in units of `scale`. One value that is not finite rules a point out."""

    def __init__(self, evaluator: Evaluator, scale: Array) -> None:
        self.evaluator = evaluator
        self.scale = scale
        self.lower, self.upper = evaluator.lower / scale, evaluator.upper / scale
        self._rows: list[list[int]] = []
        self._first: list[int] = []
        self._index_of_row: list[int] = []
        self._index_of_point: dict[bytes, int] = {}
        self.points = np.empty((0, len(scale)))
        self.finite = np.empty(0, dtype=bool)
        self.update()

    @property
    def ledger(self) -> Evaluator:
        """The released name, which a user's own acceptance step may read."""
        return self.evaluator

    def add(self, points: Array, repetitions: int = 1) -> Indices:
        """Evaluate new points, and return their indices."""
        rows = self.evaluator.evaluate(np.repeat(points * self.scale, repetitions, axis=0))
        self.update()
        return np.array([self._index_of_row[row] for row in rows[::repetitions]], dtype=np.intp)

    def top_up(self, indices: Indices, totals: int | list[int]) -> None:
        lacking = np.maximum(np.subtract(totals, [self.count(i) for i in indices]), 0)
        if lacking.any():
            self.evaluator.evaluate(np.repeat([self.x(i) for i in indices], lacking, axis=0))
            self.update()

    def x(self, index: int) -> Array:
        return self.evaluator.x[self._first[index]]

    def index_of(self, row: int) -> int:
        return self._index_of_row[row]

    def count(self, index: int) -> int:
        return len(self._rows[index])

    def values(self, index: int) -> Array:
        return self.evaluator.values[self._rows[index]]

    def means(self, indices: Indices) -> Array:
        if not self.evaluator.noisy:
            return self.evaluator.values[[self._first[i] for i in indices]]
        return np.array([self._finite_values(i).mean(axis=0) for i in indices])

    def objective(self, index: int) -> float:
        """With repeated residuals, the unbiased estimate ‖r̄‖² - tr Σ̂ / m of ‖E r‖²."""
        if not self.finite[index]:
            return np.inf
        if self.count(index) == 1:
            return float(self.evaluator.fun[self._first[index]])
        values = self.values(index)
        mean = values.mean(axis=0)
        if self.evaluator.scalar:
            return float(mean[0])
        return float(mean @ mean - values.var(axis=0, ddof=1).sum() / len(values))

    def near(self, centre: Array, radius: float) -> Indices:
        return np.flatnonzero(
            self.finite & (np.linalg.norm(self.points - centre, axis=1) <= radius)
        )

    def update(self) -> None:
        new = range(len(self._index_of_row), self.evaluator.n)
        for row in new:
            index = self._index_of_point.setdefault(
                self.evaluator.x[row].tobytes(), len(self._rows)
            )
            if index == len(self._rows):
                self._rows.append([])
                self._first.append(row)
            self._rows[index].append(row)
            self._index_of_row.append(index)
        added = self._first[len(self.points) :]
        self.points = np.vstack([self.points, self.evaluator.x[added] / self.scale])
        self.finite = np.concatenate([self.finite, np.ones(len(added), dtype=bool)])
        self.finite[[self._index_of_row[r] for r in new if self.evaluator.fun[r] == np.inf]] = False

    def _finite_values(self, index: int) -> Array:
        rows = self._rows[index]
        return self.evaluator.values[rows][np.isfinite(self.evaluator.fun[rows])]
