"""How the fits went: recovery, standard errors, bands, and the two variants of the estimator."""

import numpy as np
import pandas as pd

from dissertation import aging
from dissertation.aging.chapter import labels
from dissertation.aging.chapter.labels import CAPACITIES, FACTORS, FORMS, SCENARIOS, SEXES
from dissertation.aging.chapter.show_estimates import Estimates
from dissertation.aging.chapter.show_model import curve_grid, ranks_at_86, run_scenarios
from dissertation.aging.parameters import KEY
from dissertation.pipeline.exhibits.figures import (
    GREY,
    PALETTE,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

Populations = dict[str, pd.DataFrame]
GROUPS = ("Invariant measures", "Grip and memory", "Alive", "Transitions", "Shocks", "Start")
VARIANTS = {
    "nonlinear": "Paper's estimator",
    "probit": "Probit mortality",
    "exact_moments": "Exact moments",
}


def free_parameters(estimates: Estimates, sex: str) -> pd.DataFrame:
    table = estimates.both(sex).query("not fixed")
    kind, name = table["kind"], table["name"]
    rules = [name.isin(labels.VARY_WITH_AGE), name == "alive", kind == "transition"]
    rules += [kind == "shock_sd", kind.str.startswith("initial")]
    error = table["value"] - table["value_paper"]
    covered = (error.abs() < 1.96 * table["se"]).astype(float).where(table["se"].notna())
    return table.assign(group=np.select(rules, GROUPS[1:], GROUPS[0]), error=error, covered=covered)


def fit_row(fit: aging.Fit) -> dict[str, object]:
    flags = fit.parameters["flag"]
    return {
        "Persons": fit.n_persons,
        "Parameters": (flags != "fixed").sum(),
        "Log likelihood": fit.log_likelihood,
        "Evaluations": " + ".join(map(str, fit.steps["evaluations"])),
        "Converged": fit.converged,
        "On bound": (flags == "boundary").sum(),
        "Unidentified": (flags == "unidentified").sum(),
    }


def tabulate_fits(estimates: Estimates, files: Files) -> None:
    rows = [
        {"Fit": f"{title}, {form}"} | fit_row(estimates.fits[sex][form])
        for sex, title in SEXES.items()
        for form in FORMS
    ]
    save_table(
        pd.DataFrame(rows),
        files,
        caption="The four fits from neutral start values",
        note="Evaluations of the likelihood and its gradient are listed by step.",
        basis=estimates.basis,
        formats={"Persons": ",.0f", "Log likelihood": ",.1f"},
    )


def draw_recovery(estimates: Estimates, files: Files) -> None:
    figure, axes = new_figure(2, 3, height=4.2)
    for ax, group in zip(axes.flat, GROUPS, strict=True):
        ax.axline((0, 0), slope=1, color=GREY, linewidth=0.6)
        for sex, title in SEXES.items():
            rows = free_parameters(estimates, sex).query(f"group == '{group}'")
            points = (rows["value_paper"], rows["value"], 1.96 * rows["se"].astype(float).fillna(0))
            ax.errorbar(*points, fmt="o", ms=2, elinewidth=0.5, alpha=0.8, label=title)
        ax.set(title=group, xlabel="Published")
    for ax in axes[:, 0]:
        ax.set_ylabel("Our estimate")
    legend_below(figure)
    caption = "All free parameters of the nonlinear model, with 95% intervals"
    save_figure(figure, files, caption=caption, basis=estimates.basis)


def tabulate_errors(estimates: Estimates, files: Files) -> None:
    rows = []
    for sex, title in SEXES.items():
        table = free_parameters(estimates, sex)
        for group in GROUPS:
            own = table[table["group"] == group]
            row = {("", "Sex"): title, ("", "Parameters"): f"{group} ({len(own)})"}
            row["Gap to published", "Mean"] = own["error"].mean()
            row["Gap to published", "Root mean square"] = (own["error"] ** 2).mean() ** 0.5
            row["Gap to published", "Share covered"] = own["covered"].mean()
            kinds = {"Paper": "se_paper", "Sandwich": "se", "Outer product": "se_outer_product"}
            rows.append(
                row | {("Median standard error", k): own[c].median() for k, c in kinds.items()}
            )
    save_table(
        pd.DataFrame(rows),
        files,
        caption="Gaps to the published values, and three kinds of standard error",
        note="Nonlinear model. Covered: the 95% sandwich interval holds the published value.",
        basis=estimates.basis,
        formats="z.3f",
        panels=("", "Sex"),
    )


def _bands(fit: aging.Fit, n_draws: int) -> aging.Bands | None:
    if fit.covariance is None or fit.covariance.empty:  # a fit that stopped far from its peak
        return None
    return aging.Bands(covariance=fit.covariance, seed=0, n_draws=n_draws)


def draw_curve_bands(estimates: Estimates, people: Populations, n_draws: int, files: Files) -> None:
    rows = []
    for sex, title in SEXES.items():
        fit = estimates.fits[sex]["nonlinear"]
        bands = _bands(fit, n_draws)
        curves = aging.transition_curves(fit.model, fit.parameters, people[sex], bands=bands)
        rows += [(f"{title}: {name}", curves[curves["factor"] == name]) for name in CAPACITIES]
    save_figure(
        curve_grid(rows),
        files,
        caption="Estimated transitions of the capacities, with pointwise 95% bands",
        note=f"From {n_draws:,} parameter draws. Quantiles are of survivors' filtered means.",
        basis=estimates.basis,
    )


def draw_effect_bands(
    estimates: Estimates, people: Populations, n_draws: int, files: Files
) -> None:
    figure, axes = new_figure(2, 4, height=3.6, sharex=True, sharey=True)
    for row, (sex, title) in zip(axes, SEXES.items(), strict=True):
        fit = estimates.fits[sex]["nonlinear"]
        bands = _bands(fit, n_draws)
        results = run_scenarios(fit.model, fit.parameters, people[sex], bands=bands)
        for ax, (scenario, result) in zip(row, results.items(), strict=True):
            for colour, name in zip(PALETTE, CAPACITIES, strict=False):
                path = result.paths[result.paths["factor"] == name]
                ax.plot(path["period"], path["effect"], color=colour, label=FACTORS[name])
                if bands:
                    band = (path["period"], path["lower"], path["upper"])
                    ax.fill_between(*band, color=colour, alpha=0.2, linewidth=0)
            ax.set(title=labels.scenario_label(scenario), xticks=path["period"])
        row[0].set_ylabel(f"{title}: change in rank")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Estimated effects of the interventions by age, with pointwise 95% bands",
        note=f"From {n_draws:,} parameter draws. Ranks are among survivors' filtered means.",
        basis=estimates.basis,
    )


def variant_table(estimates: Estimates, people: Populations) -> pd.DataFrame:
    rows = []
    for sex, title in SEXES.items():
        main = estimates.both(sex).query("kind == 'transition'")
        for name, label in VARIANTS.items():
            fit = estimates.fits[sex][name]
            both = main.merge(fit.parameters, on=KEY, suffixes=("", "_variant"))
            ranks = ranks_at_86(run_scenarios(fit.model, fit.parameters, people[sex]))
            effects = ranks - ranks.loc["baseline"]
            row = {"Sex": title, "Estimator": label, "Converged": fit.converged}
            row["Log likelihood"] = fit.log_likelihood
            row["Largest shift"] = (
                ((both["value_variant"] - both["value"]) / both["se"]).abs().max()
            )
            for scenario, factor in zip(list(SCENARIOS)[1::2], CAPACITIES, strict=True):
                row[labels.scenario_label(scenario)] = effects.loc[scenario, factor]
            rows.append(row)
    return pd.DataFrame(rows)


def tabulate_variants(table: pd.DataFrame, estimates: Estimates, files: Files) -> None:
    save_table(
        table,
        files,
        caption="The nonlinear model under probit mortality and under exact moments",
        note="The shift is that of a transition coefficient, in standard errors. The last columns "
        "are effects on the physical and the cognitive rank at 86. The probit's likelihood holds "
        "a probability where the others hold a density, and cannot be compared with them.",
        basis=estimates.basis,
        formats=dict.fromkeys(table.columns[4:], ".3f") | {"Log likelihood": ",.1f"},
        panels="Sex",
    )
