"""Files as people save them give the clean file's table, or a message that settles the matter."""

import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dissertation.errors import BuildError
from dissertation.numerics import limits
from dissertation.reading.options import Column
from dissertation.reading.tables import check_frame
from tests.reading.cases import CLEAN, EXPECTED

GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def changed(*pairs, text=CLEAN):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new)
    return text


def with_dates(*dates):
    old = ("2020-03-01", "2020-04-01", "2020-04-13")
    return changed(*[text for pair in zip(old, dates, strict=True) for text in pair])


SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed letters": changed("ö", "o\u0308"),
    "crlf": changed("\n", "\r\n"),
    "cr": changed("\n", "\r"),
    "no last newline": CLEAN.rstrip(),
    "tabs": changed(",", "\t"),
    "decimal commas": GERMAN,
    "thousands points": changed("1234", "1.234", text=GERMAN),
    "thousands commas": changed("1234.5", '"1,234.5"'),
    "thousands spaces": changed("1234", "1\u202f234"),
    "exponent": changed("1234.5", "1.2345E+03"),
    "true minus": changed("-0.25", "−0.25"),
    "headings": changed("id,month,town,net_wage", " ID ,Month,TOWN, Net  Wage"),
    "padded cells": changed(",", " , "),
    "trailing separators": changed("\n", ",,\n"),
    "title": "Wages, by town\n\n" + CLEAN,
    "padded title": "Wages,,,\n,,,\n" + CLEAN,
    "separator line": "sep=;\n" + GERMAN,
    "footnotes": CLEAN + ",,,\n\nSource: an agency, 2020\n* provisional,,,\n",
    "empty rows within": changed("\n07", "\n\n,,,\n07"),
    "reversed rows": "\n".join(CLEAN.splitlines()[:1] + CLEAN.splitlines()[:0:-1]),
    "day first": with_dates("01/03/2020", "01/04/2020", "13/04/2020"),
    "month first": with_dates("3/1/20", "4/1/20", "4/13/20"),
    "dotted dates": with_dates("1.3.2020", "01.04.2020", "13.04.2020"),
    "month names": with_dates("März 2020", "01apr2020", '"April 13, 2020"'),
    "months and quarters": with_dates("2020m3", "2020Q2", "2020-04-13 00:00:00"),
    **{f"missing as {x}": changed("Bonn,", f"Bonn,{x}") for x in ("NA", "n/a", ".", ".b", "#N/A")},
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_variant_gives_the_clean_table(read, content):
    table = read(content)
    pd.testing.assert_frame_equal(table.sorted(["month"]), EXPECTED)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SAME["title"], "Skipped row 1 above the header: 'Wages by town'"),
        (SAME["footnotes"], "Skipped rows 7 to 8 below the table"),
        (SAME["windows-1252"], "read as Windows-1252"),
        (SAME["missing as NA"], "net_wage is missing in 1 row(s), written as 'NA'"),
        (SAME["month first"], "'3/1/20' was read as 2020-03-01"),
        (changed("\n", ",x\n"), "Columns not used: x"),
        (changed("Bonn", "KÖLN"), "'Köln' and 'KÖLN' were kept apart"),
        (changed("Bonn", "NA"), "'NA' was kept as a name"),
    ],
)
def test_nothing_is_skipped_or_guessed_in_silence(read, content, words):
    assert words in " ".join(read(content).notes)


REFUSED = {
    "my.csv, row 4, column net_wage: 'high' is not a number": changed("-0.25", "high"),
    "row 6, column net_wage: '5%' is not a number": "A title\n\n" + changed("-0.25", "5%"),
    "'1e999' is not a finite number": changed("-0.25", "1e999"),
    "row 4, column net_wage: .* Use one decimal mark": changed("-0.25", '"0,25"'),
    "row 2: has 5 cell.* Put quotes around": changed("1234.5", "1,234.5"),
    "row 4: has 2 cell": CLEAN[: CLEAN.index("-13")],
    "a quotation mark is opened and not closed": changed("Köln", '"Köln'),
    "row 4, column month: '2020-02-30' is not a date of the": changed("04-13", "02-30"),
    "row 3, column month: 'spring' is not a date": changed("2020-04-01", "spring"),
    "row 5, column id: the value is missing": CLEAN + ",2020-05-01,Total,1234.25\n",
    "row 4, column month: 'month' is not a date": changed("\n7,", "\nid,month,town,net_wage\n7,"),
    "lacks the column.*Is 'net_wages' meant for net_wage": changed("wage", "wages"),
    r"the columns 3 \(Town\) and 5 \(TOWN\)": changed("town", "Town", "\n", ",TOWN\n"),
    "line 5: this line is not UTF-8": CLEAN.encode() + "8,2020-05,Düren,1\n".encode("cp1252"),
    "is not text": bytes(range(256)),
    "cannot be read as an xlsx workbook": b"PK\x03\x04 cut off",
    "cannot be read as a Parquet file": b"PAR1 cut off",
    "cannot be read as a Stata file": b"<stata_dta> cut off",
    "cannot be read as an xls workbook without a password": b"\xd0\xcf\x11\xe0",
}


@pytest.mark.parametrize(("words", "content"), REFUSED.items(), ids=range(len(REFUSED)))
def test_fault_is_named_with_its_place(read, words, content):
    with pytest.raises(BuildError, match=words):
        read(content)


def test_point_that_may_mark_thousands(column, read):
    with pytest.raises(BuildError, match=r"row 3, column x: '1.234'.*--decimal point or --decimal"):
        column("number", "12", "1.234")
    assert column("number", "12", "1.234", decimal="point") == [12, 1.234]
    assert column("number", "12", "1.234", decimal="comma") == [12, 1234]
    assert column("number", "0.125", "1.234") == [0.125, 1.234]
    both = [Column("x", "number"), Column("y", "number")]
    assert read("x;y\n1.234;2,5\n", both).frame.loc[0].tolist() == [1234, 2.5]


def test_date_that_may_begin_with_day_or_month(column):
    with pytest.raises(BuildError, match=r"'03/04/2020'.*--dates dmy or --dates mdy"):
        column("period", "03/04/2020")
    assert column("period", "03/04/2020", dates="dmy") == [pd.Timestamp("2020-04-03")]
    assert column("period", "03/04/2020", dates="mdy") == [pd.Timestamp("2020-03-04")]


def test_periods_that_look_like_numbers(column):
    assert column("period", 1999, 2000) == [1999, 2000]
    assert column("period", 201912, 202001) == list(pd.to_datetime(["2019-12-01", "2020-01-01"]))


def test_survey_code_does_not_pass_as_a_number(column):
    cells = [*range(20, 32), -99]
    with pytest.raises(BuildError, match=r"row 14, column x: '-99'.*--missing -99.*--keep-codes"):
        column("number", *cells)
    assert np.isnan(column("number", *cells, missing=("-99",))[-1])
    assert column("number", *cells, keep_codes=True) == cells


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=5), st.booleans())
def test_any_number_survives_either_convention(numbers, is_german):
    cells = [f"{number:,.2f}" for number in numbers]
    written = [cell.translate(str.maketrans(",.", ".,")) for cell in cells] if is_german else cells
    found = check_frame(pd.DataFrame({"x": written}), "A table", [Column("x", "number")])
    assert found["x"].tolist() == [round(number, 2) for number in numbers]


def test_parquet_with_an_index_and_categories(read, path):
    EXPECTED.astype({"town": "category"}).set_index(["id", "month"]).to_parquet(path)
    pd.testing.assert_frame_equal(read().frame, EXPECTED)


def test_stata_labels_and_missing_codes(read, path):
    frame = EXPECTED.assign(town=np.int8([3, 2, 1]), net_wage=[1234.5, -8, -0.25])
    labels = {"town": {1: "Bad Honnef", 2: "Bonn", 3: "Köln"}, "net_wage": {-8: "Refused"}}
    frame.to_stata(path, version=118, value_labels=labels, convert_dates={"month": "td"})
    with pytest.raises(BuildError, match=r"row 2, column net_wage: '-8' is labelled 'Refused'"):
        read()
    for code in ("-8", "Refused"):
        pd.testing.assert_frame_equal(read(missing=(code,)).frame, EXPECTED)


def test_stata_extended_missing_value(read, path):
    pd.DataFrame({"x": np.int8([1, 77])}).to_stata(path, version=118, write_index=False)
    path.write_bytes(path.read_bytes().replace(b"<data>\x01\x4d", b"<data>\x01\x66"))  # .a
    found = read(columns=[Column("x", "number", may_be_missing=True)]).frame["x"]
    assert found.isna().tolist() == [False, True]


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Wages")
    for row in [
        ["A title"],
        [],
        ["ID", "Month", "Town", "Net wage"],
        [7, datetime.date(2020, 3, 1), "Köln", 1234.5],
        ["07", "2020-04", "Bonn"],
        [7, datetime.datetime(2020, 4, 13), "Bad Honnef", "-0,25"],
        [],
        ["Source: an agency"],
    ]:
        sheet.append(row)
    sheet["A4"].number_format = "000"
    return book


def test_workbook_is_read_as_it_shows(read, path):
    workbook().save(path)
    pd.testing.assert_frame_equal(read().frame, EXPECTED)


def test_workbook_with_two_fitting_sheets(read, path):
    book = workbook()
    book.copy_worksheet(book["Wages"])["D4"] = 1.5
    book.save(path)
    with pytest.raises(BuildError, match="Choose one with --sheet NAME"):
        read()
    assert read(sheet="Wages Copy").frame.loc[0, "net_wage"] == 1.5


def test_formula_without_a_result_is_not_missing(read, path):
    book = workbook()
    book["Wages"]["D5"] = "=D4*2"
    book.save(path)
    with pytest.raises(BuildError, match="sheet 'Wages', row 5, column Net wage: '#formula"):
        read()


def test_file_beyond_the_memory_is_refused_unread(read, monkeypatch):
    monkeypatch.setattr(limits, "available_memory", lambda: (100, "this machine has"))
    with pytest.raises(BuildError, match=r"Reading my\.csv would need about"):
        read(CLEAN)
