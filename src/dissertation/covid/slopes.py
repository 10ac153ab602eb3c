"""The slopes of noisy moments in the logarithms of their parameters.

Noise in a slope passes for information. With one step for each parameter, it drowns the directions
in which parameters offset each other, and those decide the standard errors. So the runs come in
rounds, and each goes furthest in the directions in which the earlier ones found least effect.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from dissertation.covid.parameters import Box, Moments

LONGEST_STEP = 0.4  # in logarithms; a parameter whose own step is longer may go that far


class Secants(NamedTuple):
    """A row for each pair of runs: half their difference in log parameters and in moments."""

    moves: np.ndarray
    changes: np.ndarray

    @classmethod
    def of(cls, rounds: Sequence["Secants"]) -> "Secants":
        return cls(*map(np.vstack, zip(*rounds, strict=True)))

    def slopes(self) -> np.ndarray:
        """By moment and parameter, from least squares."""
        return np.linalg.lstsq(self.moves, self.changes)[0].T


def measure_round(
    moments: Moments,
    box: Box,
    values: Mapping[str, float],
    earlier: Sequence[Secants],
    *,
    free: Sequence[str],
    signal: float,
    seed: int,
) -> Secants:
    """A pair of runs for each free parameter, with the seeds from `seed` on.

    The first round steps along each parameter. Later ones follow the principal axes of the slopes
    so far, until the moments should have changed by a sum of squares of `signal`. Pairs may cross
    an order, but are shifted to stay within the fixed bounds.
    """
    steps = {parameter.name: parameter.step for parameter in box.parameters}
    own = np.array([steps[name] for name in free])
    limits = np.transpose([box.limits(name) for name in free])
    lower, upper = np.log(limits)
    longest = np.minimum(np.maximum(own, LONGEST_STEP), (upper - lower) / 2)
    if earlier:
        _, effects, axes = np.linalg.svd(
            Secants.of(earlier).slopes() * longest, full_matrices=False
        )
        shortening = np.maximum(effects / np.sqrt(signal), np.abs(axes).max(axis=1))
        moves = axes / shortening[:, None] * longest
    else:
        moves = np.diag(np.minimum(own, longest))

    def run(logs: np.ndarray, seed: int) -> np.ndarray:
        inside = np.clip(np.exp(logs), *limits)  # against rounding
        return moments({**values, **dict(zip(free, inside.tolist(), strict=True))}, seed)

    changes = []
    for k, move in enumerate(moves):
        centre = np.clip(np.log([values[n] for n in free]), lower + abs(move), upper - abs(move))
        changes.append((run(centre + move, seed + k) - run(centre - move, seed + k)) / 2)
    return Secants(moves, np.array(changes))
