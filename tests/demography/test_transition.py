import numpy as np
import pytest

from dissertation.demography import Economy, SolverError, solve_steady_state, solve_transition
from tests.demography import twin
from tests.demography.cases import GERMAN_SURVIVAL, uneven_case


@pytest.mark.parametrize(
    ("sectors", "working", "risk_aversion"), [(3, 7, 0.6), (2, 1, 3.0), (1, 4, 2.0)]
)
def test_a_path_satisfies_the_twins_equations(sectors, working, risk_aversion):
    economy, survival = uneven_case(
        6, sectors=sectors, working=working, risk_aversion=risk_aversion
    )
    dates = np.arange(42)
    survival = survival ** np.maximum(1 - dates / 30, 0.5)[:, None]
    entrants = 5 * 0.99**dates * (1 + 0.1 * np.sin(dates) * (dates < 20))
    cost = 0.97 ** np.minimum(dates, 10)
    transition = solve_transition(
        economy, survival, entrants=entrants, license_cost_factor=cost,
        initial_growth=0.02, final_growth=-0.01, periods=40,
    )  # fmt: skip
    assert twin.transition_errors(economy, survival, entrants, cost, 0.02, transition.path) < 1e-9
    np.testing.assert_array_equal(transition.path.technology[1], transition.path.technology[0])


@pytest.mark.parametrize("growth", [0.0, 0.015])
def test_without_news_nothing_moves(growth):
    economy, survival = uneven_case(7)
    transition = solve_transition(
        economy, survival, entrants=1, initial_growth=growth, final_growth=growth
    )
    path = transition.path.to_frame().drop(columns="residual")
    np.testing.assert_allclose(path / path.iloc[0], 1, rtol=1e-9)
    np.testing.assert_allclose(transition.population[1:] / transition.population[:-1], 1 + growth)


def test_a_large_shock_ends_in_the_new_steady_state():
    transition = solve_transition(
        Economy(), GERMAN_SURVIVAL, entrants=[1, 0.5], license_cost_factor=[1, 0.3]
    )
    expected = solve_steady_state(Economy(), GERMAN_SURVIVAL, license_cost_factor=0.3)
    np.testing.assert_allclose(transition.path.technology[-1], expected.technology, rtol=1e-5)
    assert transition.terminal_gap < 1e-5


def test_a_horizon_that_is_too_short_shows_in_the_terminal_gap():
    short = solve_transition(Economy(), GERMAN_SURVIVAL, entrants=[1, 0.7], periods=30)
    assert short.terminal_gap > 0.01


def test_a_stalled_transition_raises_with_the_residual():
    economy, survival = uneven_case(7, sectors=2)
    with pytest.raises(SolverError, match=r"at date \d+ with a residual") as raised:
        solve_transition(
            economy, survival, entrants=1, license_cost_factor=[1, 1e200, 1], periods=8
        )
    assert raised.value.residual > 1e-6
