"""The problem, and one trust-region descent on exact values from a recorded point to a minimum.

For p parameters x and k residuals r(x), which are costly to evaluate and have no known derivative,

    minimise f(x) = ‖r(x)‖²   subject to   lower ≤ x ≤ upper.

A scalar objective is the case f = r with k = 1. Under noise the objective is ‖E r(x)‖², for which
see `noisy_search`. With the centre x, the radius Δ and a diagonal matrix D of the parameters'
units (`Scaling`), an iteration has four steps.

1. Fit a quadratic model of each residual to the nearest points of the history (`interpolation`):

       r_j(x + D s) ≈ m_j(s) = r_j(x) + J_j s + ½ s' H_j s.

   The model of the objective is M(s) = ‖m(s)‖², or m(s) itself if that is scalar.
2. Find the step s that minimises M within ‖s‖ ≤ Δ and the bounds (`surrogate`, `subproblem`).
3. Evaluate x + D s, which becomes the centre if it is better, and compare the actual with the
   predicted reduction:

       ρ = (f(x) - f(x + D s)) / (M(0) - M(s)).

4. Let the next radius follow the step's length:

       max(Δ / 2, 2 ‖s‖)      if ρ ≥ 0.7,
       max(Δ / 2, ‖s‖)        if 0.1 ≤ ρ < 0.7,
       max(Δ / 10, 0.6 ‖s‖)   otherwise.

After two failures in a row, a geometry step evaluates where the slopes J are least certain. The
descent ends when the predicted reduction or the step falls below its tolerance, once criticality
steps close to the centre have made those slopes accurate.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from dissertation.optimizer.evaluator import Evaluator
from dissertation.optimizer.hidden_constraint import HiddenConstraint
from dissertation.optimizer.interpolation import Fit, choose, interpolate
from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array, StopReason

# Values of ρ, the actual over the predicted reduction.
GOOD = 0.7
ACCEPTABLE = 0.1
CRITICAL_ERROR = 1e-5  # only a model with smaller slope errors may declare a minimum
MAX_RADIUS = 1e6
# In a batch, the radii of further candidates and the distance of the other points, per step length.
BEYOND_BORDER = (3.0, 0.4, 9.0)
WITHIN_BORDER = (0.4,)
SPREAD = 0.15


@dataclass(frozen=True)
class Tuning:
    """What sets the default apart. The chapter's ablation takes these away one by one."""

    spacing: float = 0.02  # of the first sample
    radius: float = 1.0  # of the first step
    curvature: bool = True
    rounds: int = 4  # of the minimisation of the model; the first is a Gauss-Newton step
    scaling: bool = True
    discount_outliers: bool = True
    radius_follows_step: bool = True


@dataclass(frozen=True)
class Scaling:
    """A parameter's unit is its base, or its value once that is larger, times its factor."""

    base: Array
    factors: Array
    ceiling: Array

    def at(self, x: Array) -> Array:
        return np.minimum(np.maximum(self.base, np.abs(x)), self.ceiling) * self.factors


@dataclass(frozen=True)
class TrialStep:
    step: Array
    length: float
    reduction: float  # as the model predicts
    radius: float
    blocked: bool  # by points where the function is not finite


class Descent:
    """The centre is the best point since the descent began. Models use the whole history."""

    def __init__(
        self,
        evaluator: Evaluator,
        options: Options,
        tuning: Tuning,
        scaling: Scaling,
        start: int,
        rng: np.random.Generator,
    ) -> None:
        self.evaluator = evaluator
        self.options = options
        self.tuning = tuning
        self.scaling = scaling
        self.centre = start
        self.rng = rng
        self.radius = math.nan
        self._seen = evaluator.n
        self._failures = 0
        self._criticality_steps = 0
        self._hessian: Array | None = None  # of a scalar objective, in the user's units
        # Residuals that have fallen by 15 digits are zero, however slowly x still moves.
        self._zero = -math.inf if evaluator.scalar else 1e-30 * min(evaluator.fun[start], 1.0)
        self._divergence_limit = 1e20 * max(np.abs(evaluator.x0).max(), 1.0)
        p = len(evaluator.x0)
        self._n_nearest = 4 * p if tuning.curvature else p
        if evaluator.scalar:
            self._n_nearest = max(4 * p, min((p + 1) * (p + 2) // 2, 10 * p))
        self._move()

    def run(self, radius: float, gives_up: Callable[[TrialStep], bool] | None = None) -> StopReason:
        evaluator = self.evaluator
        options = self.options
        self.radius = radius
        initial_points_left = 3 * len(self.x)  # for directions in which the history has no points
        spacing = min(radius, self.tuning.spacing)
        geometry_steps = 0
        while True:
            evaluator.count_iteration()
            self._move()
            if self.f <= self._zero:
                return StopReason.FTOL
            if np.abs(self.x).max() > self._divergence_limit:
                return StopReason.DIVERGED
            fit = self._fit()
            if initial_points_left and self._improve_geometry(fit, 0.5, spacing):
                initial_points_left -= 1
                continue
            initial_points_left = 0
            trial = self._trial(fit, self.radius)
            if gives_up is not None and gives_up(trial):
                return StopReason.FTOL
            least = max(options.convergence_ftol_abs, options.convergence_ftol_rel * abs(self.f))
            if not trial.reduction > least or not evaluator.is_new(self._point(trial.step)):
                if self._criticality_step(fit):
                    continue
                reason = StopReason.XTOL if trial.reduction > least else StopReason.FTOL
                return StopReason.NOT_FINITE if trial.blocked else reason
            # Only repeated failure is worth a point that is no candidate; batches have such anyway.
            is_stuck = (
                self._failures >= 2 and evaluator.batch_size == 1 and geometry_steps < len(self.x)
            )
            if is_stuck and self._improve_geometry(fit, 4 * self.radius, self.radius / 2):
                geometry_steps += 1
                continue
            geometry_steps = 0
            trial, f = self._try(fit, trial)
            rho = (self.f - f) / trial.reduction
            self.radius = self._next_radius(trial, rho)
            self._failures = 0 if rho >= ACCEPTABLE else self._failures + 1
            if rho >= ACCEPTABLE and trial.length > CRITICAL_ERROR:
                self._criticality_steps = 0
            if self._is_negligible(trial, rho):
                nears_zero = not evaluator.scalar and f < 0.1 * self.f
                if nears_zero or not self._criticality_step(fit):
                    is_blocked = trial.blocked or f == math.inf
                    return StopReason.NOT_FINITE if is_blocked else StopReason.XTOL

    def _move(self) -> None:
        evaluator = self.evaluator
        if self._seen < evaluator.n:
            newest = self._seen + int(evaluator.fun[self._seen :].argmin())
            if evaluator.fun[newest] < evaluator.fun[self.centre]:
                self.centre = newest
            self._seen = evaluator.n
        self.x, self.f = evaluator.x[self.centre], float(evaluator.fun[self.centre])
        self.scale = self.scaling.at(self.x)

    def _point(self, step: Array) -> Array:
        return self.x + step * self.scale

    def _fit(self) -> Fit:
        evaluator = self.evaluator
        self._offsets = (evaluator.x - self.x) / self.scale
        self._finite = evaluator.fun < math.inf
        rows = self._finite.nonzero()[0]
        rows = rows[choose(self._offsets[rows], self._n_nearest)]
        value = evaluator.values[self.centre]
        previous = self._hessian
        fit = interpolate(
            self._offsets[rows],
            evaluator.values[rows] - value,
            value,
            scalar=evaluator.scalar,
            previous=None if previous is None else previous * np.outer(self.scale, self.scale),
            robust=self.tuning.discount_outliers,
        )
        if evaluator.scalar:
            self._hessian = fit.model.hessian(np.ones(1)) / np.outer(self.scale, self.scale)
        if self.tuning.curvature and self.tuning.rounds > 1:
            return fit
        return replace(fit, model=replace(fit.model, weights=0 * fit.model.weights))

    def _trial(self, fit: Fit, radius: float) -> TrialStep:
        evaluator = self.evaluator
        model = fit.model
        rounds = self.tuning.rounds
        box = (evaluator.lower - self.x) / self.scale, (evaluator.upper - self.x) / self.scale
        step, reduction = model.step(radius, *box, rounds)
        blocked = False
        if not self._finite.all():
            sides = self._offsets[self._finite], self._offsets[~self._finite]
            constraint = HiddenConstraint.between(*sides, radius)
            if constraint is not None and constraint.normal @ step > constraint.offset:
                shortened = step * constraint.offset / (constraint.normal @ step)
                step = max(
                    constraint.step_along(model, radius, *box, rounds),
                    shortened,
                    key=model.reduction,
                )
                reduction = model.reduction(step)
                blocked = True
        return TrialStep(step, math.sqrt(step @ step), reduction, radius, blocked)

    def _try(self, fit: Fit, trial: TrialStep) -> tuple[TrialStep, float]:
        """Evaluate the candidate and whatever fills its batch. Returns the trial to learn from."""
        evaluator = self.evaluator
        trials = [trial]
        factors = BEYOND_BORDER if trial.length > 0.9 * trial.radius else WITHIN_BORDER
        for factor in factors[: evaluator.batch_size // 2]:
            other = self._trial(fit, factor * trial.length)
            gap = min(math.dist(other.step, known.step) for known in trials)
            if other.reduction > 0 and gap > 0.1 * other.length:
                trials.append(other)
        points = [self._point(t.step) for t in trials]
        points += self._speculate(fit, trial, evaluator.batch_size - len(trials))
        rows = evaluator.evaluate(np.array(points))
        outcomes = list(zip(trials, evaluator.fun[rows].tolist(), strict=False))
        # The best of those that improve, or else the shortest.
        return min(outcomes, key=lambda outcome: (min(outcome[1], self.f), outcome[0].length))

    def _speculate(self, fit: Fit, trial: TrialStep, count: int) -> list[Array]:
        """Points for the next model: around the candidate, or after a failure around the centre."""
        if not count:
            return []
        p = len(self.x)
        anchor = trial.step * (self._failures == 0)
        frames = [fit.slope_errors()[0]]
        while len(frames) * p < count:
            frames.append((len(frames) + 1) * np.linalg.qr(self.rng.standard_normal((p, p)))[0])
        moves = np.concatenate(frames)[:count] * SPREAD * trial.length
        return [self._beside(fit, anchor, move) for move in moves]

    def _criticality_step(self, fit: Fit) -> bool:
        """Improve a model that claims a minimum; on a rough function, not for ever."""
        self._criticality_steps += 1
        if self._criticality_steps > 2 * len(self.x):
            return False
        return self._improve_geometry(fit, CRITICAL_ERROR, CRITICAL_ERROR / 10)

    def _improve_geometry(self, fit: Fit, allowed: float, distance: float) -> bool:
        """Evaluate along directions whose slope error exceeds `allowed`; False if none does."""
        directions, slope_errors = fit.slope_errors()
        moves = distance * directions[slope_errors > allowed][: self.evaluator.batch_size]
        points = [self._beside(fit, 0 * move, move) for move in moves]
        points = [point for point in points if self.evaluator.is_new(point)]
        if points:
            self.evaluator.evaluate(np.array(points))
        return bool(points)

    def _beside(self, fit: Fit, anchor: Array, move: Array) -> Array:
        """The anchor plus or minus a move: new, with room, away from failures, and downhill."""
        evaluator = self.evaluator
        failed = self._offsets[~self._finite]

        def merit(point: Array) -> tuple[bool, bool, float, float]:
            step = (point - self.x) / self.scale
            has_room = abs((step - anchor) @ move) >= 0.49 * (move @ move)
            clearance = np.linalg.norm(failed - step, axis=1).min(initial=10 * math.hypot(*move))
            return evaluator.is_new(point), has_room, float(clearance), fit.model.reduction(step)

        return max((evaluator.inside(self._point(anchor + s * move)) for s in (1, -1)), key=merit)

    def _next_radius(self, trial: TrialStep, rho: float) -> float:
        radius = trial.radius
        length = trial.length
        if not self.tuning.radius_follows_step:
            return radius / 2 if rho < ACCEPTABLE else radius * (2 if length >= radius / 2 else 1)
        if rho >= GOOD:
            # Where the step has enlarged the units, that is growth enough.
            step = trial.step * self.scale / self.scaling.at(self._point(trial.step))
            return min(max(radius / 2, 2 * min(length, math.sqrt(step @ step))), MAX_RADIUS)
        if rho >= ACCEPTABLE:
            return max(radius / 2, length)
        if trial.blocked and rho == -math.inf:  # the constraint was wrong, not the model
            return max(radius / 2, 0.9 * length)
        return max(radius / 10, 0.6 * length)

    def _is_negligible(self, trial: TrialStep, rho: float) -> bool:
        """A step below the tolerance, unless a radius that is about to grow has cut it short."""
        if trial.length > trial.radius / 2 and rho >= ACCEPTABLE:
            return False
        sizes = np.maximum(np.abs(self.x), 1e-3 * self.scale)
        tolerances = self.options.convergence_xtol_rel * sizes + self.options.convergence_xtol_abs
        return bool((np.abs(trial.step) * self.scale <= tolerances).all())
