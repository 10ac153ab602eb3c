"""Options that do not fit the panel, and what a change of units, labels or order may do."""

import numpy as np
import pandas as pd
import pytest

from dissertation.mismatch import bootstrap_bands, decompose, measure_mismatch
from tests.mismatch.panels import MEASURES, random_panel

COUNTS = ["searchers", "vacancies", "hires", "employment", "job_losses"]


def notes(panel, **options):
    return " ".join(measure_mismatch(panel, **options).notes)


def with_sum(panel, name, parts):
    sums = panel[panel["sector"].isin(parts)].groupby("t")[COUNTS].sum().round()
    return pd.concat([panel, sums.reset_index().assign(sector=name, productivity=50)])


@pytest.mark.parametrize(("periods", "sectors"), [(24, 5), (1, 4), (3, 200)])
def test_total_among_the_sectors(periods, sectors):
    panel = random_panel(periods=periods, sectors=sectors)
    assert "sum of" not in notes(panel)
    assert "sector 999 is the sum of all others" in notes(with_sum(panel, 999, range(sectors)))


def test_subtotals():
    panel = with_sum(with_sum(random_panel(sectors=8), 20, [1, 2]), 21, range(8))
    assert "sector 20 is the sum of 1 and 2" in notes(panel)
    assert "sector 21 is the sum of" in notes(panel)


def test_no_total_by_chance():
    assert not [seed for seed in range(60) if "sum of" in notes(random_panel(seed, 12, 10))]


@pytest.mark.parametrize(
    ("periods", "months"),
    [
        (pd.date_range("2001", periods=24, freq="YS"), 12),
        (pd.date_range("2001", periods=24, freq="QE"), 3),
        (pd.date_range("2001", periods=24, freq="W"), 7 / 30.436875),
        (range(1991, 2015), 12),
    ],
)
def test_discount_factor_follows_the_spacing(periods, months):
    panel = random_panel()
    panel["t"] = pd.Index(periods)[panel["t"]]
    ours, told = measure_mismatch(panel), measure_mismatch(panel, beta=0.9966**months)
    assert ours.beta == pytest.approx(0.9966**months)
    pd.testing.assert_series_equal(ours.means, told.means)
    assert "beta is" in " ".join(ours.notes)
    assert "beta" not in " ".join(told.notes)


def test_months_keep_the_monthly_discount_factor():
    panel = random_panel(periods=60, dated=True)
    with_gaps = panel[(panel["t"].dt.month == 9) | (panel["t"].dt.year == 1997)]
    for months in (panel, with_gaps):
        assert (measure_mismatch(months).beta, "beta" in notes(months)) == (0.9966, False)
    assert "takes a period for a month" in notes(random_panel())


def test_regime_without_effect():
    panel = random_panel(dated=True)
    for start in ("1980-01", "1993-01", "2005-01"):
        assert f"from {start} has no effect: the panel runs" in notes(panel, regime_starts=[start])
    assert "regime" not in notes(panel, regime_starts=["1994-01"])
    assert "no matching function" in notes(panel.drop(columns="hires"), regime_starts=["1994-01"])


def test_sample_too_small_for_the_correction():
    assert "fewer than 10" not in notes(random_panel(), sampling_rate=0.02)
    assert "100% of the cells have fewer than 10" in notes(random_panel(), sampling_rate=1e-4)


def test_bands_stay_inside_what_is_possible():
    panel = random_panel()[["t", "sector", "searchers"]]
    result = measure_mismatch(panel.assign(vacancies=panel["searchers"]))
    bands = bootstrap_bands(result, sampling_rate=0.01, n_draws=30)
    assert (bands.corrected < 0).all(axis=None)  # there is no mismatch, and noise only adds some
    assert (bands.lower == 0).all(axis=None)
    assert (bands.upper >= 0).all(axis=None)


@pytest.mark.parametrize("seed", range(5))
def test_units_origin_labels_and_order_change_nothing(seed):
    rng = np.random.default_rng(seed)
    panel = random_panel(seed)
    persons, jobs, money = 10 ** rng.uniform(-6, 6, 3)
    other = panel.assign(
        **{name: persons * panel[name] for name in COUNTS if name != "vacancies"},
        vacancies=jobs * panel["vacancies"],
        productivity=money * panel["productivity"],
        t=panel["t"] + rng.integers(-(10**5), 0),
        sector=rng.permutation(list("abcde"))[panel["sector"]],
    ).sample(frac=1, random_state=seed)
    ours, theirs = (measure_mismatch(table, alpha="estimate") for table in (panel, other))
    assert theirs.alpha == pytest.approx(ours.alpha, rel=1e-7)
    names = [*MEASURES, "share_moved"]
    np.testing.assert_allclose(theirs.series[names], ours.series[names], rtol=1e-6, atol=1e-10)
    np.testing.assert_allclose(decompose(theirs), decompose(ours), atol=1e-9)
    assert theirs.means["moved"] == pytest.approx(persons * ours.means["moved"])
