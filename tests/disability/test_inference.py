"""The spline and its errors, against known links, and against refits of a perturbed sample."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr

from dissertation.disability import IdentificationWarning
from dissertation.disability.chapter.analysis.monte_carlo import LINKS, true_indices
from dissertation.disability.interaction import SIGNS, corners
from dissertation.disability.spline import Spline
from tests.disability.samples import PARAMS, model, people


def at_truth(data, smoother="spline", **options):
    return model(data, **options).evaluate(PARAMS, pilot_params=PARAMS, smoother=smoother)


def reported(fit):
    """Everything with an interval, with steps of one standard deviation."""
    tables = [
        fit.average_partial_effects().rename(columns={"effect": "estimate"}),
        fit.average_structural_function("second").rename(columns={"probability": "estimate"}),
        fit.interaction_test(),
    ]
    return pd.concat(tables)[["estimate", "se", "lower", "upper"]].to_numpy()


@pytest.mark.parametrize("design", LINKS)
def test_the_spline_has_the_true_effects_where_the_papers_smoother_falls_short(design):
    data = people(20_000, design)
    i, e = true_indices(data).T
    link, low = LINKS[design], np.quantile(i, 0.05)
    fit, paper = at_truth(data), at_truth(data, "paper")
    true = np.mean(link(i + 1, e) - link(i, e))
    own, short = (f.average_partial_effects({"x1": 1}).loc["x1", "effect"] for f in (fit, paper))
    assert own == pytest.approx(true, rel=0.05)
    assert short / true < 0.92
    curve = fit.average_structural_function("first", low)
    assert curve["probability"].item() == pytest.approx(link(low, e).mean(), abs=0.025)
    difference = link(*corners(true_indices(data), np.ones(len(data))).T) @ SIGNS
    row = fit.interaction_test(level=0.99).loc["double_index"]
    assert row["lower"] < difference < row["upper"] < row["lower"] + 0.25


def test_a_stiff_spline_is_a_probit_with_a_product():
    points = np.random.default_rng(0).uniform(-1, 1, size=(5000, 2))
    true = ndtr(0.2 + points @ [0.8, -0.5] + 0.6 * points.prod(axis=1))
    y = np.random.default_rng(1).binomial(1, true)
    spline = Spline(points, y, np.ones(5000), smoothing=1e3)
    assert spline.freedom == pytest.approx(4, abs=0.05)
    np.testing.assert_allclose(spline(points), true, atol=0.05)


def test_the_delta_method_agrees_with_the_bootstrap():
    fit = model(people(2000, "probit")).fit(n_starts=1)
    draws = fit.bootstrap(n_draws=40)
    bands = draws.average_structural_function().loc["first", "se"]
    ratios = bands / fit.average_structural_function("first")["se"]
    assert ratios.between(0.7, 1.4).all()
    ratios = (draws.interaction_test()["se"] / fit.interaction_test()["se"]).dropna()
    assert ratios.between(0.7, 1.4).all()


@pytest.mark.parametrize("seed", range(2))
def test_units_origins_row_order_and_labels_change_only_what_they_must(seed):
    rng, data = np.random.default_rng(seed), people(1200, seed=seed)
    fit = model(data).fit(n_starts=1)
    units = pd.Series({"x1": 0.01, "x2": rng.lognormal(0, 5), "z1": 0.1, "z2": rng.lognormal(0, 5)})
    changed = data.assign(**(data[units.index] + rng.normal(0, 500, 4)) * units)
    changed = changed.sample(frac=1, random_state=seed).assign(y=1 - data["y"])
    other = model(changed, names=("b", "a")).fit(n_starts=1)
    factors = [units["x1"] / units["x2"], units["x1"], units["z1"] / units["z2"], units["z1"]]
    np.testing.assert_allclose(other.params / factors, fit.params, atol=1e-3)
    np.testing.assert_allclose(other.tvalues, fit.tvalues, rtol=3e-3)
    np.testing.assert_allclose(1 - other.predict().sort_index(), fit.predict(), atol=1e-3)
    for method in ("average_partial_effects", "interaction_test"):
        ours, theirs = getattr(fit, method)(), getattr(other, method)()
        np.testing.assert_allclose(theirs["se"], ours["se"], rtol=3e-3)
        np.testing.assert_allclose(-theirs["upper"], ours["lower"], atol=1e-3)


def test_any_other_unit_of_a_normalizing_variable_moves_only_the_edge_of_the_trimming():
    data = people(2000)
    fit = model(data).fit(n_starts=1)
    other = model(data.assign(x1=data["x1"] * 365, z1=data["z1"] / 2.54)).fit(n_starts=1)
    np.testing.assert_allclose(other.tvalues, fit.tvalues, rtol=0.04)


def test_coin_flips_explain_nothing():
    data = people(1000).assign(y=np.random.default_rng(0).integers(2, size=1000))
    with pytest.warns(IdentificationWarning, match="explain nothing"):
        fit = model(data).fit()
    assert fit.pvalues.isna().all()
    assert fit.interaction_test()["pvalue"].isna().all()
    assert "explain nothing" in fit.summary()


def test_a_weak_index_and_a_weak_normalizing_variable_are_named():
    data, rng = people(2000), np.random.default_rng(1)
    with pytest.warns(IdentificationWarning, match="index 'second' is weakly identified"):
        model(data.assign(y=data["x1"] + data["x2"] > rng.normal(size=2000))).fit(n_starts=1)
    with pytest.warns(IdentificationWarning, match="normalizing variable 'z1' is weak"):
        model(data.assign(z2=data["z1"], z1=rng.normal(size=2000))).fit(n_starts=1)
    assert model(data).fit(n_starts=1).notes == []


def test_intervals_stay_inside_what_is_possible():
    fit = at_truth(people(150))
    effects = fit.average_partial_effects({"x1": -40, "z1": 40}, level=0.9999)
    assert effects[["lower", "upper"]].abs().max(axis=None) == 1
    bands = fit.average_structural_function("first", [-30, 0, 30], min_size=0, level=0.9999)
    assert (bands["lower"] >= 0).all()
    assert bands["probability"].between(bands["lower"] - 1e-9, bands["upper"] + 1e-9).all()
    assert (bands["upper"] <= 1).all()
    test = fit.bootstrap(n_draws=2).interaction_test(level=0.9999)
    assert test.loc["double_index", ["lower", "upper"]].tolist() == [-2, 2]


def test_weights_undo_sampling_on_the_outcome_and_have_no_unit():
    whole = people(12_000)
    data = whole[(whole["y"] == 1) | (whole.index % 3 == 0)].assign(w=3 - 2 * whole["y"])
    fit, true = at_truth(data, weights="w"), at_truth(whole)
    curves = [f.average_structural_function("first")["probability"] for f in (fit, true)]
    np.testing.assert_allclose(*curves, atol=0.025)
    assert at_truth(data).predict().mean() > whole["y"].mean() + 0.2
    scaled = at_truth(data.assign(w=1e4 * data["w"]), weights="w")
    np.testing.assert_allclose(reported(scaled), reported(fit), rtol=1e-6)


def test_clusters_of_one_change_no_error_and_copies_add_no_precision():
    data = people(1500).assign(id=np.arange(1500))
    plain = at_truth(data)
    np.testing.assert_allclose(at_truth(data, clusters="id").bse, plain.bse)
    copies = pd.concat([data] * 4)
    effects = [
        fit.average_partial_effects()["se"]
        for fit in (plain, at_truth(copies, clusters="id"), at_truth(copies))
    ]
    np.testing.assert_allclose(effects[1], effects[0], rtol=0.2)
    assert (effects[2] < 0.85 * effects[0]).all()


def test_the_bootstrap_draws_whole_clusters():
    fit = at_truth(people(1000).sort_values("z1").assign(id=np.arange(1000) // 50), clusters="id")
    apart = at_truth(people(1000))
    errors = [
        f.bootstrap(n_draws=8).average_structural_function().loc[("first", 0.5), "se"]
        for f in (fit, apart)
    ]
    assert errors[0] > errors[1]


def test_the_magnified_likelihood_has_its_gradient():
    likelihood = replace(at_truth(people(200))._final, lattice=None)
    assert likelihood.area > 1
    at = likelihood.sample.complete(PARAMS)
    differences = [likelihood.value(at + s) - likelihood.value(at - s) for s in 1e-5 * np.eye(6)]
    gradient = likelihood.sample.gradient(likelihood.terms_and_scores(at)[1])
    np.testing.assert_allclose(gradient, np.array(differences) / 2e-5, atol=1e-6)
