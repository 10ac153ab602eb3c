from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dissertation import ConvergenceWarning
from dissertation import insurance as ui
from dissertation.insurance.gradient import Planner
from dissertation.insurance.instruments import RateKnots
from dissertation.optimizer import minimize
from tests.insurance.economies import GRID, two_types


def welfare(economy, policy, held=None):
    result = ui.solve_equilibrium(economy, policy, grid=GRID, keep_budgets_of=held)
    return economy.shares @ result.values["total"]


@pytest.mark.parametrize(("by_type", "sigma"), [(False, 2), (True, 2), (False, 1), (True, 3)])
def test_gradient_matches_differences_of_balanced_equilibria(by_type, sigma):
    economy = two_types(risk_aversion=sigma, leisure_curvature=sigma, leisure_weight=0.4)
    held = ui.solve_equilibrium(economy, grid=GRID) if by_type else None
    # No benefit on the grid lies within a step of these bounds, where welfare has a kink.
    template = ui.Policy(floor=0.31, cap=0.55, duration=2, tax_from=2)
    knots = RateKnots(economy, template, 3, True, np.ones((2, 20)))
    point, step = np.array([0.7, 0.5, 0.2, 0.45, 0.3, 0.25]), 1e-4
    policy = knots.policy(point)
    derivatives = Planner(economy, GRID, held.budgets.to_numpy() if held else None).derivatives(
        policy
    )
    assert derivatives.value == pytest.approx(welfare(economy, policy, held), abs=1e-6)

    def value(shift):
        bounds = {"floor": policy.floor + shift[6], "cap": policy.cap + shift[7]}
        return welfare(economy, replace(knots.policy(point + shift[:6]), **bounds), held)

    expected = [(value(shift) - value(-shift)) / (2 * step) for shift in step * np.eye(8)]
    ours = [*knots.gradient(point, derivatives), derivatives.floor, derivatives.cap]
    assert np.abs(expected[6:]).min() > 1e-3  # floor and cap both bind
    assert_allclose(ours, expected, rtol=2e-3, atol=2e-4)


@pytest.fixture(scope="module")
def baseline():
    return ui.solve_equilibrium(two_types(), grid=GRID)


def optimum(baseline, choose, **options):
    return ui.optimize_policy(baseline.economy, choose, baseline=baseline, **{"knots": 3} | options)


def test_more_instruments_never_hurt(baseline):
    choices = ["rate", "type", "age", "age_and_type", "floor_and_cap", "flat"]
    found = {choose: optimum(baseline, choose, n_starts=2) for choose in choices}
    found["free"] = optimum(baseline, "age", knots=21)
    found["fixed"] = optimum(baseline, "age_and_type", budgets="by_type")
    assert all(result.converged for result in found.values())
    gain = {name: result.evaluation.ex_ante for name, result in found.items()}
    assert gain["age_and_type"] > gain["age"] > gain["rate"] > 0
    assert gain["age_and_type"] > gain["type"] > gain["rate"]
    assert gain["floor_and_cap"] > max(gain["rate"], gain["flat"]) - 1e-4
    assert gain["free"] > gain["age"]
    assert found["fixed"].evaluation.by_type["total"].min() > 0


def test_a_search_without_derivatives_finds_the_same(baseline):
    def loss(knots):
        policy = ui.Policy(rate=knots)
        return -ui.evaluate_policy(baseline.economy, policy, baseline=baseline).ex_ante

    peer = minimize(loss, [0.5, 0.5], lower=-0.25, upper=1.2, stopping_maxfun=80)
    ours = optimum(baseline, "age", knots=2)
    assert ours.evaluation.ex_ante == pytest.approx(-peer.fun, abs=2e-4)
    assert_allclose(ours.policy.rate, peer.x, atol=0.01)


def test_a_search_that_stops_early_says_so(baseline):
    with pytest.warns(ConvergenceWarning, match="did not converge"):
        result = optimum(baseline, "age_and_type", max_evaluations=1)
    assert not result.converged
    assert "DID NOT CONVERGE" in repr(result)


def test_a_search_steps_back_from_budgets_that_cannot_balance(baseline, monkeypatch):
    best, derivatives, refused = optimum(baseline, "rate").policy.rate, Planner.derivatives, []

    def refuse_the_first_step(planner, policy):
        if policy.rate != 0.5 and not refused:
            refused.append(policy)
            raise ValueError("The budgets cannot balance.")
        return derivatives(planner, policy)

    monkeypatch.setattr(Planner, "derivatives", refuse_the_first_step)
    assert optimum(baseline, "rate").policy.rate == pytest.approx(best, abs=5e-3)
    assert refused


def targets_of(equilibrium, column):
    profile = equilibrium.profiles[column].reset_index()
    means = profile.groupby(["type", profile["period"] // 3 * 3])[column].mean()
    table = means.rename_axis(["type", "first"]).rename("value").reset_index()
    return table.assign(last=(table["first"] + 2).clip(upper=19))


def test_calibration_recovers_known_parameters(baseline):
    off = {"learning": 0.04, "depreciation": 0.02, "search_slope": 1.1, "search_intercept": 0.1}
    truth = baseline.economy
    start = replace(truth, types=[replace(w, initial_human_capital=1, **off) for w in truth.types])
    wages, searching = targets_of(baseline, "wage"), targets_of(baseline, "searching")
    result = ui.calibrate(start, wages=wages, unemployment=searching, grid=GRID)
    assert result.converged
    assert result.rmse.max() < 1e-4
    assert f"{result.economy.types[1].search_slope:.4g}" in result.summary()
    assert f"{result.rmse['wages']:.4g}" in result.summary()
    for name in ["initial_human_capital", *off]:
        ours, true = ([getattr(w, name) for w in e.types] for e in (result.economy, truth))
        assert_allclose(ours, true, rtol=0.02)


def test_calibration_names_a_bad_row():
    targets = pd.DataFrame({"type": "poor", "first": [0, 10], "last": [9, 20], "value": 1.0})
    with pytest.raises(ValueError, match="wages, row 2: first and last"):
        ui.calibrate(two_types(), wages=targets)


@pytest.mark.parametrize("choose", ["rate", "age_and_type"])
def test_the_summary_shows_the_rates_and_the_gain(baseline, choose):
    best = optimum(baseline, choose)
    rate = best.policy.rate if choose == "rate" else best.policy.rate["rich"][1]
    assert f"{rate:.3f}" in best.summary() and f"{best.evaluation.ex_ante:.3f}" in best.summary()
