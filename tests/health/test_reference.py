import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dissertation import health

pytestmark = pytest.mark.reference


@pytest.fixture(scope="module")
def hidden_case(reference_dir):
    case = json.loads((reference_dir / "hmm_case.json").read_text())
    given = case["inputs"]
    n_states = len(given["entry_distribution"][0])
    model = health.Model(
        measures={name: health.Measure(range(len(p[0]))) for name, p in given["emission"].items()},
        n_states=n_states,
        transitions="free",
        person="id",
        age="age_group",
        dead="dead",
    )
    transition = np.array(given["transition"])[:, :n_states]
    ages = range(len(transition) + 1)
    chain = health.Chain(ages, given["entry_distribution"], transition, given["emission"])
    return model, chain, pd.read_csv(reference_dir / "hmm_panel.csv"), case["outputs"]


def test_likelihood_with_death_late_entry_and_gaps(hidden_case):
    *inputs, expected = hidden_case
    found = health.log_likelihood(*inputs)
    assert found.sum() == pytest.approx(expected["loglik"], abs=1e-8)
    assert_allclose(found[:10], expected["loglik_ids_0_to_9"], atol=1e-8, rtol=0)


def test_smoothed_states(hidden_case):
    model, chain, panel, expected = hidden_case
    found = health.state_probabilities(model, chain, panel)
    for person, states in enumerate(expected["smoothed_ids_0_to_4"]):
        assert_allclose(found[panel["id"] == person], np.array(states)[:, :-1], atol=1e-8, rtol=0)


def test_each_fit_of_self_rated_health_is_found_from_its_own_population(reference_dir):
    """The HRS file is no part of the tests; the benchmark compares the likelihoods on it."""
    for case in json.loads((reference_dir / "srhs_fits.json").read_text()):
        is_constant, n_answers = case["transitions"] == "constant", len(case["emission"][0])
        model = health.Model(
            measures={"y": health.Measure(range(n_answers))},
            n_states=case["n_states"],
            transitions="constant" if is_constant else "free",
            entry="constant",
            weight="weight",
        )
        transition = case["transition"] if is_constant else case["transition"][:3]
        truth = health.Chain(range(4), case["initial"], transition, {"y": case["emission"]})
        answers = np.indices((n_answers,) * 4).reshape(4, -1).T
        person, age = np.indices(answers.shape).reshape(2, -1)
        panel = pd.DataFrame({"person": person, "age": age, "y": answers.ravel(), "weight": 1.0})
        panel["weight"] = (
            1e4 * np.exp(health.log_likelihood(model, truth, panel))[person].to_numpy()
        )
        found = health.fit(model, panel).chain
        order = np.argsort(truth.emission["y"] @ np.arange(n_answers))
        assert_allclose(found.emission["y"], truth.emission["y"][order], atol=0.002)
        assert_allclose(found.transition, truth.transition[:, order][:, :, order], atol=0.002)


def test_values_of_the_discretized_life_cycle(reference_dir):
    given = json.loads((reference_dir / "life_cycle_inputs.json").read_text())
    expected = pd.read_csv(reference_dir / "life_cycle_values.csv")
    tastes = ("beta", "gamma", "nu", "phi_p", "theta_b", "phi_h", "cmin_young", "cmin_old")
    wages = dict(zip(("alpha_0", "alpha_1", "alpha_2", "alpha_h"), given["alpha"], strict=True))
    model = health.LifeCycle(
        parameters=health.Parameters(**{name: given[name] for name in tastes}, **wages),
        wage_process=health.WageProcess(rho=0, var_initial_shock=0, var_innovation=0),
        health_transition=given["health_transition"][:-1],
        spousal_income=given["spouse"],
        institutions=health.Institutions(retirement_period=given["retirement_t"]),
        kappa_b=given["kappa_b"],
        time_endowment=given["time_endowment"],
        interest=given["r"],
        first_period=given["t"][0],
    )
    assets, averages = np.linspace(*given["assets_grid"]), np.linspace(*given["ae_grid"])
    values = health.solve_discrete(
        model,
        assets=assets,
        average_earnings=averages,
        hours=given["hours"],
        consumption_shares=np.linspace(*given["share_grid"]),
        shocks=given["u_nodes"],
        shock_transition=given["u_transition"],
    )
    nearest = [
        np.abs(expected[name].to_numpy()[:, None] - nodes).argmin(axis=1)
        for name, nodes in (("ae", averages), ("assets", assets))
    ]
    place = expected["t"] - given["t"][0], expected["health"] - 1, expected["u_index"], *nearest
    assert_allclose(values[place], expected["value"], rtol=1e-9)
