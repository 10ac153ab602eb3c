"""Units, origins, the order of rows and labels change a fit only as the mathematics says."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logsumexp

from dissertation.aging import (
    Bands,
    Factor,
    Measure,
    estimate_factors,
    fit,
    intervene,
    log_likelihood,
    transition_curves,
)
from dissertation.aging.transitions import expected_next, law_of
from tests.aging.cases import changed, draw, small_model, true_parameters

MEASURES = ["a1", "a2", "a3", "b1", "b2", "b3"]


def case(form):
    model = small_model(
        "linear" if form == "split" else form, "probit" * (form == "translog") or None
    )
    truth = true_parameters(model)
    if form == "ces":
        truth = changed(truth, "kind == 'transition' and name == 'a' and term == 'b'", 0.6)
    data = draw(model, 500, parameters=truth)
    if form == "split":  # one measure gives the scale, and another the origin
        measures = [Measure("a1", loading=1), Measure("a2", intercept=0), "a3"]
        model = replace(model, factors={**model.factors, "a": Factor(measures)})
    return model, data


def curves_and_effects(result, data):
    people = estimate_factors(result.model, result.parameters, data, smoothed=True)
    given = (result.model, result.parameters, people)
    bands = Bands(covariance=result.covariance, seed=0, n_draws=4000)
    curves = transition_curves(*given, n_points=5, bands=bands).query("factor == 'a'")
    return curves, intervene(*given, at=0, quantiles={"b": 0.9}, horizon=3, bands=bands).paths


@pytest.mark.parametrize(("seed", "form"), list(enumerate(["linear", "translog", "ces", "split"])))
def test_units_origins_order_and_labels(seed, form):
    model, data = case(form)
    rng = np.random.default_rng(seed)
    scale = 10 ** rng.uniform(-4, 5, 6) * [1, -1, 1, 1, 1, -1]
    distance = rng.uniform(500, 1000, 6) * rng.choice([-1, 1], 6)
    if form == "ces":  # its inputs share one unit, and its weights take up their distance
        scale[3], distance[3] = scale[0], distance[0] + 20
    raw = data.assign(id="p" + (7919 * data["id"] % 500).astype(str))
    raw[MEASURES] = scale * (data[MEASURES] + distance)
    raw = raw.sample(frac=1, random_state=seed).iloc[:, ::-1]
    plain, other = fit(model, data), fit(model, raw)

    assert other.converged
    assert other.parameters["flag"].equals(plain.parameters["flag"])
    jacobian = data[MEASURES].count() @ np.log(np.abs(scale))
    assert other.log_likelihood + jacobian == pytest.approx(plain.log_likelihood, abs=1e-4)
    again = log_likelihood(model, other.parameters, raw).total
    assert again == pytest.approx(other.log_likelihood, abs=1e-3)
    for row, ratio in {
        "kind == 'loading' and name == 'a3'": scale[2] / scale[0],
        "kind == 'transition' and name == 'b' and term == 'a'": scale[3] / scale[0],
        "kind == 'shock_sd' and name == 'a'": scale[0],
    }.items():
        ours, expected = (x.parameters.query(row)[["value", "se"]] for x in (other, plain))
        np.testing.assert_allclose(ours, ratio * expected, rtol=2e-3)

    curves, effects = curves_and_effects(plain, data)
    raw_curves, raw_effects = curves_and_effects(other, raw)
    for ours, expected, unit in ((raw_curves, curves, scale[0]), (raw_effects, effects, 1)):
        widths = [x["upper"] - x["lower"] for x in (ours, expected)]
        if form != "split":  # there the origin is estimated, while the population is held fixed
            np.testing.assert_allclose(widths[0] / unit, widths[1], rtol=0.15, atol=0.004)
    np.testing.assert_allclose(raw_effects["effect"], effects["effect"], atol=1e-3)
    assert raw_effects[["lower", "upper"]].abs().max().max() <= 1


def test_other_names_of_factors_measures_and_periods():
    model, data = case("linear")
    factors = {
        new: Factor([f"{old}3!", Measure(f"{old}1!", loading=1, intercept=0), f"{old}2!"])
        for old, new in (("b", "y"), ("a", "z"))
    }
    renamed = data.rename(columns={name: f"{name}!" for name in MEASURES})
    renamed["period"] = 1990 + 5 * data["period"]
    other = fit(replace(model, factors=factors, periods=range(1990, 2010, 5)), renamed)
    ours = other.parameters.query("kind == 'transition' and name == 'z' and term == 'y'")
    plain = fit(model, data).parameters
    expected = plain.query("kind == 'transition' and name == 'a' and term == 'b'")
    np.testing.assert_allclose(ours[["value", "se"]], expected[["value", "se"]], rtol=2e-3)


def test_a_ces_of_test_scores_around_500():
    model, data = case("ces")
    data["a1"] = 500 + 100 * data["a1"]
    result = fit(model, data)
    assert result.converged
    again = log_likelihood(model, result.parameters, data).total
    assert again == pytest.approx(result.log_likelihood, abs=1e-4)


def test_a_ces_weight_that_no_number_can_hold_is_refused():
    model, data = case("ces")
    with pytest.raises(ValueError, match=r"CES weight.*'a' on 'b'.*Subtract their means"):
        fit(model, data.assign(a1=data["a1"] + 1e5))


@pytest.mark.parametrize("unit", [1e-8, 1, 1e8])
@pytest.mark.parametrize("substitution", [-900, -0.5, 1e-6, 1e-4, 2, 900])
def test_the_ces_is_right_in_any_unit(unit, substitution):
    law = law_of(small_model("ces"), "a")
    x = np.array([[0.0, 1.0, -3.0], [0.0, 2.5, 4.0]])
    expected = logsumexp(substitution * x, b=[[0.8], [0.2]], axis=0) / substitution
    ours = expected_next((law,), [1.0, 0.25, substitution / unit, 0.0], unit * x)[0]
    np.testing.assert_allclose(ours / unit, expected, atol=1e-9)
