"""From person-month records to a panel of stocks, flows and wages.

A flow is dated by the month it starts from, and needs the same person in the very next month:

    hire       unemployed in a sector, then employed in the same sector
    job loss   employed in a sector, then unemployed

A sector is covered from its first record to its last, in the months in which any sector has
records. There, no record means a count of zero. Flows into a month that is not covered are missing.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dissertation.mismatch.averages import within_years
from dissertation.mismatch.checks import amounts, name_row, refuse
from dissertation.mismatch.panel import Mask
from dissertation.mismatch.planner import Array
from dissertation.numerics.checks import require_columns, require_number

KEY = ("person", "year", "month")
STATUSES = ("employed", "unemployed", "inactive")
EMPLOYED, UNEMPLOYED, INACTIVE = range(3)
NO_SECTOR = -1  # the code of an unknown sector
Codes = NDArray[np.integer[Any]]


class State(NamedTuple):
    status: Codes
    place: Codes


@dataclass(frozen=True, eq=False)
class Flows:
    """The result of `count_flows`.

    Attributes:
        panel: `searchers`, `hires`, `employment` and `job_losses` by month `t` and `sector`. With
            wages, `productivity` and `aggregate_productivity` are the year's mean of the monthly
            median wage, in the sector and in all. Add `vacancies` for `measure_mismatch`.
        records_without_sector: Records of the employed and unemployed that count nowhere.
        hires_elsewhere: Sampled moves into a job in another or an unknown sector, which are no
            sector's hires.
    """

    panel: pd.DataFrame
    records_without_sector: int
    hires_elsewhere: int


def count_flows(
    records: pd.DataFrame, *, sector: str = "sector", sampling_rate: float = 1.0
) -> Flows:
    """Count stocks and flows by sector and month.

    Args:
        records: One row for each `person`, `year` and `month` (1 to 12), in any order, with the
            `status` "employed", "unemployed" or "inactive". Optional is `wage`, which should be
            missing unless the job is full-time.
        sector: The column that holds the sector, so that one table serves many segmentations.
        sampling_rate: The sample's share of the population, such as 0.02. Counts are divided
            by it.

    Returns:
        The monthly `panel`, and the numbers of records and hires that it leaves out.

    Raises:
        ValueError: For a bad row, which is named by its position from 1.

    Example:
        One person of a 2% sample finds a job between January and February.

        >>> import pandas as pd
        >>> from dissertation import mismatch
        >>> records = pd.DataFrame(
        ...     {"person": 1, "year": 2020, "month": [1, 2], "status": ["unemployed", "employed"]}
        ... )
        >>> flows = mismatch.count_flows(records.assign(sector="retail"), sampling_rate=0.02)
        >>> flows.panel[["t", "searchers", "hires", "employment"]]
                   t  searchers  hires  employment
        0 2020-01-01       50.0   50.0         0.0
        1 2020-02-01        0.0    NaN        50.0
    """
    require_columns("The table of records", records, (*KEY, "status", sector))
    require_number("sampling_rate", sampling_rate, "(0, 1]")
    month, months = _months(records)
    status = _statuses(records)
    place, sectors = _codes(records[sector])
    place[status == INACTIVE] = NO_SECTOR
    if (place == NO_SECTOR).all():
        raise ValueError(f"No employed or unemployed person has a value in the column {sector}.")
    wage = amounts(records, "wage", KEY) if "wage" in records else None

    shape = (len(months), len(sectors))
    searchers, hires, employment, job_losses = np.zeros((4, *shape))
    medians, overall = np.full((2, *shape), np.nan)
    hires_elsewhere = 0

    def count(places: Codes) -> Codes:
        return np.bincount(places[places != NO_SECTOR], minlength=len(sectors))

    for t, rows, now, before in _month_by_month(records, month, status, place):
        works, searches = now.status == EMPLOYED, now.status == UNEMPLOYED
        searchers[t] = count(now.place[searches])
        employment[t] = count(now.place[works])
        if t > 0:
            found_job = works & (before.status == UNEMPLOYED) & (before.place != NO_SECTOR)
            hires[t - 1] = count(before.place[found_job & (before.place == now.place)])
            job_losses[t - 1] = count(before.place[searches & (before.status == EMPLOYED)])
            hires_elsewhere += int(found_job.sum() - hires[t - 1].sum())
        if wage is not None:
            wages = wage[rows]
            if (paid := works & (now.place != NO_SECTOR) & (wages > 0)).any():
                medians[t], overall[t] = _medians(wages[paid], now.place[paid], len(sectors))

    covered = _covered(searchers + employment > 0)
    is_followed = np.vstack([covered[1:], np.zeros_like(covered[:1])])
    columns = {
        "searchers": searchers / sampling_rate,
        "hires": np.where(is_followed, hires / sampling_rate, np.nan),
        "employment": employment / sampling_rate,
        "job_losses": np.where(is_followed, job_losses / sampling_rate, np.nan),
    }
    if wage is not None:
        columns["productivity"] = within_years(medians, months.year)
        columns["aggregate_productivity"] = within_years(overall, months.year)
    period, code = np.nonzero(covered)
    values = {name: grid[covered] for name, grid in columns.items()}
    return Flows(
        panel=pd.DataFrame({"t": months[period], "sector": sectors[code], **values}),
        records_without_sector=int(((place == NO_SECTOR) & (status != INACTIVE)).sum()),
        hires_elsewhere=hires_elsewhere,
    )


def _month_by_month(
    records: pd.DataFrame, month: Codes, status: Codes, place: Codes
) -> Iterator[tuple[int, Codes, State, State]]:
    """Each month's rows, with the state of their persons now and a month before.

    One radix sort groups the rows, and a month's work fits in the cache, so time is linear in rows.
    """
    person, persons = _codes(records["person"], sort=False)
    refuse(records, person < 0, "person", "is missing", KEY)
    last = State(np.zeros(len(persons), status.dtype), np.zeros(len(persons), place.dtype))
    last_month = np.full(len(persons), -2, month.dtype)
    last_row = np.zeros(len(persons), int)
    ends = np.bincount(month).cumsum()
    for t, rows in enumerate(np.split(np.argsort(month, kind="stable"), ends[:-1])):
        who = person[rows].astype(np.intp)
        now = State(status[rows], place[rows])
        last_row[who] = rows
        if (overwritten := last_row[who] != rows).any():
            first, row = rows[who == who[overwritten.argmax()]][:2]
            raise ValueError(
                f"{name_row(records, row, KEY)} repeats the person and month of row {first + 1}."
            )
        was_there = last_month[who] == t - 1
        yield t, rows, now, State(np.where(was_there, last.status[who], INACTIVE), last.place[who])
        last_month[who] = t
        last.status[who] = now.status
        last.place[who] = now.place


def _codes(column: pd.Series, *, sort: bool = True) -> tuple[Codes, pd.Index]:
    """Numbers from 0 in the smallest type that holds them, with -1 for a missing value."""
    codes, labels = pd.factorize(column, sort=sort)
    return codes.astype(np.min_scalar_type(-len(labels) - 1)), labels


def _months(records: pd.DataFrame) -> tuple[Codes, pd.DatetimeIndex]:
    """Each record's month, counted from the first, and the dates of all months."""
    month = 12 * _whole(records, "year", 1800, 2200) + _whole(records, "month", 1, 12) - 1
    first = int(month.min())
    start = pd.Timestamp(year=first // 12, month=first % 12 + 1, day=1)
    return month - first, pd.date_range(start, periods=int(month.max()) - first + 1, freq="MS")


def _whole(records: pd.DataFrame, column: str, least: int, most: int) -> Codes:
    values = records[column].to_numpy()
    is_valid = np.ones(len(values), dtype=bool)
    if values.dtype.kind not in "iu":
        values = amounts(records, column, KEY)
        is_valid = values == np.floor(values)
    is_valid &= (values >= least) & (values <= most)
    refuse(records, ~is_valid, column, f"is not a whole number from {least} to {most}", KEY)
    return values.astype(np.int16)  # numpy sorts these by radix


def _statuses(records: pd.DataFrame) -> Codes:
    codes, labels = pd.factorize(records["status"])
    known = [STATUSES.index(label) if label in STATUSES else -1 for label in labels]
    status = np.array([*known, -1], dtype=np.int8)[codes]  # a missing status has the code -1
    refuse(records, status < 0, "status", f"is none of {', '.join(STATUSES)}", KEY)
    return status


def _covered(has_records: Mask) -> Mask:
    has_begun = np.logical_or.accumulate(has_records)
    goes_on = np.logical_or.accumulate(has_records[::-1])[::-1]
    return has_begun & goes_on & has_records.any(axis=1, keepdims=True)


def _medians(wages: Array, places: Codes, sectors: int) -> tuple[Array, float]:
    """The median of each sector, and that of all."""
    order = np.argsort(wages)
    wages = wages[order]
    places = places[order]
    by_sector = wages[np.argsort(places, kind="stable")]
    sizes = np.bincount(places, minlength=sectors)
    starts = sizes.cumsum() - sizes
    middles = by_sector.take([starts + (sizes - 1) // 2, starts + sizes // 2], mode="clip")
    overall = (wages[(len(wages) - 1) // 2] + wages[len(wages) // 2]) / 2
    return np.where(sizes > 0, middles.mean(axis=0), np.nan), overall
