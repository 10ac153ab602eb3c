"""The entries of an index's list: a column, `C(column)` for categories, or `I(column**2)`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from dissertation.disability.kernel_sums import Array
from dissertation.numerics.checks import require_columns

MOST_LEVELS = 60


@dataclass(frozen=True)
class Term:
    """`levels` are the categories in the sample. The first is the base, and has no column."""

    text: str
    variable: str
    power: int = 1
    is_categorical: bool = False
    levels: tuple[str, ...] = ()

    @property
    def labels(self) -> list[str]:
        if self.is_categorical:
            return [f"{self.variable}[{level}]" for level in self.levels[1:]]
        return [self.text]

    def read(self, data: pd.DataFrame) -> pd.Series:
        """The variable as floats or as names of categories, and NaN where it is missing."""
        if self.is_categorical:
            return data[self.variable].astype(object).map(_level, na_action="ignore")
        return pd.Series(read_numbers(data, self.variable), data.index)

    def with_levels(self, values: pd.Series) -> Self:
        if not self.is_categorical:
            return self
        levels = sorted(values.unique(), key=_rank)
        if not 2 <= len(levels) <= MOST_LEVELS:
            raise ValueError(
                f"{self.text} needs from 2 to {MOST_LEVELS} categories, and has {len(levels)}."
            )
        return replace(self, levels=tuple(levels))

    def columns(self, values: pd.Series) -> Array:
        if not self.is_categorical:
            return values.to_numpy(dtype=float)[:, None] ** self.power
        if len(unknown := values[values.notna() & ~values.isin(self.levels)]):
            raise ValueError(
                f"The column {self.variable!r} is {unknown.iloc[0]!r} in row {unknown.index[0]}, "
                "a category that the fit has not seen."
            )
        dummies = np.column_stack([values == level for level in self.levels[1:]])
        return np.where(values.isna().to_numpy()[:, None], np.nan, dummies)


def parse(text: str, headings: Sequence[str] | pd.Index = ()) -> Term:
    """A column that has this very heading comes first."""
    if isinstance(text, str) and text not in headings:
        if found := re.fullmatch(r"C\((.+)\)", text):
            return Term(text, found[1].strip(), is_categorical=True)
        if found := re.fullmatch(r"I\((.+?)\s*(?:\*\*|\^)\s*([2-9])\s*\)", text):
            return Term(text, found[1].strip(), int(found[2]))
    return Term(text, text)


def design(terms: Sequence[Term], data: pd.DataFrame) -> Array:
    """The columns of all terms, with NaN for what is missing."""
    require_columns("The data", data, [term.variable for term in terms])
    return np.asfortranarray(np.hstack([term.columns(term.read(data)) for term in terms]))


def read_numbers(data: pd.DataFrame, name: str) -> Array:
    column = data[name]
    try:
        if column.dtype.kind in "mM":
            raise TypeError
        values = column.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise ValueError(
            f"The column {name!r} is not numeric. A covariate with categories is listed as "
            f"'C({name})'."
        ) from None
    if (infinite := np.isinf(values)).any():
        raise ValueError(f"The column {name!r} is infinite in row {data.index[infinite][0]}.")
    return values


def _level(value: object) -> str:
    """The same for 2, 2.0 and "2", so that a file's format changes no category."""
    return re.sub(r"^(-?\d+)\.0+$", r"\1", str(value))


def _rank(level: str) -> tuple[float, str]:
    return float(level) if re.fullmatch(r"-?\d+(\.\d+)?", level) else np.inf, level
