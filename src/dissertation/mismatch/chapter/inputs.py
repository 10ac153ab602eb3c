"""What several task files name in their signatures."""

from typing import Any

from dissertation.pipeline.study import Study

STUDY = Study("mismatch")

GERMAN_FILES = {
    "early_register": "de_states_unemployed_vacancies_1991_2015.csv",
    "late_register": "de_states_unemployed_vacancies_2010_2025.csv",
    "early_gdp": "de_states_gdp_1991_2015.csv",
    "late_gdp": "de_states_gdp_2010_2025.csv",
    "employment": "de_states_employment_2010_2025.csv",
}
US_FILES = {
    "cps": "us_industry_panel.csv",
    "jolts": "us_jolts_by_industry.csv",
    "oews": "us_oews_sector_2021.xlsx",
    "employed": "us_employment_level.csv",
    "unemployed": "us_unemployment_level.csv",
}
GERMAN_SOURCES = {role: STUDY.source(name) for role, name in GERMAN_FILES.items()}
US_SOURCES = {role: STUDY.source(name) for role, name in US_FILES.items()}
SLOTS = {name: STUDY.slot(name) for name in ("siab", "vacancies", "accounts")}

PUBLISHED = {
    "model": STUDY.published("params_model.csv"),
    "segmentations": STUDY.published("segmentations.csv"),
    "moments": STUDY.published("params_sector_moments.csv"),
    "productivity_measures": STUDY.published("params_productivity_measures.csv"),
    "areas": STUDY.published("occupation_areas.csv"),
    "recessions": STUDY.published("recessions.csv"),
}
PANELS = {name: STUDY.data(f"{name}.parquet") for name in ("states", "industries", "siab")}
BASES = {
    "states": STUDY.basis(GERMAN_SOURCES),
    "industries": STUDY.basis(US_SOURCES),
    "siab": STUDY.basis(SLOTS["siab"], SLOTS["vacancies"]),
}
RunInputs = dict[str, Any]  # the arguments of `Runs.read`
RUNS: RunInputs = {"panels": PANELS, "bases": BASES, "published": PUBLISHED}
SAMPLING = {
    name: STUDY.result(f"{name}.parquet") for name in ("us_bands", "siab_corrected", "noise")
}
