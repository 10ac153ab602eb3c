"""Checks of the columns and probabilities that the estimators take."""

from typing import Any

import numpy as np
import pandas as pd

from dissertation.numerics.checks import shown


def numbers(data: pd.DataFrame, name: str, *, may_be_missing: bool = False) -> np.ndarray:
    """A column as floats. Text, infinities and, unless allowed, gaps are refused with their row."""
    column = data[name]
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    wrong = ~np.isfinite(values)
    if may_be_missing:
        wrong &= column.notna().to_numpy()
    require_rows(data, name, ~wrong, "a number")
    return values


def require_rows(data: pd.DataFrame, name: str, valid: np.ndarray, needed: str) -> None:
    if not valid.all():
        row = int(valid.argmin())
        raise ValueError(
            f"Column {name!r} has {shown(data[name].iloc[row])} in the row labelled "
            f"{shown(data.index[row])}, where {needed} is needed."
        )


def probabilities(name: str, values: Any, *, slack: float = 1e-3) -> np.ndarray:
    """Rows that sum to one. Published tables are rounded, so a small excess is divided out."""
    try:
        table = np.array(values, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a rectangular table of numbers.") from None
    totals = table.sum(axis=-1, keepdims=True)
    wrong = ~(np.abs(totals[..., 0] - 1) <= slack) | (table < 0).any(axis=-1)
    if wrong.any():
        place = tuple(np.argwhere(wrong)[0]) if table.ndim > 1 else ()
        raise ValueError(
            f"{name}{''.join(f'[{i}]' for i in place)} is {table[place].tolist()}, "
            "but must be probabilities that sum to 1."
        )
    return np.where(np.abs(totals - 1) > 1e-12, table / totals, table)


def person_periods(
    data: pd.DataFrame, person: str, period: np.ndarray, period_name: str
) -> tuple[np.ndarray, np.ndarray]:
    """Each row's person as a number from 0, and the order that sorts rows by person and period."""
    who, labels = pd.factorize(data[person], sort=True)
    require_rows(data, person, who >= 0, "a person")
    order = np.lexsort((period, who))
    twice = (np.diff(who[order]) == 0) & (np.diff(period[order]) == 0)
    if twice.any():
        row = order[twice.argmax()]
        raise ValueError(
            f"There are two rows for {person} {shown(labels[who[row]])} in the period of "
            f"{period_name} {shown(data[period_name].iloc[row])}."
        )
    return who, order
