"""The public files, by the input that they make."""

from dissertation.covid.chapter.country import STATES

# The files that each function of `readers` takes.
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
FOR_COMPARISON = (
    "deaths",
    "reproduction_number",
    "b117_share",
    "stringency",
    "ever_tested",
    "tested_weekly",
)
FOR_SIMULATION = (*FOR_HOUSEHOLDS, "counties", *FOR_DRIVERS)
