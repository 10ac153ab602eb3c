"""From the slots' cells to the panels of the scarcity index, by unit and by domain."""

from collections.abc import Mapping
from typing import Annotated

import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.config import AGENCY_WINDOW, CLASSIFICATIONS, WINDOWS
from dissertation.demography.chapter.data.published import Thresholds
from dissertation.demography.scarcity import (
    aggregate_scarcity,
    lagged,
    scarcity_index,
    weighted_means,
)
from dissertation.errors import BuildError
from dissertation.pipeline.declare import step

UNITS = ["area", "occupation"]
LAGS = {"share_5": 5, "share_10": 10, "median_age": 5}
CHANGE_YEARS = 3
AGENCY_WEIGHTS = {
    "exit_rate_from_unemployment": "unemployed",
    "change_in_foreigner_share": "employment",
    "wage_growth_percent": "employment",
    "searcher_vacancy_ratio": "vacancies",
    "vacancy_duration_days": "vacancies",
}


def segment(table: pd.DataFrame, geography: str, classification: str) -> pd.DataFrame:
    rows = table[(table["geography"] == geography) & (table["classification"] == classification)]
    if rows.empty:
        slot = "siab_employment" if "domain" in table else "siab_cells"
        raise BuildError(
            f"The slot demography/{slot} has no rows with the geography {geography} and the "
            f"classification {classification}."
        )
    return rows


def with_changes(cells: pd.DataFrame, units: list[str]) -> pd.DataFrame:
    """Add the two statistics that compare a year with three years before."""
    share, wage = (
        lagged(cells, name, units, CHANGE_YEARS) for name in ("foreigner_share", "median_wage")
    )
    return cells.assign(
        change_in_foreigner_share=cells["foreigner_share"] - share,
        wage_growth_percent=100 * (cells["median_wage"] / wage - 1),
    )


def past_aging(cells: pd.DataFrame, geography: str, classification: str, name: str) -> pd.DataFrame:
    """A lagged indicator by unit and year: its deviation from the nation, and the nation's."""
    own = segment(cells, geography, classification)
    national = own["year"].map(segment(cells, "nation", "total").set_index("year")[name])
    columns = {name: own[name] - national, f"national_{name}": national}
    return own[UNITS].assign(year=own["year"] + LAGS[name], **columns)


def unit_panel(
    cells: pd.DataFrame, geography: str, classification: str, thresholds: Thresholds
) -> pd.DataFrame:
    """The index and the three lagged indicators of aging, in the classification's years."""
    own = with_changes(segment(cells, geography, classification), UNITS)
    panel = own[[*UNITS, "year"]].assign(scarcity=scarcity_index(own, thresholds=thresholds))
    for name in LAGS:
        panel = panel.merge(past_aging(cells, geography, classification, name), how="left")
    return panel[panel["year"].between(*WINDOWS[classification])]


def agency_panel(
    agency: pd.DataFrame, cells: pd.DataFrame, regions: pd.DataFrame, thresholds: Thresholds
) -> pd.DataFrame:
    """The index from the agency's statistics, merged from 50 regions to 40, with SIAB's aging."""
    area = agency["iab_code"].map(regions.set_index("iab_code")["region_code"])
    if area.isna().any():
        code = agency["iab_code"][area.isna()].iloc[0]
        raise BuildError(f"agency_cells has the iab_code {code}, which params_regions.csv lacks.")
    agency = with_changes(agency, ["iab_code", "occupation"]).assign(area=area)
    merged = {}
    groups = [agency[name] for name in (*UNITS, "year")]
    alone = agency["area"].map(regions["region_code"].value_counts()) == 1
    for name, weight_column in AGENCY_WEIGHTS.items():
        weight = agency[weight_column].mask(alone, 1.0).where(agency[name].notna())
        merged[name] = (agency[name] * weight).groupby(groups).sum() / weight.groupby(groups).sum()
    panel = scarcity_index(pd.DataFrame(merged), thresholds=thresholds).reset_index()
    panel = panel.merge(past_aging(cells, "region", "kldb2010", "share_5"))
    return panel[panel["year"].between(*AGENCY_WINDOW)]


@step(config.SCARCITY)
def by_domain(
    cells: Annotated[pd.DataFrame, config.PANELS["siab_cells"]],
    employment: Annotated[pd.DataFrame, config.PANELS["siab_employment"]],
    thresholds: Annotated[Thresholds, config.THRESHOLDS],
) -> pd.DataFrame:
    """Equation (2.1) for three kinds of unit."""
    averages = []
    states = []

    def add(units: str, panel: pd.DataFrame, workers: pd.DataFrame, key: list[str]) -> None:
        workers = workers.groupby([*key, "domain", "year"], as_index=False)["employment"].sum()
        means = aggregate_scarcity(panel, workers, units=key, by=["domain"])
        averages.append(means.assign(units=units))

    for name in CLASSIFICATIONS:
        workers = workers_in(employment, "region", name)
        add("cells", unit_panel(cells, "region", name, thresholds), workers, UNITS)
        add("occupations", unit_panel(cells, "nation", name, thresholds), workers, ["occupation"])
        states.append(workers_in(employment, "state", name))
    add("states", unit_panel(cells, "state", "total", thresholds), pd.concat(states), ["area"])
    return pd.concat(averages, ignore_index=True)


def by_state(
    panels: Mapping[str, pd.DataFrame], employment: pd.DataFrame, columns: list[str]
) -> pd.DataFrame:
    """Equation (2.3): from a panel of states and occupations for each classification."""
    means = [
        weighted_means(
            panel, workers_in(employment, "state", name), UNITS, ["area", "domain"], columns
        )
        for name, panel in panels.items()
    ]
    return pd.concat(means, ignore_index=True).rename(columns={"area": "state"})


def state_panels(cells: pd.DataFrame, thresholds: Thresholds) -> dict[str, pd.DataFrame]:
    return {name: unit_panel(cells, "state", name, thresholds) for name in CLASSIFICATIONS}


def workers_in(employment: pd.DataFrame, geography: str, classification: str) -> pd.DataFrame:
    rows = segment(employment, geography, classification)
    return rows[rows["year"].between(*WINDOWS[classification])]
