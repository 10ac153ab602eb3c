"""The kinds of panel that the chapter's figures share."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from dissertation import careers
from dissertation.careers.chapter.exhibits.labels import CHOICES
from dissertation.pipeline.exhibits.figures import BLACK, BLUE, ORANGE, PALETTE, RED

COLORS = dict(zip(CHOICES, PALETTE, strict=False))


def paired_bars(axes: Axes, table: pd.DataFrame) -> None:
    """Two columns side by side."""
    for shift, color, label in zip((-0.2, 0.2), (BLUE, ORANGE), table, strict=True):
        axes.bar(table.index + shift, table[label], width=0.4, color=color, label=label)


def final_schooling(effects: careers.Effects, arm: str) -> pd.DataFrame:
    """Percent by years and group."""
    return 100 * effects.final_schooling.pivot(index="h", columns="group", values=arm)


def distribution(axes: Axes, effects: pd.Series, point: float, printed: pd.Series) -> None:
    bins = np.arange(-0.1, 1.7, 0.02 if len(effects) > 5000 else 0.05)
    axes.axvspan(effects.min(), effects.max(), color=BLUE, alpha=0.12, lw=0, label="Sampled range")
    axes.hist(effects, list(bins), density=True, color=BLUE, label="Kept draws")
    axes.axvline(point, color=BLACK, ls="--", lw=0.9, label="At the estimate")
    for value in printed:
        axes.axvline(value, color=RED, ls=":", lw=1.1, label="The paper's range")
    axes.set(xlim=(-0.1, 1.6))
