"""Partial moves, sampling noise and counterfactual unemployment."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import poisson

from dissertation.mismatch import (
    bootstrap_bands,
    counterfactual_unemployment,
    gain_curve,
    measure_mismatch,
)
from dissertation.mismatch.bootstrap import _poisson_counts
from dissertation.mismatch.planner import _unbiased_power
from tests.mismatch.panels import MEASURES, one_period, random_panel

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("share", [0.02, 0.08, 0.2, 0.3])
def test_the_band_is_what_a_numerical_optimizer_finds(share):
    s = np.array([0.1, 0.3, 0.25, 0.05, 0.3, 0.0])
    v, z = np.array([0, 1, 3, 4, 2, 0.5]), np.array([1, 0.8, 1.3, 1, 0.9, 1.1])

    def loss(moves):
        arrivals, departures = moves.reshape(2, -1)
        return -(z * v**0.4) @ np.maximum(s + arrivals - departures, 1e-14) ** 0.6

    best = minimize(
        loss,
        np.append(np.full(6, share / 6), share * s),
        bounds=[(0, 1)] * 6 + [(0, x) for x in s],
        constraints={"type": "eq", "fun": lambda x: x.reshape(2, -1).sum(axis=1) - share},
        tol=1e-13,
    )
    result = measure_mismatch(one_period(searchers=s, vacancies=v, productivity=z), alpha=0.4)
    gain = gain_curve(result, shares=[share])["y_st"].item()
    assert gain == pytest.approx(best.fun / loss(np.zeros(12)) - 1, abs=1e-6)


@pytest.mark.parametrize("alpha", [0.001, 0.5])
def test_the_curve_rises_from_zero_to_the_full_gain_ever_more_slowly(alpha):
    result = measure_mismatch(random_panel().drop(index=[3, 17]), alpha=alpha)
    curve = gain_curve(result)
    np.testing.assert_allclose(curve.iloc[0], 0, atol=1e-12)
    np.testing.assert_allclose(curve.iloc[-1], result.means[["share_moved", *MEASURES]])
    steps = np.diff(curve["y_lt"])
    assert (steps > 0).all()
    assert (np.diff(steps) < 1e-12).all()


@pytest.mark.parametrize("power", [0.3, 0.5, 0.8])
def test_the_gamma_ratio_has_the_mean_that_the_plain_power_misses(power):
    counts = np.arange(100.0)
    chances = poisson.pmf(counts, 6)
    assert chances @ _unbiased_power(counts / 0.02, power, 0.02) == pytest.approx(
        300**power, rel=1e-4
    )
    assert chances @ (counts / 0.02) ** power < 0.99 * 300**power


@pytest.fixture(scope="module")
def sampled():
    """Many 1% samples of one population with about 25 searchers in a cell, and the truth."""
    rng = np.random.default_rng(0)
    population = one_period(
        searchers=rng.uniform(1500, 3500, 30), vacancies=rng.lognormal(0, 0.5, 30)
    )
    panel = pd.concat([population.assign(t=t) for t in range(500)])
    panel["searchers"] = 100 * rng.poisson(panel["searchers"] / 100)
    return panel, measure_mismatch(population).means["h_st"]


def test_both_corrections_remove_the_bias(sampled):
    panel, truth = sampled
    raw, corrected = measure_mismatch(panel), measure_mismatch(panel, sampling_rate=0.01)
    bootstrap = bootstrap_bands(raw, sampling_rate=0.01, n_draws=20).means.loc["h_st", "corrected"]
    assert raw.means["h_st"] - truth > 0.004
    assert [corrected.means["h_st"], bootstrap] == pytest.approx([truth] * 2, abs=0.001)
    assert "corrected for sampling noise" in repr(corrected)


@pytest.mark.parametrize("correction", [None, 0.01])
def test_bands_cover_the_truth_about_as_often_as_they_say(sampled, correction):
    panel, truth = sampled
    result = measure_mismatch(panel, sampling_rate=correction)
    bands = bootstrap_bands(result, sampling_rate=0.01, n_draws=100, level=0.8)
    covers = (bands.lower["h_st"] < truth) & (truth < bands.upper["h_st"])
    assert covers.mean() == pytest.approx(0.8, abs=0.07)


def test_persistent_counts_keep_their_means_and_variances():
    means = np.repeat([[20.0], [30.0], [5.0]], 40_000, axis=1)
    counts = _poisson_counts(means, 0.6, np.random.default_rng(0))
    np.testing.assert_allclose([counts.mean(axis=1), counts.var(axis=1)], [[20, 30, 5]] * 2, 0.03)
    assert np.cov(counts[:2])[0, 1] == pytest.approx(0.6 * 20, rel=0.05)


def test_the_bootstrap_repeats_the_estimation_keeps_gaps_and_obeys_its_seed():
    panel = random_panel()
    panel.loc[panel.t == 2, "searchers"] = np.nan
    result = measure_mismatch(panel, window=(1, 9))

    def draw(**options):
        return bootstrap_bands(result, sampling_rate=0.1, n_draws=10, **options)

    bands = draw(sampled=["hires"])
    assert bands.lower.index.tolist() == [1, *range(3, 10)]
    assert (bands.lower < bands.upper).all().all()  # only the estimates of efficiency can move them
    assert draw().means.equals(draw().means)
    assert not draw().means.equals(draw(seed=1).means)


def test_without_mismatch_the_counterfactual_is_the_observed_rate():
    rng = np.random.default_rng(0)
    u = pd.Series(rng.uniform(0.05, 0.06, 30), pd.date_range("2001", periods=30, freq="MS"))
    best = counterfactual_unemployment(u, rng.uniform(0.3, 0.5, 30), np.zeros(30))
    pd.testing.assert_series_equal(best, u, check_names=False)


def test_the_counterfactual_reaches_the_steady_state_of_its_flows():
    u, f, index, alpha = 0.08, 0.3, 0.1, 0.4
    best = counterfactual_unemployment([u] * 300, [f] * 300, [index] * 300, alpha=alpha)
    assert best[1] == pytest.approx(u - u * f * index / (1 - index))
    end = best.iloc[-1]
    hires = f * u * (end / u) ** (1 - alpha) / (1 - index)
    assert hires == pytest.approx(f * u / (1 - u) * (1 - end))


@pytest.mark.parametrize(
    ("u", "f", "index", "message"),
    [
        ([5, 6], [0.3, 0.3], [0, 0], r"lie in \(0, 1\), but is 5.0 at t=0"),
        ([0.05, 0.06], [0.3, np.nan], [0, 0], "job_finding_rate .* nan at t=1"),
        ([0.05, 0.06], [0.3], [0, 0], "one length"),
        (pd.Series([0.05], [1]), pd.Series([0.3], [2]), [0], "same index"),
        (pd.Series(0.05, [1, 2, 4]), [0.3] * 3, [0] * 3, "4 follows 2"),
        ([0.05, 0.05], [6, 6], [0.5, 0.5], "periods are too long"),
    ],
)
def test_bad_series_are_refused(u, f, index, message):
    with pytest.raises(ValueError, match=message):
        counterfactual_unemployment(u, f, index)
