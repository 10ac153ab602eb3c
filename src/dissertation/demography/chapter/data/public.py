"""Each public series, from its files or else from its stand-in."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.demography.chapter import config
from dissertation.demography.chapter.data import readers, stand_in_public
from dissertation.pipeline.declare import step


@step(config.POPULATION)
def population(file: Annotated[Path | None, config.POPULATION_FILE]) -> pd.DataFrame:
    return readers.read_population(file) if file else stand_in_public.population()


@step(config.MORTALITY)
def mortality(files: Annotated[Mapping[str, Path], config.MORTALITY_FILES]) -> readers.Mortality:
    return readers.read_mortality(files) if all(files.values()) else stand_in_public.mortality()


@step(config.ACCOUNTS)
def accounts(files: Annotated[Mapping[str, Path], config.ACCOUNTS_FILES]) -> pd.DataFrame:
    return readers.read_accounts(files) if all(files.values()) else stand_in_public.accounts()


@step(config.INTEREST)
def interest(file: Annotated[Path | None, config.INTEREST_FILE]) -> pd.DataFrame:
    return readers.read_interest(file) if file else stand_in_public.interest()


@step(config.EMPLOYEES)
def employees(file: Annotated[Path | None, config.EMPLOYEES_FILE]) -> pd.DataFrame:
    return readers.read_employees(file) if file else stand_in_public.employees()


@step(config.VACANCIES)
def vacancies(file: Annotated[Path | None, config.VACANCIES_FILE]) -> pd.DataFrame:
    return readers.read_vacancies(file) if file else stand_in_public.vacancies()
