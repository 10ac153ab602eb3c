"""The readers, on made-up files with the quirks of the agencies' own."""

import functools

import numpy as np
import pandas as pd
import pytest

from dissertation.mismatch.chapter.analysis.states import between_states
from dissertation.mismatch.chapter.config import PUBLISHED_FILES
from dissertation.mismatch.chapter.data import industries as us
from dissertation.mismatch.chapter.data.published import STATE_NAMES, read_published
from dissertation.mismatch.chapter.data.stand_in_public import simulate_industries, simulate_states
from dissertation.mismatch.chapter.data.states import read_states

HEADER = "Tabelle: 1\nEin Titel;;;\n"
FOOTER = '____\n"Quelle:\nein ""Amt"""\n'


def each_state(template):
    return "".join(template.format(state) for state in STATE_NAMES)


@pytest.fixture
def states(tmp_path):
    early = {
        "early_register": '"","V1","V2","V3","V4","V5","V6"\n"1","A title",NA,"","","",""\n'
        + each_state('"7","{0}",2009,"100","-","12,5","-"\n"8","{0}",2010,"1","1,0","1,0","1"\n')
        + '"9","A note",NA,"","","",""\n',
        "early_gdp": '"1","A title"\n"2",""' + each_state(',"{}"') + '\n"3","2009"' + ',"7"' * 16,
    }
    late = {
        "late_register": ";;2010;;2011;\n"
        + each_state(
            "{};;;;;\nArbeitslose;Anzahl;90;e;80;e\nArbeitslosenquote;Prozent;4,9;e;4,0;e\n"
            "Gemeldete Arbeitsstellen;Anzahl;9;e;...;\n"
        ),
        "late_gdp": ";2010;;2011;\n" + each_state("{};8;e;9;p\n"),
        "employment": ";;;;2010;;2011;\n"
        + each_state("{};;;;;;;\n;Insgesamt;Personen;1000;0,5;e;0,6;p\nA;Teil;;1000;0,1;e;0,1;p\n"),
    }
    for name, text in early.items():
        (tmp_path / name).write_text(text, encoding="latin-1")
    for name, text in late.items():
        (tmp_path / name).write_text(HEADER + text + FOOTER, encoding="utf-8-sig")
    return read_states({name: tmp_path / name for name in early | late})


@pytest.fixture
def industries(tmp_path):
    names = [name for industry in us.INDUSTRIES.values() for name in industry.jolts]
    values = {"job openings": 3, "hires": 2, "layoffs and discharges": 1, "quits": 50}
    jolts = [
        f'id,"{name}",{series},,{value * (3 if name.startswith("Durable") else 1)}\n'
        for name in ["Total nonfarm", *names]
        for series, value in values.items()
    ]
    header = 'A title\nYears\n,\nSeries ID,Industry,Series,"Jan\n2001","Feb\n2001"\n'
    (tmp_path / "jolts").write_text(header + "".join(jolts), encoding="utf-8-sig")
    cps = [f"2001-02-01,{industry.cps},5\n" for industry in us.INDUSTRIES.values()]
    (tmp_path / "cps").write_text("Date,short_names,Unemployment\n" + "".join(cps))
    for name, value in (("employed", 900), ("unemployed", 70)):
        (tmp_path / name).write_text(f"DATE,X\n02/01/2001,0\n01/02/2001,{value}\n")
    codes = {code for industry in us.INDUSTRIES.values() for code in industry.naics}
    rows = [(code, "00-0000", *((300, 8) if code == "42" else (100, 4))) for code in sorted(codes)]
    wages = pd.DataFrame([*rows, ("21", "11-0000", "**", "#")])
    with (tmp_path / "oews").open("wb") as stream:
        wages.to_excel(stream, header=["NAICS", "OCC_CODE", "TOT_EMP", "A_MEDIAN"], index=False)
    return us.read_industries({path.name: path for path in tmp_path.iterdir()})


def test_german_files(states):
    rows = states[states["sector"] == "Thüringen"].set_index("t").drop(columns="sector")
    expected = [
        [100, np.nan, np.nan, np.nan, 7e6, 700],
        [90, 9, 8e6, 500, np.nan, 99],
        [80, np.nan, 9e6, 600, np.nan, np.nan],
    ]
    np.testing.assert_allclose(rows, expected)
    assert len(states) == 3 * 16
    assert set(states.columns) == set(simulate_states().columns)


def test_us_files(industries):
    rows = industries.set_index("sector")
    assert (rows["t"] == "2001-02-01").all()
    assert rows.loc["Trade"].drop("t").to_dict() == {
        "vacancies": 6000,
        "hires": 4000,
        "job_losses": 2000,
        "unadjusted_searchers": 5000,
        "all_unemployed": 70_000,
        "all_employed": 900_000,
        "employment": 400,
        "productivity": 7,
    }
    assert rows.loc[list(us.MANUFACTURING), "employment"].tolist() == [75, 25]
    assert set(industries.columns) == set(simulate_industries(["a"]).columns)


def test_seasonal_adjustment_removes_the_seasons_and_keeps_a_shock():
    t = pd.date_range("2000-01", periods=120, freq="MS")
    level = np.where(t == "2005-04-01", 300, 100)
    raw = level * (1 + 0.2 * np.sin(2 * np.pi * t.month / 12))
    panel = pd.DataFrame({"t": t, "sector": "a", "unadjusted_searchers": raw})
    np.testing.assert_allclose(us.with_adjusted_searchers(panel)["searchers"], level)


def test_the_east_enters_in_1994_and_productivity_is_carried_back_by_its_growth():
    states = functools.partial(between_states, simulate_states(), read_published(PUBLISHED_FILES))
    assert states().allocation.groupby("t").size().loc[1993:1994].tolist() == [10, 16]
    assert states(productivity="yearly").series.index[0] == 2010
    # The stand-in's productivity is constant, and its two vintages differ in level alone.
    pd.testing.assert_frame_equal(states(productivity="backcast").series, states().series)
