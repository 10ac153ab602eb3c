"""From files, slots or stand-ins to the three tidy panels."""

from pathlib import Path
from typing import Any

from dissertation.mismatch.chapter.inputs import (
    GERMAN_SOURCES,
    PANELS,
    PUBLISHED,
    SLOTS,
    US_SOURCES,
)
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.files import write_parquet
from dissertation.pipeline.settings import by_profile


def task_prepare_states(
    files: dict[str, Any] = GERMAN_SOURCES, produces: Path = PANELS["states"]
) -> None:
    from dissertation.mismatch.chapter.data_states import read_states
    from dissertation.mismatch.chapter.stand_in_public import simulate_states

    write_parquet(read_states(files) if all(files.values()) else simulate_states(), produces)


def task_prepare_industries(
    files: dict[str, Any] = US_SOURCES, produces: Path = PANELS["industries"]
) -> None:
    from dissertation.mismatch.chapter.data_industries import (
        read_industries,
        with_adjusted_searchers,
    )
    from dissertation.mismatch.chapter.stand_in_public import simulate_industries

    panel = read_industries(files) if all(files.values()) else simulate_industries()
    write_parquet(with_adjusted_searchers(panel), produces)


def task_prepare_siab(
    slots: dict[str, Slot] = SLOTS,
    published: dict[str, Path] = PUBLISHED,
    persons_per_sector: int = by_profile(smoke=60, default=400, paper=4000),
    most_records: int = by_profile(smoke=300_000, default=1_500_000, paper=8_000_000),
    produces: Path = PANELS["siab"],
) -> None:
    from dissertation.mismatch.chapter.data_siab import build_panels
    from dissertation.mismatch.chapter.published import Published

    sizes = {"persons_per_sector": persons_per_sector, "most_records": most_records}
    write_parquet(build_panels(slots, Published.read(published), **sizes), produces)
