"""Numbers as people write them. Where 1.234 could be either of two, the file must decide."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from dissertation.reading.cells import Cells

_SPACES = " \u00a0\u202f\u2009'’"
_WORDS = {"true": 1, "yes": 1, "wahr": 1, "ja": 1, "false": 0, "no": 0, "falsch": 0, "nein": 0}
_UNIT = "(%|[$€£¥₹]|US\\$|USD|EUR|GBP|CHF)"
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # of decimals, and of thousands


def read_numbers(cells: Cells, neighbours: Iterable[Cells]) -> np.ndarray:
    """Floats, with NaN for what is missing. `neighbours` may settle the decimal mark."""
    values = cells.stored_numbers.copy()
    written = _is_written(cells)
    if written.any():
        values[written] = _parsed(cells, written, neighbours)
    cells.refuse(np.isinf(values), "is not a finite number")
    values[cells.is_declared_missing | np.isin(values, cells.codes)] = np.nan
    return values


def advice_on(cells: Cells, row: int) -> str:
    """Only a short word can be a code for a missing value. Text with digits is data."""
    text = cells.shown(row)
    if re.search(_UNIT, text):
        return ". Remove the sign, or give all values of the column the same one"
    if re.fullmatch(r"[<>≤≥].*\d|\d.*\+|\d[\d.,]* ?(?:-|–|to) ?\d[\d.,]*", text):
        return ". Replace a bound or a range by one number"
    if re.search(r"\d", text) or len(text) >= 12:
        return ""
    return f". If it marks a missing value, use {cells.sheet.origin.advice('missing', text)}"


def unit_of(cells: Cells) -> str:
    """The sign for percent or a currency that all values of the column carry, if any."""
    text = cells.text[_is_written(cells)]
    if text.empty or not np.isnan(cells.stored_numbers).all():
        return ""
    found = re.search(_UNIT, text.iloc[0])
    sign = re.escape(found[0]) if found else ""
    is_shared = found and text.str.contains(f"^[-+−]?{sign}|{sign}$").all()
    return found[0] if found and is_shared else ""


def _is_written(cells: Cells) -> np.ndarray:
    return (cells.text != "").to_numpy() & ~cells.is_spelt_missing & ~cells.is_declared_missing


def _bare(cells: Cells) -> pd.Series:
    text = cells.text.str.replace("−", "-")
    if unit := unit_of(cells):
        text = text.str.replace(f"[{_SPACES}]?{re.escape(unit)}[{_SPACES}]?", "", n=1, regex=True)
    return text


def _parsed(cells: Cells, written: np.ndarray, neighbours: Iterable[Cells]) -> np.ndarray:
    text = _bare(cells)[written]
    rows = np.flatnonzero(written)
    if text.str.lower().isin(_WORDS).all():
        return text.str.lower().map(_WORDS).to_numpy(float)
    fits, origin = _fits(text), cells.sheet.origin
    if (neither := ~fits["point"] & ~fits["comma"]).any():
        row = rows[neither.argmax()]
        cells.fail(row, "is not a number" + advice_on(cells, row))
    mark = origin.options.decimal or _decimal_mark(cells, rows, text, fits, neighbours)
    if not fits[mark].all():
        cells.fail(rows[fits[mark].argmin()], f"is not a number with a decimal {mark}")
    decimal, thousands = _MARKS[mark]
    plain = text.str.replace(f"[{thousands}{_SPACES}]", "", regex=True).str.replace(decimal, ".")
    return plain.astype("float64").to_numpy()


def _fits(text: pd.Series) -> dict[str, np.ndarray]:
    """Which cells are numbers under each decimal mark."""
    fits = {}
    for mark, (decimal, thousands) in _MARKS.items():
        whole = f"[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands}{_SPACES}][0-9]{{3}})+"
        number = f"[-+]?(?:(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)"
        scientific = f"[-+]?(?:[0-9]+[{decimal}]?[0-9]*|[{decimal}][0-9]+)[eE][-+]?[0-9]+"
        fits[mark] = text.str.fullmatch(f"(?:{number}|{scientific})").to_numpy(bool)
    return fits


def _proofs(fits: dict[str, np.ndarray]) -> dict[str, int]:
    """For each mark, the first cell that only it can read."""
    alone = {"point": fits["point"] & ~fits["comma"], "comma": fits["comma"] & ~fits["point"]}
    return {mark: int(cells.argmax()) for mark, cells in alone.items() if cells.any()}


def _decimal_mark(
    cells: Cells,
    rows: np.ndarray,
    text: pd.Series,
    fits: dict[str, np.ndarray],
    neighbours: Iterable[Cells],
) -> str:
    proofs, origin = _proofs(fits), cells.sheet.origin
    if len(proofs) == 2:
        (_, first), (mark, second) = sorted(proofs.items(), key=lambda item: item[1])
        other = f"row {cells.sheet.rows[rows[first]]} has {text.iloc[first]!r}"
        cells.fail(rows[second], f"needs a decimal {mark}, but {other}. Use one decimal mark")
    has_mark = text.str.contains("[.,]").to_numpy()
    if proofs or not has_mark.any():
        return next(iter(proofs), "point")
    elsewhere = {mark for other in neighbours for mark in _proofs(_fits(_bare(other)))}
    if len(elsewhere) != 1:
        cells.fail(
            rows[has_mark.argmax()],
            "may have a decimal mark or a thousands separator, and nothing in the file tells "
            f"which. Use {origin.advice('decimal', 'point')} or "
            f"{origin.advice('decimal', 'comma')}",
        )
    return elsewhere.pop()
