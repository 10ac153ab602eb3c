"""The chain of health and the rest of the first stage."""

from typing import Any

import numpy as np
import pandas as pd

from dissertation.health.chain.results import Fit
from dissertation.health.chapter.labels import HEALTH, METHODS, VARIANTS, with_error, with_errors
from dissertation.health.chapter.results import Results
from dissertation.health.first_stage.wages import WageFit
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

MEASURES = {
    "mobility": ("Difficulties with mobility", [*"01234567", "8 or more"]),
    "pain": ("Pain", ["None", "Mild", "Moderate", "Severe"]),
    "adl_iadl": ("Limitations in daily living", [*"0123", "4 or more"]),
}
WAGE_TERMS = {
    "rho": r"Persistence, $\rho$",
    "var_fixed_effect": "Variance of the fixed effect",
    "var_initial_shock": "Variance of the first shock",
    "var_innovation": "Variance of innovations",
    "var_measurement_error": "Variance of reporting errors",
}


def plot_persistence(axes: Any, fit: Fit, label: str, color: str, *, band: bool = True) -> None:
    for state, panel in enumerate(axes):
        rows = fit.parameters.loc["persistence"].xs(state, level="state")
        ages = rows.index.get_level_values("at").astype(int)
        panel.plot(ages, rows["value"], color=color, label=label, lw=1.3 if band else 0.8)
        if band:
            panel.fill_between(ages, rows["lower"], rows["upper"], color=color, alpha=0.2, lw=0)
        panel.set(title=f"Staying in {HEALTH[state].lower()}", xlabel="Age")
    axes[0].set_ylabel("Probability over two years")


def true_persistence(results: Results) -> np.ndarray:
    living = results.world.chain()[1][:, :, :2]
    return np.einsum("akk->ak", living) / living.sum(axis=2)


def draw_persistence(results: Results, files: Files) -> None:
    figure, axes = new_figure(1, 2, height=2.8, sharey=True)
    plot_persistence(axes, results.chains["full"], "Hidden, full information", BLUE)
    plot_persistence(axes, results.chains["two_step"], "Hidden, two steps", GREEN, band=False)
    plot_persistence(axes, results.chains["observed"], "Self-rated", ORANGE)
    if results.is_stand_in:
        for panel, truth in zip(axes, true_persistence(results).T, strict=True):
            panel.plot(
                results.chains["full"].chain.ages[:-1],
                truth,
                "--",
                color=BLACK,
                lw=0.9,
                label="Truth",
            )
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="The persistence of hidden and of self-rated health",
        basis=results.basis,
        note=f"Given survival. Bands are 95% intervals from {results.chains['full'].n_draws} "
        "bootstrap draws of persons.",
        replicates="Figure 1",
    )


def tabulate_emissions(results: Results, files: Files) -> None:
    parts = []
    for name, (title, answers) in MEASURES.items():
        part: dict[tuple[str, str], Any] = {("", "measure"): title, ("", "Answer"): answers}
        for state, health in enumerate(HEALTH):
            part[health, "Paper"] = results.world.published.emission[name][state]
            for method in ("closed_form", "two_step"):
                part[health, METHODS[method]] = results.chains[method].chain.emission[name][state]
            rows = results.chains["full"].parameters.xs(("emission", name, state), level=[0, 1, 2])
            part[health, "Full"] = with_errors(rows, ".3f")
        parts.append(pd.DataFrame(part))
    save_table(
        pd.concat(parts),
        files,
        caption="The probability of each answer, by hidden health",
        basis=results.basis,
        note="Full is full-information EM, with bootstrap errors in parentheses."
        + " The paper's values are the stand-in's truth." * results.is_stand_in,
        replicates="Tables 1 to 3",
        formats=".3f",
        panels=("", "measure"),
    )


def draw_spousal_income(results: Results, files: Files) -> None:
    figure, axes = new_figure(1, 2, height=2.5, sharey=True)
    for bad, panel in enumerate(axes):
        for (variant, label), color, shift in zip(
            VARIANTS.items(), (BLUE, ORANGE), (-0.2, 0.2), strict=True
        ):
            rows = results.stages[variant].spouse.query(f"bad == {bad}")
            panel.errorbar(
                rows["age"] + shift,
                rows["value"],
                1.96 * rows["se"],
                marker="o",
                color=color,
                label=label,
                elinewidth=0.7,
            )
        if results.is_stand_in:
            truth = results.world.population["spousal_income"][bad]
            panel.axhline(truth, ls="--", color=BLACK, lw=0.9, label="Truth")
        panel.set(title=HEALTH[bad], xlabel="Age", xticks=rows["age"][::2])
    axes[0].set_ylabel("Pounds over two years")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Spousal income by health",
        basis=results.basis,
        note="Bars are 95% intervals that take the chain of health as known.",
        replicates="Figure 2",
    )


def tabulate_wage_shocks(results: Results, psid: WageFit, psid_basis: Basis, files: Files) -> None:
    table: dict[tuple[str, str], Any] = {("", ""): [*WAGE_TERMS.values(), "Moments", "Persons"]}

    def column(fit: WageFit) -> list[str]:
        estimates = with_errors(fit.parameters.loc[list(WAGE_TERMS)], ".3f")
        return [*estimates, str(len(fit.moments)), f"{fit.n_persons:,}"]

    for variant, label in VARIANTS.items():
        printed = {
            c: results.world.published.values("wage_shocks", variant, c) for c in ("value", "se")
        }
        estimates = with_errors(pd.DataFrame(printed).loc[list(WAGE_TERMS)], ".2f")
        table[label, "Paper"] = [*estimates, f"{results.targets['n_wage_moments_used']:.0f}", "–"]
        table[label, "Ours"] = column(results.stages[variant].wages)
    table["", "PSID" if psid_basis != Basis.STAND_IN else "Stand-in for PSID"] = column(psid)
    save_table(
        pd.DataFrame(table),
        files,
        caption="The wage process",
        basis=(results.basis, psid_basis),
        note="Bootstrap errors in parentheses. A period is two years, but one in the last column, "
        "which counts periods from the panel's first wave. A variance of zero is at its bound."
        + " The stand-in's truth is the first column without its fixed effect."
        * results.is_stand_in,
        replicates="Table 4",
    )


def tabulate_pensions(results: Results, files: Files) -> None:
    terms = {
        "ss_1": ("Public: average earnings", 1, ".4f"),
        "ss_2": (r"Public: their square, times $10^6$", 1e6, ".3f"),
        "pp_0": ("Private: constant", 1, ",.0f"),
        "pp_1": ("Private: average earnings", 1, ".4f"),
        "pp_2": (r"Private: their square, times $10^6$", 1e6, ".3f"),
    }
    sources = (
        results.world.published.tables["pensions"].set_index("parameter"),
        results.stages["with_me"].pensions,
    )
    rows = [
        (
            label,
            *(
                with_error(unit * s.at[name, "value"], unit * s.at[name, "se"], spec)
                for s in sources
            ),
        )
        for name, (label, unit, spec) in terms.items()
    ]
    save_table(
        pd.DataFrame(rows, columns=["Pension and term", "Paper", "Ours"]),
        files,
        caption="Pensions as functions of average earnings",
        basis=results.basis,
        note="Standard errors in parentheses; ours are robust.",
        replicates="Table 5",
    )


def tabulate_fixed(results: Results, files: Files) -> None:
    model = results.stages["with_me"].model
    rules = model.institutions
    rows = [
        (r"Curvature of bequests, $\kappa_B$, in pounds", f"{model.kappa_b:,.0f}"),
        (r"Hours in two years, $\bar L$", f"{model.time_endowment:,.0f}"),
        ("Interest over two years, $r$", f"{model.interest:.4f}"),
    ]
    for column, rate in enumerate(rules.tax_rates, 1):
        rows += [
            (f"Income taxed at {rate:.0%} starts at, from age {row[0]:.0f}", f"{row[column]:,.0f}")
            for row in rules.tax_thresholds
        ]
    save_table(
        pd.DataFrame(rows, columns=["Parameter", "Value"]),
        files,
        caption="Fixed parameters and tax thresholds",
        basis=Basis.MODEL,
        replicates="Tables 6 and 7",
    )


def tabulate_initial_states(results: Results, files: Files) -> None:
    terms = {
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
    estimates = results.stages["with_me"].initial.set_index(["margin", "bad"])
    table: dict[tuple[str, str], Any] = {("", ""): list(terms.values())}
    for margin, title in (("Laplace", "Laplace in bad health"), ("Normal", "Normal in both")):
        for bad, health in enumerate(("Good", "Bad")):
            table[title, health] = estimates.loc[(margin, bad), list(terms)].to_numpy(float)
    if results.is_stand_in:
        truth = {"without_assets": 0.0, "rho": 0.0}
        for prefix, name in (("assets", "assets"), ("earnings", "average_earnings")):
            law = results.world.population[name]
            truth |= {
                f"{prefix}_mean": np.log(law["median"]),
                f"{prefix}_variance": law["log_sd"] ** 2,
            }
        table["", "Truth"] = [truth.get(name, np.nan) for name in terms]
    save_table(
        pd.DataFrame(table),
        files,
        caption="Assets and average earnings at 50, by hidden health",
        basis=results.basis,
        note=f"From {results.stages['with_me'].n_entrants:,} persons. Average earnings are "
        f"imputed, which succeeds for {results.stages['with_me'].imputed_share:.0%} of them. The "
        "paper prints none of these estimates.",
        formats=".2f",
    )


def findings(results: Results) -> dict[str, Number | Claim]:
    basis, stage = results.basis, results.stages["with_me"]
    found: dict[str, Number | Claim] = {"is_stand_in": Claim(results.is_stand_in, basis)}
    for name, fit in results.chains.items():
        persistence = fit.chain.persistence
        found[f"persistence_{name}"] = Number(persistence[:, 1].mean(), basis, ".3f")
        error = np.sqrt(np.mean((persistence - true_persistence(results)) ** 2))
        found[f"error_{name}"] = Number(error, basis, ".3f")
        se = fit.parameters.loc["persistence"]["se"].mean()
        found[f"se_{name}"] = Number(se, basis, ".3f")
    hidden, observed = (
        results.chains[n].chain.persistence[:, 1].mean() for n in ("full", "observed")
    )
    margins = stage.initial.query("bad == 1").set_index("margin")
    process = stage.wages.process
    true_variance = results.world.model().wage_process.variances(8)[-1]
    return found | {
        "persistence_true": Number(true_persistence(results)[:, 1].mean(), Basis.STAND_IN, ".3f"),
        "hidden_is_more_persistent": Claim(hidden > observed, basis),
        "n_persons": Number(results.chains["full"].n_persons, basis, ",.0f"),
        "n_wage_moments": Number(len(stage.wages.moments), basis),
        "shock_variance": Number(process.variances(8)[-1], basis, ".2f"),
        "shock_variance_true": Number(true_variance, Basis.MODEL, ".2f"),
        "without_assets": Number(100 * margins["without_assets"].iloc[0], basis, ".0f"),
        "bic_prefers_normal": Claim(margins["bic"].idxmin() == "Normal", basis),
        "assets_laplace": Number(margins.at["Laplace", "drawn_assets"], basis, ",.0f"),
        "assets_normal": Number(margins.at["Normal", "drawn_assets"], basis, ",.0f"),
    }
