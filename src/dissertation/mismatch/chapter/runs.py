"""The chapter's calls of `measure_mismatch`. They take milliseconds, so none is stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from dissertation.mismatch import Mismatch, counterfactual_unemployment, measure_mismatch
from dissertation.mismatch.chapter.published import EAST, WEST, Published
from dissertation.pipeline.basis import Basis

PRODUCTIVITY_YEARS = (2010, 2019)  # where public GDP per worker and the paper's years overlap
US_YEARS = (2001, 2022)  # the full calendar years


@dataclass(frozen=True)
class Runs:
    """The panels `states`, `industries` and `siab`, what each rests on, and the parameters."""

    panels: dict[str, pd.DataFrame]
    bases: dict[str, Basis]
    published: Published

    @classmethod
    def read(
        cls, panels: Mapping[str, Path], bases: Mapping[str, Basis], published: Mapping[str, Path]
    ) -> "Runs":
        frames = {name: pd.read_parquet(path) for name, path in panels.items()}
        return cls(frames, dict(bases), Published.read(published))

    def states(self, window: str | None = None, z: str = "fixed", **options: Any) -> Mismatch:
        """The German states from public files, in one of the paper's windows or in all years.

        GDP per worker `z` is "fixed" at its mean, "yearly" as published, or "backcast".
        """
        panel = self.panels["states"]
        panel = panel[panel["sector"].isin(WEST) | (panel["t"] >= self.published.east_enters)]
        productivity = relative_gdp_per_worker(panel)[z]
        if window:
            options = {"window": self.published.segmentations["states"].windows[window]} | options
        panel = panel.assign(productivity=productivity, aggregate_productivity=1.0)
        return self._measure(panel, options)

    def industries(self, *, adjusted: bool = True, **options: Any) -> Mismatch:
        panel = self.panels["industries"]
        if not adjusted:
            panel = panel.assign(searchers=panel["unadjusted_searchers"])
        return self._measure(panel, options)

    def siab(self, segmentation: str, window: str, **options: Any) -> Mismatch:
        defaults = {
            "window": self.published.segmentations[segmentation].windows[window],
            "regime_starts": self.published.regime_starts,
        }
        return self._measure(self.siab_panel(segmentation), defaults | options)

    def siab_panel(self, segmentation: str) -> pd.DataFrame:
        return self.panels["siab"][self.panels["siab"]["segmentation"] == segmentation]

    def all_years(self) -> dict[str, tuple[Mismatch, Basis]]:
        """The main result of every panel."""
        records = {
            f"records_{name}": (self.siab(name, "all"), self.bases["siab"])
            for name in self.published.segmentations
        }
        return {
            "german_states": (self.states(), self.bases["states"]),
            "us_industries": (self.industries(), self.bases["industries"]),
            **records,
        }

    def us_unemployment(self, *, adjusted: bool = True) -> pd.DataFrame:
        """The index without heterogeneity, and the rate with and without mismatch, in percent."""
        result = self.industries(adjusted=adjusted, sources=())
        by_month = self.panels["industries"].groupby("t")
        totals = by_month[["all_unemployed", "all_employed"]].first().dropna()
        rate = totals["all_unemployed"] / totals.sum(axis=1)
        finding = by_month["hires"].sum(skipna=False)[rate.index] / totals["all_unemployed"]
        index = result.series["sstv_index"][rate.index]
        best = counterfactual_unemployment(rate, finding, index, alpha=result.alpha)
        return 100 * pd.DataFrame({"index": index, "rate": rate, "best": best, "gap": rate - best})

    def _measure(self, panel: pd.DataFrame, options: dict[str, Any]) -> Mismatch:
        defaults: dict[str, Any] = {
            "alpha": self.published.number("alpha"),
            "beta": self.published.number("beta_monthly"),
            "trend_degree": int(self.published.number("trend_degree")),
        }
        return measure_mismatch(panel, **defaults | options)


def relative_gdp_per_worker(states: pd.DataFrame) -> pd.DataFrame:
    """Three versions for each row of the states' panel, as `Runs.states` names them."""

    def relative(gdp: str, workers: str) -> pd.Series:
        sums = states.groupby("t")[[gdp, workers]].transform("sum")
        return states[gdp] / states[workers] / (sums[gdp] / sums[workers])

    def mean_in(values: pd.Series, first: int, last: int) -> pd.Series:
        chosen = values.where(states["t"].between(first, last))
        return chosen.groupby(states["sector"]).transform("mean")

    yearly, early = relative("gdp", "employment"), relative("early_gdp", "early_employees")
    link = PRODUCTIVITY_YEARS[0]
    backcast = yearly.fillna(early * mean_in(yearly / early, link, link))
    fixed = mean_in(yearly, *PRODUCTIVITY_YEARS)
    return pd.DataFrame({"fixed": fixed, "yearly": yearly, "backcast": backcast})


def change_in_east(sectors: pd.DataFrame) -> float:
    """The planner's relative change in the searchers of the eastern states, without Berlin."""
    east = sectors.loc[list(EAST)].sum()
    return float(east["planner_searchers"] / east["searchers"] - 1)


def us_landmarks(unemployment: pd.DataFrame) -> dict[str, float]:
    """The numbers of Şahin and others, under the names of their targets."""
    before, peak = unemployment.loc["2006"].mean(), unemployment.loc["2009-10-01"]
    rise = peak - before
    return {
        "us_index_2006": before["index"],
        "us_index_2009": unemployment.loc["2009", "index"].mean(),
        "us_mismatch_unemployment_2006": before["gap"],
        "us_mismatch_unemployment_oct2009": peak["gap"],
        "us_mismatch_unemployment_rise": rise["gap"],
        "us_mismatch_share_of_rise": 100 * rise["gap"] / rise["rate"],
    }
