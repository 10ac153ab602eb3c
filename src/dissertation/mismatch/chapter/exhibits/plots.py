"""The kinds of panel that the chapter's figures share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from dissertation.mismatch.chapter.analysis.measures import Measured
from dissertation.mismatch.chapter.data.published import Published
from dissertation.mismatch.chapter.exhibits.labels import SYMBOLS, TRAITS
from dissertation.pipeline.exhibits.figures import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED
from dissertation.pipeline.exhibits.markup import format_number

COLORS = {"h_st": BLUE, "h_lt": GREEN, "y_st": ORANGE, "y_lt": PURPLE}


def deviation_bars(axes: Axes, deviations: pd.Series, title: str) -> None:
    """A bar for each sector, in percent, with the first sector on top."""
    colors = [BLUE if value >= 0 else RED for value in deviations]
    axes.barh(np.arange(len(deviations)), 100 * deviations, color=colors)
    _name_rows(axes, deviations.index, title)
    axes.axvline(0, color=BLACK, linewidth=0.6)


def trait_bars(row: Sequence[Axes], sectors: pd.DataFrame) -> None:
    """A panel for each trait that the sectors have."""
    titles = TRAITS | {"efficiency": "Efficiency"}  # four panels leave little room
    for axes, trait in zip(row, [trait for trait in TRAITS if trait in sectors], strict=True):
        deviation_bars(axes, sectors[trait] - 1, titles[trait])
        axes.set_xlabel("% above the aggregate")


def allocation_bars(row: Sequence[Axes], sectors: pd.DataFrame, title: str = "Searchers") -> None:
    """Two panels: the observed and the planner's searchers, and the change between them."""
    levels, changes = row
    y = np.arange(len(sectors))
    levels.barh(y - 0.2, sectors["searchers"] / 1e3, 0.4, color=GREY, label="Observed")
    levels.barh(y + 0.2, sectors["planner_searchers"] / 1e3, 0.4, color=ORANGE, label="Planner")
    _name_rows(levels, sectors.index, title)
    levels.set_xlabel("Thousands")
    deviation_bars(changes, sectors["change"], "The planner's change")
    changes.set_xlabel("%")


def mean_bars(axes: Axes, result: Measured, title: str) -> None:
    names = list(result.measures)
    labels = [SYMBOLS[name] for name in names]
    colors = [COLORS[name] for name in names]
    bars = axes.bar(labels, 100 * result.means[names], color=colors)
    axes.bar_label(bars, fmt=lambda value: format_number(value, ".1f"), padding=1)
    axes.axhline(0, color=BLACK, linewidth=0.6)
    axes.set(title=title, ymargin=0.15)
    axes.grid(axis="x", visible=False)


def measure_lines(axes: Axes, result: Measured, breaks: Sequence[int] = ()) -> None:
    for name in result.measures:
        broken_line(axes, 100 * result.series[name], SYMBOLS[name], COLORS[name], breaks)
    axes.set_ylabel("Gain, %")


def broken_line(
    axes: Axes, series: pd.Series, label: str, color: str, breaks: Sequence[int] = ()
) -> None:
    """A line that breaks where levels cease to be comparable. Months that stand alone are dots."""
    x = in_years(series.index)
    is_dated = isinstance(series.index, pd.DatetimeIndex)
    starts = np.diff(np.searchsorted(breaks, x, side="right"), prepend=0) > 0
    starts |= np.diff(x, prepend=x[0]) > (1.5 / 12 if is_dated else 1.5)
    alone = np.append(True, starts[1:]) & np.append(starts[1:], True)
    where = np.flatnonzero(starts)
    x_line, y_line = np.insert(x, where, np.nan), np.insert(series.to_numpy(), where, np.nan)
    axes.plot(x_line, y_line, color=color, label=label, linewidth=0.8 if is_dated else 1.3)
    axes.plot(x[alone], series[alone], ".", color=color, markersize=3)


def shade_recessions(axes: Axes, published: Published, country: str) -> None:
    limits = axes.get_xlim()
    dates = published.recessions[published.recessions["country"] == country]
    peaks, troughs = (in_years(pd.DatetimeIndex(dates[end])) for end in ("peak", "trough"))
    for peak, trough in zip(peaks, troughs, strict=True):
        axes.axvspan(peak, trough, color=GREY, alpha=0.2, linewidth=0)
    axes.set_xlim(limits)


def in_years(periods: pd.Index) -> np.ndarray:
    """The middle of each month or year, so that it lines up with the dates of recessions."""
    if isinstance(periods, pd.DatetimeIndex):
        return np.asarray(periods.year + (periods.month - 0.5) / 12)
    return np.asarray(periods + 0.5)


def _name_rows(axes: Axes, names: pd.Index, title: str) -> None:
    axes.set_yticks(np.arange(len(names)), [str(name) for name in names])
    axes.set(title=title, ylim=(len(names) - 0.4, -0.6))
    axes.grid(axis="y", visible=False)
