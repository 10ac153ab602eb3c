"""Synthetic panels in the form of the two public ones, for a build without their files.

Their parameters are round numbers, fitted to nothing.
"""

import numpy as np
import pandas as pd

from dissertation.mismatch.chapter.data.published import STATE_NAMES


def simulate_states() -> pd.DataFrame:
    panel = _simulate(pd.Index(range(1991, 2026)), list(STATE_NAMES), per_year=1, tightness=0.15)
    gdp = panel["productivity"] * panel["employment"]
    is_late = panel["t"] >= 2010
    is_early = panel["t"] <= 2015
    return panel[["t", "sector", "searchers", "vacancies"]].assign(
        gdp=gdp.where(is_late),
        employment=panel["employment"].where(is_late),
        early_gdp=gdp.where(is_early),
        early_employees=0.9 * panel["employment"].where(is_early),
    )


def simulate_industries(names: list[str]) -> pd.DataFrame:
    months = pd.date_range("2000-12", "2023-02", freq="MS")
    panel = _simulate(months, names, per_year=12, tightness=0.6)
    totals = panel.groupby("t")[["searchers", "employment"]].transform("sum")
    totals = totals.where(panel["t"] <= "2020-02")
    season = 1 + 0.1 * np.cos(2 * np.pi * panel["t"].dt.month / 12)
    return panel.drop(columns="searchers").assign(
        unadjusted_searchers=season * panel["searchers"],
        all_unemployed=totals["searchers"],
        all_employed=totals["employment"],
    )


def _simulate(
    periods: pd.Index, sectors: list[str], *, per_year: int, tightness: float
) -> pd.DataFrame:
    """Sectors with constant traits, which a nine-year cycle hits with different force."""
    rng = np.random.default_rng(0)
    shape = (len(periods), len(sectors))
    size, relative_tightness, exposure, job_loss = rng.lognormal(0, 0.4, (4, len(sectors)))
    efficiency, productivity = rng.lognormal(0, 0.15, (2, len(sectors)))
    cycle = 0.25 * exposure * np.sin(2 * np.pi * np.arange(len(periods)) / (9 * per_year))[:, None]
    noise = rng.lognormal(0, 0.03, (4, *shape))

    employment = np.broadcast_to(3e6 * size, shape)
    searchers = 0.07 * employment * np.exp(cycle) * noise[0]
    vacancies = 0.07 * employment * tightness * relative_tightness * np.exp(-cycle) * noise[1]
    columns = {
        "searchers": searchers,
        "vacancies": vacancies,
        "hires": 0.5 * efficiency * np.sqrt(searchers * vacancies) * noise[2],
        "employment": employment,
        "job_losses": 0.015 * job_loss * employment * noise[3],
        "productivity": np.broadcast_to(60_000 * productivity, shape),
    }
    index = pd.MultiIndex.from_product([periods, sectors], names=["t", "sector"])
    return pd.DataFrame({name: x.ravel() for name, x in columns.items()}, index).reset_index()
