"""Input checks whose messages name the argument, the place in it and the condition."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dissertation.numerics.checks import require_columns

Array = NDArray[np.float64]


def as_numbers(name: str, value: Any) -> Array:
    """A fresh array of finite floats."""
    try:
        numbers = np.array(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be numbers in rows of equal length: {value!r}.") from None
    require(name, numbers, np.isfinite(numbers), "be finite")
    return numbers


def require(name: str, value: Any, holds: Any, condition: str) -> None:
    """Refuse the first entry of `value` for which `holds` is false."""
    if not np.all(holds):
        place = tuple(int(i) for i in np.argwhere(~np.asarray(holds))[0])
        label = f"{name}{list(place)}" if place else name
        raise ValueError(f"{label} is {np.asarray(value)[place]:.10g}, but must {condition}.")


def require_key(name: str, frame: pd.DataFrame, key: list[str]) -> None:
    """The columns `key` must identify the rows."""
    require_columns(name, frame, key)
    for bad, problem in (
        (frame[key].isna().any(axis=1), "an incomplete key"),
        (frame.duplicated(key), "more than one row"),
    ):
        if bad.any():
            place = ", ".join(f"{column} {frame[column][bad].iloc[0]}" for column in key)
            raise ValueError(f"{name} has {problem} at {place}.")


def numeric_column(name: str, frame: pd.DataFrame, column: str) -> Array:
    """Floats, with NaN where a value is missing."""
    try:
        values = frame[column].to_numpy(dtype=np.float64, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"The column {column} of {name} must hold numbers: {error}.") from None
    require(f"{name}.{column}", values, ~np.isinf(values), "be finite")
    return values
