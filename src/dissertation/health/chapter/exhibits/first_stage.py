"""The chain of health and the rest of the first stage."""

from typing import Annotated, Any

import numpy as np
import pandas as pd

from dissertation.health import WageFit
from dissertation.health.chapter.analysis.first_stage import Chains, FirstStage, FirstStages
from dissertation.health.chapter.config import FIRST_STAGES, PSID, PUBLISHED, STUDY
from dissertation.health.chapter.data.elsa import ElsaBasis, Truth
from dissertation.health.chapter.data.published import Published, Targets
from dissertation.health.chapter.exhibits.labels import HEALTH, METHODS, VARIANTS, with_errors
from dissertation.health.chapter.exhibits.plots import persistence_lines
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    Plot,
    legend_below,
    new_figure,
)
from dissertation.pipeline.exhibits.tables import Table

MEASURES = {
    "mobility": ("Difficulties with mobility", [*"01234567", "8 or more"]),
    "pain": ("Pain", ["None", "Mild", "Moderate", "Severe"]),
    "adl_iadl": ("Limitations in daily living", [*"0123", "4 or more"]),
}
WAGE_PROCESS = {
    "rho": r"Persistence, $\rho$",
    "var_fixed_effect": "Variance of the fixed effect",
    "var_initial_shock": "Variance of the first shock",
    "var_innovation": "Variance of innovations",
    "var_measurement_error": "Variance of reporting errors",
}
PENSION_TERMS = {  # with their factor and format
    "ss_1": ("Public: average earnings", 1, ".4f"),
    "ss_2": (r"Public: their square, times $10^6$", 1e6, ".3f"),
    "pp_0": ("Private: constant", 1, ",.0f"),
    "pp_1": ("Private: average earnings", 1, ".4f"),
    "pp_2": (r"Private: their square, times $10^6$", 1e6, ".3f"),
}
INITIAL_TERMS = {
    "without_assets": "Share without assets",
    "assets_mean": "Log assets: mean",
    "assets_variance": "Log assets: variance",
    "assets_mode": "Log assets: mode",
    "assets_scale": "Log assets: scale",
    "assets_p": "Log assets: share below the mode",
    "earnings_mean": "Log average earnings: mean",
    "earnings_variance": "Log average earnings: variance",
    "rho": "Correlation of the copula",
}
TRUE_LINE = {"ls": "--", "color": BLACK, "lw": 0.9, "label": "Truth"}


@exhibit(STUDY, replicates="Figure 1")
def persistence(chains: Chains, truth: Truth) -> Plot:
    """The persistence of hidden and of self-rated health."""
    full = chains["full"]
    figure, axes = new_figure(1, 2, height=2.8, sharey=True)
    persistence_lines(axes, full, "Hidden, full information", BLUE)
    persistence_lines(axes, chains["two_step"], "Hidden, two steps", GREEN, band=False)
    persistence_lines(axes, chains["observed"], "Self-rated", ORANGE)
    if truth:
        for panel, staying in zip(axes, truth.persistence.T, strict=True):
            panel.plot(full.chain.ages[:-1], staying, **TRUE_LINE)
    legend_below(figure)
    note = (
        f"Given survival. Bands are 95% intervals from {full.n_draws} bootstrap draws of persons."
    )
    return Plot(figure, note)


@exhibit(STUDY, replicates="Tables 1 to 3")
def emissions(
    chains: Chains, published: Annotated[Published, PUBLISHED], basis: ElsaBasis
) -> Table:
    """The probability of each answer, by hidden health."""
    parts = []
    for name, (title, answers) in MEASURES.items():
        part: dict[tuple[str, str], Any] = {("", "measure"): title, ("", "Answer"): answers}
        for state, health in enumerate(HEALTH):
            part[health, "Paper"] = published.emission[name][state]
            for method in ("closed_form", "two_step"):
                part[health, METHODS[method]] = chains[method].chain.emission[name][state]
            rows = chains["full"].parameters.xs(("emission", name, state), level=[0, 1, 2])
            part[health, "Full"] = with_errors(rows, ".3f")
        parts.append(pd.DataFrame(part))
    note = "Full is full-information EM, with bootstrap errors in parentheses."
    if basis == Basis.STAND_IN:
        note += " The paper's values are the stand-in's truth."
    return Table(pd.concat(parts), note, formats=".3f", panels=("", "measure"))


@exhibit(STUDY, replicates="Figure 2")
def spouse(stages: FirstStages, truth: Truth) -> Plot:
    """Spousal income by health."""
    figure, axes = new_figure(1, 2, height=2.5, sharey=True)
    for bad, panel in enumerate(axes):
        for variant, color, shift in zip(VARIANTS, (BLUE, ORANGE), (-0.2, 0.2), strict=True):
            rows = stages[variant].spouse.query(f"bad == {bad}")
            style = {"marker": "o", "elinewidth": 0.7, "color": color, "label": VARIANTS[variant]}
            panel.errorbar(rows["age"] + shift, rows["value"], 1.96 * rows["se"], **style)
        if truth:
            panel.axhline(truth.spousal_income[bad], **TRUE_LINE)
        panel.set(title=HEALTH[bad], xlabel="Age", xticks=rows["age"][::2])
    axes[0].set_ylabel("Pounds over two years")
    legend_below(figure)
    return Plot(figure, "Bars are 95% intervals that take the chain of health as known.")


@exhibit(STUDY, replicates="Table 4")
def wage_shocks(
    stages: FirstStages,
    psid: Annotated[WageFit, PSID],
    published: Annotated[Published, PUBLISHED],
    targets: Targets,
    basis: ElsaBasis,
    psid_basis: Annotated[Basis, PSID],
) -> Table:
    """The wage process."""

    def column(fit: WageFit) -> list[str]:
        estimates = with_errors(fit.parameters.loc[list(WAGE_PROCESS)], ".3f")
        return [*estimates, str(len(fit.moments)), f"{fit.n_persons:,}"]

    printed = published.tables["wage_shocks"].set_index(["variant", "parameter"])
    table = {("", ""): [*WAGE_PROCESS.values(), "Moments", "Persons"]}
    for variant, label in VARIANTS.items():
        estimates = with_errors(printed.loc[variant].loc[list(WAGE_PROCESS)], ".2f")
        table[label, "Paper"] = [*estimates, f"{targets['n_wage_moments_used']:.0f}", "–"]
        table[label, "Ours"] = column(stages[variant].wages)
    table["", "Stand-in for PSID" if psid_basis == Basis.STAND_IN else "PSID"] = column(psid)
    note = (
        "Bootstrap errors in parentheses. A period is two years, but one in the last column, "
        "which counts periods from the panel's first wave. A variance of zero is at its bound."
    )
    if basis == Basis.STAND_IN:
        note += " The stand-in's truth is the first column without its fixed effect."
    return Table(pd.DataFrame(table), note)


@exhibit(STUDY, replicates="Table 5")
def pensions(
    stage: Annotated[FirstStage, FIRST_STAGES["with_me"]],
    published: Annotated[Published, PUBLISHED],
) -> Table:
    """Pensions as functions of average earnings."""
    printed = published.tables["pensions"].set_index("parameter")
    rows = []
    for name, (label, factor, spec) in PENSION_TERMS.items():
        both = pd.DataFrame([printed.loc[name], stage.pensions.loc[name]])
        rows.append((label, *with_errors(factor * both[["value", "se"]], spec)))
    table = pd.DataFrame(rows, columns=["Pension and term", "Paper", "Ours"])
    return Table(table, "Standard errors in parentheses; ours are robust.")


@exhibit(STUDY, replicates="Tables 6 and 7")
def fixed(published: Annotated[Published, PUBLISHED]) -> Table:
    """Fixed parameters and tax thresholds."""
    values = published.values("fixed")
    rules = published.institutions()
    rows = [
        (r"Curvature of bequests, $\kappa_B$, in pounds", f"{values['kappa_b']:,.0f}"),
        (r"Hours in two years, $\bar L$", f"{values['time_endowment']:,.0f}"),
        ("Interest over two years, $r$", f"{values['r']:.4f}"),
    ]
    for column, rate in enumerate(rules.tax_rates, 1):
        rows += [
            (f"Income taxed at {rate:.0%} starts at, from age {row[0]:.0f}", f"{row[column]:,.0f}")
            for row in rules.tax_thresholds
        ]
    return Table(pd.DataFrame(rows, columns=["Parameter", "Value"]))


@exhibit(STUDY, "initial")
def initial_states(stage: Annotated[FirstStage, FIRST_STAGES["with_me"]], truth: Truth) -> Table:
    """Assets and average earnings at 50, by hidden health."""
    estimates = stage.initial.set_index(["margin", "bad"])[list(INITIAL_TERMS)]
    table: dict[tuple[str, str], Any] = {("", ""): list(INITIAL_TERMS.values())}
    for margin, title in (("Laplace", "Laplace in bad health"), ("Normal", "Normal in both")):
        for bad, health in enumerate(("Good", "Bad")):
            table[title, health] = estimates.loc[margin, bad].to_numpy(float)
    if truth:
        true = {"without_assets": 0.0, "rho": 0.0}
        for name, law in (("assets", truth.assets), ("earnings", truth.average_earnings)):
            true |= {f"{name}_mean": np.log(law.median), f"{name}_variance": law.log_sd**2}
        table["", "Truth"] = [true.get(name, np.nan) for name in INITIAL_TERMS]
    return Table(
        pd.DataFrame(table),
        f"From {stage.n_entrants:,} persons. Average earnings are imputed, which succeeds for "
        f"{stage.imputed_share:.0%} of them. The paper prints none of these estimates.",
        formats=".2f",
    )
