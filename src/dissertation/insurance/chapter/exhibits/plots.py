"""Lines by type, in the same colours everywhere."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from dissertation.insurance.chapter.config import ENTRY_AGE, QUARTERS, TYPES
from dissertation.pipeline.exhibits.figures import BLUE, GREEN, GREY, ORANGE

COLOURS = dict(zip(TYPES, (ORANGE, BLUE, GREEN), strict=True))
DOTS: dict[str, Any] = {"marker": "o", "markersize": 2.8, "linestyle": ""}


def age_of(period: Any) -> Any:
    return ENTRY_AGE + period / QUARTERS


def plot_periods(axes: Axes, rows: Any, **style: Any) -> None:
    """One row of values by period for each type."""
    for name, row in zip(TYPES, rows, strict=True):
        axes.plot(age_of(np.arange(len(row))), row, color=COLOURS[name], **style)
    axes.set_xlabel("Age")


def plot_groups(axes: Axes, table: pd.DataFrame, values: pd.Series, **style: Any) -> None:
    """Values by `type` and group of `age`, at the middle of each group."""
    middle = (
        age_of((table["first"] + table["last"] + 1) / 2) if "last" in table else table["age"] + 2.5
    )
    style = DOTS | {"linestyle": "-"} | style
    for name, colour in COLOURS.items():
        rows = table["type"] == name
        axes.plot(middle[rows], values[rows], color=colour, **style)
    axes.set_xlabel("Age")


def name_types(axes: Axes) -> None:
    for name, colour in COLOURS.items():
        axes.plot([], [], color=colour, label=name.capitalize())


def name_style(axes: Axes, label: str, **style: Any) -> None:
    axes.plot([], [], color=GREY, label=label, **style)
