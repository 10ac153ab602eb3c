"""The general subsidy: at the estimate, over the set, and at other discount factors."""

from __future__ import annotations

from typing import Annotated

import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis.sets import UncertaintySet
from dissertation.careers.chapter.analysis.subsidy import DELTA, by_group
from dissertation.careers.chapter.config import PAPER_DRAWS, STUDY
from dissertation.careers.chapter.exhibits import plots
from dissertation.careers.chapter.exhibits.labels import EFFECT, GROUPS, TYPES
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLACK, GREY, Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table


@exhibit(STUDY)
def effects(point: Annotated[careers.Effects, config.EFFECTS]) -> Table:
    r"""The subsidy of \$2,000 at the published estimates."""
    shares = pd.concat([pd.Series({"general": 1.0}), point.type_shares])
    columns = {("", "Subsidy"): pd.Series(GROUPS), ("", "Share (%)"): 100 * shares}
    formats = {("", "Share (%)"): ".1f"}
    for outcome, title, scale, spec in (
        ("schooling", "Final schooling (years)", 1, ".2f"),
        ("high_school", "12 years or more (%)", 100, ".1f"),
        ("college", "16 years or more (%)", 100, ".1f"),
    ):
        for column, label in {"baseline": "Baseline", "effect": "Effect"}.items():
            columns[title, label] = scale * by_group(point, column)[outcome]
            formats[title, label] = spec
        if outcome == "schooling":
            columns[title, "Error"] = by_group(point, "se")[outcome]
            formats[title, "Error"] = ".3f"
    return Table(
        pd.DataFrame(columns),
        f"{point.n_persons:,} people of each type, with the same shocks in both arms, and no "
        "shortcuts. The error is the standard error from simulating people.",
        formats=formats,
    )


@exhibit(STUDY, replicates="Figure 2.4.1")
def general(
    point: Annotated[careers.Effects, config.EFFECTS],
    kept: Annotated[UncertaintySet, config.REPORTED_SET],
    printed: Annotated[pd.DataFrame, config.PRINTED_RANGES],
) -> Plot:
    """The effect of the general subsidy."""
    figure, axes = new_figure(height=2.4)
    group = "general"
    plots.distribution(axes, kept.effects[group], point.schooling[group], printed.loc[group])
    axes.set(xlabel=EFFECT, ylabel="Density")
    legend_below(figure)
    return Plot(figure, f"{kept.description}. The paper has {PAPER_DRAWS:,} draws.")


@exhibit(STUDY, replicates="Figure 2.4.2")
def delta(
    trace: Annotated[pd.DataFrame, config.DELTA_TRACE],
    model: Annotated[careers.Model, config.MODEL],
    reach: Annotated[float, config.DELTA_REACH],
) -> Plot:
    """The subsidy's effect and the discount factor."""
    estimate = model.parameters[DELTA]
    figure, axes = new_figure(height=2.4)
    axes.axvspan(estimate - reach, estimate + reach, color=GREY, alpha=0.15, lw=0)
    axes.axvline(estimate, color=BLACK, ls="--", lw=0.8)
    for group, label in TYPES.items():
        axes.plot(trace[group], lw=0.8, label=label)
    axes.plot(trace["general"], "o-", color=BLACK, label="General")
    axes.set(xlabel=r"Discount factor $\delta$", ylabel=EFFECT, ylim=(0, None))
    figure.legend(loc="outside right center")
    return Plot(
        figure,
        r"The axis spans the 90% interval of $\delta$ alone, with all other parameters at their "
        "estimates. Only the shaded part lies in the joint 90% set.",
    )


@exhibit(STUDY, replicates="Figure 2.A.7")
def delta_ends(ends: Annotated[dict[float, careers.Effects], config.DELTA_ENDS]) -> Plot:
    """Final schooling among impatient and patient people."""
    figure, panels = new_figure(1, 2, height=2.3, sharey=True)
    arms = {"Baseline": "baseline", "Subsidy": "policy"}
    for axes, (value, end) in zip(panels, ends.items(), strict=True):
        shares = {label: plots.final_schooling(end, arm)["general"] for label, arm in arms.items()}
        plots.paired_bars(axes, pd.DataFrame(shares))
        title = rf"$\delta$ = {value:.4f}: {end.schooling['general']:+.2f} years"
        axes.set(title=title, xlabel="Final schooling (years)", xticks=range(8, 21, 2))
    panels[0].set_ylabel("Percent")
    panels[0].legend()
    return Plot(figure)
