from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dissertation import health
from dissertation.health.chapter.analysis.first_stage import estimate_first_stage, fit_chain
from dissertation.health.chapter.analysis.samples import Samples
from dissertation.health.chapter.data.stand_in_elsa import simulate_slots
from dissertation.health.life import estimation, moments, search
from dissertation.health.life.simulation import draw_exogenous_states, simulate_paths
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.pipeline.data.slots import slots_of
from tests.health.lives import DESIGN, POPULATION, PUBLISHED, SMALL, model, persons

REPORTS = tuple(PUBLISHED.emission["adl_iadl"][:, 0])


def all_but(*names):
    return [name for name in vars(model().parameters) if name not in names]


@pytest.fixture(scope="module")
def tables():
    slots = slots_of("health")
    made = simulate_slots(PUBLISHED, POPULATION, DESIGN, 600, SMALL, seed=0)
    return {name: slots[name].check(table) for name, table in made.items()}


@pytest.fixture(scope="module")
def samples(tables):
    return Samples(**tables)


def test_the_stand_in_has_five_waves_and_about_45000_rows(samples):
    assert set(samples.elsa["wave"]) == {1, 2, 3, 4, 5} and 42_000 < len(samples.elsa) < 52_000


def test_the_assumed_chain_keeps_the_life_tables_mortality():
    shares, transition = POPULATION.chain()
    assert_allclose((shares[:-1] * transition[:, :, 2]).sum(axis=1), POPULATION.mortality)
    assert_allclose(transition[:, 1, 2], 3 * transition[:, 0, 2])
    assert_allclose(POPULATION.reported_chain(0)[1], transition)


def test_weighted_moments_agree_with_a_panel_of_drawn_deaths_and_reports(samples):
    m = model()
    targets = moments.panel_moments(samples.living("with_me"), m.periods, covariances=True)
    lives = simulate_paths(
        health.solve(m, grid=SMALL), draw_exogenous_states(m, persons(30_000, seed=5), seed=6)
    )
    simulated = moments.simulated_moments(lives, m.periods, np.array(REPORTS), targets)
    scores = (simulated - targets.values) / np.sqrt(np.diag(targets.covariance))
    assert len(scores.drop("covariance", level=0)) == 118 and len(scores["covariance"]) > 20
    assert scores.abs().max() < 3.5 and 0.5 < np.sqrt((scores**2).mean()) < 1.5


def test_profiles_are_those_of_the_last_cohort(samples):
    data = samples.living("with_me")
    shifted = data.assign(assets=data["assets"] + 1e4 * (3 - data["cohort"]) + 500)
    before, after = (moments.panel_moments(d, model().periods).values for d in (data, shifted))
    assert_allclose((after - before)["assets"], 500, atol=1e-5)


def test_the_search_coordinate_of_bequests_is_where_they_start():
    m = model()
    coordinates = search.to_coordinates(m)
    assert_allclose(search.to_values(m, coordinates), search.values_of(m))
    start = np.exp((search.LOWER + coordinates * (search.UPPER - search.LOWER))[search.THETA])
    p, power = m.parameters, m.parameters.nu * (1 - m.parameters.gamma)
    flow = (start**p.nu * 8760 ** (1 - p.nu)) ** (1 - p.gamma) / start
    assert flow == pytest.approx(p.theta_b * 650_000 ** (power - 1), rel=1e-9, abs=0)


def test_sobol_rounds_close_in_on_the_minimum():
    seen = []

    def distance(x):
        seen.append(x)
        return np.linalg.norm(x - [0.8, 0.3, 0.5])

    starts = search.sobol_starts(distance, 3, health.Sobol(n_points=200, n_kept=6))
    assert len(seen) == 400 and len(starts) == 4
    assert np.linalg.norm(starts[0] - [0.8, 0.3, 0.5]) < 0.04
    assert (np.ptp(seen[200:], axis=0) < 0.6).all()


def test_indirect_inference_recovers_the_papers_estimates(samples):
    away = model(beta=0.85, gamma=3.5, nu=0.52, phi_p=800, theta_b=0.3, phi_h=1200, alpha_0=2.3)
    fit = health.fit_life_cycle(
        away, samples.living("with_me"), persons(2000, 1), reports_good=REPORTS, grid=SMALL
    )
    found = fit.parameters.drop(["cmin_young", "cmin_old", "theta_b"])
    scores = (found["value"] - pd.Series(vars(model().parameters))[found.index]) / found["se"]
    assert fit.converged and found["identified"].all() and scores.abs().max() < 3.5
    assert found.at["phi_h", "se"] < 200 and len(fit.moments) == 118
    assert f"{fit.criterion:.6g}" in fit.summary() and not fit.at_bound[found.index].any()
    assert f"{found.at['phi_h', 'value']:.4g}" in fit.summary()


def test_a_parameter_that_is_held_at_the_end_of_its_range_is_marked(samples):
    data = samples.living("with_me")
    data = data.assign(log_wage=data["log_wage"] + 100 * (1 - data["bad"]))
    fit = health.fit_life_cycle(model(), data, persons(), fixed=all_but("alpha_h"), grid=SMALL)
    assert list(fit.parameters.index[fit.at_bound]) == ["alpha_h"]
    assert "alpha_h is at a bound" in fit.message


def test_a_floor_that_never_binds_is_not_identified(samples):
    """Spousal income exceeds the floor of the young."""
    options = {"reports_good": REPORTS, "grid": SMALL, "fixed": all_but("cmin_young", "phi_h")}
    fit = health.fit_life_cycle(
        model(cmin_young=4000), samples.living("with_me"), persons(), **options
    )
    assert "do not identify cmin_young" in fit.message
    assert fit.parameters["se"].dropna().index.tolist() == ["phi_h"]


def test_floors_that_bind_are_recovered():
    truth = model(cmin_young=17_000, cmin_old=24_000)
    truth = replace(truth, spousal_income=0 * truth.spousal_income)
    poor = [persons(3000, seed).eval("assets = assets / 10") for seed in (0, 1)]
    poor = [p.assign(average_earnings=p["average_earnings"] / 2) for p in poor]
    data = health.simulate_lives(health.solve(truth, grid=SMALL), poor[0], seed=7)
    data["log_wage"] = np.log(data["wage"]).where(data["hours"] > 0)
    data = data[data["alive"] > np.random.default_rng(2).random(3000)[data["person"]]]
    start = replace(truth, parameters=model(cmin_young=14_000, cmin_old=20_000).parameters)
    floors = ["cmin_young", "cmin_old"]
    fit = health.fit_life_cycle(start, data, poor[1], fixed=all_but(*floors), grid=SMALL)
    assert fit.parameters.loc[floors, "identified"].all()
    assert_allclose(fit.parameters.loc[floors, "value"], [17_000, 24_000], rtol=0.05)


def test_a_parameter_that_acts_like_another_widens_its_error():
    jacobian = 100 * np.array([[1, 1, 0], [1, 1.01, 1e-6], [1, 0.99, 0]])
    acts, errors = estimation._sandwich(jacobian, np.eye(3))
    assert acts.tolist() == [True, True, False]
    assert_allclose(errors[:2, :2], np.linalg.inv(jacobian[:, :2].T @ jacobian[:, :2]), rtol=1e-5)


def test_ignoring_errors_lowers_persistence_and_the_time_cost(tables, samples):
    persistence, phi_h = {}, {}
    for variant, method in (("with_me", "two_step"), ("ignoring_me", None)):
        chain = fit_chain(tables, method, 0)
        stage = estimate_first_stage(tables, chain, PUBLISHED, 1500, 0, flexible=True)
        start = replace(
            stage.model, parameters=model(phi_h=1400).parameters, wage_process=model().wage_process
        )
        fit = health.fit_life_cycle(
            start,
            samples.living(variant),
            stage.persons,
            reports_good=stage.reports_good,
            fixed=all_but("phi_h", "phi_p"),
            grid=SMALL,
        )
        persistence[variant] = chain.chain.persistence[:, 1].mean()
        phi_h[variant] = fit.model.parameters.phi_h
        assert fit.model.parameters.beta == start.parameters.beta
    assert (
        persistence["with_me"] == pytest.approx(0.95, abs=0.02) and persistence["ignoring_me"] < 0.8
    )
    assert phi_h["with_me"] == pytest.approx(1851, rel=0.15)
    assert phi_h["ignoring_me"] < 0.85 * phi_h["with_me"]


def test_the_wage_shock_is_recovered_despite_selection(samples):
    start = health.WageProcess(rho=0.6, var_initial_shock=0.08, var_innovation=0.1)
    options = {"reports_good": REPORTS, "fixed": all_but(), "wage_shock": True, "grid": SMALL}
    data = samples.living("with_me")
    fit = health.fit_life_cycle(
        replace(model(), wage_process=start), data, persons(2000, 1), **options
    )
    found = fit.parameters.loc[search.SHOCK_NAMES]
    assert (np.abs(found["value"] - search.values_of(model())[-3:]) < 3.5 * found["se"]).all()
    assert found["se"].max() < 0.04


def test_the_papers_search_cut_short_says_so(samples):
    options = {
        "fixed": all_but("phi_h", "nu"),
        "weights": "paper",
        "grid": SMALL,
        "max_evaluations": 4,
    }
    sobol = health.Sobol(n_points=4, n_kept=2, n_polished=2)
    with pytest.warns(ConvergenceWarning, match="without convergence"):
        fit = health.fit_life_cycle(
            model(), samples.living("with_me"), persons(200), sobol=sobol, **options
        )
    assert not fit.converged and len(fit.starts) == 2 and fit.criterion == min(fit.starts)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda d: d.query("age != 86"), {}, "participation in good health at 86"),
        (lambda d: pd.concat([d, d.head(1)]), {}, "two rows for person"),
        (lambda d: d.assign(hours=-7), {}, "'hours' has -7"),
        (lambda d: d.assign(bad=2), {}, "0 or 1"),
        (lambda d: d.assign(log_wage=np.nan), {}, "two periods"),
        (lambda d: d, {"fixed": ["betta"]}, "nearest is 'beta'"),
        (lambda d: d, {"reports_good": (0.2, 0.8)}, "the first the larger"),
    ],
)
def test_faulty_input_to_the_estimation(samples, change, options, message):
    with pytest.raises(ValueError, match=message):
        health.fit_life_cycle(model(), change(samples.living("with_me")), persons(), **options)


def test_a_start_outside_the_search_is_named(samples):
    with pytest.raises(ValueError, match=r"gamma starts at 9, outside .* 1\.5 to 7"):
        health.fit_life_cycle(model(gamma=9, theta_b=1e-9), samples.living("with_me"), persons())
