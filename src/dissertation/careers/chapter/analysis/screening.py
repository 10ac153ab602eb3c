"""The ends of the sets among the paper's number of draws, without solving them all.

A surrogate, fitted to the draws that are solved, predicts each other draw's effects and its misfit
to the sample. It only chooses which draws are solved next, so every value is a solved draw's. The
trimming needs the draws that fit worst, so those are sought first, and the ends after them. A draw
that the surrogate overlooks may lie further out.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.spatial.distance import cdist

from dissertation.careers import Model
from dissertation.careers.acceptance import share_errors
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis.descriptives import choice_shares
from dissertation.careers.chapter.analysis.sets import CURVATURE, GROUPS, sampled_range
from dissertation.careers.chapter.config import LEVEL, SUBSIDY, TRIM, Screening
from dissertation.careers.ellipsoid import ellipsoid_of, squared_radius
from dissertation.careers.families import FAMILIES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step

NOISE = 0.03  # the share of the variance that the surrogate need not fit
LENGTH = 4.0  # of its curved kernel, in standard deviations of the indices
LINEAR = 0.1  # the weight of its linear kernel
MARGIN = 1.1  # a draw whose predicted misfit is this much too high may still survive the trimming
PREDICTED_AT_ONCE = 2000


@dataclass(frozen=True)
class Screened:
    ends: pd.DataFrame  # `lower` and `upper`, by group
    n_draws: int
    n_solved: int


def _basis(bases: dict[str, Basis]) -> Basis:
    return Basis.REAL_DATA if bases["sample"] == Basis.REAL_DATA else Basis.MODEL


@step(config.SCREENED, rests_on=_basis, slow=True)
def screen_draws(
    model: Annotated[Model, config.MODEL],
    covariance: Annotated[pd.DataFrame, config.COVARIANCE],
    draws: Annotated[pd.DataFrame, config.NORMAL_DRAWS],
    panel: Annotated[pd.DataFrame, config.PANEL],
    sample: Annotated[Basis, config.PANEL],
    sizes: Screening = config.SCREENING,
    n_persons: int = config.DRAW_PERSONS,
) -> Screened:
    """Nothing is added where all draws are solved, or where there is no sample to trim against."""
    from dissertation.careers.draws import N_POINTS, named_effects
    from dissertation.careers.prediction import Predictor

    if len(draws) >= sizes.n_draws or sample != Basis.REAL_DATA:
        return Screened(pd.DataFrame(), len(draws), len(draws))
    ellipsoid = ellipsoid_of(model, covariance)
    z = np.array([ellipsoid.draw(number, seed=0) for number in range(sizes.n_draws)])
    predict = Predictor(model, SUBSIDY, n_persons=n_persons, n_points=N_POINTS, seed=0)
    observed = choice_shares(panel) / 100
    slots = [FAMILIES[model.family].slots[choice] for choice in observed]

    def solve(number: int) -> dict[str, float]:
        prediction = predict(ellipsoid.parameters(z[number]))
        gaps = prediction.choice_shares[:, slots] - observed.to_numpy()
        return named_effects(prediction) | {"misfit": np.sqrt(np.mean(gaps**2))}

    known = draws[GROUPS].assign(misfit=np.sqrt(share_errors(draws, panel)))
    curvature = z @ ellipsoid.factor[ellipsoid.names.index(CURVATURE)]
    return screen(z, curvature, known, solve, sizes)


def screen(
    z: np.ndarray,
    curvature: np.ndarray,
    known: pd.DataFrame,
    solve: Callable[[int], dict[str, float]],
    sizes: Screening,
) -> Screened:
    """`known` has the effects and the `misfit` of the rows of `z` that are solved already."""
    is_inside = (z**2).sum(1) <= squared_radius(z.shape[1], LEVEL)
    n_dropped = int(TRIM * len(z) + 0.5)
    tame = known.clip(known.quantile(0.01), known.quantile(0.99), axis=1)
    slopes = np.linalg.lstsq(z[known.index], tame - tame.mean())[0]
    indices = np.column_stack([z @ slopes, curvature])
    indices /= indices.std(0).clip(1e-300)
    for turn in range(sizes.rounds_for_trimming + sizes.rounds_for_ends):
        guess = _surrogate(z, indices, known).drop(known.index)
        if turn < sizes.rounds_for_trimming:
            chosen = set(guess["misfit"].nlargest(2 * len(GROUPS) * sizes.per_end).index)
        else:
            limit = MARGIN * known["misfit"].nlargest(n_dropped).min()
            hopeful = guess.loc[is_inside[guess.index] & ~(guess["misfit"] > limit), GROUPS]
            signed = (sign * hopeful[group] for group in GROUPS for sign in (-1, 1))
            chosen = {number for x in signed for number in x.nlargest(sizes.per_end).index}
        numbers = sorted(chosen)
        known = pd.concat([known, pd.DataFrame(map(solve, numbers), numbers)])
    kept = known.drop(known["misfit"].nlargest(n_dropped).index)
    return Screened(sampled_range(kept[is_inside[kept.index]]), len(z), len(known))


def _surrogate(z: np.ndarray, indices: np.ndarray, known: pd.DataFrame) -> pd.DataFrame:
    """Kernel ridge regression for all draws: linear in z, and curved in a few linear `indices`."""
    solved = known.index.to_numpy()

    def kernel(rows: np.ndarray) -> np.ndarray:
        curved = np.exp(-cdist(indices[rows], indices[solved]) / LENGTH)
        return curved + LINEAR / z.shape[1] * z[rows] @ z[solved].T

    gram = kernel(solved) + NOISE * np.eye(len(solved))
    weights = linalg.solve(gram, known - known.mean(), assume_a="pos")
    blocks = np.array_split(np.arange(len(z)), 1 + len(z) // PREDICTED_AT_ONCE)
    guess = np.vstack([kernel(rows) @ weights for rows in blocks])
    return pd.DataFrame(guess, columns=known.columns) + known.mean()
