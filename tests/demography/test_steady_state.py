import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from dissertation.demography import (
    Economy,
    SolverError,
    fit_growth,
    solve_steady_state,
    steady_state_elasticities,
)
from dissertation.demography.chapter.analysis.simulations import all_steady_states
from tests.demography import twin
from tests.demography.cases import GERMAN_SURVIVAL, uneven_case


@settings(max_examples=40, deadline=None, derandomize=True, database=None, phases=[Phase.generate])
@given(
    seed=st.integers(0, 1000),
    sectors=st.integers(1, 5),
    working=st.integers(1, 20),
    retired=st.integers(1, 8),
    risk_aversion=st.sampled_from([0.3, 0.7, 1.5, 5.0]),
    growth=st.floats(-0.02, 0.02),
    pensions=st.sampled_from(["pooled", "cohort"]),
)
def test_solutions_satisfy_the_twins_equations(seed, growth, pensions, **sizes):
    economy, survival = uneven_case(seed, **sizes)
    state = solve_steady_state(
        economy, survival, growth=growth, license_cost_factor=0.7, pensions=pensions
    )
    errors = twin.residuals(twin.unknowns_of(state), economy, survival, growth, 0.7, pensions)
    assert np.abs(errors).max() < 1e-9


def test_the_twin_finds_the_same_root():
    start = twin.pack(0.05, 1, 0.3, [0.4, 0.4], [10, 5])
    state = solve_steady_state(Economy(), GERMAN_SURVIVAL, growth=0.01)
    expected = twin.steady_state(start, Economy(), GERMAN_SURVIVAL, 0.01)
    np.testing.assert_allclose(twin.unknowns_of(state), expected, atol=1e-8)


def primal(economy, labor, machines, structures, licenses, technology):
    """Final output and the composite input G, from (2.13), (2.14) and (2.16) corrected."""
    eta, nu, alpha = economy.labor_weight, economy.bundle_weight, economy.input_weight
    r, p = 1 - 1 / economy.machine_elasticity, 1 - 1 / economy.sector_elasticity
    bundle = ((1 - eta) * (technology * machines) ** r + eta * labor**r) ** (1 / r)
    composite = bundle**nu * structures ** (1 - nu)
    goods = economy.productivity * composite**alpha * licenses ** (1 - alpha)
    return np.sum(economy.sector_weight * goods**p) ** (1 / p), composite


def test_inputs_earn_their_marginal_products_and_exhaust_output():
    economy, survival = uneven_case(3)
    state = solve_steady_state(economy, survival, growth=0.01)
    license_price = economy.license_cost / (1 - economy.input_weight)
    licenses = state.profit / (license_price - economy.license_cost)
    inputs = np.array([state.human_capital, state.machines, state.structures, licenses])
    rents = state.interest_rate + np.array(
        [economy.machine_depreciation, economy.structure_depreciation]
    )
    prices = np.array([state.wages, *rents[:, None] * np.ones(3), license_price])
    for place in np.ndindex(inputs.shape):
        bumped = inputs.astype(complex)
        bumped[place] += 1e-20j
        slope = primal(economy, *bumped, state.technology)[0].imag / 1e-20
        assert slope == pytest.approx(prices[place])
    assert primal(economy, *inputs, state.technology)[0] == pytest.approx(state.output)
    shares = (prices * inputs).sum(axis=1) / state.output
    assert shares.sum() == pytest.approx(1)
    assert shares[2:] == pytest.approx([0.93 * 0.25, 0.07])


@pytest.mark.parametrize("growth", [-0.02, 0.0, 0.02])
def test_the_goods_market_clears_under_pooled_pensions(growth):
    economy, survival = uneven_case(4)
    state = solve_steady_state(economy, survival, growth=growth)
    cohort = twin.life(economy, survival, [state.wages] * 7, state.pension)
    retirees = twin.age_shares(survival, growth)[8:].sum()
    uses = [
        (1 - economy.saving_rate) * state.wages @ state.human_capital,
        retirees * state.pension * cohort.capital[7].sum(),
        state.profit.sum() / economy.input_weight,  # profit and the cost of making licenses
        economy.machine_depreciation * state.machines.sum(),
        economy.structure_depreciation * state.structures.sum(),
    ]
    assert sum(uses) == pytest.approx(state.output, rel=1e-10)


def test_technology_is_the_fixed_point_of_the_monopolists_bellman_problem():
    economy, sector = Economy(), 0
    state = solve_steady_state(economy, GERMAN_SURVIVAL)
    grid = state.technology[sector] * np.linspace(0.83, 1.2, 400)
    inputs = state.human_capital, state.machines, state.structures, 1.0
    composite = np.array([primal(economy, *inputs, level)[1][sector] for level in grid])
    profit = (
        state.profit[sector] * composite / primal(economy, *inputs, state.technology)[1][sector]
    )
    patents = grid - 0.95 * grid[:, None]
    research = 0.005 * np.abs(patents) ** 1.2 * (1 + grid[:, None]) ** -0.125
    feasible = (patents >= 0) & (research <= profit[:, None])
    payoff, value = np.where(feasible, profit[:, None] - research, -np.inf), np.zeros(len(grid))
    for _ in range(250):
        total = payoff + value / (1 + state.interest_rate)
        value = total.max(axis=1)
    level = 0
    for _ in range(200):
        level = total[level].argmax()
    assert grid[level] == pytest.approx(state.technology[sector], rel=2e-3)


def test_equal_elasticities_give_equal_sectors():
    state = solve_steady_state(Economy(machine_elasticity=0.5), GERMAN_SURVIVAL)
    for values in (state.wages, state.technology, state.workers):
        assert values[0] == pytest.approx(values[1], rel=1e-9)


@pytest.mark.parametrize("name", ["machine_elasticity", "sector_elasticity"])
@pytest.mark.parametrize("distance", [1e-5, 1e-12])
def test_cobb_douglas_is_the_limit(name, distance):
    at, near = (
        solve_steady_state(Economy(**{name: value}), GERMAN_SURVIVAL)
        .to_frame()
        .drop(columns="residual")
        for value in (1.0, 1 - distance)
    )
    np.testing.assert_allclose(near, at, rtol=100 * distance + 1e-9)


def test_closures_agree_only_without_growth():
    pooled, cohort = (
        solve_steady_state(Economy(), GERMAN_SURVIVAL, growth=[0, 0.01], pensions=name)
        for name in ("pooled", "cohort")
    )
    assert pooled.interest_rate[0] == pytest.approx(cohort.interest_rate[0], rel=1e-10)
    assert pooled.interest_rate[1] > cohort.interest_rate[1] + 1e-3  # a debt crowds out capital


def test_growth_is_recovered_from_the_dependency_ratio():
    growth = np.array([-0.03, 0.0, 0.004, 0.05])
    ratio = solve_steady_state(Economy(), GERMAN_SURVIVAL, growth=growth).old_age_dependency
    fitted = fit_growth(Economy(), GERMAN_SURVIVAL, old_age_dependency=ratio)
    np.testing.assert_allclose(fitted, growth, atol=1e-13)


def test_the_published_parameters_have_a_second_steady_state():
    rich, poor = (row for _, row in all_steady_states(Economy(), GERMAN_SURVIVAL).iterrows())
    assert rich.output == pytest.approx(solve_steady_state(Economy(), GERMAN_SURVIVAL).output)
    assert poor.output < rich.output / 10
    by_sector = (poor.filter(like=name).to_numpy() for name in ("wages", "technology"))
    unknowns = twin.pack(poor.interest_rate, poor.output, poor.pension, *by_sector)
    assert np.abs(twin.residuals(unknowns, Economy(), GERMAN_SURVIVAL, 0.0)).max() < 1e-9


def test_an_economy_without_a_steady_state_raises_with_the_residual():
    with pytest.raises(SolverError, match=r"stalled .* residual of \d") as raised:
        solve_steady_state(Economy(patent_cost=5.0), GERMAN_SURVIVAL)
    assert raised.value.residual > 1e-3


def test_research_beyond_profit_is_no_equilibrium():
    """At a negative interest rate the first-order condition can ask for more than there is."""
    economy = Economy(
        saving_rate=0.95, labor_weight=0.6, machine_elasticity=1.0, patent_depreciation=0.019
    )
    with pytest.raises(SolverError, match=r"I\^θ ≤ Π"):
        solve_steady_state(economy, GERMAN_SURVIVAL, growth=-0.1, pensions="cohort")


def test_elasticities_agree_with_solving_again():
    economy, survival = uneven_case(5)
    table = steady_state_elasticities(economy, survival, growth=0.01)
    assert len(table) == 14 + 8 * 3 + 2 * 9
    for name, entry, place in [
        ("saving_rate", "", ()),
        ("shock_shape", "", ()),
        ("machine_elasticity", "b", 1),
        ("transfer", "a to c", (..., 0, 2)),
    ]:
        logs = []
        for step in (1e-4, -1e-4):
            value = np.array(getattr(economy, name))
            value[place] *= np.exp(step)
            state = solve_steady_state(replace(economy, **{name: value}), survival, growth=0.01)
            logs.append(np.log(state.to_frame().loc[0, table.columns]))
        np.testing.assert_allclose(table.loc[name, entry], (logs[0] - logs[1]) / 2e-4, atol=1e-6)


def test_a_second_process_compiles_nothing():
    solve_steady_state(Economy(), GERMAN_SURVIVAL)
    program = """
import dissertation.demography as d
from dissertation.demography.workers import _choose_backward, _move_forward
d.solve_transition(d.Economy(), [0.99] * 80, entrants=[1, 0.99], periods=5)
print([len(kernel.stats.cache_misses) for kernel in (_choose_backward, _move_forward)])
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stderr, done.stdout.strip()) == ("", "[0, 0]")
