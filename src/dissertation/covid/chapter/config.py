"""The study, its inputs, its specifications and sizes, and the files that its steps hand on."""

import datetime
from dataclasses import dataclass, fields
from pathlib import Path

import pandas as pd

from dissertation.pipeline.data.inputs import SourceNode
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("covid")

START, END = datetime.date(2020, 9, 15), datetime.date(2021, 5, 31)
NEW_YEAR = pd.Timestamp("2021-01-01")
# In the order of the official keys 01 to 16, with which every county's key begins.
STATES = {
    "SH": "Schleswig-Holstein",
    "HH": "Hamburg",
    "NI": "Lower Saxony",
    "HB": "Bremen",
    "NW": "North Rhine-Westphalia",
    "HE": "Hesse",
    "RP": "Rhineland-Palatinate",
    "BW": "Baden-Württemberg",
    "BY": "Bavaria",
    "SL": "Saarland",
    "BE": "Berlin",
    "BB": "Brandenburg",
    "MV": "Mecklenburg-Vorpommern",
    "SN": "Saxony",
    "ST": "Saxony-Anhalt",
    "TH": "Thuringia",
}
# The age groups of the Robert Koch Institute (RKI), by lowest age.
RKI_AGES = {0: "00-04", 5: "05-14", 15: "15-34", 35: "35-59", 60: "60-79", 80: "80+"}

# Inputs
PARAMETER_FILES = {
    name: STUDY.published(f"params_{name}.csv")
    for name in (
        *("scalars", "estimated", "disease", "susceptibility", "n_contacts", "assortativity"),
        *("schedules", "education", "vacations", "test_sensitivity"),
    )
}
TARGETS = STUDY.published("targets.csv")
SLOT = "microcensus"
# The files that each function of `data.readers` takes.
FILES: dict[str, str | dict[str, str]] = {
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
FOR_SIMULATION = (*FOR_HOUSEHOLDS, "counties", *FOR_DRIVERS)
FOR_COMPARISON = (
    *("cases_by_age", "cases_by_state", "first_doses", "age_shares", "counties", "deaths"),
    *("reproduction_number", "b117_share", "stringency", "ever_tested", "tested_weekly"),
)


def public_files(*readers: str) -> dict[str, SourceNode | dict[str, SourceNode]]:
    return {
        reader: STUDY.source(names)
        if isinstance(names := FILES[reader], str)
        else {key: STUDY.source(name) for key, name in names.items()}
        for reader in readers
    }


# A simulation rests on these alone: households that are raked from them count as real data.
SIMULATION_FILES = public_files(*FOR_SIMULATION)
ESTIMATION_FILES = public_files(*FOR_SIMULATION, "deaths", "b117_share")


@dataclass(frozen=True, kw_only=True)
class Switches:
    """The seven places where the authors' program and their text part ways.

    True follows the text, False the program that produced the published estimates.

    Attributes:
        home_office: Home office keeps cutting recurrent work contacts once hygiene rules begin.
        rapid_isolation: A positive rapid test isolates for six days, not for one.
        pair_multipliers: A multiplier thins a pair's meetings once, not once for each person.
        childcare_thresholds: Emergency childcare takes a tenth and a third of the children, not
            three quarters and two thirds.
        sensitivity_and_weekends: A rapid test finds 92% of the infectious, not 95%, and the ill
            also stay away from work at weekends.
        single_count: Nobody is tested by PCR, or recorded, twice for one infection.
        symptom_trigger: Only cases with symptoms prompt private tests. In the program, those that
            never have any do so too, on their first day of transmission.
    """

    home_office: bool = False
    rapid_isolation: bool = False
    pair_multipliers: bool = False
    childcare_thresholds: bool = False
    sensitivity_and_weekends: bool = False
    single_count: bool = False
    symptom_trigger: bool = False


SWITCHES = tuple(field.name for field in fields(Switches))
as_published = Switches()
as_described = Switches(**dict.fromkeys(SWITCHES, True))
PRESETS = {"as_published": as_published, "as_described": as_described}
# One switch at a time, and then all, at the published parameters.
SWITCHED = {name: Switches(**{name: True}) for name in SWITCHES} | {"as_described": as_described}


@dataclass(frozen=True)
class Specification:
    switches: Switches
    estimate: str | None  # the preset whose estimates it takes; None for the published ones
    n_seeds: dict[str, int]  # by family of `analysis.experiments`; the baseline has the most

    def families(self, seed: int) -> tuple[str, ...]:
        return tuple(family for family, n_seeds in self.n_seeds.items() if seed < n_seeds)


def _seeds(*families: str, smoke: int = 1, default: int = 2) -> dict[str, int]:
    return dict.fromkeys(families, by_profile(smoke=smoke, default=default, paper=30))


# Sizes
N_HOUSEHOLDS = by_profile(smoke=30_000, default=None, paper=None)  # None is the paper's number
SPECIFICATIONS = {
    "as_published": Specification(
        as_published,
        None,
        _seeds("home_office", smoke=2, default=3)
        | _seeds("factors", "work", "schools", default=3)
        | _seeds("channels", "random_tests", "forecasts", "sensitivity"),
    ),
    "refit_as_published": Specification(
        as_published,
        "as_published",
        _seeds("home_office") | _seeds("factors", "work", smoke=0, default=0),
    ),
    "refit_as_described": Specification(
        as_described,
        "as_described",
        _seeds("home_office", default=3)
        | _seeds("factors")
        | _seeds("work", "schools", "random_tests", smoke=0)
        | _seeds("channels", smoke=0, default=0),
    ),
} | {
    name: Specification(switches, None, _seeds("more_home_office", "no_tests"))
    for name, switches in SWITCHED.items()
}
# The runs of each search, by stage. One over p parameters takes p + 4 runs to begin, and moves
# after each p + 2 further ones.
BUDGETS: dict[str, dict[str, int]] = by_profile(
    smoke={"as_published": {"2020": 2}, "as_described": {"later": 2}, "recovery": {"2020": 2}},
    default={"as_published": {"2020": 38}, "as_described": {"later": 22}, "recovery": {"2020": 62}},
    paper={search: {"2020": 120, "all": 150} for search in (*PRESETS, "recovery")},
)
IS_FULL_ESTIMATION = "all" in BUDGETS["as_published"]
N_RUNS_TO_JUDGE = by_profile(smoke=2, default=4, paper=8)  # at a recovery's truth, start and end
INFERENCE_STAGE = by_profile(smoke="2020", default="2020", paper="all")  # it gets standard errors
N_ROUNDS = {  # of the runs that measure the moments' slopes
    "as_published": by_profile(smoke=1, default=3, paper=4),
    "as_described": by_profile(smoke=0, default=0, paper=4),
}

# Data
PUBLISHED = STUDY.data("published.json")
PAPER_VALUES = STUDY.data("paper_values.json")
HOUSEHOLDS = STUDY.data("households.parquet")
PERSONS = STUDY.data("persons.parquet")
MEMBERSHIPS = STUDY.data("memberships.parquet")
DRIVERS = STUDY.data("drivers.parquet")
STAND_INS = STUDY.data("stand_ins.json")
OBSERVED = STUDY.data("observed.parquet")
MOMENTS = STUDY.data("moments.parquet")
MODEL_DATA = {"persons": PERSONS, "memberships": MEMBERSHIPS, "drivers": DRIVERS}


def _by_seed(folder: str) -> dict[str, list[Path]]:
    return {
        name: [
            STUDY.result(f"{folder}/{name}_{seed}.parquet")
            for seed in range(max(specification.n_seeds.values()))
        ]
        for name, specification in SPECIFICATIONS.items()
    }


# Results of the costly steps
RUNS = _by_seed("runs")
BRANCHES = _by_seed("branches")
SEARCHES = {name: STUDY.result(f"estimates/{name}.parquet") for name in PRESETS}
ROUNDS = {
    name: [STUDY.result(f"estimates/{name}_round_{k}.parquet") for k in range(n_rounds)]
    for name, n_rounds in N_ROUNDS.items()
}
RECOVERY = STUDY.result("estimates/recovery.json")
VARIANTS = [
    (STUDY.result(f"variants/runs_{seed}.parquet"), STUDY.result(f"variants/urns_{seed}.parquet"))
    for seed in range(by_profile(smoke=1, default=2, paper=30))
]

# What is read from them
POPULATION = STUDY.result("population.json")
POLICIES = STUDY.result("policies.parquet")
SEASONAL_TROUGHS = STUDY.result("seasonal_troughs.json")
DATA_FACTS = STUDY.result("data_facts.json")
BASELINE_RUNS = STUDY.result("baseline.json")
VARIANT_FITS = STUDY.result("variant_fits.json")
PRESET_FITS = STUDY.result("preset_fits.json")
EFFECTS = {name: STUDY.result(f"effects/{name}.json") for name in SPECIFICATIONS}
SWITCH_EFFECTS = STUDY.result("switch_effects.json")
DEPARTURE_EFFECTS = STUDY.result("departure_effects.json")
FATALITY_REDATED = STUDY.result("fatality_redated.json")
ONSET_ERROR = STUDY.result("onset_error.json")
PATHS = STUDY.result("paths.parquet")
AVERTED = STUDY.result("averted.json")
CRITERIA = STUDY.result("estimates/criteria.json")
ESTIMATES = {name: STUDY.result(f"estimates/{name}.json") for name in PRESETS}
STANDARD_ERRORS = STUDY.result("estimates/standard_errors.parquet")
