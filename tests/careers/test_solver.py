"""The solver against its twin, closed forms and identities."""

import re

import numba
import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from dissertation import careers
from dissertation.careers.chapter import published_model
from dissertation.careers.kernel import sums
from dissertation.careers.shocks import standard_points
from dissertation.careers.states import count_states
from dissertation.numerics import lanes
from tests.careers import twin
from tests.careers.cases import short, starting_with

CORRELATED = {"chol.home.blue": 3000, "chol.school.white": -4000, "chol.white.white": -0.4}
CASES = {
    "published": short(4, name="extended"),
    "correlated shocks": short(3, CORRELATED),
    "degrees and the cap": short(4, initial_conditions=starting_with(15, 18)),
    "another cap": short(4, initial_conditions=starting_with(11), max_schooling=13),
    "switching pays": short(4, {"wage.white.stayer": -0.3, "nonpec.blue.switch_back": 4000}),
    "work is best": short(
        3, {"wage.blue.constant": 10.5, "nonpec.school.constant": -9000}, "extended"
    ),
    "static": short(3, {"discount.delta": 0}),
}
START = pd.DataFrame({"period": [0], "h": 10, "k_a": 0, "k_b": 0, "last_choice": "school"})


def one_year(changes):
    """A model of 1994 in which nothing pays but what `changes` sets."""
    model = short(1, name="kw1994_1")
    nothing = dict.fromkeys(model.parameters, 0) | {"wage.a.constant": -30}
    nothing |= {"wage.b.constant": -30, "nonpec.school.constant": -1e7}
    return careers.solve(model.with_parameters(nothing | changes), n_points=4096).emax(START)[0]


@pytest.mark.parametrize("case", CASES)
def test_every_state_agrees_with_the_twin(case):
    model, n_points = CASES[case], 100  # which the blocks of points do not divide
    slow = twin.Twin(model, [standard_points(n_points, t, 0) for t in range(model.n_periods)])
    states, solution = twin.reachable(model), careers.solve(model, n_points=n_points)
    expected = [slow.emax(state) for state in states]
    np.testing.assert_allclose(solution.emax(pd.DataFrame(states)), expected, rtol=5e-6)
    assert solution.n_states == len(states)


def test_the_published_models_have_the_states_that_respy_counts():
    assert count_states(published_model()) == 59_306_140
    assert count_states(published_model("kw1994_1")) == 317_367


def test_the_full_model_has_the_values_of_an_independent_solver():
    states = pd.DataFrame([twin.State(0, j, 10, 0, 0, 0, "school") for j in (1, 2, 3, 4)])
    values = careers.solve(published_model(), n_points=128).emax(states)
    np.testing.assert_allclose(values, [473_300, 451_000, 257_100, 333_000], rtol=0.003)


def test_the_maximum_of_two_normals():
    means = {"nonpec.school.constant": 9400, "nonpec.home.constant": 9000}
    found = one_year(means | {"sd.school": 700, "sd.home": 1100, "corr.home.school": 0.3})
    spread = np.sqrt(700**2 + 1100**2 - 2 * 0.3 * 700 * 1100)
    d = 400 / spread
    assert found - 9000 == pytest.approx(400 * norm.cdf(d) + spread * norm.pdf(d), rel=1e-3)


def test_a_wage_against_a_constant_is_a_call_option():
    mu, sigma, strike = 9.5, 0.4, 15_000
    found = one_year({"wage.a.constant": mu, "sd.a": sigma, "nonpec.home.constant": strike})
    d = (mu - np.log(strike)) / sigma
    call = np.exp(mu + sigma**2 / 2) * norm.cdf(d + sigma) - strike * norm.cdf(d)
    assert found == pytest.approx(strike + call, rel=2e-4)


def test_without_shocks_the_value_is_that_of_the_best_path():
    model = short(4, {name: 0 for name in short(1).parameters if name.startswith("chol")})

    def paths(state):
        if state.period == model.n_periods:
            return [0]
        log_wage, other = twin.rewards(model.parameters, state)
        now = other + np.exp(log_wage) * [1, 1, 1, 0, 0]
        return [
            now[c] + model.parameters["discount.delta"] * later
            for c, choice in enumerate(twin.CHOICES)
            for later in paths(state.after(choice))
        ]

    starts = [twin.State(0, j, 10, 0, 0, 0, "school") for j in (1, 2, 3, 4)]
    found = careers.solve(model, n_points=1).emax(pd.DataFrame(starts))
    np.testing.assert_allclose(found, [max(paths(state)) for state in starts], rtol=1e-6)


def test_simulated_people_get_the_value_that_was_solved_for():
    model = short(12)
    people = careers.simulate(model, n_persons=20_000)
    discounted = people["utility"] * model.parameters["discount.delta"] ** people["period"]
    expected = careers.solve(model).emax(people[people["period"] == 0]).to_numpy()
    gaps = discounted.groupby(people["person"]).sum() - expected
    assert abs(gaps.mean()) < 4 * gaps.sem() < 0.01 * expected.mean()


def test_the_slope_of_the_value_is_the_discounted_years_of_subsidy():
    model, tuition = short(12), "nonpec.school.h_ge_12"
    people = careers.simulate(model, n_persons=20_000)
    paid = (people["choice"] == "school") & (people["h"] >= 12)
    years = (paid * model.parameters["discount.delta"] ** people["period"]).sum() / 20_000
    more, less = (
        careers.solve(model.with_parameters({tuition: model.parameters[tuition] + step}))
        .emax(people[people["period"] == 0])
        .mean()
        for step in (100, -100)
    )
    assert (more - less) / 200 == pytest.approx(years, rel=0.04)


def test_a_constant_in_every_reward_changes_no_choice():
    model = short(8, initial_conditions=starting_with(12))  # so all get the reward of a degree
    richer = careers.Policy(changes={"nonpec.common.h_ge_12": 5000})
    before, after = (careers.simulate(model, policy, n_persons=2000) for policy in (None, richer))
    assert (before["choice"] != after["choice"]).mean() < 5e-4  # near ties, by rounding
    assert (after["utility"] - before["utility"]).median() == pytest.approx(5000, abs=0.1)


def test_the_inner_loop_is_vectorized():
    compiled = numba.njit(sums.over_five.py_func)  # noqa: TID251, a cached one shows no code
    vector, integer = lanes.LanesType(32), numba.intp
    tuples = [numba.types.UniTuple(vector, n) for n in (6, 2, 2, 3)]
    compiled.compile((numba.float32[:, ::1], integer, integer, *tuples))
    code = compiled.inspect_llvm(compiled.signatures[0])
    assert f"fadd <{lanes.WIDTH} x float>" in code
    assert not re.search(r"f(add|mul) (float|double)|@(llvm\.)?expf?\b", code)
