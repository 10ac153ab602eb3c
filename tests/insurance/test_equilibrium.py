from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dissertation import insurance as ui
from dissertation.insurance.adjoint import FiscalExternalities, fiscal_externalities
from dissertation.insurance.equilibrium import Government
from dissertation.insurance.gradient import priced_flows
from dissertation.insurance.welfare import consumption_equivalent
from tests.insurance.economies import FISCAL, GRID, WORKER, one_type, two_types

REFORM = ui.Policy(rate={"poor": [0.8, 0.4], "rich": 0.3}, floor=0.3, cap=0.7, duration=3)


@pytest.mark.parametrize("policy", [REFORM, ui.Policy(duration=0), ui.Policy(tax_from=8)])
def test_balanced_budgets_imply_that_consumption_equals_wages(policy):
    economy = two_types()
    result = ui.solve_equilibrium(economy, policy, grid=GRID)
    assert_allclose(economy.shares @ result.budgets, 0, atol=1e-6)
    surpluses = []
    for cohort in result._cohorts:
        assert_allclose(cohort.aggregates.occupancy.sum(axis=(1, 2)), 1, atol=1e-12)
        retired = cohort.aggregates.wealth[-1] @ cohort.space.retired_consumption(cohort.fiscal)
        path = np.r_[cohort.aggregates.consumption, [retired] * 6]
        surpluses.append(cohort.earnings - path @ 0.99 ** np.arange(26))
    assert economy.shares @ surpluses == pytest.approx(0, abs=1e-6)


def test_forward_utility_approaches_the_backward_value():
    gaps = []
    for grid in (GRID, replace(GRID, human_capital=40, assets=320)):
        (cohort,) = ui.solve_equilibrium(one_type(), fiscal=FISCAL, grid=grid)._cohorts
        aggregates = cohort.aggregates
        flows = aggregates.consumption_utility + aggregates.leisure_utility
        flows = np.r_[flows, aggregates.wealth[-1] @ cohort.problem.retired_value]
        gaps.append(abs(flows @ 0.99 ** np.arange(21) - cohort.value))
    assert gaps[1] < min(gaps[0] / 10, 2e-3)


def test_forward_budgets_equal_the_recursions():
    government = Government(two_types(), GRID, keep=True)
    for cohort, plan in zip(government.balance(REFORM), government.plans, strict=True):
        externalities = FiscalExternalities(*np.empty((2, *plan.position.shape)))
        flows = [priced_flows(cohort, prices) for prices in np.eye(3)]
        recursive = np.array(
            [fiscal_externalities(cohort.problem, plan, *f, externalities) for f in flows]
        )
        fixed = cohort.fiscal * cohort.bases * [0, 1, 1]
        assert_allclose(recursive + fixed, cohort.budgets, atol=1e-10)


def test_budgets_by_type_stay_at_the_baseline():
    result = ui.evaluate_policy(two_types(), REFORM, budgets="by_type", grid=GRID)
    assert_allclose(result.reform.budgets, result.baseline.budgets, atol=1e-6)
    assert result.reform.fiscal["insurance_tax"].nunique() == 2


def test_splitting_a_type_changes_nothing():
    twins = [replace(WORKER, name=str(k), share=s) for k, s in enumerate([0.1, 0.2, 0.3, 0.4])]
    one, four = (
        ui.evaluate_policy(economy, ui.Policy(rate=0.3), grid=GRID)
        for economy in (one_type(), replace(one_type(), types=twins))
    )
    assert four.ex_ante == pytest.approx(one.ex_ante, abs=1e-5)
    assert four.population_weighted == pytest.approx(one.ex_ante, abs=1e-5)


def test_baseline_gains_nothing_and_parts_add_up():
    assert ui.evaluate_policy(two_types(), ui.Policy(), grid=GRID).by_type.abs().max().max() == 0
    result = ui.evaluate_policy(two_types(), REFORM, grid=GRID)
    assert result.split["consumption"] + result.split["leisure"] == pytest.approx(result.ex_ante)
    change = result.reform.values["total"] - result.baseline.values["total"]
    expected = 100 / (change / result.baseline.values["consumption"] + 1) - 100
    assert_allclose(result.by_type["total"], expected)
    assert f"{result.ex_ante:.3f} ex ante" in repr(result)


@pytest.mark.parametrize("sigma", [0.5, 1, 2, 4])
def test_one_percent_more_consumption_is_worth_one_percent(sigma):
    path = np.linspace(0.5, 2, 26) * np.array([[1], [1.01]])
    flows = np.log(path) if sigma == 1 else path ** (1 - sigma) / (1 - sigma)
    before, after = flows @ 0.99 ** np.arange(26)
    economy = one_type(risk_aversion=sigma)
    assert consumption_equivalent(economy, after - before, before) == pytest.approx(1)


def test_effective_rate_is_the_statutory_one_without_bounds():
    policy = ui.Policy(rate=[1.2, 0.4, -0.2])
    profiles = ui.solve_equilibrium(one_type(), policy, grid=GRID).profiles
    assert_allclose(profiles["replacement_rate"], policy.rates(one_type())[0])
    assert (profiles["replacement_rate"].max(), profiles["replacement_rate"].min()) == (1, 0)


@pytest.mark.parametrize("end", [{"max_assets": 0.5}, {"min_human_capital": 0.9}])
def test_mass_at_the_end_of_a_grid_is_reported(end):
    (name,) = end
    with pytest.warns(UserWarning, match=f"of type 'only' reaches the grid's {name}"):
        result = ui.solve_equilibrium(one_type(), grid=replace(GRID, **end))
    assert result.mass_at_edges.loc["only", name] > 0.01


def solve(economy=None, **policy):
    return ui.solve_equilibrium(economy or one_type(), ui.Policy(**policy), grid=GRID)


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: one_type(worker={"share": 0.9}), r"shares sum to 0.9, not 1 \(only: 0.9\)"),
        (lambda: ui.Policy(floor=0.7, cap=0.6), "floor 0.7 lies above the cap 0.6"),
        (lambda: solve(one_type(borrowing_limit=-30)), "-30 cannot be repaid.*lowest income"),
        (lambda: solve(one_type(borrowing_limit=-5)), "-5 cannot be repaid.*retires"),
        (lambda: solve(floor=3, duration=12), "insurance budget cannot balance"),
        (
            lambda: solve(one_type(worker={"search_slope": 0, "search_intercept": 0})),
            "nobody works",
        ),
        (lambda: solve(rate={"other": 0.5}), r"rates for \['other'\]"),
        (lambda: solve(tax_from=20), "tax_from is 20"),
        (lambda: ui.Policy(rate=50), r"rate is 50, but must lie in \[0, 1\]"),
        (lambda: ui.Policy(rate=[0.5, np.nan]), "neither a number nor"),
        (lambda: ui.Policy(duration=1.5), "duration is 1.5"),
        (lambda: one_type(worker={"separation": [0.1, 0.2]}), "2 separation rates for 20"),
        (lambda: one_type(worker={"learning": np.nan}), "Type 'only': learning is NaN"),
        (lambda: one_type(worker={"initial_assets": -1}), "starts below the borrowing limit"),
        (
            lambda: ui.evaluate_policy(one_type(), ui.Policy(), baseline=solve(), grid=ui.Grid()),
            "same grid",
        ),
        (lambda: ui.optimize_policy(one_type(), "wealth", grid=GRID), "choose is 'wealth'"),
        (lambda: ui.solve_household(two_types(), ui.Policy(), FISCAL), "worker is None"),
    ],
)
def test_bad_input_is_named(mistake, message):
    with pytest.raises(ValueError, match=message):
        mistake()
