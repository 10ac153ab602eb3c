"""What the trimming does, and how much of the uncertainty set the bootstrap finds."""

from __future__ import annotations

from typing import Annotated

import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis.sets import (
    CURVATURE,
    UncertaintySet,
    quantile_range,
    sampled_range,
    shortcut_gaps,
)
from dissertation.careers.chapter.config import PAPER_DRAWS, STUDY, TRIM
from dissertation.careers.chapter.exhibits.labels import EFFECT, GROUPS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    RED,
    Plot,
    legend_below,
    new_figure,
)
from dissertation.pipeline.exhibits.tables import Table

PANELS = ("general", "type_1", "type_3")


@exhibit(STUDY)
def trimming(
    draws: Annotated[pd.DataFrame, config.DRAWS_INSIDE],
    trimmed: Annotated[UncertaintySet, config.TRIMMED_SET],
    model: Annotated[careers.Model, config.MODEL],
) -> Plot:
    """The draws that trimming drops."""
    figure, panels = new_figure(1, 3, height=2.7, sharey=True)
    for axes, group in zip(panels, PANELS, strict=True):
        for rows, marker, color, label in (
            (draws.loc[trimmed.effects.index], ".", BLUE, "Kept"),
            (trimmed.dropped(draws), "x", RED, "Dropped"),
        ):
            style = {"color": color, "markersize": 3, "mew": 0.6 * (marker == "x")}
            axes.plot(rows["curvature"], rows[group], marker, label=label, rasterized=True, **style)
        axes.axvline(model.parameters[CURVATURE], color=BLACK, ls="--", lw=0.8, label="Estimate")
        axes.set_title(GROUPS[group])
    panels[0].set_ylabel(EFFECT)
    panels[1].set_xlabel("Coefficient on squared years of service / 100 in the log military wage")
    legend_below(figure)
    note = f"The {len(draws):,} of {trimmed.n_draws:,} draws that lie in the 90% ellipsoid."
    return Plot(figure, note)


@exhibit(STUDY)
def growth(
    normal: Annotated[pd.DataFrame, config.NORMAL_DRAWS],
    untrimmed: Annotated[UncertaintySet, config.UNTRIMMED_SET],
    bounds: Annotated[careers.Bounds, config.BOUNDS],
) -> Plot:
    """The sampled range as draws are added, beside quantiles and optimized bounds."""
    figure, panels = new_figure(1, 3, height=2.7, sharey=True)
    for axes, group in zip(panels, PANELS, strict=True):
        effects = untrimmed.effects[group]
        for end, path in {"lower": effects.cummin(), "upper": effects.cummax()}.items():
            axes.step(path.index + 1, path, where="post", color=BLUE, label="Sampled range")
            axes.axhline(bounds.ends.at[(group, end), "effect"], color=ORANGE, label="Optimized")
        for value in quantile_range(normal).loc[group]:
            axes.axhline(value, color=GREEN, ls="--", lw=0.9, label="5% and 95% quantiles")
        axes.set(title=GROUPS[group], xscale="log", xlabel="Draws")
    panels[0].set_ylabel(EFFECT)
    legend_below(figure)
    return Plot(figure, f"{len(normal):,} draws, not trimmed.")


@exhibit(STUDY)
def sets(
    printed: Annotated[pd.DataFrame, config.PRINTED_RANGES],
    normal: Annotated[pd.DataFrame, config.NORMAL_DRAWS],
    uniform: Annotated[pd.DataFrame, config.UNIFORM_DRAWS],
    trimmed: Annotated[UncertaintySet, config.TRIMMED_SET],
    untrimmed: Annotated[UncertaintySet, config.UNTRIMMED_SET],
    bounds: Annotated[careers.Bounds, config.BOUNDS],
    sample: Annotated[Basis, config.PANEL],
) -> Table:
    """Sampled ranges, quantiles and optimized bounds of the effect, in years."""
    how = "trimmed" if sample == Basis.REAL_DATA else "trimmed on the stand-in"
    rows = {
        f"The paper, {PAPER_DRAWS:,} draws": printed,
        f"{len(normal):,} draws, {how}": sampled_range(trimmed.effects),
        f"{len(normal):,} draws, not trimmed": sampled_range(untrimmed.effects),
        f"{len(uniform):,} uniform draws": sampled_range(uniform),
        "5% and 95% quantiles": quantile_range(normal),
        "Optimized": bounds.ends["effect"].unstack(),
    }
    table = pd.DataFrame({("", "Set"): list(rows)})
    for group, label in GROUPS.items():
        for end, heading in {"lower": "From", "upper": "To"}.items():
            table[label, heading] = [row.at[group, end] for row in rows.values()]
    note = (
        "The first four rows are the least and the most among draws in the 90% ellipsoid. Trimming "
        f"first drops the {TRIM:.1%} of draws that fit the choice shares worst. The quantiles are "
        f"those of all {len(normal):,} normal draws. The optimized values are reached at points of "
        "the ellipsoid, solved without shortcuts, so the true set is at least as wide."
    )
    if n_open := (~bounds.ends["converged"]).sum():
        note += f" Searches that were stopped while still gaining: {n_open} of {len(bounds.ends)}."
    return Table(table, note, formats=".2f")


@exhibit(STUDY)
def shortcuts(
    bounds: Annotated[careers.Bounds, config.BOUNDS],
    extremes: Annotated[pd.DataFrame, config.EXTREMES],
) -> Table:
    """Effects at the ends of the sets, with and without the bootstrap's shortcuts."""
    keys = bounds.ends.index
    columns = {
        ("", "Subsidy"): [GROUPS[group] for group, _ in keys],
        ("", "End"): [end for _, end in keys],
    }
    for trimmed, title in {True: "Trimmed range", False: "Untrimmed range"}.items():
        outermost = extremes[extremes["trimmed"] == trimmed].groupby(["group", "end"]).first()
        columns[title, "With"] = outermost["fast"][keys]
        columns[title, "Without"] = outermost["full"][keys]
    columns["Optimized", "With"] = bounds.ends["searched"]
    columns["Optimized", "Without"] = bounds.ends["effect"]
    gaps = shortcut_gaps(extremes)
    return Table(
        pd.DataFrame(columns, index=keys),
        f"The people and their shocks are the same. Over the {len(gaps)} extreme effects that "
        f"were computed twice, the largest gap is {gaps.max():.3f} years.",
        formats=".3f",
    )
