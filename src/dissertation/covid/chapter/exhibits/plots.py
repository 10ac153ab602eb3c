"""What the figures share."""

import datetime
from collections.abc import Iterable

import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes

from dissertation.covid.chapter.analysis.fit import recorded
from dissertation.covid.chapter.config import END, START
from dissertation.pipeline.exhibits.figures import BLACK

CASES = "Recorded cases per million and day"
PERIOD = slice(pd.Timestamp(START), pd.Timestamp(END))


def date_axis(axes: Axes, months: int = 2, start: datetime.date = START) -> None:
    axes.set_xlim(*dates.date2num([pd.Timestamp(start), pd.Timestamp(END)]))
    ticks = pd.date_range(start, END, freq=f"{months}MS")
    years = [tick.year != before.year for tick, before in zip(ticks[1:], ticks, strict=False)]
    labels = [
        tick.month_name()[:3] + f"\n{tick.year}" * shows_year
        for tick, shows_year in zip(ticks, [True, *years], strict=True)
    ]
    axes.set_xticks(dates.date2num(ticks), labels)


def finish(
    panels: Iterable[Axes], titles: Iterable[str], months: int = 2, start: datetime.date = START
) -> None:
    """Lettered titles, dates, and values from zero on."""
    for letter, (panel, title) in enumerate(zip(panels, titles, strict=True), ord("a")):
        panel.set_title(f"({chr(letter)}) {title}")
        panel.set_ylim(bottom=min(0, panel.dataLim.ymin))
        date_axis(panel, months, start)


def legend_inside(axes: Axes, place: str = "best", columns: int = 1) -> None:
    axes.legend(loc=place, ncols=columns, fontsize=7, handlelength=1.4, labelspacing=0.25)  # type: ignore[call-overload]


def data_line(
    axes: Axes,
    observed: pd.DataFrame,
    series: str = "cases",
    start: datetime.date = START,
    width: float = 1,
) -> None:
    """Smoothed. A series whose file was missing is left out."""
    if (data := recorded(observed, series)) is not None:
        axes.plot(data[pd.Timestamp(start) :], color=BLACK, linewidth=width, label="Data")
