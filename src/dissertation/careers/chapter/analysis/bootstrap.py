"""The costly work on the confidence set: draws in blocks, and a search for its ends."""

from __future__ import annotations

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.config import BLOCK_SIZE, LEVEL, STUDY, SUBSIDY
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.pipeline.declare import Given, step, steps


def _blocks(distribution: str, total: int) -> dict[Path, Given]:
    """Each block is a task, so that they run in parallel and resume."""
    return {
        STUDY.result(f"draws/{distribution}_{first:05d}.parquet"): {
            "distribution": distribution,
            "numbers": range(first, min(first + BLOCK_SIZE, total)),
        }
        for first in range(0, total, BLOCK_SIZE)
    }


NORMAL_BLOCKS = _blocks("normal", config.N_NORMAL_DRAWS)
UNIFORM_BLOCKS = _blocks("uniform", config.N_UNIFORM_DRAWS)


@steps(NORMAL_BLOCKS | UNIFORM_BLOCKS)
def draw_block(
    model: Annotated[careers.Model, config.MODEL],
    covariance: Annotated[pd.DataFrame, config.COVARIANCE],
    distribution: Literal["normal", "uniform"],
    numbers: range,
    n_persons: int = config.DRAW_PERSONS,
) -> pd.DataFrame:
    return careers.bootstrap(
        model,
        covariance,
        SUBSIDY,
        distribution=distribution,
        first_draw=numbers.start,
        n_draws=len(numbers),
        level=LEVEL,
        n_persons=n_persons,
    )


@steps({config.NORMAL_DRAWS: {"blocks": list(NORMAL_BLOCKS)}})
@steps({config.UNIFORM_DRAWS: {"blocks": list(UNIFORM_BLOCKS)}})
def join_blocks(blocks: list[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(blocks)


@step(config.BOUNDS, slow=True)
def optimize_bounds(
    model: Annotated[careers.Model, config.MODEL],
    covariance: Annotated[pd.DataFrame, config.COVARIANCE],
    n_periods: int = config.N_PERIODS,
    n_persons: int = config.BOUND_PERSONS,
    n_rounds: int = config.BOUND_ITERATIONS,
) -> careers.Bounds:
    model = replace(model, n_periods=n_periods)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # the table tells
        return careers.optimize_bounds(
            model, covariance, SUBSIDY, level=LEVEL, n_persons=n_persons, max_iterations=n_rounds
        )
