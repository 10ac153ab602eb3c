"""What the solvers search for, and what they return."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from dissertation.demography.checks import Array
from dissertation.demography.economy import Economy
from dissertation.demography.firms import Firms, research_cost

TOLERANCE = 1e-11  # on the largest residual; all are logarithms of ratios


class SolverError(RuntimeError):
    """No equilibrium was found.

    Args:
        message: Which condition failed, and where.
        residual: The largest relative error that was left. It is kept as an attribute.
    """

    def __init__(self, message: str, residual: float = float("nan")) -> None:
        super().__init__(message)
        self.residual = residual


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """Prices, and quantities per head of the population.

    For several steady states, or for the dates of a transition, each array has a leading axis.
    From `wages` on, the last axis is the sector.

    Attributes:
        sectors: The sectors' names.
        residual: The largest relative error in any equilibrium condition.
        old_age_dependency: Retirees per worker.
        interest_rate: ρ, net of depreciation.
        output: Y.
        funds: B, the balance of all cohorts at the end of the period.
        pension: b, per unit of own human capital, for those in their last working period.
        replacement_rate: b̄, their mean pension over their mean earnings.
        wages: ω, per unit of human capital.
        technology: θ, the level in use.
        human_capital, machines, structures: H, M and K.
        workers: The head count.
        goods_prices: π^Q.
        machine_share: Machines' share in the cost of labor and machines.
        profit: The monopolist's, before research.
        research: The monopolist's spending on new patents.
    """

    sectors: tuple[str, ...]
    residual: Array
    old_age_dependency: Array
    interest_rate: Array
    output: Array
    funds: Array
    pension: Array
    replacement_rate: Array
    wages: Array
    technology: Array
    human_capital: Array
    machines: Array
    structures: Array
    workers: Array
    goods_prices: Array
    machine_share: Array
    profit: Array
    research: Array

    def to_frame(self) -> pd.DataFrame:
        """One row for each case or date, with columns such as `output` and `wages_services`."""
        columns = {}
        for name, values in arrays_of(self).items():
            if np.ndim(values) == np.ndim(self.output):
                columns[name] = np.atleast_1d(values)
            else:
                for sector, column in zip(self.sectors, np.atleast_2d(values).T, strict=True):
                    columns[f"{name}_{sector}"] = column
        return pd.DataFrame(columns)


def arrays_of(equilibrium: Equilibrium) -> dict[str, Array]:
    names = [field.name for field in fields(equilibrium) if field.name != "sectors"]
    return {name: getattr(equilibrium, name) for name in names}


def select(equilibrium: Equilibrium, cases: Any) -> Equilibrium:
    chosen = {name: values[cases] for name, values in arrays_of(equilibrium).items()}
    return Equilibrium(equilibrium.sectors, **chosen)


class Unknowns(NamedTuple):
    """The 2J + 2 unknowns of each case or date. The solvers move their logarithms."""

    interest_rate: Array
    pension: Array
    wages: Array
    patents: Array  # Δ, the new ones; in a steady state δ^θ θ

    @classmethod
    def from_logs(cls, economy: Economy, logs: Array) -> "Unknowns":
        levels = np.exp(logs)
        sectors = len(economy.sectors)
        rate = levels[:, 0] + _lowest_rate(economy)
        return cls(rate, levels[:, 1], levels[:, 2 : 2 + sectors], levels[:, 2 + sectors :])

    def to_logs(self, economy: Economy) -> Array:
        return np.log(np.column_stack([self.interest_rate - _lowest_rate(economy), *self[1:]]))


def _lowest_rate(economy: Economy) -> float:
    """Below it some capital would earn a negative rent."""
    return -min(economy.machine_depreciation, economy.structure_depreciation)


class Households(NamedTuple):
    """What workers and retirees supply and receive, per head of the population."""

    old_age_dependency: Array
    human_capital: Array
    workers: Array
    funds: Array
    capital: Array
    pension: Array
    replacement_rate: Array


class Markets(NamedTuple):
    """Both sides of all markets at trial values of the unknowns."""

    unknowns: Unknowns
    technology: Array
    households: Households
    firms: Firms
    patent_return: Array  # what a patent brings over what it costs

    def residuals(self) -> Array:
        """[case, condition]. The capital market clears by the choice of output."""
        return np.column_stack(
            [
                self.firms.log_price_level,
                np.log(self.households.pension / self.unknowns.pension),
                np.log(self.firms.labor / self.households.human_capital),
                np.log(self.patent_return),
            ]
        )


def checked_equilibrium(
    economy: Economy, markets: Markets, places: Callable[[Any], str]
) -> Equilibrium:
    """The equilibrium, if these markets are one. `places(i)` says in words where row i is."""
    errors = np.nan_to_num(np.abs(markets.residuals()), nan=np.inf, posinf=np.inf)
    row, column = np.unravel_index(errors.argmax(), errors.shape)
    if (worst := float(errors[row, column])) > TOLERANCE:
        conditions = ["the price level", "pensions"]
        conditions += [f"{c} in {name}" for c in ("labor", "research") for name in economy.sectors]
        raise SolverError(
            f"The solver stalled {places(row)} with a residual of {worst:.3g} in the condition "
            f"for {conditions[column]}; the tolerance is {TOLERANCE:g}.",
            worst,
        )
    households, firms = markets.households, markets.firms
    research = research_cost(economy, markets.technology, markets.unknowns.patents)
    if (excess := research / firms.profit - 1).max() > 0:
        row, sector = np.unravel_index(excess.argmax(), excess.shape)
        raise SolverError(
            f"The condition I^θ ≤ Π fails {places(row)}: research in {economy.sectors[sector]} "
            f"would exceed the monopolist's profit by {excess.max():.3%}.",
            float(excess.max()),
        )
    return Equilibrium(
        sectors=economy.sectors,
        residual=errors.max(axis=1),
        old_age_dependency=households.old_age_dependency,
        interest_rate=markets.unknowns.interest_rate,
        output=firms.output,
        funds=households.funds,
        pension=households.pension,
        replacement_rate=households.replacement_rate,
        wages=markets.unknowns.wages,
        technology=markets.technology,
        human_capital=households.human_capital,
        machines=firms.machines,
        structures=firms.structures,
        workers=households.workers,
        goods_prices=firms.goods_prices,
        machine_share=firms.machine_share,
        profit=firms.profit,
        research=research,
    )
