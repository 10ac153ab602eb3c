"""Dataclasses to and from the plain values of TOML and JSON.

The type hints direct the reading. A file names no class, so reading one cannot run code.
"""

import collections.abc
import dataclasses
import datetime
import difflib
import math
import types
import typing
from collections.abc import Collection, Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd

_KINDS = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    str: "text in quotes",
    datetime.date: "a date such as 2021-04-06",
}
_NOT_FINITE = ("nan", "inf", "-inf")


class WrongKind(ValueError):
    """A value is not even of the right kind, so another member of a union may take it."""


def to_plain(value: Any) -> Any:
    """What strict JSON can hold. Numbers that are not finite become "nan", "inf" and "-inf"."""
    if isinstance(value, pd.DataFrame):
        return {
            "index": _index_to_plain(value.index),
            "columns": _index_to_plain(value.columns),
            "types": [str(kind) for kind in value.dtypes],
            "values": [_cells_to_plain(column) for _, column in value.items()],
        }
    if isinstance(value, pd.Series):
        return to_plain(value.to_frame("values")) | {"name": value.name}
    if dataclasses.is_dataclass(value):
        return {
            f.name: to_plain(getattr(value, f.name)) for f in dataclasses.fields(value) if f.init
        }
    if isinstance(value, Mapping):
        return {str(key): to_plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return to_plain(value.tolist())
    if isinstance(value, list | tuple | range | pd.Index):
        return [to_plain(item) for item in value]
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"A {type(value).__name__} cannot be stored.")


def from_plain(kind: Any, value: Any, place: str = "") -> Any:
    """`value` as a `kind`, or a ValueError that names its `place`, such as "factors.skill"."""
    origin, members = typing.get_origin(kind), typing.get_args(kind)
    if kind is Any or (kind is type(None) and value is None):
        return value
    if origin in (types.UnionType, typing.Union):
        return _one_of(kind, value, place)
    if origin is Literal and isinstance(value, type(members[0])):
        if value in members:
            return value
        raise WrongKind(f"{place} is {value!r}. {nearest(str(value), list(map(str, members)))}")
    if isinstance(value, dict):
        if kind is pd.DataFrame or kind is pd.Series:
            frame = _frame(value)
            return frame if kind is pd.DataFrame else frame["values"].rename(value["name"])
        if dataclasses.is_dataclass(kind):
            return _instance(kind, value, place)
        if origin in (dict, collections.abc.Mapping):
            return {
                _key(members[0], key, place): from_plain(members[1], item, f"{place}.{key}")
                for key, item in value.items()
            }
    if isinstance(value, list):
        if np.ndarray in (kind, origin):
            return np.array(value, dtype=float)
        if origin is tuple and members[-1] is not ...:
            if len(value) == len(members):
                return tuple(from_plain(m, v, place) for m, v in zip(members, value, strict=True))
        elif origin in (list, tuple, collections.abc.Sequence, collections.abc.Collection):
            items = [from_plain(members[0], v, f"{place}[{i}]") for i, v in enumerate(value, 1)]
            return tuple(items) if origin is tuple else items
    if type(value) is kind and kind in _KINDS:
        return value
    if kind is float and (type(value) is int or value in _NOT_FINITE):
        return float(value)
    if kind is int and isinstance(value, float) and value.is_integer():
        return int(value)
    if kind is datetime.date and isinstance(value, str):
        try:
            return datetime.date.fromisoformat(value)
        except ValueError:
            pass
    raise WrongKind(f"{place} is {_shown(value)}, but must be {_described(kind)}.")


def refuse_unknown_keys(table: Mapping[str, Any], valid: Collection[str], place: str) -> None:
    for key in table:
        if key not in valid:
            where = f" in {place}" if place else ""
            raise ValueError(f"There is no key {key!r}{where}. {nearest(key, valid)}")


def nearest(word: str, valid: Collection[str]) -> str:
    close = difflib.get_close_matches(word.lower(), valid, n=1, cutoff=0)
    return "".join(f"The nearest is {name!r}. " for name in close) + f"Valid: {', '.join(valid)}."


def _instance(kind: Any, table: dict[str, Any], place: str) -> Any:
    fields = {field.name: field for field in dataclasses.fields(kind) if field.init}
    refuse_unknown_keys(table, fields, place)
    for name, field in fields.items():
        if name not in table and field.default is field.default_factory is dataclasses.MISSING:
            raise ValueError(f"The key {name!r} is missing{f' in {place}' * bool(place)}.")
    hints, prefix = typing.get_type_hints(kind), f"{place}." * bool(place)
    return kind(**{name: from_plain(hints[name], v, prefix + name) for name, v in table.items()})


def _one_of(kind: Any, value: Any, place: str) -> Any:
    """A member that fails further inside, or on a spelling, gives the more exact message."""
    details = []
    for member in typing.get_args(kind):
        if member is int and isinstance(value, float):
            continue  # 1.5 and 1.0 stay as they are where both would do
        try:
            return from_plain(member, value, place)
        except WrongKind as error:
            if not str(error).startswith(f"{place} is {_shown(value)}, but"):
                details.append(error)
    if details:
        raise details[0]
    raise WrongKind(f"{place} is {_shown(value)}, but must be {_described(kind)}.")


def _key(kind: Any, key: str, place: str) -> Any:
    if kind is int:
        if not key.lstrip("-").isdecimal():
            raise WrongKind(f"The keys of {place} must be whole numbers, but one is {key!r}.")
        return int(key)
    return from_plain(kind, key, f"A key of {place}")


def _described(kind: Any) -> str:
    origin, members = typing.get_origin(kind), typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        return " or ".join(dict.fromkeys(_described(m) for m in members if m is not type(None)))
    if origin is Literal:
        return " or ".join(map(repr, members))
    if origin is tuple and members[-1] is not ...:
        return f"a list of {len(members)}"
    is_table = dataclasses.is_dataclass(kind) or origin in (dict, collections.abc.Mapping)
    return _KINDS.get(kind, "a table" if is_table else "a list")


def _shown(value: Any) -> str:
    return "a table" if isinstance(value, dict) else repr(value)[:60]


def _cells_to_plain(cells: pd.Series | pd.Index) -> list[Any]:
    return to_plain([None if pd.isna(cell) else cell for cell in cells.tolist()])


def _index_to_plain(index: pd.Index) -> dict[str, Any]:
    levels = [index.get_level_values(level) for level in range(index.nlevels)]
    return {
        "names": list(index.names),
        "types": [str(level.dtype) for level in levels],
        "values": [_cells_to_plain(level) for level in levels],
    }


def _frame(stored: dict[str, Any]) -> pd.DataFrame:
    def arrays(part: dict[str, Any]) -> list[pd.Series]:
        pairs = zip(part["values"], part["types"], strict=True)
        return [pd.Series(values, dtype=object).astype(kind) for values, kind in pairs]

    def index(part: dict[str, Any]) -> pd.Index:
        levels = pd.MultiIndex.from_arrays(arrays(part), names=part["names"])
        return levels if levels.nlevels > 1 else pd.Index(arrays(part)[0], name=part["names"][0])

    rows = index(stored["index"])
    frame = pd.DataFrame(dict(enumerate(arrays(stored))), pd.RangeIndex(len(rows)))
    return frame.set_axis(rows).set_axis(index(stored["columns"]), axis=1)
