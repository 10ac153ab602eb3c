"""The paper's nine panels, from person-month records, vacancies and regional accounts."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from dissertation.errors import BuildError
from dissertation.mismatch import count_flows
from dissertation.mismatch.chapter.published import BERLIN, Published, Segmentation
from dissertation.mismatch.chapter.stand_in_siab import simulate_siab
from dissertation.mismatch.flows import STATUSES
from dissertation.pipeline.data.slots import Slot


def build_panels(
    slots: Mapping[str, Slot], published: Published, *, persons_per_sector: int, most_records: int
) -> pd.DataFrame:
    """All segmentations, one below the other. The two sizes are those of the stand-in."""
    tables = {name: slot.read() for name, slot in slots.items() if slot.path}
    if tables and (empty := [name for name in ("siab", "vacancies") if name not in tables]):
        raise BuildError(
            f"The slot mismatch/{next(iter(tables))} is filled, but mismatch/{empty[0]} is not. "
            "Real and synthetic tables are never mixed: fill both siab and vacancies, or no slot."
        )
    is_real, rate, panels = bool(tables), published.number("siab_sampling_rate"), []
    for segmentation in published.segmentations.values():
        if not is_real:
            months = 12 * (segmentation.last_year - segmentation.first_year + 1)
            persons = min(persons_per_sector * segmentation.sectors, most_records // months)
            made, rate = simulate_siab(segmentation, published, persons)
            tables = {name: _check_stand_in(slots[name], table) for name, table in made.items()}
        panels.append(build_panel(tables, segmentation, rate, published.east_enters))
    return pd.concat(panels, ignore_index=True)


def build_panel(
    tables: Mapping[str, pd.DataFrame], segmentation: Segmentation, rate: float, east_enters: int
) -> pd.DataFrame:
    """A panel for `measure_mismatch`, with each measure of productivity beside the chosen one."""
    name, siab = segmentation.name, tables["siab"]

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


def _check_stand_in(slot: Slot, table: pd.DataFrame) -> pd.DataFrame:
    """As a holder's table is checked, but without the columns that would be all missing."""
    columns = tuple(c for c in slot.columns if c.name in table or not c.may_be_missing)
    return replace(slot, columns=columns).check(table)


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
