"""The paper's figures that need the SIAB."""

from typing import Annotated

import pandas as pd

from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.analysis.measures import Measured
from dissertation.mismatch.chapter.analysis.records import Records
from dissertation.mismatch.chapter.config import STUDY
from dissertation.mismatch.chapter.data.published import STATE_OF_KEY, Published
from dissertation.mismatch.chapter.exhibits import plots
from dissertation.mismatch.chapter.exhibits.labels import AREAS, PRODUCTIVITY
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    Plot,
    legend_below,
    new_figure,
)


@exhibit(STUDY, replicates="Figures 3.1 and 3.2")
def records_traits(
    records: Annotated[Records, config.RECORDS],
    published: Annotated[Published, config.PUBLISHED],
    basis: Annotated[Basis, config.RECORDS],
) -> Plot:
    """Records: the traits of states and occupation areas."""
    names = ("states", *AREAS)
    figure, rows = new_figure(3, 4, height=6.4, sharey="row", height_ratios=[16, 5, 10])
    for row, name in zip(rows, names, strict=True):
        plots.trait_bars(row, _named(records.segmentations[name].traits, name, published, basis))
        row[0].set_ylabel(AREAS.get(name, "States"))
        for axes in row:
            axes.set_xlabel("")
    figure.supxlabel("% above the aggregate")
    return Plot(
        figure,
        "Means of 1994–2019 for states, 1994–2011 for KldB 1988 and 2012–2019 for KldB 2010.",
    )


@exhibit(STUDY, replicates="Figures 3.3 and 3.6")
def records_means(
    records: Annotated[Records, config.RECORDS], published: Annotated[Published, config.PUBLISHED]
) -> Plot:
    """Records: the mean measures."""
    figure, row = new_figure(1, 3, height=2.2, sharey=True)
    for axes, name in zip(row, ("states", *AREAS), strict=True):
        segmentation = published.segmentations[name]
        first, last = segmentation.windows["figures"]
        title = f"{segmentation.label}, {first}–{last}"
        plots.mean_bars(axes, records.segmentations[name].figures, title)
    row[0].set_ylabel("Gain, %")
    return Plot(figure, "Levels are not comparable between segmentations.")


@exhibit(STUDY, replicates="Figures 3.4 and 3.7")
def records_allocations(
    records: Annotated[Records, config.RECORDS],
    published: Annotated[Published, config.PUBLISHED],
    basis: Annotated[Basis, config.RECORDS],
) -> Plot:
    """Records: the observed allocation and the planner's."""
    figure, rows = new_figure(3, 2, height=6.8, sharey="row", height_ratios=[16, 5, 10])
    sectors = _named(records.segmentations["states"].figures, "states", published, basis)
    plots.allocation_bars(rows[0], sectors, "States, 1994–2018")
    for row, (name, label) in zip(rows[1:], AREAS.items(), strict=True):
        first, last = published.segmentations[name].windows["traits"]
        sectors = _named(records.segmentations[name].traits, name, published, basis)
        plots.allocation_bars(row, sectors, f"{label}, {first}–{last}")
    legend_below(figure)
    return Plot(figure)


@exhibit(STUDY, replicates="Figures 3.5 and 3.8")
def records_series(
    records: Annotated[Records, config.RECORDS], published: Annotated[Published, config.PUBLISHED]
) -> Plot:
    """Records: mismatch over time."""
    figure, (states, occupations) = new_figure(2, 1, height=4.4, sharex=True)
    breaks = [published.east_enters]
    plots.measure_lines(states, records.segmentations["states"].all_years, breaks)
    for name in ("kldb1988_level2", "kldb2010_level2"):
        plots.measure_lines(occupations, records.segmentations[name].all_years, breaks)
    for axes, title in ((states, "States"), (occupations, "Occupation main groups")):
        axes.set_title(title)
        plots.shade_recessions(axes, published, "Germany")
    legend_below(figure)
    return Plot(
        figure,
        "Lines break in 1994, when the East enters, and in 2012, when the classification "
        "changes. Dots are years with vacancies for September alone. Recessions are shaded.",
    )


@exhibit(STUDY, replicates="Figure 3.A.1")
def records_aggregates(
    records: Annotated[Records, config.RECORDS], published: Annotated[Published, config.PUBLISHED]
) -> Plot:
    """Records: the aggregate series."""
    figure, (matching, output, losses) = new_figure(3, 1, height=4.8, sharex=True)
    breaks = [pd.Timestamp(start).year for start in published.regime_starts]
    aggregates = records.aggregates
    label = rf"$\alpha$ fixed at {published.number('alpha'):.2f}"
    plots.broken_line(matching, aggregates.efficiency, label, BLUE, breaks)
    if aggregates.efficiency_at_estimate is not None:
        label = rf"$\alpha$ estimated at {aggregates.estimated_alpha:.2f}"
        plots.broken_line(matching, aggregates.efficiency_at_estimate, label, ORANGE, breaks)
    for (name, label), color in zip(PRODUCTIVITY.items(), (BLUE, ORANGE, GREEN), strict=True):
        level = aggregates.productivity[name].dropna()
        if 2000 in level.index:
            plots.broken_line(output, 100 * level / level[2000], label, color, breaks[:1])
    plots.broken_line(losses, 100 * aggregates.job_loss, "", BLUE, breaks[:1])

    matching.set(title=r"Matching efficiency $\Phi$", ymargin=0.2)
    output.set_title("Productivity, 2000 = 100")
    losses.set_title("Job loss rate, % a month")
    for axes in (matching, output):
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    for axes, years in ((matching, breaks), (output, breaks[:1]), (losses, breaks[:1])):
        for year in years:
            axes.axvline(year, color=GREY, linestyle="--", linewidth=0.7)
    note = "Sums over states. Dashed lines mark the East's entry and the redefinition of vacancies."
    return Plot(figure, f"{note} {aggregates.why_no_estimate}".strip())


def _named(result: Measured, segmentation: str, published: Published, basis: Basis) -> pd.DataFrame:
    """The sectors, with names in place of codes unless they are made up."""
    if basis == Basis.STAND_IN:
        return result.sectors.rename(lambda code: f"Sector {code}")
    if segmentation == "states":
        return result.sectors.rename(STATE_OF_KEY)
    areas = published.areas.query("segmentation == @segmentation")
    return result.sectors.rename(areas.set_index("sector")["label"])
