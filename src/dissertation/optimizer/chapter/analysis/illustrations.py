"""The points of the paper's illustrations, from the engine's own components."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from dissertation.optimizer.chapter.config import OPTIMAL_SAMPLES, PARALLEL_STEPS, SAMPLER_TRIES
from dissertation.optimizer.results import Array
from dissertation.optimizer.tranquilo import acceptance, models, samplers
from dissertation.optimizer.tranquilo.region import Region
from dissertation.pipeline.declare import step

FREE = np.full(2, -np.inf), np.full(2, np.inf)
DISC = Region.around(np.zeros(2), 1.0, *FREE)


@dataclass(frozen=True)
class ParallelStep:
    """A batch of four in the unit disc, with a row for each point."""

    model_points: Array
    candidate: Array
    line_search: Array
    speculative: Array


@step(OPTIMAL_SAMPLES)
def optimal_samples(n_tries: int = SAMPLER_TRIES) -> dict[str, list[np.ndarray]]:
    """For each model: one point fewer than it has coefficients, as many, and one more."""
    rng = np.random.default_rng(0)

    def best(n: int, quadratic: bool) -> Array:
        tries = [
            samplers.determinant(np.empty((0, 2)), DISC, n, rng, quadratic=quadratic)
            for _ in range(n_tries)
        ]
        volumes = [np.linalg.svdvals(models.features(x, quadratic)).prod() for x in tries]
        return tries[np.argmax(volumes)]

    return {
        "linear": [best(n, quadratic=False) for n in (2, 3, 4)],
        "quadratic": [best(n, quadratic=True) for n in (5, 6, 7)],
    }


@step(PARALLEL_STEPS)
def parallel_steps() -> list[ParallelStep]:
    """For a candidate on the border, and for one inside."""
    sample = partial(samplers.optimal_hull, rng=np.random.default_rng(0))
    known = np.vstack([DISC.centre, sample(DISC.centre[None], DISC, 2)])
    return [
        ParallelStep(known, x, *acceptance.parallel_points(DISC, x, known, FREE, 4, sample))
        for x in np.array([[np.cos(0.2), np.sin(0.2)], [0.6, 0.3]])
    ]
