"""Tidy tables from the files of the UN, EU KLEMS, Destatis and the Macrohistory Database."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

GERMANY = 276
SECTIONS = dict.fromkeys("ABCDEF", "production") | dict.fromkeys("GHIJKLMN", "services")
ASSETS = {
    "machines": ("IT", "CT", "TraEq", "OMach"),
    "structures": ("OCon", "Rstruc"),
    "other": ("Soft_DB", "RD", "OIPP", "Cult"),
}


class Mortality(NamedTuple):
    """The arguments of `survival_from_death_rates`."""

    death_rates: pd.DataFrame
    population: pd.DataFrame
    deaths: pd.Series


def read_population(path: Path) -> pd.DataFrame:
    return pd.read_csv(path)[["year", "age", "population"]]


def read_mortality(files: Mapping[str, Path]) -> Mortality:
    population = pd.read_csv(files["by_sex"])
    population["sex"] = population["gender"].map({1: "men", 2: "women"})
    rates = pd.concat(
        _germany(files[sex]).melt("age", var_name="year", value_name="rate").assign(sex=sex)
        for sex in ("men", "women")
    )
    rates["age"] = rates["age"].astype(str).str.rstrip("+").astype(int)
    rates["year"] = rates["year"].str[:4].astype(int)
    thousands = pd.concat(_germany(files[name]).iloc[0] for name in ("deaths", "projected_deaths"))
    five_year_groups = rates[rates["age"] >= 5]
    return Mortality(five_year_groups, population, 1000 * thousands.rename(index=int))


def _germany(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, sep="\t", dtype={"age": str})
    return table[table["country_code"] == GERMANY].iloc[:, 2:]


def read_accounts(files: Mapping[str, Path]) -> pd.DataFrame:
    """By domain and year: workers, the real hourly wage, and real investment per worker."""
    national = pd.read_excel(files["national"], sheet_name=["EMP", "COMP", "H_EMPE", "VA_PI"])
    names = [name for group in ASSETS.values() for name in group]
    sheets = [f"{prices}_{name}" for prices in ("I", "Ipyp", "Iq") for name in names]
    capital = pd.read_excel(files["capital"], sheet_name=sheets)

    accounts = pd.DataFrame({"workers": _by_domain(national["EMP"])})
    hourly_pay = _by_domain(national["COMP"]) / _by_domain(national["H_EMPE"])
    accounts["real_wage"] = hourly_pay.div(_by_year(national["VA_PI"]).loc["TOT"], level="year")
    for asset, group in ASSETS.items():
        current, previous, volumes = (
            sum(_by_domain(capital[f"{prices}_{name}"]) for name in group)
            for prices in ("I", "Ipyp", "Iq")
        )
        accounts[asset] = volumes / accounts["workers"]
        accounts[f"{asset}_chained"] = chain_linked(current, previous) / accounts["workers"]
    return accounts.reset_index()


def chain_linked(current: pd.Series, at_previous_prices: pd.Series) -> pd.Series:
    """A volume index by domain. Unlike volumes, values at either year's prices can be summed."""
    links = at_previous_prices / current.groupby("domain").shift()
    return links.fillna(1.0).groupby("domain").cumprod()


def _by_year(sheet: pd.DataFrame) -> pd.DataFrame:
    years = sheet.set_index("nace_r2_code").filter(regex=r"^\d{4}$")
    return years.rename(columns=int).rename_axis(columns="year")


def _by_domain(sheet: pd.DataFrame) -> pd.Series:
    """The sum of the one-letter sections, in which an empty cell counts as zero."""
    sums = _by_year(sheet).loc[list(SECTIONS)].groupby(SECTIONS).sum()
    return sums.rename_axis(index="domain").stack().astype(np.float64)


def read_interest(path: Path) -> pd.DataFrame:
    """The short rate less the year's consumer price inflation, in percent."""
    table = pd.read_excel(path, usecols=["year", "iso", "stir", "cpi"]).query("iso == 'DEU'")
    real_rate = table["stir"] - 100 * table["cpi"].pct_change()
    return table[["year"]].assign(real_rate=real_rate).query("year >= 1995")


def read_employees(path: Path) -> pd.DataFrame:
    """Employees by domain and year, summed over the states."""
    groups = {"A": "production", "B-F": "production", "G-J": "services", "K-N": "services"}
    table = _genesis(path)
    table["domain"] = table["2_Auspraegung_Code"].str.removeprefix("WZ08-").map(groups)
    table = table.dropna(subset="domain")
    counts = table["ERW061__Arbeitnehmer_(Inlandskonzept)__1000"].str.replace(",", ".")
    table["workers"] = counts.astype(float)
    return table.groupby(["domain", "year"], as_index=False)["workers"].sum()


def read_vacancies(path: Path) -> pd.DataFrame:
    table = _genesis(path)
    table = table[table["1_Auspraegung_Label"] == "Insgesamt"]
    unemployed = table["ERW006__Arbeitslose__Anzahl"].astype(float)
    vacancies = table["ERW007__Gemeldete_Arbeitsstellen__Anzahl"].astype(float)
    return table[["year"]].assign(unemployed_per_vacancy=unemployed / vacancies)


def _genesis(path: Path) -> pd.DataFrame:
    table = pd.read_csv(path, sep=";", encoding="latin-1", dtype=str)
    return table.assign(year=table["Zeit"].astype(int))
