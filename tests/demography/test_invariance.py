"""Steady states are continuous through the logarithmic limits, and blind to order and labels."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from dissertation import demography
from dissertation.demography import SolverError
from dissertation.demography.economy import PER_MOVE, PER_SECTOR
from dissertation.demography.workers import solve_careers
from tests.demography.cases import GERMAN_SURVIVAL, uneven_case


def outcomes(economy, survival):
    return demography.solve_steady_state(economy, survival).to_frame().drop(columns="residual")


@pytest.mark.parametrize("name", ["risk_aversion", "sector_elasticity", "machine_elasticity"])
def test_a_curvature_beside_one(name):
    economy, survival = uneven_case(3)
    economy = replace(economy, entry_utility=1, move_utility=1, sector_weight=[0.7, 0.2, 0.1])
    if name == "machine_elasticity":  # at 1 the uneven case all but grows without bound
        economy, survival = demography.Economy(), GERMAN_SURVIVAL
    limit = outcomes(replace(economy, **{name: 1}), survival)
    for gap in (-1e-16, 2e-16, -1e-11, -1e-5):
        near = outcomes(replace(economy, **{name: 1 + gap}), survival)
        np.testing.assert_allclose(near, limit, rtol=1e-9 + 100 * abs(gap))


def test_elasticities_at_log_utility():
    at, beside = (
        demography.steady_state_elasticities(
            demography.Economy(risk_aversion=gamma), GERMAN_SURVIVAL
        )
        for gamma in (1, 1.001)
    )
    assert "move_utility" not in at.index
    np.testing.assert_allclose(at, beside.loc[at.index], rtol=0.01, atol=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_order_and_names_of_sectors_change_nothing(seed):
    economy, survival = uneven_case(seed)
    order = [2, 0, 1]
    moved = {name: getattr(economy, name)[order] for name in PER_SECTOR}
    moved |= {name: getattr(economy, name)[:, order][:, :, order] for name in PER_MOVE}
    before = demography.solve_steady_state(economy, survival)
    after = demography.solve_steady_state(replace(economy, sectors=list("xyz"), **moved), survival)
    np.testing.assert_allclose(after.wages, before.wages[order], rtol=1e-8)
    np.testing.assert_allclose(after.output, before.output, rtol=1e-8)


@pytest.mark.parametrize("gamma", [1, 2, 200])
def test_the_unit_of_wages_changes_no_choice(gamma):
    economy, survival = uneven_case(2)
    economy = replace(economy, entry_utility=1, move_utility=1, risk_aversion=gamma)
    wages = np.array([[[0.9, 1.0, 1.2]]])
    low, high = (
        solve_careers(economy, survival[None], k * wages, k * np.ones(1)) for k in (1, 3e4)
    )
    np.testing.assert_allclose(high.log_equivalents - low.log_equivalents, np.log(3e4))
    np.testing.assert_allclose(high.choices, low.choices, atol=1e-10)


def test_growth_in_percent_is_remarked_on():
    with pytest.warns(UserWarning, match="growth is 0.5.*not a percentage"), suppress(SolverError):
        demography.solve_steady_state(demography.Economy(), GERMAN_SURVIVAL, growth=0.5)
