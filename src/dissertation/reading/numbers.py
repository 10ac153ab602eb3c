"""Numbers as people write them. Where 1.234 could be either of two, the file must decide."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from dissertation.reading.cells import Cells

_SPACES = " \u00a0\u202f\u2009'’"
_WORDS = {"true": 1, "yes": 1, "wahr": 1, "ja": 1, "false": 0, "no": 0, "falsch": 0, "nein": 0}
_LABEL_OF_MISSING = re.compile(
    r"(?i)missing|refus|don.?t know|do not know|\bdk\b|\bn/a\b|unknown|inapp|no answer|"
    r"not (applic|asked|answered|ascertained|available|reported|stated)|keine angabe|verweigert"
)
_NINES = [-9, *(sign * (10**digits - 1) for digits in range(2, 10) for sign in (1, -1))]
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # of decimals, and of thousands


def read_numbers(cells: Cells, neighbours: Iterable[Cells]) -> np.ndarray:
    """Floats, with NaN for what is missing. `neighbours` may settle the decimal mark."""
    values = cells.stored_numbers.copy()
    written = (cells.text != "").to_numpy() & ~cells.is_spelt_missing & ~cells.is_declared_missing
    if written.any():
        values[written] = _parsed(cells, written, neighbours)
    cells.refuse(np.isinf(values), "is not a finite number")
    values[cells.is_declared_missing | np.isin(values, cells.codes)] = np.nan
    return values


def refuse_undeclared_codes(cells: Cells, values: np.ndarray, *, has_range: bool) -> None:
    """A survey's code for "no answer" must not pass as a number."""
    origin = cells.sheet.origin
    if origin.options.keep_codes:
        return
    suspects = {
        code: f"is labelled {label!r}"
        for code, label in cells.labels.items()
        if _LABEL_OF_MISSING.search(label)
    }
    is_nines = np.isin(values, _NINES)
    others = values[~is_nines & ~np.isnan(values)]
    if len(others) >= 10 and not has_range:
        for code in np.unique(values[is_nines]):
            if max(others.min() - code, code - others.max()) > 2 * np.ptp(others):
                span = f"{others.min():g} to {others.max():g}"
                suspects.setdefault(code, f"lies far from all other values ({span})")
    for code, reason in suspects.items():
        declare, keep = origin.advice("missing", f"{code:.0f}"), origin.advice("keep_codes")
        advice = f"If it marks a missing value, use {declare}; if it is meant, {keep}"
        cells.refuse(values == code, f"{reason}. {advice}")


def _parsed(cells: Cells, written: np.ndarray, neighbours: Iterable[Cells]) -> np.ndarray:
    text, rows = cells.text[written].str.replace("−", "-"), np.flatnonzero(written)
    if text.str.lower().isin(_WORDS).all():
        return text.str.lower().map(_WORDS).to_numpy(float)
    fits, origin = _fits(text), cells.sheet.origin
    if (neither := ~fits["point"] & ~fits["comma"]).any():
        row = rows[neither.argmax()]
        hint = f". If it marks a missing value, use {origin.advice('missing', cells.shown(row))}"
        cells.fail(row, "is not a number" + hint * (len(cells.shown(row)) < 12))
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
    elsewhere = {mark for other in neighbours for mark in _proofs(_fits(other.text))}
    if len(elsewhere) != 1:
        cells.fail(
            rows[has_mark.argmax()],
            "may have a decimal mark or a thousands separator, and nothing in the file tells "
            f"which. Use {origin.advice('decimal', 'point')} or "
            f"{origin.advice('decimal', 'comma')}",
        )
    return elsewhere.pop()
