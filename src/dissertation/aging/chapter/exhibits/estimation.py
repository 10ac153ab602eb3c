"""How the fits went: recovery, standard errors, bands, and the two variants of the estimator."""

from typing import Annotated

import pandas as pd

from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.estimates import Estimates
from dissertation.aging.chapter.analysis.interventions import SCENARIOS
from dissertation.aging.chapter.config import N_DRAWS, STUDY
from dissertation.aging.chapter.exhibits import plots
from dissertation.aging.chapter.exhibits.labels import FACTORS, SEXES, in_words
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import GREY, PALETTE, Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table

BySex = dict[str, pd.DataFrame]
Nonlinear = Annotated[dict[str, Estimates], config.ESTIMATES["nonlinear"]]
GROUPS = {
    "invariant": "Invariant measures",
    "by_age": "Grip and memory",
    "alive": "Alive",
    "transitions": "Transitions",
    "shocks": "Shocks",
    "initial": "Start",
}
ESTIMATORS = {
    "nonlinear": "Paper's estimator",
    "probit": "Probit mortality",
    "exact_moments": "Exact moments",
}
STANDARD_ERRORS = {"se_paper": "Paper", "se": "Sandwich", "se_outer_product": "Outer product"}


def fit_row(label: str, fit: Estimates) -> dict[str, object]:
    flags = fit.parameters["flag"]
    return {
        "Fit": label,
        "Persons": fit.n_persons,
        "Parameters": (flags != "fixed").sum(),
        "Log likelihood": fit.log_likelihood,
        "Evaluations": " + ".join(map(str, fit.evaluations)),
        "Converged": fit.converged,
        "On bound": (flags == "boundary").sum(),
        "Unidentified": (flags == "unidentified").sum(),
    }


@exhibit(STUDY)
def fits(estimates: Annotated[dict[str, dict[str, Estimates]], config.ESTIMATES]) -> Table:
    """The four fits from neutral start values."""
    rows = [
        fit_row(f"{title}, {form}", estimates[form][sex])
        for sex, title in SEXES.items()
        for form in config.FORMS
    ]
    note = "Evaluations of the likelihood and its gradient are listed by step."
    return Table(pd.DataFrame(rows), note, formats={"Persons": ",.0f", "Log likelihood": ",.1f"})


@exhibit(STUDY)
def recovery(estimates: Nonlinear) -> Plot:
    """All free parameters of the nonlinear model, with 95% intervals."""
    figure, axes = new_figure(2, 3, height=4.2)
    for ax, (group, label) in zip(axes.flat, GROUPS.items(), strict=True):
        ax.axline((0, 0), slope=1, color=GREY, linewidth=0.6)
        for sex, title in SEXES.items():
            rows = estimates[sex].beside_published().query(f"group == '{group}'")
            above = 1.96 * rows["se"].fillna(0)
            is_sd = rows["kind"].str.endswith("_sd") | (
                (rows["kind"] == "initial_chol") & (rows["name"] == rows["term"])
            )
            below = above.mask(is_sd, above.clip(upper=rows["value"]))  # an sd is not negative
            points = (rows["value_paper"], rows["value"], [below, above])
            ax.errorbar(*points, fmt="o", ms=2, elinewidth=0.5, alpha=0.8, label=title)
        ax.set(title=label, xlabel="Published")
    for ax in axes[:, 0]:
        ax.set_ylabel("Our estimate")
    legend_below(figure)
    return Plot(figure)


@exhibit(STUDY)
def errors(estimates: Nonlinear) -> Table:
    """Gaps to the published values, and three kinds of standard error."""
    rows = []
    for sex, title in SEXES.items():
        for group, label in GROUPS.items():
            own = estimates[sex].beside_published().query(f"group == '{group}'")
            row = {("", "Sex"): title, ("", "Parameters"): f"{label} ({len(own)})"}
            row["Gap to published", "Mean"] = own["error"].mean()
            row["Gap to published", "Root mean square"] = (own["error"] ** 2).mean() ** 0.5
            row["Gap to published", "Share covered"] = own["covered"].mean()
            for column, kind in STANDARD_ERRORS.items():
                row["Median standard error", kind] = own[column].median()
            rows.append(row)
    note = "Nonlinear model. Covered: the 95% sandwich interval holds the published value."
    return Table(pd.DataFrame(rows), note, formats="z.3f", panels=("", "Sex"))


@exhibit(STUDY)
def curve_bands(curves: Annotated[BySex, config.CURVE_BANDS], n_draws: int = N_DRAWS) -> Plot:
    """Estimated transitions of the capacities, with pointwise 95% bands."""
    note = f"From {n_draws:,} parameter draws. Quantiles are of survivors' filtered means."
    return Plot(plots.capacity_grid(curves), note)


@exhibit(STUDY)
def effect_bands(paths: Annotated[BySex, config.EFFECT_BANDS], n_draws: int = N_DRAWS) -> Plot:
    """Estimated effects of the interventions by age, with pointwise 95% bands."""
    figure, axes = new_figure(2, 4, height=3.6, sharex=True, sharey=True)
    for row, (sex, title) in zip(axes, SEXES.items(), strict=True):
        for ax, scenario in zip(row, SCENARIOS, strict=True):
            for colour, name in zip(PALETTE, config.CAPACITIES, strict=False):
                path = paths[sex].loc[scenario].query(f"factor == '{name}'")
                ax.plot(path["period"], path["effect"], color=colour, label=FACTORS[name])
                plots.band(ax, path, "period", colour)
            ax.set(title=in_words(scenario), xticks=path["period"])
        row[0].set_ylabel(f"{title}: change in rank")
    legend_below(figure)
    note = f"From {n_draws:,} parameter draws. Ranks are among survivors' filtered means."
    return Plot(figure, note)


@exhibit(STUDY)
def variants(compared: Annotated[BySex, config.COMPARED_VARIANTS]) -> Table:
    """The nonlinear model under probit mortality and under exact moments."""
    table = pd.concat(compared, names=["Sex", "Estimator"]).rename(SEXES | ESTIMATORS)
    table = table.rename(columns=in_words).reset_index()
    return Table(
        table,
        "The shift is that of a transition coefficient, in standard errors. The last columns "
        "are effects on the physical and the cognitive rank at 86. The probit's likelihood holds "
        "a probability where the others hold a density, and cannot be compared with them.",
        formats=dict.fromkeys(table.columns[4:], ".3f") | {"Log likelihood": ",.1f"},
        panels="Sex",
    )
