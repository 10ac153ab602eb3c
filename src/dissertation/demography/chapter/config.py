"""The study, its years, its inputs, its sizes by profile, and the files that its steps hand on."""

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("demography")

DOMAINS = ("production", "services")
ENTRY_AGE = 20
FIRST_YEAR = 2000
BASE_YEAR = 2002
END_YEAR = 2022
LAST_YEAR = 2050
COST_DECAYS = (0.0, 0.015, 0.03)
# The years in which each classification of occupations is used.
WINDOWS = {"kldb1988": (2000, 2011), "kldb2010": (2012, 2019), "total": (2000, 2019)}
CLASSIFICATIONS = ("kldb1988", "kldb2010")
AGENCY_WINDOW = (2015, 2023)

# Inputs
POPULATION_FILE = STUDY.source("ddf--datapoints--population--by--country-deu--age--year.csv")
MORTALITY_FILES = {
    "by_sex": STUDY.source("ddf--datapoints--population--by--country-deu--age--gender--year.csv"),
    "men": STUDY.source("mxM5.txt"),
    "women": STUDY.source("mxF5.txt"),
    "deaths": STUDY.source("deaths.txt"),
    "projected_deaths": STUDY.source("deathsprojMed.txt"),
}
ACCOUNTS_FILES = {
    "national": STUDY.source("DE_national accounts.xlsx", real=Basis.OTHER_DATA),
    "capital": STUDY.source("DE_capital accounts.xlsx", real=Basis.OTHER_DATA),
}
INTEREST_FILE = STUDY.source("JSTdatasetR6.xlsx", real=Basis.OTHER_DATA)
EMPLOYEES_FILE = STUDY.source("employment_wz08_bula.csv")
VACANCIES_FILE = STUDY.source("13211-0001_flat.csv")
PANEL_SLOTS = {
    name: STUDY.slot(name)
    for name in ("siab_cells", "siab_employment", "agency_cells", "state_accounts")
}
AGE_SLOTS = {name: STUDY.slot(name) for name in ("siab_ages", "agency_ages")}
PARAMETER_TABLE = STUDY.published("params_model.csv")
THRESHOLD_TABLE = STUDY.published("params_scarcity_thresholds.csv")
REGION_TABLE = STUDY.published("params_regions.csv")
PRINTED_FITS = STUDY.published("published_regressions.csv")

# Sizes
PERIODS = by_profile(smoke=150, default=300, paper=450)  # of a transition
N_DRAWS = by_profile(smoke=99, default=9_999, paper=99_999)  # of the wild bootstrap

# Data
PARAMETERS = STUDY.data("parameters.json")
THRESHOLDS = STUDY.data("thresholds.json")
POPULATION = STUDY.data("population.parquet")
MORTALITY = STUDY.data("mortality.json")
ACCOUNTS = STUDY.data("accounts.parquet")
INTEREST = STUDY.data("interest.parquet")
EMPLOYEES = STUDY.data("employees.parquet")
VACANCIES = STUDY.data("vacancies.parquet")
PANELS = {name: STUDY.data(f"{name}.parquet") for name in PANEL_SLOTS}
AGES = {name: STUDY.data(f"{name}.parquet") for name in AGE_SLOTS}

# Results
SCARCITY = STUDY.result("scarcity.parquet")
AGING_FITS = STUDY.result("regressions.parquet")
AGENCY_FITS = STUDY.result("regressions_agency.parquet")
RESPONSE_FITS = STUDY.result("regressions_responses.parquet")
LIFE_TABLES = STUDY.result("life_tables.parquet")
SMOOTH_LIFE_TABLES = STUDY.result("life_tables_smooth.parquet")
STEADY_STATES = STUDY.result("steady_states.json")
TRANSITIONS = STUDY.result("transitions.json")
IDENTITIES = STUDY.result("identities.json")
