"""The rows of a workbook, and the columns of a Stata, SPSS, SAS or Parquet file."""

import datetime
import io
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl
import pandas as pd
import pyreadstat
import xlrd
from pyarrow import parquet

from dissertation.errors import BuildError
from dissertation.numerics.limits import require_memory
from dissertation.reading.options import Origin

Labels = dict[str, dict[float, str]]  # by column, the label of each code
MEMORY_PER_BYTE = 12  # of text, or of a workbook's XML
MEMORY_PER_CELL = 80  # of a file with typed columns, whose size says little


def require_room(n_bytes: int, origin: Origin, n_cells: int = 0) -> None:
    try:
        need = MEMORY_PER_BYTE * n_bytes + MEMORY_PER_CELL * n_cells
        require_memory(need, f"Reading {origin.name}")
    except ValueError as error:
        raise BuildError(str(error)) from None


def workbook_rows(data: bytes, origin: Origin) -> dict[str, list[list[Any]]]:
    """By visible sheet, rows of floats and text. A formula gives its stored result."""
    with refusing_damage(origin, "an xlsx workbook"):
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


def old_workbook_rows(data: bytes, origin: Origin) -> dict[str, list[list[Any]]]:
    """As `workbook_rows`, for the format xls."""
    with refusing_damage(origin, "an xls workbook without a password"):
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())
        return {
            sheet.name: [[_old_cell(cell, book) for cell in row] for row in sheet.get_rows()]
            for sheet in book.sheets()
            if not sheet.visibility or sheet.name == origin.options.sheet
        }


def spss_or_sas_columns(data: bytes, origin: Origin) -> tuple[pd.DataFrame, Labels] | None:
    """None for any other file. What the file itself declares missing is missing."""
    read: Callable[..., Any]
    if data.startswith((b"$FL2", b"$FL3")):
        kind, read = "an SPSS file", pyreadstat.read_sav
    elif data.startswith(b"HEADER RECORD*******LIB"):
        kind, read = "a SAS transport file", pyreadstat.read_xport
    elif data[12:].startswith(b"\xc2\xea\x81\x60\xb3\x14\x11\xcf"):
        kind, read = "a SAS data set", pyreadstat.read_sas7bdat
    else:
        return None
    with refusing_damage(origin, kind):
        _, about = read(io.BytesIO(data), metadataonly=True)
    require_room(0, origin, (about.number_rows or 0) * (about.number_columns or 0))
    with refusing_damage(origin, kind):
        encoding = origin.options.encoding
        frame, about = read(io.BytesIO(data), dates_as_pandas_datetime=True, encoding=encoding)
    labels = about.variable_value_labels
    return frame, {name: labels[name] for name in labels if frame[name].dtype.kind == "f"}


def stata_columns(data: bytes, origin: Origin) -> tuple[pd.DataFrame, Labels]:
    """Codes and not labels; `.` and `.a` to `.z` are missing."""
    with refusing_damage(origin, "a Stata file"):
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
    with refusing_damage(origin, "a Parquet file"):
        about = parquet.read_metadata(io.BytesIO(data))
    require_room(len(data), origin, about.num_rows * about.num_columns)
    with refusing_damage(origin, "a Parquet file"):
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
    return _number(value, cell.number_format or "")


def _old_cell(cell: Any, book: Any) -> float | str:
    match cell.ctype:
        case xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode).isoformat()
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        case xlrd.XL_CELL_NUMBER:
            display = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
            return _number(
                int(cell.value) if cell.value.is_integer() else cell.value, display or ""
            )
    return cell.value


def _number(value: float, display: str) -> float | str:
    if re.fullmatch("00+", display) and value == int(value):
        return f"{int(value):0{len(display)}d}"  # an id, shown with leading zeros
    return str(value) if isinstance(value, int) else value


@contextmanager
def refusing_damage(origin: Origin, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except MemoryError:
        raise
    except Exception as error:  # damaged files make these libraries raise almost anything
        raise BuildError(
            f"{origin.name} cannot be read as {kind}; it may be damaged or cut off ({error})."
        ) from None
