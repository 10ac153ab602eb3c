"""The rows of a workbook, and the columns of a Stata or Parquet file."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl
import pandas as pd

from dissertation.errors import BuildError
from dissertation.reading.options import Origin

Labels = dict[str, dict[float, str]]  # by column, the label of each code


def workbook_rows(data: bytes, origin: Origin) -> dict[str, list[list[Any]]]:
    """By visible sheet, rows of floats and text. A formula gives its stored result."""
    with _refusing_damage(origin, "an xlsx workbook"):
        results, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only_results)
            for only_results in (True, False)
        )
        sheets = {}
        for sheet, twin in zip(results.worksheets, formulas.worksheets, strict=True):
            if sheet.sheet_state == "visible" or sheet.title == origin.options.sheet:
                sheet.reset_dimensions()  # some programs write wrong ones, which cut the table off
                twin.reset_dimensions()
                pairs = zip(sheet.iter_rows(), twin.iter_rows(values_only=True), strict=True)
                sheets[sheet.title] = [list(map(_cell, *pair)) for pair in pairs]
        return sheets


def stata_columns(data: bytes, origin: Origin) -> tuple[pd.DataFrame, Labels]:
    """Codes and not labels; `.` and `.a` to `.z` are missing."""
    with _refusing_damage(origin, "a Stata file"):
        with pd.read_stata(io.BytesIO(data), iterator=True, convert_categoricals=False) as reader:
            frame, label_sets = reader.read(), reader.value_labels()
            # pandas has no public way to tell which set of labels a column uses.
            names, formats = reader._lbllist, reader._fmtlist
        for column, display in zip(frame, formats, strict=True):
            if display.startswith("%ty"):
                frame[column] = frame[column].dt.year
    pairs = zip(frame, names, strict=True)
    return frame, {column: label_sets[name] for column, name in pairs if name in label_sets}


def parquet_columns(data: bytes, origin: Origin) -> pd.DataFrame:
    with _refusing_damage(origin, "a Parquet file"):
        frame = pd.read_parquet(io.BytesIO(data))
    named = [name for name in frame.index.names if name is not None and name not in frame]
    return frame.reset_index(named or None, drop=not named).reset_index(drop=True)


def _cell(cell: Any, formula: Any) -> float | str:
    value = cell.value
    if value is None:
        is_stored_as_text = getattr(cell, "data_type", "") in ("s", "str")
        return "" if formula is None or is_stored_as_text else "#formula without a stored result"
    if isinstance(value, datetime.datetime):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if re.fullmatch("00+", cell.number_format or "") and value == int(value):
        return f"{int(value):0{len(cell.number_format)}d}"  # an id, shown with leading zeros
    return str(value) if isinstance(value, int) else value


@contextmanager
def _refusing_damage(origin: Origin, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except MemoryError:
        raise
    except Exception as error:  # damaged files make these libraries raise almost anything
        raise BuildError(
            f"{origin.name} cannot be read as {kind}; it may be damaged or cut off ({error})."
        ) from None
