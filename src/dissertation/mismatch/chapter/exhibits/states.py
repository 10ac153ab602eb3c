"""The German states, from public files."""

from typing import Annotated

from dissertation.mismatch.chapter.analysis.states import States
from dissertation.mismatch.chapter.config import PUBLISHED, STATES, STUDY
from dissertation.mismatch.chapter.data.published import STATE_NAMES, Published
from dissertation.mismatch.chapter.exhibits import plots
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import GREY, RED, Plot, legend_below, new_figure

PRODUCTIVITY_NOTE = "Productivity is GDP per worker, fixed at its relative mean of 2010–2019."


@exhibit(STUDY, replicates="Figure 3.1, in part")
def states_traits(states: Annotated[States, STATES]) -> Plot:
    """German states: tightness and productivity."""
    figure, row = new_figure(1, 2, height=2.9, sharey=True)
    plots.trait_bars(row, states.traits.sectors.loc[list(STATE_NAMES)])
    return Plot(figure, f"Tightness is the mean of 1994–2019. {PRODUCTIVITY_NOTE}")


@exhibit(STUDY, replicates="Figure 3.4")
def states_allocation(states: Annotated[States, STATES]) -> Plot:
    """German states: the observed allocation and the planner's."""
    figure, row = new_figure(1, 2, height=3.2, sharey=True)
    plots.allocation_bars(row, states.figures.sectors.loc[list(STATE_NAMES)])
    row[0].legend(loc="lower right")
    return Plot(
        figure,
        f"Means of 1994–2018. {PRODUCTIVITY_NOTE} The paper's planner also sees differences in "
        "matching efficiency and job loss.",
    )


@exhibit(STUDY, replicates="Figure 3.5")
def states_series(
    states: Annotated[States, STATES], published: Annotated[Published, PUBLISHED]
) -> Plot:
    """German states: mismatch from 1991 to 2025."""
    figure, axes = new_figure(height=3.0)
    breaks = [published.east_enters]
    alone = 100 * states.tightness_alone_all_years.series["h_st"]
    plots.broken_line(axes, alone, "Tightness alone", GREY, breaks)
    plots.measure_lines(axes, states.all_years, breaks)
    yearly = 100 * states.yearly.series["y_st"]
    plots.broken_line(axes, yearly, "$Y^{st}$ with each year's productivity", RED)
    plots.shade_recessions(axes, published, "Germany")
    axes.set_ylim(bottom=0)
    legend_below(figure)
    return Plot(
        figure,
        f"{PRODUCTIVITY_NOTE} Berlin and the East enter in 1994. Vacancies are redefined in 2000 "
        "and the unemployed in 2005. Recessions are shaded.",
    )
