"""The default search under noise, which regresses on many points instead of repeating a few.

While the signal dwarfs the noise, it is the search for exact values. Then each iteration evaluates
the centre twice, for the variance, and random orthogonal points at the radius. The radius is kept
as large as a quadratic can bear, since wide designs give precise slopes.
"""

import math
from collections import deque
from dataclasses import dataclass

import numpy as np

from dissertation.optimizer.descent import Design
from dissertation.optimizer.ledger import Ledger
from dissertation.optimizer.options import Options
from dissertation.optimizer.regression import Regression, regress
from dissertation.optimizer.results import Array, Indices, StopReason
from dissertation.optimizer.search import ExactSearch

FIRST_RADIUS, MIN_RADIUS, MAX_RADIUS = 0.1, 1e-9, 1.0  # only clear gains exceed the last
REACH = 2.0  # points within this many radii enter the regression
CLEAR = 3.0  # standard deviations that make a difference clear
MEMORY = 0.8  # the weight that the variance estimate keeps per iteration
GROW, SHRINK, LEAP = 1.3, 0.7, 1.6
AVERAGED = 0.25  # the share of the latest centres whose mean is returned


@dataclass(frozen=True)
class Round:
    """A regression around `x`, on offsets in multiples of `unit`, and the step it suggests."""

    x: Array
    unit: Array
    fit: Regression
    n_points: int
    step: Array
    gain: float


class NoisySearch:
    def __init__(self, ledger: Ledger, options: Options, scale: Array | None) -> None:
        self.ledger, self.options = ledger, options
        self.radius = options.radius or FIRST_RADIUS
        self.exact = ExactSearch(ledger, options, scale, Design(spacing=self.radius))
        self.x, self.factors = ledger.x0, np.ones(len(ledger.x0))
        self.centres: list[Array] = []
        self.last: Round | None = None
        self._squares, self._freedom = np.zeros(1), 0.0
        self._follows_best = False

    def solution(self) -> tuple[Array, Array]:
        """The mean of the latest centres, unless the model finds the last one clearly better."""
        ledger, last = self.ledger, self.last
        if last is None:
            x = ledger.x[ledger.best] if self._follows_best else self.x
            rows = (ledger.x == x).all(axis=1) & (ledger.fun < math.inf)
            return x, ledger.values[rows if rows.any() else [ledger.best]].mean(axis=0)
        latest = self.centres[-math.ceil(AVERAGED * len(self.centres)) :]
        steps = (np.array(latest) - last.x) / last.unit
        step, model = steps[-1], last.fit.model
        close = steps[np.linalg.norm(steps - step, axis=1) <= REACH]
        if model.gain(step) - model.gain(close.mean(axis=0)) < self._objective_sd(model.value):
            step = close.mean(axis=0)
        return ledger.inside(last.x + step * last.unit), model.predict(step)

    def run(self) -> StopReason:
        if (reason := self._approach()) is not None:
            return reason
        gains: deque[float] = deque(maxlen=5)
        while self.radius > MIN_RADIUS:
            self.ledger.count_iteration()
            last = self._iterate()
            gains.append(last.gain if last.step @ last.step < 0.8 else math.inf)
            objective = abs(self._objective(last.fit.model.value))
            least = self.options.convergence_ftol_rel * objective
            if len(gains) == 5 and max(gains) <= max(least, self.options.convergence_ftol_abs):
                return StopReason.FTOL
        is_blocked = (self.ledger.fun[-len(self.x) - 2 :] == math.inf).any()
        return StopReason.NOT_FINITE if is_blocked else StopReason.RADIUS

    def _approach(self) -> StopReason | None:
        """Descend as without noise while the gains are clear. A reason, if there is no noise."""
        ledger = self.ledger
        ledger.start(repetitions=3)
        start = ledger.values[0]
        self._learn_variances(np.flatnonzero((ledger.x == self.x).all(axis=1)))
        self.exact.survey(self.radius)
        others = (ledger.x != self.x).any(axis=1) & (ledger.fun < math.inf)
        signals = ((ledger.values[others] - start) ** 2).sum(axis=1)
        if not signals.size or np.median(signals) < CLEAR**2 * self._variances().sum():
            return None
        self._follows_best = True
        descent = self.exact.descent(ledger.best)
        reason = descent.run(
            self.exact.radius,
            lambda trial: (
                bool(self._squares.any())
                and trial.gain < CLEAR * self._objective_sd(ledger.values[descent.centre])
            ),
        )
        self.x, self._follows_best = ledger.x[ledger.best], False
        self._squares, self._freedom = np.zeros(1), 0.0  # the noise may differ here
        self._learn_variances(ledger.evaluate(np.array([self.x] * 3)))
        return None if self._squares.any() else reason

    def _iterate(self) -> Round:
        ledger, previous = self.ledger, self.last
        rows = ledger.evaluate(self._design())
        self._learn_variances(rows[:2])
        is_worse = is_success = False
        if previous is not None:
            before = previous.fit.model.value
            sd = self._objective_sd(before)
            fall = self._objective(before) - self._unbiased_objective(rows[:2])
            is_worse = not fall > -CLEAR * sd
            is_success = previous.gain > 2 * sd and fall > previous.gain / 2
            if is_worse:
                self.x = self.centres[-1] = previous.x
                self.radius /= 2
        last = self.last = self._regress()
        self.x = ledger.inside(last.x + last.step * last.unit)
        self.centres.append(self.x)
        if is_success and last.step @ last.step > 0.8:
            self.radius *= LEAP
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
        unit = self.radius * self.exact.units.at(self.x) * self.factors
        return np.minimum(unit, self.ledger.upper - self.ledger.lower)

    def _design(self) -> Array:
        """Whole batches, and more points once a few would no longer change the regression."""
        ledger, rng, p = self.ledger, self.exact.rng, len(self.x)
        wanted = 2 + max(p, 0.03 * (self.last.n_points if self.last else 0))
        count = math.ceil(wanted / ledger.batch_size) * ledger.batch_size - 2
        frames = np.linalg.qr(rng.standard_normal((math.ceil(count / p), p, p)))[0]
        moves = frames.reshape(-1, p)[:count] * rng.choice([-1, 1], (count, 1)) * self._unit()
        is_inside = ledger.inside(self.x + moves) == self.x + moves
        return np.vstack([self.x, self.x, self.x + np.where(is_inside, moves, -moves)])

    def _regress(self) -> Round:
        ledger, x, unit = self.ledger, self.x, self._unit()
        offsets = (ledger.x - x) / unit
        near = (np.vecdot(offsets, offsets) <= 1.001 * REACH**2) & (ledger.fun < math.inf)
        sizes = np.abs(ledger.fun)
        # An exploded value would swamp all others.
        near &= sizes <= 1e12 * (np.quantile(sizes[near], 0.25) + self._variances().sum() + 1)
        fit = regress(offsets[near], ledger.values[near], self._variances(), scalar=ledger.scalar)
        box = (ledger.lower - x) / unit, (ledger.upper - x) / unit
        return Round(x, unit, fit, int(near.sum()), *fit.model.step(1.0, *box, Design.rounds))

    def _learn_variances(self, rows: Indices) -> None:
        values = self.ledger.values[rows[self.ledger.fun[rows] < math.inf]]
        if len(values) > 1:
            deviations = values - values[0]  # exact zeros for a function without noise
            self._squares = MEMORY * self._squares + len(values) * deviations.var(axis=0)
            self._freedom = MEMORY * self._freedom + len(values) - 1

    def _variances(self) -> Array:
        """Each residual's own, plus a little of the mean: a few draws may agree by chance."""
        own = np.broadcast_to(self._squares, self.ledger.values.shape[1]) / max(self._freedom, 1.0)
        return (
            0.95 * own + 0.05 * own.mean() + 1e-30 * abs(self.ledger.fun[self.ledger.best]) + 1e-200
        )

    def _objective(self, value: Array) -> float:
        return float(value[0] if self.ledger.scalar else value @ value)

    def _unbiased_objective(self, pair: Indices) -> float:
        """The product of two independent draws of the residuals has the mean ‖E r‖²."""
        if (self.ledger.fun[pair] == math.inf).any():
            return math.inf
        first, second = self.ledger.values[pair]
        return float((first[0] + second[0]) / 2 if self.ledger.scalar else first @ second)

    def _objective_sd(self, value: Array) -> float:
        variances = self._variances()
        if self.ledger.scalar:
            return math.sqrt(variances[0])
        return math.sqrt(4 * value**2 @ variances + 2 * variances @ variances)
