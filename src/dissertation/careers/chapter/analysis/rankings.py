"""Which type each rule would target, and how firm that choice is."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis.sets import UncertaintySet
from dissertation.careers.chapter.config import LEVEL, TRIM, TYPES
from dissertation.pipeline.declare import step

N_RESAMPLES = 1000
N_PARTS = 10
LEVELS = (0.5, 0.8, LEVEL, 0.95, 0.99)


@dataclass(frozen=True)
class OtherRankings:
    """By the level of the confidence set."""

    trimmed: dict[float, careers.Ranking]
    untrimmed: dict[float, careers.Ranking]


@step((config.RANKING, config.WINS_IN_PARTS))
def rank_reported_set(
    reported: Annotated[UncertaintySet, config.REPORTED_SET],
    point: Annotated[careers.Effects, config.EFFECTS],
) -> tuple[careers.Ranking, pd.DataFrame]:
    """Also the share of wins over parts that have no draw in common, as other seeds would."""
    draws = reported.effects
    parts = [draws.iloc[start::N_PARTS] for start in range(min(N_PARTS, len(draws)))]
    is_best = [_rank(part, point.schooling).ranks == 1 for part in parts]
    wins = sum(best / best.sum() for best in is_best) / len(parts)
    return _rank(draws, point.schooling, N_RESAMPLES), wins


@step(config.UNIFORM_RANKING)
def rank_uniform_draws(
    draws: Annotated[pd.DataFrame, config.UNIFORM_DRAWS],
    point: Annotated[careers.Effects, config.EFFECTS],
) -> careers.Ranking:
    return _rank(draws, point.schooling)


@step(config.OTHER_RANKINGS)
def rank_other_sets(
    draws: Annotated[pd.DataFrame, config.NORMAL_DRAWS],
    panel: Annotated[pd.DataFrame, config.PANEL],
) -> OtherRankings:
    def ranked(level: float, trim: float) -> careers.Ranking:
        return _rank(careers.accepted_draws(draws, level=level, trim=trim, data=panel))

    return OtherRankings(
        trimmed={level: ranked(level, TRIM) for level in LEVELS},
        untrimmed={level: ranked(level, 0) for level in LEVELS},
    )


def worst(ranking: careers.Ranking, rule: str) -> list[str]:
    ranks = ranking.ranks[rule]
    return list(ranks.index[ranks == ranks.max()])


def _rank(
    draws: pd.DataFrame, estimate: pd.Series | None = None, n_resamples: int = 0
) -> careers.Ranking:
    return careers.rank_policies(draws[list(TYPES)], estimate=estimate, n_resamples=n_resamples)
