"""The three restricted tables: person-month records, vacancies and regional accounts."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from dissertation.errors import BuildError
from dissertation.mismatch.chapter.data.published import Published, Segmentation
from dissertation.mismatch.chapter.data.stand_in_siab import simulate_siab
from dissertation.pipeline.data.slots import Slot


def tables_by_segmentation(
    slots: Mapping[str, Slot], published: Published, persons_per_sector: int, most_records: int
) -> Iterator[tuple[Segmentation, dict[str, pd.DataFrame], float]]:
    """The holder's tables or a stand-in of these sizes, and the share of persons in the sample.

    They come one segmentation at a time and are not stored, since they have millions of rows.
    """
    tables = {name: slot.read() for name, slot in slots.items() if slot.path}
    if tables and (empty := [name for name in ("siab", "vacancies") if name not in tables]):
        raise BuildError(
            f"The slot mismatch/{next(iter(tables))} is filled, but mismatch/{empty[0]} is not. "
            "Real and synthetic tables are never mixed: fill both siab and vacancies, or no slot."
        )
    for segmentation in published.segmentations.values():
        if tables:
            yield segmentation, tables, published.number("siab_sampling_rate")
            continue
        months = 12 * (segmentation.last_year - segmentation.first_year + 1)
        persons = min(persons_per_sector * segmentation.sectors, most_records // months)
        made, rate = simulate_siab(segmentation, published, persons)
        yield segmentation, {name: _checked(slots[name], made[name]) for name in made}, rate


def _checked(slot: Slot, stand_in: pd.DataFrame) -> pd.DataFrame:
    """As a holder's table is checked, but without the columns that would be all missing."""
    columns = tuple(c for c in slot.columns if c.name in stand_in or not c.may_be_missing)
    return replace(slot, columns=columns).check(stand_in)
