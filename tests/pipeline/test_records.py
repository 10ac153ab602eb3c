"""A record comes back with the same types and the same digits."""

import datetime
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.data.records import read_record, write_record


class Interval(NamedTuple):
    lower: float
    upper: float


@dataclass(frozen=True)
class Estimate:
    intervals: dict[tuple[str, int], Interval]
    doubled: list = field(default_factory=list)

    def __post_init__(self):
        object.__setattr__(self, "doubled", self.doubled * 2)


COLUMNS = {
    "float": [0.1 + 0.2, np.nan, -np.inf],
    "single": np.array([0.1, 2, 3], np.float32),
    "int": np.array([1, 2, 3], np.int8),
    "bool": [True, False, True],
    "nullable": pd.array([1, None, 3], "Int64"),
    "text": ["nan", None, "é"],
    "mixed": pd.Series([1, "a", (2.5, None)], dtype=object),
    "words_as_objects": pd.Series(["a", "b", "c"], dtype=object),
    "date": pd.to_datetime(["2020-01-01", None, "2021-03-04"]),
    "month": pd.period_range("2020-01", periods=3, freq="M"),
    "category": pd.Categorical(["b", None, "a"], ["b", "c", "a"], ordered=True),
}
INDICES = [
    pd.RangeIndex(2, 8, 2, name="step"),
    pd.date_range("2020-01", periods=3, freq="MS"),
    pd.MultiIndex.from_product([["z", "a"], [2, 1]], names=["kind", None])[:3],
    pd.Index([("a", 1), "b", 2], tupleize_cols=False),
    pd.CategoricalIndex(["b", "a", "b"], ["b", "a"]),
]


@pytest.fixture
def again(tmp_path):
    def written_and_read(value):
        write_record(value, tmp_path / "record.json")
        return read_record(tmp_path / "record.json")

    return written_and_read


@pytest.mark.parametrize("index", INDICES)
def test_frames_and_series(again, index):
    frame = pd.DataFrame(COLUMNS).set_axis(index)
    for table in (frame, frame[:0], frame[[]], frame[["float", "float", "single"]].T):
        pd.testing.assert_frame_equal(again(table), table, check_exact=True, check_index_type=True)
    for _, column in frame.items():
        pd.testing.assert_series_equal(again(column), column, check_exact=True)


@pytest.mark.parametrize(
    "array",
    [
        np.arange(6).reshape(2, 3),
        np.zeros((0, 4)),
        np.array(["a", "bc"]),
        np.array([1, "a"], object),
    ],
)
def test_arrays(again, array):
    np.testing.assert_array_equal(again(array), array, strict=True)


def test_records_and_containers(again):
    estimate = Estimate({("a", 1): Interval(-np.inf, 1e-320)}, [1])
    value = {"$type": estimate, 0.5: (range(3), Basis.STAND_IN, datetime.date(2020, 2, 29), None)}
    assert repr(again(value)) == repr(value)


def test_what_would_be_lost_is_refused(again):
    estimate = Estimate({})
    object.__setattr__(estimate, "extra", 1)
    with pytest.raises(BuildError, match=r"Estimate\.extra is no field"):
        again(estimate)
