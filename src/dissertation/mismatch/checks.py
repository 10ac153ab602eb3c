"""Refusals of bad rows. Rows count from 1."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from dissertation.mismatch.planner import Array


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
