"""Synthetic tables for the slots, with planted effects that are not the paper's estimates.

The index is planted through its statistics. A cell has a latent scarcity; each statistic's score
is that number rounded up or down at random, which keeps its mean; and the statistic is drawn from
the band between thresholds that gives this score. Each segmentation is drawn by itself.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.analysis import panels
from dissertation.demography.chapter.analysis.panels import CHANGE_YEARS, LAGS, UNITS
from dissertation.demography.chapter.config import AGENCY_WINDOW, CLASSIFICATIONS, DOMAINS, WINDOWS
from dissertation.demography.chapter.data.published import Thresholds
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.declare import step, steps

AGING_EFFECT = 3.0  # of share_5 on the index
RESPONSES = {"machines": (0.15, 0.0), "structures": (0.05, 0.05), "wage": (0.0, 0.04)}
_AREAS = {"region": np.arange(1, 41), "state": np.arange(1, 17), "nation": np.arange(1)}
_OCCUPATIONS = {"kldb1988": np.arange(1, 30), "kldb2010": np.arange(1, 38), "total": np.arange(1)}
_VACANCY_STATISTICS = ("searcher_vacancy_ratio", "vacancy_duration_days")


@step(
    config.PANELS, rests_on={config.PANELS[name]: slot for name, slot in config.PANEL_SLOTS.items()}
)
def filled_panels(
    slots: Annotated[Mapping[str, Slot], config.PANEL_SLOTS],
    region_table: Annotated[Path, config.REGION_TABLE],
    thresholds: Annotated[Thresholds, config.THRESHOLDS],
    seed: int = 0,
) -> dict[str, pd.DataFrame]:
    """Each slot's table, or else a stand-in that fits the tables before it."""
    rng = np.random.default_rng(seed)
    regions = pd.read_csv(region_table)
    tables: dict[str, pd.DataFrame] = {}
    makers = {
        "siab_cells": lambda: siab_cells(thresholds, rng),
        "siab_employment": lambda: siab_employment(tables["siab_cells"], rng),
        "agency_cells": lambda: agency_cells(tables["siab_cells"], regions, thresholds, rng),
        "state_accounts": lambda: state_accounts(
            tables["siab_cells"], tables["siab_employment"], thresholds, rng
        ),
    }
    for name, make in makers.items():
        tables[name] = slots[name].read() if slots[name].path else slots[name].check(make())
    return tables


@steps(
    {
        config.AGES[name]: {"slot": slot, "seed": seed}
        for seed, (name, slot) in enumerate(config.AGE_SLOTS.items())
    }
)
def filled_ages(slot: Slot, seed: int) -> pd.DataFrame:
    if slot.path:
        return slot.read()
    table = _grid(domain=[*DOMAINS, "all"], year=np.arange(1998, 2020))
    trend = (table["year"] - 1998) / 20 + np.random.default_rng(seed).normal(0, 0.04, len(table))
    return slot.check(table.assign(median_age=40 + 3 * trend, share_55=0.15 + 0.05 * trend))


def siab_cells(thresholds: Thresholds, rng: np.random.Generator) -> pd.DataFrame:
    segments = []
    for geography, areas in _AREAS.items():
        for classification, occupations in _OCCUPATIONS.items():
            first, last = WINDOWS[classification]
            cells = _grid(area=areas, occupation=occupations, year=np.arange(first - 10, last + 1))
            spread = 0.012 * (len(areas) * len(occupations) > 1)  # the nation is the trend itself
            own = spread * (rng.uniform(-2, 2, len(cells)) + _shared(cells, UNITS, rng).clip(-2, 2))
            share = 0.06 + 0.002 * (cells["year"] - 1990) + own
            cells["share_5"] = share
            cells["share_10"] = 2 * share + rng.uniform(0, 0.05, len(cells))
            cells["median_age"] = 35 + 60 * share + rng.normal(0, 1, len(cells))
            past = panels.lagged(cells, "share_5", UNITS, LAGS["share_5"]).fillna(share)
            scores = _scores(_latent(cells, past, rng), thresholds, rng)
            cells = cells.assign(**_statistics(scores, last - first + 11, thresholds, rng))
            cells[list(_VACANCY_STATISTICS)] = np.nan  # SIAB has no vacancies
            if geography == "region" and classification != "total":  # cells too small to report
                cells.loc[rng.random(len(cells)) < 0.25, "exit_rate_from_unemployment"] = np.nan
            segments.append(cells.assign(geography=geography, classification=classification))
    return pd.concat(segments, ignore_index=True)


def siab_employment(cells: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    key = ["geography", "area", "classification", "occupation"]
    rows = [panels.workers_in(cells, g, c) for g in ("region", "state") for c in CLASSIFICATIONS]
    table = pd.concat(rows)[[*key, "year"]].merge(_grid(domain=DOMAINS), how="cross")
    size = _shared(table, ["classification", "occupation", "domain"], rng)
    size += 0.5 * _shared(table, [*key, "domain"], rng) + rng.normal(0, 0.1, len(table))
    return table.assign(employment=np.round(200 * np.exp(size)))


def agency_cells(
    cells: pd.DataFrame, regions: pd.DataFrame, thresholds: Thresholds, rng: np.random.Generator
) -> pd.DataFrame:
    """Regions that will be merged share their scores."""
    aging = panels.past_aging(cells, "region", "kldb2010", "share_5")
    years = np.arange(AGENCY_WINDOW[0] - CHANGE_YEARS, AGENCY_WINDOW[1] + 1)
    table = _grid(area=_AREAS["region"], occupation=aging["occupation"].unique(), year=years)
    aging = table.merge(aging, how="left")
    past = (aging["share_5"] + aging["national_share_5"]).fillna(0.1)
    table = table.join(_scores(_latent(table, past, rng), thresholds, rng))
    table = table.merge(
        regions[["iab_code", "region_code"]], left_on="area", right_on="region_code"
    )
    table = table.sort_values(["iab_code", "occupation", "year"])
    table = table.assign(**_statistics(table, len(years), thresholds, rng))
    weights = ("employment", "vacancies", "unemployed")
    return table.assign(**{name: rng.integers(50, 500, len(table)) for name in weights})


def state_accounts(
    cells: pd.DataFrame, employment: pd.DataFrame, thresholds: Thresholds, rng: np.random.Generator
) -> pd.DataFrame:
    table = panels.by_state(panels.state_panels(cells, thresholds), employment, ["scarcity"])
    for outcome, effects in RESPONSES.items():
        slope = table["domain"].map(dict(zip(DOMAINS, effects, strict=True)))
        level = sum(0.1 * _shared(table, [name], rng) for name in ("state", "domain", "year"))
        noise = rng.normal(0, 0.05, len(table)) + 0.03 * _shared(table, ["state", "year"], rng)
        table[outcome] = np.exp(2 + slope * table["scarcity"] + level + noise)
    return table


def _grid(**levels: object) -> pd.DataFrame:
    return pd.MultiIndex.from_product(levels.values(), names=levels).to_frame(index=False)


def _shared(table: pd.DataFrame, key: list[str], rng: np.random.Generator) -> np.ndarray:
    """One standard normal draw for each value of the key."""
    groups = table.groupby(key).ngroup().to_numpy()
    return rng.standard_normal(groups.max() + 1)[groups]


def _latent(cells: pd.DataFrame, past_share: pd.Series, rng: np.random.Generator) -> np.ndarray:
    keys = (["area"], ["occupation"], ["area", "year"])
    effects = sum(0.2 * _shared(cells, key, rng) for key in keys)
    return np.clip(1.2 + AGING_EFFECT * past_share.to_numpy() + effects, 0, 3)


def _scores(latent: np.ndarray, thresholds: Thresholds, rng: np.random.Generator) -> pd.DataFrame:
    draws = {name: np.floor(latent + rng.random(len(latent))) for name in thresholds}
    return pd.DataFrame(draws)


def _statistics(
    scores: pd.DataFrame, years: int, thresholds: Thresholds, rng: np.random.Generator
) -> dict[str, np.ndarray]:
    """The slots' columns for these scores, whose rows run through the years of each unit."""
    values = {}
    for name, (low, medium, high) in thresholds.items():
        edges = [low - (medium - low) / 2, low, medium, high, high + (high - medium) / 2]
        position = scores[name].to_numpy() + rng.uniform(0.01, 0.99, len(scores))
        values[name] = np.interp(position, np.arange(5), edges)
    share = values.pop("change_in_foreigner_share").reshape(-1, years)
    wage = 1 + values.pop("wage_growth_percent").reshape(-1, years) / 100
    for year in range(years):
        known = year >= CHANGE_YEARS
        share[:, year] += share[:, year - CHANGE_YEARS] if known else 12
        wage[:, year] *= wage[:, year - CHANGE_YEARS] if known else 80
    return values | {"foreigner_share": share.ravel(), "median_wage": wage.ravel()}
