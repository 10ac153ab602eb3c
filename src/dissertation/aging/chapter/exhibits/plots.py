"""The kinds of panel that the chapter's figures share."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.typing import ColorType

from dissertation.aging.chapter.config import CAPACITIES
from dissertation.aging.chapter.exhibits.labels import FACTORS, MEASURES, SEXES, STAGES
from dissertation.pipeline.exhibits.figures import GREY, legend_below, new_figure


def curve_grid(rows: Mapping[str, pd.DataFrame]) -> Figure:
    """A row for the curves of each outcome, by its label, and a column for each input."""
    figure, axes = new_figure(
        len(rows), 4, height=1.2 * len(rows) + 0.7, sharex="col", sharey="row"
    )
    for row, (label, curves) in zip(axes, rows.items(), strict=True):
        row[0].set_ylabel(label)
        for ax, source in zip(row, FACTORS, strict=True):
            own = curves[curves["input"] == source]
            for stage, ages in STAGES.items():
                line = own[own["stage"] == stage]
                (drawn,) = ax.plot(line["x"], line["value"], label=ages, linewidth=1)
                band(ax, line, "x", drawn.get_color())
            if (own["factor"] == source).all():
                no_change(ax)
    for ax, label in zip(axes[-1], FACTORS.values(), strict=True):
        ax.set_xlabel(label)
    legend_below(figure)
    return figure


def capacity_grid(curves: Mapping[str, pd.DataFrame]) -> Figure:
    """A `curve_grid` of both capacities of both sexes."""
    rows = {
        f"{SEXES[sex]}: {name}": table[table["factor"] == name]
        for sex, table in curves.items()
        for name in CAPACITIES
    }
    return curve_grid(rows)


def band(ax: Axes, line: pd.DataFrame, x: str, colour: ColorType) -> None:
    if "lower" in line:
        ax.fill_between(line[x], line["lower"], line["upper"], color=colour, alpha=0.2, linewidth=0)


def no_change(ax: Axes) -> None:
    ax.axline((0, 0), slope=1, color=GREY, linestyle=":", linewidth=0.8)


def heat_map(ax: Axes, correlations: pd.DataFrame, title: str) -> None:
    """Among factors and measures. Missing cells stay blank."""
    matrix = correlations.to_numpy()
    ax.imshow(matrix, cmap="RdBu_r", vmin=-1, vmax=1, aspect="auto")
    for i, j in np.argwhere(np.isfinite(matrix)):
        colour = "white" if abs(matrix[i, j]) > 0.6 else "black"
        text = f"{matrix[i, j]:z.2f}".replace("-", "−")
        ax.text(j, i, text, ha="center", va="center", in_layout=False, size=6, color=colour)
    columns = [MEASURES.get(name, name.capitalize()) for name in correlations.columns]
    ax.set_xticks(range(len(columns)), columns, rotation=40, ha="right", rotation_mode="anchor")
    ax.set_yticks(range(len(matrix)), [(FACTORS | MEASURES)[name] for name in correlations.index])
    ax.set_title(title)
    ax.grid(False)
