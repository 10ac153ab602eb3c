from dataclasses import replace

import numpy as np
import pytest

from dissertation import ConvergenceWarning
from dissertation.aging import (
    Factor,
    Measure,
    Model,
    estimate_factors,
    filtering,
    fit,
    log_likelihood,
)
from tests.aging.cases import changed, draw, small_model, true_parameters


def scores(result, truth):
    return ((result.parameters["value"] - truth["value"]) / result.parameters["se"]).dropna()


@pytest.mark.parametrize(("form", "link"), [("translog", "probit"), ("ces", None)])
def test_recovers_known_parameters(form, link):
    model = small_model(form, link)
    truth = true_parameters(model)
    if form == "ces":
        truth = changed(truth, "kind == 'transition' and name == 'a' and term == 'b'", 0.6)
    result = fit(model, draw(model, 2000, parameters=truth))
    assert result.converged
    assert list(result.steps["step"]) == ["single factors", "linear model", "full model"]
    assert len(scores(result, truth)) == (~truth["fixed"]).sum()
    assert scores(result, truth).abs().max() < 4


def test_intervals_cover():
    model = small_model("linear")
    truth = true_parameters(model)
    z = np.concatenate([scores(fit(model, draw(model, 500, seed)), truth) for seed in range(16)])
    assert 0.91 < np.mean(np.abs(z) < 1.96) < 0.98


@pytest.mark.parametrize("link", [None, "linear"])
def test_standard_errors_match_differences_of_the_likelihood(link):
    model = replace(small_model("linear", link, periods=3), stages=[0, 1])
    data = draw(model, 500)
    result = fit(model, data)
    table, rows, by_person = result.parameters, [], []
    used = table.index[table["flag"] == ""]
    base = log_likelihood(model, table, data, gradient=True)
    for i in used:
        moved = table.assign(value=table["value"] + 1e-7 * (table.index == i))
        other = log_likelihood(model, moved, data, gradient=True)
        rows.append((other.gradient - base.gradient)[used] / 1e-7)
        by_person.append((other.by_person - base.by_person) / 1e-7)
    inverse, outer = np.linalg.inv(rows), np.array(by_person) @ np.array(by_person).T
    np.testing.assert_allclose(
        table["se"][used] ** 2, np.diag(inverse @ outer @ inverse), rtol=1e-3
    )
    if link is None:  # with a linear link the outer product is too near singular to compare
        expected = np.diag(np.linalg.inv(outer))
        np.testing.assert_allclose(table["se_outer_product"][used] ** 2, expected, rtol=1e-3)
    assert set(table["flag"]) == {"", "fixed"}


def test_a_stage_across_which_nobody_is_followed_is_flagged():
    model = replace(small_model("linear"), stages=[0, 1, 2])
    data = draw(model, 500)
    data["id"] += 1000 * (data["period"] > 1)
    with pytest.warns(ConvergenceWarning, match="unidentified"):
        table = fit(model, data).parameters.query("kind in ('transition', 'shock_sd')")
    assert set(table.query("period == 1")["flag"]) == {"unidentified"}
    assert set(table.query("period == 0")["flag"]) == {""}


def test_too_few_persons_for_standard_errors():
    model = small_model("linear", periods=12)
    with pytest.warns(ConvergenceWarning, match=r"more persons \(20\) than free parameters \(27\)"):
        fit(model, draw(model, 20))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d.assign(id=range(len(d))), "Nobody is measured twice"),
        (lambda d: d[d["period"] == 0], "Nobody is measured twice"),
        (lambda d: d[d["id"] == 0], "24 observed values, and the model 27 free parameters"),
    ],
)
def test_a_panel_that_cannot_tell_is_refused_before_compiling(spoil, message, monkeypatch):
    model = small_model("linear")
    monkeypatch.delattr(filtering, "_compiled")
    with pytest.raises(ValueError, match=message):
        fit(model, spoil(draw(model, 60, missing=0)))


def test_persons_may_be_called_id_or_person():
    model = small_model("linear")
    truth = true_parameters(model)
    data = draw(model, 200)
    renamed = data.rename(columns={"id": "person"})
    assert fit(model, renamed).log_likelihood == fit(model, data).log_likelihood
    factors = estimate_factors(model, truth, data).rename(columns={"id": "person"})
    assert estimate_factors(model, truth, renamed).equals(factors)
    assert log_likelihood(model, truth, renamed).by_person.index.name == "person"
    assert log_likelihood(model, truth, data.assign(person=1)).by_person.index.name == "id"
    with pytest.raises(ValueError, match="no column 'who'"):
        log_likelihood(model, truth, renamed, person="who")


@pytest.mark.parametrize("standard_errors", [True, False])
def test_the_summary_shows_the_estimates(standard_errors):
    model = small_model("linear")
    result = fit(model, draw(model, 200), standard_errors=standard_errors)
    summary = result.summary()
    assert f"{result.log_likelihood:.3f}" in summary
    last = result.parameters.iloc[-1].filter(["value", "se"])
    assert summary.splitlines()[-3].split()[-len(last) :] == [f"{x:.4g}" for x in last]


def test_flags_a_shock_on_its_bound():
    model = small_model("linear")
    data = draw(model, 500)
    # Errors that change sign each period ask for a negative variance of the shocks.
    level = np.random.default_rng(0).normal(size=500)[data["id"]]
    noise = np.random.default_rng(1).normal(0, 0.5, (len(data), 3))
    data[["b1", "b2", "b3"]] = (
        level[:, None]
        + noise
        - 0.8 * noise.mean(1, keepdims=True) * (data[["period"]].to_numpy() % 3 > 0)
    )
    result = fit(model, data)
    flagged = result.parameters.query("flag == 'boundary'")
    assert result.parameters[result.at_bound].equals(flagged)
    assert flagged[["kind", "name"]].to_numpy().tolist() == [["shock_sd", "b"]]
    assert flagged["value"].item() == pytest.approx(0.001 * data["b1"].std(ddof=0))
    assert flagged["se"].isna().all()


def test_says_what_it_could_not_do():
    model = small_model("linear", periods=2)
    data = draw(model, 500)
    with pytest.warns(ConvergenceWarning, match="did not converge"):
        stopped = fit(model, data, max_evaluations=2, standard_errors=False)
    assert not stopped.converged
    assert np.isfinite(stopped.parameters["value"]).all()
    once = Factor([Measure("b1", periods=[0], loading=1, intercept=0), Measure("b2", periods=[0])])
    with pytest.warns(ConvergenceWarning, match="unidentified.*'b'"):
        loose = fit(replace(model, factors={**model.factors, "b": once}), data).parameters
    assert loose.query("flag == 'unidentified'")["name"].tolist() == ["b"] * 4
    assert (loose["se"].isna() == (loose["flag"] != "")).all()
    with pytest.raises(FloatingPointError, match="person"):
        log_likelihood(model, changed(true_parameters(model), "kind == 'transition'", 1e200), data)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: d.drop(columns="a2"), "no column 'a2'"),
        (lambda d: d.assign(b3=d["b3"] * 0 + 2), "'b3' is constant"),
        (lambda d: d.assign(b3=np.nan), "'b3' is never observed"),
        (lambda d: d.assign(a3="high"), "'a3' is not numeric: 'high' for person 0"),
        (lambda d: d.assign(a3=np.inf), "'a3' is not numeric"),
        (lambda d: d.iloc[[*range(len(d)), 1]], "Person 0 has more than one row for period 1"),
        (lambda d: d.assign(period=d["period"] + 1), "period 4"),
        (lambda d: d.assign(alive=2), "neither 0 nor 1"),
        (lambda d: d.assign(a1=d["a1"].fillna(0)), "has measures after 'alive' was 0"),
        (
            lambda d: d[(d["alive"] == 1) | (d["period"] != 2)],
            "'alive' is constant at 1 in period 2",
        ),
    ],
)
def test_bad_data_is_refused_before_compiling(spoil, message, monkeypatch):
    model = small_model("translog", "linear")
    monkeypatch.delattr(filtering, "_compiled")
    with pytest.raises(ValueError, match=message):
        fit(model, spoil(draw(model, 60)))


@pytest.mark.parametrize(
    ("factor", "options", "message"),
    [
        (Factor(["y"]), {}, "'a' has no normalization of its scale"),
        (Factor([Measure("y", loading=1)]), {}, "'a' has no normalization of its location"),
        (Factor([Measure("y", loading=0, intercept=0)]), {}, "'y' cannot have its loading"),
        (Factor([Measure("y", loading=1, intercept=0), "y"]), {}, "'y' is declared twice"),
        (Factor(["y"], transition="cubic"), {}, "'cubic'"),
        (Factor(["y"], inputs=["z"]), {}, "input 'z'"),
        (Factor(["y"]), {"stages": [1]}, "stages are"),
        (Factor(["y"]), {"kappa": -1}, "kappa"),
    ],
)
def test_bad_models_are_refused(factor, options, message):
    with pytest.raises(ValueError, match=message):
        Model({"a": factor}, periods=[0, 1, 2], **options)


def test_bad_parameters_are_refused():
    model = small_model()
    truth, data = true_parameters(model), draw(model, 5)
    with pytest.raises(ValueError, match="shock_sd of 'a' in period 0 has no finite value"):
        log_likelihood(model, truth.query("kind != 'shock_sd'"), data)
    with pytest.raises(ValueError, match="loading of 'a1' in period 0 differs"):
        log_likelihood(model, changed(truth, "kind == 'loading'", 2.0), data)
    with pytest.raises(ValueError, match="is not in the model"):
        log_likelihood(small_model("linear"), truth, data)
