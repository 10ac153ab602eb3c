"""Refusals of bad input, in one wording. Rows count from 1."""

from collections.abc import Collection, Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from dissertation.mismatch.planner import Array


def require_columns(frame: pd.DataFrame, names: Iterable[str], what: str) -> None:
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"The {what} must be a pandas DataFrame, not a {type(frame).__name__}.")
    if absent := [name for name in names if name not in frame]:
        raise ValueError(
            f"The {what} lacks the column(s) {', '.join(absent)}. "
            f"It has: {', '.join(map(str, frame.columns))}."
        )
    if frame.columns.has_duplicates:
        name = frame.columns[frame.columns.duplicated()][0]
        raise ValueError(f"The {what} has two columns named {name}.")
    if frame.empty:
        raise ValueError(f"The {what} has no rows.")


def name_row(frame: pd.DataFrame, row: int, key: Iterable[str]) -> str:
    return f"Row {row + 1} ({', '.join(f'{name}={frame[name].iloc[row]}' for name in key)})"


def refuse(frame: pd.DataFrame, bad: Any, column: str, problem: str, key: Iterable[str]) -> None:
    """Raise for the first row in which `bad` holds."""
    if bad.any():
        row = int(np.argmax(bad))
        value = frame[column].iloc[row]
        subject = column if pd.isna(value) else f"{column} = {value}"
        raise ValueError(f"{name_row(frame, row, key)}: {subject} {problem}.")


def amounts(frame: pd.DataFrame, column: str, key: Iterable[str]) -> Array:
    """A column of finite numbers that are not negative, with NaN where it is missing."""
    raw = frame[column]
    numeric = raw if pd.api.types.is_numeric_dtype(raw) else pd.to_numeric(raw, errors="coerce")
    values: Array = numeric.to_numpy(dtype=float, na_value=np.nan)
    refuse(frame, raw.notna().to_numpy() & ~np.isfinite(values), column, "is not a number", key)
    refuse(frame, values < 0, column, "is negative", key)
    return values


def check_fraction(name: str, value: Any, *, zero: bool = False, one: bool = False) -> None:
    """A number between 0 and 1; the flags allow the ends."""
    allowed = isinstance(value, Real) and (
        0 < float(value) < 1 or (zero and value == 0) or (one and value == 1)
    )
    if not allowed:
        interval = f"{'[' if zero else '('}0, 1{']' if one else ')'}"
        raise ValueError(f"{name} must lie in {interval}, but is {value!r}.")


def check_count(name: str, value: Any, least: int) -> None:
    if not isinstance(value, Integral) or int(value) < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, but is {value!r}.")


def check_choice(name: str, value: Any, choices: Collection[str]) -> None:
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}, but is {value!r}.")
