import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.stats import norm, t

from dissertation import ConvergenceWarning
from dissertation.disability import Bootstrap
from dissertation.disability.chapter.analysis.monte_carlo import LINKS
from dissertation.disability.probit import fit_probit
from tests.disability.samples import PARAMS, at_truth, model, people


@pytest.fixture(scope="module")
def data():
    return people(1500)


@pytest.fixture(scope="module")
def fit(data):
    return model(data).fit()


@pytest.mark.parametrize("design", ["heteroskedastic", "product"])
def test_recovery_and_coverage(design):
    fits = [model(people(1500, design, seed)).fit(n_starts=1) for seed in range(15)]
    errors = np.array([fit.params - PARAMS for fit in fits])
    z = errors / np.array([fit.bse for fit in fits])
    assert all(fit.converged for fit in fits)
    assert (abs(errors.mean(axis=0)) < 3.5 * errors.std(axis=0, ddof=1) / np.sqrt(15)).all()
    assert np.mean(abs(z) < 1.96) >= 0.83
    assert 0.7 < z.std() < 1.5


def test_the_papers_covariance_is_the_inverse_hessian_in_the_coefficients(data):
    fit = model(data).fit(n_starts=1, smoother="paper")
    m, at = model(data), {"pilot_params": fit.pilot_params}
    rows = [m.score(fit.params - s, **at) - m.score(fit.params + s, **at) for s in 1e-4 * np.eye(4)]
    expected = np.linalg.inv(np.array(rows) / 2e-4)
    np.testing.assert_allclose(fit.cov_params(), expected, atol=0.01 * expected.diagonal().min())


def test_scaling_a_covariate_scales_its_coefficient_and_a_sign_turns_the_index(data, fit):
    changed = model(data.assign(x2=data["x2"] * 1000), signs=(1, -1)).fit()
    np.testing.assert_allclose(changed.params * [1000, 1, -1, -1], fit.params, atol=2e-3)
    np.testing.assert_allclose(changed.bse * [1000, 1, 1, 1], fit.bse, rtol=0.01)


def test_a_start_on_the_wrong_side_of_the_normalization_is_crossed(data, fit):
    """In ratios, the way from here to the maximum leads through infinity."""
    found = model(data).fit([-8, 7, 0.5, 0.6], n_starts=1)
    np.testing.assert_allclose(found.params, fit.params, atol=2e-3)


def test_starts_are_reported_and_seeded(data, fit):
    assert fit.starts["llf"].max() == pytest.approx(fit.llf, abs=0.02)
    assert "3 of 3" in fit.summary()
    pd.testing.assert_frame_equal(model(data).fit().starts, fit.starts)


def test_a_search_that_stops_early_says_so(data):
    with pytest.warns(ConvergenceWarning, match="did not converge"):
        stopped = model(data).fit([3, 3, -3, 3], n_starts=1, max_iterations=1)
    assert stopped.converged is False
    assert "NO" in stopped.summary()


def test_missing_rows_are_dropped_counted_and_not_predicted(data):
    holes = data.astype({"y": "boolean"})
    holes.loc[:2, "x2"], holes.loc[2:4, "y"] = np.nan, pd.NA
    results = at_truth(holes)
    assert results.llf == at_truth(data[5:]).llf
    assert "Dropped for missing values:  5" in results.summary()
    predicted = results.predict(holes.drop(columns="y"))
    assert list(predicted.index[predicted.isna()]) == [0, 1, 2]
    np.testing.assert_allclose(predicted[5:], results.predict())


def test_a_variable_in_both_indices_moves_both(data):
    shared = model(data, second=["z1", "z2", "z3", "x2"]).fit(n_starts=1)
    assert abs(shared.tvalues["second", "x2"]) < 3
    change = shared.predict(data.assign(x2=data["x2"] + 0.5)) - shared.predict()
    effects = shared.average_partial_effects({"x2": 0.5})["effect"]
    assert effects["x2"] == pytest.approx(change.mean())
    switch = shared.predict(data.assign(x3=1)) - shared.predict(data.assign(x3=0))
    assert effects["x3"] == pytest.approx(switch.mean())


def test_an_index_may_be_a_single_variable(data):
    alone = model(data, second=["z1"]).fit()
    assert alone.converged
    assert (abs(alone.params - PARAMS[:2]) < 3 * alone.bse).all()


def test_the_link_approaches_the_true_one():
    surface = at_truth(people(20_000)).surface(points=5, box=(0.2, 0.8))
    true = LINKS["product"](surface["first"], surface["second"])
    np.testing.assert_allclose(surface["probability"], true, atol=0.08)


def test_the_density_integrates_to_one(fit):
    grid = fit.surface(points=60, box=(0, 1))
    cell = np.ptp(grid["first"]) * np.ptp(grid["second"]) / 59**2
    assert grid["density"].sum() * cell == pytest.approx(1, abs=0.03)


def test_n_points_and_points_give_the_same_grids(fit):
    for grid, rows in ((fit.surface, 9), (fit.slices, 12)):
        assert len(grid(n_points=3)) == rows
        pd.testing.assert_frame_equal(grid(n_points=3), grid(points=3))


def test_tables_and_slices_read_the_link_at_the_percentiles(fit):
    (i0, e0), (i1, e1) = fit.indices().quantile([0.05, 0.95]).to_numpy()
    drops = fit.interaction_table(min_size=0)["drop"]
    assert drops["first", "high"] == pytest.approx(fit.link(i0, e1) - fit.link(i1, e1))
    assert drops["second", "low"] == pytest.approx(fit.link(i0, e0) - fit.link(i0, e1))
    for (moving, other), part in fit.slices(min_size=0).groupby(["moving", "other"]):
        fall = part["probability"].iloc[0] - part["probability"].iloc[-1]
        assert fall == pytest.approx(drops[moving, other])
        difference = drops[moving, "low"] - drops[moving, "high"]
        assert difference == pytest.approx(fit.double_differences()["double_index"])


def test_corners_without_data_are_masked(data):
    tied = at_truth(data.assign(z1=data["z1"] + 2 * data["x1"], z2=data["z2"] + 3 * data["x2"]))
    assert list(tied.surface(points=2)["probability"].isna()) == [False, True, True, False]
    assert tied.interaction_table()["drop"].isna().all()
    curve = tied.average_structural_function("first")["probability"]
    assert np.isnan(curve[0.05])
    assert 0 < curve[0.5] < 1


def test_effective_size_is_that_of_kish_where_the_density_is_flat():
    data = people(20_000)
    data[["x1", "z1"]] = np.random.default_rng(1).uniform(size=(20_000, 2))
    results = model(data).evaluate(np.zeros(4), pilot_params=np.zeros(4))
    center = results.surface(points=3).iloc[4]
    distance = (data[["x1", "z1"]] - 0.5) / data[["x1", "z1"]].std() / 20_000 ** (-1 / 11)
    kernels = np.exp(-0.5 * (distance**2).sum(axis=1))
    assert center["effective_size"] == pytest.approx(kernels.sum() ** 2 / (kernels @ kernels), 0.05)


def test_the_probit_and_its_double_difference(data, fit):
    x, sign = np.column_stack([np.ones(1500), data.drop(columns="y")]), 2 * data["y"] - 1
    beta = minimize(lambda b: -norm.logcdf(sign * (x @ b)).sum(), np.zeros(7)).x
    probit = fit_probit(fit._sample, np.ones(1500))
    np.testing.assert_allclose([probit.intercept, *probit.slopes], beta, atol=1e-4)
    first, second = (np.quantile(x[:, k] @ beta[k], [0.95, 0.05]) for k in ([1, 2, 3], [4, 5, 6]))
    expected = norm.cdf(beta[0] + first[:, None] + second).ravel() @ [1, -1, -1, 1]
    assert fit.double_differences()["probit"] == pytest.approx(expected, abs=1e-4)


def test_a_probit_that_does_not_converge_is_a_runtime_error(fit, monkeypatch):
    monkeypatch.setattr("dissertation.numerics.probit.MAX_STEPS", 1)
    with pytest.raises(RuntimeError, match="The probit did not converge"):
        fit.double_differences()


def test_the_bootstrap_is_seeded_and_centered(fit):
    short, long = fit.bootstrap(n_draws=3, seed=1), fit.bootstrap(n_draws=12, seed=1)
    pd.testing.assert_frame_equal(short.draws, long.draws[:3])
    bands = long.average_structural_function().loc["first"]
    curve = fit.average_structural_function("first", min_size=0)["probability"]
    np.testing.assert_allclose(bands["estimate"], curve, atol=1e-4)
    assert (abs(long.draws.mean() - long.estimates) < 1.5 * long.draws.std()).all()


def test_a_missing_draw_is_left_out_of_its_own_interval_alone():
    labels = [("interaction", name, np.nan) for name in ("whole", "gap", "single")]
    columns = pd.MultiIndex.from_tuples(labels, names=["statistic", "name", "quantile"])
    draws = pd.DataFrame([[1, 1, 1], [2, np.nan, np.nan], [3, 3, np.nan]], columns=columns)
    test = Bootstrap(pd.Series(2.0, columns), draws, 0).interaction_test()
    for name, se, freedom in (("whole", 1, 2), ("gap", np.sqrt(2), 1)):
        expected = [2, se, *t.interval(0.95, freedom, 2, se), 2 * t.sf(2 / se, freedom)]
        np.testing.assert_allclose(test.loc[name], expected)
    assert test.loc["single"].drop("estimate").isna().all()


def test_bootstrap_errors_have_the_size_of_the_sampling_error(fit):
    fits = [model(people(1500, seed=seed)).fit(n_starts=1) for seed in range(1, 21)]
    spread = np.std([other.double_differences()["double_index"] for other in fits], ddof=1)
    assert (
        0.55 < fit.bootstrap(n_draws=30).interaction_test().loc["double_index", "se"] / spread < 1.8
    )


@pytest.mark.parametrize(("design", "rejects"), [("product", True), ("probit", False)])
def test_the_excess_tells_an_interaction_from_the_curvature_of_a_probit(design, rejects):
    test = model(people(5000, design)).fit(n_starts=1).bootstrap(n_draws=8).interaction_test()
    assert test.loc["probit", "lower"] > 0
    assert (test.loc["excess", "pvalue"] < 0.05) == rejects
