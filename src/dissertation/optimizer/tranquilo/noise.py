"""The published treatment of noise: its variance, the simulated ρ, and sample sizes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from dissertation.optimizer.results import Array
from dissertation.optimizer.tranquilo.models import Fitter, Quadratic, VectorModel, fit

MIN_VARIANCE_REPETITIONS = 3
MIN_ACCEPT, MAX_ACCEPT = 4, 50
SIGNIFICANCE, POWER = 0.05, 0.95
N_SIMULATIONS = 100
MIN_REPETITIONS, MAX_REPETITIONS = 1, 30
RHO_HIGH = 0.6
RHO_LOW = 0.1
SHARE_HIGH = 0.7
SHARE_LOW = 0.9
RHO_KEEP = 0.1


@dataclass(frozen=True)
class Noise:
    objective_sd: float
    variances: Array  # of the residuals: the diagonal of Σ, which as a whole would be singular


def pooled_noise(samples: list[Array], scalar: bool) -> Noise:
    """From the repeated evaluations (by row) at each point near the centre."""
    samples = [s for s in samples if len(s) >= MIN_VARIANCE_REPETITIONS] or samples
    freedom = max(sum(len(s) - 1 for s in samples), 1)
    objectives = [s[:, 0] if scalar else np.vecdot(s, s) for s in samples]
    objective_sd = math.sqrt(sum(len(f) * f.var() for f in objectives) / freedom)
    return Noise(objective_sd, np.sum([len(s) * s.var(axis=0) for s in samples], axis=0) / freedom)


def sample_sizes(sd: float, effect: float, have_1: int, have_2: int) -> tuple[int, int]:
    """The least totals with n₁n₂/(n₁ + n₂) ≥ C = ((z_{1-α} + z_{1-β}) sd / effect)², clipped."""
    z = NormalDist().inv_cdf(1 - SIGNIFICANCE) + NormalDist().inv_cdf(POWER)
    c = min(z * sd / effect, 1e6) ** 2
    more = max(have_1, have_2)
    other = c * more / (more - c) if more > 2 * c else 2 * c
    wanted = (2 * c, other) if have_1 >= have_2 else (other, 2 * c)
    first, second = (min(max(math.ceil(n), MIN_ACCEPT), MAX_ACCEPT) for n in wanted)
    return max(first, have_1), max(second, have_2)


def simulate_rho(
    points: Array,
    model: VectorModel,
    prior: VectorModel,
    variances: Array,
    fitter: Fitter,
    aggregator: Callable[[VectorModel], Quadratic],
    subsolver: Callable[[Array, Array], Array],
    rng: np.random.Generator,
) -> Array:
    """The ρ that noise alone would cause if `model` were the truth.

    `variances` are those of the mean at one point. The subsolver takes stacked problems.
    """
    truth = model.predict(points)
    draws = truth + np.sqrt(variances) * rng.standard_normal((N_SIMULATIONS, *truth.shape))
    simulated = aggregator(fit(fitter, points, draws, prior))
    steps = subsolver(simulated.gradient, simulated.hessian)
    centre = model.region.to_unit(model.region.centre)
    expected = simulated.fall(centre, steps)
    actual = aggregator(model).fall(centre, steps)
    return np.divide(actual, expected, out=np.full(N_SIMULATIONS, -np.inf), where=expected > 0)


def adjust_repetitions(simulated: Array, rho: float, repetitions: int) -> int:
    if (simulated > RHO_HIGH).mean() > SHARE_HIGH:
        return max(repetitions - 1, MIN_REPETITIONS)
    if (simulated > RHO_LOW).mean() > SHARE_LOW or rho >= RHO_KEEP:
        return repetitions
    return min(repetitions + 1, MAX_REPETITIONS)


def stacked_in_ball(gradients: Array, hessians: Array) -> Array:
    """Many subproblems on the unit ball at once, exactly; the hard case has probability zero."""
    curvature, vectors = np.linalg.eigh(hessians)
    slope = np.vecmat(gradients, vectors)
    size = np.maximum(np.abs(curvature), np.abs(slope)).max(axis=1, keepdims=True) + 1e-300
    curvature = (curvature - np.minimum(curvature[:, :1], 0)) / size + 1e-15
    slope /= size
    multiplier = np.maximum((np.abs(slope) - curvature).max(axis=1, keepdims=True), 0)
    for _ in range(50):
        y = -slope / (curvature + multiplier)
        length = np.linalg.norm(y, axis=1, keepdims=True)
        if length.max() < 1 + 1e-8:
            break
        rate = (y * y / (curvature + multiplier)).sum(axis=1, keepdims=True) + 1e-300
        multiplier += np.maximum(length - 1, 0) * length**2 / rate
    return np.matvec(vectors, y)
