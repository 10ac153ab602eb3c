"""Gains depend on no unit of money, order or label, and are continuous in the curvatures."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation import insurance as ui
from tests.insurance.economies import FISCAL, GRID, one_type, two_types


def in_unit(unit, sigma):
    weight = unit ** (1 - sigma)
    return two_types(
        risk_aversion=sigma, wage_level=unit, borrowing_limit=-0.4 * unit, leisure_weight=weight
    )


@pytest.mark.parametrize(("sigma", "unit"), [(1, 1e4), (2, 1e-7), (2, 1e10), (5, 1e4)])
def test_unit_order_and_labels_change_no_gain(sigma, unit):
    poor, rich = np.random.default_rng(sigma).uniform(0.2, 0.6, (2, 3)).tolist()
    policy = ui.Policy(rate={"poor": poor, "rich": rich}, floor=0.2)
    before = ui.evaluate_policy(in_unit(1, sigma), policy, grid=GRID)
    economy = in_unit(unit, sigma)
    types = [replace(worker, name=worker.name.upper()) for worker in economy.types[::-1]]
    policy = ui.Policy(rate={"POOR": poor, "RICH": rich}, floor=0.2 * unit)
    after = ui.evaluate_policy(replace(economy, types=types), policy, grid=GRID)
    np.testing.assert_allclose(after.by_type[::-1], before.by_type, atol=1e-5)
    np.testing.assert_allclose(after.reform.fiscal / [1, unit, unit], before.reform.fiscal, 1e-5)


def test_the_unit_changes_no_optimum():
    one, other = (ui.optimize_policy(in_unit(unit, 4), "rate", grid=GRID) for unit in (1, 1e5))
    assert other.policy.rate == pytest.approx(one.policy.rate, abs=1e-3)


@pytest.mark.parametrize("name", ["risk_aversion", "leisure_curvature"])
def test_gains_are_continuous_through_log_utility(name):
    gains = [
        ui.evaluate_policy(one_type(**{name: 1 + gap}), ui.Policy(rate=0.3), grid=GRID).ex_ante
        for gap in (0, -1e-16, 2e-16, 1e-11, 9e-7, -1.1e-6)
    ]
    assert abs(gains[0]) > 0.01
    np.testing.assert_allclose(gains, gains[0], atol=1e-5)


@pytest.mark.parametrize("sigma", [100, 2000])
def test_extreme_risk_aversion_is_refused(sigma):
    economy = one_type(risk_aversion=sigma)
    with pytest.raises(ValueError, match=f"risk_aversion of {sigma}"):
        ui.solve_equilibrium(economy, grid=GRID)
    with pytest.raises(ValueError, match=f"risk_aversion of {sigma}"):
        ui.solve_household(economy, ui.Policy(), FISCAL, grid=GRID)


def test_percentages_are_refused():
    with pytest.raises(ValueError, match=r"Write 0\.7 for 70%"):
        ui.Policy(rate={"only": [70, 40, 20]})
    targets = pd.DataFrame({"type": ["only"], "first": 4, "last": 9, "value": 6.5})
    with pytest.raises(ValueError, match="row 1: the value must be a share"):
        ui.calibrate(one_type(), unemployment=targets)
