from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from dissertation import aging
from dissertation.aging.parameters import KEY
from tests.aging.cases import changed, draw, small_model, true_parameters

SLOPE = np.array([[0.7, 0.1], [0.15, 0.7]])
MOVE = {"at": 0, "quantiles": {"b": 0.75}}


def setting(form="linear", link=None, n=20_000):
    model = small_model(form, link)
    parameters = true_parameters(model)
    return model, parameters, aging.simulate(model, parameters, n, seed=0).factors


def shift(population):
    return np.diff(population.query("period == 0")["b"].quantile([0.5, 0.75]))[0]


def test_linear_effects_are_powers_of_the_slopes():
    model, parameters, population = setting()
    expected = np.linalg.matrix_power(SLOPE, 3)[:, 1] * shift(population)
    paths = aging.intervene(model, parameters, population, horizon=3, **MOVE).paths
    cohort = aging.intervene_on_cohort(model, parameters, population, horizon=3, seed=0, **MOVE)
    np.testing.assert_allclose((paths["treated"] - paths["baseline"]).tail(2), expected)
    np.testing.assert_allclose(cohort["effect"].tail(2), expected)
    np.testing.assert_allclose(paths["treated_rank"].head(2), [0.5, 0.75])


def test_channels_add_up_and_a_cut_link_carries_nothing():
    model, parameters, population = setting("translog")
    whole = aging.intervene(model, parameters, population, horizon=3, **MOVE)
    np.testing.assert_allclose(whole.channels.sum(), whole.paths["effect"].tail(2))
    cut = changed(parameters, "name == 'b' and term == 'a'", 0.0)
    channels = aging.intervene(model, cut, population, horizon=3, **MOVE).channels
    assert channels.loc["a", "b"] == 0 < channels.loc["a", "a"]


def test_cohort_survival_matches_simulated_deaths():
    model, parameters, population = setting(link="probit")
    table = aging.intervene_on_cohort(model, parameters, population, horizon=3, seed=1, **MOVE)
    last, survivors = (
        table.query("period == 3").set_index("outcome"),
        population.query("period == 3"),
    )
    assert last.loc["alive", "baseline"] == pytest.approx(len(survivors) / 20_000, abs=0.015)
    assert last.loc["a", "baseline"] == pytest.approx(survivors["a"].mean(), abs=0.025)
    assert last.loc["alive", "effect"] > 0
    assert last.loc["a", "effect"] < last.loc["a", "effect_without_selection"]


def test_curves_and_bands_of_a_line():
    model, parameters, population = setting()
    names = pd.MultiIndex.from_tuples([("transition", 0, "a", "constant")], names=KEY)
    bands = aging.Bands(covariance=pd.DataFrame(0.01, names, names), seed=0, n_draws=20_000)
    curves = aging.transition_curves(model, parameters, population, bands=bands, n_points=3)
    line, origins = curves.query("factor == 'a' and input == 'b'"), population.query("period < 3")
    np.testing.assert_allclose(line["x"].iloc[[0, -1]], origins["b"].quantile([0.01, 0.99]))
    np.testing.assert_allclose(line["value"], -0.1 + 0.7 * origins["a"].median() + 0.1 * line["x"])
    np.testing.assert_allclose(line["upper"] - line["value"], 0.1 * norm.ppf(0.975), rtol=0.03)


def test_rescaling_a_factor_changes_no_likelihood_and_no_rank():
    model, parameters, population = setting("translog", n=2000)
    measures = [aging.Measure("a1", loading=0.5, intercept=0), "a2", "a3"]
    halved = replace(model.factors["a"], measures=measures)
    doubled = replace(model, factors={**model.factors, "a": halved})
    inputs = parameters["term"].map(lambda term: term.split("*").count("a"))
    power = (parameters["name"] == "a") - inputs * (parameters["kind"] == "transition")
    power -= (parameters["kind"] == "loading") & parameters["name"].str.startswith("a")
    scaled = parameters.assign(value=parameters["value"] * 2.0**power)
    data, wider = draw(model, 20), aging.simulate(doubled, scaled, 2000, seed=0).factors
    total = aging.log_likelihood(model, parameters, data).total
    assert aging.log_likelihood(doubled, scaled, data).total == pytest.approx(total, abs=1e-9)
    first = aging.intervene(model, parameters, population, horizon=3, **MOVE).paths
    second = aging.intervene(doubled, scaled, wider, horizon=3, **MOVE).paths
    np.testing.assert_allclose(first["treated_rank"], second["treated_rank"])


def test_explosions_are_named_or_clipped():
    model = small_model(periods=12)
    wild = changed(true_parameters(model), "term == 'a*a'", 5.0)
    with pytest.raises(FloatingPointError, match="explode"):
        aging.simulate(model, wild, 50, seed=0)
    held = aging.simulate(model, wild, 50, seed=0, clip=3)
    assert held.share_clipped == (held.factors[["a", "b"]].abs() == 3).any(axis=1).mean() > 0
