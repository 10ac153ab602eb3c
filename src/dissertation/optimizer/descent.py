"""One trust-region descent on exact values, from a recorded point to a minimum."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dissertation.optimizer.barrier import Barrier
from dissertation.optimizer.interpolation import Fit, choose, interpolate
from dissertation.optimizer.ledger import Ledger
from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array, StopReason

GOOD, ACCEPTABLE = 0.7, 0.1  # values of ρ, the actual over the predicted gain
SHARP = 1e-5  # only a model with less blur than this may declare a minimum
MAX_RADIUS = 1e6
# In a batch, the radii of further candidates and the distance of the other points, per step length.
BEYOND_BORDER, WITHIN_BORDER, SPREAD = (3.0, 0.4, 9.0), (0.4,), 0.15


@dataclass(frozen=True)
class Design:
    """What sets the default apart. The chapter's ablation takes these away one by one."""

    spacing: float = 0.02  # of the first sample
    radius: float = 1.0  # of the first step
    curvature: bool = True
    rounds: int = 4  # of the minimisation of the model; the first is a Gauss-Newton step
    scaling: bool = True
    discount_outliers: bool = True
    radius_follows_step: bool = True


@dataclass(frozen=True)
class Units:
    """A parameter's unit is its base, or its value once that is larger, times its factor."""

    base: Array
    factors: Array
    ceiling: Array

    def at(self, x: Array) -> Array:
        return np.minimum(np.maximum(self.base, np.abs(x)), self.ceiling) * self.factors


@dataclass(frozen=True)
class Trial:
    step: Array
    length: float
    gain: float  # as the model predicts
    radius: float
    blocked: bool  # by points where the function is not finite


class Descent:
    """The centre is the best point since the descent began. Models use the whole history."""

    def __init__(
        self,
        ledger: Ledger,
        options: Options,
        design: Design,
        units: Units,
        start: int,
        rng: np.random.Generator,
    ) -> None:
        self.ledger, self.options, self.design, self.units = ledger, options, design, units
        self.centre, self.rng, self.radius = start, rng, math.nan
        self._seen, self._failures, self._verifications = ledger.n, 0, 0
        self._hessian: Array | None = None  # of a scalar objective, in the user's units
        # Residuals that have fallen by 15 digits are zero, however slowly x still moves.
        self._zero = -math.inf if ledger.scalar else 1e-30 * min(ledger.fun[start], 1.0)
        self._horizon = 1e20 * max(np.abs(ledger.x0).max(), 1.0)
        p = len(ledger.x0)
        self._n_nearest = 4 * p if design.curvature else p
        if ledger.scalar:
            self._n_nearest = max(4 * p, min((p + 1) * (p + 2) // 2, 10 * p))
        self._move()

    def run(self, radius: float, gives_up: Callable[[Trial], bool] | None = None) -> StopReason:
        ledger, options, self.radius = self.ledger, self.options, radius
        surveys_left = 3 * len(self.x)  # for directions in which the history has no points
        repairs = 0
        while True:
            ledger.count_iteration()
            self._move()
            if self.f <= self._zero:
                return StopReason.FTOL
            if np.abs(self.x).max() > self._horizon:
                return StopReason.DIVERGED
            fit = self._fit()
            if surveys_left and self._sharpen(fit, 0.5, min(radius, self.design.spacing)):
                surveys_left -= 1
                continue
            surveys_left, trial = 0, self._trial(fit, self.radius)
            if gives_up is not None and gives_up(trial):
                return StopReason.FTOL
            least = max(options.convergence_ftol_abs, options.convergence_ftol_rel * abs(self.f))
            if not trial.gain > least or not ledger.is_new(self._point(trial.step)):
                if self._verify(fit):
                    continue
                reason = StopReason.XTOL if trial.gain > least else StopReason.FTOL
                return StopReason.NOT_FINITE if trial.blocked else reason
            # Only repeated failure is worth a point that is no candidate; batches have such anyway.
            is_stuck = self._failures >= 2 and ledger.batch_size == 1 and repairs < len(self.x)
            if is_stuck and self._sharpen(fit, 4 * self.radius, self.radius / 2):
                repairs += 1
                continue
            repairs = 0
            trial, f = self._try(fit, trial)
            rho = (self.f - f) / trial.gain
            self.radius = self._next_radius(trial, rho)
            self._failures = 0 if rho >= ACCEPTABLE else self._failures + 1
            if rho >= ACCEPTABLE and trial.length > SHARP:
                self._verifications = 0
            if self._is_negligible(trial, rho):
                nears_zero = not ledger.scalar and f < 0.1 * self.f
                if nears_zero or not self._verify(fit):
                    is_blocked = trial.blocked or f == math.inf
                    return StopReason.NOT_FINITE if is_blocked else StopReason.XTOL

    def _move(self) -> None:
        ledger = self.ledger
        if self._seen < ledger.n:
            newest = self._seen + int(ledger.fun[self._seen :].argmin())
            if ledger.fun[newest] < ledger.fun[self.centre]:
                self.centre = newest
            self._seen = ledger.n
        self.x, self.f = ledger.x[self.centre], float(ledger.fun[self.centre])
        self.scale = self.units.at(self.x)

    def _point(self, step: Array) -> Array:
        return self.x + step * self.scale

    def _fit(self) -> Fit:
        ledger = self.ledger
        self._offsets, self._finite = (ledger.x - self.x) / self.scale, ledger.fun < math.inf
        rows = self._finite.nonzero()[0]
        rows = rows[choose(self._offsets[rows], self._n_nearest)]
        value, previous = ledger.values[self.centre], self._hessian
        fit = interpolate(
            self._offsets[rows],
            ledger.values[rows] - value,
            value,
            scalar=ledger.scalar,
            previous=None if previous is None else previous * np.outer(self.scale, self.scale),
            robust=self.design.discount_outliers,
        )
        if ledger.scalar:
            self._hessian = fit.model.hessian(np.ones(1)) / np.outer(self.scale, self.scale)
        if self.design.curvature and self.design.rounds > 1:
            return fit
        return replace(fit, model=replace(fit.model, weights=0 * fit.model.weights))

    def _trial(self, fit: Fit, radius: float) -> Trial:
        ledger, model, rounds = self.ledger, fit.model, self.design.rounds
        box = (ledger.lower - self.x) / self.scale, (ledger.upper - self.x) / self.scale
        step, gain = model.step(radius, *box, rounds)
        blocked = False
        if not self._finite.all():
            sides = self._offsets[self._finite], self._offsets[~self._finite]
            barrier = Barrier.between(*sides, radius)
            if barrier is not None and barrier.normal @ step > barrier.offset:
                shortened = step * barrier.offset / (barrier.normal @ step)
                step = max(
                    barrier.step_along(model, radius, *box, rounds), shortened, key=model.gain
                )
                gain, blocked = model.gain(step), True
        return Trial(step, math.sqrt(step @ step), gain, radius, blocked)

    def _try(self, fit: Fit, trial: Trial) -> tuple[Trial, float]:
        """Evaluate the candidate and whatever fills its batch. Returns the trial to learn from."""
        ledger, trials = self.ledger, [trial]
        factors = BEYOND_BORDER if trial.length > 0.9 * trial.radius else WITHIN_BORDER
        for factor in factors[: ledger.batch_size // 2]:
            other = self._trial(fit, factor * trial.length)
            gap = min(math.dist(other.step, known.step) for known in trials)
            if other.gain > 0 and gap > 0.1 * other.length:
                trials.append(other)
        points = [self._point(t.step) for t in trials]
        points += self._speculate(fit, trial, ledger.batch_size - len(trials))
        rows = ledger.evaluate(np.array(points))
        outcomes = list(zip(trials, ledger.fun[rows].tolist(), strict=False))
        # The best of those that improve, or else the shortest.
        return min(outcomes, key=lambda outcome: (min(outcome[1], self.f), outcome[0].length))

    def _speculate(self, fit: Fit, trial: Trial, count: int) -> list[Array]:
        """Points for the next model: around the candidate, or after a failure around the centre."""
        if not count:
            return []
        p, anchor = len(self.x), trial.step * (self._failures == 0)
        frames = [fit.blurs()[0]]
        while len(frames) * p < count:
            frames.append((len(frames) + 1) * np.linalg.qr(self.rng.standard_normal((p, p)))[0])
        moves = np.concatenate(frames)[:count] * SPREAD * trial.length
        return [self._beside(fit, anchor, move) for move in moves]

    def _verify(self, fit: Fit) -> bool:
        """Sharpen a model that claims a minimum; on a rough function, not for ever."""
        self._verifications += 1
        return self._verifications <= 2 * len(self.x) and self._sharpen(fit, SHARP, SHARP / 10)

    def _sharpen(self, fit: Fit, allowed: float, distance: float) -> bool:
        """Evaluate along directions with more blur than `allowed`; False if there is none."""
        directions, blurs = fit.blurs()
        moves = distance * directions[blurs > allowed][: self.ledger.batch_size]
        points = [self._beside(fit, 0 * move, move) for move in moves]
        points = [point for point in points if self.ledger.is_new(point)]
        if points:
            self.ledger.evaluate(np.array(points))
        return bool(points)

    def _beside(self, fit: Fit, anchor: Array, move: Array) -> Array:
        """The anchor plus or minus a move: new, with room, away from failures, and downhill."""
        ledger, failed = self.ledger, self._offsets[~self._finite]

        def merit(point: Array) -> tuple[bool, bool, float, float]:
            step = (point - self.x) / self.scale
            has_room = abs((step - anchor) @ move) >= 0.49 * (move @ move)
            clearance = np.linalg.norm(failed - step, axis=1).min(initial=10 * math.hypot(*move))
            return ledger.is_new(point), has_room, float(clearance), fit.model.gain(step)

        return max((ledger.inside(self._point(anchor + s * move)) for s in (1, -1)), key=merit)

    def _next_radius(self, trial: Trial, rho: float) -> float:
        radius, length = trial.radius, trial.length
        if not self.design.radius_follows_step:
            return radius / 2 if rho < ACCEPTABLE else radius * (2 if length >= radius / 2 else 1)
        if rho >= GOOD:
            # Where the step has enlarged the units, that is growth enough.
            step = trial.step * self.scale / self.units.at(self._point(trial.step))
            return min(max(radius / 2, 2 * min(length, math.sqrt(step @ step))), MAX_RADIUS)
        if rho >= ACCEPTABLE:
            return max(radius / 2, length)
        if trial.blocked and rho == -math.inf:  # the barrier was wrong, not the model
            return max(radius / 2, 0.9 * length)
        return max(radius / 10, 0.6 * length)

    def _is_negligible(self, trial: Trial, rho: float) -> bool:
        """A step below the tolerance, unless a radius that is about to grow has cut it short."""
        if trial.length > trial.radius / 2 and rho >= ACCEPTABLE:
            return False
        sizes = np.maximum(np.abs(self.x), 1e-3 * self.scale)
        tolerances = self.options.convergence_xtol_rel * sizes + self.options.convergence_xtol_abs
        return bool((np.abs(trial.step) * self.scale <= tolerances).all())
