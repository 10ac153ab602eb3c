"""A problem's function with a budget, which notes when a solver first passes each tolerance."""

import time

import numpy as np

from dissertation.optimizer.chapter.data.problems import Problem
from dissertation.optimizer.results import Array

TOLERANCES = (1e-1, 1e-2, 1e-3, 1e-5, 1e-7)


class RunOver(BaseException):
    """Ends a run from inside the function, past the handlers of any solver."""


class Tracker:
    """The function that a solver sees. The test of Moré and Wild applies to noise-free values."""

    def __init__(
        self, problem: Problem, budget: int, tolerance: float, sd: float, seed: int
    ) -> None:
        self.problem = problem
        self.budget = budget
        self.sd = sd
        self.calls = self.batches = 0
        self.seconds = 0.0
        self.passed: dict[float, tuple[int, int]] = {}
        self._tolerance = tolerance
        self._rng = np.random.default_rng(seed)
        self._last: tuple[bytes, Array] = (b"", np.empty(0))
        self._distance = problem.objective(problem.x0) - problem.f_best

    def __call__(self, x: Array) -> Array:
        return self.batch([x])[0]

    def scalar(self, x: Array) -> float:
        residuals = self(x)
        return float(residuals @ residuals)

    def batch(self, points: list[Array]) -> list[Array]:
        self.batches += 1
        began = time.process_time()
        try:
            return [self._evaluate(x) for x in points]
        finally:
            self.seconds += time.process_time() - began

    def gap(self, objective: float) -> float:
        return (objective - self.problem.f_best) / self._distance

    def _evaluate(self, x: Array) -> Array:
        if self.calls == self.budget:
            raise RunOver
        self.calls += 1
        if (point := x.tobytes()) != self._last[0]:  # under noise, solvers repeat their points
            self._last = point, self.problem.residuals(x)
        residuals = self._last[1].copy()
        gap = self.gap(float(residuals @ residuals))
        for tolerance in TOLERANCES:
            if gap <= tolerance:
                self.passed.setdefault(tolerance, (self.calls, self.batches))
        if self._tolerance in self.passed:
            raise RunOver
        if self.sd:
            return residuals + self.sd * self._rng.standard_normal(len(residuals))
        return residuals
