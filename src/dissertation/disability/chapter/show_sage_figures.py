"""The paper's figures, with the three cut-offs side by side."""

from dissertation.disability.chapter import plots
from dissertation.disability.chapter.inputs import COUNTRIES, CUTOFFS
from dissertation.disability.chapter.runs import Runs
from dissertation.disability.chapter.specifications import INDICES, SAGE
from dissertation.pipeline.exhibits.figures import PALETTE, legend_below, new_figure, save_figure
from dissertation.pipeline.study import Files


def draw_rates(runs: Runs, files: Files) -> None:
    figure, axes = new_figure(2, 4, height=3.3, sharey=True, sharex="row")
    for row, name in zip(axes, ("age", "income_percentile"), strict=True):
        for panel, country in zip(row, COUNTRIES, strict=True):
            rates = runs.sage(country, 20).table("rates")
            rates = rates[rates["variable"] == name]
            panel.errorbar(rates["at"], rates["rate"], 1.96 * rates["se"], elinewidth=0.6)
            panel.set(title=country.title(), xlabel=SAGE.labels[name])
        row[0].set(ylabel="Rate of disability", ylim=(0, None))
    save_figure(
        figure,
        files,
        caption="Disability by age and by income",
        note="Means by tenths of each variable with 95% intervals, 20% cut-off." + runs.caveat,
        basis=runs.sage_basis,
        replicates="Figures 2.2.1 and 2.2.2",
    )


def draw_densities(runs: Runs, files: Files) -> None:
    figure, axes = new_figure(3, 4, height=4.2)
    for row, cutoff in zip(axes, CUTOFFS, strict=True):
        for panel, country in zip(row, COUNTRIES, strict=True):
            plots.draw_density(panel, runs.sage(country, cutoff))
    figure.supxlabel("Intrinsic index (years of age)")
    figure.supylabel("Environmental index (income points)")
    save_figure(
        figure,
        files,
        caption="The joint density of the two indices",
        note="Contours at 5, 20, 40, 60 and 80% of the peak; r is the correlation. The box runs "
        "from the 5th to the 95th percentiles." + runs.caveat,
        basis=runs.sage_basis,
        replicates="Figures 2.4.1, 2.A.1 and 2.B.1",
    )


def draw_surfaces(runs: Runs, files: Files) -> None:
    figure, axes = new_figure(3, 4, height=4.2)
    for row, cutoff in zip(axes, CUTOFFS, strict=True):
        for panel, country in zip(row, COUNTRIES, strict=True):
            filled = plots.draw_surface(panel, runs.sage(country, cutoff))
    figure.colorbar(filled, ax=axes, label="Probability of disability", aspect=40, pad=0.02)
    figure.supxlabel("Intrinsic index (years of age)")
    figure.supylabel("Environmental index (income points)")
    save_figure(
        figure,
        files,
        caption="The probability of disability as a function of both indices",
        note=plots.MASK_NOTE + runs.caveat,
        basis=runs.sage_basis,
        replicates="Figures 2.4.2, 2.A.2 and 2.B.2",
    )


def draw_slices(runs: Runs, files: Files) -> None:
    figure, axes = new_figure(2, 4, height=3.6, sharey=True)
    for row, index in zip(axes, INDICES, strict=True):
        for panel, country in zip(row, COUNTRIES, strict=True):
            plots.draw_slices(panel, runs.sage(country, 20), index)
            panel.set_title(country.title())
        row[0].set(ylabel="Probability", ylim=(0, None))
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Slices of the link at the 20% cut-off",
        note=plots.MASK_NOTE + runs.caveat,
        basis=runs.sage_basis,
        replicates="Figures 2.4.3 and 2.4.4",
    )


def draw_asf(runs: Runs, files: Files) -> None:
    figure, axes = new_figure(2, 4, height=4.0, sharey=True)
    for row, index in zip(axes, INDICES, strict=True):
        for panel, country in zip(row, COUNTRIES, strict=True):
            for cutoff, color in zip(CUTOFFS, PALETTE, strict=False):
                plots.draw_asf(
                    panel, runs.sage(country, cutoff), index, color, f"{cutoff}% cut-off"
                )
            panel.set_title(country.title())
        row[0].set_ylabel("Probability")
    axes[0, 0].set_ylim(bottom=0)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Average structural functions",
        note=plots.BAND_NOTE + runs.caveat,
        basis=runs.sage_basis,
        replicates="Figures 2.4.5, 2.4.6, 2.A.3, 2.A.4, 2.B.3 and 2.B.4",
    )
