import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

from dissertation.mismatch import estimate_efficiency, measure_mismatch
from tests.mismatch.panels import random_panel

METHODS = ["least_squares", "poisson"]


def proportional_panel(log_aggregate, alpha, rng, sizes=(1.0, 3.0), phi=(1.3, 0.9)):
    """Sectors with one tightness, so that their sum obeys the matching function exactly."""
    tightness = rng.lognormal(-1, 0.3, len(log_aggregate))
    rows = [
        (t, i, size, size * theta, size * np.exp(level) * efficiency * theta**alpha)
        for t, (level, theta) in enumerate(zip(log_aggregate, tightness, strict=True))
        for i, (size, efficiency) in enumerate(zip(sizes, phi, strict=True))
    ]
    return pd.DataFrame(rows, columns=["t", "sector", "searchers", "vacancies", "hires"])


@pytest.mark.parametrize("method", METHODS)
def test_recovers_alpha_the_trend_the_break_and_the_sectors(method):
    t = np.arange(40)
    level = -1 + 0.01 * t - 0.0003 * t**2 + 0.2 * (t >= 15)
    panel = proportional_panel(level, 0.35, np.random.default_rng(0))
    fit = estimate_efficiency(panel, alpha="estimate", method=method, regime_starts=[-5, 15, 99])
    assert fit.alpha == pytest.approx(0.35)
    np.testing.assert_allclose(fit.aggregate, np.exp(level))
    np.testing.assert_allclose(fit.relative, [1.3, 0.9])
    assert measure_mismatch(panel, alpha="estimate", method=method, regime_starts=[15]).alpha == (
        pytest.approx(0.35)
    )


@pytest.mark.parametrize("method", METHODS)
def test_the_standard_error_is_the_spread_of_the_estimates(method):
    rng = np.random.default_rng(1)
    fits = [
        estimate_efficiency(
            proportional_panel(rng.normal(0, 0.05, 150), 0.5, rng), alpha="estimate", method=method
        )
        for _ in range(100)
    ]
    spread = np.std([fit.alpha for fit in fits])
    assert np.mean([fit.alpha_se for fit in fits]) == pytest.approx(spread, rel=0.2)


def test_poisson_maximizes_the_pseudo_likelihood():
    panel = random_panel(noise=0.3)
    h, s, v = panel.groupby("t")[["hires", "searchers", "vacancies"]].sum().to_numpy().T

    def loss(x):
        log_mean = x[0] + x[1] * np.linspace(0, 1, 24) + x[2] * np.log(v / s) + np.log(s)
        return np.sum(np.exp(log_mean) - h * (log_mean - np.log(h))) / h.sum()

    best = minimize(loss, [-1, 0, 0.5], method="Nelder-Mead", tol=1e-12).x
    fit = estimate_efficiency(panel, alpha="estimate", method="poisson", trend_degree=1)
    assert [np.log(fit.aggregate[0]), fit.alpha] == pytest.approx(best[[0, 2]], abs=1e-5)


def test_dropping_zeros_flatters_a_small_sector_and_poisson_does_not():
    rng = np.random.default_rng(2)
    panel = proportional_panel(np.zeros(2000), 0.5, rng, sizes=(1.0, 500.0), phi=(1, 1))
    panel["hires"] = rng.poisson(panel["hires"])
    logs, levels = (estimate_efficiency(panel, method=method) for method in METHODS)
    assert (logs.zero_cells, levels.zero_cells) == ((panel.hires == 0).sum(), 0)
    assert logs.relative[0] > 1.8
    assert levels.relative[0] == pytest.approx(1, abs=0.08)


def test_the_degree_of_the_trend_does_not_matter_in_a_balanced_panel():
    flat, wavy = (estimate_efficiency(random_panel(), trend_degree=k) for k in (0, 6))
    np.testing.assert_allclose(flat.relative, wavy.relative)
    assert np.ptp(flat.aggregate) == 0 < np.ptp(wavy.aggregate)


def test_a_cell_without_hires_leaves_the_sums_of_step_one_whole():
    panel = random_panel()
    gap = estimate_efficiency(panel.assign(hires=panel.hires.drop(7)))
    pd.testing.assert_series_equal(gap.aggregate, estimate_efficiency(panel.drop(7)).aggregate)
    assert gap.missing_cells == 1


def test_a_single_period_is_fitted_exactly():
    panel = random_panel(periods=1)
    fit = estimate_efficiency(panel)
    fitted = fit.aggregate[0] * fit.relative * np.sqrt(panel.vacancies * panel.searchers)
    np.testing.assert_allclose(fitted, panel.hires)


def test_estimates_that_do_not_exist_are_refused():
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match="too little variation"):
        estimate_efficiency(random_panel(periods=5), alpha="estimate")
    with pytest.raises(ValueError, match=r"is 1.4, outside \(0, 1\)"):
        estimate_efficiency(proportional_panel(np.zeros(30), 1.4, rng), alpha="estimate")
    panel = random_panel()
    panel.loc[panel.t >= 20, "hires"] = 0
    with pytest.raises(ValueError, match="did not converge"):
        estimate_efficiency(panel, method="poisson", regime_starts=[20])
