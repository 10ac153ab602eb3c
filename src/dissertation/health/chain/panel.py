"""From a tidy table to one row for each person and age group, from entry to the last sighting."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.health.chain.model import Measure, Model, code_key
from dissertation.health.checks import numbers
from dissertation.numerics.checks import require_columns, shown
from dissertation.numerics.limits import require_memory

MISSING = -1
# Patterns that every panel has. Answers follow them.
DEAD = 0
UNKNOWN = 1
SILENT = 2
MAX_AGE_GROUPS = 10_000
Place = Callable[[int], str]


@dataclass(frozen=True)
class Panel:
    """Rows are sorted by person and age. A skipped wave has a row without answers."""

    ages: np.ndarray  # first age of each group
    persons: pd.Index
    weights: np.ndarray  # by person
    person: np.ndarray
    group: np.ndarray
    depth: np.ndarray  # steps since entry
    pattern: np.ndarray
    answers: np.ndarray  # [pattern, measure]: the category, or MISSING
    source: np.ndarray  # for each row of the table, its row here

    @property
    def alive(self) -> np.ndarray:
        return self.pattern >= SILENT


def read_panel(model: Model, data: pd.DataFrame, ages: Sequence[int] | None = None) -> Panel:
    """`ages` are those of a given chain; by default they are the panel's own."""
    require_columns("The data", data, model.columns)
    person, persons = pd.factorize(data[model.person], sort=True)
    if (person < 0).any():
        label = shown(data.index[person.argmin()])
        raise ValueError(f"Column {model.person!r} is empty in the row labelled {label}.")
    clock_name = model.wave or model.age
    clock = numbers(data, clock_name)
    order = np.lexsort((clock, person))
    data = data[model.columns].iloc[order]
    person = person[order]
    clock = clock[order]
    is_first = np.diff(person, prepend=-1) != 0

    def place(row: int) -> str:
        return f"{model.person} {shown(persons[person[row]])} at {clock_name} {shown(clock[row])}"

    group = _age_groups(model, data, clock, person, is_first, place)
    answers = np.column_stack(
        [_categories(name, measure, data[name], place) for name, measure in model.measures.items()]
    )
    dead = _deaths(model, data, is_first, answers, place)
    if ages is None:
        ages = _span(model, group, place)
    group = group - ages[0] // model.age_step
    _refuse(
        (group < 0) | (group >= len(ages)),
        lambda row: f"The row of {place(row)} is outside the ages {ages[0]} to {ages[-1]}.",
    )
    group = group.astype(np.int64)

    is_last = np.append(is_first[1:], True)
    entry = group[is_first]
    length = group[is_last] - group[is_first] + 1
    require_memory(100.0 * length.sum(), f"A panel of {length.sum():,} person-waves")
    start = np.cumsum(length) - length
    position = start[person] + group - entry[person]
    full_person = np.repeat(np.arange(len(persons)), length)
    depth = np.arange(length.sum()) - start[full_person]

    distinct, index = _distinct_rows(answers, model.n_categories)
    pattern = np.full(len(depth), SILENT)
    # A death that is recorded after a gap may have happened in any step of the gap.
    for row in np.flatnonzero(dead & (np.diff(group, prepend=0) > 1)):
        pattern[position[row - 1] + 1 : position[row]] = UNKNOWN
    pattern[position] = np.where(dead, DEAD, index + SILENT + 1)
    return Panel(
        ages=np.array(ages),
        persons=pd.Index(persons, name=model.person),
        weights=_weights(model, data, person, is_first, place),
        person=full_person,
        group=entry[full_person] + depth,
        depth=depth,
        pattern=pattern,
        answers=np.vstack([np.full((SILENT + 1, answers.shape[1]), MISSING), distinct]),
        source=position[np.argsort(order)],
    )


def _refuse(wrong: np.ndarray, message: Place) -> None:
    if wrong.any():
        more = f" {wrong.sum():,} rows have this fault." if wrong.sum() > 1 else ""
        raise ValueError(message(int(wrong.argmax())) + more)


def _age_groups(
    model: Model,
    data: pd.DataFrame,
    clock: np.ndarray,
    person: np.ndarray,
    is_first: np.ndarray,
    place: Place,
) -> np.ndarray:
    _refuse(
        ~is_first & (np.diff(clock, prepend=np.nan) == 0),
        lambda row: f"There are two rows for {place(row)}.",
    )
    age = numbers(data, model.age, may_be_missing=True)
    _refuse(
        is_first & ~(age >= 0),
        lambda row: f"The first row of {place(row)} needs an age, but has {shown(age[row])}.",
    )
    group = np.floor(age / model.age_step)
    if model.wave is None:
        _refuse(
            ~is_first & (np.diff(group, prepend=np.nan) == 0),
            lambda row: (
                f"The row of {place(row)} is that person's second in one age group. "
                "If interviews are unevenly spaced, name the column of waves as `wave`."
            ),
        )
        return group
    _refuse(clock % 1 != 0, lambda row: f"The wave is no whole number for {place(row)}.")
    waves = clock - clock[is_first][person]
    pace = ((age - age[is_first][person]) / np.maximum(waves, 1))[~is_first & (age >= 0)]
    if len(pace) and not 2 / 3 <= np.median(pace) / model.age_step <= 3 / 2:
        raise ValueError(
            f"{model.age!r} typically rises by {np.median(pace):g} when {model.wave!r} rises by 1, "
            f"but age_step is {model.age_step}. Number the waves 1, 2, 3 and set age_step to "
            "the time between them."
        )
    return group[is_first][person] + waves


def _span(model: Model, group: np.ndarray, place: Place) -> range:
    if group.max() - group.min() >= MAX_AGE_GROUPS:
        raise ValueError(
            f"From {place(int(group.argmin()))} to {place(int(group.argmax()))} are more than "
            f"{MAX_AGE_GROUPS:,} steps of the chain."
        )
    step = model.age_step
    return range(int(group.min()) * step, int(group.max()) * step + 1, step)


def _categories(name: str, measure: Measure, column: pd.Series, place: Place) -> np.ndarray:
    known = {code_key(code): c for c, group in enumerate(measure.groups) for code in group}
    known |= {code_key(code): MISSING for code in measure.missing}
    index, values = pd.factorize(column)
    undeclared = MISSING - 1
    categories = np.array([*(known.get(code_key(v), undeclared) for v in values), MISSING])[index]
    _refuse(
        categories == undeclared,
        lambda row: (
            f"Column {name!r} has {shown(column.iloc[row])} for {place(row)}, which is not among "
            f"its categories {list(measure.categories)}. If the code means no answer, declare it "
            "in `missing`."
        ),
    )
    return categories


def _deaths(
    model: Model, data: pd.DataFrame, is_first: np.ndarray, answers: np.ndarray, place: Place
) -> np.ndarray:
    if model.dead is None:
        return np.zeros(len(data), dtype=bool)
    flag = numbers(data, model.dead)
    _refuse(
        (flag != 0) & (flag != 1),
        lambda row: f"Column {model.dead!r} has {shown(flag[row])} for {place(row)}, not 0 or 1.",
    )
    dead = flag == 1
    _refuse(
        np.roll(dead, 1) & ~is_first,
        lambda row: f"The row of {place(row)} comes after that person's death.",
    )
    _refuse(dead & is_first, lambda row: f"The first row of {place(row)} records a death.")
    _refuse(
        dead & (answers != MISSING).any(axis=1),
        lambda row: (
            f"The row of {place(row)} records a death but has answers. A death takes a row of "
            "its own, after the last interview."
        ),
    )
    return dead


def _weights(
    model: Model, data: pd.DataFrame, person: np.ndarray, is_first: np.ndarray, place: Place
) -> np.ndarray:
    if model.weight is None:
        return np.ones(is_first.sum())
    weight = numbers(data, model.weight)
    _refuse(weight < 0, lambda row: f"The weight of {place(row)} is negative.")
    _refuse(
        weight != weight[is_first][person],
        lambda row: f"The weight of {place(row)} differs from that in the person's first row.",
    )
    if not weight.any():
        raise ValueError(f"All weights in {model.weight!r} are zero.")
    return weight[is_first]


def _distinct_rows(answers: np.ndarray, n_categories: list[int]) -> tuple[np.ndarray, np.ndarray]:
    index = np.zeros(len(answers), dtype=np.int64)
    for column, n in zip(answers.T, n_categories, strict=True):
        index = pd.factorize(index * (n + 1) + column + 1)[0]
    distinct = np.empty((index.max() + 1, answers.shape[1]), dtype=np.int64)
    distinct[index] = answers
    return distinct, index
