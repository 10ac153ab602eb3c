"""A user's panel, checked against the laws of motion."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.layout import N_WORK
from dissertation.careers.model import FIRST_AGE, Model
from dissertation.careers.states import (
    StateIndices,
    as_numbers,
    periods_of,
    require_dated_columns,
    state_indices,
)
from dissertation.careers.terms import lowest_schooling


@dataclass(frozen=True)
class Panel:
    """Rows are sorted by person and period."""

    ids: pd.Index
    persons: np.ndarray  # of each row, as a position in `ids`
    states: StateIndices
    slots: np.ndarray
    log_wages: np.ndarray  # NaN if not observed
    h16: np.ndarray  # by person

    def by_person(self, values: np.ndarray) -> np.ndarray:
        """Sums over the last axis, which runs over the rows."""
        return np.add.reduceat(values, np.flatnonzero(self.states.periods == 0), axis=-1)


def read_panel(model: Model, data: pd.DataFrame) -> Panel:
    """Experience follows from the choices. Where `data` has it too, it must agree."""
    family = FAMILIES[model.family]
    require_dated_columns(data, ["person", "h", "last_choice", "choice", "wage"], "panel")
    if (is_empty := data["person"].isna()).any():
        raise ValueError(f"Row {data.index[is_empty.argmax()]} of the panel names no person.")
    persons, ids = pd.factorize(data["person"], sort=True)
    order = np.lexsort([periods_of(data), persons])
    data = data.iloc[order].reset_index(drop=True)
    persons = persons[order]
    periods = periods_of(data)
    h = as_numbers(data["h"])
    choice = data["choice"].astype(object)
    last = data["last_choice"].astype(object)

    def refuse(is_wrong: np.ndarray | pd.Series, problem: str, **columns: np.ndarray) -> None:
        if np.any(is_wrong):
            row = int(np.argmax(is_wrong))
            cells = {**data.iloc[row], **{name: values[row] for name, values in columns.items()}}
            age = f" at age {periods[row] + FIRST_AGE:g}" * bool(np.isfinite(periods[row]))
            raise ValueError(f"Person {ids[persons[row]]}{age}: {problem.format_map(cells)}.")

    def before(is_chosen: pd.Series) -> np.ndarray:
        return (is_chosen.groupby(persons).cumsum() - is_chosen).to_numpy()

    due = data.groupby(persons).cumcount().to_numpy()
    is_first = due == 0
    refuse(periods % 1 != 0, "an age or period is missing or no whole number")
    refuse(is_first & (periods != 0), f"a history must start at age {FIRST_AGE}")
    refuse(periods < due, "there are two rows")
    refuse(periods > due, "the row of age {due} is missing", due=due + FIRST_AGE)
    refuse(periods >= model.n_periods, f"the model ends at age {FIRST_AGE + model.n_periods - 1}")
    known = ", ".join(family.choices)
    refuse(~choice.isin(family.choices), f"the choice is {{choice!r}}, and none of {known}")
    refuse(
        is_first & ~last.isin(["school", "home"]),
        "last_choice is {last_choice!r}, but must be school or home at the start",
    )
    previous = choice.shift().where(~is_first, last)
    refuse(
        last.notna() & (last != previous),
        "last_choice is {last_choice!r}, but the choice a year before was {previous!r}",
        previous=previous.to_numpy(),
    )
    lowest = max(lowest_schooling(model), 0)
    refuse(
        is_first & ~np.isin(h, range(lowest, model.max_schooling + 1)),
        f"h is {{h}}, but must be a whole number from {lowest} to {model.max_schooling}",
    )
    states = {"h": h[is_first].astype(int)[persons] + before(choice == "school")}
    states |= {f"k_{name}": before(choice == name) for name in family.occupations}
    refuse(
        (states["h"] == model.max_schooling) & (choice == "school"),
        f"school is chosen with {model.max_schooling} years of it, which is the most there can be",
    )
    for name, implied in states.items():
        if name in data:
            refuse(
                data[name].notna() & (as_numbers(data[name]) != implied),
                f"{name} is {{{name}}}, but the earlier choices give {{implied}}",
                implied=implied,
            )
    slots = choice.map(family.slots).to_numpy(dtype=np.int64)
    wages = as_numbers(data["wage"])
    has_wage = data["wage"].notna().to_numpy()
    refuse(has_wage & (slots >= N_WORK), "there is a wage, but the choice is {choice}")
    refuse(
        has_wage & ~(np.isfinite(wages) & (wages > 0)),
        "the wage is {wage}, but must be positive, or empty if it is not known",
    )
    indices = state_indices(
        model, pd.DataFrame(states | {"period": periods, "last_choice": previous})
    )
    return Panel(pd.Index(ids, name="person"), persons, indices, slots, np.log(wages), h[is_first])
