"""Our value for each published number, and a test of each conclusion."""

from __future__ import annotations

from itertools import combinations
from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis import example, sets
from dissertation.careers.chapter.analysis.descriptives import (
    initial_schooling,
    sample_facts,
    years_by_initial_schooling,
)
from dissertation.careers.chapter.analysis.rankings import OtherRankings, worst
from dissertation.careers.chapter.analysis.screening import Screened
from dissertation.careers.chapter.analysis.subsidy import by_group, headlines
from dissertation.careers.chapter.config import LEVEL, PAPER_DRAWS, STUDY
from dissertation.careers.chapter.data.tables import OUR_NAMES
from dissertation.careers.chapter.exhibits.labels import in_order, type_numbers
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Cell, Conclusion, Score, Trial

# Solving all draws shows that these ends lie on cliffs, which the screening overlooks.
OVERLOOKED = ("set_general_lower", "set_type_1_lower", "set_type_2_lower")
# What the paper's words mean in numbers.
CONSIDERABLE = 0.5  # the width of the set, as a share of the point prediction
MOST_OF_THE_SET = 2 / 3
ZERO = 0.005  # years: half a unit in the paper's last digit


@scores(STUDY)
def two_policies(ranking: Annotated[careers.Ranking, config.EXAMPLE]) -> list[Score]:
    ends = {"example_set_lower": example.LOWER, "example_set_upper": example.UPPER}
    return [Score(name, value) for name, value in (ends | example.chosen_policies(ranking)).items()]


@scores(STUDY)
def data(panel: Annotated[pd.DataFrame, config.PANEL]) -> list[Score]:
    facts = sample_facts(panel)
    n_at_26 = facts.pop("n_at_26")
    total = f"The paper's own total of person-years needs {n_at_26}, given our other ages."
    few = f"It is a mean over {(initial_schooling(panel) == 7).sum()} men."
    added = years_by_initial_schooling(panel).at[7, "school"]
    later = years_by_initial_schooling(
        panel.assign(choice=panel["choice"].where(panel["age"] > 16))
    )
    without_16 = Trial("Leaving out the year at 16", later.at[7, "school"])
    return [
        *(Score(name, value) for name, value in facts.items()),
        Score("n_at_26", n_at_26, note_if_differs=total),
        Score("school_added_h7", added, note=few, trials=[without_16]),
    ]


@scores(STUDY)
def kw1994(effects: Annotated[dict[int, careers.Effects], config.KW1994_EFFECTS]) -> list[Score]:
    return [_effect(f"kw1994_set_{n}_effect", effects[n], "general") for n in effects]


@scores(STUDY)
def kw1994_table(
    effects: Annotated[dict[int, careers.Effects], config.KW1994_EFFECTS],
    file: Annotated[Path | None, config.KW1994_TABLE_6],
) -> list[Cell]:
    """The paper itself has no table of results."""
    if file is None:
        return []
    table = pd.read_csv(file, header=[0, 1], index_col=0, dtype=str).rename(columns=OUR_NAMES)
    return [
        Cell(
            "Table 6 of Keane and Wolpin (1994)",
            f"Model {number}",
            "School" if choice == "school" else f"Occupation {choice.upper()}",
            published,
            by_group(effects[number], "effect").at["general", f"years_{choice}"],
        )
        for (number, choice), published in table.loc["Exact Solution - Mean"].items()
    ]


@scores(STUDY)
def subsidy(
    effects: Annotated[careers.Effects, config.EFFECTS],
    type_errors: Annotated[dict[str, float], config.TYPE_ERRORS],
) -> list[Score]:
    points = 100 * by_group(effects, "se").loc["general"]
    errors = type_errors | points.add_prefix("subsidy_effect_").to_dict()
    return [
        _effect("subsidy_effect_years", effects, "general"),
        _effect("effect_type_2", effects, "type_2"),
        _effect("effect_type_4", effects, "type_4"),
        *(Score(name, value, error=errors[name]) for name, value in headlines(effects).items()),
    ]


@scores(STUDY)
def reported_set(
    kept: Annotated[sets.UncertaintySet, config.REPORTED_SET],
    untrimmed: Annotated[sets.UncertaintySet, config.UNTRIMMED_SET],
    screened: Annotated[Screened, config.SCREENED],
    errors: Annotated[dict[str, float], config.END_ERRORS],
) -> list[Score]:
    remark = ""
    if not kept.is_trimmed:
        remark = "The paper's draws are trimmed against its sample, which this build lacked."
    elif kept.n_draws >= PAPER_DRAWS:
        remark = "An extreme depends on the seed, and the authors' draws are not available."
    as_described = sets.named_ends("set", sets.sampled_range(untrimmed.effects))
    further = sets.named_ends("set", screened.ends)
    more = f"Screening {screened.n_draws:,} draws and solving {screened.n_solved:,} of them"
    overlooked = "The screening overlooks this end's extreme; the profile paper solves all draws."
    found = []
    for name, value in sets.named_ends("set", sets.sampled_range(kept.effects)).items():
        trials = [Trial("Not trimming, as in the text,", as_described[name])] * kept.is_trimmed
        if further:
            trials.append(Trial(more, further[name], None if name in OVERLOOKED else "draws"))
        found.append(
            Score(
                name,
                value,
                note=f"{kept.description}.",
                note_if_differs=overlooked if further and name in OVERLOOKED else remark,
                error=errors[name],
                trials=trials,
            )
        )
    return found


@scores(STUDY)
def rankings(uniform: Annotated[careers.Ranking, config.UNIFORM_RANKING]) -> list[Score]:
    note = f"Uniform prior, {uniform.n_draws:,} draws."
    return [
        _chosen("as_if_best_type", uniform.best["as_if"]),
        _chosen("as_if_worst_type", worst(uniform, "as_if")),
        _chosen("bayes_best_type", uniform.best["bayes"], note),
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
    return [_chosen("maximin_best_type", best, note)]


@scores(STUDY)
def uncertainty(
    effects: Annotated[careers.Effects, config.EFFECTS],
    kept: Annotated[sets.UncertaintySet, config.REPORTED_SET],
    printed: Annotated[pd.DataFrame, config.PRINTED_RANGES],
    bounds: Annotated[careers.Bounds, config.BOUNDS],
) -> list[Conclusion]:
    point = effects.schooling["general"]
    lower, upper = sets.sampled_range(kept.effects).loc["general"]
    least = kept.effects.min(axis=None)
    low, high = bounds.ends["effect"].loc["general"][["lower", "upper"]]
    first, last = printed.loc["general"]
    share = (min(last, high) - max(first, low)) / (high - low)
    return [
        Conclusion(
            "effect_is_uncertain",
            bool(upper - lower >= CONSIDERABLE * point),
            f"Around {point:.2f} years the draws run from {lower:.2f} to {upper:.2f}; we ask for "
            "a range half as wide as the effect.",
        ),
        Conclusion(
            "effect_stops_at_zero",
            bool(abs(least) < ZERO),
            f"The least effect on any type, over {len(kept.effects):,} draws, is {least:z.3f} "
            f"years; we ask for zero to within {ZERO}.",
        ),
        Conclusion(
            "bootstrap_finds_the_set",
            bool(share >= MOST_OF_THE_SET),
            f"A search of the same confidence set finds general effects from {low:z.2f} to "
            f"{high:.2f} years. The paper's {first:.2f} to {last:.2f} covers {share:.0%} of that; "
            "we ask for two thirds.",
        ),
    ]


@scores(STUDY)
def bayes(uniform: Annotated[careers.Ranking, config.UNIFORM_RANKING]) -> list[Conclusion]:
    return [
        Conclusion(
            "bayes_keeps_the_order",
            uniform.ranks["bayes"].equals(uniform.ranks["as_if"]),
            f"The as-if rule orders the types {in_order(uniform, 'as_if')}. Bayes, with "
            f"{uniform.n_draws:,} uniform draws, orders them {in_order(uniform, 'bayes')}.",
        )
    ]


@scores(STUDY)
def cautious_rules(
    others: Annotated[OtherRankings, config.OTHER_RANKINGS],
    uniform: Annotated[careers.Ranking, config.UNIFORM_RANKING],
) -> list[Conclusion]:
    """The authors' scripts trim the draws, and their text does not."""
    both = trimmed, untrimmed = others.trimmed[LEVEL], others.untrimmed[LEVEL]
    as_if = uniform.ranks.at["type_1", "as_if"]
    fixed = {rule: uniform.best[rule] for rule in ("as_if", "bayes")}
    pairs = [combinations((x.best | fixed).values(), 2) for x in both]
    disagree = [any(set(a).isdisjoint(b) for a, b in each) for each in pairs]
    by_regret = [x.ranks.at["type_1", "minimax_regret"] for x in both]
    worst_cases = trimmed.values["maximin"]
    best = {rule: type_numbers(types) for rule, types in (trimmed.best | fixed).items()}
    without = f"Without trimming, maximin orders the types {in_order(untrimmed, 'maximin')}"
    return [
        Conclusion(
            "rule_decides",
            disagree[0],
            f"As-if picks type {best['as_if']}, Bayes {best['bayes']}, minimax regret "
            f"{best['minimax_regret']} and maximin {best['maximin']}. {without}, and minimax "
            f"regret picks {type_numbers(untrimmed.best['minimax_regret'])}.",
            fails_as_described=not disagree[1],
        ),
        Conclusion(
            "regret_favours_type_1",
            bool(by_regret[0] < as_if),
            f"Minimax regret orders the types {in_order(trimmed, 'minimax_regret')}, and without "
            f"trimming {in_order(untrimmed, 'minimax_regret')}. The as-if rule gives type 1 rank "
            f"{as_if}.",
            fails_as_described=bool(by_regret[1] >= as_if),
        ),
        Conclusion(
            "maximin_favours_type_1",
            trimmed.best["maximin"] == ["type_1"],
            f"Over {trimmed.n_draws:,} draws the worst case is {worst_cases['type_1']:.2f} years "
            f"for type 1, and at most {worst_cases.drop('type_1').max():.2f} for the others. "
            f"{without}.",
            fails_as_described=untrimmed.best["maximin"] != ["type_1"],
        ),
    ]


def _effect(name: str, effects: careers.Effects, group: str) -> Score:
    error = by_group(effects, "se").at[group, "schooling"]
    return Score(name, effects.schooling[group], error=error)


def _chosen(name: str, types: list[str], note: str = "") -> Score:
    if len(types) > 1:
        return Score(name, None, note=f"{note} Types {type_numbers(types)} tie.".lstrip())
    return Score(name, int(types[0].removeprefix("type_")), note=note)
