"""Refusals of bad arguments, in one wording for all engines."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from dissertation.numerics.plain import nearest


def require_count(name: str, value: Any, least: int = 1) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        given = value if isinstance(value, float) else shown(value)  # 2.0 keeps its point
        raise ValueError(f"{name} is {given}, but must be a whole number of at least {least}.")


def require_number(name: str, value: Any, interval: str = "(-inf, inf)") -> None:
    """A number in an interval such as "(0, 1]"."""
    low, high = map(float, interval[1:-1].split(","))
    ends = [low] * (interval[0] == "[") + [high] * (interval[-1] == "]")
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and (low < float(value) < high or value in ends)):
        needed = "a finite number" if -low == high == math.inf else f"a number in {interval}"
        raise ValueError(f"{name} is {shown(value)}, but must be {needed}.")


def require_level(level: Any) -> None:
    """The coverage of an interval or a confidence set."""
    require_number("level", level, "(0, 1)")


def require_choice(name: str, value: Any, valid: Iterable[str]) -> None:
    choices = list(valid)
    if value not in choices:
        raise ValueError(f"{name} is {value!r}. {nearest(str(value), choices)}")


def require_columns(name: str, frame: Any, columns: Iterable[str]) -> None:
    """A DataFrame with at least one row, and each of these columns once."""
    if not isinstance(frame, pd.DataFrame):
        raise ValueError(f"{name} must be a pandas DataFrame, not a {type(frame).__name__}.")
    for column in columns:
        if column not in frame.columns:
            present = [str(heading) for heading in frame.columns]
            raise ValueError(f"{name} has no column {column!r}. {nearest(str(column), present)}")
        if isinstance(frame[column], pd.DataFrame):
            raise ValueError(f"{name} has two columns named {column!r}.")
    if not len(frame):
        raise ValueError(f"{name} has no rows.")


def shown(value: Any) -> str:
    """A value as a message quotes it."""
    if isinstance(value, float | np.floating):
        return "NaN" if np.isnan(value) else f"{value:.15g}"
    return repr(value) if isinstance(value, str) else str(value)
