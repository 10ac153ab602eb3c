"""The default search under noise, which regresses on many points instead of repeating a few.

While the signal dwarfs the noise, it is the search for exact values. Then each iteration evaluates
the centre twice, for the variance, and random orthogonal points at the radius. The radius is kept
as large as a quadratic can bear, since wide designs give precise slopes.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from dissertation.optimizer.evaluator import Evaluator
from dissertation.optimizer.options import Options
from dissertation.optimizer.regression import Regression, regress
from dissertation.optimizer.results import Array, Indices, StopReason
from dissertation.optimizer.search import ExactSearch
from dissertation.optimizer.trust_region import Tuning

FIRST_RADIUS = 0.1
MIN_RADIUS = 1e-9
MAX_RADIUS = 1.0  # only clear reductions exceed it
REGRESSION_RADIUS = 2.0  # points within this many radii enter the regression
CRITICAL_VALUE = 3.0  # standard deviations that make a difference clear
MEMORY = 0.8  # the weight that the variance estimate keeps per iteration
GROW = 1.3
SHRINK = 0.7
GROW_ON_SUCCESS = 1.6
AVERAGED = 0.25  # the share of the latest centres whose mean is returned


@dataclass(frozen=True)
class Iteration:
    """A regression around `x`, on offsets in multiples of `unit`, and the step it suggests."""

    x: Array
    unit: Array
    fit: Regression
    n_points: int
    step: Array
    reduction: float


class NoisySearch:
    def __init__(self, evaluator: Evaluator, options: Options, scale: Array | None) -> None:
        self.evaluator = evaluator
        self.options = options
        self.radius = options.radius or FIRST_RADIUS
        self.exact = ExactSearch(evaluator, options, scale, Tuning(spacing=self.radius))
        self.x = evaluator.x0
        self.factors = np.ones(len(evaluator.x0))
        self.centres: list[Array] = []
        self.last: Iteration | None = None
        self._squares = np.zeros(1)
        self._freedom = 0.0
        self._follows_best = False

    def solution(self) -> tuple[Array, Array]:
        """The mean of the latest centres, unless the model finds the last one clearly better."""
        evaluator = self.evaluator
        last = self.last
        if last is None:
            x = evaluator.x[evaluator.best] if self._follows_best else self.x
            rows = (evaluator.x == x).all(axis=1) & (evaluator.fun < math.inf)
            return x, evaluator.values[rows if rows.any() else [evaluator.best]].mean(axis=0)
        latest = self.centres[-math.ceil(AVERAGED * len(self.centres)) :]
        steps = (np.array(latest) - last.x) / last.unit
        step = steps[-1]
        model = last.fit.model
        close = steps[np.linalg.norm(steps - step, axis=1) <= REGRESSION_RADIUS]
        if model.reduction(step) - model.reduction(close.mean(axis=0)) < self._objective_sd(
            model.value
        ):
            step = close.mean(axis=0)
        return evaluator.inside(last.x + step * last.unit), model.predict(step)

    def run(self) -> StopReason:
        if (reason := self._initial_descent()) is not None:
            return reason
        reductions: deque[float] = deque(maxlen=5)
        while self.radius > MIN_RADIUS:
            self.evaluator.count_iteration()
            last = self._iterate()
            reductions.append(last.reduction if last.step @ last.step < 0.8 else math.inf)
            objective = abs(self._objective(last.fit.model.value))
            least = self.options.convergence_ftol_rel * objective
            if len(reductions) == 5 and max(reductions) <= max(
                least, self.options.convergence_ftol_abs
            ):
                return StopReason.FTOL
        is_blocked = (self.evaluator.fun[-len(self.x) - 2 :] == math.inf).any()
        return StopReason.NOT_FINITE if is_blocked else StopReason.RADIUS

    def _initial_descent(self) -> StopReason | None:
        """Descend as without noise while reductions are clear. A reason, if there is no noise."""
        evaluator = self.evaluator
        evaluator.start(repetitions=3)
        start = evaluator.values[0]
        self._learn_variances(np.flatnonzero((evaluator.x == self.x).all(axis=1)))
        self.exact.initialize(self.radius)
        others = (evaluator.x != self.x).any(axis=1) & (evaluator.fun < math.inf)
        signals = ((evaluator.values[others] - start) ** 2).sum(axis=1)
        if not signals.size or np.median(signals) < CRITICAL_VALUE**2 * self._variances().sum():
            return None
        self._follows_best = True
        descent = self.exact.descent(evaluator.best)
        reason = descent.run(
            self.exact.radius,
            lambda trial: (
                bool(self._squares.any())
                and trial.reduction
                < CRITICAL_VALUE * self._objective_sd(evaluator.values[descent.centre])
            ),
        )
        self.x = evaluator.x[evaluator.best]
        self._follows_best = False
        self._squares = np.zeros(1)  # the noise may differ here
        self._freedom = 0.0
        self._learn_variances(evaluator.evaluate(np.array([self.x] * 3)))
        return None if self._squares.any() else reason

    def _iterate(self) -> Iteration:
        evaluator = self.evaluator
        previous = self.last
        rows = evaluator.evaluate(self._design())
        self._learn_variances(rows[:2])
        is_worse = is_success = False
        if previous is not None:
            before = previous.fit.model.value
            sd = self._objective_sd(before)
            fall = self._objective(before) - self._unbiased_objective(rows[:2])
            is_worse = not fall > -CRITICAL_VALUE * sd
            is_success = previous.reduction > 2 * sd and fall > previous.reduction / 2
            if is_worse:
                self.x = self.centres[-1] = previous.x
                self.radius /= 2
        last = self.last = self._regress()
        self.x = evaluator.inside(last.x + last.step * last.unit)
        self.centres.append(self.x)
        if is_success and last.step @ last.step > 0.8:
            self.radius *= GROW_ON_SUCCESS
        elif not is_worse:
            # The bias that is tolerated falls as the regression gains points.
            tolerated = 1 + math.sqrt(2.5 * (len(self.x) + 2) / last.n_points)
            grown = min(GROW * self.radius, max(self.radius, MAX_RADIUS))
            self.radius = SHRINK * self.radius if last.fit.misfit > tolerated else grown
        # Widen the design along parameters with weak effects, and narrow it along strong ones.
        strengths = np.log(np.maximum(last.fit.effects, 1.0))
        change = np.exp(np.clip(0.2 * (strengths.mean() - strengths), -0.3, 0.3))
        self.factors = np.clip(self.factors * change, 0.1, 10.0)
        return last

    def _unit(self) -> Array:
        unit = self.radius * self.exact.scaling.at(self.x) * self.factors
        return np.minimum(unit, self.evaluator.upper - self.evaluator.lower)

    def _design(self) -> Array:
        """Whole batches, and more points once a few would no longer change the regression."""
        evaluator = self.evaluator
        rng = self.exact.rng
        p = len(self.x)
        wanted = 2 + max(p, 0.03 * (self.last.n_points if self.last else 0))
        count = math.ceil(wanted / evaluator.batch_size) * evaluator.batch_size - 2
        frames = np.linalg.qr(rng.standard_normal((math.ceil(count / p), p, p)))[0]
        moves = frames.reshape(-1, p)[:count] * rng.choice([-1, 1], (count, 1)) * self._unit()
        is_inside = evaluator.inside(self.x + moves) == self.x + moves
        return np.vstack([self.x, self.x, self.x + np.where(is_inside, moves, -moves)])

    def _regress(self) -> Iteration:
        evaluator = self.evaluator
        x = self.x
        unit = self._unit()
        offsets = (evaluator.x - x) / unit
        near = (np.vecdot(offsets, offsets) <= 1.001 * REGRESSION_RADIUS**2) & (
            evaluator.fun < math.inf
        )
        sizes = np.abs(evaluator.fun)
        # An exploded value would swamp all others.
        near &= sizes <= 1e12 * (np.quantile(sizes[near], 0.25) + self._variances().sum() + 1)
        fit = regress(
            offsets[near], evaluator.values[near], self._variances(), scalar=evaluator.scalar
        )
        box = (evaluator.lower - x) / unit, (evaluator.upper - x) / unit
        return Iteration(x, unit, fit, int(near.sum()), *fit.model.step(1.0, *box, Tuning.rounds))

    def _learn_variances(self, rows: Indices) -> None:
        values = self.evaluator.values[rows[self.evaluator.fun[rows] < math.inf]]
        if len(values) > 1:
            deviations = values - values[0]  # exact zeros for a function without noise
            self._squares = MEMORY * self._squares + len(values) * deviations.var(axis=0)
            self._freedom = MEMORY * self._freedom + len(values) - 1

    def _variances(self) -> Array:
        """Each residual's own, plus a little of the mean: a few draws may agree by chance."""
        own = np.broadcast_to(self._squares, self.evaluator.values.shape[1]) / max(
            self._freedom, 1.0
        )
        return (
            0.95 * own
            + 0.05 * own.mean()
            + 1e-30 * abs(self.evaluator.fun[self.evaluator.best])
            + 1e-200
        )

    def _objective(self, value: Array) -> float:
        return float(value[0] if self.evaluator.scalar else value @ value)

    def _unbiased_objective(self, pair: Indices) -> float:
        """The product of two independent draws of the residuals has the mean ‖E r‖²."""
        if (self.evaluator.fun[pair] == math.inf).any():
            return math.inf
        first, second = self.evaluator.values[pair]
        return float((first[0] + second[0]) / 2 if self.evaluator.scalar else first @ second)

    def _objective_sd(self, value: Array) -> float:
        variances = self._variances()
        if self.evaluator.scalar:
            return math.sqrt(variances[0])
        return math.sqrt(4 * value**2 @ variances + 2 * variances @ variances)
