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
    place = place.astype(np.min_scalar_type(-len(sectors) - 1))  # -1 where it is missing
    counted = (place >= 0) & (status != INACTIVE)
    if not counted.any():
        raise ValueError(f"No employed or unemployed person has a value in the column {sector}.")
    next_status, stays = _next_month(records, month, status, place)

    shape = (len(months), len(sectors))
    employed, searching = counted & (status == EMPLOYED), counted & (status == UNEMPLOYED)
    finds_job = searching & (next_status == EMPLOYED)

    def count(chosen: Mask) -> Array:
        cell = np.ravel_multi_index((month[chosen], place[chosen]), shape)
        return np.bincount(cell, minlength=np.prod(shape)).reshape(shape) / sampling_rate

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
        by_cell, overall = _median_wages(wage, employed & (wage > 0), month, place, shape)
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
    values = records[column].to_numpy()
    is_valid = np.ones(len(values), dtype=bool)
    if values.dtype.kind not in "iu":
        values = amounts(records, column, KEY)
        is_valid = values == np.floor(values)
    is_valid &= (values >= least) & (values <= most)
    refuse(records, ~is_valid, column, f"is not a whole number from {least} to {most}", KEY)
    return values.astype(np.int16)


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
        order = _argsort(key)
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


def _argsort(keys: Codes) -> Codes:
    """Several times faster than `np.argsort`: sort numbers whose low bits hold the position."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        return np.argsort(keys)
    packed = np.left_shift(keys, bits, dtype=np.int64)
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= (1 << bits) - 1
    return packed


def _covered(has_records: Mask) -> Mask:
    has_begun = np.logical_or.accumulate(has_records)
    goes_on = np.logical_or.accumulate(has_records[::-1])[::-1]
    return has_begun & goes_on & has_records.any(axis=1, keepdims=True)


def _median_wages(
    wage: Array, paid: Mask, month: Codes, place: Codes, shape: tuple[int, int]
) -> tuple[Array, Array]:
    """By month and sector, and by month. One month at a time is small enough for the cache."""
    by_cell, overall = np.full(shape, np.nan), np.full((shape[0], 1), np.nan)
    wage, month, place = wage[paid], month[paid], place[paid]
    ends = np.bincount(month).cumsum()
    for t, rows in enumerate(np.split(_argsort(month), ends[:-1])):
        if len(rows):
            wages, places = wage[rows], place[rows]
            order = np.argsort(wages)
            wages, places = wages[order], places[order]
            overall[t] = _middles(wages, np.array([len(rows)]))
            sizes = np.bincount(places, minlength=shape[1])
            by_cell[t, sizes > 0] = _middles(
                wages[np.argsort(places, kind="stable")], sizes[sizes > 0]
            )
    return by_cell, overall


def _middles(values: Array, sizes: Codes) -> Array:
    """The medians of consecutive sorted runs of these sizes."""
    starts = sizes.cumsum() - sizes
    return (values[starts + (sizes - 1) // 2] + values[starts + sizes // 2]) / 2
