"""Simulation, policies and their effects."""

import tomllib

import numpy as np
import pandas as pd
import pytest

from dissertation import careers
from dissertation.careers.chapter import published_model
from dissertation.numerics.plain import from_plain, to_plain
from tests.careers import twin
from tests.careers.cases import SUBSIDY, short


@pytest.fixture(scope="module")
def people():
    return careers.simulate(short(8), n_persons=20_000)


def test_types_and_starts_have_their_shares(people):
    first, model = people[people["age"] == 16], short(8)
    starts = pd.DataFrame(model.initial_conditions).set_index("h16")
    shares = first["h"].value_counts(normalize=True).sort_index()
    np.testing.assert_allclose(shares, starts["share"], atol=1e-4)
    odds = np.exp([0, *(model.parameters[f"type_logit.type_{j}.h16_le_9"] for j in (2, 3, 4))])
    types = first.loc[first["h"] <= 9, "type"].value_counts(normalize=True).sort_index()
    np.testing.assert_allclose(types, odds / odds.sum(), atol=0.025)


def test_wages_carry_an_error_that_changes_no_choice(people):
    exact = short(8, {f"meas_error.{job}.sd": 0 for job in twin.WORK})
    without = careers.simulate(exact, n_persons=20_000)
    assert people["choice"].equals(without["choice"])
    assert people["wage"].notna().equals(people["choice"].isin(twin.WORK))
    errors = np.log(people["wage"] / without["wage"]).groupby(people["choice"]).std()
    expected = [short(8).parameters[f"meas_error.{job}.sd"] for job in twin.WORK]
    np.testing.assert_allclose(errors[list(twin.WORK)], expected, rtol=0.05)


def test_a_zero_subsidy_has_exactly_no_effect():
    effects = careers.policy_effects(short(8), careers.Policy(), n_persons=500)
    assert not effects.outcomes["effect"].any()


def test_a_targeted_subsidy_moves_its_type_alone():
    general = careers.policy_effects(short(10), SUBSIDY, n_persons=2000)
    targeted = careers.Policy(tuition_subsidy=2000, types=[2])
    effects = careers.policy_effects(short(10), targeted, n_persons=2000).schooling
    assert effects["type_2"] == general.schooling["type_2"] > 0
    assert not effects[["type_1", "type_3", "type_4"]].any()
    assert effects["general"] == pytest.approx(effects["type_2"] * general.type_shares["type_2"])


def test_effects_agree_with_two_simulated_panels(people):
    def years(panel):
        return (panel["choice"] == "school").groupby(panel["person"]).sum()

    change = years(careers.simulate(short(8), SUBSIDY, n_persons=20_000)) - years(people)
    effect = careers.policy_effects(short(8), SUBSIDY).schooling["general"]
    assert abs(change.mean() - effect) < 4 * change.sem() < effect / 3


@pytest.mark.parametrize(
    ("number", "dollars", "published", "spread"),
    [(1, 500, 1.44, 0.18), (2, 1000, 1.12, 0.22), (3, 2000, 1.67, 0.2)],
)
def test_the_subsidies_of_keane_and_wolpin_1994(number, dollars, published, spread):
    model, policy = published_model(f"kw1994_{number}"), careers.Policy(tuition_subsidy=dollars)
    effects = careers.policy_effects(model, policy, n_persons=10_000)
    assert effects.schooling["general"] == pytest.approx(published, abs=spread)


def test_policies_and_models_are_plain_data():
    text = 'tuition_subsidy = 500\ntypes = [1, 3]\n[changes]\n"nonpec.home.constant" = -100'
    assert from_plain(careers.Policy, tomllib.loads(text)) == careers.Policy(
        tuition_subsidy=500, types=[1, 3], changes={"nonpec.home.constant": -100}
    )
    assert from_plain(careers.Model, to_plain(published_model())) == published_model()
