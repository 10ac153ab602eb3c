"""The HRS and NHANES."""

from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.disability.chapter import cells, plots
from dissertation.disability.chapter.inputs import SURVEYS
from dissertation.disability.chapter.runs import Runs
from dissertation.disability.chapter.show_sage_tables import masked_drops
from dissertation.disability.chapter.specifications import INDICES, specification_of
from dissertation.disability.interaction import SIGNS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import legend_below, new_figure, save_figure
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files


def draw_surfaces(runs: Runs, files: Files) -> None:
    figure, axes = new_figure(2, 2, height=4.0)
    for (left, right), survey in zip(axes, SURVEYS, strict=True):
        plots.draw_density(left, runs.cases[survey])
        filled = plots.draw_surface(right, runs.cases[survey])
        left.set_ylabel("Environmental index")
    figure.colorbar(filled, ax=axes, label="Probability of disability", aspect=40, pad=0.02)
    figure.supxlabel("Intrinsic index (years of age)")
    save_figure(
        figure,
        files,
        caption="United States: the density of the indices (left) and the link (right)",
        note="The environmental index is in wealth percentiles for the HRS and in multiples of the "
        f"poverty line for NHANES. The link is shown inside the box. {plots.MASK_NOTE}",
        basis=runs.bases(SURVEYS),
    )


def draw_curves(runs: Runs, files: Files) -> None:
    figure, axes = new_figure(2, 4, height=3.8, sharey=True)
    for row, survey in zip(axes, SURVEYS, strict=True):
        run = runs.cases[survey]
        for sliced, averaged, index in zip(row[:2], row[2:], INDICES, strict=True):
            plots.draw_slices(sliced, run, index)
            plots.draw_asf(averaged, run, index, label="Averaged over the other index")
        row[0].set(title=run.title, ylabel="Probability")
    axes[0, 0].set_ylim(bottom=0)
    legend_below(figure, 2)
    save_figure(
        figure,
        files,
        caption="United States: slices of the link and average structural functions",
        note=f"{plots.MASK_NOTE} {plots.BAND_NOTE}",
        basis=runs.bases(SURVEYS),
    )


def tabulate_estimates(runs: Runs, files: Files) -> None:
    rows = []
    for survey in SURVEYS:
        run = runs.cases[survey]
        coefficients, effects = run.table("coefficients"), run.table("effects")
        for name, label in specification_of(survey).labels.items():
            if name in coefficients.index:
                estimate, se = coefficients.loc[name, ["estimate", "se"]]
                shown = cells.starred(estimate, se), cells.bracketed(se)
            else:
                shown = "−1" if name == "age" else "1", ""
            index = "I" if name in specification_of(survey).intrinsic else "E"
            mean = run.table("moments").loc[name, "mean"]
            rows.append([run.title, label, index, mean, *shown, *effects.loc[name]])
    names = ["Survey", "Variable", "Index", "Mean", "Coefficient", "S.e.", "Step", "Partial effect"]
    save_table(
        pd.DataFrame(rows, columns=names),
        files,
        caption="United States: coefficients and average partial effects",
        note=f"I is the intrinsic and E the environmental index. {cells.STARS_NOTE}",
        basis=runs.bases(SURVEYS),
        formats={"Mean": ".2f", "Step": ".2f", "Partial effect": ".3f"},
        panels="Survey",
    )


def tabulate_fifths(runs: Runs, files: Files) -> None:
    rows = []
    for run in (runs.cases[survey] for survey in SURVEYS):
        fifths = run.table("fifths")
        for (intrinsic, environmental), cell in fifths.iterrows():
            rows.append([run.title, f"Capacity {intrinsic}, environment {environmental}", *cell])
        difference = [*_raw_difference(fifths), fifths["fitted"] @ SIGNS]
        rows.append([run.title, "Double difference", np.nan, *difference])
    save_table(
        pd.DataFrame(rows, columns=["Survey", "Group", "People", "Raw rate", "S.e.", "Link"]),
        files,
        caption="United States: disability in the outer fifths of both indices, without smoothing",
        note="The last column is the mean of the fitted link over the same people. Standard errors "
        "take the indices as given.",
        basis=runs.bases(SURVEYS),
        formats={"People": ",.0f"} | dict.fromkeys(["Raw rate", "S.e.", "Link"], ".3f"),
        panels="Survey",
    )


def _raw_difference(fifths: pd.DataFrame) -> tuple[float, float]:
    return fifths["rate"] @ SIGNS, float(np.linalg.norm(fifths["se"]))


def write_numbers(runs: Runs, path: Path) -> None:
    findings: dict[str, Number | Claim] = {}
    for survey in SURVEYS:
        run = runs.cases[survey]
        test, drops = run.bootstrap.interaction_test(), run.table("drops")
        raw, error = _raw_difference(run.table("fifths"))
        findings[f"{survey}_raw_positive"] = Claim(raw > 1.96 * error, run.basis)
        values = {
            "raw": (raw, ".2f"),
            "raw_error": (error, ".2f"),
            "raw_link": (run.table("fifths")["fitted"] @ SIGNS, ".2f"),
            "nobs": (run.facts["nobs"], ",.0f"),
            "dropped": (run.facts["n_dropped"], ",.0f"),
            "rate": (run.table("moments").loc["disability", "mean"], ".1%"),
            "correlation": (run.facts["correlation"], ".2f"),
            "drop_low": (drops.loc[("environmental", "low"), "drop"], ".2f"),
            "drop_high": (drops.loc[("environmental", "high"), "drop"], ".2f"),
            "pilot_share": (run.facts["pilot_share"], ".1%"),
            "pilot_share_binary": (run.facts["pilot_share_binary"], ".1%"),
            "age_effect": (run.table("effects").loc["age", "effect"], ".4f"),
            "age_effect_asf": (run.facts["age_effect_asf"], ".4f"),
            "thinnest": (drops["effective_size"].min(), ".0f"),
        }
        for name, row in test.iterrows():
            values[str(name)] = row["estimate"], ".2f"
            findings[f"{survey}_{name}_interval"] = Number(
                cells.interval(row["lower"], row["upper"]), run.basis
            )
            findings[f"{survey}_{name}_positive"] = Claim(row["lower"] > 0, run.basis)
            findings[f"{survey}_{name}_negative"] = Claim(row["upper"] < 0, run.basis)
        for name, (value, spec) in values.items():
            findings[f"{survey}_{name}"] = cells.number(value, run.basis, spec)
        findings[f"{survey}_is_thin"] = Claim(masked_drops(run).isna().any(), run.basis)
        findings[f"{survey}_is_real"] = Claim(run.basis != Basis.STAND_IN, run.basis)
    excess = [runs.cases[s].bootstrap.interaction_test().loc["excess", "lower"] for s in SURVEYS]
    findings["beyond_probit"] = Claim(any(x > 0 for x in excess), runs.cases["hrs"].basis)
    save_numbers(findings, path)
