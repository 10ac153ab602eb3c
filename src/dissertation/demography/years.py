"""A country's years, each as the steady state that has its survival and its dependency ratio."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dissertation.demography.checks import Array, as_numbers, numeric_column, require, require_key
from dissertation.demography.economy import Economy, last_age
from dissertation.demography.equilibrium import Equilibrium
from dissertation.demography.population import dependency_ratio, fit_growth
from dissertation.demography.steady_state import Pensions, solve_steady_state
from dissertation.numerics.checks import require_columns


class Demography(NamedTuple):
    """A country's table by [year, model age]."""

    years: np.ndarray
    population: Array
    survival: Array


def steady_states_by_year(
    economy: Economy,
    demography: pd.DataFrame,
    *,
    entry_age: int = 20,
    cost_decay: float = 0.0,
    base_year: int | None = None,
    pensions: Pensions = "pooled",
) -> pd.DataFrame:
    """One steady state for each year of any country's population and survival.

    Growth is fitted to the year's old-age dependency ratio, so it is not observed growth.

    Args:
        economy: The parameters.
        demography: Columns `year`, `age`, `population`, and `survival` to the next age. It needs
            every single age from `entry_age` to the model's last; others are ignored.
        entry_age: The calendar age of model age 0. All who enter live to their first working age.
        cost_decay: The share by which the cost of licenses falls each year.
        base_year: The year in which that cost is the economy's own; the first year by default.
        pensions: As in `solve_steady_state`.

    Returns:
        By year: `growth`, the columns of `Equilibrium.to_frame`, and gross investment per worker
        as `machine_investment_<sector>`, `structure_investment_<sector>` and
        `patent_investment_<sector>`.

    Example:
        >>> import pandas as pd
        >>> from dissertation import demography
        >>> rates = {2000: 0.98, 2020: 0.99}
        >>> rows = [(year, age, p**age, p) for year, p in rates.items() for age in range(101)]
        >>> table = pd.DataFrame(rows, columns=["year", "age", "population", "survival"])
        >>> states = demography.steady_states_by_year(demography.Economy(), table)
        >>> states["old_age_dependency"].round(2).to_dict()
        {2000: 0.34, 2020: 0.52}
    """
    require("cost_decay", cost_decay, as_numbers("cost_decay", cost_decay) < 1, "be below 1")
    years, population, survival = by_model_age(economy, demography, entry_age)
    growth = fit_growth(economy, survival, old_age_dependency=dependency_ratio(economy, population))
    factor = (1.0 - cost_decay) ** (years - (years[0] if base_year is None else base_year))
    states = solve_steady_state(
        economy, survival, growth=growth, license_cost_factor=factor, pensions=pensions
    )
    table = states.to_frame().assign(**_investment_per_worker(economy, states))
    table.insert(0, "growth", growth)
    return table.set_axis(pd.Index(years, name="year"))


def by_model_age(economy: Economy, demography: pd.DataFrame, entry_age: int) -> Demography:
    require_columns("demography", demography, ["year", "age", "population", "survival"])
    require_key("demography", demography, ["year", "age"])
    ages = entry_age + np.arange(last_age(economy) + 1)

    def wide(column: str, ages: np.ndarray) -> pd.DataFrame:
        table = demography.assign(value=numeric_column("demography", demography, column))
        return table.pivot(index="year", columns="age", values="value").reindex(columns=ages)

    population, survival = wide("population", ages), wide("survival", ages[1:-1])
    for name, table, holds, condition in (
        ("population", population, population >= 0, "not be negative"),
        ("survival", survival, (survival > 0) & (survival <= 1), "be a probability in (0, 1]"),
    ):
        if not holds.all(axis=None):
            row, column = np.argwhere(~holds.to_numpy())[0]
            value = table.iloc[row, column]
            problem = "is missing" if np.isnan(value) else f"is {value:.10g}, but must {condition}"
            raise ValueError(
                f"The {name} at age {table.columns[column]} in {table.index[row]} {problem}."
            )
    rates = np.column_stack([np.ones(len(survival)), survival])
    return Demography(population.index.to_numpy(), population.to_numpy(), rates)


def _investment_per_worker(economy: Economy, states: Equilibrium) -> dict[str, Array]:
    """Equation (2.48)."""
    investment = {
        "machine": economy.machine_depreciation * states.machines,
        "structure": economy.structure_depreciation * states.structures,
        "patent": states.research,
    }
    return {
        f"{asset}_investment_{sector}": total[:, j] / states.workers[:, j]
        for asset, total in investment.items()
        for j, sector in enumerate(economy.sectors)
    }
