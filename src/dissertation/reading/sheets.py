"""Find the table in a file: its format, its header below any title, its end above any footnote."""

import itertools
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.errors import BuildError
from dissertation.reading import formats
from dissertation.reading.archives import unpacked
from dissertation.reading.options import Origin, simplified
from dissertation.reading.text import DELIMITERS, decode, split_rows

TITLE_ROWS = 100  # the header must be among these
FOOTNOTE_ROWS = 200
ROWS_AT_ONCE = 100_000
_FOOTNOTE_MARK = re.compile(r"[#*©_`]|-{3}|\(?\d\)|\[\d\]")
_FOOTNOTE_WORD = re.compile(r"(?i)(sources?|notes?|quellen?|anmerkung(en)?|stand)\b\s*[:.]")
_NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d[\d.,]*([eE][-+]?\d+)?")
Row = Sequence[Any]


@dataclass(frozen=True)
class Sheet:
    """A table whose cells are not yet interpreted. `rows` has each row's number in the file."""

    origin: Origin
    headings: list[str]
    cells: list[pd.Series]
    rows: np.ndarray
    notes: list[str] = field(default_factory=list)
    labels: formats.Labels = field(default_factory=dict)


def open_sheet(path: Path, origin: Origin, expected: Sequence[str] = ()) -> Sheet:
    """The header is the row with most of the `expected` names, or else the first full row."""
    notes: list[str] = []
    try:
        formats.require_room(path.stat().st_size, origin)
        data, name = unpacked(path.read_bytes(), path.name, origin, notes)
    except OSError as error:
        raise BuildError(f"{origin.name} cannot be read: {error.strerror}.") from None
    sheet = _from_bytes(data, name, origin, expected)
    return replace(sheet, notes=notes + sheet.notes)


def _from_bytes(data: bytes, name: str, origin: Origin, expected: Sequence[str]) -> Sheet:
    if data.startswith(b"PK\x03\x04"):
        return _from_workbook(formats.workbook_rows(data, origin), origin, expected)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return _from_workbook(formats.old_workbook_rows(data, origin), origin, expected)
    if data.startswith(b"PAR1"):
        return _from_frame(formats.parquet_columns(data, origin), {}, origin)
    if data.startswith(b"<stata_dta>") or (data and name.lower().endswith(".dta")):
        return _from_frame(*formats.stata_columns(data, origin), origin)
    if columns := formats.spss_or_sas_columns(data, origin):
        return _from_frame(*columns, origin)
    notes: list[str] = []
    text = decode(data, origin, notes)
    start = "".join(text[:2_000_000].splitlines(keepends=True)[: 2 * TITLE_ROWS])
    headers = {mark: _header(_lenient_rows(start, mark, origin), expected) for mark in DELIMITERS}
    delimiter = max(headers, key=lambda mark: headers[mark][0])
    rows = split_rows(text, delimiter, origin)
    return _from_rows(rows, headers[delimiter][1], origin, notes, is_text=True)


def _lenient_rows(text: str, delimiter: str, origin: Origin) -> list[Row]:
    """A wrong delimiter may leave quotes open; what was read until then still counts."""
    rows: list[Row] = []
    try:
        rows.extend(split_rows(text, delimiter, origin))
    except BuildError:
        return rows
    return rows


def _header(rows: Sequence[Row], expected: Sequence[str]) -> tuple[tuple[int, ...], int]:
    """How well the best candidate does, and its position."""
    wanted = set(map(simplified, expected))
    widths = [len(_filled(row)) for row in rows]
    usual = max(set(widths) - {0}, key=lambda width: (widths.count(width), width), default=0)

    def merit(position: int) -> tuple[int, ...]:
        hits = len(wanted & {simplified(str(cell)) for cell in rows[position]})
        width = widths[position]  # the column of row names often has no heading
        is_full = width >= min(usual, max(usual - 1, 2)) > 0
        return hits, is_full and usual > 1, is_full, -position, width

    best = max(range(min(len(rows), TITLE_ROWS)), key=merit, default=0)
    return (merit(best) if rows else (0,)), best


def _from_workbook(sheets: dict[str, list[list]], origin: Origin, expected: Sequence[str]) -> Sheet:
    listed = ", ".join(map(repr, sheets))
    if (name := origin.options.sheet) is None:
        filled = {name: rows for name, rows in sheets.items() if any(map(_filled, rows))}
        hits = {
            name: _header(rows[: 2 * TITLE_ROWS], expected)[0][0] for name, rows in filled.items()
        }
        best = [name for name in hits if hits[name] == max(hits.values())]
        if len(best) > 1:
            raise BuildError(
                f"{origin.name} has the sheets {listed}. Choose one with "
                f"{origin.advice('sheet', 'NAME')}."
            )
        if not best:
            raise BuildError(f"{origin.name} is empty.")
        name = best[0]
    if name not in sheets:
        raise BuildError(f"{origin.name} has no sheet {name!r}. It has: {listed}.")
    if len(sheets) > 1:
        origin = replace(origin, name=f"{origin.name}, sheet {name!r}")
    notes = [f"Of the sheets {listed}, only {name!r} was read."] * (len(sheets) > 1)
    position = _header(sheets[name][: 2 * TITLE_ROWS], expected)[1]
    return _from_rows(sheets[name], position, origin, notes, is_text=False)


def _from_frame(frame: pd.DataFrame, labels: formats.Labels, origin: Origin) -> Sheet:
    if frame.empty:
        raise BuildError(f"{origin.name} has no rows.")
    cells = [column for _, column in frame.items()]
    return Sheet(origin, list(map(str, frame)), cells, np.arange(len(frame)) + 1, [], labels)


def _from_rows(
    rows: Iterable[Row], position: int, origin: Origin, notes: list[str], *, is_text: bool
) -> Sheet:
    numbered = enumerate(rows, 1)
    *title, header = list(itertools.islice(numbered, position + 1)) or [(1, [])]
    headings = [" ".join(str(cell).split()) for cell in header[1]]
    if not any(headings):
        raise BuildError(f"{origin.name} is empty.")
    width = max(place for place, heading in enumerate(headings) if heading) + 1
    _note_skipped([entry for entry in title if _filled(entry[1])], "above the header", notes)
    is_filled: Callable[[Row], Any] = (lambda row: "".join(row).strip()) if is_text else _filled
    body = (entry for entry in numbered if is_filled(entry[1]))

    blocks, held = [], list(itertools.islice(body, FOOTNOTE_ROWS))
    while more := list(itertools.islice(body, ROWS_AT_ONCE)):
        held += more
        blocks.append(_block(held[:-FOOTNOTE_ROWS], width, origin, is_text))
        held = held[-FOOTNOTE_ROWS:]
    end = len(held)
    while end and _is_footnote(held[end - 1][1], width):
        if _is_like(held[end - 1][1], [row for _, row in held[: end - 1]], width * is_text):
            break
        end -= 1
    _note_skipped(held[end:], "below the table", notes)
    if not end and not blocks:
        raise BuildError(f"{origin.name} has no rows below its header in row {header[0]}.")
    table = pd.concat([*blocks, _block(held[:end], width, origin, is_text)])
    cells = [column.reset_index(drop=True) for _, column in table.items()]
    return Sheet(origin, headings[:width], cells, table.index.to_numpy(), notes)


def _block(
    entries: list[tuple[int, Row]], width: int, origin: Origin, is_text: bool
) -> pd.DataFrame:
    """A workbook leaves out empty cells at the end. In text, another length shifts the columns."""
    rows = []
    for number, row in entries:
        if is_text and (len(row) < width or (len(row) > width and _filled(row[width:]))):
            raise BuildError(
                f"{origin.name}, row {number}: has {len(row)} cell(s), but the header has {width}."
                + " Put quotes around a cell that holds the separator." * (len(row) > width)
            )
        rows.append(row if len(row) == width else [*row, *[""] * width][:width])
    numbers = pd.Index([number for number, _ in entries], dtype="int64")
    return pd.DataFrame(rows, numbers, range(width), dtype="str" if is_text else object)


def _is_footnote(row: Row, width: int) -> bool:
    cells = _filled(row)
    n_numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    if _FOOTNOTE_MARK.match(cells[0]) or _FOOTNOTE_WORD.match(cells[0]):
        return len(cells) < width or not n_numbers
    return len(cells) < width and not n_numbers and not re.fullmatch(r"[\d\W]+", cells[0])


def _is_like(row: Row, above: list[Row], least_width: int) -> bool:
    """A row of data may begin with "(1)" or have gaps, but it keeps to the columns above it."""
    cells = {place: text for place, cell in enumerate(row) if (text := str(cell).strip())}
    if len(row) < least_width or _FOOTNOTE_WORD.match(next(iter(cells.values()))):
        return False
    seen = {(place, str(cell).strip()) for other in above for place, cell in enumerate(other)}
    has_number = any(_NUMBER.fullmatch(text) for place, text in cells.items() if place)
    return has_number or (len(cells) > 1 and not seen.isdisjoint(cells.items()))


def _filled(row: Row) -> list[str]:
    return [text for cell in row if (text := str(cell).strip())]


def _note_skipped(entries: list[tuple[int, Row]], where: str, notes: list[str]) -> None:
    if entries:
        (first, row), (last, _) = entries[0], entries[-1]
        rows = f"row {first}" if first == last else f"rows {first} to {last}"
        text = " ".join(_filled(row))
        notes.append(f"Skipped {rows} {where}: {text[:60] + '…' * (len(text) > 60)!r}.")
