"""Periods as numbers or dates. Where 03/04/2020 could be either of two, the column must decide."""

import re
from datetime import date

import numpy as np
import pandas as pd

from dissertation.reading.cells import Cells

_MONTH_NAMES = (
    "jan january januar, feb february februar, mar march mär märz mrz, apr april, may mai, "
    "jun june juni, jul july juli, aug august, sep sept september, oct october okt oktober, "
    "nov november, dec december dez dezember"
)
_MONTHS = {n: m for m, names in enumerate(_MONTH_NAMES.split(","), 1) for n in names.split()}
_PARTS = {
    "Y": r"(?P<year>\d{4})",
    "y": r"(?P<year>\d{4}|\d\d)",
    "M": r"(?P<month>\d\d?)",
    "N": rf"(?P<name>{'|'.join(_MONTHS)})\.?",
    "D": r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?",
    "Q": r"q(?P<quarter>[1-4])",
    "A": r"(?P<first>\d\d?)",
    "B": r"(?P<second>\d\d?)",
    "_": r"[-/. ,]{0,2}",
    "-": r"[-/.]",
    "/": r"[-/]",
    ".": r"\. ?",
}
_SPELLINGS = (
    "Y-M-D", "Y/M", "Y_mM", "M-Y", "Y_Q", "Q_Y", "D_N_y", "N_D,? y", "N_y", "Y_N", "Y_N_D",
    "(?P<day>\\d\\d?).M.y", "A/B/y",
)  # fmt: skip
_FORMS = [
    re.compile(re.sub(r"\(.*\)|.", lambda part: _PARTS.get(part[0], part[0]), spelling))
    for spelling in _SPELLINGS
] + [re.compile(r"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)?")]
_MIDNIGHT = re.compile(
    r"[t ](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?am) ?(?:z|utc|[-+]\d\d:?\d\d)?$"
)


def holds_dates(written: pd.Series) -> bool:
    """The first cell decides, except that 201909 and 10.2019 are dates only if all are."""
    distinct = written.unique()
    if re.fullmatch(r"[-+]?[\d,]*\.?\d*(?:[eE][-+]?\d+)?", distinct[0]):
        is_year = r"(?:19|20)\d\d"
        return all(_fields(text) and re.search(f"^{is_year}|{is_year}$", text) for text in distinct)
    return _fields(distinct[0]) is not None


def read_dates(cells: Cells, written: pd.Series, notes: list[str]) -> pd.Series:
    """A month or a quarter is its first day. `written` is empty where the cell is missing."""
    firsts = written[written != ""].drop_duplicates()
    fields = {}
    for row, text in firsts.items():
        if (found := _fields(text)) is None:
            cells.fail(row, "is not a date like 2019-09-30, 2019-09 or 2019q3, as others here are")
        fields[row] = found
    order = _order(cells, fields)
    dates = {}
    for row, parts in fields.items():
        try:
            dates[firsts[row]] = _date(parts, order)
        except ValueError:
            cells.fail(row, "is not a date of the calendar")
    example = firsts.iloc[0]
    if not dates[example].isoformat().startswith(example[:10]) or example.isdigit():
        notes.append(f"In {cells.heading}, {example!r} was read as {dates[example]}, and so on.")
    return pd.to_datetime(written.map(dates)).astype("datetime64[s]")


def _fields(text: str) -> dict[str, str] | None:
    bare = _MIDNIGHT.sub("", text.lower())
    for form in _FORMS:
        if match := form.fullmatch(bare):
            return {name: value for name, value in match.groupdict().items() if value}
    return None


def _order(cells: Cells, fields: dict[int, dict[str, str]]) -> str:
    pairs = {r: (int(f["first"]), int(f["second"])) for r, f in fields.items() if "first" in f}
    origin = cells.sheet.origin
    if origin.options.dates:
        return origin.options.dates
    largest = np.max([(0, 0), *pairs.values()], axis=0)
    unclear = [row for row, (first, second) in pairs.items() if first != second]
    if unclear and largest.max() <= 12:
        cells.fail(
            unclear[0],
            "may begin with the day or with the month, and no other row tells which. "
            f"Use {origin.advice('dates', 'dmy')} or {origin.advice('dates', 'mdy')}",
        )
    return "dmy" if largest[0] > 12 else "mdy"


def _date(parts: dict[str, str], order: str) -> date:
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year += 2000 if year < 69 else 1900  # as in POSIX
    if "first" in parts:
        day, month = (
            int(parts[key]) for key in ("first", "second")[:: 1 if order == "dmy" else -1]
        )
    elif "quarter" in parts:
        day, month = 1, 3 * int(parts["quarter"]) - 2
    else:
        day = int(parts.get("day", 1))
        month = _MONTHS[parts["name"]] if "name" in parts else int(parts["month"])
    return date(year, month, day)
