"""The steps that read the slot. They stand apart, so that importing `Germany` looks for no data."""

from typing import Annotated

import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.data.preparation import RawFiles, missing_files, prepare_households
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.declare import step

MICROCENSUS = config.STUDY.slot(config.SLOT)


@step(config.HOUSEHOLDS, rests_on=MICROCENSUS)
def households(
    slot: Annotated[Slot, MICROCENSUS],
    files: Annotated[RawFiles, config.public_files(*config.FOR_HOUSEHOLDS)],
) -> pd.DataFrame:
    return prepare_households(slot, files)


@step(config.STAND_INS)
def stand_ins(
    slot: Annotated[Slot, MICROCENSUS], files: Annotated[RawFiles, config.SIMULATION_FILES]
) -> dict[str, list[str]]:
    """For `Germany.from_build`."""
    return missing_files(slot, files)
