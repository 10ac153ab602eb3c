"""A tidy table of sectors and periods, checked and laid out as arrays."""

from dataclasses import dataclass
from datetime import date
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dissertation.mismatch.checks import amounts, name_row, refuse
from dissertation.mismatch.planner import Array
from dissertation.numerics.checks import require_columns
from dissertation.numerics.limits import require_memory

KEY = ("t", "sector")
REQUIRED = ("searchers", "vacancies")
OPTIONAL = ("hires", "employment", "job_losses", "productivity", "aggregate_productivity")
When = float | str | date  # a value of t; among dates, 1994 and "1994-01" will do
Mask = NDArray[np.bool_]
BYTES_PER_CELL = 250  # about 30 arrays of periods by sectors are held at once


@dataclass(frozen=True)
class Panel:
    """Each column as an array of periods by sectors, with NaN where nothing is known."""

    periods: pd.Index
    sectors: pd.Index
    has_row: Mask
    columns: dict[str, Array]

    @property
    def is_dated(self) -> bool:
        return isinstance(self.periods, pd.DatetimeIndex)

    @property
    def years(self) -> NDArray[Any]:
        """Numbered periods have no calendar, so each is a year of its own."""
        return np.asarray(self.periods.year if self.is_dated else self.periods)

    @property
    def time(self) -> Array:
        """A clock on which months are equally long."""
        if not self.is_dated:
            return self.periods.to_numpy(dtype=float)
        dates = self.periods
        return np.asarray(12 * dates.year + dates.month + dates.day / 31, dtype=float)

    def between(self, first: When | None, last: When | None) -> Mask:
        """Which periods lie in this span. Both ends belong to it, and None leaves one open."""
        inside = np.ones(len(self.periods), dtype=bool)
        if first is not None:
            inside &= self.periods >= self._span(first)[0]
        if last is not None:
            inside &= self.periods <= self._span(last)[1]
        return inside

    def _span(self, when: When) -> tuple[Any, Any]:
        if not self.is_dated:
            if not isinstance(when, Real):
                raise ValueError(f"The panel's periods are numbers, but {when!r} is not.")
            return when, when
        try:
            period = pd.Period(str(when))
            return period.start_time, period.end_time
        except (ValueError, AttributeError):
            raise ValueError(f"The panel's periods are dates, but {when!r} is not.") from None


def lay_out(frame: pd.DataFrame) -> Panel:
    """Check the table. An optional column without any value counts as absent."""
    require_columns("The panel", frame, KEY + REQUIRED)
    for name in KEY:
        refuse(frame, frame[name].isna(), name, "is missing", KEY)
    period, periods = pd.factorize(_periods(frame), sort=True)
    sector, sectors = pd.factorize(frame["sector"], sort=True)
    shape = (len(periods), len(sectors))
    size = f"A panel of {shape[0]:,} periods by {shape[1]:,} sectors"
    require_memory(BYTES_PER_CELL * shape[0] * shape[1], size)
    cell = period * len(sectors) + sector
    rows_in_cell = np.bincount(cell, minlength=shape[0] * shape[1])
    if rows_in_cell.max() > 1:
        row = int(pd.Series(cell).duplicated().argmax())
        first = int(np.argmax(cell == cell[row]))
        raise ValueError(
            f"{name_row(frame, row, KEY)} repeats the sector and period of row {first + 1}."
        )

    columns = {}
    for name, values in _checked_columns(frame).items():
        grid = np.full(rows_in_cell.size, np.nan)
        grid[cell] = values
        columns[name] = grid.reshape(shape)
    has_row = rows_in_cell.reshape(shape) > 0
    return Panel(pd.Index(periods, name="t"), pd.Index(sectors, name="sector"), has_row, columns)


def _periods(frame: pd.DataFrame) -> pd.Series:
    t = frame["t"]
    if isinstance(t.dtype, pd.PeriodDtype):
        return t.dt.to_timestamp()
    if not pd.api.types.is_numeric_dtype(t) and not pd.api.types.is_datetime64_any_dtype(t):
        text = t.astype("str")
        t = pd.to_numeric(text, errors="coerce")
        if t.isna().iloc[0]:  # the first row decides between numbers and dates
            t = pd.to_datetime(text, format="ISO8601", errors="coerce")
        problem = "is no period: give all as numbers, or all as dates like 2019-09"
        refuse(frame, t.isna(), "t", problem, KEY)
    if pd.api.types.is_numeric_dtype(t):
        refuse(frame, np.isinf(t.to_numpy(dtype=float)), "t", "is not finite", KEY)
        return t
    return t.dt.tz_localize(None)


def _checked_columns(frame: pd.DataFrame) -> dict[str, Array]:
    names = [*REQUIRED, *(name for name in OPTIONAL if name in frame and frame[name].notna().any())]
    columns = {name: amounts(frame, name, KEY) for name in names}
    for name in ("productivity", "aggregate_productivity"):
        if name in columns:
            refuse(frame, columns[name] == 0, name, "is not positive", KEY)
    if "job_losses" in columns and "employment" in columns:
        too_many = columns["job_losses"] > columns["employment"]
        refuse(frame, too_many, "job_losses", "exceeds employment", KEY)
    return columns
