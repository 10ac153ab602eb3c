"""States as users name them, and their places in the arrays of the solver."""

import itertools
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.careers.cells import count_cells, locate
from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.layout import CLASS_OF_SLOT, N_WORK
from dissertation.careers.model import FIRST_AGE, Model
from dissertation.careers.terms import lowest_schooling
from dissertation.numerics.checks import require_columns


@dataclass(frozen=True)
class StateIndices:
    periods: np.ndarray
    experience: np.ndarray  # row, slot
    cells: np.ndarray
    classes: np.ndarray
    lanes: np.ndarray


def require_dated_columns(table: pd.DataFrame, columns: list[str], what: str) -> None:
    require_columns(f"The {what}", table, columns)
    if "age" not in table and "period" not in table:
        raise ValueError(f"The {what} must have a column age, or period (0 at age {FIRST_AGE}).")


def as_numbers(column: pd.Series) -> np.ndarray:
    """NaN where a cell holds no number."""
    return pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)


def periods_of(table: pd.DataFrame) -> np.ndarray:
    return as_numbers(table["age"]) - FIRST_AGE if "age" in table else as_numbers(table["period"])


def state_indices(model: Model, states: pd.DataFrame) -> StateIndices:
    family = FAMILIES[model.family]
    names = [f"k_{name}" for name in family.occupations]
    require_dated_columns(states, ["h", *names, "last_choice"], "table of states")

    def refuse(is_wrong: np.ndarray | np.bool, problem: str) -> None:
        if is_wrong.any():
            raise ValueError(f"The state in row {states.index[np.argmax(is_wrong)]} {problem}.")

    periods = periods_of(states)
    h = as_numbers(states["h"])
    lowest = lowest_schooling(model)
    years = np.column_stack([as_numbers(states[name]) for name in names])
    refuse(~np.isin(periods, range(model.n_periods)), "lies outside the model's periods")
    refuse(
        ~np.isin(h, range(lowest, model.max_schooling + 1)),
        f"needs a whole h from {max(lowest, 0)} to {model.max_schooling}",
    )
    refuse(~np.isin(years, range(model.n_periods)).all(axis=1), "has impossible years of work")
    refuse(years.sum(axis=1) > periods, f"has more years of work than years since age {FIRST_AGE}")
    last = states["last_choice"].astype(object).map(family.slots)
    refuse(last.isna().to_numpy(), f"needs a last_choice among {', '.join(family.choices)}")
    experience = np.zeros((len(states), N_WORK), dtype=np.int64)
    experience[:, [family.slots[name] for name in family.occupations]] = years
    return StateIndices(
        periods=periods.astype(np.int64),
        experience=experience,
        cells=locate(experience, len(names)),
        classes=np.take(CLASS_OF_SLOT, last.to_numpy(dtype=int)),
        lanes=h.astype(np.int64) - lowest,
    )


def count_states(model: Model) -> int:
    """Those that can be reached from some initial schooling, with their last choice and type."""
    family = FAMILIES[model.family]
    n_occupations = len(family.occupations)
    starts = {int(row["h16"]) for row in model.initial_conditions}

    def with_at_most(years: int) -> int:
        return count_cells(years, n_occupations) if years >= 0 else 0

    total = 2 * len(starts)  # at first, the last choice is school or home
    levels = range(min(starts), model.max_schooling + 1)
    for t, h in itertools.product(range(1, model.n_periods), levels):
        # The fewest years of school leave the most for work. Work and home took at least a year.
        fewest = min(h - start for start in starts if start <= h)
        total += (n_occupations + 1) * with_at_most(t - fewest - 1)
        if taken := [h - start for start in starts if start < h]:
            total += with_at_most(t - min(taken))
    return total * family.n_types
