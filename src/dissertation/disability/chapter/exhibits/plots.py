"""Panels that the figures of SAGE and of the other surveys share."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dissertation.disability.chapter.analysis.bootstrap import Intervals
from dissertation.disability.chapter.analysis.fits import Fit
from dissertation.disability.chapter.data.specifications import INDICES
from dissertation.disability.chapter.exhibits.labels import title
from dissertation.disability.masks import MIN_SIZE
from dissertation.pipeline.exhibits.figures import BLUE, GREY, ORANGE

MASK_NOTE = f"Places with an effective sample size below {MIN_SIZE} are left out."
BAND_NOTE = (
    "Bands are pointwise 95% bootstrap intervals. A point is left out if more than a quarter of "
    "its average comes from thin places."
)


def draw_density(axes: Any, fit: Fit) -> None:
    x, y, density = _grid(fit.density, "density")
    axes.contour(
        x, y, density / density.max(), [0.05, 0.2, 0.4, 0.6, 0.8], colors=BLUE, linewidths=0.7
    )
    x, y, _ = _grid(fit.surface, "density")
    axes.plot(x[[0, -1, -1, 0, 0]], y[[0, 0, -1, -1, 0]], color=ORANGE, linewidth=0.8)
    axes.set_title(f"{title(fit)}: r = {fit.correlation:.2f}".replace("-", "−"))
    few_ticks(axes)


def draw_surface(axes: Any, fit: Fit) -> Any:
    x, y, probability = _grid(fit.surface, "probability")
    levels = np.linspace(0, 0.8, 17)
    filled = axes.contourf(x, y, np.ma.masked_invalid(probability), levels, extend="max")
    axes.set_title(title(fit))
    axes.grid(False)
    few_ticks(axes)
    return filled


def add_colorbar(figure: Figure, filled: Any) -> None:
    figure.colorbar(filled, ax=figure.axes, label="Probability of disability", aspect=40, pad=0.02)


def draw_slices(axes: Any, fit: Fit, moving: str) -> None:
    for level, color, style, percentile in (("low", ORANGE, "--", 5), ("high", BLUE, "-", 95)):
        part = fit.slices[(fit.slices["moving"] == moving) & (fit.slices["other"] == level)]
        label = f"Other index at its {percentile}th percentile"
        axes.plot(part[moving], part["probability"], style, color=color, label=label)
    axes.set_xlabel(f"{moving.title()} index")
    axes.xaxis.set_major_locator(MaxNLocator(3))


def draw_asf(
    axes: Any, fit: Fit, intervals: Intervals, index: str, color: str = GREY, label: str = ""
) -> None:
    curve = fit.asf[index]
    bands = intervals.bands.loc[index]
    percentiles = 100 * curve.index
    shown = curve.notna().to_numpy()
    axes.plot(percentiles, curve, color=color, label=label)
    axes.fill_between(
        percentiles, bands["lower"], bands["upper"], shown, color=color, alpha=0.25, lw=0
    )
    axes.set(xlabel=f"Percentile of ${index[0].upper()}$", xticks=[5, 50, 95])


def few_ticks(axes: Any) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(3))
    axes.yaxis.set_major_locator(MaxNLocator(3))


def _grid(table: pd.DataFrame, column: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    wide = table.pivot(index=INDICES[1], columns=INDICES[0], values=column)
    return wide.columns.to_numpy(), wide.index.to_numpy(), wide.to_numpy()
