"""The bootstrap: how units are drawn anew, the loop over draws, and what the draws say.

A unit is whatever is sampled independently: a person, a cluster or a row.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from dissertation.numerics.progress import Progress, tell

T = TypeVar("T")
Seed = int | Sequence[int] | np.random.Generator


def bootstrap(
    statistic: Callable[[np.random.Generator], T | None],
    seeds: Sequence[Seed],
    progress: Progress = None,
) -> list[T]:
    """The statistic of each draw that succeeded.

    Args:
        statistic: Resamples with the generator that it gets, and estimates. It returns None for a
            draw that is to be left out. A `ValueError` ends the bootstrap, with the draw's number.
        seeds: One for each draw. With `[seed, i]`, a draw is the same in any block of draws. One
            generator in every place gives consecutive draws from its stream.
        progress: Is told of each draw.
    """
    draws = []
    for number, seed in enumerate(seeds, 1):
        tell(progress, f"Bootstrap draw {number} of {len(seeds)}")
        try:
            draw = statistic(np.random.default_rng(seed))
        except ValueError as error:
            raise ValueError(f"Bootstrap draw {number} failed: {error}") from None
        if draw is not None:
            draws.append(draw)
    return draws


def resampled_units(rng: np.random.Generator, n_units: int) -> np.ndarray:
    """As many units as there are, drawn with replacement."""
    return rng.integers(n_units, size=n_units)


def resampled_rows(rng: np.random.Generator, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of resampled units, and each row's new unit: one that is drawn twice becomes two.

    The table is sorted by unit, and `lengths` counts the rows of each.
    """
    drawn = resampled_units(rng, len(lengths))
    unit = np.repeat(np.arange(len(lengths)), lengths[drawn])
    shift = lengths.cumsum()[drawn] - lengths[drawn].cumsum()
    return np.arange(len(unit)) + shift[unit], unit


def multinomial_weights(rng: np.random.Generator, n_units: int) -> np.ndarray:
    """How often each unit is drawn."""
    return np.bincount(resampled_units(rng, n_units), minlength=n_units)


def exponential_weights(rng: np.random.Generator, n_units: int) -> np.ndarray:
    """Those of the Bayesian bootstrap, with a mean of one. No unit is dropped or repeated."""
    weights = rng.exponential(size=n_units)
    return weights / weights.mean()


def rademacher_weights(n_units: int, n_draws: int, seed: Seed) -> np.ndarray:
    """The signs [unit, draw] of the wild bootstrap, all at once, since it needs no loop."""
    return np.random.default_rng(seed).choice([-1.0, 1.0], size=(n_draws, n_units)).T


def standard_error(draws: ArrayLike) -> np.ndarray:
    """The standard deviation over the first axis; NaN with fewer than two draws."""
    values = np.asarray(draws, dtype=float)
    return values.std(axis=0, ddof=1) if len(values) > 1 else np.full(values.shape[1:], np.nan)


def percentile_interval(draws: np.ndarray, level: float) -> np.ndarray:
    """The lower and upper quantile over the first axis, leaving out missing values."""
    return np.nanquantile(draws, [(1 - level) / 2, (1 + level) / 2], axis=0)


def basic_interval(estimate: np.ndarray, errors: np.ndarray, level: float) -> np.ndarray:
    """The lower and upper end: the estimate less the quantiles of the draws' errors."""
    return estimate - percentile_interval(errors, level)[::-1]


def t_interval(estimate: np.ndarray, draws: np.ndarray, level: float) -> np.ndarray:
    """The lower and upper end: the estimate ± t standard errors, which allows for few draws."""
    margin = stdtrit(len(draws) - 1, (1 + level) / 2) * standard_error(draws)
    return np.array([estimate - margin, estimate + margin])
