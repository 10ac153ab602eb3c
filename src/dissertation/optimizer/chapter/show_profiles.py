"""Performance and data profiles."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import NullFormatter, ScalarFormatter

from dissertation.optimizer.chapter.plan import NOISY, SCALAR
from dissertation.optimizer.chapter.profiles import LABELS, absent, costs, relative, share_within
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits import figures as style
from dissertation.pipeline.exhibits.figures import legend_below, new_figure, save_figure
from dissertation.pipeline.study import Files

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
AS_PUBLISHED, WITH_DEFAULT = "The paper's solvers", "With the default preset"
AXES = "A curve is the share solved within a multiple of the {} of the panel's fastest solver."
Panels = Mapping[str, pd.DataFrame]


def draw_profiles(runs: pd.DataFrame, files: Mapping[str, Files]) -> None:
    least_squares = ("paper", "dfols", "pounders")
    together = (*least_squares, *SCALAR[:-1])
    batched = ("dfols", "paper", "paper_2", "paper_4", "paper_8")
    for name, solvers, ours, caption, number in [
        ("least_squares", least_squares, ["default"], "Least-squares solvers", "3.3.2"),
        ("scalar", SCALAR, ["default_scalar"], "Scalar solvers", "3.3.3"),
        ("together", together, ["default"], "Least-squares and scalar solvers", "3.3.4"),
        ("batches", batched, ["default", "default_8"], "Evaluation in batches", "3.4.4"),
    ]:
        unit = "batches" if name == "batches" else "evaluations"
        wider = costs(runs, [*solvers, *ours], unit=unit)
        _save_performance(
            {AS_PUBLISHED: wider.drop(columns=ours), WITH_DEFAULT: wider},
            files[name],
            caption + absent(runs, solvers),
            f"{len(wider)} Moré-Wild problems, tolerance $10^{{-3}}$.",
            number,
            unit,
        )
    panels = {}
    for tau in (0.1, 0.01):
        wider = costs(runs, [*NOISY, "default_noisy"], tau, "noisy")
        panels[f"{AS_PUBLISHED}, tolerance {tau}"] = wider.drop(columns="default_noisy")
        panels[f"{WITH_DEFAULT}, tolerance {tau}"] = wider
    note = f"{len(wider)} runs on Moré-Wild problems with normal noise on each residual."
    caption = "Solvers under noise" + absent(runs, NOISY)
    _save_performance(panels, files["noise"], caption, note, "3.5.2", "evaluations")
    _save_data_profiles(runs, files["data_profiles"])


def _save_performance(
    panels: Panels, files: Files, caption: str, note: str, number: str, unit: str
) -> None:
    rows = len(panels) // 2
    figure, axes = new_figure(rows, 2, height=0.9 + 1.9 * rows, sharex=True, sharey=True)
    for panel, (title, table) in zip(axes.flat, panels.items(), strict=True):
        _curves(panel, relative(table), title, [1, 2, 4, 8, 16, 32, 64])
    _label(axes, f"Multiple of the fewest {unit}")
    legend_below(figure, 3)
    note = f"{note} {AXES.format(unit)}"
    save_figure(
        figure, files, caption=caption, basis=Basis.MODEL, note=note, replicates=f"Figure {number}"
    )


def _save_data_profiles(runs: pd.DataFrame, files: Files) -> None:
    solvers = ("paper", "dfols", "scipy_trf", "default")
    figure, axes = new_figure(2, 2, height=4.4, sharex=True, sharey=True)
    problems = costs(runs, solvers, 1e-7).index
    for panel, tau in zip(axes.flat, (1e-1, 1e-3, 1e-5, 1e-7), strict=True):
        table = costs(runs, solvers, tau).loc[problems]
        gradients = table.div(problems.get_level_values("p") + 1, axis=0)
        _curves(
            panel,
            gradients,
            f"Tolerance $10^{{{math.log10(tau):.0f}}}$",
            [1, 2, 5, 10, 20, 50, 100],
        )
    _label(axes, "Evaluations in multiples of $p + 1$")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Data profiles of the least-squares solvers" + absent(runs, solvers),
        basis=Basis.MODEL,
        note=f"{len(problems)} Moré-Wild problems. A curve does not depend on the other solvers.",
    )


def _curves(panel: Any, table: pd.DataFrame, title: str, ticks: Sequence[int]) -> None:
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


def _label(axes: Any, measure: str) -> None:
    grid = np.atleast_2d(axes)
    for panel in grid[-1]:
        panel.set_xlabel(measure)
    for panel in grid[:, 0]:
        panel.set_ylabel("Share solved")
