"""The German states by year, from exports of the statistical office's GENESIS database.

The early files are Latin-1 and were saved again from R, with titles and notes inside the table.
The late ones are UTF-8 with semicolons, decimal commas and a quality flag after each number.
"""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.mismatch.chapter.config import GERMAN_FILES, STATES_PANEL
from dissertation.mismatch.chapter.data.published import STATE_NAMES
from dissertation.mismatch.chapter.data.stand_in_public import simulate_states
from dissertation.pipeline.declare import step

UNKNOWN = {"", "-", ".", "...", "/", "x"}  # in these tables a dash is no zero either


@step(STATES_PANEL)
def prepare_states(files: Annotated[Mapping[str, Path], GERMAN_FILES]) -> pd.DataFrame:
    return read_states(files) if all(files.values()) else simulate_states()


def read_states(files: Mapping[str, Path]) -> pd.DataFrame:
    """One row for each year `t` and state. Where two releases overlap, the later one counts."""
    early = _early_register(files["early_register"])
    late = files["late_register"]
    columns = {
        "searchers": _late(late, "Arbeitslose").combine_first(early["searchers"]),
        "vacancies": _late(late, "Gemeldete Arbeitsstellen").combine_first(early["vacancies"]),
        "gdp": _late(files["late_gdp"]) * 1e6,
        "employment": _late(files["employment"], "Insgesamt") * 1e3,
        # These two serve only to carry GDP per worker back by its growth; levels do not splice.
        "early_gdp": _early_gdp(files["early_gdp"]) * 1e6,
        "early_employees": early["searchers"] * (100 / early["rate"] - 1),
    }
    return pd.DataFrame(columns).sort_index().rename_axis(["t", "sector"]).reset_index()


def _number(text: str) -> float:
    return np.nan if text in UNKNOWN else float(text.replace(",", "."))


def _rows(path: Path, encoding: str, delimiter: str) -> list[list[str]]:
    with path.open(encoding=encoding, newline="") as stream:
        return [row for row in csv.reader(stream, delimiter=delimiter) if len(row) > 1]


def _late(path: Path, label: str | None = None) -> pd.Series:
    """The rows with this label in each state's block, or else the states' own rows."""
    years: dict[int, int] = {}
    values: dict[tuple[int, str], float] = {}
    state = ""
    for row in _rows(path, "utf-8-sig", ";"):
        if not years:
            years = {column: int(text) for column, text in enumerate(row) if text.isdigit()}
            continue
        state = row[0] if row[0] in STATE_NAMES else state
        if (label or state) in row[:2]:
            values |= {(year, state): _number(row[column]) for column, year in years.items()}
    return pd.Series(values)


def _early_register(path: Path) -> pd.DataFrame:
    """The rate is the unemployed as a percentage of themselves and the employees."""
    values = {
        (int(year), state): [_number(searchers), _number(rate), _number(vacancies)]
        for _, state, year, searchers, _, rate, vacancies in _rows(path, "latin-1", ",")
        if state in STATE_NAMES
    }
    return pd.DataFrame(values, ["searchers", "rate", "vacancies"]).T


def _early_gdp(path: Path) -> pd.Series:
    rows = _rows(path, "latin-1", ",")
    header = next(row for row in rows if STATE_NAMES[0] in row)
    return pd.Series(
        {
            (int(row[1]), state): _number(row[header.index(state)])
            for row in rows
            if row[1].isdigit()
            for state in STATE_NAMES
        }
    )
