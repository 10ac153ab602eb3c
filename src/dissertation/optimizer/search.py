"""The default search without noise: a first sample, a descent, and restarts."""

import math

import numpy as np

from dissertation.optimizer.evaluator import Evaluator, Stop
from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array, StopReason
from dissertation.optimizer.scaling import axis_points, balance, first_sample, guess_scale
from dissertation.optimizer.trust_region import Descent, Scaling, TrialStep, Tuning

RESTART_SD = 0.3  # standard deviation of a restart's point, relative to the parameters
RESTART_RADIUS = 0.1
SAME_MINIMUM = 0.02  # a restart ends this close to the known minimum, in units of the scale


class ExactSearch:
    def __init__(
        self, evaluator: Evaluator, options: Options, scale: Array | None, tuning: Tuning
    ) -> None:
        self.evaluator = evaluator
        self.options = options
        self.tuning = tuning
        self.rng = np.random.default_rng(options.seed)
        self.radius = options.radius or tuning.radius
        self.adapts = scale is None and tuning.scaling
        if self.adapts:
            scale = guess_scale(evaluator.x0, evaluator.lower, evaluator.upper)
        elif scale is None:
            scale = np.full(len(evaluator.x0), max(np.abs(evaluator.x0).max(), 1.0))
        self.scaling = Scaling(scale, np.ones(len(scale)), scale)

    def solution(self) -> tuple[Array, Array]:
        return self.evaluator.x[self.evaluator.best], self.evaluator.values[self.evaluator.best]

    def run(self) -> StopReason:
        evaluator = self.evaluator
        start = self.initialize(min(self.tuning.spacing, self.radius))
        reason = self.descent(evaluator.best).run(self.radius)
        n_unsuccessful = attempts = 0
        while n_unsuccessful < self.options.n_restarts and not self._has_zero_residuals(start):
            before = float(evaluator.fun[evaluator.best])
            try:
                other = self._restart(evaluator.x[evaluator.best] if attempts % 2 else evaluator.x0)
            except Stop:
                if self._has_improved(before):
                    raise
                break  # the limit has ended the restart, but the minimum stands
            attempts += 1
            if self._has_improved(before):
                reason = other
            else:
                n_unsuccessful += 1
        return reason

    def initialize(self, spacing: float) -> int:
        """Evaluate the start and the first sample, settle the units, return the start's row."""
        evaluator = self.evaluator
        scale = self.scaling.base
        factors = self.scaling.factors
        first_points = np.vstack([evaluator.x0, axis_points(evaluator, spacing * scale)])
        if evaluator.holds_another_run(first_points):
            evaluator.start()
            evaluator.absorb_saved()
        else:
            scale, slopes = first_sample(evaluator, scale, spacing)
            factors = balance(slopes)
        if self.adapts:
            self.scaling = Scaling(scale, factors, evaluator.upper - evaluator.lower)
        return int(evaluator.rows_of(evaluator.x0[None])[0])

    def descent(self, start: int) -> Descent:
        return Descent(self.evaluator, self.options, self.tuning, self.scaling, start, self.rng)

    def _restart(self, around: Array) -> StopReason:
        """A cautious descent from a random point, given up if it leads to the known minimum.

        Long first steps are fast, but they may land on a plateau or in another basin.
        """
        evaluator = self.evaluator
        known = self.evaluator.best
        spread = RESTART_SD * np.maximum(np.abs(around), 0.1 * self.scaling.base)
        for shrink in (1, 0.5, 0.25, 0.1):
            move = shrink * spread * self.rng.standard_normal(len(around))
            move[evaluator.inside(around + move) != around + move] *= -1
            row = evaluator.evaluate((around + move)[None])[0]
            if evaluator.fun[row] < math.inf:
                break
        else:
            return StopReason.NOT_FINITE
        descent = self.descent(row)

        def gives_up(trial: TrialStep) -> bool:
            if evaluator.best != known:
                return False
            gaps = (descent.x - evaluator.x[known]) / descent.scale
            is_back = min(np.abs(gaps).max(), np.abs(gaps + trial.step).max()) < SAME_MINIMUM
            # In a flat valley the same minimum is reached at another point.
            return is_back or descent.f - evaluator.fun[known] < 1e-4 * abs(evaluator.fun[known])

        return descent.run(min(RESTART_RADIUS, self.radius), gives_up)

    def _has_improved(self, before: float) -> bool:
        return bool(self.evaluator.fun[self.evaluator.best] < before - 1e-6 * abs(before))

    def _has_zero_residuals(self, start: int) -> bool:
        """No restart can do better than residuals of zero."""
        evaluator = self.evaluator
        return not evaluator.scalar and bool(
            evaluator.fun[evaluator.best] <= 1e-14 * min(evaluator.fun[start], 1)
        )
