"""What is left out, what is counted, and what is refused."""

import numpy as np
import pandas as pd
import pytest

from dissertation.mismatch import measure_mismatch
from tests.mismatch.panels import MEASURES, one_period, random_panel

pytestmark = pytest.mark.filterwarnings("error")


def changed(panel, row, column, value):
    panel = panel.astype({column: object}) if isinstance(value, str) else panel.copy()
    panel.loc[row, column] = value
    return panel


@pytest.mark.parametrize(
    ("dropped", "measures", "words"),
    [
        (["hires"], MEASURES, "Without hires"),
        (["employment"], ["h_st", "y_st"], "supports h_st, y_st, but not h_lt, y_lt"),
        (["productivity"], ["h_st", "h_lt"], "but not y_st, y_lt"),
        (["hires", "job_losses", "productivity"], ["h_st"], "Without job_losses"),
    ],
)
def test_a_panel_gives_the_measures_that_it_supports(dropped, measures, words):
    panel = random_panel()
    for partial in (panel.drop(columns=dropped), panel.assign(**dict.fromkeys(dropped, np.nan))):
        result = measure_mismatch(partial)
        assert list(result.measures) == measures == [m for m in MEASURES if m in result.series]
        assert words in repr(result)


def test_sectors_without_vacancies_or_searchers_stay_in():
    result = measure_mismatch(one_period(vacancies=[0, 4, 4], searchers=[6, 0, 2]))
    assert result.allocation["planner_searchers"].tolist() == pytest.approx([0, 4, 4])
    assert result.means["h_st"] == pytest.approx(8 / np.sqrt(8) - 1)
    assert result.cells["used"] == 3
    assert np.isnan(result.sectors.loc[1, "tightness"])


@pytest.mark.parametrize("column", ["searchers", "vacancies", "job_losses", "productivity"])
def test_a_missing_value_is_an_absent_row_and_not_a_zero(column):
    panel = random_panel().drop(columns="hires")
    missing = measure_mismatch(changed(panel, 7, column, np.nan))
    absent = measure_mismatch(panel.drop(index=7))
    pd.testing.assert_frame_equal(missing.series, absent.series)
    assert (missing.cells["missing"], absent.cells["absent"], absent.cells["used"]) == (1, 1, 119)
    assert missing.series.loc[1, "searchers"] == pytest.approx(panel.searchers[[5, 6, 8, 9]].sum())


def test_a_gap_in_a_source_that_is_off_costs_nothing():
    panel = changed(random_panel(), 7, "productivity", np.nan)
    assert measure_mismatch(panel, sources=["job_loss"]).cells["used"] == len(panel)


def test_a_period_without_possible_hires_is_left_out():
    panel = random_panel()
    panel.loc[panel.t == 3, "vacancies"] = 0
    result = measure_mismatch(panel)
    assert 3 not in result.series.index
    assert result.cells["in_empty_periods"] == result.efficiency.zero_cells == 5


def test_a_year_without_job_losses_takes_the_long_run_rate():
    panel = random_panel(dated=True).assign(employment=1000.0, job_losses=10.0)
    panel.loc[(panel.sector == 0) & (panel.t < "1994"), "job_losses"] = 0
    result = measure_mismatch(panel)
    assert result.cells["pooled"] == 12
    assert "12 cell(s) without job losses" in repr(result)
    by_hand = measure_mismatch(panel.replace({"job_losses": {0: 5}}))
    pd.testing.assert_frame_equal(result.series, by_hand.series)


def test_pooling_over_all_periods():
    panel = random_panel().assign(employment=1000.0)
    constant = panel.assign(job_losses=panel.groupby("sector").job_losses.transform("mean"))
    panel["employment"] = constant["employment"] = 10_000.0
    pooled = measure_mismatch(panel, job_loss_pooling="all")
    pd.testing.assert_frame_equal(pooled.series, measure_mismatch(constant).series)


def test_a_sector_that_never_loses_a_job_is_left_out():
    panel = random_panel()
    panel.loc[panel.sector == 2, "job_losses"] = 0
    result = measure_mismatch(panel)
    assert result.cells["without_job_losses"] == 24
    assert 2 not in result.sectors.index
    assert np.isfinite(result.series).all().all()


def test_a_year_seen_in_september_alone_counts_as_a_whole_year():
    panel = random_panel(dated=True)
    panel.loc[(panel.t < "1994") & (panel.t != "1993-09"), "vacancies"] = np.nan
    result = measure_mismatch(panel)
    series = result.series["y_lt"]
    assert len(series) == 13
    assert result.means["y_lt"] == pytest.approx((series.iloc[0] + series.iloc[1:].mean()) / 2)


@pytest.mark.parametrize(
    "convert",
    [
        lambda t: t.dt.strftime("%Y-%m"),
        lambda t: t.dt.to_period("M"),
        lambda t: t.dt.date,
        lambda t: t.dt.tz_localize("UTC"),
    ],
)
def test_dates_come_in_many_forms(convert):
    panel = random_panel(dated=True)
    other = panel.assign(t=convert(panel.t)).convert_dtypes()
    np.testing.assert_allclose(measure_mismatch(other).series, measure_mismatch(panel).series)


@pytest.mark.parametrize(
    ("column", "value", "message"),
    [
        ("searchers", -1, r"Row 8 \(t=1, sector=2\): searchers = -1.0 is negative"),
        ("hires", -0.5, "Row 8 .* hires = -0.5 is negative"),
        ("vacancies", np.inf, "Row 8 .* vacancies = inf is not a number"),
        ("vacancies", "many", "Row 8 .* vacancies = many is not a number"),
        ("productivity", 0, "Row 8 .* is not positive"),
        ("job_losses", 1e9, "Row 8 .* exceeds employment"),
        ("sector", 1, r"Row 8 \(t=1, sector=1\) repeats the sector and period of row 7"),
        ("sector", np.nan, "Row 8 .* sector is missing"),
        ("t", "spring", "Row 8 .* t = spring is no period"),
    ],
)
def test_a_bad_row_is_named(column, value, message):
    with pytest.raises(ValueError, match=message):
        measure_mismatch(changed(random_panel(), 7, column, value))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        *(({"alpha": x}, r"alpha is .* in \(0, 1\)") for x in (0, 1, -0.1, np.nan, "half")),
        ({"beta": 1.01}, "beta is 1.01"),
        ({"method": "ols"}, "least_squares, poisson"),
        ({"trend_degree": -1}, "trend_degree"),
        ({"sources": ["wages"]}, "is 'wages'.* Valid: efficiency"),
        ({"sources": ["efficiency"]}, "needs hires"),
        ({"alpha": "estimate"}, "no hires"),
        ({"window": (50, 60)}, "runs from 0 to 23"),
        ({"window": ("1994-01", None)}, "periods are numbers"),
        ({"window": 5}, "a first and a last"),
        ({"sampling_rate": 2}, "sampling_rate"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        measure_mismatch(random_panel().drop(columns="hires"), **options)


def test_a_table_that_cannot_serve_is_refused():
    panel = random_panel().drop(columns="hires")
    for table, message in [
        (panel.drop(columns="vacancies"), "no column 'vacancies'.* Valid: t, sector"),
        (panel.head(0), "no rows"),
        (panel.assign(vacancies=0), "No period"),
        (panel.assign(aggregate_productivity=panel.productivity), "differs between the sectors"),
    ]:
        with pytest.raises(ValueError, match=message):
            measure_mismatch(table)
