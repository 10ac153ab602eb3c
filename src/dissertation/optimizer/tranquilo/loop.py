"""The main loop: Algorithms 1 and 3 of the paper."""

import math
from dataclasses import dataclass

import numpy as np

from dissertation.optimizer.evaluator import Evaluator
from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array, Indices, StopReason
from dissertation.optimizer.tranquilo import models, noise
from dissertation.optimizer.tranquilo.acceptance import Proposal
from dissertation.optimizer.tranquilo.built_in import resolve
from dissertation.optimizer.tranquilo.components import Components
from dissertation.optimizer.tranquilo.models import Quadratic, VectorModel
from dissertation.optimizer.tranquilo.region import Region
from dissertation.optimizer.tranquilo.samples import Samples

FIRST_RADIUS = 0.1
MIN_RADIUS = 1e-6
SEARCH_FACTOR_LEAST_SQUARES = 5.0
SEARCH_FACTOR_SCALAR = 4.25
VARIANCE_FACTOR = 3.0
SHORT_STEP_FIRST_LOOP = 0.125  # relative to the radius
SHORT_STEP_SECOND_LOOP = 0.05  # relative to the radius
STAGNATION_ROUNDS = 1
N_DROP = 1
START_REPETITIONS = 5


@dataclass(frozen=True)
class ModelStep:
    """A model and its minimiser."""

    indices: Indices
    model: VectorModel
    aggregate: Quadratic
    candidate: Array
    expected: float
    length: float


class Tranquilo:
    def __init__(self, evaluator: Evaluator, options: Options, scale: Array | None) -> None:
        self.evaluator = evaluator
        self.options = options
        p = len(evaluator.x0)
        components = options.components or Components()
        self.parts = resolve(
            components,
            scalar=evaluator.scalar,
            noisy=evaluator.noisy,
            batch_size=evaluator.batch_size,
        )
        self.quadratic = self.parts["aggregator"] is not models.gauss_newton
        self.residualize = (
            self.quadratic if components.residualize is None else components.residualize
        )
        self.is_basic = not evaluator.noisy and evaluator.batch_size == 1
        self.n_target = 2 * p + 1 if self.quadratic else p + 1 + self.is_basic
        self.search_factor = (
            SEARCH_FACTOR_SCALAR if evaluator.scalar else SEARCH_FACTOR_LEAST_SQUARES
        )
        self.samples = Samples(evaluator, np.ones(p) if scale is None else scale)
        self.rng = np.random.default_rng(options.seed)
        self.centre = 0
        self.repetitions = noise.MIN_REPETITIONS
        self.n_absorbed = 0

    def solution(self) -> tuple[Array, Array]:
        if not self.evaluator.noisy:
            return self.evaluator.x[self.evaluator.best], self.evaluator.values[self.evaluator.best]
        self.samples.update()
        return self.samples.x(self.centre), self.samples.means(np.array([self.centre]))[0]

    def run(self) -> StopReason:
        evaluator = self.evaluator
        samples = self.samples
        start = evaluator.start(START_REPETITIONS if evaluator.noisy else 1)
        samples.update()
        self.centre = samples.index_of(start)
        size = max(np.abs(samples.points[self.centre]).max(), 1.0)
        radius = self.options.radius or FIRST_RADIUS * size
        previous = None
        while True:
            evaluator.count_iteration()
            self._move_to_saved_best()
            old = samples.points[self.centre], samples.objective(self.centre)
            region = Region.around(old[0], radius, samples.lower, samples.upper)
            prior = self._prior(previous, region)
            step = self._propose(region, prior)
            previous = step.model
            old_centre = self.centre
            estimate = self._estimate_noise(region) if evaluator.noisy else None
            rho = -math.inf
            if step.expected > 0:
                proposal = Proposal(
                    samples,
                    region,
                    self.centre,
                    step.candidate,
                    step.expected,
                    estimate,
                    self._sample,
                )
                self.centre, rho = self.parts["acceptance"](proposal)
            repetitions = self.repetitions
            if estimate is not None:
                self._adjust_repetitions(step, prior, estimate, rho)
            proposed = self.parts["radius_rule"](radius, rho, step.length)
            radius = max(proposed, radius) if self.repetitions > repetitions else proposed
            if self.centre != old_centre:
                new = samples.points[self.centre], samples.objective(self.centre)
                # At the old centre: at an interior candidate the model's gradient is always zero.
                gradient = step.aggregate.slope_at(region.to_unit(old[0])) / region.half_widths
                if reason := self.parts["convergence"](self.options, old, new, gradient):
                    return reason
            if radius < max(MIN_RADIUS, 1e-13 * np.abs(old[0]).max()):
                return StopReason.RADIUS

    def _move_to_saved_best(self) -> None:
        if self.n_absorbed < self.evaluator.n_absorbed:
            self.n_absorbed = self.evaluator.n_absorbed
            self.centre = min(range(len(self.samples.points)), key=self.samples.objective)

    def _prior(self, previous: VectorModel | None, region: Region) -> VectorModel:
        if previous is not None and self.residualize:
            return previous.moved_to(region)
        columns = models.features(region.centre[None], self.quadratic).shape[1]
        coefficients = np.zeros((columns, self.evaluator.values.shape[1]))
        coefficients[0] = self.samples.means(np.array([self.centre]))[0]
        return VectorModel(coefficients, region)

    def _propose(self, region: Region, prior: VectorModel) -> ModelStep:
        """Scan, filter, sample, fit and solve; then the two loops against stagnation."""
        points = self.samples.points
        near = self.samples.near(region.centre, self.search_factor * region.radius)
        near = np.union1d(near, [self.centre])
        kept = near[self.parts["filter"](points[near], region, self.n_target)]
        step = self._fit_and_solve(self._completed(kept, region, 0), prior)
        short = SHORT_STEP_FIRST_LOOP * region.radius
        while self.is_basic and len(step.indices) > self.n_target and step.length <= short:
            step = self._fit_and_solve(self._reduced(step.indices, region), prior)
        for _ in range(STAGNATION_ROUNDS):
            if step.length > SHORT_STEP_SECOND_LOOP * region.radius:
                break
            kept = step.indices if self.evaluator.noisy else self._reduced(step.indices, region)
            step = self._fit_and_solve(self._completed(kept, region, N_DROP), prior)
        return step

    def _reduced(self, indices: Indices, region: Region) -> Indices:
        return indices[self.parts["dropper"](self.samples.points[indices], region, N_DROP)]

    def _completed(self, indices: Indices, region: Region, at_least: int) -> Indices:
        """Add points up to the target size, to full rank and to whole batches."""
        p = len(region.centre)
        for _ in range(3):  # spacing alone does not ensure the rank, and values may be NaN
            points = self.samples.points[indices]
            rank = np.linalg.matrix_rank(
                region.to_unit(points) - region.to_unit(region.centre), 1e-7
            )
            lacking = max(self.n_target - len(indices), p - int(rank), at_least)
            if not lacking:
                break
            per_batch = math.ceil(self.evaluator.batch_size / self.repetitions)
            new = self._sample(points, region, math.ceil(lacking / per_batch) * per_batch)
            added = self.samples.add(new, self.repetitions)
            indices = np.union1d(indices, added[self.samples.finite[added]])
            at_least = 0
        self.samples.top_up(indices, self.repetitions)
        return indices

    def _sample(self, existing: Array, region: Region, n: int) -> Array:
        return self.parts["sampler"](existing, region, n, self.rng)

    def _fit_and_solve(self, indices: Indices, prior: VectorModel) -> ModelStep:
        region = prior.region
        samples = self.samples
        with np.errstate(over="ignore", invalid="ignore"):
            model = models.fit(
                self.parts["fitter"], samples.points[indices], samples.means(indices), prior
            )
            aggregate = self.parts["aggregator"](model)
        if not (np.isfinite(aggregate.hessian).all() and np.isfinite(aggregate.gradient).all()):
            return ModelStep(indices, prior, aggregate, region.centre, 0.0, 0.0)
        solver = self.parts["cube_solver" if region.is_cube else "ball_solver"]
        unit = solver(aggregate.gradient, aggregate.hessian)
        candidate = np.clip(region.from_unit(unit), samples.lower, samples.upper)
        expected = float(aggregate.fall(region.to_unit(region.centre), unit))
        return ModelStep(
            indices, model, aggregate, candidate, expected, math.dist(candidate, region.centre)
        )

    def _estimate_noise(self, region: Region) -> noise.Noise:
        near = self.samples.near(region.centre, VARIANCE_FACTOR * region.radius)
        repeated = [self.samples.values(i) for i in near] or [self.evaluator.values[:1]]
        return self.parts["noise_estimator"](repeated, self.evaluator.scalar)

    def _adjust_repetitions(
        self, step: ModelStep, prior: VectorModel, estimate: noise.Noise, rho: float
    ) -> None:
        if self.repetitions == noise.MIN_REPETITIONS and rho >= noise.RHO_KEEP:
            return  # no simulation could change it

        def one_by_one(gradients: Array, hessians: Array) -> Array:
            return np.array(list(map(self.parts["cube_solver"], gradients, hessians)))

        with np.errstate(all="ignore"):
            simulated = self.parts["noise_simulator"](
                self.samples.points[step.indices],
                step.model,
                prior,
                estimate.variances / self.repetitions,
                self.parts["fitter"],
                self.parts["aggregator"],
                one_by_one if prior.region.is_cube else noise.stacked_in_ball,
                self.rng,
            )
        self.repetitions = self.parts["repetition_rule"](simulated, rho, self.repetitions)
