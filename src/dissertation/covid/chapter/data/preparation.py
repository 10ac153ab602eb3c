"""From raw files, or their stand-ins, to the tables under bld/covid/data."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.config import FILES, FOR_HOUSEHOLDS, RKI_AGES, public_files
from dissertation.covid.chapter.data import readers, stand_in
from dissertation.covid.chapter.data.households import raked_households
from dissertation.covid.chapter.data.published import Published
from dissertation.covid.chapter.data.series import DATES
from dissertation.covid.chapter.data.society import synthesize
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.declare import step

# By the name of a reader: a path, a dictionary of paths, or None for a file that is missing.
RawFiles = Mapping[str, Path | Mapping[str, Path | None] | None]


def load(name: str, files: RawFiles) -> Any:
    """What the reader of that name gives; else its stand-in; else an empty series."""
    if _is_there(files[name]):
        return getattr(readers, name)(files[name])
    return getattr(stand_in, name, lambda: pd.Series(np.nan, DATES))()


def prepare_households(slot: Slot, files: RawFiles) -> pd.DataFrame:
    if slot.path:
        return slot.read()
    return slot.check(raked_households(*(load(name, files) for name in FOR_HOUSEHOLDS)))


def missing_files(slot: Slot, files: RawFiles) -> dict[str, list[str]]:
    """For each input of the simulation that gets a stand-in, the files that it lacks."""
    missing = {} if slot.path else {slot.name: [f"restricted/{slot.name}.csv"]}
    for name, paths in files.items():
        if not _is_there(paths) and not (slot.path and name in FOR_HOUSEHOLDS):
            names = FILES[name]
            if isinstance(names, str):
                missing[name] = [names]
            elif isinstance(paths, Mapping):
                missing[name] = [names[key] for key in names if not paths[key]]
    return missing


@step((config.PERSONS, config.MEMBERSHIPS), rests_on=config.HOUSEHOLDS)
def prepare_population(
    households: Annotated[pd.DataFrame, config.HOUSEHOLDS],
    files: Annotated[RawFiles, public_files("counties")],
    published: Annotated[Published, config.PUBLISHED],
    n_households: int | None = config.N_HOUSEHOLDS,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    size = n_households or published["n_households"]
    return synthesize(households, load("counties", files), published, size)


@step(config.DRIVERS)
def prepare_drivers(files: Annotated[RawFiles, public_files(*config.FOR_DRIVERS)]) -> pd.DataFrame:
    """The series that enter the simulation, as counts and shares by date."""
    attendance = (1 + load("workplace_mobility", files) / 100).clip(0, 1)
    # Weekend work is a trait of the person, so those days take the nearest weekday's value.
    weekdays = attendance[attendance.index.day_of_week < 5]
    cases = [
        load("cases_by_state", files).add_prefix("state/"),
        load("cases_by_age", files).add_prefix("age/"),
    ]
    drivers = pd.concat([part.reindex(DATES).fillna(0).clip(lower=0) for part in cases], axis=1)
    drivers["first_doses"] = load("first_doses", files).reindex(DATES).fillna(0).cummax()
    return drivers.join(weekdays.reindex(DATES, method="nearest").add_prefix("work/"))


@step(config.OBSERVED, rests_on=config.SIMULATION_FILES)
def prepare_observed(
    files: Annotated[RawFiles, public_files(*config.FOR_COMPARISON)],
    published: Annotated[Published, config.PUBLISHED],
) -> pd.DataFrame:
    """What the simulation is compared with: cases and deaths per million, and shares.

    No stand-in enters here. A series whose file is missing stays empty, so it leaves the basis of a
    comparison to the simulation.
    """
    residents = published["population_germany"]
    real = {name: load(name, files) for name in files if _is_there(files[name])}
    observed = pd.DataFrame(index=DATES)
    for name in ("reproduction_number", "b117_share", "stringency", "ever_tested", "tested_weekly"):
        observed[name] = real.get(name, np.nan)
    observed["first_doses"] = real.get("first_doses", np.nan) / residents
    observed["deaths"] = 1e6 * real.get("deaths", np.nan) / residents
    observed["cases"] = np.nan
    if "cases_by_age" in real:
        observed["cases"] = 1e6 * real["cases_by_age"]["all"] / residents
    if {"cases_by_age", "age_shares"} <= real.keys():
        sizes = residents * np.add.reduceat(real["age_shares"].to_numpy(), list(RKI_AGES))
        by_age = real["cases_by_age"][[str(age) for age in RKI_AGES]]
        observed = observed.join((1e6 * by_age / sizes).add_prefix("age/"))
    if {"cases_by_state", "counties"} <= real.keys():
        sizes = real["counties"].groupby("state")["residents"].sum()
        observed = observed.join((1e6 * real["cases_by_state"] / sizes).add_prefix("state/"))
    return observed


def _is_there(paths: Any) -> bool:
    return all(paths.values()) if isinstance(paths, Mapping) else paths is not None
