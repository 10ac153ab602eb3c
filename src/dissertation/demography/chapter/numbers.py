"""The numbers and claims of the chapter's text."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.analysis.model import Identities, SteadyStates, Transitions
from dissertation.demography.chapter.analysis.summaries import (
    HEADLINE,
    INVESTMENT,
    by_year,
    changes,
    indexed,
    of_domains,
    population_series,
    production_share,
    relative,
    share_explained,
    working_age_facts,
    yearly_growth,
)
from dissertation.demography.chapter.config import (
    BASE_YEAR,
    COST_DECAYS,
    DOMAINS,
    END_YEAR,
    FIRST_YEAR,
    LAST_YEAR,
    STUDY,
)
from dissertation.demography.chapter.data.published import Parameters
from dissertation.demography.chapter.data.stand_in_slots import AGING_EFFECT, RESPONSES
from dissertation.demography.economy import SYMBOLS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import numbers
from dissertation.pipeline.exhibits.findings import Claim, Findings, Number, percent

States = Annotated[SteadyStates, config.STEADY_STATES]

KEY = ["table", "model", "regressor"]
COEFFICIENTS = {
    "aging_on_scarcity_2012_2019": ("retirement", "kldb2010", "share_5"),
    "aging_on_scarcity_2000_2011": ("retirement", "kldb1988", "share_5"),
    "aging_on_scarcity_ba": ("retirement_sources", "agency", "share_5"),
    "aging_on_scarcity_states": ("retirement_units", "state", "share_5"),
    "predicted_scarcity_on_machines_production": ("responses_predicted", "machines", "production"),
    "lagged_scarcity_on_machines_production": ("responses_lagged", "machines", "production"),
} | {f"scarcity_on_{y}_{d}": ("responses", y, d) for y in RESPONSES for d in DOMAINS}


@numbers(STUDY)
def population(people: Annotated[pd.DataFrame, config.POPULATION]) -> Findings:
    series = population_series(people)
    findings: Findings = {
        "population_peak": Number(series["total"].max(), format=".1f"),
        "population_peak_year": Number(series["total"].idxmax(), format=".0f"),
    }
    for column, suffix in {"working_age": "", "up_to_65": "_to_65"}.items():
        for name, value in working_age_facts(series[column]).items():
            findings[name + suffix] = Number(value, format=".0f" if "year" in name else ".1f")
    for year in (1980, 2050):
        for name in ("mean_age", "mean_working_age"):
            findings[f"{name}_{year}"] = Number(series[name][year], format=".1f")
    return findings | {"exceeds_50m": Claim(series["working_age"].max() > 50)}


@numbers(STUDY)
def national_accounts(
    accounts: Annotated[pd.DataFrame, config.ACCOUNTS], source: Annotated[Basis, config.ACCOUNTS]
) -> Findings:
    employment = relative(by_year(accounts, "workers"))
    last = accounts["year"].max()
    findings: Findings = {
        "accounts_last_year": Number(last, format=".0f"),
        "relative_employment_2000": Number(employment[2000], format=".2f"),
        "relative_employment_2022": Number(employment[last], format=".2f"),
    }
    growth = {name: indexed(by_year(accounts, name)) - 100 for name in ("real_wage", "other")}
    for name, table in growth.items():
        for label, year in {"2019": 2019, "last": last}.items():
            for domain in DOMAINS:
                value = table.loc[year, domain]
                findings[f"observed_{name}_{domain}_{label}"] = Number(value, format="+.0f")
    other = growth["other"]
    is_real = source != Basis.STAND_IN  # made-up series are no evidence against the paper
    lead = other["production"] - other["services"]
    findings["technology_ranking_reverses"] = Claim(is_real and lead[2019] * lead[last] < 0)
    findings["services_technology_grows"] = Claim(
        is_real and other.loc[2019, "services"] > max(0, other.loc[2019, "production"] / 2)
    )
    return findings


@numbers(STUDY)
def by_growth(parameters: Annotated[Parameters, config.PARAMETERS], states: States) -> Findings:
    sweep = states.sweep
    baseline = sweep.loc[0.0]
    poorest = states.roots.iloc[-1]

    def falls(values: pd.Series) -> bool:
        return values.is_monotonic_decreasing

    wage_bill = of_domains(sweep, "wages") * of_domains(sweep, "human_capital")
    user_cost = baseline["interest_rate"] + parameters.economy.machine_depreciation
    machines = user_cost * of_domains(sweep, "machines")
    wages_fall = all(falls(sweep[f"wages_{domain}"]) for domain in DOMAINS)
    services = sweep["technology_services"]
    return {
        "labor_share": Number(states.share_of_output(wage_bill), format=".3f"),
        "machines_share": Number(states.share_of_output(machines), format=".3f"),
        "baseline_rate": percent(baseline["interest_rate"], 2),
        "baseline_output": Number(baseline["output"]),
        "baseline_replacement": Number(baseline["replacement_rate"], format=".2f"),
        "aging_moves_prices": Claim(wages_fall and falls(-sweep["interest_rate"])),
        "aging_raises_technology": Claim(falls(sweep[HEADLINE])),
        "machines_move_to_production": Claim(falls(production_share(sweep, "machines"))),
        "structures_move_to_services": Claim(falls(-production_share(sweep, "structures"))),
        "services_hump": Claim(0 < services.argmax() < len(services) - 1),
        "services_peak_growth": Number(services.idxmax(), format=".1f"),
        "second_steady_state": Claim(len(states.roots) > 1),
        "second_rate": percent(poorest["interest_rate"], 1),
        "second_output": Number(poorest["output"]),
    }


@numbers(STUDY)
def by_calendar_year(states: States) -> Findings:
    years = states.scenario()
    change = changes(years)

    def growth(until: int, decay: float = 0.0, since: int = BASE_YEAR) -> Number:
        return Number(yearly_growth(states.scenario(decay)[HEADLINE], since, until), format=".2f")

    wages = [change[f"wages_{domain}"] for domain in DOMAINS]
    findings: Findings = {
        "growth_2002": percent(years["growth"][BASE_YEAR], 2),
        "growth_2022": percent(years["growth"][END_YEAR], 2),
        "interest_rate_change_2002_2022": Number(change["interest_rate"], format="+.2f"),
        "wage_change_2002_2022": Number(float(np.mean(wages)), format="+.1f"),
        "theta_production_growth_to_2040": growth(2040),
        "theta_production_growth_to_2040_decay_3": growth(2040, COST_DECAYS[-1]),
        "theta_production_growth_to_2050": growth(LAST_YEAR, since=FIRST_YEAR),
        "theta_production_growth_so_far": growth(END_YEAR, since=FIRST_YEAR),
        "theta_production_growth_ahead": growth(LAST_YEAR, since=END_YEAR),
        "theta_production_peak_year": Number(years[HEADLINE].idxmax(), format=".0f"),
    }
    for domain in DOMAINS:
        findings[f"theta_{domain}_change_2002_2022"] = Number(
            change[f"technology_{domain}"], format="+.1f"
        )
        findings[f"wage_{domain}_change"] = Number(change[f"wages_{domain}"], format="+.1f")
        for asset, name in INVESTMENT.items():
            rise = indexed(years[f"{name}_{domain}"])[END_YEAR] - 100
            findings[f"model_{asset}_{domain}"] = Number(rise, format="+.1f")
    return findings


@numbers(STUDY)
def explained(states: States, accounts: Annotated[pd.DataFrame, config.ACCOUNTS]) -> Findings:
    return {
        name: percent(share_explained(states.scenario(decay), accounts), 0)
        for name, decay in {"share_explained": 0.0, "share_explained_decay_3": 0.03}.items()
    }


@numbers(STUDY)
def extensions(states: States, paths: Annotated[Transitions, config.TRANSITIONS]) -> Findings:
    headlines = states.variants[HEADLINE].to_dict()
    for name, path in paths.projected.items():
        headlines[f"transition_{name}"] = changes(path)[HEADLINE]
    findings: Findings = {f"headline_{k}": Number(v, format="+.1f") for k, v in headlines.items()}
    path = paths.projected["full"]
    baseline = headlines["baseline"]
    elasticities = states.elasticities.set_index(["parameter", "entry"])["headline"]
    parameter, entry = elasticities.abs().idxmax()
    periods = pd.concat([*paths.projected.values(), paths.stylized])
    residual = max(table["residual"].max() for table in (periods, states.years, states.sweep))
    for name, table in {"transition": path, "observed": states.scenario()}.items():
        findings[f"dependency_{name}"] = Number(table["old_age_dependency"][END_YEAR], format=".2f")
    return findings | {
        "cohort_rate_change": Number(
            states.variants["interest_rate"]["cohort_pensions"], format="+.2f"
        ),
        "closure_matters": Claim(headlines["cohort_pensions"] < baseline / 2),
        "transition_is_weaker": Claim(headlines["transition_full"] < baseline / 2),
        "transition_start": Number(path.index[0], format=".0f"),
        "transition_change_2050": Number(indexed(path[HEADLINE])[LAST_YEAR] - 100, format="+.1f"),
        "transition_profit_2050": Number(
            indexed(path["profit_production"])[LAST_YEAR] - 100, format="+.1f"
        ),
        "terminal_gap": Number(periods["terminal_gap"].max(), format=".0e"),
        "largest_residual": Number(residual, format=".0e"),
        "largest_elasticity": Number(elasticities[parameter, entry], format="+.1f"),
        "largest_elasticity_name": Number(
            f"{parameter.replace('_', ' ')} ({SYMBOLS[parameter]}, {entry or 'both sectors'})"
        ),
        "elasticity_sigma": Number(elasticities["machine_elasticity", "production"], format="+.1f"),
        "elasticity_saving": Number(elasticities["saving_rate", ""], format="+.1f"),
    }


@numbers(STUDY, "aging", given={"fits": config.AGING_FITS})
@numbers(STUDY, "agency", given={"fits": config.AGENCY_FITS})
@numbers(STUDY, "responses", given={"fits": config.RESPONSE_FITS})
def coefficients(fits: pd.DataFrame) -> Findings:
    estimates = fits.set_index(KEY)["coefficient"].to_dict()
    return {
        target: Number(estimates[key], format=".2f")
        for target, key in COEFFICIENTS.items()
        if key in estimates
    }


@numbers(STUDY)
def recovery(
    results: Annotated[
        list[pd.DataFrame], [config.AGING_FITS, config.AGENCY_FITS, config.RESPONSE_FITS]
    ],
) -> Findings:
    """How far the estimates lie from the stand-in's planted effects, in standard errors."""
    fits = pd.concat(results).set_index(KEY).sort_index()
    planted = {key: AGING_EFFECT for key in fits.index if key[2] == "share_5"}
    for outcome, effects in RESPONSES.items():
        planted |= {("responses", outcome, d): b for d, b in zip(DOMAINS, effects, strict=True)}
    rows = fits.loc[list(planted)]
    misses = (rows["coefficient"] - list(planted.values())).abs() / rows["se_clustered"]
    return {"largest_planted_miss": Number(misses.max(), format=".1f")}


@numbers(STUDY)
def workforce(ages: Annotated[pd.DataFrame, config.AGES["siab_ages"]]) -> Findings:
    medians = by_year(ages, "median_age").reindex(index=[2015], columns=list(DOMAINS)).iloc[0]
    return {
        f"median_age_{d}_2015": Number(age, format=".1f") for d, age in medians.dropna().items()
    }


@numbers(STUDY)
def setting(
    found: Annotated[Identities, config.IDENTITIES],
    panels: Annotated[dict[str, Basis], config.PANELS],
    public: Annotated[list[Basis], [config.POPULATION, config.MORTALITY, config.ACCOUNTS]],
    periods: int = config.PERIODS,
) -> Findings:
    synthetic = {name for name, basis in panels.items() if basis == Basis.STAND_IN}
    return {
        "structures_share": Number(found.structures_share, format=".3f"),
        "technology_share": Number(found.technology_share, format=".3f"),
        "frechet_scale": Number(found.frechet_scale, format=".4f"),
        "transition_periods": Number(periods, format=".0f"),
        "cells_are_synthetic": Claim("siab_cells" in synthetic),
        "all_panels_are_synthetic": Claim(
            synthetic >= {"siab_cells", "state_accounts", "agency_cells"}
        ),
        "public_data_are_real": Claim(Basis.STAND_IN not in public),
    }
