"""The study, its inputs, its sizes by profile, and the files that its steps hand on."""

from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("mismatch")

# Inputs
PUBLISHED_FILES = {
    "model": STUDY.published("params_model.csv"),
    "segmentations": STUDY.published("segmentations.csv"),
    "moments": STUDY.published("params_sector_moments.csv"),
    "productivity_measures": STUDY.published("params_productivity_measures.csv"),
    "areas": STUDY.published("occupation_areas.csv"),
    "recessions": STUDY.published("recessions.csv"),
}
TARGETS = STUDY.published("targets.csv")
GERMAN_FILES = {
    "early_register": STUDY.source("de_states_unemployed_vacancies_1991_2015.csv"),
    "late_register": STUDY.source("de_states_unemployed_vacancies_2010_2025.csv"),
    "early_gdp": STUDY.source("de_states_gdp_1991_2015.csv"),
    "late_gdp": STUDY.source("de_states_gdp_2010_2025.csv"),
    "employment": STUDY.source("de_states_employment_2010_2025.csv"),
}
US_FILES = {
    "cps": STUDY.source("us_industry_panel.csv"),
    "jolts": STUDY.source("us_jolts_by_industry.csv"),
    "oews": STUDY.source("us_oews_sector_2021.xlsx"),
    "employed": STUDY.source("us_employment_level.csv"),
    "unemployed": STUDY.source("us_unemployment_level.csv"),
}
SLOTS = {name: STUDY.slot(name) for name in ("siab", "vacancies", "accounts")}

# Sizes
PERSONS_PER_SECTOR = by_profile(smoke=60, default=400, paper=4000)  # of the stand-in
MOST_RECORDS = by_profile(smoke=300_000, default=1_500_000, paper=8_000_000)
US_DRAWS = by_profile(smoke=20, default=400, paper=5000)
RECORDS_DRAWS = by_profile(smoke=2, default=10, paper=200)
NOISE_SAMPLES = by_profile(smoke=3, default=40, paper=1000)

# Data
PUBLISHED = STUDY.data("published.json")
STATES_PANEL = STUDY.data("states.parquet")
INDUSTRIES_PANEL = STUDY.data("industries.parquet")

# Results
RECORDS_PANEL = STUDY.result("records_panel.parquet")
STATES = STUDY.result("states.json")
INDUSTRIES = STUDY.result("industries.json")
RECORDS = STUDY.result("records.json")
STATES_FOR_RECORDS = STUDY.result("states_for_records.json")
US_BANDS = STUDY.result("us_bands.parquet")
CORRECTED_SHARES = STUDY.result("records_corrected.parquet")
NOISE = STUDY.result("noise.parquet")
ALL_SERIES = STUDY.result("series.csv")
ALL_SECTORS = STUDY.result("sectors.csv")
