"""From the slot, the files or stand-ins to one table of people for each fit."""

from pathlib import Path
from typing import Any

from pytask import task

from dissertation.disability.chapter.inputs import (
    COUNTRIES,
    CUTOFFS,
    HRS_SOURCE,
    PEOPLE,
    PUBLISHED,
    SAGE_SLOT,
    TRUTHS,
)
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.files import write_json, write_parquet
from dissertation.pipeline.settings import by_profile

MOST_ROWS = by_profile(smoke=800, default=None, paper=None)

for cutoff in CUTOFFS:

    @task(id=str(cutoff))
    def task_prepare_sage(
        slot: Slot = SAGE_SLOT,
        published: dict[str, Path] = PUBLISHED,
        cutoff: int = cutoff,
        most_rows: int | None = MOST_ROWS,
        produces: dict[str, Any] = {
            "people": {country: PEOPLE[f"{country}_{cutoff}"] for country in COUNTRIES},
            "truth": TRUTHS[cutoff],
        },
    ) -> None:
        from dissertation.disability.chapter.data_sage import prepare_sage
        from dissertation.disability.chapter.published import Published

        samples, truths = prepare_sage(slot, Published.read(published), cutoff, most_rows)
        for country, people in samples.items():
            write_parquet(people, produces["people"][country])
        write_json(truths, produces["truth"])


def task_prepare_hrs(
    file: Path | None = HRS_SOURCE,
    most_rows: int | None = MOST_ROWS,
    produces: Path = PEOPLE["hrs"],
) -> None:
    from dissertation.disability.chapter.data_us import read_hrs, simulate_hrs

    people = read_hrs(file) if file else simulate_hrs()
    write_parquet(people.sample(most_rows, random_state=0) if most_rows else people, produces)


def task_prepare_nhanes(
    most_rows: int | None = MOST_ROWS, produces: Path = PEOPLE["nhanes"]
) -> None:
    from dissertation.disability.chapter.data_us import read_nhanes

    write_parquet(read_nhanes().iloc[:most_rows], produces)
