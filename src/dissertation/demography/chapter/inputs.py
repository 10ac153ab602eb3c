"""The chapter's years, files and bases, for all its task files."""

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.study import Study

STUDY = Study("demography")

DOMAINS = ("production", "services")
ENTRY_AGE = 20
FIRST_YEAR, BASE_YEAR, END_YEAR, LAST_YEAR = 2000, 2002, 2022, 2050
COST_DECAYS = (0.0, 0.015, 0.03)
# The years in which each classification of occupations is used.
WINDOWS = {"kldb1988": (2000, 2011), "kldb2010": (2012, 2019), "total": (2000, 2019)}
CLASSIFICATIONS = ("kldb1988", "kldb2010")
AGENCY_WINDOW = (2015, 2023)

POPULATION_FILE = STUDY.source("ddf--datapoints--population--by--country-deu--age--year.csv")
MORTALITY_FILES = {
    "by_sex": STUDY.source("ddf--datapoints--population--by--country-deu--age--gender--year.csv"),
    "men": STUDY.source("mxM5.txt"),
    "women": STUDY.source("mxF5.txt"),
    "deaths": STUDY.source("deaths.txt"),
    "projected_deaths": STUDY.source("deathsprojMed.txt"),
}
ACCOUNTS_FILES = {
    "national": STUDY.source("DE_national accounts.xlsx"),
    "capital": STUDY.source("DE_capital accounts.xlsx"),
}
INTEREST_FILE = STUDY.source("JSTdatasetR6.xlsx")
EMPLOYEES_FILE = STUDY.source("employment_wz08_bula.csv")
VACANCIES_FILE = STUDY.source("13211-0001_flat.csv")
PANEL_SLOTS = {
    name: STUDY.slot(name)
    for name in ("siab_cells", "siab_employment", "agency_cells", "state_accounts")
}
PANEL_FILES = {name: STUDY.data(f"{name}.parquet") for name in PANEL_SLOTS}
AGE_SLOTS = {name: STUDY.slot(name) for name in ("siab_ages", "agency_ages")}

_CELLS, _EMPLOYMENT = PANEL_SLOTS["siab_cells"], PANEL_SLOTS["siab_employment"]
BASES = {name: STUDY.basis(slot) for name, slot in (PANEL_SLOTS | AGE_SLOTS).items()} | {
    "population": STUDY.basis(POPULATION_FILE),
    "model": STUDY.basis(MORTALITY_FILES),
    "accounts": STUDY.basis(ACCOUNTS_FILES, real=Basis.OTHER_DATA),
    "interest": STUDY.basis(INTEREST_FILE, real=Basis.OTHER_DATA),
    "employees": STUDY.basis(EMPLOYEES_FILE),
    "vacancies": STUDY.basis(VACANCIES_FILE),
    "domains": STUDY.basis(_CELLS, _EMPLOYMENT),
    "agency": STUDY.basis(_CELLS, PANEL_SLOTS["agency_cells"]),
    "responses": STUDY.basis(_CELLS, _EMPLOYMENT, PANEL_SLOTS["state_accounts"]),
}
