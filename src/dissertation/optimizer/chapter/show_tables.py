"""The chapter's tables."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.optimizer.chapter.plan import ABLATIONS, COMPONENTS, NOISY, SCALAR
from dissertation.optimizer.chapter.profiles import LABELS, absent, costs, mean_ratio, share_fastest
from dissertation.optimizer.tranquilo.built_in import BUILT_IN
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

TOLERANCES = {1e-3: "Tolerance $10^{-3}$", 1e-7: "Tolerance $10^{-7}$"}
SUITES = {
    "nist": "NIST regressions",
    "scaled": "Moré-Wild in random units",
    "bounded": "Moré-Wild with binding bounds",
    "calibration": "Calibration problems",
}
VARIANTS = {
    "default": "Default preset",
    "no_curvature": "Linear models of the nearest points",
    "jacobian_only": "Curvature in the fit, but not in the step",
    "equal_radii": "First sample and first step both at 0.1",
    "radius_rule": "The paper's radius rule",
    "no_scaling": "One unit for all parameters",
    "no_discount": "Exploding values at full weight",
    "no_restart": "No restart",
    "paper": "Paper preset",
    "paper_discard_all": "A new sample in each iteration",
    "paper_random_hull": "Random points on the border",
    "paper_full_newton": "Quadratic residual models",
}
RATIO = "A ratio is the geometric mean of evaluations relative to {}, where both succeed."
Row = dict[Any, Any]


def write_tables(runs: pd.DataFrame, files: Mapping[str, Files], nist_basis: Basis) -> None:
    _more_wild(runs, files["more_wild"])
    _other_suites(runs, files["other_suites"], nist_basis)
    _batches(runs, files["batches"])
    _noise(runs, files["noise"])
    _ablation(runs, files["ablation"])
    _overhead(runs, files["overhead"])


def write_notation(published: Path, unpublished: Path, files: Mapping[str, Files]) -> None:
    parts = {"Stated in the paper": published, "From the authors' code": unpublished}
    constants = pd.concat(pd.read_csv(p, dtype=str).assign(part=name) for name, p in parts.items())
    save_table(
        constants[["part", "name", "value", "meaning"]].rename(columns=str.title),
        files["constants"],
        caption="Constants of the published algorithm and its benchmarks",
        basis=Basis.MODEL,
        replicates="Tables 3.A.1 and 3.A.2",
        panels="Part",
        wrap={"Meaning": 0.47},
    )
    save_table(
        pd.DataFrame({"Component": list(BUILT_IN), "Versions": map(", ".join, BUILT_IN.values())}),
        files["components"],
        caption="The replaceable components of the paper preset",
        basis=Basis.MODEL,
        note="A user's own function may stand in for any of them.",
        replicates="Table 3.A.4",
    )


def _summary(table: pd.DataFrame, solver: str, group: str, base: str = "dfols") -> Row:
    return {
        (group, "Solved"): table[solver].count(),
        (group, "Median"): table[solver].median(),
        (group, "Ratio"): mean_ratio(table, solver, base),
    }


def _save(rows: Sequence[Row], files: Files, basis: Any = Basis.MODEL, **options: Any) -> None:
    frame = pd.DataFrame(rows)
    specs = {"Ratio": ".2f", "Fastest": ".2f", "Median": ".1f", "Median gap": ".4f"}
    formats = {name: specs.get(name[1], ".0f") for name in frame if name[0]}
    panels = ("", "Set") if ("", "Set") in frame else None
    save_table(frame, files, basis=basis, formats=formats, panels=panels, **options)


def _more_wild(runs: pd.DataFrame, files: Files) -> None:
    solvers = ("default", "paper", "dfols", "scipy_trf", "pounders", "default_scalar", *SCALAR)
    rows = []
    for title, chosen in {"Standard starts": runs[runs["start"] == 0], "All starts": runs}.items():
        size = len(costs(chosen, ["default"]))
        for solver in solvers:
            row: Row = {("", "Set"): f"{title} ({size})", ("", "Solver"): LABELS[solver]}
            for tau, group in TOLERANCES.items():
                table = costs(chosen, [solver, "dfols"], tau)
                if solver in table and len(table) == size:
                    row |= _summary(table, solver, group)
            rows += [row] * (len(row) > 2)
    note = f"{RATIO.format('DFO-LS')} Medians are over solved problems. A dash: not run that far."
    caption = "Evaluations on the Moré-Wild problems" + absent(runs, solvers)
    _save(rows, files, caption=caption, note=note)


def _other_suites(runs: pd.DataFrame, files: Files, nist_basis: Basis) -> None:
    solvers, rows = ("default", "dfols", "dfols_scaled"), []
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
    caption = "Evaluations on other problems" + absent(runs, solvers)
    _save(rows, files, (Basis.MODEL, nist_basis), caption=caption, note=note)


def _batches(runs: pd.DataFrame, files: Files) -> None:
    names = {size: f"_{size}" if size > 1 else "" for size in (1, 2, 4, 8)}
    presets = ("paper", "default")
    table = costs(runs, [p + end for p in presets for end in names.values()], unit="batches")
    rows = [
        {("", "Batch size"): size}
        | {k: v for p in presets for k, v in _summary(table, p + end, LABELS[p], p).items()}
        for size, end in names.items()
    ]
    note = (
        f"{len(table)} Moré-Wild problems, tolerance $10^{{-3}}$. A ratio is the geometric mean of "
        "batches relative to batch size one. The start fills a batch of its own in the paper "
        "preset, and shares one with the first sample in the default."
    )
    _save(rows, files, caption="Batches until a problem is solved", note=note)


def _noise(runs: pd.DataFrame, files: Files) -> None:
    solvers = ("default_noisy", *NOISY)
    tables = {f"Tolerance {tau}": costs(runs, solvers, tau, "noisy") for tau in (0.1, 0.01)}
    loose, rows = tables["Tolerance 0.1"], []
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
    _save(rows, files, caption="Evaluations under noise" + absent(runs, NOISY), note=note)


def _ablation(runs: pd.DataFrame, files: Files) -> None:
    columns = {
        "Moré-Wild, $10^{-3}$": ("more_wild", 1e-3),
        "Moré-Wild, $10^{-7}$": ("more_wild", 1e-7),
        "Calibration, $10^{-7}$": ("calibration", 1e-7),
    }
    rows, standard = [], runs[(runs["start"] == 0) | (runs["suite"] != "more_wild")]
    for base, variants in {"default": ABLATIONS, "paper": COMPONENTS}.items():
        for solver in (base, *variants):
            row: Row = {
                ("", "Set"): f"Changes to the {base} preset",
                ("", "Variant"): VARIANTS[solver],
            }
            for group, (suite, tau) in columns.items():
                if solver in (table := costs(standard, [base, solver], tau, suite)):
                    row |= _summary(table, solver, group, base)
                    del row[group, "Median"]
            rows.append(row)
    note = f"Each row makes one change. {RATIO.format('the unchanged preset')}"
    _save(rows, files, caption="What each part is worth", note=note)


def _overhead(runs: pd.DataFrame, files: Files) -> None:
    solvers = ["default", "paper", "dfols", "scipy_trf", "pounders", "default_scalar", *SCALAR]
    chosen = runs[(runs["suite"] == "more_wild") & (runs["tau"] == 1e-3) & (runs["start"] == 0)]
    each = (1000 * chosen["own_seconds"] / np.maximum(chosen["calls"], 1)).groupby(chosen["solver"])
    present = [solver for solver in solvers if solver in each.groups]
    frame = each.quantile(np.array([0.5, 0.9])).unstack().loc[present]
    frame.columns = ["Median problem", "Ninth decile"]
    frame.insert(0, "Solver", [LABELS[solver] for solver in present])
    save_table(
        frame,
        files,
        caption="The solver's own CPU time per evaluation, in milliseconds" + absent(runs, solvers),
        basis=Basis.MODEL,
        formats=".2f",
        note="Measured in this build on the standard starts, net of the time in the function. The "
        "figures vary with the machine and its load.",
    )
