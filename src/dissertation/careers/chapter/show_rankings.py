"""Which type each rule would target, and how firm that choice is."""

from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.careers.chapter.inputs import LEVEL
from dissertation.careers.chapter.labels import RULES, TYPES
from dissertation.careers.chapter.sets import Sets
from dissertation.careers.decisions import Ranking, rank_policies
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import PALETTE, legend_below, new_figure, save_figure
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.exhibits.scores import Score, save_scores
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

N_RESAMPLES, N_PARTS = 1000, 10
LEVELS = (0.5, 0.8, LEVEL, 0.95, 0.99)


def rank(draws: pd.DataFrame, point: pd.Series, n_resamples: int = 0) -> Ranking:
    return rank_policies(draws[list(TYPES)], estimate=point, n_resamples=n_resamples)


def wins_in_parts(draws: pd.DataFrame, point: pd.Series) -> pd.DataFrame:
    """The share of wins over parts that have no draw in common, as other seeds would."""
    parts = [draws.iloc[start::N_PARTS] for start in range(min(N_PARTS, len(draws)))]
    is_best = [rank(part, point).ranks == 1 for part in parts]
    return sum(best / best.sum() for best in is_best) / len(parts)


def _numbers(policies: list[str], between: str) -> str:
    return between.join(policy.removeprefix("type_") for policy in policies)


def draw_rankings(ranking: Ranking, sets: Sets, files: Files) -> None:
    figure, axes = new_figure(height=2.2)
    for (group, label), color, marker in zip(TYPES.items(), PALETTE, "os^D", strict=False):
        ranks = ranking.ranks.loc[group, list(RULES)].to_numpy()
        axes.plot(list(RULES.values()), ranks, marker=marker, ms=6, color=color, label=label)
    axes.set(ylabel="Rank", yticks=range(1, 5), ylim=(4.4, 0.6), xlim=(-0.4, 3.4))
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Ranks of the targeted subsidies",
        note=f"{sets.size}. Bayes has the normal prior truncated to the set.",
        basis=sets.basis,
        replicates="Figure 2.4.5",
    )


def tabulate_rules(ranking: Ranking, parts: pd.DataFrame, sets: Sets, files: Files) -> None:
    rows = [
        ["What the rule looks at (years)", label]
        + [format_number(value, ".3f") for value in ranking.values[rule]]
        for rule, label in RULES.items()
    ]
    for title, wins in (
        (f"Wins in {N_RESAMPLES:,} resamples of the draws (%)", ranking.wins),
        (f"Wins in {N_PARTS} separate parts of the draws (%)", parts),
    ):
        rows += [
            [title, RULES[rule], *(f"{100 * share:.0f}" for share in wins[rule])]
            for rule in list(RULES)[1:]
        ]
    save_table(
        pd.DataFrame(rows, columns=["Measure", "Rule", *TYPES.values()]),
        files,
        caption="The rules' criteria, and how often each winner survives",
        note=f"{sets.size}. A resample keeps the worst draw 63% of the time, which flatters "
        "maximin and minimax regret. The parts share no draw, but are a tenth of the size.",
        basis=sets.basis,
        panels="Measure",
    )


def tabulate_sensitivity(sets: Sets, point: pd.Series, files: Files) -> None:
    tables = {rf"$\alpha$ = {1 - level:.2f}": sets.accepted(level) for level in LEVELS}
    other = "Not trimmed" if sets.trims else "Trimmed on the stand-in"
    tables[other] = sets.accepted(trim=not sets.trims)
    tables["Uniform draws"] = sets.uniform
    rows = []
    for label, draws in tables.items():
        ranks = rank(draws, point).ranks
        row = {"Set": label, "Draws": len(draws)}
        for rule in list(RULES)[1:]:
            tiers = [list(ranks.index[ranks[rule] == r]) for r in np.unique(ranks[rule])]
            row[RULES[rule]] = ", ".join(_numbers(tier, " = ") for tier in tiers)
        rows.append(row)
    save_table(
        pd.DataFrame(rows),
        files,
        caption="Types from best to worst under other sets and priors",
        note=r"The last two rows have $\alpha$ = 0.10. In the last, Bayes has the uniform prior on "
        "the ellipsoid that the paper describes; elsewhere it has the truncated normal.",
        basis=(Basis.MODEL, sets.panel_basis),
        formats=",.0f",
    )


def kind(policy: str) -> int:
    return int(policy.removeprefix("type_"))


def score_maximin(sets: Sets) -> Score:
    """Always on trimmed draws: without trimming all types tie at zero, and a tie is no match."""
    ranking = rank_policies(sets.accepted(trim=True)[list(TYPES)], n_resamples=0)
    best, worst_cases = ranking.best["maximin"], ranking.values["maximin"]
    note = (
        f"{len(sets.normal):,} draws, trimmed. The worst cases are {worst_cases['type_1']:.2f} for "
        f"type 1 and {worst_cases['type_2']:.2f} for type 2."
    )
    if len(best) > 1:
        note += f" Types {_numbers(best, ' and ')} tie."
        return Score("maximin_best_type", None, sets.panel_basis, note)
    cause = "Both are sample minima, which depend on the seed and the number of draws."
    return Score("maximin_best_type", kind(best[0]), sets.panel_basis, note, note_if_differs=cause)


def write_findings(
    ranking: Ranking, parts: pd.DataFrame, sets: Sets, numbers: Path, scores: Path
) -> None:
    ranks, uniform = ranking.ranks, rank(sets.uniform, ranking.values["as_if"])
    results = [
        Score("as_if_best_type", kind(ranks["as_if"].idxmin()), Basis.MODEL),
        Score("as_if_worst_type", kind(ranks["as_if"].idxmax()), Basis.MODEL),
        Score(
            "bayes_best_type",
            kind(uniform.ranks["bayes"].idxmin()),
            Basis.MODEL,
            f"Uniform prior, {uniform.n_draws:,} draws.",
        ),
        score_maximin(sets),
    ]
    save_scores(results, scores)

    findings: dict[str, Number | Claim] = {}
    for rule, best in ranking.best.items():
        basis = Basis.MODEL if rule == "as_if" else sets.basis
        findings[f"best_{rule}"] = Number(_numbers(best, " and "), basis)
        findings[f"wins_{rule}"] = Number(100 * ranking.wins.loc[best, rule].sum(), basis, ".0f")
        findings[f"parts_{rule}"] = Number(100 * parts.loc[best, rule].sum(), basis, ".0f")
    findings["worst_as_if"] = Number(kind(ranks["as_if"].idxmax()), Basis.MODEL)
    findings["best_uniform"] = Number(_numbers(uniform.best["bayes"], " and "), Basis.MODEL)
    findings["maximin_as_published"] = Claim(ranking.best["maximin"] == ["type_1"], sets.basis)
    findings["maximin_ties"] = Claim(len(ranking.best["maximin"]) > 1, sets.basis)
    save_numbers(findings, numbers)
