"""Periods as numbers or dates. Where 03/04/2020 could be either of two, the column must decide."""

import re
from datetime import date

import numpy as np
import pandas as pd

from dissertation.errors import BuildError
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
    "Y-M-D", "Y/M", "Y_mM", "M-Y", "Y_Q", "Y:Q", "Q_y", "(?P<quarter>[1-4])q_y", "Y:M",
    "D_N_y", "N_D,? y", "N_y", "Y_N", "Y_N_D", "(?P<day>\\d\\d?).M.y", "A/B/y",
)  # fmt: skip
_FORMS = [
    re.compile(re.sub(r"\(.*\)|.", lambda part: _PARTS.get(part[0], part[0]), spelling))
    for spelling in _SPELLINGS
] + [re.compile(r"(?P<year>(?:19|20)\d\d)(?P<month>0[1-9]|1[0-2])(?P<day>[0-3]\d)?")]
SPREADSHEET_ORIGIN = pd.Timestamp("1899-12-30")
_MIDNIGHT = re.compile(
    r"[t ](?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?am) ?(?:z|utc|[-+]\d\d:?\d\d)?$"
)


def respelt(written: pd.Series) -> pd.Series:
    """Periods that only the whole column tells from numbers or months, in a plain spelling.

    2018.01 is a month, and 2018.1 beside it is October. 2018.1 to 2018.4, 2018:1 to 2018:4 and
    2018-1 to 2018-4 are quarters. 43101 is a spreadsheet's date, if all begin or all end a month.
    """
    distinct = pd.Series(written[written != ""].unique(), dtype="str")
    parts = distinct.str.extract(r"^((?:19|20)\d\d)([.:-])(\d\d?)$").astype("str")
    if len(distinct) < 2:
        return written
    if parts.notna().all(axis=None):
        year, mark, part = (values for _, values in parts.items())
        are_quarters = part.isin(list("1234")).all()
        if are_quarters and (mark.eq(":").all() or (part.nunique() == 4 and year.nunique() > 1)):
            plain = year + "q" + part
        elif mark.eq(".").all() and not are_quarters:
            month = part.str.ljust(2, "0")  # a number has lost its last zero
            plain = year + "-" + month if month.astype(int).between(1, 12).all() else distinct
        else:
            return written
    elif distinct.str.fullmatch(r"[2-5]\d{4}").all():
        days = SPREADSHEET_ORIGIN + pd.to_timedelta(distinct.astype(int), "D")
        are_months = days.dt.is_month_start.all() or days.dt.is_month_end.all()
        plain = days.dt.strftime("%Y-%m-%d") if are_months else distinct
    else:
        return written
    return written.map(dict(zip(distinct, plain, strict=True))).fillna("").astype("str")


def may_be_dates(values: pd.Series) -> bool:
    """Whether numbered periods look like years with a fraction, or like a spreadsheet's days."""
    has_fractions = values.between(1800, 2200).all() and (values % 1 != 0).any()
    return bool(has_fractions or values.between(20_000, 59_999).all())


def span_of(text: str, cells: Cells) -> pd.Period | None:
    """The year, quarter, month or day that an option names, read as the column's dates are."""
    if re.fullmatch(r"\d{4}", text):
        return pd.Period(text, "Y")
    own = cells.written[cells.written != ""].drop_duplicates()
    among = respelt(pd.concat([own, pd.Series([text], dtype="str")]))
    if (parts := _fields(among.iloc[-1])) is None:
        return None
    others = [found for one in own if (found := _fields(one))]
    order = _order(cells, [parts, *others]) if "first" in parts else ""
    if order is None:
        raise BuildError(f"{text!r} {_unclear(cells)}.")
    is_day = "day" in parts or "first" in parts
    try:
        return pd.Period(_date(parts, order), "D" if is_day else "Q" if "quarter" in parts else "M")
    except ValueError:
        return None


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
    if (order := _order(cells, list(fields.values()))) is None:
        rows = [row for row, parts in fields.items() if _is_ambiguous(parts)]
        cells.fail(rows[0], _unclear(cells))
    dates = {}
    for row, parts in fields.items():
        try:
            dates[firsts[row]] = _date(parts, order)
        except ValueError:
            cells.fail(row, "is not a date of the calendar")
    example = cells.written[firsts.index[0]]
    meaning = dates[firsts.iloc[0]]
    if not meaning.isoformat().startswith(example[:10]) or example.isdigit():
        notes.append(f"In {cells.heading}, {example!r} was read as {meaning}, and so on.")
    return pd.to_datetime(written.map(dates)).astype("datetime64[s]")


def _fields(text: str) -> dict[str, str] | None:
    bare = _MIDNIGHT.sub("", text.lower())
    for form in _FORMS:
        if match := form.fullmatch(bare):
            return {name: value for name, value in match.groupdict().items() if value}
    return None


def _order(cells: Cells, fields: list[dict[str, str]]) -> str | None:
    """Whether the day or the month comes first; None if that matters and nothing tells."""
    if cells.sheet.origin.options.dates:
        return cells.sheet.origin.options.dates
    pairs = [(int(f["first"]), int(f["second"])) for f in fields if "first" in f]
    largest = np.max([(0, 0), *pairs], axis=0)
    if any(map(_is_ambiguous, fields)) and largest.max() <= 12:
        return None
    return "dmy" if largest[0] > 12 else "mdy"


def _is_ambiguous(parts: dict[str, str]) -> bool:
    return "first" in parts and int(parts["first"]) != int(parts["second"])


def _unclear(cells: Cells) -> str:
    origin = cells.sheet.origin
    return (
        "may begin with the day or with the month, and no other row tells which. "
        f"Use {origin.advice('dates', 'dmy')} or {origin.advice('dates', 'mdy')}"
    )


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
