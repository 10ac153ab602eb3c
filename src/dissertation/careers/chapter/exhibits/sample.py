"""The data: choices and wages in the sample."""

from typing import Annotated

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from dissertation.careers.chapter.analysis import descriptives as describe
from dissertation.careers.chapter.config import OCCUPATIONS, PANEL, STUDY
from dissertation.careers.chapter.exhibits.labels import CHOICES, SHORT_CHOICES
from dissertation.careers.chapter.exhibits.plots import COLORS
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLACK, Plot, legend_below, new_figure

WAGE_NOTE = f"Wages are in 1987 dollars; means of fewer than {describe.FEWEST_WAGES} are left out."


def _stack(axes: Axes, table: pd.DataFrame) -> None:
    bottom = np.zeros(len(table))
    for choice, label in CHOICES.items():
        axes.bar(table.index, table[choice], bottom=bottom, color=COLORS[choice], label=label)
        bottom += table[choice].to_numpy()


@exhibit(STUDY, replicates="Figure 2.3.3")
def overview(panel: Annotated[pd.DataFrame, PANEL]) -> Plot:
    """Choices and wages by age."""
    figure, (left, right) = new_figure(1, 2, height=2.6)
    wages = describe.mean_wages(panel) / 1000
    for job in OCCUPATIONS:
        right.plot(wages[job], "o-", color=COLORS[job])
    _stack(left, describe.choice_shares(panel))
    left.set(title="Choices", xlabel="Age", ylabel="Percent", ylim=(0, 100))
    right.set(title="Mean wages", xlabel="Age", ylabel="Thousand dollars")
    legend_below(figure, 5)
    return Plot(figure, WAGE_NOTE)


@exhibit(STUDY, replicates="Figures 2.A.1 to 2.A.3")
def sample(panel: Annotated[pd.DataFrame, PANEL]) -> Plot:
    """The sample by age and by initial schooling."""
    figure, (sizes, starts, years) = new_figure(1, 3, height=2.4)
    counts = panel.groupby("age").size()
    sizes.bar(counts.index, counts, color="#555555")
    sizes.set(title="Sample size", xlabel="Age", ylabel="People", xticks=counts.index[::2])
    shares = 100 * describe.initial_schooling(panel).value_counts(normalize=True)
    starts.bar(shares.index, shares, color="#555555")
    _stack(years, describe.years_by_initial_schooling(panel))
    common = {"xlabel": "Years of school at age 16", "xticks": sorted(shares.index)}
    starts.set(title="Initial schooling", ylabel="Percent", **common)
    years.set(title="Time in each activity", ylabel="Mean years observed", **common)
    legend_below(figure, 5)
    return Plot(figure)


@exhibit(STUDY, replicates="Figure 2.A.4")
def transitions(panel: Annotated[pd.DataFrame, PANEL]) -> Plot:
    """Transitions between activities."""
    figure, panels = new_figure(1, 2, height=2.7)
    views = {
        "last_choice": ("Where people go", "This year", "Next year"),
        "choice": ("Where people come from", "This year", "Last year"),
    }
    for axes, (given, (title, rows, columns)) in zip(panels, views.items(), strict=True):
        shares = describe.transitions(panel, given).to_numpy()
        axes.imshow(shares, cmap="Blues", vmin=0, vmax=100, aspect="auto")
        for (row, column), share in np.ndenumerate(shares):
            color = "white" if share > 55 else BLACK
            axes.text(column, row, f"{share:.0f}", ha="center", va="center", color=color)
        axes.set_xticks(range(5), SHORT_CHOICES)
        axes.set_yticks(range(5), SHORT_CHOICES)
        axes.set(title=title, xlabel=columns, ylabel=rows)
        axes.grid(False)
    return Plot(figure, "Percent of each row, over all pairs of years from age 16 on.")
