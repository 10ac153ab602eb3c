"""The three restricted tables: ELSA's panel, its careers, and simulated retirees."""

from typing import Annotated

import pandas as pd

from dissertation.errors import BuildError
from dissertation.health.chapter import config
from dissertation.health.chapter.data.published import Published
from dissertation.health.chapter.data.stand_in_elsa import simulate_slots
from dissertation.health.chapter.data.stand_in_population import Population, SurveyDesign
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.declare import step

Tables = Annotated[dict[str, pd.DataFrame], config.TABLES]
ElsaBasis = Annotated[Basis, config.TABLES["elsa"]]
Truth = Annotated[Population | None, config.TRUTH]


@step(config.TABLES, rests_on=config.SLOTS)
def prepare_elsa(
    slots: Annotated[dict[str, Slot], config.SLOTS],
    published: Annotated[Published, config.PUBLISHED],
    population: Annotated[Population, config.POPULATION],
    design: Annotated[SurveyDesign, config.SURVEY_DESIGN],
    sizes: config.Sizes = config.SIZES,
) -> dict[str, pd.DataFrame]:
    empty = [name for name, slot in slots.items() if slot.path is None]
    if not empty:
        return {name: slot.read() for name, slot in slots.items()}
    if len(empty) < len(slots):
        raise BuildError(f"The three slots of health go together, but {empty[0]} is empty.")
    made = simulate_slots(published, population, design, sizes.per_cohort, sizes.grid, seed=0)
    return {name: slot.check(made[name]) for name, slot in slots.items()}


@step(config.TRUTH, rests_on=config.SLOTS)
def known_truth(
    population: Annotated[Population, config.POPULATION], basis: ElsaBasis
) -> Population | None:
    """Exhibits show the truth beside the estimates from a stand-in. Real data has none."""
    return population if basis == Basis.STAND_IN else None
