"""Tidy tables from the public files and the slots, or from their stand-ins."""

from pathlib import Path
from typing import Any

from pytask import task

from dissertation.demography.chapter import inputs
from dissertation.demography.chapter.inputs import STUDY
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.files import write_parquet

SINGLE_FILES = {
    "population": inputs.POPULATION_FILE,
    "interest": inputs.INTEREST_FILE,
    "employees": inputs.EMPLOYEES_FILE,
    "vacancies": inputs.VACANCIES_FILE,
}

for name, source in SINGLE_FILES.items():

    @task(id=name)
    def task_prepare_series(
        name: str = name,
        file: Path | None = source,
        produces: Path = STUDY.data(f"{name}.parquet"),
    ) -> None:
        from dissertation.demography.chapter import public_data, stand_in_public

        read, stand_in = getattr(public_data, f"read_{name}"), getattr(stand_in_public, name)
        write_parquet(read(file) if file else stand_in(), produces)


def task_prepare_life_tables(
    files: dict[str, Any] = inputs.MORTALITY_FILES,
    produces: dict[str, Path] = {
        "scaled": STUDY.data("demography.parquet"),
        "smooth": STUDY.data("demography_smooth.parquet"),
    },
) -> None:
    from dissertation.demography.chapter import public_data, stand_in_public

    real = all(files.values())
    mortality = public_data.read_mortality(files) if real else stand_in_public.mortality()
    for name, table in public_data.life_tables(mortality).items():
        write_parquet(table, produces[name])


def task_prepare_accounts(
    files: dict[str, Any] = inputs.ACCOUNTS_FILES, produces: Path = STUDY.data("accounts.parquet")
) -> None:
    from dissertation.demography.chapter import public_data, stand_in_public

    real = all(files.values())
    write_parquet(
        public_data.read_accounts(files) if real else stand_in_public.accounts(), produces
    )


def task_prepare_panels(
    slots: dict[str, Slot] = inputs.PANEL_SLOTS,
    regions: Path = STUDY.published("params_regions.csv"),
    thresholds: Path = STUDY.published("params_scarcity_thresholds.csv"),
    seed: int = 0,
    produces: dict[str, Path] = inputs.PANEL_FILES,
) -> None:
    import pandas as pd

    from dissertation.demography.chapter.published import read_thresholds
    from dissertation.demography.chapter.stand_in_slots import filled_panels

    tables = filled_panels(slots, pd.read_csv(regions), read_thresholds(thresholds), seed)
    for name, table in tables.items():
        write_parquet(table, produces[name])


for seed, (name, slot) in enumerate(inputs.AGE_SLOTS.items()):

    @task(id=name)
    def task_prepare_ages(
        slot: Slot = slot, seed: int = seed, produces: Path = STUDY.data(f"{name}.parquet")
    ) -> None:
        from dissertation.demography.chapter.stand_in_slots import filled_ages

        write_parquet(filled_ages(slot, seed), produces)
