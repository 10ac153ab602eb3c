"""Codes, signs and dates that could pass for something else."""

import numpy as np
import pandas as pd
import pytest

from dissertation.errors import BuildError
from dissertation.reading.options import Column

SCHOOLING = [*range(8, 19)] * 2
INCOMES = [0, *range(1000, 30_000, 2000)]


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        *((SCHOOLING, c) for c in [[98, 99], [998, 999], [-9, -8], [97, 98, 99], [77, 99], [98]]),
        (SCHOOLING, [-2, -1]),
        (INCOMES, [-9, -8]),
        (INCOMES, [9_999_998, 9_999_999]),
        ([0, 1] * 6, [8, 9]),
        ([1, 2] * 6, [7, 9]),
    ],
)
def test_codes_do_not_hide_each_other(column, values, codes):
    advice = " ".join(f"--missing {code}" for code in codes)
    with pytest.raises(BuildError, match=f"'{codes[0]}' .*use {advice}; if it is meant"):
        column("number", *values, *codes)
    with pytest.raises(BuildError, match=f"'{codes[-1]}'"):
        column("number", *values, *codes, missing=tuple(map(str, codes[:-1])))
    declared = column("number", *values, *codes, missing=tuple(map(str, codes)))
    np.testing.assert_array_equal(declared, values + [np.nan] * len(codes))


@pytest.mark.parametrize(
    "values",
    [
        [*range(50, 100)],
        [*range(1, 10)] * 3,
        [*range(-3, 4)] * 3,
        [-1, 1] * 12,
        [-2, -1, 1, 2] * 6,
        [-0.5, -9, *range(12)],
        [*range(-9, 30)],
        [0, 1, 2] * 5 + [7],
    ],
)
def test_values_that_only_look_like_codes(column, notes, values):
    assert column("number", *values) == values
    assert "counts as data" not in notes("number")


def test_negative_codes_beside_zero_get_a_note(column, notes):
    column("number", *INCOMES, -1, -2)
    assert "In x, -2, -1 counts as data" in notes("number")


def test_labels_of_numbers(read, path):
    def with_labels(values, labels):
        frame = pd.DataFrame({"x": np.int8(values)})
        frame.to_stata(path, version=118, write_index=False, value_labels={"x": labels})
        return read(columns=[Column("x", "number", may_be_missing=True)])

    for values in ([0, 5, 9, -1], [1, 2, -1]):
        with pytest.raises(BuildError, match="'-1' is labelled 'Skipped'"):
            with_labels(values, {-1: "Skipped", 1: "Yes", 2: "No"})
    assert with_labels([-1, 0, 1], {-1: "Worse", 0: "Same", 1: "Better"}).notes == []
    assert "90 ('90 or more') counts" in with_labels([30, 60, 90], {90: "90 or more"}).notes[0]


def test_none_is_an_answer_among_words(read, column, notes):
    pain = [Column("x", "text", values=("none", "some"), may_be_missing=True)]
    assert read("i,x\n1,None\n2,Some\n3,NA\n", pain).frame["x"].tolist()[:2] == ["none", "some"]
    assert column("text", "None", "Some") == ["None", "Some"]
    assert "'None' was kept as a category" in notes("text")
    assert pd.isna(column("text", "None", "Some", missing=("None",))[0])
    assert pd.isna(column("text", "None", "1")[0])


@pytest.mark.parametrize(
    "last",
    ["(1) Care,2,90,", "[1] Care,2,,", "* Care,2,90,", "Care,,,good", "#7,,,good"],
)
def test_last_row_with_gaps_is_data(read, last):
    columns = [Column("name", "text"), Column("t", "number", may_be_missing=True)]
    table = read(f"name,t,n,health\n(1) Care,1,50,good\n{last}\n(1) Provisional,,,\n", columns)
    assert table.frame["name"].tolist() == ["(1) Care", last.partition(",")[0]]
    assert "Skipped row 4 below the table" in table.notes[0]


def test_signs_that_the_whole_column_carries(column, notes, read):
    assert column("number", "49.92%", "-5 %", "NA")[:2] == pytest.approx([0.4992, -0.05])
    assert "'49.92%' was read as 0.4992" in notes("number")
    assert column("number", "$1,049.92", "-$5", "$-0.5") == [1049.92, -5, -0.5]
    assert column("number", "1.049,92 €", "5 €") == [1049.92, 5]
    in_percent = [Column("x", "number", "Foreign workers, in percent")]
    assert read("i,x\n1,12.5%\n", in_percent).frame["x"].tolist() == [12.5]


@pytest.mark.parametrize(
    ("kind", "cells", "words"),
    [
        ("number", ("5", "49.92%"), "Remove the sign"),
        ("number", ("$5", "€5"), "Remove the sign"),
        ("number", ("5", "100+"), "Replace a bound"),
        ("number", ("5", "<5"), "Replace a bound"),
        ("number", ("5", "10-19"), "or a range"),
        ("number", ("5", "(1.5)"), "is not a number."),
        ("period", ("18-Jan", "18-Feb"), "is neither a number nor a date"),
    ],
)
def test_data_is_never_advised_to_be_missing(column, kind, cells, words):
    with pytest.raises(BuildError, match=words) as refusal:
        column(kind, *cells)
    assert "--missing" not in str(refusal.value)


@pytest.mark.parametrize(
    ("cells", "months"),
    [
        (("2018:01", "2018:10"), (1, 10)),
        (("2018.01", "2018.10"), (1, 10)),
        (("2018.09", "2018.1", "2018.11"), (9, 10, 11)),
        (("1Q2018", "4Q18", "Q2-18", "2018:Q3"), (1, 10, 4, 7)),
        (("2018:1", "2018:4"), (1, 10)),
        (("2018.1", "2018.2", "2018.3", "2018.4", "2019.1"), (1, 4, 7, 10, 13)),
        (("2018-1", "2018-2", "2018-3", "2018-4", "2019-1"), (1, 4, 7, 10, 13)),
        (("43101", "43132"), (1, 2)),
    ],
)
def test_dates_in_other_spellings(column, notes, cells, months):
    start = pd.Timestamp("2017-12-01")
    assert column("period", *cells) == [start + pd.DateOffset(months=m) for m in months]
    assert f"{cells[0]!r} was read as" in notes("period")


@pytest.mark.parametrize("cells", [(2018.25, 2018.5), (2018.1, 2018.2), (43105, 43112)])
def test_numbers_that_may_be_dates_get_a_note(column, notes, cells):
    assert column("period", *cells) == list(cells)
    assert "were read as numbers, without a calendar" in notes("period")


def test_an_option_is_read_as_the_column_is(read):
    def period(text, *cells, **options):
        table = read("\n".join(["t", *cells]), [Column("t", "period")], **options)
        return str(table.period("t", text, "--window"))

    assert period("01.07.2018", "2018-01-01") == "2018-07-01"
    assert period("01/07/2018", "13/01/2018") == "2018-07-01"
    assert period("01/07/2018", "01/13/2018") == "2018-01-07"
    assert period("01/07/2018", "2018-01", dates="dmy") == "2018-07-01"
    assert period("2018.07", "2018.01", "2018.02") == "2018-07"
    assert [period(text, "2018-01") for text in ("2018", "3Q2018")] == ["2018", "2018Q3"]
    assert period("7", "1", "2") == "7.0"
    with pytest.raises(BuildError, match="'01/07/2018' may begin with the day"):
        period("01/07/2018", "2018-01")
    with pytest.raises(BuildError, match="--window is '2018-07', but must be a number"):
        period("2018-07", "1")
