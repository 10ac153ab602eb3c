"""Typed and checked columns from a user's file, with the row that each value came from."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.errors import BuildError
from dissertation.reading.cells import Cells
from dissertation.reading.codes import refuse_undeclared_codes
from dissertation.reading.dates import holds_dates, may_be_dates, read_dates, respelt, span_of
from dissertation.reading.numbers import read_numbers, unit_of
from dissertation.reading.options import Column, Origin, ReadOptions, simplified
from dissertation.reading.sheets import Sheet, open_sheet

MOST_LISTED = 12
TOTALS = ("total", "all", "sum", "overall", "mean", "average", "gesamt", "insgesamt", "summe")


@dataclass(frozen=True)
class Table:
    """`notes` tells of all that was skipped, guessed or read as missing."""

    frame: pd.DataFrame
    notes: list[str]
    cells: dict[str, Cells]

    def refuse(self, bad: Any, column: str, problem: str) -> None:
        """Raise for the first row of `frame` in which `bad` holds, with its place in the file."""
        self.cells[column].refuse(np.asarray(bad), problem)

    def period(self, column: str, text: str, option: str) -> float | pd.Period:
        """The period that an `option` names, read as the periods of `column` were."""
        is_dated = self.frame[column].dtype.kind == "M"
        found = span_of(text, self.cells[column]) if is_dated else pd.to_numeric(text, "coerce")
        if found is None or pd.isna(found):
            kind = "a date like 2019-09-30, 2019-09 or 2019q3" if is_dated else "a number"
            heading = self.cells[column].heading
            raise BuildError(f"{option} is {text!r}, but must be {kind}, as {heading} is.")
        return found if is_dated else float(found)

    def sorted(self, by: Sequence[str]) -> pd.DataFrame:
        """The same frame however the file's rows were shuffled."""
        return self.frame.sort_values(list(by), key=natural_ranks, ignore_index=True)


def read_table(
    path: Path, origin: Origin, columns: Sequence[Column], *, key: Sequence[str] = ()
) -> Table:
    """Read a file of any format. No two rows may share their values of `key`."""
    sheet = open_sheet(path, origin, [column.heading or column.name for column in columns])
    return select(sheet, columns, key=key)


def check_frame(
    frame: pd.DataFrame, name: str, columns: Sequence[Column], *, key: Sequence[str] = ()
) -> pd.DataFrame:
    """The checks of `read_table` for a table in memory."""
    cells = [values.reset_index(drop=True) for _, values in frame.items()]
    origin = Origin(name, ReadOptions(keep_codes=True))
    sheet = Sheet(origin, list(map(str, frame)), cells, np.arange(len(frame)) + 1)
    if frame.empty:
        raise BuildError(f"{name} has no rows.")
    return select(sheet, columns, key=key).frame


def select(sheet: Sheet, columns: Sequence[Column], *, key: Sequence[str] = ()) -> Table:
    cells, notes = _locate(sheet, columns), list(sheet.notes)
    found = [column for column in columns if column.name in cells]
    numeric = [cells[column.name] for column in found if column.type in ("number", "integer")]
    frame = pd.DataFrame({c.name: _typed(cells[c.name], c, numeric, notes) for c in found})
    if key and (repeated := frame.duplicated(list(key)).to_numpy()).any():
        row = int(repeated.argmax())
        first = (frame[list(key)] == frame.loc[row, list(key)]).all(axis=1).argmax()
        values = " and ".join(f"{cells[name].heading} {cells[name].shown(row)!r}" for name in key)
        raise BuildError(
            f"{sheet.origin.name}, row {sheet.rows[row]}: repeats the {values} of row "
            f"{sheet.rows[first]}."
        )
    used = {column.position for column in cells.values()}
    if unused := [name for place, name in enumerate(sheet.headings) if name and place not in used]:
        notes.append(f"Columns not used: {_listed(unused)}.")
    return Table(frame, notes, cells)


def position_of(sheet: Sheet, heading: str) -> int | None:
    """An exact match goes before one that differs in case, spaces or underscores."""
    for form in (str, simplified):
        places = [i for i, name in enumerate(sheet.headings) if form(name) == form(heading)]
        if len(places) > 1:
            both = " and ".join(f"{i + 1} ({sheet.headings[i]})" for i in places[:2])
            raise BuildError(f"{sheet.origin.name}: the columns {both} could both be {heading}.")
        if places:
            return places[0]
    return None


def natural_ranks(values: pd.Series) -> pd.Series:
    """Numbers that sort text as people do: 2 before 10."""
    if values.dtype != "str":
        return values

    def padded(text: str) -> tuple[str, str]:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(30), text.casefold()), text

    ordered = sorted(values.dropna().unique(), key=padded)
    return values.map({text: rank for rank, text in enumerate(ordered)})


def _locate(sheet: Sheet, columns: Sequence[Column]) -> dict[str, Cells]:
    places = {column.name: position_of(sheet, column.heading or column.name) for column in columns}
    if absent := [
        c.heading or c.name for c in columns if places[c.name] is None and not c.may_be_absent
    ]:
        spare = {simplified(h): h for i, h in enumerate(sheet.headings) if i not in places.values()}
        near = difflib.get_close_matches(simplified(absent[0]), spare, n=1)
        raise BuildError(
            f"{sheet.origin.name} lacks the column(s) {_listed(absent)}. "
            f"It has: {_listed([name for name in sheet.headings if name])}."
            + "".join(f" Is {spare[name]!r} meant for {absent[0]}?" for name in near)
        )
    return {name: Cells(sheet, place) for name, place in places.items() if place is not None}


def _typed(cells: Cells, column: Column, numeric: list[Cells], notes: list[str]) -> pd.Series:
    if column.type == "text":
        values = _text(cells, column, notes)
    elif column.type == "period":
        values = _periods(cells, column, numeric, notes)
    else:
        values = _numbers(cells, column, numeric, notes)
    missing = values.isna().to_numpy()
    if not column.may_be_missing:
        cells.refuse(missing, "is missing")
    elif missing.any():
        spellings = sorted(set(cells.text[missing].unique()) - {""})
        written = f", written as {_listed(list(map(repr, spellings)))}" if spellings else ""
        notes.append(f"{cells.heading} is missing in {missing.sum():,} row(s){written}.")
    if column.min is not None:
        cells.refuse(values < column.min, f"is below {column.min}")
    if column.max is not None:
        cells.refuse(values > column.max, f"is above {column.max}")
    if column.values and (unknown := ~missing & ~values.isin(column.values).to_numpy()).any():
        row = int(unknown.argmax())
        advice = cells.sheet.origin.advice("missing", cells.shown(row))
        hint = f". If it marks a missing value, use {advice}" * column.may_be_missing
        cells.fail(row, f"is none of {_listed(list(map(str, column.values)))}{hint}")
    return (
        values.astype("int64") if column.type == "integer" and not column.may_be_missing else values
    )


def _numbers(cells: Cells, column: Column, numeric: list[Cells], notes: list[str]) -> pd.Series:
    values = read_numbers(cells, numeric)
    if unit := unit_of(cells):
        if unit == "%" and "percent" not in column.description.lower():
            values /= 100  # as a spreadsheet stores it
        row = int(np.argmax(~np.isnan(values)))
        example = f"{cells.shown(row)!r} was read as {values[row]:.15g}"
        notes.append(f"In {cells.heading}, {example}, and so on.")
    if not column.values and not unit:
        refuse_undeclared_codes(cells, values, notes, has_range=column.max is not None)
    if column.type == "integer":
        cells.refuse(np.nan_to_num(values) % 1 != 0, "is not a whole number")
        cells.refuse(np.abs(values) > 2**53, "has too many digits to be kept exactly")
    return pd.Series(values)


def _periods(cells: Cells, column: Column, numeric: list[Cells], notes: list[str]) -> pd.Series:
    written = cells.written.mask(cells.is_spelt_missing | cells.is_declared_missing, "")
    origin = cells.sheet.origin
    if not origin.options.keep_codes:
        written = respelt(written)
    if (written != "").any() and holds_dates(written[written != ""]):
        return read_dates(cells, written, notes)
    is_neither = written.str.contains(r"\d.*[^\d\s.,'eE+-]|[^\d\s.,'eE+−-].*\d")
    cells.refuse(is_neither, "is neither a number nor a date like 2019-09-30, 2019-09 or 2019q3")
    values = pd.Series(read_numbers(cells, numeric))
    if (values >= 0).all():  # periods before an event are negative
        refuse_undeclared_codes(cells, values.to_numpy(), notes, has_range=False)
    if may_be_dates(values.dropna()):
        notes.append(
            f"The periods in {cells.heading} were read as numbers, without a calendar. If they are "
            "dates, write them like 2019-09 or 2019-09-30."
        )
    return values.astype("int64") if (values % 1 == 0).all() else values


def _text(cells: Cells, column: Column, notes: list[str]) -> pd.Series:
    """Nothing is converted, so 007 stays apart from 7, and NA may be Namibia."""
    text, allowed = cells.written, [str(value) for value in column.values]
    labels = {f"{code:.0f}": label.strip() for code, label in cells.labels.items()}
    if labels and not text.isin(allowed).any():
        labelled = text.map(labels).fillna(text)
        text = labelled if allowed or labelled.nunique() == text.nunique() else text
    text = text.mask((text == "") | cells.is_declared_missing)
    is_allowed = text.str.lower().isin([value.lower() for value in allowed]).to_numpy()
    spelt_missing = cells.is_spelt_missing & ~is_allowed & text.notna().to_numpy()
    if column.may_be_missing:
        if not allowed:
            spelt_missing &= ~_answers_of_none(cells, text, notes)
        text = text.mask(spelt_missing)
    elif spelt_missing.any() and not allowed:
        notes.append(f"In {cells.heading}, {text[spelt_missing].iloc[0]!r} was kept as a name.")
    distinct = pd.Series(text.dropna().unique(), dtype="str")
    if allowed:
        spelling = {value.casefold(): value for value in allowed}
        return text.replace(
            {v: spelling.get(v.casefold(), v) for v in distinct if v not in allowed}
        )
    _refuse_row_of_totals(cells, text, distinct)
    alike = distinct.str.normalize("NFKC").str.lower().str.lstrip("0")
    alike = alike.str.replace(r"\s+|\.0?$", "", regex=True)
    if (twice := alike.duplicated()).any():
        first, second = distinct[alike == alike[twice].iloc[0]].iloc[:2]
        notes.append(f"In {cells.heading}, {first!r} and {second!r} were kept apart.")
    return text


def _answers_of_none(cells: Cells, text: pd.Series, notes: list[str]) -> np.ndarray:
    """Among words, "None" is an answer like "Some". Among numbers it is a missing value."""
    is_none = text.str.lower().isin(("none", "nil")).to_numpy()
    if not (is_none.any() and text[~cells.is_spelt_missing].str.contains(r"[^\d\s.,+-]").any()):
        return np.zeros(len(text), dtype=bool)
    word = text[is_none].iloc[0]
    advice = f"If it marks a missing value, use {cells.sheet.origin.advice('missing', word)}"
    notes.append(f"In {cells.heading}, {word!r} was kept as a category. {advice}.")
    return is_none


def _refuse_row_of_totals(cells: Cells, text: pd.Series, distinct: pd.Series) -> None:
    """It would pass for one more person or draw. A name that recurs is taken for a category."""
    origin = cells.sheet.origin
    for name in distinct[distinct.str.lower().str.rstrip(":").isin(TOTALS)]:
        if (rows := text == name).sum() == 1 and not origin.options.keep_codes:
            advice = f"Delete the row, or use {origin.advice('keep_codes')} if it is meant"
            cells.refuse(rows, f"seems to mark a row of totals. {advice}")


def _listed(names: Sequence[str]) -> str:
    more = f" and {len(names) - MOST_LISTED} more" if len(names) > MOST_LISTED else ""
    return ", ".join(names[:MOST_LISTED]) + more
