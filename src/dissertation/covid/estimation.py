"""Simulated moments for a noisy simulator with ordered parameters.

The criterion is |E m(theta) - m|^2 for moments m that already carry the roots of their weights.
Every evaluation has a seed of its own, and the optimizer averages by regression. Frozen seeds would
not help: a small change in a parameter soon leads to other chains of infection.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import estimagic as em
import numpy as np
import optimagic as om

from dissertation.optimizer import LeastSquares, load_history

Moments = Callable[[Mapping[str, float], int], np.ndarray]  # of the parameters and a seed
WIDEST_REGION = 4  # the optimizer's radius in steps; it begins with half of that


@dataclass(frozen=True)
class Parameter:
    """A positive number. A bound may name an earlier parameter, which imposes an order.

    Attributes:
        step: A change in its logarithm whose effect stands out from the noise of one run.
    """

    name: str
    lower: float | str
    upper: float | str
    step: float


class Box:
    """Maps ordered parameters to the unit cube: value = lower^(1 - share) upper^share."""

    def __init__(self, parameters: Sequence[Parameter]) -> None:
        self.parameters = tuple(parameters)

    def values(self, shares: np.ndarray) -> dict[str, float]:
        values: dict[str, float] = {}
        for parameter, share in zip(self.parameters, shares, strict=True):
            lower, upper = _bounds(parameter, values)
            values[parameter.name] = float(np.clip(lower * (upper / lower) ** share, lower, upper))
        return values

    def shares(self, values: Mapping[str, float]) -> np.ndarray:
        heights = []
        for parameter in self.parameters:
            value = values[parameter.name]
            lower, upper = _bounds(parameter, values)
            if not lower <= value <= upper:
                raise ValueError(f"{parameter.name} is {value}, outside [{lower}, {upper}].")
            heights.append(np.log(value / lower))
        return np.clip(heights / self.widths(values), 0, 1)

    def widths(self, values: Mapping[str, float]) -> np.ndarray:
        """In logarithms, and never quite zero."""
        lower, upper = np.transpose([_bounds(parameter, values) for parameter in self.parameters])
        return np.maximum(np.log(upper / lower), 1e-9)

    def limits(self, name: str) -> tuple[float, float]:
        """The bounds that hold whatever the other parameters are."""
        by_name = {parameter.name: parameter for parameter in self.parameters}
        lower, upper = by_name[name].lower, by_name[name].upper
        while isinstance(lower, str):
            lower = by_name[lower].lower
        while isinstance(upper, str):
            upper = by_name[upper].upper
        return lower, upper

    def is_at_bound(self, values: Mapping[str, float]) -> np.ndarray:
        """Within a tenth of a step, since a search under noise returns a mean of points."""
        shares = self.shares(values)
        steps = np.array([p.step for p in self.parameters])
        return np.minimum(shares, 1 - shares) * self.widths(values) < steps / 10


def _bounds(parameter: Parameter, values: Mapping[str, float]) -> tuple[float, float]:
    lower, upper = (
        values[bound] if isinstance(bound, str) else bound
        for bound in (parameter.lower, parameter.upper)
    )
    return lower, upper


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
) -> dict[str, float]:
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
    return values(result.params)
