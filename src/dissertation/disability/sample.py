"""A user's table, checked and laid out as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.disability.kernel_sums import Array
from dissertation.numerics.checks import require_columns

FEWEST_IN_A_CLASS = 10


@dataclass(frozen=True)
class Sample:
    """`covariates` has the columns of the first index, then those of the second."""

    outcome: Array
    covariates: Array
    columns: pd.MultiIndex  # (index, variable)
    rows: pd.Index
    n_first: int
    signs: tuple[int, int]
    n_dropped: int

    @property
    def blocks(self) -> tuple[slice, slice]:
        return slice(0, self.n_first), slice(self.n_first, len(self.columns))

    @property
    def free(self) -> np.ndarray:
        return np.delete(np.arange(len(self.columns)), [0, self.n_first])

    @property
    def variables(self) -> pd.Index:
        return self.columns.get_level_values("variable")

    def complete(self, params: Array) -> Array:
        """All coefficients, from the free ones."""
        return np.insert(params, [0, self.n_first - 1], self.signs)

    def indices(self, coefficients: Array, covariates: Array | None = None) -> Array:
        x = self.covariates if covariates is None else covariates
        return np.column_stack([x[:, block] @ coefficients[block] for block in self.blocks])


def is_binary(values: Array) -> bool:
    return bool(((values == values.min()) | (values == values.max())).all())


def read_numbers(data: pd.DataFrame, names: Sequence[str]) -> Array:
    """These columns as floats, with NaN for what is missing."""
    require_columns("The data", data, names)
    values = np.empty((len(data), len(names)), order="F")
    for position, name in enumerate(names):
        column = data[name]
        try:
            if column.dtype.kind in "mM":
                raise TypeError
            values[:, position] = column.to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError):
            raise ValueError(
                f"The column {name!r} is not numeric. Code categories as columns of 0 and 1."
            ) from None
        if (infinite := np.isinf(values[:, position])).any():
            raise ValueError(f"The column {name!r} is infinite in row {data.index[infinite][0]}.")
    return values


def make_sample(
    data: pd.DataFrame,
    outcome: str,
    lists: tuple[Sequence[str], Sequence[str]],
    signs: tuple[int, int],
    names: tuple[str, str],
) -> Sample:
    if len(signs) != 2 or any(sign not in (-1, 1) for sign in signs):
        raise ValueError(f"signs must be two of -1 and 1, not {signs!r}.")
    if len(names) != 2 or names[0] == names[1]:
        raise ValueError(f"names must be two different names, not {names!r}.")
    _check_lists(outcome, lists, names)
    variables = [*lists[0], *lists[1]]
    values = read_numbers(data, [outcome, *variables])
    complete = ~np.isnan(values).any(axis=1)
    if complete.sum() <= len(variables) + 1:
        emptiest = [outcome, *variables][np.isnan(values).sum(axis=0).argmax()]
        hint = "" if complete.all() else f" Most values are missing in {emptiest!r}."
        raise ValueError(f"Only {complete.sum()} rows are complete, which is too few.{hint}")
    y = values[complete, 0]
    x = np.asfortranarray(values[complete, 1:])
    _check_outcome(y, outcome)
    _check_columns(x, variables, normalizing=(0, len(lists[0])))
    pairs = [(name, v) for name, members in zip(names, lists, strict=True) for v in members]
    columns = pd.MultiIndex.from_tuples(pairs, names=["index", "variable"])
    n_dropped = int((~complete).sum())
    return Sample(y, x, columns, data.index[complete], len(lists[0]), signs, n_dropped)


def _check_lists(outcome: str, lists: Sequence[Sequence[str]], names: Sequence[str]) -> None:
    for name, members in zip(names, lists, strict=True):
        if isinstance(members, str) or not len(members):
            raise ValueError(f"The index {name!r} needs a list of one or more column names.")
        if outcome in members:
            raise ValueError(f"The outcome {outcome!r} is also a covariate of the index {name!r}.")
        if repeated := [v for v in members if list(members).count(v) > 1]:
            raise ValueError(f"The index {name!r} lists {repeated[0]!r} twice.")
    for own, other in (lists, lists[::-1]):
        if (normalizing := next(iter(own))) in other:
            raise ValueError(
                f"The normalizing variable {normalizing!r} is in both indices. Each list must "
                "begin with a variable that the other lacks."
            )
    if sum(map(len, lists)) == 2:
        raise ValueError("With one variable in each index there is no coefficient to estimate.")


def _check_outcome(y: Array, name: str) -> None:
    if (other := (y != 0) & (y != 1)).any():
        raise ValueError(f"The outcome {name!r} must be binary (0 or 1), but has {y[other][0]:g}.")
    for value in (0, 1):
        if (count := int((y == value).sum())) < FEWEST_IN_A_CLASS:
            raise ValueError(
                f"The outcome {name!r} is {value} in only {count} complete rows; "
                f"at least {FEWEST_IN_A_CLASS} are needed."
            )


def _check_columns(x: Array, variables: list[str], normalizing: tuple[int, int]) -> None:
    for name, column in zip(variables, x.T, strict=True):
        if np.ptp(column) <= 1e-13 * np.abs(column).max():
            raise ValueError(f"The column {name!r} is constant. An index has no intercept.")
    for position in normalizing:
        if is_binary(x[:, position]):
            raise ValueError(
                f"The normalizing variable {variables[position]!r} is binary. Begin its list "
                "with a continuous variable."
            )
    names = list(dict.fromkeys(variables))
    distinct = x[:, [variables.index(name) for name in names]]
    correlation = np.atleast_2d(np.corrcoef(distinct, rowvar=False))
    for k in range(1, len(names)):
        slopes = np.linalg.solve(correlation[:k, :k], correlation[:k, k])
        if 1 - slopes @ correlation[:k, k] < 1e-10:
            partners = ", ".join(repr(names[j]) for j in np.flatnonzero(np.abs(slopes) > 1e-5))
            raise ValueError(f"The column {names[k]!r} is collinear with {partners}.")
