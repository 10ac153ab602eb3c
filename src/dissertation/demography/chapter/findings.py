"""The numbers and claims of the text, and the scorecard's values."""

from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.demography.chapter.inputs import (
    BASE_YEAR,
    COST_DECAYS,
    DOMAINS,
    END_YEAR,
    LAST_YEAR,
)
from dissertation.demography.chapter.stand_in_slots import AGING_EFFECT, RESPONSES
from dissertation.demography.chapter.summaries import (
    HEADLINE,
    INVESTMENT,
    Bases,
    Tables,
    by_year,
    changes,
    indexed,
    of_domains,
    population_series,
    production_share,
    relative,
    scenario,
    sweep_of,
    transition,
)
from dissertation.demography.economy import SYMBOLS, Economy, shock_scale
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.scorecard import Score, save_scores

Findings = dict[str, Number | Claim]
# Each target's table, model and regressor.
COEFFICIENTS = {
    "aging_on_scarcity_2012_2019": ("retirement", "kldb2010", "share_5"),
    "aging_on_scarcity_2000_2011": ("retirement", "kldb1988", "share_5"),
    "aging_on_scarcity_ba": ("retirement_sources", "agency", "share_5"),
    "aging_on_scarcity_states": ("retirement_units", "state", "share_5"),
    "predicted_scarcity_on_machines_production": ("responses_predicted", "machines", "production"),
    "lagged_scarcity_on_machines_production": ("responses_lagged", "machines", "production"),
} | {f"scarcity_on_{y}_{d}": ("responses", y, d) for y in RESPONSES for d in DOMAINS}


def report(economy: Economy, tables: Tables, bases: Bases, numbers: Path, scores: Path) -> None:
    findings = (
        _population(tables["population"], bases["population"])
        | _accounts(tables["accounts"], bases["accounts"])
        | _sweep(economy, tables, bases["model"])
        | _years(tables, bases["model"])
        | _extensions(tables, bases["model"])
        | _regressions(tables, bases)
    )
    save_numbers(findings, numbers)
    save_scores([_score(target, findings, tables) for target in tables["targets"]["id"]], scores)


def _score(target: str, findings: Findings, tables: Tables) -> Score:
    finding = findings.get(target)
    if not isinstance(finding, Number) or isinstance(finding.value, str):
        return Score(target, None, Basis.STAND_IN, "The data have no such year.")
    basis, note = finding.basis, ""
    if basis == Basis.OTHER_DATA:  # EU KLEMS is not the paper's source, but it is this target's
        basis, note = Basis.REAL_DATA, "Employed persons in EU KLEMS."
    if target == "relative_employment_2022":
        note += f" The value is for {tables['accounts']['year'].max()}, where the data end."
    if target.startswith("mean_age"):
        note = "The mean age of the whole population."
    if target in COEFFICIENTS and basis == Basis.STAND_IN:
        note = "Planted, not chosen to match."
    return Score(target, finding.value, basis, note.strip())


def _population(population: pd.DataFrame, basis: Basis) -> Findings:
    series = population_series(population)
    working = series["working_age"]
    findings: Findings = {
        "population_peak": Number(series["total"].max(), basis, ".1f"),
        "population_peak_year": Number(series["total"].idxmax(), basis, ".0f"),
        "working_age_population_2050": Number(working[2050], basis, ".1f"),
        "working_age_change_2023_2050": Number(
            100 * (working[2050] / working[2023] - 1), basis, "+.1f"
        ),
    }
    for year in (1980, 2050):
        findings[f"mean_age_{year}"] = Number(series["mean_age"][year], basis, ".1f")
        findings[f"mean_working_age_{year}"] = Number(
            series["mean_working_age"][year], basis, ".1f"
        )
    above = working.index[working > 50]
    findings["exceeds_50m"] = Claim(not above.empty, basis)
    if not above.empty:
        findings["working_age_first_year_above_50m"] = Number(above[0], basis, ".0f")
        findings["working_age_year_below_50m"] = Number(above[-1] + 1, basis, ".0f")
    return findings


def _accounts(accounts: pd.DataFrame, basis: Basis) -> Findings:
    employment, last = relative(by_year(accounts, "workers")), accounts["year"].max()
    findings: Findings = {
        "accounts_last_year": Number(last, basis, ".0f"),
        "relative_employment_2000": Number(employment[2000], basis, ".2f"),
        "relative_employment_2022": Number(employment[last], basis, ".2f"),
    }
    growth = {name: indexed(by_year(accounts, name)) - 100 for name in ("real_wage", "other")}
    for name, table in growth.items():
        for label, year in {"2019": 2019, "last": last}.items():
            for domain in DOMAINS:
                value = table.loc[year, domain]
                findings[f"observed_{name}_{domain}_{label}"] = Number(value, basis, "+.0f")
    other = growth["other"]
    is_real = basis != Basis.STAND_IN  # made-up series are no evidence against the paper
    lead = other["production"] - other["services"]
    findings["technology_ranking_reverses"] = Claim(is_real and lead[2019] * lead[last] < 0, basis)
    findings["services_technology_grows"] = Claim(
        is_real and other.loc[2019, "services"] > max(0, other.loc[2019, "production"] / 2), basis
    )
    return findings


def _sweep(economy: Economy, tables: Tables, basis: Basis) -> Findings:
    sweep, roots = sweep_of(tables), tables["roots"]
    state = sweep.loc[[0.0]]
    rate = state["interest_rate"].item()

    def share(values: pd.DataFrame) -> float:
        return values.sum(axis=None) / state["output"].item()

    def falls(values: pd.Series) -> bool:
        return values.is_monotonic_decreasing

    wage_bill = of_domains(state, "wages") * of_domains(state, "human_capital")
    machines = (rate + economy.machine_depreciation) * of_domains(state, "machines")
    structures = (rate + economy.structure_depreciation) * of_domains(state, "structures")
    licenses = of_domains(state, "profit") / economy.input_weight  # profit is α of revenue
    wages_fall = all(falls(sweep[f"wages_{domain}"]) for domain in DOMAINS)
    services = sweep["technology_services"]
    return {
        "labor_share": Number(share(wage_bill), basis, ".3f"),
        "machines_share": Number(share(machines), basis, ".3f"),
        # These two shares follow from α and ν, whatever the survival rates.
        "structures_share": Number(share(structures), Basis.MODEL, ".3f"),
        "technology_share": Number(share(licenses), Basis.MODEL, ".3f"),
        "frechet_scale": Number(shock_scale(economy)[0], Basis.MODEL, ".4f"),
        "baseline_rate": Number(100 * rate, basis, ".2f"),
        "baseline_output": Number(state["output"].item(), basis),
        "baseline_replacement": Number(state["replacement_rate"].item(), basis, ".2f"),
        "aging_moves_prices": Claim(wages_fall and falls(-sweep["interest_rate"]), basis),
        "aging_raises_technology": Claim(falls(sweep[HEADLINE]), basis),
        "machines_move_to_production": Claim(falls(production_share(sweep, "machines")), basis),
        "structures_move_to_services": Claim(falls(-production_share(sweep, "structures")), basis),
        "services_hump": Claim(0 < services.argmax() < len(services) - 1, basis),
        "services_peak_growth": Number(services.idxmax(), basis, ".1f"),
        "second_steady_state": Claim(len(roots) > 1, basis),
        "second_rate": Number(100 * roots["interest_rate"].iloc[-1], basis, ".1f"),
        "second_output": Number(roots["output"].iloc[-1], basis),
    }


def _years(tables: Tables, basis: Basis) -> Findings:
    years = scenario(tables["years"])
    change = changes(years)

    def growth_to_2040(decay: float) -> Number:
        technology = scenario(tables["years"], decay)[HEADLINE]
        rate = (technology[2040] / technology[BASE_YEAR]) ** (1 / (2040 - BASE_YEAR)) - 1
        return Number(100 * rate, basis, ".2f")

    wages = [change[f"wages_{domain}"] for domain in DOMAINS]
    to_end = (years[HEADLINE][LAST_YEAR] / years[HEADLINE][BASE_YEAR]) ** (
        1 / (LAST_YEAR - BASE_YEAR)
    )
    findings: Findings = {
        "growth_2002": Number(100 * years["growth"][BASE_YEAR], basis, ".2f"),
        "growth_2022": Number(100 * years["growth"][END_YEAR], basis, ".2f"),
        "interest_rate_change_2002_2022": Number(change["interest_rate"], basis, "+.2f"),
        "wage_change_2002_2022": Number(float(np.mean(wages)), basis, "+.1f"),
        "theta_production_growth_to_2040": growth_to_2040(0.0),
        "theta_production_growth_to_2040_decay_3": growth_to_2040(COST_DECAYS[-1]),
        "theta_production_growth_to_2050": Number(100 * (to_end - 1), basis, ".2f"),
        "theta_production_peak_year": Number(years[HEADLINE].idxmax(), basis, ".0f"),
    }
    for domain in DOMAINS:
        findings[f"theta_{domain}_change_2002_2022"] = Number(
            change[f"technology_{domain}"], basis, "+.1f"
        )
        findings[f"wage_{domain}_change"] = Number(change[f"wages_{domain}"], basis, "+.1f")
        for asset, name in INVESTMENT.items():
            rise = indexed(years[f"{name}_{domain}"])[END_YEAR] - 100
            findings[f"model_{asset}_{domain}"] = Number(rise, basis, "+.1f")
    return findings


def _extensions(tables: Tables, basis: Basis) -> Findings:
    headlines = tables["variants"][HEADLINE].to_dict()
    for name in tables["projected"]["path"].unique():
        headlines[f"transition_{name}"] = changes(transition(tables["projected"], name))[HEADLINE]
    findings: Findings = {f"headline_{k}": Number(v, basis, "+.1f") for k, v in headlines.items()}
    path, baseline = transition(tables["projected"], "full"), headlines["baseline"]
    elasticities = tables["elasticities"].set_index(["parameter", "entry"])["headline"]
    parameter, entry = elasticities.abs().idxmax()
    paths = pd.concat([tables["projected"], tables["stylized"]])
    residual = max(table["residual"].max() for table in (paths, tables["years"], tables["sweep"]))
    dependency = {"transition": path, "observed": scenario(tables["years"])}
    for name, states in dependency.items():
        findings[f"dependency_{name}"] = Number(
            states["old_age_dependency"][END_YEAR], basis, ".2f"
        )
    return findings | {
        "cohort_rate_change": Number(
            tables["variants"]["interest_rate"]["cohort_pensions"], basis, "+.2f"
        ),
        "closure_matters": Claim(headlines["cohort_pensions"] < baseline / 2, basis),
        "transition_is_weaker": Claim(headlines["transition_full"] < baseline / 2, basis),
        "transition_start": Number(path.index[0], basis, ".0f"),
        "transition_periods": Number(len(path) - 1, Basis.MODEL, ".0f"),
        "transition_change_2050": Number(indexed(path[HEADLINE])[LAST_YEAR] - 100, basis, "+.1f"),
        "transition_profit_2050": Number(
            indexed(path["profit_production"])[LAST_YEAR] - 100, basis, "+.1f"
        ),
        "terminal_gap": Number(paths["terminal_gap"].max(), basis, ".0e"),
        "largest_residual": Number(residual, basis, ".0e"),
        "largest_elasticity": Number(elasticities[parameter, entry], basis, "+.1f"),
        "largest_elasticity_name": Number(
            f"{parameter.replace('_', ' ')} ({SYMBOLS[parameter]}, {entry or 'both sectors'})",
            basis,
        ),
        "elasticity_sigma": Number(elasticities["machine_elasticity", "production"], basis, "+.1f"),
        "elasticity_saving": Number(elasticities["saving_rate", ""], basis, "+.1f"),
    }


def _regressions(tables: Tables, bases: Bases) -> Findings:
    fits = tables["regressions"].set_index(["table", "model", "regressor"]).sort_index()
    findings: Findings = {}
    for target, (table, model, regressor) in COEFFICIENTS.items():
        source = (
            "agency"
            if model == "agency"
            else "siab_cells"
            if "retirement" in table
            else "responses"
        )
        findings[target] = Number(
            fits["coefficient"][table, model, regressor], bases[source], ".2f"
        )
    ages = by_year(tables["siab_ages"], "median_age").reindex(index=[2015], columns=list(DOMAINS))
    for domain, age in ages.iloc[0].dropna().items():
        findings[f"median_age_{domain}_2015"] = Number(age, bases["siab_ages"], ".1f")

    planted = {
        ("responses", y, d): b
        for y in RESPONSES
        for d, b in zip(DOMAINS, RESPONSES[y], strict=True)
    }
    planted |= {key: AGING_EFFECT for key in fits.index if key[2] == "share_5"}
    rows = fits.loc[list(planted)]
    misses = (rows["coefficient"] - list(planted.values())).abs() / rows["se_clustered"]
    synthetic = bases["siab_cells"] == Basis.STAND_IN
    return findings | {
        "cells_are_synthetic": Claim(synthetic, bases["siab_cells"]),
        "all_panels_are_synthetic": Claim(
            synthetic and bases["state_accounts"] == bases["agency_cells"] == Basis.STAND_IN,
            bases["siab_cells"],
        ),
        "largest_planted_miss": Number(misses.max(), Basis.STAND_IN, ".1f"),
        "public_data_are_real": Claim(
            Basis.STAND_IN not in [bases[name] for name in ("population", "model", "accounts")],
            bases["model"],
        ),
    }
