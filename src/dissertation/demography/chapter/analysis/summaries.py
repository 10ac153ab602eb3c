"""Series that figures and numbers both derive from the results."""

from typing import Annotated, Any

import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.config import BASE_YEAR, DOMAINS, END_YEAR
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step

HEADLINE = "technology_production"
LEVELS = [f"{name}_{domain}" for name in ("wages", "technology") for domain in DOMAINS]
# The model's counterpart of each asset in the national accounts.
INVESTMENT = {
    "machines": "machine_investment",
    "structures": "structure_investment",
    "other": "patent_investment",
}


@step(config.RELATIVE_EMPLOYMENT, rests_on=lambda bases: _as_targets_source(bases["accounts"]))
def relative_employment(accounts: Annotated[pd.DataFrame, config.ACCOUNTS]) -> pd.Series:
    """Workers in production over those in services, by year."""
    return relative(by_year(accounts, "workers"))


def _as_targets_source(basis: Basis) -> Basis:
    """EU KLEMS is not the paper's source, but it is that of the targets on employment."""
    return Basis.REAL_DATA if basis == Basis.OTHER_DATA else basis


def population_series(population: pd.DataFrame) -> pd.DataFrame:
    """By year: millions in broad groups, and mean ages."""
    millions = population.pivot(index="age", columns="year", values="population") / 1e6

    def mean_age(people: pd.DataFrame) -> pd.Series:
        return people.mul(people.index + 0.5, axis=0).sum() / people.sum()

    return pd.DataFrame(
        {
            "total": millions.sum(),
            "young": millions.loc[:19].sum(),
            "working_age": millions.loc[20:65].sum(),
            "old": millions.loc[66:].sum(),
            "mean_age": mean_age(millions),
            "mean_working_age": mean_age(millions.loc[20:64]),
        }
    )


def of_domains(states: pd.DataFrame, name: str) -> pd.DataFrame:
    """One column for each domain, from the model's table."""
    return pd.DataFrame({domain: states[f"{name}_{domain}"] for domain in DOMAINS})


def by_year(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """One column for each domain, from a tidy table."""
    return table.pivot(index="year", columns="domain", values=name)


def indexed(values: Any) -> Any:
    return 100 * values / values.loc[BASE_YEAR]


def relative(values: pd.DataFrame) -> pd.Series:
    return values["production"] / values["services"]


def changes(states: pd.DataFrame) -> pd.Series:
    """From the base year to the end year: the interest rate in points, the levels in percent."""
    before, after = states.loc[BASE_YEAR], states.loc[END_YEAR]
    points = {"interest_rate": after["interest_rate"] - before["interest_rate"]}
    return 100 * pd.Series(points | {name: after[name] / before[name] - 1 for name in LEVELS})


def production_share(states: pd.DataFrame, name: str) -> pd.Series:
    values = of_domains(states, name)
    return values["production"] / values.sum(axis=1)
