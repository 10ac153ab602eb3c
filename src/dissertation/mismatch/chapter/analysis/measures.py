"""What all three panels share: the paper's parameters, and what is kept of a result."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dissertation.mismatch import Mismatch, measure_mismatch
from dissertation.mismatch.chapter.data.published import EAST, Published


@dataclass(frozen=True)
class Measured:
    """A `Mismatch` without its allocation by period and sector. Gains and shares are fractions."""

    measures: tuple[str, ...]
    series: pd.DataFrame
    means: pd.Series
    sectors: pd.DataFrame
    dispersion: pd.Series
    alpha: float
    cells: dict[str, int]
    zero_cells: int | None  # left out of the regression for matching efficiency

    @classmethod
    def of(cls, result: Mismatch) -> "Measured":
        return cls(
            measures=result.measures,
            series=result.series,
            means=result.means,
            sectors=result.sectors,
            dispersion=result.dispersion(),
            alpha=result.alpha,
            cells=result.cells,
            zero_cells=result.efficiency.zero_cells if result.efficiency else None,
        )

    @property
    def years(self) -> pd.Index:
        """The year of each period."""
        periods = self.series.index
        return periods.year if isinstance(periods, pd.DatetimeIndex) else periods

    def cyclicality(self, measure: str) -> tuple[float, float]:
        """The correlation with unemployment in levels and in yearly changes."""
        yearly = self.series.groupby(self.years).mean()
        gain = yearly[measure]
        searchers = np.log(yearly["searchers"])
        return gain.corr(searchers), gain.diff().corr(searchers.diff())


def measure(panel: pd.DataFrame, published: Published, **options: Any) -> Mismatch:
    """At the paper's parameters, unless `options` name others."""
    defaults: dict[str, Any] = {
        "alpha": published.number("alpha"),
        "beta": published.number("beta_monthly"),
        "trend_degree": int(published.number("trend_degree")),
    }
    return measure_mismatch(panel, **defaults | options)


def change_in_east(sectors: pd.DataFrame) -> float:
    """The planner's relative change in the searchers of the eastern states, without Berlin."""
    east = sectors.loc[list(EAST)].sum()
    return float(east["planner_searchers"] / east["searchers"] - 1)


def state_headlines(figures: Measured, moved: Measured, sectors: pd.DataFrame) -> dict[str, float]:
    """The paper's numbers on the states, under the names and in the units of their targets."""
    measures = figures.means.filter(regex="^[hy]_")
    return {f"de_states_{name}": 100 * value for name, value in measures.items()} | {
        "de_states_share_moved": 100 * moved.means["share_moved"],
        "de_states_count_moved": moved.means["moved"] / 1e3,
        "de_east_searcher_change": 100 * change_in_east(sectors),
    }
