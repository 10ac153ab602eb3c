import numpy as np
import pandas as pd
import pytest

from dissertation.mismatch import count_flows
from tests.mismatch import literal

pytestmark = pytest.mark.filterwarnings("error")
STATUSES = {"e": "employed", "u": "unemployed", "i": "inactive"}


def careers(*persons):
    """A string for each person, from November 1999: "ua" is unemployed in a, and "--" no record."""
    rows = [
        (person, 1999 + (10 + k) // 12, (10 + k) % 12 + 1, STATUSES[word[0]], word[1:] or None)
        for person, career in enumerate(persons)
        for k, word in enumerate(career.split())
        if word != "--"
    ]
    return pd.DataFrame(rows, columns=["person", "year", "month", "status", "sector"])


def column(flows, name, sector="a"):
    return flows.panel.query("sector == @sector")[name].fillna(-1).tolist()  # -1 for missing


@pytest.mark.parametrize("shuffled", [False, True])
def test_agrees_with_the_literal_twin(shuffled):
    rng = np.random.default_rng(0)
    words = ["ea", "eb", "ec", "ua", "ub", "uc", "i", "ia", "e", "u", "--"]
    records = careers(*(" ".join(rng.choice(words, 15)) for _ in range(200)))
    records["person"] = "id" + records["person"].astype(str)
    records = records.sample(frac=1, random_state=0) if shuffled else records
    expected = literal.flows(records).sort_index().astype(float)
    expected.iloc[-3:, [1, 3]] = np.nan
    np.testing.assert_array_equal(count_flows(records).panel[expected.columns], expected)


def test_flows_need_the_same_person_and_the_next_month():
    flows = count_flows(careers("ua -- ea", "-- -- ua", "ea ea ea", "ua eb eb", "ea ub u"))
    assert column(flows, "searchers") == [2, 0, 1]
    assert column(flows, "hires") == [0, 0, -1]
    assert column(flows, "job_losses") == [1, 0, -1]
    assert (flows.hires_elsewhere, flows.records_without_sector) == (1, 1)


def test_months_without_data_are_gaps_and_not_zeros():
    flows = count_flows(careers("ua ea -- ua e", "-- -- -- eb eb"), sampling_rate=0.02)
    assert flows.panel.query("sector == 'a'")["t"].dt.month.tolist() == [11, 12, 2]
    assert column(flows, "hires") == [50, -1, -1]
    assert column(flows, "employment", "b") == [50, 50]


def test_wages_are_yearly_means_of_monthly_medians():
    records = careers("ea ea ea", "ea ea ea", "ea ua ea", "eb eb eb")
    records["wage"] = [1, 2, 5, 3, 6, np.nan, 80, 999, 7, 4, 10, np.nan]
    flows = count_flows(records)
    assert column(flows, "productivity") == [3.5, 3.5, 6]
    assert column(flows, "productivity", "b") == [7, 7, -1]
    assert column(flows, "aggregate_productivity") == [4.75, 4.75, 6]


def test_records_without_any_wage_still_give_flows():
    flows = count_flows(careers("ua ea").assign(wage=np.nan))
    assert (column(flows, "hires"), column(flows, "productivity")) == ([1, -1], [-1, -1])


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("month", 11, "Row 2 .* repeats the person and month of row 1"),
        ("month", 13, r"Row 2 \(person=0, year=1999, month=13\): month = 13 is not a whole"),
        ("year", np.nan, "Row 2 .* year is not a whole"),
        ("status", "retired", "Row 2 .* status = retired is none of"),
        ("status", None, "Row 2 .* status is none of"),
        ("person", np.nan, "Row 2 .* person is missing"),
        ("wage", -1, "Row 2 .* is negative"),
    ],
)
def test_a_bad_record_is_named(name, value, message):
    records = careers("ua ea ea").assign(wage=1)
    records.loc[1, name] = value
    with pytest.raises(ValueError, match=message):
        count_flows(records)
