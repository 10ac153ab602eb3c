"""Series that figures and numbers both derive from the results."""

from typing import Any

import pandas as pd

from dissertation.demography.chapter.config import BASE_YEAR, DOMAINS, END_YEAR

HEADLINE = "technology_production"
LEVELS = [f"{name}_{domain}" for name in ("wages", "technology") for domain in DOMAINS]
# The model's counterpart of each asset in the national accounts.
INVESTMENT = {
    "machines": "machine_investment",
    "structures": "structure_investment",
    "other": "patent_investment",
}


def population_series(population: pd.DataFrame) -> pd.DataFrame:
    """By year: millions in broad groups, and mean ages."""
    millions = population.pivot(index="age", columns="year", values="population") / 1e6

    def mean_age(people: pd.DataFrame) -> pd.Series:
        return people.mul(people.index + 0.5, axis=0).sum() / people.sum()

    return pd.DataFrame(
        {
            "total": millions.sum(),
            "young": millions.loc[:19].sum(),
            "working_age": millions.loc[20:64].sum(),
            "up_to_65": millions.loc[20:65].sum(),
            "old": millions.loc[65:].sum(),
            "mean_age": mean_age(millions),
            "mean_working_age": mean_age(millions.loc[20:64]),
            "mean_up_to_65": mean_age(millions.loc[20:65]),
        }
    )


def working_age_facts(millions: pd.Series) -> dict[str, float]:
    """By the names of their targets. The two years are missing if 50 million is never reached."""
    facts = {
        "working_age_population_2050": millions[2050],
        "working_age_change_2023_2050": 100 * (millions[2050] / millions[2023] - 1),
    }
    above = millions.index[millions > 50]
    if not above.empty:
        facts["working_age_first_year_above_50m"] = above[0]
        facts["working_age_year_below_50m"] = above[-1] + 1
    return facts


def yearly_growth(levels: pd.Series, first: int, last: int) -> float:
    """In percent."""
    return 100 * ((levels[last] / levels[first]) ** (1 / (last - first)) - 1)


def rises(table: pd.DataFrame, until: int) -> pd.Series:
    """Of each column since the base year, in percent."""
    return indexed(table).loc[until] - 100


def share_explained(states: pd.DataFrame, accounts: pd.DataFrame) -> float:
    """The model's rise in production's research per worker, over that in the data."""
    last = min(accounts["year"].max(), END_YEAR)
    model = rises(of_domains(states, INVESTMENT["other"]), last)
    return model["production"] / rises(by_year(accounts, "other"), last)["production"]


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
