"""Raw files to tidy tables, and those to the synthetic population."""

from pathlib import Path
from typing import Any

from dissertation.covid.chapter.file_names import (
    FOR_COMPARISON,
    FOR_DRIVERS,
    FOR_HOUSEHOLDS,
    FOR_SIMULATION,
)
from dissertation.covid.chapter.inputs import (
    MODEL_DATA,
    N_HOUSEHOLDS,
    OBSERVED,
    SOCIETY,
    STUDY,
    raw,
    tables,
)
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.files import write_json, write_parquet


def task_households(
    slot: Slot = STUDY.slot("microcensus"),
    files: dict[str, Any] = raw(*FOR_HOUSEHOLDS),
    produces: Path = STUDY.data("households.parquet"),
) -> None:
    from dissertation.covid.chapter.preparation import prepare_households

    write_parquet(prepare_households(slot, files), produces)


def task_population(
    households: Path = STUDY.data("households.parquet"),
    files: dict[str, Any] = raw("counties"),
    parameters: dict[str, Path] = tables("scalars", "n_contacts"),
    n_households: int | None = N_HOUSEHOLDS,
    produces: dict[str, Path] = SOCIETY,
) -> None:
    import pandas as pd

    from dissertation.covid.chapter.preparation import load
    from dissertation.covid.chapter.published import Published
    from dissertation.covid.chapter.society import synthesize

    published = Published(parameters)
    persons, memberships = synthesize(
        pd.read_parquet(households),
        load("counties", files),
        published,
        n_households or published["n_households"],
    )
    write_parquet(persons, produces["persons"])
    write_parquet(memberships, produces["memberships"])


def task_drivers(
    files: dict[str, Any] = raw(*FOR_DRIVERS), produces: Path = MODEL_DATA["drivers"]
) -> None:
    from dissertation.covid.chapter.preparation import prepare_drivers

    write_parquet(prepare_drivers(files), produces)


def task_observed(
    files: dict[str, Any] = raw(
        *FOR_COMPARISON, "cases_by_age", "cases_by_state", "first_doses", "age_shares", "counties"
    ),
    parameters: dict[str, Path] = tables("scalars"),
    produces: Path = OBSERVED,
) -> None:
    from dissertation.covid.chapter.preparation import prepare_observed
    from dissertation.covid.chapter.published import Published

    write_parquet(prepare_observed(files, Published(parameters)["population_germany"]), produces)


def task_stand_ins(
    slot: Slot = STUDY.slot("microcensus"),
    files: dict[str, Any] = raw(*FOR_SIMULATION),
    produces: Path = MODEL_DATA["stand_ins"],
) -> None:
    from dissertation.covid.chapter.preparation import missing_files

    write_json(missing_files(slot, files), produces)
