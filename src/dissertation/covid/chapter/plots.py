"""What the figures share."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes

from dissertation.covid.chapter.country import END, START
from dissertation.covid.checks import Date
from dissertation.covid.intervals import mean_interval

CASES = "Recorded cases per million and day"
PERIOD = slice(pd.Timestamp(START), pd.Timestamp(END))


def date_axis(axes: Axes, months: int = 2, start: Date = START) -> None:
    axes.set_xlim(*dates.date2num([pd.Timestamp(start), pd.Timestamp(END)]))
    ticks = pd.date_range(start, END, freq=f"{months}MS")
    years = [tick.year != before.year for tick, before in zip(ticks[1:], ticks, strict=False)]
    labels = [
        tick.month_name()[:3] + f"\n{tick.year}" * shows_year
        for tick, shows_year in zip(ticks, [True, *years], strict=True)
    ]
    axes.set_xticks(dates.date2num(ticks), labels)


def finish(
    panels: Iterable[Axes], titles: Iterable[str], months: int = 2, start: Date = START
) -> None:
    """Lettered titles, dates, and values from zero on."""
    for letter, (panel, title) in enumerate(zip(panels, titles, strict=True), ord("a")):
        panel.set_title(f"({chr(letter)}) {title}")
        panel.set_ylim(bottom=min(0, panel.dataLim.ymin))
        date_axis(panel, months, start)


def legend_inside(axes: Axes, place: str = "best", columns: int = 1) -> None:
    axes.legend(loc=place, ncols=columns, fontsize=7, handlelength=1.4, labelspacing=0.25)  # type: ignore[call-overload]


def mean_with_band(axes: Axes, by_seed: pd.DataFrame, color: str, label: str) -> None:
    """The band is the Monte Carlo interval. It leaves the limits to the line."""
    mean, margin = np.transpose([mean_interval(row) for row in by_seed.to_numpy()])
    axes.plot(by_seed.index, mean, color=color, label=label)
    limits = axes.dataLim.frozen()
    axes.fill_between(by_seed.index, mean - margin, mean + margin, color=color, alpha=0.15, lw=0)
    axes.dataLim.set(limits)
