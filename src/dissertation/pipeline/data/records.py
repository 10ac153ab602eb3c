"""What one task hands to the next: a frame as Parquet, or any typed record as JSON.

A record is a dataclass or a named tuple, whose fields may hold other records, frames, series,
arrays, dates, enums and plain containers. It comes back with the same types and the same digits.
The JSON names each record's class, so this is for `bld/` alone, and never for users' files.
"""

import dataclasses
import datetime
import enum
import functools
import importlib
import json
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.errors import BuildError, shown
from dissertation.pipeline.files import write_text

TYPE = "$type"


def write_record(record: Any, path: Path) -> None:
    try:
        text = json.dumps(_encoded(record), ensure_ascii=False)
    except TypeError as error:
        raise BuildError(f"{shown(path)}: {error}") from None
    write_text(text + "\n", path)


def read_record(path: Path, classes: Collection[str] | None = None) -> Any:
    """If `classes` are given, as "module:name", a record of any other class is refused."""

    def decoded(fields: dict[str, Any]) -> Any:
        kind = fields.pop(TYPE, None)
        if kind is None:
            return fields
        if kind in _DECODERS:
            return _DECODERS[kind](**fields)
        if classes is not None and kind not in classes:
            raise BuildError(
                f"{shown(path)} holds a {kind}, but the annotations of the function that reads "
                "it do not lead to that class, so an edit to the class would go unnoticed."
            )
        return _instance(kind, fields)

    return json.loads(path.read_text(encoding="utf-8"), object_hook=decoded)


def _encoded(value: Any) -> Any:
    if isinstance(value, enum.Enum):
        return {TYPE: _name_of(value), "name": value.name}
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, list):
        return [_encoded(item) for item in value]
    if isinstance(value, Mapping) and all(type(key) is str and key != TYPE for key in value):
        return {key: _encoded(item) for key, item in value.items()}
    if isinstance(value, np.number | np.bool_):
        return value.item()
    if isinstance(value, np.ndarray) and value.dtype.kind in "biufU":
        return {
            TYPE: "array",
            "dtype": value.dtype.str,
            "shape": value.shape,
            "values": value.tolist(),
        }
    kind, fields = _parts(value)
    return {TYPE: kind} | {name: _encoded(field) for name, field in fields.items()}


def _parts(value: Any) -> tuple[str, dict[str, Any]]:
    if dataclasses.is_dataclass(value):
        return _name_of(value), _fields(value)
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return _name_of(value), value._asdict()
    match value:
        case Mapping():
            return "dict", {"items": [list(item) for item in value.items()]}
        case tuple():
            return "tuple", {"items": list(value)}
        case range():
            return "range", {"ends": [value.start, value.stop, value.step]}
        case pd.Timestamp():
            return "timestamp", {"text": value.isoformat()}
        case datetime.date() if type(value) is datetime.date:
            return "date", {"text": value.isoformat()}
        case pd.DataFrame():
            values = [column.array for _, column in value.items()]
            return "frame", {"index": value.index, "columns": value.columns, "values": values}
        case pd.Series():
            return "series", {"name": value.name, "index": value.index, "values": value.array}
        case pd.Index():
            return _index_parts(value)
        case pd.Categorical():
            levels = {"categories": value.categories, "ordered": value.ordered}
            return "categorical", levels | {"codes": value.codes}
        case pd.api.extensions.ExtensionArray() | np.ndarray(ndim=1):
            return _column_parts(value)
    raise TypeError(f"a {type(value).__name__} cannot be stored. Make it a dataclass.")


def _fields(record: Any) -> dict[str, Any]:
    fields = {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}
    for name in getattr(record, "__dict__", {}).keys() - fields.keys():
        if not isinstance(getattr(type(record), name, None), functools.cached_property):
            raise TypeError(f"{type(record).__name__}.{name} is no field, and would be lost.")
    return fields


def _index_parts(index: pd.Index) -> tuple[str, dict[str, Any]]:
    if isinstance(index, pd.MultiIndex):
        levels = {"levels": list(index.levels), "codes": list(index.codes)}
        return "levels", levels | {"names": list(index.names)}
    is_range = isinstance(index, pd.RangeIndex)
    values = range(index.start, index.stop, index.step) if is_range else index.array
    freq = index.freqstr if isinstance(index, pd.DatetimeIndex) else None
    return "index", {"name": index.name, "values": values, "freq": freq}


def _column_parts(column: Any) -> tuple[str, dict[str, Any]]:
    cells = pd.Series(column, dtype=object if str(column.dtype) == "object" else None)
    if isinstance(cells.dtype, np.dtype) and cells.dtype.kind in "biuf":
        values = cells.to_numpy()
    elif cells.dtype.kind in "Mm" or isinstance(cells.dtype, pd.PeriodDtype):
        values = [None if pd.isna(cell) else str(cell) for cell in cells]
    else:
        values = [None if cell is pd.NA else cell for cell in cells.tolist()]
    kind = "objects" if isinstance(column, np.ndarray) else "column"
    return kind, {"dtype": str(cells.dtype), "values": values}


def _name_of(value: Any) -> str:
    return f"{type(value).__module__}:{type(value).__qualname__}"


def _instance(name: str, fields: dict[str, Any]) -> Any:
    module, _, attribute = name.partition(":")
    kind = getattr(importlib.import_module(module), attribute)
    if issubclass(kind, enum.Enum):
        return kind[fields["name"]]
    if issubclass(kind, tuple):
        return kind(**fields)
    record = object.__new__(kind)  # it was checked and completed when it was made
    for field, value in fields.items():
        object.__setattr__(record, field, value)
    return record


def _index(name: Any, values: Any, freq: str | None) -> pd.Index:
    if freq:
        return pd.DatetimeIndex(values, name=name, freq=freq)
    dtype = getattr(values, "dtype", None)
    return pd.Index(values, dtype=dtype, name=name, tupleize_cols=False)


def _frame(index: pd.Index, columns: pd.Index, values: list[pd.Series]) -> pd.DataFrame:
    frame = pd.DataFrame(dict(enumerate(values)), pd.RangeIndex(len(index)))
    return frame.set_axis(index).set_axis(columns, axis=1)


_DECODERS: dict[str, Callable[..., Any]] = {
    "dict": lambda items: dict(items),
    "tuple": lambda items: tuple(items),
    "range": lambda ends: range(*ends),
    "timestamp": lambda text: pd.Timestamp(text),
    "date": lambda text: datetime.date.fromisoformat(text),
    "array": lambda dtype, shape, values: np.array(values, dtype).reshape(shape),
    "objects": lambda dtype, values: pd.Series(values, dtype=dtype).to_numpy(copy=True),
    "column": lambda dtype, values: pd.Series(values, dtype=dtype),
    "categorical": lambda **parts: pd.Series(pd.Categorical.from_codes(**parts)),
    "index": _index,
    "levels": pd.MultiIndex,
    "series": lambda name, index, values: values.set_axis(index).rename(name),
    "frame": _frame,
}
