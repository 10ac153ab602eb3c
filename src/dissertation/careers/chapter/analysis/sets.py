"""The uncertainty sets that the chapter forms from the draws, and a check of their ends."""

import functools
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.careers import Model, accepted_draws
from dissertation.careers.chapter import config
from dissertation.careers.chapter.config import LEVEL, SUBSIDY, TRIM, TYPES
from dissertation.careers.ellipsoid import ellipsoid_of, squared_radius
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step

CURVATURE = "wage.military.k_own_sq_100"
GROUPS = ["general", *TYPES]


@dataclass(frozen=True)
class UncertaintySet:
    effects: pd.DataFrame  # by group, at the normal draws that are kept
    n_draws: int  # kept or not
    is_trimmed: bool
    radius: float  # of the confidence ellipsoid, in standard errors

    @property
    def description(self) -> str:
        how = "trimmed" if self.is_trimmed else "not trimmed"
        return f"{self.n_draws:,} draws, {how}, of which {len(self.effects):,} are kept"

    def dropped(self, draws: pd.DataFrame) -> pd.DataFrame:
        return draws.drop(self.effects.index)


@step(config.UNTRIMMED_SET)
def untrimmed_set(draws: Annotated[pd.DataFrame, config.NORMAL_DRAWS]) -> UncertaintySet:
    return UncertaintySet(accepted_draws(draws, level=LEVEL), len(draws), False, _radius(draws))


@step(config.TRIMMED_SET)
def trimmed_set(
    draws: Annotated[pd.DataFrame, config.NORMAL_DRAWS],
    panel: Annotated[pd.DataFrame, config.PANEL],
) -> UncertaintySet:
    kept = accepted_draws(draws, level=LEVEL, trim=TRIM, data=panel)
    return UncertaintySet(kept, len(draws), True, _radius(draws))


def _radius(draws: pd.DataFrame) -> float:
    return squared_radius(draws["rank"].iloc[0], LEVEL) ** 0.5


def reported_basis(bases: dict[str, Basis]) -> Basis:
    return bases["trimmed" if bases["sample"] == Basis.REAL_DATA else "untrimmed"]


@step(config.REPORTED_SET, rests_on=reported_basis)
def reported_set(
    trimmed: Annotated[UncertaintySet, config.TRIMMED_SET],
    untrimmed: Annotated[UncertaintySet, config.UNTRIMMED_SET],
    sample: Annotated[Basis, config.PANEL],
) -> UncertaintySet:
    """The replication trims against the real sample only, never against a stand-in."""
    return trimmed if sample == Basis.REAL_DATA else untrimmed


@step(config.DRAWS_INSIDE)
def draws_inside(
    model: Annotated[Model, config.MODEL],
    covariance: Annotated[pd.DataFrame, config.COVARIANCE],
    draws: Annotated[pd.DataFrame, config.NORMAL_DRAWS],
) -> pd.DataFrame:
    """The draws in the confidence set, with their `curvature` of the military wage."""
    ellipsoid = ellipsoid_of(model, covariance)
    numbers = accepted_draws(draws, level=LEVEL).index
    curvature = [ellipsoid.parameters(ellipsoid.draw(n, seed=0))[CURVATURE] for n in numbers]
    return draws.loc[numbers].assign(curvature=curvature)


@step(config.EXTREMES)
def solve_extremes(
    model: Annotated[Model, config.MODEL],
    covariance: Annotated[pd.DataFrame, config.COVARIANCE],
    sets: Annotated[list[UncertaintySet], [config.TRIMMED_SET, config.UNTRIMMED_SET]],
    n_persons: int = config.DRAW_PERSONS,
    n_points: int = config.EXTREME_POINTS,
    n_each: int = config.N_EXTREMES,
) -> pd.DataFrame:
    """The draws at the ends of each range, trimmed and not, once more without any shortcut."""
    from dissertation.careers.bounds import group_effects
    from dissertation.careers.prediction import Predictor

    ellipsoid = ellipsoid_of(model, covariance)
    predict = Predictor(
        model, SUBSIDY, n_persons=n_persons, n_points=n_points, seed=0, taper=False, windows=False
    )

    @functools.cache
    def in_full(number: int, group: str) -> float:
        values = ellipsoid.parameters(ellipsoid.draw(number, seed=0))
        return float(group_effects(predict, values, group)[group])

    rows = []
    for kept in sets:
        for group, effects in kept.effects.items():
            ends = {"lower": effects.nsmallest(n_each), "upper": effects.nlargest(n_each)}
            rows += [
                (kept.is_trimmed, group, end, number, fast, in_full(number, group))
                for end, extremes in ends.items()
                for number, fast in extremes.items()
            ]
    return pd.DataFrame(rows, columns=["trimmed", "group", "end", "draw", "fast", "full"])


@step(config.END_ERRORS)
def end_errors(kept: Annotated[UncertaintySet, config.REPORTED_SET]) -> dict[str, float]:
    """Each end's spread over resamples of the draws. For an extreme this is only a rough error."""
    rng = np.random.default_rng(0)
    resamples = (kept.effects.sample(frac=1, replace=True, random_state=rng) for _ in range(200))
    return pd.DataFrame(named_ends("set", sampled_range(x)) for x in resamples).std().to_dict()


def shortcut_gaps(extremes: pd.DataFrame) -> pd.Series:
    distinct = extremes.drop_duplicates(["group", "draw"])
    return (distinct["fast"] - distinct["full"]).abs()


def sampled_range(draws: pd.DataFrame) -> pd.DataFrame:
    """The `lower` and `upper` end of the effect, by group."""
    return pd.DataFrame({"lower": draws[GROUPS].min(), "upper": draws[GROUPS].max()})


def quantile_range(draws: pd.DataFrame) -> pd.DataFrame:
    return sampled_range(draws[GROUPS].quantile([(1 - LEVEL) / 2, (1 + LEVEL) / 2]))


def named_ends(prefix: str, ranges: pd.DataFrame) -> dict[str, float]:
    return {f"{prefix}_{group}_{end}": value for (group, end), value in ranges.stack().items()}
