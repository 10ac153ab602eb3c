"""What this study's task files share: their files and their sizes."""

from pathlib import Path
from typing import Any

from dissertation.covid.chapter.country import STATES
from dissertation.covid.chapter.switches import SWITCHES, Switches, as_described, as_published
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

COVID = Study("covid")

# None is the paper's number.
N_HOUSEHOLDS = by_profile(smoke=30_000, default=None, paper=None)

# The files that each function of `readers` takes.
_FILES: dict[str, str | dict[str, str]] = {
    "polymod_households": {"common": "hh_common.csv", "extra": "hh_extra.csv"},
    "household_size_shares": "eu_hh_sizes.zip",
    "age_shares": "altersjahre.csv",
    "employment_rates": "share_working_by_gender_2018.csv",
    "counties": "GENESIS-Online_Bevoelkerung_Kreise_Altersgruppen.csv",
    "cases_by_age": "COVID-19-Faelle_7-Tage-Inzidenz_Deutschland.csv",
    "cases_by_state": {state: f"de-state-{state}.tsv" for state in STATES},
    "workplace_mobility": {y: f"{y}_DE_Region_Mobility_Report.csv" for y in ("2020", "2021")},
    "first_doses": "germany_vaccinations_timeseries_v2.tsv",
    "deaths": "COVID-19-Todesfaelle_Deutschland.csv",
    "reproduction_number": "Nowcast_R_aktuell.csv",
    "b117_share": "virus_strains_rki.csv",
    "stringency": "stringency_index.csv",
    "ever_tested": "cosmo_share_ever_had_a_rapid_test.csv",
    "tested_weekly": "cosmo_selftest_frequency_last_four_weeks.csv",
}
FOR_HOUSEHOLDS = ("polymod_households", "household_size_shares", "age_shares", "employment_rates")
FOR_DRIVERS = ("cases_by_age", "cases_by_state", "workplace_mobility", "first_doses")
FOR_COMPARISON = (
    "deaths",
    "reproduction_number",
    "b117_share",
    "stringency",
    "ever_tested",
    "tested_weekly",
)


def raw(*readers: str) -> dict[str, Any]:
    def sources(files: str | dict[str, str]) -> Any:
        if isinstance(files, str):
            return COVID.source(files)
        return {key: COVID.source(name) for key, name in files.items()}

    return {reader: sources(_FILES[reader]) for reader in readers}


def tables(*names: str) -> dict[str, Path]:
    return {name: COVID.published(f"params_{name}.csv") for name in names}


def simulation_basis() -> Basis:
    """Real if every public file that enters the simulation is there."""
    return COVID.basis(raw(*FOR_HOUSEHOLDS, "counties", *FOR_DRIVERS))


SOCIETY = {name: COVID.data(f"{name}.parquet") for name in ("persons", "memberships")}
MODEL_DATA = SOCIETY | {"drivers": COVID.data("drivers.parquet")}
MODEL_TABLES = tables(
    *("scalars", "estimated", "disease", "susceptibility", "n_contacts", "assortativity"),
    *("schedules", "education", "vacations"),
)
OBSERVED = COVID.data("observed.parquet")

# The published parameters under both presets, and with one switch at a time set as in the text.
VARIANTS = {"as_published": as_published, "as_described": as_described}
VARIANTS |= {name: Switches(**{name: True}) for name in SWITCHES}
N_SEEDS = dict.fromkeys(VARIANTS, by_profile(smoke=1, default=3, paper=30))
N_SEEDS["as_published"] = by_profile(smoke=2, default=12, paper=30)
RUNS = {
    variant: [COVID.result(f"runs/{variant}_{seed}.parquet") for seed in range(n_seeds)]
    for variant, n_seeds in N_SEEDS.items()
}
