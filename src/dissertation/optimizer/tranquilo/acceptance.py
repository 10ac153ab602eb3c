"""What follows a candidate: its acceptance, the next radius and the test for convergence."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array, StopReason
from dissertation.optimizer.tranquilo.noise import Noise, sample_sizes
from dissertation.optimizer.tranquilo.region import Region
from dissertation.optimizer.tranquilo.samples import Samples

LINE_SEARCH_POINTS = 3
BORDER_TOLERANCE = 0.1
SPECULATIVE_FACTOR = 0.75
RHO_DECREASE = 0.1
RHO_INCREASE = 0.1
SHRINK = 0.5
EXPAND = 2.0
LARGE_STEP = 0.5
MAX_RADIUS = 1e6


@dataclass(frozen=True)
class Proposal:
    samples: Samples
    region: Region
    centre: int  # its index in `samples`
    candidate: Array
    expected: float  # the fall that the model predicts, which is positive
    noise: Noise | None
    sample: Callable[[Array, Region, int], Array]


def classic(proposal: Proposal) -> tuple[int, float]:
    """Take the candidate if it is better. Returns the index of the next centre, and ρ."""
    return _best_of(proposal, proposal.samples.add(proposal.candidate[None]).tolist())


def parallel(proposal: Proposal) -> tuple[int, float]:
    """Fill the candidate's batch with a line search and a speculative sample."""
    samples = proposal.samples
    line, speculative = parallel_points(
        proposal.region,
        proposal.candidate,
        samples.points[samples.finite],
        (samples.lower, samples.upper),
        samples.evaluator.batch_size,
        proposal.sample,
    )
    tried = samples.add(np.vstack([proposal.candidate, line, speculative]))
    return _best_of(proposal, tried.tolist())


def parallel_points(
    region: Region,
    candidate: Array,
    existing: Array,
    bounds: tuple[Array, Array],
    batch_size: int,
    sample: Callable[[Array, Region, int], Array],
) -> tuple[Array, Array]:
    """The points of the line search, and the speculative ones around the candidate."""
    on_border = bool(region.gauge(candidate) >= 1 - BORDER_TOLERANCE)
    factors = 2.0 ** np.arange(min(batch_size - 1, LINE_SEARCH_POINTS) * on_border + 1)
    line = np.clip(region.centre + np.outer(factors, candidate - region.centre), *bounds)
    line = line[1:][(line[1:] != line[:-1]).any(axis=1)]  # clipping makes duplicates
    lacking = batch_size - 1 - len(line)
    if not lacking:
        return line, line[:0]
    next_region = Region.around(candidate, SPECULATIVE_FACTOR * region.radius, *bounds)
    known = np.vstack([candidate, line, existing[next_region.gauge(existing) <= 1]])
    return line, sample(known, next_region, lacking)


def noisy(proposal: Proposal) -> tuple[int, float]:
    """Compare means, with sample sizes from a power analysis."""
    samples = proposal.samples
    centre = proposal.centre
    assert proposal.noise is not None
    totals = sample_sizes(proposal.noise.objective_sd, proposal.expected, samples.count(centre), 0)
    candidate = samples.add(proposal.candidate[None], totals[1])[0]
    samples.top_up(np.array([centre]), totals[0])
    return _best_of(proposal, [int(candidate)])


def adjust_radius(radius: float, rho: float, step_length: float) -> float:
    if rho >= RHO_INCREASE and step_length >= LARGE_STEP * radius:
        return min(EXPAND * radius, MAX_RADIUS)
    return SHRINK * radius if rho < RHO_DECREASE else radius


def met_tolerance(
    options: Options, old: tuple[Array, float], new: tuple[Array, float], gradient: Array
) -> StopReason | None:
    """After a move between two pairs (x, f). Products stand in for the published ratios."""
    reduction = abs(old[1] - new[1])
    step = math.dist(new[0], old[0])
    slope = math.hypot(*gradient)
    if reduction <= max(options.convergence_ftol_abs, options.convergence_ftol_rel * abs(old[1])):
        return StopReason.FTOL
    if slope <= max(options.convergence_gtol_abs, options.convergence_gtol_rel * abs(new[1])):
        return StopReason.GTOL
    if step <= max(
        options.convergence_xtol_abs, options.convergence_xtol_rel * math.hypot(*old[0])
    ):
        return StopReason.XTOL
    return None


def _best_of(proposal: Proposal, tried: list[int]) -> tuple[int, float]:
    """The first of `tried` is the candidate, which alone sets ρ. A tie keeps the centre."""
    objective = proposal.samples.objective
    reduction = objective(proposal.centre) - objective(tried[0])
    rho = -np.inf if np.isnan(reduction) else reduction / proposal.expected
    return min([proposal.centre, *tried], key=objective), rho
