"""The bootstrap of each case in blocks of draws, and the intervals from all its blocks."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from dissertation import disability
from dissertation.disability.chapter.analysis.estimation import Estimate
from dissertation.disability.chapter.analysis.fits import Fit, orient
from dissertation.disability.chapter.config import (
    DRAWS,
    DRAWS_IN_A_BLOCK,
    ESTIMATES,
    FITS,
    INTERVALS,
    PEOPLE,
)
from dissertation.pipeline.declare import steps


@dataclass(frozen=True)
class Intervals:
    bands: pd.DataFrame  # of the average structural functions
    test: pd.DataFrame  # of the double differences
    oriented_test: pd.DataFrame  # with a good environment as the one where disability is rarer
    n_draws: int
    n_failed: int


@steps(
    {
        path: {"estimate": ESTIMATES[case], "people": PEOPLE[case], "n_draws": n, "seed": block}
        for case, n in DRAWS_IN_A_BLOCK.items()
        for block, path in enumerate(DRAWS[case])
    }
)
def draw(estimate: Estimate, people: pd.DataFrame, n_draws: int, seed: int) -> disability.Bootstrap:
    return estimate.results(people).bootstrap(n_draws=n_draws, seed=seed)


@steps({path: {"blocks": DRAWS[case], "fit": FITS[case]} for case, path in INTERVALS.items()})
def pool_draws(blocks: list[disability.Bootstrap], fit: Fit) -> Intervals:
    draws = pd.concat([block.draws for block in blocks], ignore_index=True)
    n_failed = sum(block.n_failed for block in blocks)
    pooled = disability.Bootstrap(blocks[0].estimates, draws, n_failed)
    test = pooled.interaction_test()
    oriented = orient(test, fit.is_reversed)
    return Intervals(pooled.average_structural_function(), test, oriented, len(draws), n_failed)
