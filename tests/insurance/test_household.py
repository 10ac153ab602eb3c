from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dissertation.insurance import Grid, Policy, solve_equilibrium, solve_household
from dissertation.insurance.backward import best_effort, choose_saving
from dissertation.insurance.problem import Primitives, Retirement, gross_return
from tests.insurance.economies import FISCAL, GRID, one_type
from tests.insurance.literal import brute_force, simulate

FINE = Grid(human_capital=60, assets=300, min_human_capital=0.3)
POLICY = Policy(rate=[0.7, 0.3], floor=0.3, cap=0.5, duration=2)


@pytest.mark.parametrize(("sigma", "curvature"), [(2, 2), (1, 1), (3, 1.5)])
def test_agrees_with_a_search_over_effort_and_saving(sigma, curvature):
    primitives = {"risk_aversion": sigma, "leisure_curvature": curvature, "leisure_weight": 0.3}
    economy = one_type(working_periods=4, wage_level=1.1, **primitives)
    assets = np.linspace(-0.4, 2.6, 601)
    consuming, searching = brute_force(economy, POLICY, FISCAL, assets)
    household = solve_household(economy, POLICY, FISCAL, grid=FINE)
    assert household.value_at_entry == pytest.approx(searching(0, 0, 0.8)[80], abs=1e-3)
    for period, spell, h in [(0, 0, 0.8), (0, 1, 0.8), (2, 3, 0.8 * 0.97 * 0.97)]:
        value, consumption = (rule[:250] for rule in consuming(period, spell, h))
        state = (period, spell, assets[:250])
        assert_allclose(household.value(*state, human_capital=h), value, rtol=1e-3, atol=2e-3)
        assert_allclose(household.consumption(*state, human_capital=h), consumption, atol=6e-3)


def test_euler_errors_off_the_grid_are_small():
    economy, period = one_type(), 7
    household = solve_household(economy, Policy(), FISCAL, grid=FINE)
    h = 0.8
    for _ in range(period):
        h = 0.97 * h + 0.05 * h**0.2
    assets, gross = np.random.default_rng(0).uniform(0, 3, 50), gross_return(economy)
    today = household.consumption(period, 0, assets)
    saved = gross * assets + 0.78 * h + FISCAL.transfer - today
    jobless = 0.08 * (0.85 - 0.9 * household.effort(period + 1, 1, saved))
    employed, unemployed = (household.consumption(period + 1, m, saved) ** -2 for m in (0, 1))
    implied = (0.99 * gross * ((1 - jobless) * employed + jobless * unemployed)) ** -0.5
    assert np.abs(implied / today - 1).max() < 1e-4


def test_without_risk_consumption_is_flat():
    economy = one_type(worker={"search_intercept": 1.0}, income_tax=0.0, borrowing_limit=-2.5)
    wages = [0.8]
    for _ in range(19):
        wages.append(0.97 * wages[-1] + 0.05 * wages[-1] ** 0.2)
    incomes = np.r_[0.93 * np.array(wages), [FISCAL.pension] * 6] + 0.3
    flat = np.average(incomes, weights=0.99 ** np.arange(26))
    result = solve_equilibrium(economy, fiscal=replace(FISCAL, transfer=0.3), grid=FINE)
    assert_allclose(result.profiles["consumption"], flat, rtol=1e-4)
    assert result.values.loc["only", "leisure"] == 0


def test_without_search_unemployment_follows_two_states():
    economy = one_type(worker={"search_slope": 0.0, "search_intercept": 0.6})
    expected = [0.4]
    for _ in range(19):
        expected.append(0.4 * (expected[-1] + 0.08 * (1 - expected[-1])))
    result = solve_equilibrium(economy, fiscal=FISCAL, grid=GRID)
    assert_allclose(result.profiles["unemployed"], expected, atol=1e-12)


def test_histogram_agrees_with_monte_carlo():
    economy, persons = one_type(working_periods=6, leisure_weight=0.3), 40_000
    household = solve_household(economy, POLICY, FISCAL, grid=FINE)
    earnings, benefits = simulate(household, economy, POLICY, FISCAL, persons, seed=0)
    (cohort,) = solve_equilibrium(economy, POLICY, fiscal=FISCAL, grid=FINE)._cohorts
    net = FISCAL.insurance_tax * earnings - benefits
    for exact, draws in [(cohort.earnings, earnings), (cohort.budgets[0], net)]:
        assert abs(exact - draws.mean()) < 3 * draws.std() / persons**0.5


def test_effort_has_both_corners():
    primitives = Primitives(0.99, 1.01, 2.0, 2.0, 1.0, 1.25, 0.1)
    efforts = [best_effort(gain, primitives) for gain in (-3.0, 0.5, 3.2, 1e4)]
    assert efforts == pytest.approx([0, 0, 0.5, 0.9 / 1.25])


def test_a_convex_stretch_takes_the_upper_envelope():
    assets, cash = np.linspace(0, 6, 600), np.linspace(0.3, 7, 200)
    continuation = np.log(1 + assets) + 0.3 * np.tanh(5 * (assets - 2))
    slope = 1 / (1 + assets) + 1.5 / np.cosh(5 * (assets - 2)) ** 2
    needed, (position, value, marginal) = np.empty(600), np.empty((3, 200))
    primitives = Primitives(0.99, 1.01, 2.0, 2.0, 1.0, 1.0, 0.1)
    choose_saving(primitives, assets, cash, continuation, slope, needed, position, value, marginal)
    assert np.diff(needed).min() < 0
    best = (continuation - 1 / np.maximum(cash[:, None] - assets, 1e-9)).max(axis=1)
    assert_allclose(value, best, atol=2e-4)
    assert np.all(value >= best - 1e-6)


def test_tax_on_retirees_interest_has_the_papers_closed_form():
    economy, r, tax = one_type(retired_periods=80), 1 / 0.99 - 1, 0.15
    net, gross = (1 + (1 - tax) * r) ** 80, (1 + r) ** 80
    expected = ((1 - tax) * net + gross * (tax * net - 1)) / ((1 + r) ** 79 * (net - 1))
    assert tax * r * Retirement.of(economy).assets == pytest.approx(expected)


@pytest.mark.parametrize(
    ("base", "factor"), [("undepreciated", 1 / 0.97), ("spell_start", 1), ("discounted", 1 / 1.03)]
)
def test_benefit_base_of_an_entrant(base, factor):
    economy = one_type(worker={"search_slope": 0.0}, working_periods=1)
    result = solve_equilibrium(economy, Policy(base=base), fiscal=FISCAL, grid=GRID)
    expected = 0.15 * 0.02 * 0.8 - 0.85 * 0.5 * 0.8 * factor
    assert result.budgets.loc["only", "insurance"] == pytest.approx(expected)
