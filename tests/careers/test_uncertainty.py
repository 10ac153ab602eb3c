"""The confidence-set bootstrap and the optimized bounds."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dissertation import careers
from dissertation.careers.bounds import maximize_in_ball
from dissertation.careers.chapter import published_covariance, published_model
from dissertation.careers.draws import named_effects
from dissertation.careers.ellipsoid import ellipsoid_of, made_uniform, squared_radius
from dissertation.careers.prediction import Predictor
from dissertation.numerics.convergence import ConvergenceWarning
from tests.careers.cases import SUBSIDY, short

COVARIANCE = published_covariance()
ELLIPSOID = ellipsoid_of(published_model(), COVARIANCE)
RADIUS = squared_radius(88, 0.9) ** 0.5
SMALL = {"n_persons": 500, "n_points": 16}


@pytest.fixture(scope="module")
def normals():
    return np.array([ELLIPSOID.draw(number, seed=0) for number in range(4000)])


@pytest.fixture(scope="module")
def draws():
    return careers.bootstrap(short(11, name="extended"), COVARIANCE, SUBSIDY, n_draws=30, **SMALL)


def test_draws_have_the_covariance_and_nine_in_ten_are_accepted(normals):
    se = np.sqrt(np.diag(COVARIANCE))
    gap = (ELLIPSOID.factor @ ELLIPSOID.factor.T - COVARIANCE) / np.outer(se, se)
    assert np.abs(gap.to_numpy()).max() < 1e-10
    assert pytest.approx(105.372, abs=1e-3) == RADIUS**2
    assert np.mean(np.linalg.norm(normals, axis=1) <= RADIUS) == pytest.approx(0.9, abs=0.015)


def test_uniform_draws_fill_the_ellipsoid(normals):
    volumes = [(np.linalg.norm(made_uniform(z, 0.9)) / RADIUS) ** 88 for z in normals]
    assert stats.kstest(volumes, "uniform").pvalue > 0.01


def test_the_search_reaches_a_linear_bound_and_sampling_does_not(normals):
    a = np.random.default_rng(0).standard_normal(88) / np.sqrt(np.diag(COVARIANCE))
    exact, slope = RADIUS * np.sqrt(a @ COVARIANCE @ a), a @ ELLIPSOID.factor
    _, value, converged = maximize_in_ball(lambda z: slope @ z, slope, RADIUS, max_iterations=3)
    assert converged
    assert value == pytest.approx(exact, rel=1e-9)
    assert (normals @ slope).max() < exact / 2


def test_the_search_follows_a_slope_that_turns():
    def function(z):
        return z[0] + z[0] * z[1]

    z, value, converged = maximize_in_ball(function, np.array([1.0, 0]), 3, max_iterations=20)
    angles = np.linspace(0, 2 * np.pi, 10_000)
    assert converged
    assert z @ z <= 9 + 1e-9
    assert value == pytest.approx(
        function(3 * np.array([np.cos(angles), np.sin(angles)])).max(), rel=0.01
    )


def test_the_search_finds_a_cliff_that_slopes_do_not_see():
    def function(z):
        return 5.0 if z[1] > 2 else z[0]

    assert maximize_in_ball(function, np.array([1.0, 0]), 3, 3)[1] == pytest.approx(3)
    assert (
        maximize_in_ball(function, np.array([1.0, 0]), 3, 3, candidates=[np.array([0, 3.0])])[1]
        == 5
    )


def test_bounds_enclose_the_draws_and_say_if_they_are_unfinished():
    names = ["discount.delta", "nonpec.school.constant", "wage.white.schooling"]
    problem = short(10), COVARIANCE.loc[names, names], SUBSIDY
    bounds = careers.optimize_bounds(*problem, **SMALL)
    assert f"{bounds.ends.at[('general', 'upper'), 'effect']:.4g}" in bounds.summary()
    drawn = careers.bootstrap(*problem, n_draws=10, shortcuts=False, **SMALL)
    kept, ends = careers.accepted_draws(drawn)["general"], bounds.ends.loc["general", "effect"]
    assert bounds.converged
    assert ends["lower"] < kept.min() < kept.max() < ends["upper"]
    steps = (bounds.points - pd.Series(short(10).parameters)[names]).to_numpy()
    distances = (steps * np.linalg.solve(problem[1], steps.T).T).sum(axis=1)
    assert distances.max() <= stats.chi2.ppf(0.95, 3) + 1e-6
    with pytest.warns(ConvergenceWarning, match="max_iterations"):
        assert not careers.optimize_bounds(*problem, max_iterations=1, **SMALL).converged


def test_a_block_repeats_its_rows_of_the_whole(draws):
    model = short(11, name="extended")
    block = careers.bootstrap(model, COVARIANCE, SUBSIDY, first_draw=20, n_draws=3, **SMALL)
    pd.testing.assert_frame_equal(block, draws.loc[20:22], check_exact=True)


def test_trimming_drops_the_worst_fit_before_the_ellipsoid_applies(draws):
    panel = careers.simulate(short(11, name="extended"), n_persons=500, n_points=16)
    shares = pd.crosstab(panel["age"], panel["choice"], normalize="index").stack()
    errors = sum((draws[f"share_{c}_{age}"] - share) ** 2 for (age, c), share in shares.items())
    inside = draws.index[draws["distance"] <= RADIUS**2]
    assert list(careers.accepted_draws(draws, level=0.9).index) == list(inside)
    kept = careers.accepted_draws(draws, level=0.9, trim=0.2, data=panel)
    assert set(kept.index) == set(inside) - set(errors.nlargest(6).index)


def test_a_singular_covariance_has_fewer_degrees_of_freedom():
    names = ["nonpec.school.constant", "nonpec.home.constant", "discount.delta"]
    covariance = pd.DataFrame([[4, 2, 0], [2, 1, 0], [0, 0, 0]], names, names)
    ellipsoid = ellipsoid_of(short(3), covariance)
    assert ellipsoid.rank == 1
    np.testing.assert_allclose(ellipsoid.factor @ ellipsoid.factor.T, covariance, atol=1e-12)


@pytest.mark.parametrize(
    "policy", [SUBSIDY, careers.Policy(changes={"chol.home.home": 900, "wage.blue.constant": 0.1})]
)
def test_a_draw_without_shortcuts_is_the_plain_effect(policy):
    predict = Predictor(short(12), policy, seed=0, taper=False, windows=False, **SMALL)
    expected = careers.policy_effects(short(12), policy, **SMALL).schooling
    assert named_effects(predict({})) == pytest.approx(expected.to_dict(), abs=1e-12)


@pytest.mark.parametrize("sign", [-1, 1])
def test_shortcuts_hold_at_the_poles_of_the_discount_factor(sign):
    values = ELLIPSOID.parameters(sign * RADIUS * np.eye(88)[0])
    sizes = {"n_persons": 5000, "n_points": 128, "seed": 0}
    full, closing, fast = (
        Predictor(published_model(), SUBSIDY, taper=taper, windows=windows, **sizes)(values).effects
        for taper, windows in ((False, False), (False, True), (True, True))
    )
    np.testing.assert_allclose(closing, full, atol=0.003)
    np.testing.assert_allclose(fast, full, atol=0.05)


def test_arms_share_no_values_under_a_policy_on_wages():
    """The baseline once read the policy's values in the window's last year."""
    policy = careers.Policy(changes={"wage.white.constant": 0.5})
    baseline, treated = Predictor(short(30), policy, seed=0, **SMALL)._emax(25)
    assert not np.shares_memory(baseline[25], treated[25])
