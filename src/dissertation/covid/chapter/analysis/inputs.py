"""Summaries of what goes into the simulation: the population, the policies and the seasons."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis.fit import Baseline
from dissertation.covid.chapter.config import END, START, STATES
from dissertation.covid.chapter.data.published import Published
from dissertation.covid.chapter.data.series import DATES, block
from dissertation.pipeline.declare import step


@dataclass(frozen=True)
class PopulationSummary:
    n_persons: int
    households_by_size: pd.Series
    occupations: pd.Series  # shares, the largest first
    contacts: dict[str, float]  # recurrent ones per worker or person, by kind of network


@step(config.POPULATION)
def describe_population(
    persons_file: Annotated[Path, config.PERSONS],
    memberships_file: Annotated[Path, config.MEMBERSHIPS],
) -> PopulationSummary:
    persons = pd.read_parquet(persons_file, columns=["household", "occupation"])
    memberships = pd.read_parquet(memberships_file, columns=["network", "group"])
    partners = dict.fromkeys(("work_daily", "work_weekly", "other_daily", "other_weekly"), 0)
    for network, groups in memberships.groupby("network")["group"]:
        sizes = np.bincount(groups)
        for kind in filter(network.startswith, partners):
            partners[kind] += int((sizes * (sizes - 1)).sum())
    n_workers = (persons["occupation"] == "worker").sum()
    return PopulationSummary(
        len(persons),
        persons.groupby("household").size().value_counts().sort_index(),
        persons["occupation"].value_counts(normalize=True),
        {kind: n / (n_workers if "work" in kind else len(persons)) for kind, n in partners.items()},
    )


@step(config.POLICIES)
def national_policies(
    published: Annotated[Published, config.PUBLISHED],
    drivers: Annotated[pd.DataFrame, config.DRIVERS],
    runs: Baseline,
) -> pd.DataFrame:
    """Attendance, multipliers and seasonal factors by date, with states weighted by their size."""
    from dissertation.covid.schedule import seasonal_factor

    sizes = pd.Series({state: runs[f"state/persons/{state}"].iloc[0, 0] for state in STATES})
    weights = sizes / sizes.sum()
    ages = range(published["school_min_age"], 19)
    admitted = published.school_attendance().reindex(columns=range(20)).ffill(axis=1)
    pupils = (admitted + (1 - admitted) * published.school_rotation() / 2)[ages].mean(axis=1)
    paths = pd.DataFrame({"hygiene": 1.0, "other": 1.0}, DATES)
    for row in published.tables["estimated"].query("name.str.startswith('rho_')").itertuples():
        paths.loc[row.start : row.end, row.name.split("_")[1]] = row.value
    return paths.assign(
        work=block(drivers, "work") @ weights,
        school_in_term=pupils,
        school=pupils * (1 - published.vacations() @ weights),
        weak=seasonal_factor(DATES, published["kappa_weak"]),
        strong=seasonal_factor(DATES, published["kappa_strong"]),
    )[pd.Timestamp(START) : pd.Timestamp(END)]


@step(config.SEASONAL_TROUGHS)
def seasonal_troughs(published: Annotated[Published, config.PUBLISHED]) -> dict[str, float]:
    """The lowest seasonal factor of the year, in other places and elsewhere."""
    from dissertation.covid.schedule import seasonal_factor

    year = pd.date_range("2021-01-01", "2021-12-31")
    kappas = {"other": published["kappa_strong"], "weak": published["kappa_weak"]}
    return {name: seasonal_factor(year, kappa).min() for name, kappa in kappas.items()}
