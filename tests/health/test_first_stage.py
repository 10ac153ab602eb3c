import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from dissertation import health
from dissertation.health.chapter.analysis import misprints
from dissertation.health.first_stage import pensions, wages
from dissertation.health.first_stage.initial_states import InitialStates, fit_initial_states
from dissertation.health.first_stage.margins import Copula, Laplace, Normal
from dissertation.health.first_stage.spouse import mean_by_state
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.regression import regress_within

TRUTH = np.array([0.7, 0.3, 0.1, 0.1, 0.05])


def residuals(n, n_periods, rng):
    rho, initial, innovation, fixed, error = TRUTH
    shocks = [rng.normal(0, np.sqrt(initial), n)]
    for _ in range(n_periods - 1):
        shocks.append(rho * shocks[-1] + rng.normal(0, np.sqrt(innovation), n))
    noise = rng.normal(0, np.sqrt(error), (n, n_periods))
    return np.column_stack(shocks) + rng.normal(0, np.sqrt(fixed), (n, 1)) + noise


def long(wide):
    person, period = np.indices(wide.shape).reshape(2, -1)
    return pd.DataFrame({"person": person, "period": period + 1, "log_wage": wide.ravel()})


def test_the_paper_lists_90_moments_and_can_compute_81():
    listed, used = wages.list_moments(14), wages.list_moments(14, wages.LONGEST_LAG)
    assert len(set(listed)) == len(listed) == 90 and len(used) == 81
    footnote = {(t, 0, s, 0) for s in (1, 2, 3) for t in range(s + 10, 15)}
    assert set(listed) - set(used) == footnote


@pytest.mark.parametrize("seed", range(3))
def test_the_wage_process_follows_units_labels_and_order(seed):
    rng = np.random.default_rng(seed)
    panel = long(residuals(2000, 8, rng))
    factor = 10.0 ** rng.integers(-4, 5)
    changed = panel.assign(
        log_wage=factor * (panel["log_wage"] + rng.normal(0, 10)),
        person=rng.permutation(2000)[panel["person"]].astype(str),
    ).sample(frac=1, random_state=seed)
    first, second = (health.fit_wage_process(p, n_draws=0).parameters for p in (panel, changed))
    assert_allclose(second["value"] / [1, *[factor**2] * 4], first["value"], atol=1e-5)


def test_the_printed_formulas_miss_what_the_derived_ones_recover():
    fit = health.fit_wage_process(long(residuals(20_000, 10, np.random.default_rng(0))), n_draws=0)
    assert misprints.wage_rho(fit, as_printed=False) == pytest.approx(fit.process.rho, abs=1e-3)
    assert abs(misprints.wage_rho(fit, as_printed=True) - fit.process.rho) > 1e-3
    assert all(misprints.printed_copula_root(rho) > 1 for rho in (-0.9, 0.0, 0.9))


def test_wage_moments_agree_with_simulation():
    e = np.pad(residuals(100_000, 14, np.random.default_rng(0)), ((0, 0), (1, 0))).T.copy()
    moments = wages.list_moments(14)
    expected = [np.mean((e[a] - e[b]) * (e[c] - e[d])) for a, b, c, d in moments]
    found = wages.moments_from(wages.covariance_terms(TRUTH[0], 14), moments) @ TRUTH[1:]
    assert_allclose(found, expected, atol=0.006)


@pytest.mark.parametrize("weights", ["identity", "pairs"])
def test_the_wage_process_is_recovered_from_a_panel_with_gaps(weights):
    rng = np.random.default_rng(1)
    panel = long(residuals(3000, 14, rng)).assign(good=rng.integers(2, size=42_000))
    panel["log_wage"] += (
        2 + 0.05 * panel["period"] - 0.002 * panel["period"] ** 2 + 0.1 * panel["good"]
    )
    panel = panel.sample(frac=0.7, random_state=0)
    fit = health.fit_wage_process(panel, covariates=["good"], weights=weights, n_draws=15)
    assert fit.converged and len(fit.moments) == 81
    assert (np.abs(fit.parameters["value"] - TRUTH) < 3.5 * fit.parameters["se"]).all()
    assert fit.parameters["se"].max() < 0.03
    assert (np.abs(fit.profile["value"] - [2, 0.05, -0.002, 0.1]) < 3.5 * fit.profile["se"]).all()
    again = health.fit_wage_process(panel[::-1], covariates=["good"], weights=weights, n_draws=0)
    assert again.process == fit.process


def test_faulty_wage_panels():
    panel = long(residuals(200, 3, np.random.default_rng(0)))
    with pytest.raises(ValueError, match="do not identify the wage process"):
        health.fit_wage_process(panel[(panel["period"] < 3) | (panel["person"] < 10)])
    with pytest.raises(ValueError, match="two rows for person 0"):
        health.fit_wage_process(pd.concat([panel, panel.head(1)]))
    with pytest.raises(ValueError, match="'period' has 1976"):
        health.fit_wage_process(panel.assign(period=panel["period"] + 1975))
    with pytest.raises(ValueError, match="cannot tell female"):
        health.fit_wage_process(panel.assign(female=panel["person"] % 2), covariates=["female"])
    fanning = np.random.default_rng(0).normal(size=(500, 1)) * 1.3 ** np.arange(6)
    with pytest.warns(ConvergenceWarning, match="rho ends at its bound, 1"):
        fit = health.fit_wage_process(long(fanning), n_draws=0)
    assert not fit.converged and fit.at_bound["rho"] and not fit.at_bound["var_innovation"]
    assert all(part in fit.summary() for part in (" NO\n", fit.message, "var_innovation", "500"))


def test_the_within_regression_equals_one_with_dummies_and_has_the_right_errors():
    rng, person = np.random.default_rng(0), np.repeat(np.arange(150), 4)
    x = rng.normal(size=(600, 2)) + person[:, None] / 50

    def draw():
        return 1 + x @ [1, -2] + rng.normal(size=150)[person] + rng.normal(size=600)

    y = draw()
    fit = regress_within(y, x, "ab", person, 150)
    dummies = np.linalg.lstsq(np.hstack([x, np.eye(150)[person]]), y)[0]
    assert_allclose(fit.coefficients, [dummies[2:].mean(), *dummies[:2]])
    spread = np.std([regress_within(draw(), x, "ab", person, 150)[0] for _ in range(300)], axis=0)
    assert_allclose(fit.se, spread, rtol=0.2)


def test_means_by_latent_state_solve_the_population_system():
    emission, shares = np.array([[0.6, 0.3, 0.1], [0.1, 0.3, 0.6]]), np.array([0.8, 0.2])
    counts = np.rint(1000 * shares[:, None] * emission).astype(int)
    state, answer = (np.repeat(index.ravel(), counts.ravel()) for index in np.indices((2, 3)))
    found = mean_by_state(np.array([12.0, 9.0])[state], answer, shares, emission)
    assert_allclose(found.coefficients, [12, 9])


def retirees(average, public, private):
    columns = {"average_earnings": average, "public_pension": public, "private_pension": private}
    return pd.DataFrame(columns).assign(household_type=1)


def test_pension_rules_are_fitted_below_the_cap():
    average = np.linspace(1e3, 1.5e5, 200)
    capped = np.minimum(average, 75_000)
    table = retirees(
        average, 0.65 * capped - 3e-6 * capped**2, 6e3 + 0.3 * average + 5e-7 * average**2
    )
    assert_allclose(pensions.fit_pensions(table, 75_000)["value"], [0.65, -3e-6, 6e3, 0.3, 5e-7])


def test_imputation_undoes_linear_pensions_and_the_law_of_motion():
    average = np.linspace(1e4, 1.5e5, 50)
    table = retirees(average, np.minimum(0.5 * average, 29_130), 1e3 + 0.4 * average)
    earned = np.linspace(0, 2e5, 50)
    careers = table.assign(years_before=24, years_since=14, earnings_since=earned)
    careers.loc[0, "earnings_since"] = 1e6
    found = pensions.impute_average_earnings(table, careers)
    assert np.isnan(found[0])
    assert_allclose(((12 * found + earned) / 19)[1:], average[1:])


def test_the_laplace_step_is_the_maximum():
    rng = np.random.default_rng(0)
    x, weights = Laplace(1, 0.3, 0.7).at_score(rng.normal(size=400)), rng.random(400)
    found = Laplace.fit(x, weights)

    def loss(v):
        return -weights @ Laplace(*v).log_density(x)

    bounds = [(-2, 3), (0.01, 2), (0.01, 0.99)]
    best = optimize.minimize(loss, [0.8, 0.5, 0.5], bounds=bounds, method="Nelder-Mead", tol=1e-9)
    assert loss(vars(found).values()) <= best.fun + 1e-9
    assert_allclose(list(vars(found).values()), best.x, atol=0.02)
    twin = stats.laplace_asymmetric(np.sqrt(0.7 / 0.3), 1, 0.3 / np.sqrt(0.21))
    assert_allclose(Laplace(1, 0.3, 0.7).log_density(x), twin.logpdf(x))
    assert_allclose(Laplace(1, 0.3, 0.7).score(x), stats.norm.ppf(twin.cdf(x)), atol=1e-8)


def test_the_copula_step_is_the_maximum():
    rng = np.random.default_rng(0)
    z, weights = rng.normal(size=(300, 2)) @ [[1.2, -0.5], [0, 0.7]], rng.random(300)

    def loss(rho):
        return -weights @ stats.multivariate_normal([0, 0], [[1, rho], [rho, 1]]).logpdf(z)

    best = optimize.minimize_scalar(loss, bounds=(-0.99, 0.99), options={"xatol": 1e-9})
    assert Copula.fit(z, weights).rho == pytest.approx(best.x, abs=1e-6)


def test_initial_states_are_recovered_from_noisy_health():
    truth = InitialStates(
        without_assets=(0.05, 0.25),
        assets=(Normal(10.5, 1.2), Laplace(10, 0.4, 0.7)),
        average_earnings=(Normal(10.5, 0.2), Normal(10.1, 0.3)),
        copula=(Copula(0.5), Copula(-0.2)),
        largest_assets=np.inf,
        assets_log_likelihood=0,
        converged=True,
    )
    persons = truth.draw(12_000, 0.3, seed=0)
    assert persons["bad"].mean() == pytest.approx(0.3, abs=1e-4)
    report = persons["bad"].to_numpy() ^ (np.random.default_rng(1).random(12_000) < 0.1)
    joint = np.array([[0.9, 0.1], [0.1, 0.9]])[report] * [0.7, 0.3]
    prior = joint / joint.sum(axis=1, keepdims=True)
    found = fit_initial_states(prior, *persons[["assets", "average_earnings"]].to_numpy().T)
    assert_allclose(found.without_assets, truth.without_assets, atol=0.02)
    for name in ("assets", "average_earnings", "copula"):
        for ours, true in zip(getattr(found, name), getattr(truth, name), strict=True):
            assert_allclose(
                list(vars(ours).values()), list(vars(true).values()), rtol=0.01, atol=0.06
            )
