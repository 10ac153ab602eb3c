"""The results: without noise, in batches, under noise, and what each part is worth."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.optimizer.chapter.analysis import plan
from dissertation.optimizer.chapter.analysis.profiles import costs, mean_ratio, share_fastest
from dissertation.optimizer.chapter.config import NIST_RUNS, RUNS, STUDY
from dissertation.optimizer.chapter.exhibits import plots
from dissertation.optimizer.chapter.exhibits.labels import LABELS, SUITES, VARIANTS, absent
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import Plot, legend_below
from dissertation.pipeline.exhibits.tables import Table

RATIO = "A ratio is the geometric mean of evaluations relative to {}, where both succeed."
FORMATS = {"Ratio": ".2f", "Fastest": ".2f", "Median": ".1f", "Median gap": ".4f"}
LEAST_SQUARES = ("paper", "dfols", "pounders")
TOLERANCES = {1e-3: "Tolerance $10^{-3}$", 1e-7: "Tolerance $10^{-7}$"}
Row = dict[tuple[str, str], object]  # by group and column heading


@exhibit(STUDY, replicates="Figure 3.3.2")
def least_squares(runs: Annotated[pd.DataFrame, RUNS]) -> Plot:
    return plots.on_more_wild(runs, "Least-squares solvers", LEAST_SQUARES, ["default"])


@exhibit(STUDY, replicates="Figure 3.3.3")
def scalar(runs: Annotated[pd.DataFrame, RUNS]) -> Plot:
    return plots.on_more_wild(runs, "Scalar solvers", plan.SCALAR, ["default_scalar"])


@exhibit(STUDY, replicates="Figure 3.3.4")
def together(runs: Annotated[pd.DataFrame, RUNS]) -> Plot:
    solvers = (*LEAST_SQUARES, *plan.SCALAR[:-1])
    return plots.on_more_wild(runs, "Least-squares and scalar solvers", solvers, ["default"])


@exhibit(STUDY)
def data_profiles(runs: Annotated[pd.DataFrame, RUNS]) -> Plot:
    solvers = ("paper", "dfols", "scipy_trf", "default")
    problems = costs(runs, solvers, 1e-7).index
    gradient = problems.get_level_values("p") + 1  # the evaluations that one takes
    panels = {}
    for tau in (1e-1, 1e-3, 1e-5, 1e-7):
        table = costs(runs, solvers, tau).loc[problems]
        panels[f"Tolerance $10^{{{np.log10(tau):.0f}}}$"] = table.div(gradient, axis=0)
    ticks = [1, 2, 5, 10, 20, 50, 100]
    figure = plots.profiles(panels, "Evaluations in multiples of $p + 1$", ticks, height=4.4)
    legend_below(figure)
    note = f"{len(problems)} Moré-Wild problems. A curve does not depend on the other solvers."
    caption = "Data profiles of the least-squares solvers" + absent(solvers, runs["solver"])
    return Plot(figure, note, caption)


@exhibit(STUDY)
def more_wild(runs: Annotated[pd.DataFrame, RUNS]) -> Table:
    rows = []
    for title, chosen in {"Standard starts": runs[runs["start"] == 0], "All starts": runs}.items():
        size = len(costs(chosen, ["default"]))
        for solver in plan.COMPARED:
            row: Row = {("", "Set"): f"{title} ({size})", ("", "Solver"): LABELS[solver]}
            for tau, group in TOLERANCES.items():
                table = costs(chosen, [solver, "dfols"], tau)
                if solver in table and len(table) == size:
                    row |= _summary(table, solver, group)
            rows += [row] * (len(row) > 2)
    note = f"{RATIO.format('DFO-LS')} Medians are over solved problems. A dash: not run that far."
    caption = "Evaluations on the Moré-Wild problems" + absent(plan.COMPARED, runs["solver"])
    return _cost_table(rows, note, caption)


@exhibit(STUDY)
def other_suites(
    model_runs: Annotated[pd.DataFrame, RUNS],
    nist_runs: Annotated[pd.DataFrame, NIST_RUNS],
    nist_basis: Annotated[Basis, NIST_RUNS],
) -> Table:
    runs = pd.concat([model_runs, nist_runs])
    solvers = plan.ON_OTHER_SUITES
    rows = []
    for suite, title in SUITES.items():
        if suite == "nist" and nist_basis == Basis.STAND_IN:
            title = "Synthetic stand-in for the NIST regressions"
        tables = {group: costs(runs, solvers, tau, suite) for tau, group in TOLERANCES.items()}
        first = next(iter(tables.values()))
        for solver in first:
            row: Row = {("", "Set"): f"{title} ({len(first)})", ("", "Solver"): LABELS[solver]}
            for group, table in tables.items():
                row |= _summary(table, solver, group)
            rows.append(row)
    note = f"{RATIO.format('DFO-LS')} Rescaled: each parameter is divided by its start value."
    caption = "Evaluations on other problems" + absent(solvers, runs["solver"])
    return _cost_table(rows, note, caption)


@exhibit(STUDY, "batches", replicates="Figure 3.4.4")
def profiles_in_batches(runs: Annotated[pd.DataFrame, RUNS]) -> Plot:
    solvers = ("dfols", "paper", "paper_2", "paper_4", "paper_8")
    defaults = ("default", "default_8")
    return plots.on_more_wild(runs, "Evaluation in batches", solvers, defaults, unit="batches")


@exhibit(STUDY, "batches")
def costs_in_batches(runs: Annotated[pd.DataFrame, RUNS]) -> Table:
    """Batches until a problem is solved."""
    endings = {1: "", 2: "_2", 4: "_4", 8: "_8"}
    presets = ("paper", "default")
    table = costs(runs, [*presets, *plan.BATCHED], unit="batches")
    rows = []
    for size, ending in endings.items():
        row: Row = {("", "Batch size"): size}
        for preset in presets:
            row |= _summary(table, preset + ending, LABELS[preset], preset)
        rows.append(row)
    note = (
        f"{len(table)} Moré-Wild problems, tolerance $10^{{-3}}$. A ratio is the geometric mean of "
        "batches relative to batch size one. The start fills a batch of its own in the paper "
        "preset, and shares one with the first sample in the default."
    )
    return _cost_table(rows, note)


@exhibit(STUDY, "noise", replicates="Figure 3.5.2")
def profiles_under_noise(runs: Annotated[pd.DataFrame, RUNS]) -> Plot:
    panels: dict[str, pd.DataFrame] = {}
    for tau in (0.1, 0.01):
        table = costs(runs, [*plan.NOISY, "default_noisy"], tau, "noisy")
        panels |= plots.without_and_with(["default_noisy"], table, f", tolerance {tau}")
    note = f"{len(table)} runs on Moré-Wild problems with normal noise on each residual."
    caption = "Solvers under noise" + absent(plan.NOISY, runs["solver"])
    return plots.performance_profiles(panels, caption, note, "evaluations")


@exhibit(STUDY, "noise")
def costs_under_noise(runs: Annotated[pd.DataFrame, RUNS]) -> Table:
    solvers = ("default_noisy", *plan.NOISY)
    tables = {f"Tolerance {tau}": costs(runs, solvers, tau, "noisy") for tau in (0.1, 0.01)}
    loose = tables["Tolerance 0.1"]
    rows = []
    for solver in loose:
        row: Row = {("", "Solver"): LABELS[solver]}
        for group, table in tables.items():
            row |= _summary(table, solver, group, "paper_noisy")
            row[group, "Fastest"] = share_fastest(table, solver)
        gaps = costs(runs, [solver], 0.1, "noisy", "returned_gap")[solver]
        if gaps.count():
            row["Returned point", "Within 0.1"] = (gaps <= 0.1).sum()
            row["Returned point", "Median gap"] = gaps.median()
        rows.append(row)
    note = (
        f"{len(loose)} runs. {RATIO.format('the paper preset')} Fastest is a share of runs. "
        "The gap is the left side of the convergence test at the point returned at the end; "
        "DFO-LS is not run to its end."
    )
    return _cost_table(rows, note, "Evaluations under noise" + absent(plan.NOISY, runs["solver"]))


@exhibit(STUDY)
def ablation(runs: Annotated[pd.DataFrame, RUNS]) -> Table:
    """What each part is worth."""
    columns = {
        "Moré-Wild, $10^{-3}$": ("more_wild", 1e-3),
        "Moré-Wild, $10^{-7}$": ("more_wild", 1e-7),
        "Calibration, $10^{-7}$": ("calibration", 1e-7),
    }
    standard = runs[(runs["start"] == 0) | (runs["suite"] != "more_wild")]
    rows = []
    for base, variants in {"default": plan.ABLATIONS, "paper": plan.COMPONENTS}.items():
        title = f"Changes to the {base} preset"
        for solver in (base, *variants):
            row: Row = {("", "Set"): title, ("", "Variant"): VARIANTS[solver]}
            for group, (suite, tau) in columns.items():
                if solver in (table := costs(standard, [base, solver], tau, suite)):
                    row |= _summary(table, solver, group, base)
                    del row[group, "Median"]
            rows.append(row)
    note = f"Each row makes one change. {RATIO.format('the unchanged preset')}"
    return _cost_table(rows, note)


@exhibit(STUDY)
def overhead(runs: Annotated[pd.DataFrame, RUNS]) -> Table:
    chosen = runs[(runs["suite"] == "more_wild") & (runs["tau"] == 1e-3) & (runs["start"] == 0)]
    each = (1000 * chosen["own_seconds"] / np.maximum(chosen["calls"], 1)).groupby(chosen["solver"])
    present = [solver for solver in plan.COMPARED if solver in each.groups]
    frame = each.quantile(np.array([0.5, 0.9])).unstack().loc[present]
    frame.columns = ["Median problem", "Ninth decile"]
    frame.insert(0, "Solver", [LABELS[solver] for solver in present])
    caption = "The solver's own CPU time per evaluation, in milliseconds"
    caption += absent(plan.COMPARED, runs["solver"])
    note = (
        "Measured in this build on the standard starts, net of the time in the function. The "
        "figures vary with the machine and its load."
    )
    return Table(frame, note, caption=caption, formats=".2f")


def _summary(table: pd.DataFrame, solver: str, group: str, base: str = "dfols") -> Row:
    return {
        (group, "Solved"): table[solver].count(),
        (group, "Median"): table[solver].median(),
        (group, "Ratio"): mean_ratio(table, solver, base),
    }


def _cost_table(rows: Sequence[Row], note: str, caption: str = "") -> Table:
    frame = pd.DataFrame(rows)
    formats = {name: FORMATS.get(name[1], ".0f") for name in frame if name[0]}
    panels = ("", "Set") if ("", "Set") in frame else None
    return Table(frame, note, caption=caption, formats=formats, panels=panels)
