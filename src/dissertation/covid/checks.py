"""Inputs are converted and checked here, once. Every message names the input at fault."""

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from dissertation.covid.kernel.records import MAX_AGE, NEVER

Date = str | datetime.date
Distribution = Mapping[Any, float]  # from a whole number, or None for "never", to its probability
Path: TypeAlias = float | pd.Series | pd.DataFrame  # a constant, or values by date

SUM_TOLERANCE = 1e-6
LONGEST_DURATION = 365


def within(values: Any, name: str, low: float = 0, high: float = 1) -> np.ndarray:
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be numeric.") from None
    if (bad := ~((array >= low) & (array <= high) & np.isfinite(array))).any():
        position = np.argwhere(np.atleast_1d(bad))[0]
        place = ""
        if isinstance(values, pd.Series | pd.DataFrame):
            labels = [axis[i] for axis, i in zip(values.axes, position, strict=True)]
            place = " at " + ", ".join(str(label).removesuffix(" 00:00:00") for label in labels)
        elif array.ndim:
            place = f" at position {position[0]}"
        value = np.atleast_1d(array)[tuple(position)]
        raise ValueError(f"{name} is {value:g}{place}; it must lie in [{low:g}, {high:g}].")
    return array


def whole(values: Any, name: str, low: int, high: int) -> np.ndarray:
    array = np.asarray(values)
    if array.dtype.kind not in "iu" or (array.size and (array.min() < low or array.max() > high)):
        array = within(values, name, low, high)
        if (fractional := array % 1 != 0).any():
            raise ValueError(f"{name} holds {array[fractional].flat[0]:g}, not a whole number.")
    return array.astype(np.int32, copy=False)


def distribution(
    given: Distribution, name: str, *, low: int = 1, allows_never: bool = False
) -> tuple[np.ndarray, np.ndarray]:
    """The outcomes in rising order, NEVER last, and their cumulative probabilities."""
    items = dict(given)
    probabilities = within(pd.Series(list(items.values()), map(str, items)), f"{name}: probability")
    if abs(probabilities.sum() - 1) > SUM_TOLERANCE:
        raise ValueError(f"{name}: the probabilities sum to {probabilities.sum():.7g}, not 1.")
    if None in items and not allows_never:
        raise ValueError(f"{name} cannot be None: this event always happens.")
    whole([key for key in items if key is not None], f"{name}: outcome", low, LONGEST_DURATION)
    outcomes = np.array([NEVER if key is None else int(key) for key in items])
    order = np.argsort(outcomes)
    cumulative = np.cumsum(probabilities[order])
    return outcomes[order], cumulative / cumulative[-1]


def age_groups(lower_bounds: Iterable[Any], name: str) -> np.ndarray:
    """For each age, the position of its group among groups given by their lowest ages."""
    bounds = whole(list(lower_bounds), f"{name}: the lowest age of a group", 0, MAX_AGE)
    if len(bounds) == 0 or bounds[0] != 0 or (np.diff(bounds) <= 0).any():
        raise ValueError(f"{name}: age groups must rise from 0, but start at {bounds.tolist()}.")
    return np.searchsorted(bounds, np.arange(MAX_AGE + 1), side="right") - 1


def known(given: Iterable[Any], allowed: Iterable[Any], name: str, kind: str) -> None:
    options = list(allowed)
    for item in given:
        if item not in options:
            listed = ", ".join(map(str, options[:30]))
            raise ValueError(f"{name} names the unknown {kind} {item!r}. There are: {listed}.")


def date(given: Date, name: str) -> pd.Timestamp:
    parsed = pd.to_datetime(given, format="ISO8601", errors="coerce")
    if not isinstance(given, Date) or pd.isna(parsed) or parsed != parsed.normalize():
        raise ValueError(f"{name} is {given!r}, which is not a date such as '2021-04-06'.")
    return parsed


def dated(path: Any, name: str) -> Any:
    """A Series or DataFrame with its index as dates."""
    index = path.index
    if not isinstance(index, pd.DatetimeIndex):
        index = pd.DatetimeIndex([date(label, f"An index label of {name}") for label in index])
    if index.has_duplicates:
        raise ValueError(f"{name} has two values for {index[index.duplicated()][0]:%Y-%m-%d}.")
    return path.set_axis(index)


def on_dates(
    path: Path, dates: pd.DatetimeIndex, name: str, low: float = 0, high: float = 1
) -> np.ndarray:
    """One value, or one row of a DataFrame, for each date."""
    if not isinstance(path, pd.Series | pd.DataFrame):
        if np.ndim(path):
            raise ValueError(f"{name} must be a number or be indexed by date.")
        return np.full(len(dates), within(path, name, low, high))
    path = dated(path, name)
    if len(absent := dates.difference(path.index)):
        raise ValueError(
            f"{name} does not cover {absent[0]:%Y-%m-%d}. It needs every day from "
            f"{dates[0]:%Y-%m-%d} to {dates[-1]:%Y-%m-%d}."
        )
    return within(path.loc[dates], name, low, high)


def persons(given: Any, n_persons: int, name: str) -> np.ndarray:
    """Row numbers of distinct persons."""
    if np.ndim(given) != 1 or np.asarray(given).dtype == bool:
        raise ValueError(f"{name} must list row numbers of persons; use np.flatnonzero on a mask.")
    rows = np.ascontiguousarray(whole(given, f"{name}: a person's row number", 0, n_persons - 1))
    if (np.diff(rows) <= 0).any():
        seen = np.zeros(n_persons, bool)
        seen[rows] = True
        if np.count_nonzero(seen) < len(rows):
            raise ValueError(f"{name} lists person {np.bincount(rows).argmax()} more than once.")
    return rows
