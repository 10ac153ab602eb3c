"""Survival by single age and year, from abridged death rates such as the UN publishes."""

import numpy as np
import pandas as pd

from dissertation.demography.checks import Array, numeric_column, require, require_key
from dissertation.numerics.checks import require_columns

_WIDTH = 5  # years in an age group and in a period


def survival_from_death_rates(
    death_rates: pd.DataFrame, population: pd.DataFrame, *, deaths: pd.Series | None = None
) -> pd.DataFrame:
    """The table that `steady_states_by_year` takes: `year`, `age`, `population`, `survival`.

    Log death rates are interpolated between the midpoints of periods and of age groups, and held
    constant beyond the outermost ones. The sexes are averaged with the population as weights.
    Ratios of population counts are no substitute for death rates, as they contain migration.

    Args:
        death_rates: Columns `sex`, `year`, `age` and `rate`, for five-year periods and five-year
            age groups, each named by its first year. The rate is in deaths per person-year.
        population: Columns `sex`, `year`, `age` and `population`, by single year and age. The
            result has its years and ages.
        deaths: Total deaths at those ages, indexed by year, in the population's unit. Each year's
            rates are scaled to give that total, which restores movements within periods.

    Example:
        >>> import pandas as pd
        >>> from dissertation import demography
        >>> cells = {"sex": "female", "year": 2000}
        >>> rates = pd.DataFrame(cells | {"age": [60, 65], "rate": [0.01, 0.02]})
        >>> people = pd.DataFrame(cells | {"age": [62, 64, 67], "population": 1000})
        >>> demography.survival_from_death_rates(rates, people)["survival"].round(3).tolist()
        [0.99, 0.987, 0.98]
    """
    key = ["sex", "year", "age"]
    for name, table, column in (
        ("death_rates", death_rates, "rate"),
        ("population", population, "population"),
    ):
        require_columns(name, table, [*key, column])
        require_key(name, table, key)
        values = numeric_column(name, table, column)
        holds = values > 0 if column == "rate" else values >= 0
        require(f"{name}.{column}", values, holds, "be positive")

    years, ages = np.unique(population["year"]), np.unique(population["age"])
    counts = []
    rates = []
    for sex, people in population.groupby("sex"):
        by_age = people.pivot(index="year", columns="age", values="population")
        abridged = death_rates[death_rates["sex"] == sex]
        abridged = abridged.pivot(index="year", columns="age", values="rate")
        by_age = by_age.reindex(index=years, columns=ages)
        for name, table in {"population": by_age, "death_rates": abridged}.items():
            if table.empty or table.isna().any(axis=None):
                raise ValueError(f"{name} must have every age in every year for the sex {sex!r}.")
        over_years = _interpolation(years, abridged.index.to_numpy())
        over_ages = _interpolation(ages, abridged.columns.to_numpy())
        rates.append(np.exp(over_years @ np.log(abridged.to_numpy()) @ over_ages.T))
        counts.append(by_age.to_numpy(dtype=np.float64))

    total = np.sum(counts, axis=0)
    rate = np.average(rates, axis=0, weights=np.where(total > 0, counts, 1))
    if deaths is not None:
        observed = deaths.reindex(years).to_numpy(dtype=np.float64)
        if not (observed > 0).all():
            raise ValueError(f"deaths has no positive number for {years[~(observed > 0)][0]}.")
        rate *= (observed / (rate * total).sum(axis=1))[:, None]
    cells = pd.MultiIndex.from_product([years, ages], names=["year", "age"]).to_frame(index=False)
    return cells.assign(population=total.ravel(), survival=np.exp(-rate).ravel())


def _interpolation(singles: np.ndarray, groups: np.ndarray) -> Array:
    """Weights [single, group] of linear interpolation from midpoints to midpoints."""
    units = np.eye(len(groups))
    return np.column_stack([np.interp(singles + 0.5, groups + _WIDTH / 2, unit) for unit in units])
