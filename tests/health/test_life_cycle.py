from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dissertation import health
from dissertation.health.chapter.analysis.calibration import euler_errors
from dissertation.health.life.grids import shock_chain
from dissertation.numerics.plain import from_plain, to_plain
from tests.health import lives
from tests.health.lives import SMALL, model, persons


@pytest.fixture(scope="module")
def solution():
    return health.solve(model())


def states(period, **columns):
    defaults = {"bad": 0, "shock": 0.0, "average_earnings": 30_000.0, "assets": [50_000.0]}
    return pd.DataFrame({"period": period} | defaults | columns)


def test_the_last_period_has_its_closed_form(solution):
    m, p = solution.model, solution.model.parameters
    assets = np.array([0, 2e4, 3e5, 2e6, 8e6])
    found = solution.decide(states(19, shock=-1.0, assets=assets))
    cash = lives.resources(m, np.array(19), 0, assets, 30_000, 0)
    ratio = (p.theta_b / 8760 ** ((1 - p.nu) * (1 - p.gamma))) ** (1 / (p.nu * (1 - p.gamma) - 1))
    consumption = ratio * (650_000 + cash) / (1 + ratio)
    assert (found["hours"] == 0).all()
    assert_allclose(found["consumption"], consumption, rtol=1e-9)
    value = lives.utility(p, consumption, 0, 0) + m.bequest(cash - consumption)
    assert_allclose(found["value"], value, rtol=1e-4)


def test_bad_health_costs_nu_times_its_time_in_interior_hours():
    static = replace(
        model(theta_b=0, alpha_h=0, alpha_0=4.5), institutions=health.Institutions(tax_rates=(0, 0))
    )
    chosen = health.solve(static, grid=health.Grid(hours=17)).decide(
        states(19, bad=[0, 1], assets=0.0, average_earnings=10_000.0)
    )
    p = static.parameters
    assert chosen["hours"].min() > 0
    assert -chosen["hours"].diff().iloc[-1] == pytest.approx(p.nu * p.phi_h, rel=0.01)


@pytest.mark.parametrize(
    "floors", [{}, {"cmin_young": 18_000, "cmin_old": 32_000, "theta_b": 0.001}]
)
def test_values_agree_with_brute_force(floors):
    """Across retirement, without wage risk. High floors make the problem far from concave."""
    calm = health.WageProcess(rho=0, var_initial_shock=0, var_innovation=0)
    short = replace(lives.shortened(model(**floors), 7, 9), wage_process=calm)
    assets, averages = 2e4 * np.expm1(np.linspace(0, 3.2, 130)), np.linspace(0, 4e4, 9)
    expected = health.solve_discrete(
        short,
        assets=assets,
        average_earnings=averages,
        hours=[0, *np.arange(1000, 5001, 200)],
        consumption_shares=np.geomspace(0.03, 1, 90),
        shocks=[0],
        shock_transition=[[1]],
    )[0, :, 0, 2:7, :80]
    bad, e, a = np.indices(expected.shape).reshape(3, -1)
    grid = health.Grid(assets=100, average_earnings=60, shocks=2)
    found = health.solve(short, grid=grid).decide(
        states(7, bad=bad, average_earnings=averages[e + 2], assets=assets[a])
    )
    flow = lives.utility(short.parameters, found["consumption"], found["hours"], bad)
    gaps = np.abs((found["value"] - expected.ravel()) / flow)
    assert gaps.mean() < 0.005 and gaps.max() < (0.03 if floors else 0.01)


def test_euler_errors_are_small(solution):
    errors = np.abs(euler_errors(solution, persons(100)))
    assert len(errors) > 1000 and np.median(errors) < 0.005 and np.quantile(errors, 0.95) < 0.02


def test_the_budget_holds_for_every_person():
    m = model(cmin_young=15_000, cmin_old=30_000)
    rows = health.simulate_lives(health.solve(m, grid=SMALL), persons())
    t, bad = rows["period"].to_numpy(), rows["bad"].to_numpy()
    own = lives.resources(m, t, bad, rows["assets"], rows["average_earnings"], rows["earnings"])
    cash = np.maximum(own, np.where(t < 8, 15_000, 30_000))
    assert_allclose(rows["consumption"] + rows["saving"], cash, rtol=1e-12)
    assert_allclose(rows["transfer"], cash - own, atol=1e-7)
    assert (rows["transfer"] > 0).any() and (rows["saving"] == 0).any()
    assert (rows["saving"] >= 0).all() and (rows["consumption"] > 0).all()
    following = rows.groupby("person").shift(-1)[t < 19]
    average = (rows["earnings"] + (11 + t) * rows["average_earnings"]) / (12 + t)
    expected = average.where(t < 8, rows["average_earnings"])[t < 19]
    assert_allclose(following["average_earnings"], expected, rtol=1e-12)
    assert_allclose(following["assets"], rows["saving"][t < 19])


def test_weighted_lives_follow_the_chain_of_health():
    m = model()
    rows = health.simulate_lives(health.solve(m, grid=SMALL), persons(8000).assign(bad=0))
    expected = np.linalg.multi_dot([np.array([1, 0]), *m.health_transition[:, :, :2]])
    found = rows[rows["period"] == 19].groupby("bad")["alive"].sum() / 8000
    assert_allclose(found, expected, atol=0.01)
    assert_allclose(rows.groupby("period")["shock"].var(), m.wage_process.variances(19), rtol=0.06)


def test_the_wage_nodes_have_the_moments_of_the_process():
    m = model()
    nodes, moves = shock_chain(m, 5)
    shares = np.array([1, 4, 6, 4, 1]) / 16
    assert_allclose(nodes**2 @ shares, m.wage_process.variances(19))
    assert_allclose(
        np.einsum("tij,tj->ti", moves, nodes[1:]), m.wage_process.rho * nodes[:-1], atol=1e-12
    )
    assert_allclose(shares @ moves, np.tile(shares, (18, 1)))


def test_the_fixed_effect_is_a_shift_of_the_constant():
    typed = health.solve(replace(model(), fixed_effect=True), grid=SMALL)
    rows = health.simulate_lives(typed, persons())
    effect = (
        np.log(rows["wage"]) - typed.model.log_wage(rows["period"], rows["bad"]) - rows["shock"]
    )
    assert effect.var() == pytest.approx(typed.model.wage_process.var_fixed_effect, rel=0.2)
    assert abs(effect[rows["period"] == 1].corr(rows["bad"])) < 0.15  # both have the seed 0
    shifted = health.solve(model(alpha_0=model().parameters.alpha_0 + effect.max()), grid=SMALL)
    top = effect > effect.max() - 1e-9
    assert_allclose(
        health.simulate_lives(shifted, persons())["hours"][top], rows["hours"][top], atol=1e-4
    )


def test_costs_vanish_if_health_affects_nothing():
    m = model(phi_h=0, alpha_h=0)
    transition = m.health_transition.copy()
    transition[:, 1] = transition[:, 0]
    m = replace(m, health_transition=transition, spousal_income=m.spousal_income[:, [0, 0]])
    costs = health.cost_of_bad_health(health.solve(m, grid=SMALL), persons())
    assert len(costs) == 24 and (costs["value"].abs() < 1e-9 * costs["baseline"]).all()


def test_each_way_to_count_the_dead(solution):
    actual, lucky = (
        health.simulate_lives(solution, persons(), always_good=g) for g in (False, True)
    )
    costs = health.cost_of_bad_health(solution, persons())["value"]

    def mean(rows, weights):
        return np.average(rows["consumption"], weights=weights) / 2

    base = mean(actual, actual["alive"])
    assert costs["living", "all", "consumption"] == pytest.approx(
        mean(lucky, lucky["alive"]) - base
    )
    held = mean(lucky, actual["alive"]) - base
    assert costs["baseline_survival", "all", "consumption"] == pytest.approx(held)
    gaps = lucky["earnings"] * lucky["alive"] - actual["earnings"] * actual["alive"]
    counted = (actual["period"] <= 8) & (actual.groupby("person")["bad"].transform("first") == 1)
    assert costs["zeros", "initially_bad", "earnings"] == pytest.approx(gaps[counted].mean() / 2)


def test_simulation_errors_of_costs_match_their_spread():
    small = health.solve(lives.shortened(model(), 1, 9), grid=SMALL)
    runs = [health.cost_of_bad_health(small, persons(300, s), seed=s + 99) for s in range(40)]
    spread = np.std([run["value"] for run in runs], axis=0, ddof=1)
    assert_allclose(spread / np.mean([run["se"] for run in runs], axis=0), 1, atol=0.35)


@pytest.mark.parametrize("variant", ["with_me", "ignoring_me"])
def test_doubling_the_grids_moves_costs_by_under_two_percent(variant):
    m, grids = (
        lives.POPULATION.model(lives.PUBLISHED, variant),
        (health.Grid(), health.Grid().doubled()),
    )
    solutions = (health.solve(m, grid=grid) for grid in grids)
    costs = [health.cost_of_bad_health(s, persons(5000))["value"] for s in solutions]
    assert_allclose(*costs, rtol=0.02)


def test_the_model_is_plain_data_with_the_papers_institutions():
    m = from_plain(health.LifeCycle, to_plain(model()))
    assert m.parameters == model().parameters and m.institutions == health.Institutions()
    assert (m.health_transition == model().health_transition).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: model(gamma=1), "divides by 1 - gamma"),
        (lambda: model(nu=1.2), "nu is 1.2, but must be a number in"),
        (lambda: model(alpha_0=np.nan), "alpha_0 is NaN"),
        (lambda: model(phi_h=8000), "must cover phi_p and phi_h"),
        (lambda: replace(model(), spousal_income=np.zeros((5, 2))), "5 periods"),
        (lambda: health.Institutions(tax_thresholds=((60, 1, 2),)), "ages that rise from 50"),
        (lambda: health.solve(model(), grid=health.Grid(assets=10**9)), "GiB"),
        (lambda: health.solve(model(gamma=200), grid=SMALL), "gamma"),
    ],
)
def test_a_faulty_model_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_faulty_state_is_named(solution):
    with pytest.raises(ValueError, match="'assets' has -5 in the row labelled 1"):
        health.simulate_lives(solution, persons(2).assign(assets=[0, -5]))
    with pytest.raises(ValueError, match="a period from 1 to 19"):
        solution.decide(states(20))
