"""The life table, and the three slots or their stand-in."""

from pathlib import Path
from typing import Any

from dissertation.errors import BuildError
from dissertation.health.chapter.inputs import (
    ASSUMPTIONS,
    LIFE_TABLE,
    RDATASETS,
    SIZES,
    SLOTS,
    TABLES,
    WORLD,
    WorldInputs,
)
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.files import write_json, write_parquet


def task_prepare_life_table(
    assumptions: Path = ASSUMPTIONS, rdatasets: str | None = RDATASETS, produces: Path = LIFE_TABLE
) -> None:
    from dissertation.health.chapter.world import yearly_mortality

    write_json(yearly_mortality(assumptions, rdatasets is not None), produces)


def task_prepare_elsa(
    slots: dict[str, Slot] = SLOTS,
    world: WorldInputs = WORLD,
    sizes: dict[str, Any] = SIZES,
    produces: dict[str, Path] = TABLES,
) -> None:
    from dissertation.health.chapter.stand_in import simulate_slots
    from dissertation.health.chapter.world import World
    from dissertation.health.life.grids import Grid

    empty = [name for name, slot in slots.items() if slot.path is None]
    if 0 < len(empty) < len(slots):
        raise BuildError(f"The three slots of health go together, but {empty[0]} is empty.")
    if empty:
        made = simulate_slots(World.read(**world), sizes["per_cohort"], Grid(**sizes["grid"]), 0)
    for name, slot in slots.items():
        write_parquet(slot.check(made[name]) if empty else slot.read(), produces[name])
