"""The extended model on a short horizon, against respy."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation import careers
from dissertation.careers.chapter import published_model

pytestmark = pytest.mark.reference
N_POINTS = 4096


@pytest.fixture(scope="module")
def model(reference_dir):
    values = pd.read_csv(reference_dir / "params.csv", index_col="name")["value"].to_dict()
    n_periods = json.loads((reference_dir / "inputs.json").read_text())["n_periods"]
    return replace(published_model(), parameters=values, n_periods=n_periods)


def subsidized(model, dollars):
    name = "nonpec.school.h_ge_12"
    return model.with_parameters({name: model.parameters[name] + dollars})


def effects(model, dollars):
    policy = careers.Policy(tuition_subsidy=float(dollars))
    return careers.policy_effects(model, policy, n_points=N_POINTS)


def test_emax(model, reference_dir):
    for dollars, states in pd.read_csv(reference_dir / "emax.csv").groupby("subsidy"):
        solution = careers.solve(subsidized(model, dollars), n_points=N_POINTS)
        np.testing.assert_allclose(solution.emax(states), states["emax"], rtol=0.002)


def test_choice_shares(model, reference_dir):
    for dollars, rows in pd.read_csv(reference_dir / "choice_shares.csv").groupby("subsidy"):
        expected = rows.drop(columns="subsidy").set_index("period")
        ours = effects(model, dollars).choice_shares.query("group == 'general'")
        shares = ours.pivot(index="age", columns="choice", values="policy")
        np.testing.assert_allclose(
            shares.loc[expected.index + 16, expected.columns], expected, atol=0.012
        )


def test_final_schooling(model, reference_dir):
    for column, expected in pd.read_csv(reference_dir / "final_schooling.csv", index_col=0).items():
        outcomes = effects(model, column.removeprefix("subsidy_")).outcomes
        means = outcomes.query("outcome == 'schooling'").set_index("group")["policy"]
        np.testing.assert_allclose(
            means[[f"type_{j}" for j in expected.index]], expected, atol=0.06
        )


def test_log_likelihood(model, reference_dir):
    expected = pd.read_csv(reference_dir / "loglike.csv", index_col="person")["loglike"]
    panel = pd.read_csv(reference_dir / "panel.csv")
    ours = careers.log_likelihood(model, panel, n_points=N_POINTS, n_shocks=16_384, shortcuts=False)
    np.testing.assert_allclose(ours.contributions[expected.index], expected, atol=0.05)
