"""A made-up aging country, for public files that cannot be had. Nothing here is fitted."""

import numpy as np
import pandas as pd

from dissertation.demography.chapter.config import DOMAINS
from dissertation.demography.chapter.data.readers import ASSETS, Mortality

YEARS = np.arange(1950, 2101)
AGES = np.arange(101)
RECENT = np.arange(1995, 2022)


def _death_rate(year: np.ndarray, age: np.ndarray) -> np.ndarray:
    """Gompertz mortality that falls by half a percent a year."""
    return 5e-5 * np.exp(0.09 * age - 0.005 * (year - 2000))


def population() -> pd.DataFrame:
    """Births rise to a peak in 1980 and then settle at a lower level."""
    year, age = (grid.ravel() for grid in np.meshgrid(YEARS, AGES, indexing="ij"))
    born = year - age
    births = 9e5 + 4e5 * np.exp(-(((born - 1980) / 35) ** 2))
    hazard = (_death_rate(year, age) - _death_rate(born, 0 * age)) / (0.09 - 0.005)
    return pd.DataFrame({"year": year, "age": age, "population": births * np.exp(-hazard)})


def mortality() -> Mortality:
    people = population().assign(sex="both")
    groups = people.query("year % 5 == 0 and age % 5 == 0")
    rates = groups.assign(rate=_death_rate(groups["year"] + 2.5, groups["age"] + 2.5))
    deaths = people["population"] * _death_rate(people["year"] + 0.5, people["age"] + 0.5)
    return Mortality(rates, people, deaths.groupby(people["year"]).sum())


def accounts() -> pd.DataFrame:
    """Random walks with the same drift in both domains."""
    rng = np.random.default_rng(1)
    table = pd.MultiIndex.from_product([DOMAINS, RECENT], names=["domain", "year"]).to_frame(False)
    for name in ("workers", "real_wage", *ASSETS):
        steps = rng.normal(0.01, 0.01, (len(DOMAINS), len(RECENT)))
        table[name] = np.exp(steps.cumsum(axis=1)).ravel()
    return table.assign(**{f"{asset}_chained": table[asset] for asset in ASSETS})


def employees() -> pd.DataFrame:
    return accounts()[["domain", "year", "workers"]]


def interest() -> pd.DataFrame:
    return pd.DataFrame({"year": RECENT, "real_rate": 1 + np.sin(RECENT / 2)})


def vacancies() -> pd.DataFrame:
    return pd.DataFrame({"year": RECENT, "unemployed_per_vacancy": 6 + np.cos(RECENT / 2)})
