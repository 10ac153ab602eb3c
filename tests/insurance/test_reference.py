import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from dissertation import insurance as ui

pytestmark = pytest.mark.reference
FULL_GRID = ui.Grid(human_capital=28, assets=100)


def exogenous_search(inputs):
    """The economy, policy and taxes of exogenous_search.json."""
    worker = ui.WorkerType(
        name="only",
        share=1,
        initial_human_capital=inputs["h"],
        learning=0,
        curvature=0,
        depreciation=0,
        search_slope=0,
        search_intercept=inputs["mu"],
        separation=inputs["delta"],
    )
    economy = ui.Economy(
        types=[worker],
        working_periods=inputs["n_w"],
        retired_periods=inputs["n_r"],
        discount_factor=inputs["beta"],
        risk_aversion=inputs["sigma_c"],
        borrowing_limit=inputs["a_min"],
        pension_tax=inputs["tau_ss"],
        income_tax=inputs["tau_i"],
    )
    policy = policy_of(inputs, inputs["rho"], inputs["m_bar"])
    fiscal = ui.Fiscal(insurance_tax=inputs["tau_ui"], pension=inputs["b_ss"], transfer=inputs["T"])
    return economy, policy, fiscal


def policy_of(given, rate, duration):
    cap = math.inf if given["cap"] is None else given["cap"]
    return ui.Policy(rate=rate, floor=given["floor"], cap=cap, duration=duration)


def economy_of(p):
    types = [
        ui.WorkerType(
            name=str(k),
            share=share,
            initial_human_capital=p["h0"][k],
            learning=p["lambda"][k],
            curvature=p["phi"][k],
            depreciation=p["kappa"][k],
            search_slope=p["gamma"][k],
            search_intercept=p["mu"][k],
            separation=dict(zip(p["separation_n"], p["separation_delta"][k], strict=True)),
        )
        for k, share in enumerate(p["chi"])
    ]
    common = {
        "working_periods": "n_w",
        "retired_periods": "n_r",
        "discount_factor": "beta",
        "risk_aversion": "sigma_c",
        "leisure_curvature": "sigma_l",
        "leisure_weight": "alpha",
        "wage_level": "wage_level",
        "borrowing_limit": "a_min",
        "pension_tax": "tau_ss",
        "income_tax": "tau_i",
    }
    assert all(len(set(p[symbol])) == 1 for symbol in [*common.values(), "m_bar"])
    return ui.Economy(types=types, **{name: p[symbol][0] for name, symbol in common.items()})


@pytest.mark.parametrize(("nodes", "tolerance"), [(300, 1e-3), (8000, 1e-5)])
def test_consumption_with_exogenous_search(reference_dir, nodes, tolerance):
    case = json.loads((reference_dir / "exogenous_search.json").read_text())
    points = case["consumption"]
    grid = ui.Grid(assets=nodes, max_assets=10 + 2 * max(point["a"] for point in points))
    household = ui.solve_household(*exogenous_search(case["inputs"]), grid=grid)
    ours = [household.consumption(point["n"], point["m"], point["a"]) for point in points]
    assert_allclose(ours, [point["c"] for point in points], rtol=0, atol=tolerance)


@pytest.fixture(scope="module")
def full_model(reference_dir):
    inputs = json.loads((reference_dir / "full_model_inputs.json").read_text())
    economy, duration = economy_of(inputs["parameters"]), inputs["parameters"]["m_bar"][0]
    policies = {
        name: (
            policy_of(given, dict(zip(economy.names, given["rho"], strict=True)), duration),
            "by_type" if given["budgets_by_type"] else "pooled",
        )
        for name, given in inputs["policies"].items()
    }
    baseline = ui.solve_equilibrium(economy, policies.pop("baseline")[0], grid=FULL_GRID)
    return baseline, policies, json.loads((reference_dir / "full_model.json").read_text())


def assert_close(ours, expected, tolerance):
    assert_allclose(ours, np.broadcast_to(expected, np.shape(ours)), rtol=0, atol=tolerance)


def assert_taxes_and_values(equilibrium, expected):
    assert_close(equilibrium.fiscal["insurance_tax"], expected["tau_ui"], 1e-4)
    assert_close(equilibrium.fiscal["pension"], expected["b_ss"], 1e-3)
    assert_close(equilibrium.fiscal["transfer"], expected["T"], 1e-3)
    assert_close(equilibrium.values["total"], expected["value_at_entry"], 0.15)


def test_baseline_of_the_full_model(full_model):
    baseline, expected = full_model[0], full_model[2]["baseline"]
    assert_taxes_and_values(baseline, expected)
    assert_close(baseline.values["consumption"], expected["consumption_utility_at_entry"], 0.15)
    assert_close(baseline.budgets, expected["net_budget_ui_ss_income"], 0.02)
    for column, key, tolerance in [
        ("searching", "share_searching", 1e-3),
        ("unemployed", "share_unemployed", 1e-3),
        ("mean_assets", "mean_assets", 0.25),
    ]:
        for name, means in zip(baseline.economy.names, expected[key], strict=True):
            blocks = np.array_split(baseline.profiles.loc[name, column].to_numpy(), len(means))
            assert_close([block.mean() for block in blocks], means, tolerance)


def test_reforms_of_the_full_model(full_model):
    baseline, policies, expected = full_model
    assert {"baseline", *policies} == set(expected)
    for name, (policy, budgets) in policies.items():
        result = ui.evaluate_policy(baseline.economy, policy, baseline=baseline, budgets=budgets)
        assert_taxes_and_values(result.reform, expected[name])
        assert_close(result.by_type["total"], expected[name]["ce_percent"], 0.02)
        assert_close(result.ex_ante, expected[name]["ce_ex_ante"], 0.02)
        assert_close(result.population_weighted, expected[name]["ce_population_weighted"], 0.02)
