"""The paper's nine panels, from person-month records, vacancies and regional accounts."""

from collections.abc import Mapping
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.errors import BuildError
from dissertation.mismatch import count_flows
from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.data.published import BERLIN, Published, Segmentation
from dissertation.mismatch.chapter.data.records import tables_by_segmentation
from dissertation.mismatch.flows import STATUSES
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.declare import step


# Without the accounts, wages measure productivity.
@step(config.RECORDS_PANEL, rests_on=[config.SLOTS["siab"], config.SLOTS["vacancies"]])
def build_panels(
    slots: Annotated[Mapping[str, Slot], config.SLOTS],
    published: Annotated[Published, config.PUBLISHED],
    persons_per_sector: int = config.PERSONS_PER_SECTOR,
    most_records: int = config.MOST_RECORDS,
) -> pd.DataFrame:
    """All segmentations, one below the other. The two sizes are those of the stand-in."""
    supplied = tables_by_segmentation(slots, published, persons_per_sector, most_records)
    panels = [
        build_panel(tables, segmentation, rate, published.east_enters)
        for segmentation, tables, rate in supplied
    ]
    return pd.concat(panels, ignore_index=True)


def build_panel(
    tables: Mapping[str, pd.DataFrame], segmentation: Segmentation, rate: float, east_enters: int
) -> pd.DataFrame:
    """A panel for `measure_mismatch`, with each measure of productivity beside the chosen one."""
    name = segmentation.name
    siab = tables["siab"]

    def is_used(year: pd.Series, state: pd.Series | int, last_year: int) -> pd.Series:
        is_early_east = (state >= BERLIN) & (year < east_enters)
        return year.between(segmentation.first_year, last_year) & ~is_early_east

    # A year more, for the flows out of the last December.
    chosen = is_used(siab["year"], siab["states"], segmentation.last_year + 1)
    records = siab.loc[chosen, ["person", "year", "month", "wage", name]]
    records["status"] = pd.Categorical.from_codes(siab["status"][chosen] - 1, STATUSES)
    reports = tables["vacancies"].query("segmentation == @name")
    state = reports["sector"] if name == "states" else 0
    reports = reports[is_used(reports["year"], state, segmentation.last_year)]
    for slot, values in (("siab", records[name]), ("vacancies", reports["vacancies"])):
        if values.isna().all():
            raise BuildError(f"The slot mismatch/{slot} has nothing on the segmentation {name}.")

    panel = count_flows(records, sector=name, sampling_rate=rate).panel.astype({"sector": int})
    panel = panel.assign(year=panel["t"].dt.year).query("year <= @segmentation.last_year")
    panel = panel.rename(columns={"aggregate_productivity": "aggregate_wage"})
    panel["wage"] = panel["productivity"] / panel["aggregate_wage"]
    panel = _with_accounts(panel, tables.get("accounts"), name)
    panel["productivity"] = _best_productivity(panel)
    panel["aggregate_productivity"] = 1.0  # the measures are relative already

    # Cells with records or vacancies alone stay in, so that the result counts them as left out.
    reports = reports.assign(t=pd.to_datetime(reports[["year", "month"]].assign(day=1)))
    panel = panel.merge(reports[["t", "year", "sector", "vacancies"]], how="outer")
    return panel.assign(segmentation=name, sampling_rate=rate)


def _with_accounts(panel: pd.DataFrame, accounts: pd.DataFrame | None, name: str) -> pd.DataFrame:
    """Add GDP per hour and per worker, relative to all of the panel's sectors in that year."""
    years = panel[["sector", "year"]].drop_duplicates()
    if accounts is None:
        years = years.assign(gdp=np.nan, workers=np.nan, hours=np.nan)
    else:
        years = years.merge(accounts[accounts["segmentation"] == name], how="left")
    for measure, labor in (("per_hour", "hours"), ("per_worker", "workers")):
        level = years["gdp"] / years[labor].where(years[labor] > 0)
        sums = years[["gdp", labor]].where(level.notna()).groupby(years["year"]).transform("sum")
        aggregate = sums["gdp"] / sums[labor]
        years = years.assign(**{measure: level / aggregate, f"aggregate_{measure}": aggregate})
    return panel.merge(years.filter(regex="^(sector|year)$|per_"), on=["sector", "year"])


def _best_productivity(panel: pd.DataFrame) -> pd.Series:
    """In each year, the best measure that is known for all sectors; wages as the last resort."""
    best = panel["wage"]
    for measure in ("per_worker", "per_hour"):
        is_complete = panel[measure].notna().groupby(panel["year"]).transform("all")
        best = panel[measure].where(is_complete, best)
    return best
