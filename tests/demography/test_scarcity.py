import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dissertation.demography import aggregate_scarcity, regress, scarcity_index
from dissertation.demography.scarcity import lagged
from dissertation.numerics.resampling import rademacher_weights


def test_scores_ties_descending_thresholds_and_too_few_statistics():
    statistics = pd.DataFrame(
        {
            "exit_rate_from_unemployment": [4.9, 5.0, 20, 20],
            "searcher_vacancy_ratio": [5.0, 3.4, 1, np.nan],
            "change_in_foreigner_share": [-1, 4.1 - 0.1, np.nan, np.nan],
            "vacancy_duration_days": [61, np.nan, 10, 90],
        }
    )
    np.testing.assert_allclose(scarcity_index(statistics), [2 / 4, 6 / 3, 6 / 3, np.nan])
    with pytest.raises(ValueError, match="needs 3 of the columns"):
        scarcity_index(statistics.iloc[:, :2])


def test_weights_are_mean_shares_and_are_rescaled_for_gaps():
    index = {"job": ["a", "b"] * 2, "year": [1, 1, 2, 2]}
    cells = pd.DataFrame(index | {"scarcity": [1, 3, np.nan, 2]})
    employment = pd.DataFrame(index | {"domain": "x", "employment": [1, 1, 90, 10]})
    means = aggregate_scarcity(cells, employment, units=["job"], by=["domain"])
    np.testing.assert_allclose(means["scarcity"], [0.7 * 1 + 0.3 * 3, 2])


def test_lags_follow_the_calendar():
    panel = pd.DataFrame(
        {"unit": [1, 1, 1, 2], "year": [2003, 2000, 2001, 2002], "x": [3, 0, 1, 9]}
    )
    np.testing.assert_array_equal(lagged(panel, "x", ["unit"], 1), [np.nan, np.nan, 0, np.nan])


@pytest.fixture
def panel():
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(90, 3)), columns=["y", "a", "b"])
    table = table.assign(state=rng.integers(0, 9, 90), year=rng.integers(0, 4, 90))
    return table.assign(y=table["y"] + 0.2 * table["a"])


def test_the_bootstrap_agrees_with_refitting_every_draw(panel):
    options = {"effects": ["state", "year"], "cluster": "state"}
    estimates = regress(panel, "y", ["a", "b"], n_draws=60, seed=3, **options).parameters
    dummies = pd.get_dummies(panel[["state", "year"]].astype(str)).to_numpy(float)

    def draws(regressors):
        x = np.column_stack([panel[regressors], dummies])
        fitted = x @ np.linalg.lstsq(x, panel["y"])[0]
        outcomes = (
            fitted
            + rademacher_weights(9, 60, 3)[panel["state"]].T * (panel["y"] - fitted).to_numpy()
        )
        fits = [regress(panel.assign(y=y), "y", ["a", "b"], **options) for y in outcomes]
        return pd.DataFrame([fit.parameters.loc["a"] for fit in fits])

    ours, restricted = estimates.loc["a"], draws(["b"])
    larger = (restricted["value"] / restricted["se_clustered"]).abs() >= abs(
        ours["value"] / ours["se_clustered"]
    ) - 1e-9
    assert 0 < larger.sum() < 60
    assert ours["p_bootstrap"] == pytest.approx((1 + larger.sum()) / 61)
    spread = draws(["a", "b"])["value"].std()
    assert ours["se_bootstrap"] == pytest.approx(spread * np.sqrt(9 / 8 * 89 / (90 - 14)))


def test_classical_p_values_agree_with_scipy(panel):
    expected = stats.linregress(panel["a"], panel["y"]).pvalue
    assert regress(panel, "y", ["a"]).parameters["p_classical"].item() == pytest.approx(expected)


def test_missing_rows_and_redundant_effects_are_not_counted(panel):
    panel = panel.assign(east=panel["state"] > 4, a=panel["a"].mask(panel.index < 5))
    fit = regress(panel, "y", ["a"], effects=["state", "east"])
    assert (fit.n_observations, fit.n_parameters) == (85, 10)


@pytest.mark.parametrize(
    ("regressors", "options", "words"),
    [
        (["a", "year"], {"effects": ["year"]}, "year is collinear"),
        (["c"], {}, "has no column"),
        (["a"], {"n_draws": 99}, "needs a cluster"),
        (["a"], {"effects": ["b"]}, "too few"),
    ],
)
def test_bad_regressions_are_refused(panel, regressors, options, words):
    with pytest.raises(ValueError, match=words):
        regress(panel, "y", regressors, **options)


def test_the_summary_shows_the_coefficients_and_their_errors(panel):
    fit = regress(panel, "y", ["a", "b"], cluster="state", n_draws=20)
    for number in fit.parameters.loc["b", ["value", "se_clustered", "se_bootstrap"]]:
        assert f"{number:.4g}" in fit.summary()
    assert f"{fit.r_squared:.4f}" in fit.summary()
