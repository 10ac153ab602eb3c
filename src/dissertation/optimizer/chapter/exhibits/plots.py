"""Performance and data profiles."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, ScalarFormatter

from dissertation.optimizer.chapter.analysis.profiles import costs, relative, share_within
from dissertation.optimizer.chapter.exhibits.labels import LABELS, absent
from dissertation.pipeline.exhibits import figures as style
from dissertation.pipeline.exhibits.figures import Plot, legend_below, new_figure

COLOURS = {
    "default": style.RED,
    "paper": style.BLUE,
    "dfols": style.GREEN,
    "pounders": style.ORANGE,
    "scipy_trf": style.GREY,
    "pybobyqa": style.SKY,
    "nlopt_bobyqa": style.PURPLE,
    "nlopt_neldermead": style.BLACK,
    "scipy_neldermead": style.GREY,
}
DASHES = {"scalar": "-.", "2": ":", "3": ":", "4": "--", "5": "--", "8": "-.", "10": "-."}
Panels = Mapping[str, pd.DataFrame]  # cost tables, by title


def on_more_wild(
    runs: pd.DataFrame,
    caption: str,
    solvers: Sequence[str],
    defaults: Sequence[str],
    unit: str = "evaluations",
) -> Plot:
    table = costs(runs, [*solvers, *defaults], unit=unit)
    note = f"{len(table)} Moré-Wild problems, tolerance $10^{{-3}}$."
    caption += absent(solvers, runs["solver"])
    return performance_profiles(without_and_with(defaults, table), caption, note, unit)


def without_and_with(defaults: Sequence[str], table: pd.DataFrame, ending: str = "") -> Panels:
    return {
        f"The paper's solvers{ending}": table.drop(columns=list(defaults)),
        f"With the default preset{ending}": table,
    }


def performance_profiles(panels: Panels, caption: str, note: str, unit: str) -> Plot:
    ratios = {title: relative(table) for title, table in panels.items()}
    height = 0.9 + 1.9 * (len(panels) // 2)
    figure = profiles(ratios, f"Multiple of the fewest {unit}", [1, 2, 4, 8, 16, 32, 64], height)
    legend_below(figure, 3)
    axes = f"A curve is the share solved within a multiple of the {unit} of the panel's"
    return Plot(figure, f"{note} {axes} fastest solver.", caption)


def profiles(panels: Panels, measure: str, ticks: Sequence[int], height: float) -> Figure:
    """The share of problems that each solver solves within a cost, two panels to a row."""
    rows = len(panels) // 2
    figure, axes = new_figure(rows, 2, height=height, sharex=True, sharey=True, squeeze=False)
    for panel, (title, table) in zip(axes.flat, panels.items(), strict=True):
        _curves(panel, table, title, ticks)
    for panel in axes[-1]:
        panel.set_xlabel(measure)
    for panel in axes[:, 0]:
        panel.set_ylabel("Share solved")
    return figure


def _curves(panel: Axes, table: pd.DataFrame, title: str, ticks: Sequence[int]) -> None:
    for solver, values in table.items():
        family, _, variant = str(solver).partition("_")
        limits = np.unique(np.clip([*values.dropna(), ticks[0], ticks[-1]], ticks[0], ticks[-1]))
        panel.step(
            limits,
            share_within(values, limits),
            where="post",
            label=LABELS[str(solver)],
            color=COLOURS.get(str(solver)) or COLOURS[family],
            linestyle=DASHES.get(variant, "-"),
        )
    panel.set(title=title, xscale="log", xticks=ticks, xlim=(ticks[0], ticks[-1]), ylim=(0, 1.02))
    panel.xaxis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
