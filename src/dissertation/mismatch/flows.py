"""From person-month records to a panel of stocks, flows and wages.

A flow is dated by the month it starts from, and needs the same person in the very next month:

    hire       unemployed in a sector, then employed in the same sector
    job loss   employed in a sector, then unemployed

A sector is covered from its first record to its last, in the months in which any sector has
records. There, no record means a count of zero. Flows into a month that is not covered are missing.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dissertation.mismatch.averages import within_years
from dissertation.mismatch.checks import amounts, check_fraction, name_row, refuse, require_columns
from dissertation.mismatch.panel import Mask
from dissertation.mismatch.planner import Array

KEY = ("person", "year", "month")
STATUSES = ("employed", "unemployed", "inactive")
EMPLOYED, UNEMPLOYED, INACTIVE = range(3)
Codes = NDArray[np.integer[Any]]


@dataclass(frozen=True)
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
        sampling_rate: The sample's share of the population. Counts are divided by it.

    Raises:
        ValueError: For a bad row, which is named by its position from 1.
    """
    require_columns(records, (*KEY, "status", sector), "table of records")
    check_fraction("sampling_rate", sampling_rate, one=True)
    month, months = _months(records)
    status = _statuses(records)
    place, sectors = pd.factorize(records[sector], sort=True)
    place = place.astype(np.int32)  # -1 where it is missing
    counted = (place >= 0) & (status != INACTIVE)
    if not counted.any():
        raise ValueError(f"No employed or unemployed person has a value in the column {sector}.")
    next_status, stays = _next_month(records, month, status, place)

    shape = (len(months), len(sectors))
    cell = month.astype(np.int64) * len(sectors) + place
    employed, searching = counted & (status == EMPLOYED), counted & (status == UNEMPLOYED)
    finds_job = searching & (next_status == EMPLOYED)

    def count(chosen: Mask) -> Array:
        return np.bincount(cell[chosen], minlength=np.prod(shape)).reshape(shape) / sampling_rate

    searchers, employment = count(searching), count(employed)
    covered = _covered(searchers + employment > 0)
    is_followed = np.vstack([covered[1:], np.zeros_like(covered[:1])])
    columns = {
        "searchers": searchers,
        "hires": np.where(is_followed, count(finds_job & stays), np.nan),
        "employment": employment,
        "job_losses": np.where(is_followed, count(employed & (next_status == UNEMPLOYED)), np.nan),
    }
    if "wage" in records:
        wage = amounts(records, "wage", KEY)
        paid = employed & (wage > 0)
        by_cell = _medians(wage[paid], cell[paid], shape)
        overall = _medians(wage[paid], month[paid], (len(months), 1))
        columns["productivity"] = within_years(by_cell, months.year)
        columns["aggregate_productivity"] = within_years(overall, months.year).repeat(shape[1], 1)

    t, i = np.nonzero(covered)
    values = {name: grid[covered] for name, grid in columns.items()}
    return Flows(
        panel=pd.DataFrame({"t": months[t], "sector": sectors[i], **values}),
        records_without_sector=int(((place < 0) & (status != INACTIVE)).sum()),
        hires_elsewhere=int((finds_job & ~stays).sum()),
    )


def _months(records: pd.DataFrame) -> tuple[Codes, pd.DatetimeIndex]:
    """Each record's month, counted from the first, and the dates of all months."""
    month = 12 * _whole(records, "year", 1800, 2200) + _whole(records, "month", 1, 12) - 1
    first = int(month.min())
    start = pd.Timestamp(year=first // 12, month=first % 12 + 1, day=1)
    return month - first, pd.date_range(start, periods=int(month.max()) - first + 1, freq="MS")


def _whole(records: pd.DataFrame, column: str, least: int, most: int) -> Codes:
    values = amounts(records, column, KEY)
    is_valid = (values >= least) & (values <= most) & (values == np.floor(values))
    refuse(records, ~is_valid, column, f"is not a whole number from {least} to {most}", KEY)
    return values.astype(np.int32)


def _statuses(records: pd.DataFrame) -> Codes:
    codes, labels = pd.factorize(records["status"])
    known = [STATUSES.index(label) if label in STATUSES else -1 for label in labels]
    status = np.array([*known, -1], dtype=np.int8)[codes]  # a missing status has the code -1
    refuse(records, status < 0, "status", f"is none of {', '.join(STATUSES)}", KEY)
    return status


def _next_month(
    records: pd.DataFrame, month: Codes, status: Codes, place: Codes
) -> tuple[Codes, Mask]:
    """For each record, the person's status a month later, and whether the sector is the same."""
    key = pd.factorize(records["person"])[0]
    refuse(records, key < 0, "person", "is missing", KEY)
    key *= int(month.max()) + 2  # a spare month, so that two persons' keys are never adjacent
    key += month
    order: Any = slice(None)
    if not (key[1:] > key[:-1]).all():
        order = np.argsort(key)
        key = key[order]
        if (repeated := key[1:] == key[:-1]).any():
            first, row = sorted(order[repeated.argmax() :][:2])
            raise ValueError(
                f"{name_row(records, row, KEY)} repeats the person and month of row {first + 1}."
            )
    is_followed = np.append(np.diff(key) == 1, False)
    next_status, stays = np.empty_like(status), np.empty(len(status), dtype=bool)
    next_status[order] = np.where(is_followed, np.roll(status[order], -1), INACTIVE)
    in_order = place[order]
    stays[order] = np.roll(in_order, -1) == in_order
    return next_status, stays


def _covered(has_records: Mask) -> Mask:
    has_begun = np.logical_or.accumulate(has_records)
    goes_on = np.logical_or.accumulate(has_records[::-1])[::-1]
    return has_begun & goes_on & has_records.any(axis=1, keepdims=True)


def _medians(values: Array, group: Codes, shape: tuple[int, int]) -> Array:
    groups = pd.Categorical.from_codes(group, pd.RangeIndex(shape[0] * shape[1]))
    medians = pd.Series(values, copy=False).groupby(groups, observed=False).median()
    return medians.to_numpy().reshape(shape)
