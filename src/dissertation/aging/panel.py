"""A tidy table, checked and laid out for the filter."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from dissertation.aging.parameters import Layout
from dissertation.numerics.limits import require_memory

BLOCK = 512  # persons filtered at once; one size, so that all panels share compiled code


@dataclass(frozen=True)
class Block:
    persons: np.ndarray
    powers: np.ndarray  # (period, 3 M, BLOCK): 1, y and y^2 of the centred measures; 0 if missing
    signs: np.ndarray  # (period, BLOCK): of the last measure, 1 for alive and -1 for dead
    present: np.ndarray  # (period, BLOCK): the last record is yet to come, or is this one


@dataclass(frozen=True)
class Panel:
    persons: pd.Index
    values: np.ndarray  # (period, measure, person), NaN if missing
    last: np.ndarray  # each person's last period with a record, or -1

    @cached_property
    def centre(self) -> np.ndarray:
        """Each measure's mean. Taking it out keeps sums of squares from cancelling."""
        counts = np.isfinite(self.values).sum((0, 2))
        return np.nansum(self.values, (0, 2)) / np.maximum(counts, 1)

    @cached_property
    def blocks(self) -> list[Block]:
        """Persons who leave at the same time share a block, whose filter stops there."""
        order = np.argsort(-self.last, kind="stable")
        blocks = []
        for first in range(0, len(order), BLOCK):
            persons = order[first : first + BLOCK]
            length = max(self.last[persons[0]], 0) + 1
            padding = (0, BLOCK - len(persons))
            values = self.values[:length, :, persons]
            values = np.pad(values, ((0, 0), (0, 0), padding), constant_values=np.nan)
            centred = np.nan_to_num(values - self.centre[:, None])
            powers = np.ascontiguousarray(np.hstack([np.isfinite(values), centred, centred**2]))
            present = np.arange(length)[:, None] <= np.pad(self.last[persons], padding)
            blocks.append(Block(persons, powers, np.nan_to_num(2 * values[:, -1] - 1), present))
        return blocks


def read_panel(layout: Layout, data: pd.DataFrame, person: str, period: str) -> Panel:
    """Rows may be absent and cells empty. A measure is ignored outside its declared periods."""
    if person == "id" and "id" not in data and "person" in data:
        person = "person"  # the other engines' spelling
    _check_rows(layout, data, person, period)
    codes, persons = pd.factorize(data[person])
    times = pd.Index(layout.periods).get_indexer(data[period])
    shape = (len(layout.periods), len(layout.measures), len(persons))
    n_parameters = len(layout.keys)
    require_memory(
        8 * (6 * math.prod(shape) + 6 * n_parameters**2),
        f"A model of {n_parameters:,} parameters on {shape[2]:,} persons and {shape[0]:,} periods",
    )
    values = np.full(shape, np.nan)
    for m, name in enumerate(layout.measures):
        values[times, m, codes] = _numbers(data, name, person, period)
    if layout.model.survival:
        _check_deaths(layout, values, persons)
        entry = np.isfinite(values).any(1).argmax(0)
        values[entry, -1, np.arange(len(persons))] = np.nan
    values[layout.system[:, 0] < 0] = np.nan
    recorded = np.isfinite(values).any(1)
    last = np.where(recorded, np.arange(len(values))[:, None], -1).max(0)
    return Panel(pd.Index(persons, name=person), values, last)


def _check_rows(layout: Layout, data: pd.DataFrame, person: str, period: str) -> None:
    for name in (person, period, *layout.measures):
        if (count := list(data.columns).count(name)) != 1:
            role = {person: "persons", period: "periods"}.get(name, "measure")
            amount = "more than one" if count else "no"
            raise ValueError(f"The data has {amount} column {name!r} for the {role}.")
    if data.empty:
        raise ValueError("The data has no rows.")
    if (unnamed := data[person].isna()).any():
        raise ValueError(f"The column {person!r} is empty in row {unnamed.idxmax()}.")
    if (outside := ~data[period].isin(layout.periods)).any():
        raise ValueError(
            f"Person {data[person][outside].iloc[0]} has the {period} "
            f"{data[period][outside].tolist()[0]!r}; the model's periods are {layout.periods}."
        )
    if (repeated := data.duplicated([person, period])).any():
        who, when = (data[column][repeated].iloc[0] for column in (person, period))
        raise ValueError(f"Person {who} has more than one row for {period} {when}.")


def _numbers(data: pd.DataFrame, name: str, person: str, period: str) -> np.ndarray:
    column = data[name]
    if column.dtype.kind in "mMc":
        raise ValueError(f"The measure {name!r} is not numeric: it has the type {column.dtype}.")
    plain = column if column.dtype.kind in "biuf" else column.astype(object)
    numbers = pd.to_numeric(plain, errors="coerce").to_numpy(float, na_value=np.nan)
    if (wrong := column.notna().to_numpy() & ~np.isfinite(numbers)).any():
        value, who, when = (data[c].iloc[wrong.argmax()] for c in (name, person, period))
        raise ValueError(
            f"The measure {name!r} is not numeric: '{value}' for person {who}, {period} {when}."
        )
    return numbers


def _check_deaths(layout: Layout, values: np.ndarray, persons: pd.Index) -> None:
    alive = values[:, -1]
    name = layout.measures[-1]
    died = alive == 0
    deaths = died.cumsum(0)
    for wrong, problem in (
        (np.isfinite(alive) & ~died & (alive != 1), f"{name!r} is neither 0 nor 1"),
        ((deaths > died) & np.isfinite(alive), f"{name!r} must be empty after its first 0"),
        ((deaths > 0) & np.isfinite(values[:, :-1]).any(1), f"has measures after {name!r} was 0"),
    ):
        if wrong.any():
            t, i = np.argwhere(wrong)[0]
            raise ValueError(f"Person {persons[i]}, period {layout.periods[t]}: {problem}.")
