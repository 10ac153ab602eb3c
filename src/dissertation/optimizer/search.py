"""The default search without noise: a first sample, a descent, and restarts."""

import math

import numpy as np

from dissertation.optimizer.descent import Descent, Design, Trial, Units
from dissertation.optimizer.ledger import Ledger, Stop
from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array, StopReason
from dissertation.optimizer.scaling import axis_points, balance, first_sample, guess_scale

JUMP = 0.3  # standard deviation of a restart's point, relative to the parameters
RESTART_RADIUS = 0.1
SAME_MINIMUM = 0.02  # a restart ends this close to the known minimum, in units of the scale


class ExactSearch:
    def __init__(
        self, ledger: Ledger, options: Options, scale: Array | None, design: Design
    ) -> None:
        self.ledger, self.options, self.design = ledger, options, design
        self.rng = np.random.default_rng(options.seed)
        self.radius = options.radius or design.radius
        self.adapts = scale is None and design.scaling
        if self.adapts:
            scale = guess_scale(ledger.x0, ledger.lower, ledger.upper)
        elif scale is None:
            scale = np.full(len(ledger.x0), max(np.abs(ledger.x0).max(), 1.0))
        self.units = Units(scale, np.ones(len(scale)), scale)

    def solution(self) -> tuple[Array, Array]:
        return self.ledger.x[self.ledger.best], self.ledger.values[self.ledger.best]

    def run(self) -> StopReason:
        ledger = self.ledger
        start = self.survey(min(self.design.spacing, self.radius))
        reason = self.descent(ledger.best).run(self.radius)
        in_vain = attempts = 0
        while in_vain < self.options.n_restarts and not self._is_perfect(start):
            before = float(ledger.fun[ledger.best])
            try:
                other = self._restart(ledger.x[ledger.best] if attempts % 2 else ledger.x0)
            except Stop:
                if self._has_fallen(before):
                    raise
                break  # the limit has ended the restart, but the minimum stands
            attempts += 1
            if self._has_fallen(before):
                reason = other
            else:
                in_vain += 1
        return reason

    def survey(self, spacing: float) -> int:
        """Evaluate the start and the first sample, settle the units, return the start's row."""
        ledger, scale, factors = self.ledger, self.units.base, self.units.factors
        if ledger.holds_another_run(np.vstack([ledger.x0, axis_points(ledger, spacing * scale)])):
            ledger.start()
            ledger.absorb_saved()
        else:
            scale, slopes = first_sample(ledger, scale, spacing)
            factors = balance(slopes)
        if self.adapts:
            self.units = Units(scale, factors, ledger.upper - ledger.lower)
        return int(ledger.rows_of(ledger.x0[None])[0])

    def descent(self, start: int) -> Descent:
        return Descent(self.ledger, self.options, self.design, self.units, start, self.rng)

    def _restart(self, around: Array) -> StopReason:
        """A cautious descent from a random point, given up if it leads to the known minimum.

        Long first steps are fast, but they may land on a plateau or in another basin.
        """
        ledger, known = self.ledger, self.ledger.best
        spread = JUMP * np.maximum(np.abs(around), 0.1 * self.units.base)
        for shrink in (1, 0.5, 0.25, 0.1):
            move = shrink * spread * self.rng.standard_normal(len(around))
            move[ledger.inside(around + move) != around + move] *= -1
            row = ledger.evaluate((around + move)[None])[0]
            if ledger.fun[row] < math.inf:
                break
        else:
            return StopReason.NOT_FINITE
        descent = self.descent(row)

        def gives_up(trial: Trial) -> bool:
            if ledger.best != known:
                return False
            gaps = (descent.x - ledger.x[known]) / descent.scale
            is_back = min(np.abs(gaps).max(), np.abs(gaps + trial.step).max()) < SAME_MINIMUM
            # In a flat valley the same minimum is reached at another point.
            return is_back or descent.f - ledger.fun[known] < 1e-4 * abs(ledger.fun[known])

        return descent.run(min(RESTART_RADIUS, self.radius), gives_up)

    def _has_fallen(self, before: float) -> bool:
        return bool(self.ledger.fun[self.ledger.best] < before - 1e-6 * abs(before))

    def _is_perfect(self, start: int) -> bool:
        """No restart can do better than residuals of zero."""
        ledger = self.ledger
        return not ledger.scalar and bool(
            ledger.fun[ledger.best] <= 1e-14 * min(ledger.fun[start], 1)
        )
