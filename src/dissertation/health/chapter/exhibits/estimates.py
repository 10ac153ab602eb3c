"""The estimates of the life cycle, their fit, and what they recover of a known truth."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.health.chapter.analysis.calibration import Sensitivity, WageProfiles
from dissertation.health.chapter.analysis.second_stage import Experiments, Runs, SobolRuns
from dissertation.health.chapter.analysis.summaries import (
    calibrated_costs,
    estimates_of,
    published_estimates,
)
from dissertation.health.chapter.config import PUBLISHED, STUDY
from dissertation.health.chapter.data.elsa import ElsaBasis
from dissertation.health.chapter.data.published import Published
from dissertation.health.chapter.exhibits.labels import (
    CASES,
    HEALTH,
    PARAMETERS,
    VARIANTS,
    with_error,
    with_errors,
)
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLUE, RED, Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table

PARAMETER_ROWS = [label for label, _ in PARAMETERS.values()]
COST_ROWS = {
    "Earnings, everyone": ("living", "all", "earnings"),
    "Hours, everyone": ("living", "all", "hours"),
    "Earnings, bad at 50": ("living", "initially_bad", "earnings"),
    "Hours, bad at 50": ("living", "initially_bad", "hours"),
}
PROFILES = {  # with their unit
    "participation": ("Share at work", 1),
    "hours": ("Hours in two years", 1),
    "assets": ("Assets, thousand pounds", 1e3),
}


def _cells(values: pd.Series, errors: pd.Series | None = None) -> list[str]:
    return [
        with_error(values[name], np.nan if errors is None else errors[name], spec)
        for name, (_, spec) in PARAMETERS.items()
    ]


@exhibit(STUDY, replicates="Table 8")
def estimates(runs: Runs, published: Annotated[Published, PUBLISHED], basis: ElsaBasis) -> Table:
    """The estimates of indirect inference."""
    table = {("", ""): [*PARAMETER_ROWS, "Criterion"]}
    for variant, title in VARIANTS.items():
        ours = estimates_of(runs[variant])
        criterion = f"{runs[variant].fit.criterion:,.1f}"
        table[title, "Paper"] = [*_cells(published_estimates(published, variant)), "–"]
        table[title, "Ours"] = [*_cells(ours["value"], ours["se"]), criterion]
    note = (
        "Standard errors in parentheses take the first stage as known. A dash marks a "
        "floor that the moments do not identify. Hours and pounds are per two years."
    )
    if basis == Basis.STAND_IN:
        note += " The first column is the stand-in's truth."
    return Table(pd.DataFrame(table), note)


@exhibit(STUDY)
def recovery(
    experiments: Experiments, sensitivity: Sensitivity, published: Annotated[Published, PUBLISHED]
) -> Table:
    """What the estimation recovers from panels made with measurement error."""
    shown = list(COST_ROWS.values())
    true_costs = [f"{cost:,.0f}" for cost in calibrated_costs(sensitivity)[shown]]
    table = {
        ("", "panel"): ["Parameters"] * len(PARAMETERS) + ["Costs of bad health"] * len(shown),
        ("", ""): [*PARAMETER_ROWS, *COST_ROWS],
        ("", "Truth"): _cells(published_estimates(published, "with_me")) + true_costs,
    }
    n_panels = max(map(len, experiments.values()))
    heading = "Mean (s.d.)" if n_panels > 1 else "Estimate"
    for case in filter(experiments.get, CASES):
        runs = experiments[case]
        found = pd.concat([estimates_of(run) for run in runs]).groupby(level=0)
        costs = pd.DataFrame([run.costs["value"][shown] for run in runs])
        # A parameter counts if most panels identify it.
        means = found["value"].mean().where(found["value"].count() > len(runs) / 2)
        cost_cells = with_errors(pd.DataFrame({"value": costs.mean(), "se": costs.std()}), ",.0f")
        table[CASES[case], heading] = _cells(means, found["value"].std()) + cost_cells
        if case in ("known", "corrected"):
            errors = found["se"].mean().where(means.notna())
            table[CASES[case], "S.e."] = _cells(errors) + ["–"] * len(shown)
    failures = sum(not run.fit.converged for runs in experiments.values() for run in runs)
    return Table(
        pd.DataFrame(table),
        f"Panels: {n_panels}. Searches that did not converge: {failures}. S.e. is the mean "
        "of the estimator's own standard errors. Only the first case is given the true first "
        "stage. The corrected one estimates the wage shock inside the model and imputes average "
        "earnings by a cubic. A dash marks a floor that most panels do not identify. Costs "
        "are yearly means over the living, and even the true ones have a simulation error.",
        panels=("", "panel"),
    )


@exhibit(STUDY)
def searches(local: Runs, sobol: SobolRuns) -> Table:
    """The searches."""
    rows = [
        {
            "panel": title,
            "": label,
            "Solutions": run.fit.n_evaluations,
            "Converged": run.fit.converged,
            "Criteria reached": ", ".join(f"{value:.3g}" for value in sorted(run.fit.starts)),
            r"$\phi_H$": with_errors(estimates_of(run).loc[["phi_h"]], ",.0f")[0],
            "Cost, everyone": run.costs.at[COST_ROWS["Earnings, everyone"], "value"],
            "Cost, bad at 50": run.costs.at[COST_ROWS["Earnings, bad at 50"], "value"],
        }
        for variant, title in VARIANTS.items()
        for runs, label in ((local, "One local search"), (sobol, "The paper's procedure"))
        if (run := runs.get(variant))
    ]
    return Table(
        pd.DataFrame(rows),
        "The paper's procedure takes its two-step chain, its weights and its Sobol rounds, "
        "so its criterion has another scale. The default profile leaves it out. Costs are in "
        "yearly earnings.",
        formats=",.0f",
        panels="panel",
    )


@exhibit(STUDY, replicates="Figure 3")
def fit(runs: Runs) -> Plot:
    """The fit of the life cycle, by reported health."""
    figure, axes = new_figure(3, 2, height=6.0, sharex=True, sharey="row")
    for column, (variant, title) in zip(axes.T, VARIANTS.items(), strict=True):
        moments = runs[variant].fit.moments.sort_index()
        for panel, (outcome, (_, unit)) in zip(column, PROFILES.items(), strict=True):
            for health, label, color in zip(("good", "bad"), HEALTH, (BLUE, RED), strict=True):
                rows = moments.loc[outcome, health] / unit
                ages = rows.index.astype(int)
                dots = {"fmt": "o", "ms": 2.5, "elinewidth": 0.6, "color": color}
                panel.errorbar(
                    ages, rows["data"], 1.96 * rows["se"], label=f"{label}, data", **dots
                )
                panel.plot(ages, rows["model"], color=color, label=f"{label}, model")
        column[0].set_title(title)
        column[-1].set_xlabel("Age")
    for panel, (label, _) in zip(axes[:, 0], PROFILES.values(), strict=True):
        panel.set_ylabel(label)
    legend_below(figure)
    return Plot(
        figure,
        "On the left, bad health is any limitation in daily living; on the right, one of "
        "the two worst self-ratings. The data are net of cohort effects, with 95% intervals.",
    )


@exhibit(STUDY, replicates="Table 9")
def wage_fit(
    runs: Runs, profiles: WageProfiles, published: Annotated[Published, PUBLISHED]
) -> Table:
    """The within regression of workers' log wages."""
    printed = published.tables["wage_profile_fit"].pivot(
        index="parameter", columns=["variant", "sample"], values="value"
    )
    parts = []
    for variant, title in VARIANTS.items():
        moments = runs[variant].fit.moments.xs("wage")
        at_paper = profiles.loc[variant]
        part = {
            ("", "panel"): title,
            ("", ""): [PARAMETERS[term][0] for term in at_paper.index],
            ("Paper", "Data"): printed[variant, "data"][at_paper.index].to_numpy(),
            ("Paper", "Model"): printed[variant, "model"][at_paper.index].to_numpy(),
            ("Ours", "Data"): with_errors(moments.rename(columns={"data": "value"}), ".4f"),
            ("Ours", "Model"): moments["model"].to_numpy(),
            ("At the paper's estimates", "Whole lives"): at_paper["whole_lives"].to_numpy(),
            ("At the paper's estimates", "Panel's windows"): at_paper["windows"].to_numpy(),
        }
        parts.append(pd.DataFrame(part))
    table = pd.concat(parts)
    return Table(
        table,
        "The paper's curvature in the data with measurement error is as printed, and likely "
        "lacks a zero. The last two columns take our first stage, and follow simulated persons to "
        "age 77 or only as long as the panel does.",
        formats={column: ".3f" if column[0] == "Paper" else ".4f" for column in table.columns[2:]},
        panels=("", "panel"),
    )
