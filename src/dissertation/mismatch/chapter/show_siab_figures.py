"""The paper's figures that need the SIAB."""

import pandas as pd

from dissertation.mismatch.chapter import plots
from dissertation.mismatch.chapter.labels import AREAS, PRODUCTIVITY
from dissertation.mismatch.chapter.published import STATES
from dissertation.mismatch.chapter.runs import Runs
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.study import Files


def draw_traits(runs: Runs, files: Files) -> None:
    names = ("states", *AREAS)
    figure, rows = new_figure(3, 4, height=6.4, sharey="row", height_ratios=[16, 5, 10])
    for row, name in zip(rows, names, strict=True):
        plots.trait_bars(row, _sectors(runs, name, "traits"))
        row[0].set_ylabel(AREAS.get(name, "States"))
        for axes in row:
            axes.set_xlabel("")
    figure.supxlabel("% above the aggregate")
    save_figure(
        figure,
        files,
        caption="Records: the traits of states and occupation areas",
        note="Means of 1994–2019 for states, 1994–2011 for KldB 1988 and 2012–2019 for KldB 2010.",
        basis=runs.bases["siab"],
        replicates="Figures 3.1 and 3.2",
    )


def draw_means(runs: Runs, files: Files) -> None:
    figure, row = new_figure(1, 3, height=2.2, sharey=True)
    for axes, name in zip(row, ("states", *AREAS), strict=True):
        segmentation = runs.published.segmentations[name]
        first, last = segmentation.windows["figures"]
        plots.mean_bars(axes, runs.siab(name, "figures"), f"{segmentation.label}, {first}–{last}")
    row[0].set_ylabel("Gain, %")
    save_figure(
        figure,
        files,
        caption="Records: the mean measures",
        note="Levels are not comparable between segmentations.",
        basis=runs.bases["siab"],
        replicates="Figures 3.3 and 3.6",
    )


def draw_allocations(runs: Runs, files: Files) -> None:
    figure, rows = new_figure(3, 2, height=6.8, sharey="row", height_ratios=[16, 5, 10])
    plots.allocation_bars(rows[0], _sectors(runs, "states", "figures"), "States, 1994–2018")
    for row, (name, label) in zip(rows[1:], AREAS.items(), strict=True):
        first, last = runs.published.segmentations[name].windows["traits"]
        plots.allocation_bars(row, _sectors(runs, name, "traits"), f"{label}, {first}–{last}")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Records: the observed allocation and the planner's",
        basis=runs.bases["siab"],
        replicates="Figures 3.4 and 3.7",
    )


def draw_series(runs: Runs, files: Files) -> None:
    figure, (states, occupations) = new_figure(2, 1, height=4.4, sharex=True)
    breaks = [runs.published.east_enters]
    plots.measure_lines(states, runs.siab("states", "all"), breaks)
    for name in ("kldb1988_level2", "kldb2010_level2"):
        plots.measure_lines(occupations, runs.siab(name, "all"), breaks)
    for axes, title in ((states, "States"), (occupations, "Occupation main groups")):
        axes.set_title(title)
        plots.shade_recessions(axes, runs.published, "Germany")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Records: mismatch over time",
        note="Lines break in 1994, when the East enters, and in 2012, when the classification "
        "changes. Dots are years with vacancies for September alone. Recessions are shaded.",
        basis=runs.bases["siab"],
        replicates="Figures 3.5 and 3.8",
    )


def draw_aggregates(runs: Runs, files: Files) -> None:
    figure, (matching, output, losses) = new_figure(3, 1, height=4.8, sharex=True)
    breaks = [pd.Timestamp(start).year for start in runs.published.regime_starts]
    fixed = runs.siab("states", "all")
    fits = [(fixed, "fixed", BLUE)]
    note = "Sums over states. Dashed lines mark the East's entry and the redefinition of vacancies."
    try:
        fits.append((runs.siab("states", "all", alpha="estimate"), "estimated", ORANGE))
    except ValueError as error:  # an estimate outside (0, 1) is a finding, and no reason to stop
        note += f" {error}"
    for result, kind, color in fits:
        assert result.efficiency is not None
        label = rf"$\alpha$ {kind} at {result.alpha:.2f}"
        plots.broken_line(matching, result.efficiency.aggregate.dropna(), label, color, breaks)
    yearly = runs.siab_panel("states").groupby("year").first()
    for (name, label), color in zip(PRODUCTIVITY.items(), (BLUE, ORANGE, GREEN), strict=True):
        level = yearly[f"aggregate_{name}"].dropna()
        if 2000 in level.index:
            plots.broken_line(output, 100 * level / level[2000], label, color, breaks[:1])
    assert fixed.aggregate_job_loss is not None
    rates = fixed.aggregate_job_loss.groupby(fixed.series.index.year).first()
    plots.broken_line(losses, 100 * rates, "", BLUE, breaks[:1])

    matching.set(title=r"Matching efficiency $\Phi$", ymargin=0.2)
    output.set_title("Productivity, 2000 = 100")
    losses.set_title("Job loss rate, % a month")
    for axes in (matching, output):
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    for axes, years in ((matching, breaks), (output, breaks[:1]), (losses, breaks[:1])):
        for year in years:
            axes.axvline(year, color=GREY, linestyle="--", linewidth=0.7)
    save_figure(
        figure,
        files,
        caption="Records: the aggregate series",
        note=note,
        basis=runs.bases["siab"],
        replicates="Figure 3.A.1",
    )


def _sectors(runs: Runs, segmentation: str, window: str) -> pd.DataFrame:
    """With names in place of codes, unless the sectors are made up."""
    sectors = runs.siab(segmentation, window).sectors
    if runs.bases["siab"] == Basis.STAND_IN:
        return sectors.rename(lambda code: f"Sector {code}")
    if segmentation == "states":
        return sectors.rename(dict(enumerate(STATES, start=1)))
    areas = runs.published.areas.query("segmentation == @segmentation")
    return sectors.rename(areas.set_index("sector")["label"])
