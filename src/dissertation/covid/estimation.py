"""Simulated moments for a noisy simulator with ordered parameters.

The criterion is |E m(theta) - m|^2 for moments m that already carry the roots of their weights.
Every evaluation has a seed of its own, and the optimizer averages by regression. Frozen seeds would
not help: a small change in a parameter soon leads to other chains of infection.
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import estimagic as em
import numpy as np
import optimagic as om

from dissertation.covid.parameters import Box, Moments
from dissertation.optimizer import LeastSquares, load_history

WIDEST_REGION = 4  # the optimizer's radius in steps; it begins with half of that


@dataclass(frozen=True)
class SearchResult:
    """Where a search ended. It ends when its runs are spent, without a test of convergence.

    Attributes:
        values: Of all parameters, by name.
        free: The names of those that were estimated.
        n_runs: Of the simulator, those before an interruption included.
    """

    values: dict[str, float]
    free: tuple[str, ...]
    n_runs: int


def search(
    moments: Moments,
    data: np.ndarray,
    box: Box,
    start: Mapping[str, float],
    *,
    free: Sequence[str],
    budget: int,
    seed: int,
    checkpoint: Path,
) -> SearchResult:
    """The estimates after `budget` runs, with the seeds from `seed` on. It resumes if it can.

    Parameters that are not `free` keep their place between their bounds.
    """
    shares = box.shares(start)
    is_free = np.array([parameter.name in free for parameter in box.parameters])
    steps = np.array([parameter.step for parameter in box.parameters])
    scale = np.minimum(WIDEST_REGION * steps / box.widths(start), 1)[is_free]
    # optimagic makes a call of its own at the start, which takes the first number.
    done = len(load_history(checkpoint)) if checkpoint.exists() else 0
    seeds = itertools.count(seed + done)

    def values(x: np.ndarray) -> dict[str, float]:
        moved = shares.copy()
        moved[is_free] = x
        return box.values(moved)

    algorithm = LeastSquares(
        noisy=True, stopping_maxfun=budget, x_scale=scale, radius=0.5, checkpoint=checkpoint
    )
    result = em.estimate_msm(
        lambda x: moments(values(x), next(seeds)),
        data,
        np.eye(len(data)),
        shares[is_free],
        optimize_options=algorithm,
        weights="identity",
        bounds=om.Bounds(np.zeros(len(scale)), np.ones(len(scale))),
        # Inference is a step of its own, so no derivative is wanted here.
        jacobian=lambda x: np.zeros((len(data), len(x))),
    )
    return SearchResult(values(result.params), tuple(free), len(load_history(checkpoint)))
