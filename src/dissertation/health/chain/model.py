"""A person is in one of a few living states, or dead. Measures show the state with error.

P(state at entry = k | age a)               entry[a, k]
P(next state = j | state k, age a)          transition[a, k, j]; the last j is death, if recorded
P(measure m = category c | state k)         emission[m][k, c]; independent given the state

The state follows a Markov chain in age. For a person seen at the ages a_1, ..., a_T with answers y,
the likelihood sums over the hidden states k_1, ..., k_T:

L = sum of entry[a_1, k_1] f(y_1 | k_1) x
    the product over t > 1 of transition[a_{t-1}, k_{t-1}, k_t] f(y_t | k_t)

f(y | k) is the product of emission[m][k, y_m] over the measures that were answered. In a row that
records a death it is 1 for the dead and 0 for the living. `fit` maximizes the sum of weight x log L
over persons.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from dissertation.health.checks import probabilities
from dissertation.numerics.checks import require_choice, require_count

Code = int | float | str
Shape = Literal["free", "constant", "logit"]


def code_key(code: object) -> float | str:
    """1, 1.0 and "1" are one code, since files do not keep them apart."""
    try:
        number = float(code)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return str(code)
    return number if np.isfinite(number) else str(code)


@dataclass(frozen=True)
class Measure:
    """The answers to one question.

    Attributes:
        categories: The codes from best to worst. A list among them makes one category of
            several codes, as in `[[1, 2, 3], [4, 5]]`.
        missing: Codes that mean no answer, such as -7. Empty cells always do.
    """

    categories: Sequence[Code | Sequence[Code]]
    missing: Sequence[Code] = ()

    def __post_init__(self) -> None:
        for name in ("categories", "missing"):
            codes = getattr(self, name)
            if np.isscalar(codes):
                raise ValueError(f"{name} is {codes!r}, but must be a list of codes.")
            object.__setattr__(self, name, tuple(c if np.isscalar(c) else tuple(c) for c in codes))
        if len(self.categories) < 2 or not all(self.groups):
            raise ValueError(f"A measure needs two categories or more, not {self.categories}.")
        codes = [*(code for group in self.groups for code in group), *self.missing]
        keys = [code_key(code) for code in codes]
        for code, key in zip(codes, keys, strict=True):
            if keys.count(key) > 1:
                raise ValueError(f"The code {code!r} stands twice in categories and missing.")

    @property
    def groups(self) -> list[tuple[Code, ...]]:
        """The codes of each category."""
        return [c if isinstance(c, tuple) else (c,) for c in self.categories]


@dataclass(frozen=True, kw_only=True)
class Model:
    """A hidden Markov model, and the columns of a panel with one row for each person and wave.

    Attributes:
        measures: For each column that measures the state, its codes.
        n_states: The number of living states. State 0 is the one with the best answers.
        transitions: One matrix for each age ("free"), for all ages ("constant"), or a multinomial
            logit in a polynomial of age ("logit").
        entry: The same choice for the state in a person's first row.
        degree: The degree of that polynomial.
        measurement_error: If false, the categories of the only measure are the states.
        person: The column that identifies persons.
        age: The column of ages, or of whatever else the chain moves by, such as the wave.
        age_step: Units of age in one step of the chain. With 2, ages 50 and 51 form group 50.
        wave: A column that counts the waves. If it is named, age is read from a person's first row
            alone and rises by one step a wave, whatever the timing of the interviews.
        dead: A column that is 1 in a last row that records a death, and 0 elsewhere.
        weight: A column of sampling weights, constant within a person.

    Example:
        >>> from dissertation import health
        >>> rating = health.Measure([[1, 2, 3], [4, 5]], missing=[-7])
        >>> health.Model(measures={"rating": rating}, age_step=2, dead="died").columns
        ['person', 'age', 'died', 'rating']
    """

    measures: Mapping[str, Measure]
    n_states: int = 2
    transitions: Shape = "constant"
    entry: Shape = "free"
    degree: int = 1
    measurement_error: bool = True
    person: str = "person"
    age: str = "age"
    age_step: int = 1
    wave: str | None = None
    dead: str | None = None
    weight: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.measures, Mapping) or not self.measures:
            raise ValueError("measures must name at least one column, with its Measure.")
        for name, measure in self.measures.items():
            if not isinstance(measure, Measure):
                raise ValueError(f"measures[{name!r}] must be a Measure, not {measure!r}.")
        for name in ("n_states", "degree", "age_step"):
            require_count(name, getattr(self, name), 1)
        for name in ("transitions", "entry"):
            require_choice(name, getattr(self, name), get_args(Shape))
        for name in self.columns:
            if self.columns.count(name) > 1:
                raise ValueError(f"The model gives the column {name!r} two roles.")
        if not self.measurement_error and self.n_categories != [self.n_states]:
            raise ValueError(
                f"Without measurement error, {self.n_states} states need one measure with "
                f"{self.n_states} categories. Join codes in lists, as in [[1, 2, 3], [4, 5]]."
            )

    @property
    def columns(self) -> list[str]:
        """All columns that the panel must have."""
        roles = (self.person, self.age, self.wave, self.dead, self.weight)
        return [*(name for name in roles if name is not None), *self.measures]

    @property
    def n_categories(self) -> list[int]:
        return [len(measure.categories) for measure in self.measures.values()]

    @property
    def n_destinations(self) -> int:
        """The living states, and death if it is recorded."""
        return self.n_states + (self.dead is not None)


@dataclass(frozen=True, eq=False)
class Chain:
    """The probabilities of a hidden Markov model.

    Attributes:
        ages: The age groups, each by its first age.
        entry: [age, state] for those first seen at that age. One row serves for all ages.
        transition: [age, state, next state] from each age but the last, with death as a last
            column if the model records it. One matrix serves for all ages.
        emission: For each measure, the probabilities of its answers [state, category].
    """

    ages: Sequence[int]
    entry: np.ndarray
    transition: np.ndarray
    emission: Mapping[str, np.ndarray]

    def __post_init__(self) -> None:
        n_ages = len(self.ages)
        if n_ages < 2 or any(age != int(age) for age in self.ages):
            raise ValueError(f"ages must be two whole numbers or more, not {self.ages}.")
        object.__setattr__(self, "ages", tuple(int(age) for age in self.ages))
        for name, n_rows, n_dimensions in (("entry", n_ages, 2), ("transition", n_ages - 1, 3)):
            table = probabilities(name, getattr(self, name))
            if table.ndim == n_dimensions - 1:
                table = np.stack([table] * n_rows)
            if table.ndim != n_dimensions or len(table) != n_rows:
                raise ValueError(
                    f"{name} has the shape {table.shape}, but {n_ages} ages need "
                    f"{n_dimensions} dimensions, the first of length {n_rows}."
                )
            object.__setattr__(self, name, table)
        emission = {m: probabilities(f"emission[{m!r}]", p) for m, p in self.emission.items()}
        object.__setattr__(self, "emission", emission)

    @property
    def persistence(self) -> np.ndarray:
        """[age, state]: the probability of staying in a state, given survival."""
        living = self.transition[:, :, : self.entry.shape[1]]
        return np.einsum("akk->ak", living) / np.maximum(living.sum(axis=2), 1e-300)


def require_match(model: Model, chain: Chain) -> None:
    """The chain has the states, measures and steps of the model."""
    if set(chain.emission) != set(model.measures):
        raise ValueError(
            f"The chain has the measures {list(chain.emission)}, the model {list(model.measures)}."
        )
    shapes = {
        "entry": (chain.entry.shape[1:], (model.n_states,)),
        "transition": (chain.transition.shape[1:], (model.n_states, model.n_destinations)),
    }
    for name, n_categories in zip(model.measures, model.n_categories, strict=True):
        shapes[f"emission[{name!r}]"] = (chain.emission[name].shape, (model.n_states, n_categories))
    for name, (found, needed) in shapes.items():
        if found != needed:
            raise ValueError(f"The chain's {name} has the shape {found}; the model needs {needed}.")
    if (np.diff(chain.ages) != model.age_step).any() or chain.ages[0] % model.age_step:
        raise ValueError(
            f"The chain's ages must be consecutive multiples of age_step, {model.age_step}."
        )
