"""Targeted subsidies: which type each rule would choose, and how firm that choice is."""

from __future__ import annotations

from typing import Annotated

import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis.rankings import N_PARTS, N_RESAMPLES, OtherRankings
from dissertation.careers.chapter.analysis.sets import UncertaintySet
from dissertation.careers.chapter.analysis.subsidy import by_group
from dissertation.careers.chapter.config import LEVEL, PAPER_DRAWS, STUDY
from dissertation.careers.chapter.exhibits import labels, plots
from dissertation.careers.chapter.exhibits.labels import EFFECT, RULES, TYPES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import PALETTE, Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.exhibits.tables import Table


@exhibit(STUDY, replicates="Figure 2.4.3")
def types(point: Annotated[careers.Effects, config.EFFECTS]) -> Plot:
    """The lives of types 1 and 3 without the subsidy."""
    figure, (left, right) = new_figure(1, 2, height=2.4)
    shown = ["type_1", "type_3"]
    years = by_group(point, "baseline").loc[shown, [f"years_{c}" for c in labels.CHOICES]]
    plots.paired_bars(left, years.rename(TYPES).T.reset_index(drop=True))
    left.set_xticks(range(5), labels.SHORT_CHOICES)
    left.set(title="Time in each activity, ages 16 to 65", ylabel="Mean years")
    left.legend()
    plots.paired_bars(right, plots.final_schooling(point, "baseline")[shown])
    right.set(title="Final schooling", xlabel="Years", ylabel="Percent", xticks=range(8, 21, 2))
    return Plot(figure)


@exhibit(STUDY, replicates="Figures 2.4.4 and 2.A.6")
def targeted(
    point: Annotated[careers.Effects, config.EFFECTS],
    kept: Annotated[UncertaintySet, config.REPORTED_SET],
    printed: Annotated[pd.DataFrame, config.PRINTED_RANGES],
) -> Plot:
    """The effect of a subsidy for one type, within that type."""
    figure, grid = new_figure(2, 2, height=3.7, sharex=True)
    for axes, (group, label) in zip(grid.flat, TYPES.items(), strict=True):
        plots.distribution(axes, kept.effects[group], point.schooling[group], printed.loc[group])
        axes.set_title(label)
    for bottom, left in zip(grid[-1], grid[:, 0], strict=True):
        bottom.set_xlabel(EFFECT)
        left.set_ylabel("Density")
    legend_below(figure)
    return Plot(figure, f"{kept.description}. The paper has {PAPER_DRAWS:,} draws.")


@exhibit(STUDY, replicates="Figure 2.4.5")
def rankings(
    ranking: Annotated[careers.Ranking, config.RANKING],
    kept: Annotated[UncertaintySet, config.REPORTED_SET],
) -> Plot:
    """Ranks of the targeted subsidies."""
    figure, axes = new_figure(height=2.2)
    for (group, label), color, marker in zip(TYPES.items(), PALETTE, "os^D", strict=False):
        ranks = ranking.ranks.loc[group, list(RULES)].to_numpy()
        axes.plot(list(RULES.values()), ranks, marker=marker, ms=6, color=color, label=label)
    axes.set(ylabel="Rank", yticks=range(1, 5), ylim=(4.4, 0.6), xlim=(-0.4, 3.4))
    legend_below(figure)
    return Plot(figure, f"{kept.description}. Bayes has the normal prior truncated to the set.")


@exhibit(STUDY)
def rules(
    ranking: Annotated[careers.Ranking, config.RANKING],
    parts: Annotated[pd.DataFrame, config.WINS_IN_PARTS],
    kept: Annotated[UncertaintySet, config.REPORTED_SET],
) -> Table:
    """The rules' criteria, and how often each winner survives."""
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
    return Table(
        pd.DataFrame(rows, columns=["Measure", "Rule", *TYPES.values()]),
        f"{kept.description}. A resample keeps the worst draw 63% of the time, which flatters "
        "maximin and minimax regret. The parts share no draw, but are a tenth of the size.",
        panels="Measure",
    )


@exhibit(STUDY)
def sensitivity(
    uniform: Annotated[careers.Ranking, config.UNIFORM_RANKING],
    others: Annotated[OtherRankings, config.OTHER_RANKINGS],
    sample: Annotated[Basis, config.PANEL],
) -> Table:
    """Types from best to worst under other sets and priors."""
    if sample == Basis.REAL_DATA:
        by_level = others.trimmed
        other = {"Not trimmed": others.untrimmed[LEVEL]}
    else:
        by_level = others.untrimmed
        other = {"Trimmed on the stand-in": others.trimmed[LEVEL]}
    sets = {rf"$\alpha$ = {1 - level:.2f}": ranking for level, ranking in by_level.items()}
    rows = []
    for label, ranking in (sets | other | {"Uniform draws": uniform}).items():
        row = {"Set": label, "Draws": ranking.n_draws}
        for rule in list(RULES)[1:]:
            row[RULES[rule]] = labels.in_order(ranking, rule)
        rows.append(row)
    return Table(
        pd.DataFrame(rows),
        r"The last two rows have $\alpha$ = 0.10. In the last, Bayes has the uniform prior on the "
        "ellipsoid that the paper describes; elsewhere it has the truncated normal.",
        formats=",.0f",
    )
