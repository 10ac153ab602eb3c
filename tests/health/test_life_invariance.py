"""The life cycle's choices depend on no order, label or unit of time; extreme curvature."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation import health
from tests.health.lives import SMALL, model, shortened

RNG = np.random.default_rng(0)
STATES = pd.DataFrame(
    {
        "period": RNG.integers(1, 4, 60),
        "bad": RNG.integers(0, 2, 60),
        "shock": RNG.normal(0, 0.3, 60),
        "average_earnings": RNG.uniform(1e4, 6e4, 60),
        "assets": RNG.uniform(0, 3e5, 60),
    }
)


def test_minutes_for_hours_and_the_order_of_rows_change_no_choice():
    hours = shortened(model(), 1, 4)
    p = hours.parameters
    utils = 60 ** ((1 - p.nu) * (1 - p.gamma))
    changes = {"phi_p": 60 * p.phi_p, "phi_h": 60 * p.phi_h, "theta_b": utils * p.theta_b}
    p = replace(p, alpha_0=p.alpha_0 - np.log(60), **changes)
    minutes = replace(hours, parameters=p, time_endowment=60 * hours.time_endowment)
    before = health.solve(hours, grid=SMALL).decide(STATES)
    after = health.solve(minutes, grid=SMALL).decide(STATES[::-1].rename(index=str))
    np.testing.assert_allclose(after[::-1] / [60, 1, 1, utils], before, rtol=1e-7)


def test_high_risk_aversion_is_refused_until_the_grid_is_fine_enough():
    averse = shortened(model(gamma=30, theta_b=0), 1, 4)
    with pytest.raises(ValueError, match=r"gamma is 30.*3 times the nodes"):
        health.solve(averse)
    fine, finer = (
        health.solve(averse, grid=replace(SMALL, assets=36 * k, hours=13 * k)).decide(STATES)
        for k in (3, 6)
    )
    assert (fine["value"] < 0).all()
    assert (fine["consumption"] / finer["consumption"] - 1).abs().mean() < 0.01
    with pytest.warns(UserWarning, match="gamma is 15"):
        health.solve(shortened(model(gamma=15), 1, 2))


def test_utility_beyond_the_range_of_numbers_is_refused():
    averse = shortened(model(gamma=100, theta_b=0), 1, 2)
    with pytest.raises(ValueError, match=r"gamma is 100.*range of numbers"):
        health.solve(averse)
    nodes = {"assets": [0, 1e5], "average_earnings": [0, 5e4], "hours": [0, 2000], "shocks": [0]}
    with pytest.raises(ValueError, match=r"gamma is 100.*range of numbers"):
        health.solve_discrete(averse, consumption_shares=[1], shock_transition=[[1]], **nodes)
