"""Our value for each published number."""

from __future__ import annotations

from typing import Annotated

import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis import example, sets
from dissertation.careers.chapter.analysis.descriptives import sample_facts
from dissertation.careers.chapter.analysis.rankings import OtherRankings
from dissertation.careers.chapter.analysis.subsidy import headlines
from dissertation.careers.chapter.config import LEVEL, PAPER_DRAWS, STUDY
from dissertation.careers.chapter.exhibits.labels import type_numbers
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Score


@scores(STUDY)
def two_policies(ranking: Annotated[careers.Ranking, config.EXAMPLE]) -> list[Score]:
    ends = {"example_set_lower": example.LOWER, "example_set_upper": example.UPPER}
    return [Score(name, value) for name, value in (ends | example.chosen_policies(ranking)).items()]


@scores(STUDY)
def data(panel: Annotated[pd.DataFrame, config.PANEL]) -> list[Score]:
    return [Score(name, value) for name, value in sample_facts(panel).items()]


@scores(STUDY)
def kw1994(effects: Annotated[dict[int, careers.Effects], config.KW1994_EFFECTS]) -> list[Score]:
    return [Score(f"kw1994_set_{n}_effect", effects[n].schooling["general"]) for n in effects]


@scores(STUDY)
def subsidy(effects: Annotated[careers.Effects, config.EFFECTS]) -> list[Score]:
    return [
        Score("subsidy_effect_years", effects.schooling["general"]),
        Score("effect_type_2", effects.schooling["type_2"]),
        Score("effect_type_4", effects.schooling["type_4"]),
        *(Score(name, value) for name, value in headlines(effects).items()),
    ]


@scores(STUDY)
def reported_set(kept: Annotated[sets.UncertaintySet, config.REPORTED_SET]) -> list[Score]:
    if not kept.is_trimmed:
        cause = "The paper's draws are trimmed against its sample, which this build lacked."
    elif kept.n_draws < PAPER_DRAWS:
        cause = f"The range widens with the draws, and the profile paper takes {PAPER_DRAWS:,}."
    else:
        cause = (
            "An extreme of a sample depends on the seed, and the authors' draws are not available."
        )
    ends = sets.named_ends("set", sets.sampled_range(kept.effects))
    note = f"{kept.description}."
    return [Score(name, value, note=note, note_if_differs=cause) for name, value in ends.items()]


@scores(STUDY)
def rankings(uniform: Annotated[careers.Ranking, config.UNIFORM_RANKING]) -> list[Score]:
    note = f"Uniform prior, {uniform.n_draws:,} draws."
    return [
        Score("as_if_best_type", _number(uniform.ranks["as_if"].idxmin())),
        Score("as_if_worst_type", _number(uniform.ranks["as_if"].idxmax())),
        Score("bayes_best_type", _number(uniform.ranks["bayes"].idxmin()), note=note),
    ]


@scores(STUDY)
def maximin(
    others: Annotated[OtherRankings, config.OTHER_RANKINGS], n_draws: int = config.N_NORMAL_DRAWS
) -> list[Score]:
    """Always on trimmed draws: without trimming all types tie at zero, and a tie is no match."""
    best = others.trimmed[LEVEL].best["maximin"]
    worst_cases = others.trimmed[LEVEL].values["maximin"]
    note = (
        f"{n_draws:,} draws, trimmed. The worst cases are {worst_cases['type_1']:.2f} for type 1 "
        f"and {worst_cases['type_2']:.2f} for type 2."
    )
    if len(best) > 1:
        return [Score("maximin_best_type", None, note=f"{note} Types {type_numbers(best)} tie.")]
    cause = "Both are sample minima, which depend on the seed and the number of draws."
    return [Score("maximin_best_type", _number(best[0]), note=note, note_if_differs=cause)]


def _number(policy: str) -> int:
    return int(policy.removeprefix("type_"))
