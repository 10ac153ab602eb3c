"""The paper's figures, with the three cut-offs side by side."""

from collections.abc import Callable
from typing import Annotated, Any

from matplotlib.figure import Figure

from dissertation.disability.chapter.analysis.bootstrap import Intervals
from dissertation.disability.chapter.analysis.fits import Fit, MainFits, SageFits
from dissertation.disability.chapter.config import (
    COUNTRIES,
    CUTOFFS,
    MAIN_CUTOFF,
    SAGE_INTERVALS,
    STUDY,
)
from dissertation.disability.chapter.data.specifications import INDICES
from dissertation.disability.chapter.exhibits import plots
from dissertation.disability.chapter.exhibits.labels import caveat, label
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import PALETTE, Plot, legend_below, new_figure


@exhibit(STUDY, replicates="Figures 2.2.1 and 2.2.2")
def rates(fits: MainFits) -> Plot:
    """Disability by age and by income."""
    figure, axes = new_figure(2, 4, height=3.3, sharey=True, sharex="row")
    for row, name in zip(axes, ("age", "income_percentile"), strict=True):
        for panel, country in zip(row, COUNTRIES, strict=True):
            tenths = fits[country].rates[name]
            panel.errorbar(tenths["at"], tenths["rate"], 1.96 * tenths["se"], elinewidth=0.6)
            panel.set(title=country.title(), xlabel=label(name))
        row[0].set(ylabel="Rate of disability", ylim=(0, None))
    note = "Means by tenths of each variable with 95% intervals, 20% cut-off."
    return Plot(figure, note + caveat(fits))


@exhibit(STUDY, replicates="Figures 2.4.1, 2.A.1 and 2.B.1")
def densities(fits: SageFits) -> Plot:
    """The joint density of the two indices."""
    figure, _ = _over_both_indices(fits, plots.draw_density)
    note = (
        "Contours at 5, 20, 40, 60 and 80% of the peak; r is the correlation. The box runs "
        "from the 5th to the 95th percentiles."
    )
    return Plot(figure, note + caveat(fits[MAIN_CUTOFF]))


@exhibit(STUDY, replicates="Figures 2.4.2, 2.A.2 and 2.B.2")
def surfaces(fits: SageFits) -> Plot:
    """The probability of disability as a function of both indices."""
    figure, filled = _over_both_indices(fits, plots.draw_surface)
    plots.add_colorbar(figure, filled)
    return Plot(figure, plots.MASK_NOTE + caveat(fits[MAIN_CUTOFF]))


@exhibit(STUDY, replicates="Figures 2.4.3 and 2.4.4")
def slices(fits: MainFits) -> Plot:
    """Slices of the link at the 20% cut-off."""

    def draw(panel: Any, country: str, index: str) -> None:
        plots.draw_slices(panel, fits[country], index)

    return Plot(_along_each_index(draw, height=3.6), plots.MASK_NOTE + caveat(fits))


@exhibit(STUDY, replicates="Figures 2.4.5, 2.4.6, 2.A.3, 2.A.4, 2.B.3 and 2.B.4")
def asf(fits: SageFits, intervals: Annotated[dict[str, Intervals], SAGE_INTERVALS]) -> Plot:
    """Average structural functions."""

    def draw(panel: Any, country: str, index: str) -> None:
        for cutoff, color in zip(CUTOFFS, PALETTE, strict=False):
            fit = fits[cutoff][country]
            plots.draw_asf(panel, fit, intervals[fit.case], index, color, f"{cutoff}% cut-off")

    return Plot(_along_each_index(draw, height=4.0), plots.BAND_NOTE + caveat(fits[MAIN_CUTOFF]))


def _over_both_indices(fits: SageFits, draw: Callable[[Any, Fit], Any]) -> tuple[Figure, Any]:
    """A row for each cut-off and a column for each country, and what the last panel drew."""
    figure, axes = new_figure(3, 4, height=4.2)
    for row, cutoff in zip(axes, CUTOFFS, strict=True):
        for panel, country in zip(row, COUNTRIES, strict=True):
            drawn = draw(panel, fits[cutoff][country])
    figure.supxlabel("Intrinsic index (years of age)")
    figure.supylabel("Environmental index (income points)")
    return figure, drawn


def _along_each_index(draw: Callable[[Any, str, str], None], height: float) -> Figure:
    """A row for each index and a column for each country."""
    figure, axes = new_figure(2, 4, height=height, sharey=True)
    for row, index in zip(axes, INDICES, strict=True):
        for panel, country in zip(row, COUNTRIES, strict=True):
            draw(panel, country, index)
            panel.set_title(country.title())
        row[0].set_ylabel("Probability")
    axes[0, 0].set_ylim(bottom=0)
    legend_below(figure)
    return figure
