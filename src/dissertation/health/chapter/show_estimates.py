"""The estimates of the life cycle, their fit, and what they recover of a known truth."""

from typing import Any

import numpy as np
import pandas as pd

from dissertation.health.chapter.labels import HEALTH, PARAMETERS, VARIANTS, with_error, with_errors
from dissertation.health.chapter.results import Results
from dissertation.health.chapter.second_stage import Run
from dissertation.health.life.moments import OUTCOMES, WAGE_TERMS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import BLUE, RED, legend_below, new_figure, save_figure
from dissertation.pipeline.exhibits.findings import Claim, Number
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

CASES = {
    "known": "First stage known",
    "corrected": "Corrected",
    "with_me": "As in the paper",
    "ignoring_me": "Ignoring errors",
}
COST_ROWS = {
    "Earnings, everyone": ("living", "all", "earnings"),
    "Hours, everyone": ("living", "all", "hours"),
    "Earnings, bad at 50": ("living", "initially_bad", "earnings"),
    "Hours, bad at 50": ("living", "initially_bad", "hours"),
}


def _estimates(run: Run) -> pd.DataFrame:
    """With the weight of bequests in logs, where its error is symmetric. A floor that does not
    bind could have any value, and has none."""
    table = run.fit.parameters.copy()
    value, se = table.loc["theta_b", ["value", "se"]]
    table.loc["theta_b", ["value", "se"]] = np.log(value), se / value
    is_idle = table.index.str.startswith("cmin") & ~table["identified"]
    return table[["value", "se"]].mask(is_idle, axis=0)


def _published(results: Results, variant: str) -> pd.Series:
    values = results.world.published.values("structural", variant).copy()
    values["theta_b"] = np.log(values["theta_b"])
    return values


def _cells(values: pd.Series, errors: pd.Series | None = None) -> list[str]:
    return [
        with_error(values[name], np.nan if errors is None else errors[name], spec)
        for name, (_, spec) in PARAMETERS.items()
    ]


def tabulate_estimates(results: Results, files: Files) -> None:
    labels = [label for label, _ in PARAMETERS.values()]
    table: dict[tuple[str, str], Any] = {("", ""): [*labels, "Criterion"]}
    for variant, title in VARIANTS.items():
        run = results.runs[variant]
        ours, criterion = _estimates(run), f"{run.fit.criterion:,.1f}"
        table[title, "Paper"] = [*_cells(_published(results, variant)), "–"]
        table[title, "Ours"] = [*_cells(ours["value"], ours["se"]), criterion]
    save_table(
        pd.DataFrame(table),
        files,
        caption="The estimates of indirect inference",
        basis=results.basis,
        note="Standard errors in parentheses take the first stage as known. A dash marks a "
        "floor that the moments do not identify. Hours and pounds are per two years."
        + " The first column is the stand-in's truth."
        * results.is_stand_in,
        replicates="Table 8",
    )


def tabulate_recovery(results: Results, files: Files) -> None:
    labels = [label for label, _ in PARAMETERS.values()]
    truth = results.calibrated("with_me")["value"][list(COST_ROWS.values())]
    table: dict[tuple[str, str], Any] = {
        ("", "panel"): ["Parameters"] * len(labels) + ["Costs of bad health"] * len(COST_ROWS),
        ("", ""): [*labels, *COST_ROWS],
        ("", "Truth"): [*_cells(_published(results, "with_me")), *(f"{v:,.0f}" for v in truth)],
    }
    n_panels = max(map(len, results.experiments.values()))
    for case in filter(results.experiments.get, CASES):
        runs = results.experiments[case]
        estimates = pd.concat([_estimates(run) for run in runs]).groupby(level=0)
        costs = pd.DataFrame([run.costs["value"][list(COST_ROWS.values())] for run in runs])
        # A parameter counts if most panels identify it.
        means = estimates["value"].mean().where(estimates["value"].count() > len(runs) / 2)
        cost_cells = [
            with_error(m, s, ",.0f") for m, s in zip(costs.mean(), costs.std(), strict=True)
        ]
        table[CASES[case], "Mean (s.d.)" if n_panels > 1 else "Estimate"] = [
            *_cells(means, estimates["value"].std()),
            *cost_cells,
        ]
        if case in ("known", "corrected"):
            table[CASES[case], "S.e."] = [
                *_cells(estimates["se"].mean().where(means.notna())),
                *["–"] * len(COST_ROWS),
            ]
    failures = sum(not run.fit.converged for runs in results.experiments.values() for run in runs)
    save_table(
        pd.DataFrame(table),
        files,
        caption="What the estimation recovers from panels made with measurement error",
        basis=Basis.STAND_IN,
        note=f"Panels: {n_panels}. Searches that did not converge: {failures}. S.e. is the mean "
        "of the estimator's own standard errors. Only the first case is given the true first "
        "stage. The corrected one estimates the wage shock inside the model and imputes average "
        "earnings by a cubic. A dash marks a floor that most panels do not identify. Costs "
        "are yearly means over the living, and even the true ones have a simulation error.",
        panels=("", "panel"),
    )


def tabulate_searches(results: Results, files: Files) -> None:
    rows = []
    for variant, title in VARIANTS.items():
        for runs, label in (
            (results.runs, "One local search"),
            (results.sobol_runs, "The paper's procedure"),
        ):
            if run := runs.get(variant):
                phi_h = with_errors(_estimates(run).loc[["phi_h"]], ",.0f")[0]
                costs = run.costs["value"][list(COST_ROWS.values())[::2]]
                reached = ", ".join(f"{value:.3g}" for value in sorted(run.fit.starts))
                rows.append(
                    (title, label, run.fit.n_evaluations, run.fit.converged, reached, phi_h, *costs)
                )
    columns = [
        "panel",
        "",
        "Solutions",
        "Converged",
        "Criteria reached",
        r"$\phi_H$",
        "Cost, everyone",
        "Cost, bad at 50",
    ]
    save_table(
        pd.DataFrame(rows, columns=columns),
        files,
        caption="The searches",
        basis=results.basis,
        note="The paper's procedure takes its two-step chain, its weights and its Sobol rounds, "
        "so its criterion has another scale. The default profile leaves it out. Costs are in "
        "yearly earnings.",
        formats=",.0f",
        panels="panel",
    )


def draw_fit(results: Results, files: Files) -> None:
    figure, axes = new_figure(3, 2, height=6.0, sharex=True, sharey="row")
    units = {
        "participation": ("Share at work", 1),
        "hours": ("Hours in two years", 1),
        "assets": ("Assets, thousand pounds", 1e3),
    }
    for column, (variant, title) in zip(axes.T, VARIANTS.items(), strict=True):
        moments = results.runs[variant].fit.moments.sort_index()
        for panel, outcome in zip(column, OUTCOMES, strict=True):
            for health, label, color in zip(("good", "bad"), HEALTH, (BLUE, RED), strict=True):
                rows = moments.loc[outcome, health] / units[outcome][1]
                ages = rows.index.astype(int)
                panel.errorbar(
                    ages,
                    rows["data"],
                    1.96 * rows["se"],
                    fmt="o",
                    ms=2.5,
                    elinewidth=0.6,
                    color=color,
                    label=f"{label}, data",
                )
                panel.plot(ages, rows["model"], color=color, label=f"{label}, model")
        column[0].set_title(title)
        column[-1].set_xlabel("Age")
    for panel, (label, _) in zip(axes[:, 0], units.values(), strict=True):
        panel.set_ylabel(label)
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="The fit of the life cycle, by reported health",
        basis=results.basis,
        note="On the left, bad health is any limitation in daily living; on the right, one of "
        "the two worst self-ratings. The data are net of cohort effects, with 95% intervals.",
        replicates="Figure 3",
    )


def tabulate_wage_fit(results: Results, files: Files) -> None:
    printed = (
        results.world.published.tables["wage_profile_fit"]
        .set_index(["variant", "sample", "parameter"])["value"]
        .sort_index()
    )
    parts = []
    for variant, title in VARIANTS.items():
        moments = results.runs[variant].fit.moments.xs("wage")
        at_paper = results.frames["wage_profiles"].loc[variant]
        part = {
            ("", "panel"): title,
            ("", ""): [PARAMETERS[name][0] for name in WAGE_TERMS],
            ("Paper", "Data"): printed[variant, "data"][list(WAGE_TERMS)].to_numpy(),
            ("Paper", "Model"): printed[variant, "model"][list(WAGE_TERMS)].to_numpy(),
            ("Ours", "Data"): [
                with_error(value, se, ".4f") for value, se in moments[["data", "se"]].to_numpy()
            ],
            ("Ours", "Model"): moments["model"].to_numpy(),
            ("At the paper's estimates", "Whole lives"): at_paper["whole_lives"].to_numpy(),
            ("At the paper's estimates", "Panel's windows"): at_paper["windows"].to_numpy(),
        }
        parts.append(pd.DataFrame(part))
    table = pd.concat(parts)
    save_table(
        table,
        files,
        caption="The within regression of workers' log wages",
        basis=results.basis,
        note="The paper's curvature in the data with measurement error is as printed, and likely "
        "lacks a zero. The last two columns take our first stage, and follow simulated persons to "
        "age 77 or only as long as the panel does.",
        replicates="Table 9",
        formats={column: ".3f" if column[0] == "Paper" else ".4f" for column in table.columns[2:]},
        panels=("", "panel"),
    )


def _recovery_findings(results: Results) -> dict[str, Number | Claim]:
    basis, truth = Basis.STAND_IN, _published(results, "with_me")
    found: dict[str, Number | Claim] = {"phi_p_true": Number(truth["phi_p"], Basis.MODEL, ",.0f")}
    means = {}
    for case, runs in results.experiments.items():
        estimates = pd.concat(_estimates(run).loc[truth.index] for run in runs)
        scores = ((estimates["value"] - truth[estimates.index]) / estimates["se"]).dropna()
        found[f"n_estimates_{case}"] = Number(len(scores), basis)
        found[f"n_covered_{case}"] = Number(int((scores.abs() < 1.96).sum()), basis)
        means[case] = estimates.groupby(level=0).mean()
        for name in ("phi_h", "phi_p"):
            found[f"mean_{name}_{case}"] = Number(means[case].at[name, "value"], basis, ",.0f")
        cost = np.mean([run.costs.at[COST_ROWS["Earnings, everyone"], "value"] for run in runs])
        found[f"mean_cost_{case}"] = Number(cost, basis, ",.0f")

    # With real data in the slots, only the profile `paper` runs the two variants on a stand-in.
    has_all_cases, distorts, vanishes = set(means) >= set(CASES), False, False
    if has_all_cases:
        bias = (means["with_me"]["value"] - truth) / means["known"]["se"]
        distorts = abs(bias["phi_p"]) > 1.96
        distance = {
            case: abs(means["placebo"].at["phi_h", "value"] - means[case].at["phi_h", "value"])
            for case in VARIANTS
        }
        vanishes = distance["with_me"] < distance["ignoring_me"] / 2
    n_panels = len(results.experiments["known"])
    return found | {
        "has_all_cases": Claim(has_all_cases, basis),
        "first_stage_distorts": Claim(distorts, basis),
        "placebo_has_no_fall": Claim(vanishes, basis),
        "n_panels": Number(n_panels, basis),
        "has_many_panels": Claim(n_panels > 1, basis),
    }


def findings(results: Results) -> dict[str, Number | Claim]:
    basis, found = results.basis, _recovery_findings(results)
    phi_h = {v: run.fit.model.parameters.phi_h for v, run in results.runs.items()}
    for variant, run in results.runs.items():
        found[f"phi_h_{variant}"] = Number(phi_h[variant], basis, ",.0f")
        found[f"paper_phi_h_{variant}"] = Number(
            results.targets[f"phi_h_{variant}"], Basis.MODEL, ",.0f"
        )
        found[f"evaluations_{variant}"] = Number(run.fit.n_evaluations, basis, ",.0f")
    identified = results.runs["with_me"].fit.parameters["identified"]
    sobol = results.sobol_runs.get("with_me")
    wages = results.frames["wage_profiles"].loc["with_me"]
    slope = results.targets["sim_wage_alpha_1_with_me"]
    return found | {
        "phi_h_is_understated": Claim(phi_h["ignoring_me"] < phi_h["with_me"], basis),
        "young_floor_is_identified": Claim(identified["cmin_young"], basis),
        "old_floor_is_identified": Claim(identified["cmin_old"], basis),
        "searches_converged": Claim(all(run.fit.converged for run in results.runs.values()), basis),
        "has_sobol": Claim(sobol is not None, basis),
        "sobol_phi_h": Number(
            f"{sobol.fit.model.parameters.phi_h:,.0f}" if sobol else "not computed", basis
        ),
        "slope_whole_lives": Number(wages.at["alpha_1", "whole_lives"], basis, ".3f"),
        "slope_windows": Number(wages.at["alpha_1", "windows"], basis, ".3f"),
        "paper_slope": Number(slope, Basis.MODEL, ".3f"),
        "slope_misses": Claim(abs(wages.at["alpha_1", "whole_lives"] - slope) > 0.01, basis),
    }
