"""A survey's codes for "no answer" must not pass as numbers."""

import re

import numpy as np

from dissertation.reading.cells import Cells

_LABEL_OF_MISSING = re.compile(
    r"(?i)missing|refus|don.?t know|do not know|\bdk\b|\bn/a\b|unknown|inapp|no answer|"
    r"not (applic|apply|asked|answered|ascertained|available|reported|stated|in universe)|"
    r"\bniu\b|keine angabe|verweigert|trifft nicht zu|weiß nicht"
)
_NINES = 10.0 ** np.arange(2, 10) - 1
# 95 to 99, 77 and 88; 995 to 999, 777 and 888; and so on.
_LONG = np.concatenate([*(_NINES - below for below in range(5)), _NINES / 9 * 7, _NINES / 9 * 8])
_NEGATIVE = -np.concatenate([np.arange(1, 10), _LONG])
_BESIDE_NINE = (7, 8)  # too common as values to be suspects without a 9
FEWEST_OTHERS = 10


def refuse_undeclared_codes(
    cells: Cells, values: np.ndarray, notes: list[str], *, has_range: bool
) -> None:
    """Refuse what is a code by its label or its distance, and remark on what may be one."""
    origin = cells.sheet.origin
    if origin.options.keep_codes:
        return
    known = values[~np.isnan(values)]
    suspects = {} if has_range else _far_out(known) | _stray_negatives(known)
    suspects |= _labelled(known, cells.labels)
    declare = " ".join(origin.advice("missing", f"{code:.15g}") for code in sorted(suspects))
    if origin.options_file:
        codes = ", ".join(f"{code:.0f}" for code in sorted(suspects))
        declare = f"missing = [{codes}] in {origin.options_file}"
    if (rows := np.isin(values, list(suspects))).any():
        row = int(rows.argmax())
        advice = f"use {declare}; if it is meant, {origin.advice('keep_codes')}"
        cells.fail(row, f"{suspects[values[row]]}. If it marks a missing value, {advice}")
    _remark(cells, known, notes)


def _far_out(values: np.ndarray) -> dict[float, str]:
    """All codes are set aside first, so that 98 does not make 99 look near."""
    candidates = [*_LONG, *_NEGATIVE, *(9, *_BESIDE_NINE) * (9 in values)]
    is_candidate = np.isin(values, candidates)
    # A run of values, such as 1 to 9 or -3 to 3, has no codes in it.
    others = values[~is_candidate]
    waiting = set(np.unique(values[is_candidate]))
    if len(others) < FEWEST_OTHERS:
        return {}
    low, high = others.min(), others.max()
    while near := [
        code for code in waiting if max(low - code, code - high) <= max(2 * (high - low), 1)
    ]:
        waiting -= set(near)
        low, high = min(low, *near), max(high, *near)
    waiting -= {code for code in waiting if _is_symmetric(values) and -code in values}
    return dict.fromkeys(waiting, f"lies far from all other values ({low:g} to {high:g})")


def _stray_negatives(values: np.ndarray) -> dict[float, str]:
    """Such as -8 and -9 among years of schooling: whole, and cut off from the others."""
    codes = _negative_codes(values)
    others = values[values >= 0]
    if not len(codes) or len(others) < FEWEST_OTHERS:
        return {}
    if others.min() - codes.max() <= 1 and np.ptp(codes) == len(codes) - 1:
        return {}  # perhaps a scale that starts below zero
    span = f"{others.min():g} to {others.max():g}"
    return dict.fromkeys(codes, f"is negative, while the column's values run from {span}")


def _labelled(values: np.ndarray, labels: dict[float, str]) -> dict[float, str]:
    """By its words, or by being negative outside a scale such as -2 to 2."""
    is_scale = _is_symmetric(np.array(list(labels)))
    return {
        code: f"is labelled {label!r}"
        for code, label in labels.items()
        if code in values and (_LABEL_OF_MISSING.search(label) or (code < 0 and not is_scale))
    }


def _remark(cells: Cells, values: np.ndarray, notes: list[str]) -> None:
    distinct = np.unique(values)
    labelled = [code for code in distinct if code in cells.labels]
    if 0 < len(labelled) < len(distinct) / 2:
        named = ", ".join(f"{code:g} ({cells.labels[code]!r})" for code in labelled)
    elif len(codes := _negative_codes(values)) and len(values) > FEWEST_OTHERS:
        named = ", ".join(f"{code:g}" for code in codes)
    else:
        return
    advice = cells.sheet.origin.advice("missing", "CODE")
    notes.append(f"In {cells.heading}, {named} counts as data. Declare a code with {advice}.")


def _negative_codes(values: np.ndarray) -> np.ndarray:
    """The negative values, if all are usual codes and the column is not centred on zero."""
    negative = np.unique(values[values < 0])
    are_codes = np.isin(negative, _NEGATIVE).all() and len(negative) <= 5
    is_centred = _is_symmetric(values) or (values < 0).mean() > 0.9
    return negative if are_codes and not is_centred else negative[:0]


def _is_symmetric(values: np.ndarray) -> bool:
    return set(values[values > 0]) == set(-values[values < 0])
