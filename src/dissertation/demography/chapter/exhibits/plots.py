"""What the chapter's figures share."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from dissertation.demography.chapter.config import BASE_YEAR
from dissertation.pipeline.exhibits.figures import BLACK, BLUE, ORANGE, new_figure

COLORS = {"production": BLUE, "services": ORANGE, "all": BLACK}
INDEX = f"{BASE_YEAR} = 100"
ASSET_TITLES = {"machines": "Machines", "structures": "Structures", "other": "Technology"}


def panels(*titles: str, rows: int = 1, xlabel: str = "", **options: Any) -> tuple[Figure, Any]:
    """A figure with these panels, and its axes in a flat array."""
    figure, axes = new_figure(
        rows, len(titles) // rows, height=0.4 + 1.8 * rows, squeeze=False, **options
    )
    for title, panel in zip(titles, axes.flat, strict=False):
        panel.set_title(title)
        panel.set_xlabel(xlabel)
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    return figure, axes.ravel()


def draw_domains(axes: Any, values: pd.DataFrame, suffix: str = "", **style: Any) -> None:
    for domain, color in COLORS.items():
        if domain in values:
            axes.plot(values[domain].dropna(), color=color, label=domain.title() + suffix, **style)
