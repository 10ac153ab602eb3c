"""Simulated moments: order, recovery, resuming, slopes and standard errors."""

import dataclasses
import runpy

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dissertation import covid
from dissertation.covid import estimation
from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis import estimates, moments
from dissertation.covid.chapter.analysis.reestimation import BOX, NAMES, STAGES
from dissertation.covid.chapter.exhibits.labels import PARAMETERS
from dissertation.covid.inference import log_inference, misfit_covariance
from dissertation.covid.parameters import Box, Parameter
from dissertation.covid.slopes import Secants, measure_round
from tests.covid.builders import day, groups_of, model

ORDERED = Box([Parameter("high", 0.1, 10, 0.1), Parameter("low", 0.1, "high", 0.1)])
DESIGN = np.array([[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [2.0, -1.0]])


def log_linear(values, seed):
    noise = np.random.default_rng(seed).normal(0, 0.02, len(DESIGN))
    return DESIGN @ np.log([values["high"], values["low"]]) + noise


def search(function, truth, checkpoint, free=("high", "low")):
    data, start = DESIGN @ np.log(truth), {"high": 2.0, "low": 1.0}
    return estimation.search(
        function, data, ORDERED, start, free=free, budget=60, seed=0, checkpoint=checkpoint
    )


@settings(derandomize=True, max_examples=50, deadline=None)
@given(st.lists(st.floats(0, 1), min_size=len(NAMES), max_size=len(NAMES)))
def test_every_point_of_the_search_keeps_the_order_of_the_policies(shares):
    values = BOX.values(np.array(shares))
    rho = {k: values[f"rho_other_{k}"] for k in (1, 3, 4, 5, 6, 7, 8, 9)}
    assert rho[7] == min(rho.values()) and max(rho.values()) <= 1
    assert rho[4] <= min(rho[1], rho[3], rho[5]) and rho[5] <= rho[6] and rho[8] <= rho[9]
    assert values["private_march"] <= values["private_easter"]
    assert BOX.values(BOX.shares(values)) == pytest.approx(values)


def test_all_estimated_parameters_are_searched_and_shown():
    assert set(NAMES) == set(PARAMETERS) and len(NAMES) == 5 + 1 + 8 + 1 + 3


def test_a_start_out_of_order_is_refused():
    with pytest.raises(ValueError, match=r"low is 3, outside \[0.1, 2\]"):
        ORDERED.shares({"high": 2, "low": 3})


def test_a_binding_order_gives_the_constrained_least_squares(tmp_path):
    found = search(log_linear, [1.0, 2.0], tmp_path / "run.jsonl")
    both = DESIGN.sum(axis=1)
    expected = np.exp(both @ DESIGN @ np.log([1.0, 2.0]) / (both @ both))
    assert list(found.values.values()) == pytest.approx([expected, expected], rel=0.02)
    assert ORDERED.is_at_bound(found.values).tolist() == [False, True]
    assert (found.free, found.n_runs) == (("high", "low"), 60)


def test_an_interrupted_search_resumes_to_the_same_estimates(tmp_path):
    seeds = []

    def interrupted(values, seed):
        seeds.append(seed)
        if len(seeds) == 25:
            raise KeyboardInterrupt
        return log_linear(values, seed)

    with pytest.raises(KeyboardInterrupt):
        search(interrupted, [3.0, 0.5], tmp_path / "cut.jsonl")
    resumed = search(interrupted, [3.0, 0.5], tmp_path / "cut.jsonl")
    assert resumed == search(log_linear, [3.0, 0.5], tmp_path / "whole.jsonl")
    assert len(seeds) < 60 + 5


def test_an_epidemics_parameters_are_recovered_from_other_seeds(tmp_path):
    n = 30_000
    street = covid.RandomNetwork(name="street", setting="other", n_contacts={2: 1})
    town = model(n, [groups_of(3, n), street], seeded=range(0, n, 60), days=21)
    box = Box([Parameter("home", 0.01, 1, 0.1), Parameter("street", 0.01, 1, 0.1)])
    box = Box([*box.parameters, Parameter("lockdown", 0.05, 1, 0.1)])

    def weekly(values, seed):
        dates = pd.date_range(town.start, town.end)
        lockdown = pd.Series(np.where(dates < day(10), 1, values["lockdown"]), dates)
        changed = dataclasses.replace(
            town,
            beta={"household": values["home"], "other": values["street"]},
            policies=covid.Policies(other_multiplier=lockdown),
        )
        infections = covid.simulate(changed, seed=seed).by_network[["household", "street"]]
        return np.log1p(infections.resample("W").sum()).to_numpy().ravel()

    truth, start = {"home": 0.2, "street": 0.15, "lockdown": 0.5}, [0.1, 0.1, 0.9]
    data = np.mean([weekly(truth, seed) for seed in range(8)], axis=0)
    found = estimation.search(
        *(weekly, data, box, dict(zip(truth, start, strict=True))),
        free=list(truth),
        budget=60,
        seed=100,
        checkpoint=tmp_path / "run.jsonl",
    )
    assert found.values == pytest.approx(truth, rel=0.1)


def rounds_of(function, box, values, n_rounds, signal):
    rounds = []
    for number in range(n_rounds):
        options = {"free": list(values), "signal": signal, "seed": 100 * number}
        rounds.append(measure_round(function, box, values, rounds, **options))
    return rounds


def test_slopes_are_in_logarithms_and_stay_within_fixed_bounds():
    def bounded(values, seed):
        assert max(values.values()) <= 10
        return log_linear(values, seed)

    rounds = rounds_of(bounded, ORDERED, {"low": 10.0, "high": 10.0}, 2, signal=1)
    assert Secants.of(rounds).slopes() == pytest.approx(DESIGN[:, ::-1])


def test_rounds_of_slopes_do_not_take_noise_for_information():
    """Two parameters nearly offset each other, and the runs of a pair share no noise."""
    rng = np.random.default_rng(0)
    true = rng.normal(size=(400, 1)) + rng.normal(0, 0.05, (400, 2))
    box = Box([Parameter(name, 0.1, 10, 0.04) for name in "ab"])

    def noisy(values, seed):
        return true @ np.log(list(values.values())) + rng.normal(0, 0.015, 400)

    def se(slopes):
        return np.sqrt(np.diag(np.linalg.inv(slopes.T @ slopes)))

    rounds = rounds_of(noisy, box, {"a": 1.0, "b": 1.0}, 4, signal=10)
    assert (se(rounds[0].slopes()) < se(true) / 3).all()
    assert se(Secants.of(rounds).slopes()) == pytest.approx(se(true), rel=0.1)


def test_inference_is_that_of_a_linear_regression():
    covariance = np.diag([1.0, 2.0, 3.0, 4.0]) + 0.5
    variance, sensitivity = log_inference(DESIGN, covariance)
    solver = np.linalg.pinv(DESIGN)
    assert sensitivity == pytest.approx(solver)
    assert variance == pytest.approx(solver @ covariance @ solver.T)


def test_a_parameter_without_effect_has_no_standard_error():
    variance, sensitivity = log_inference(np.insert(DESIGN, 1, 0, axis=1), np.eye(4))
    assert np.isnan(variance[1, 1]) and np.isnan(sensitivity[1]).all()
    assert variance[::2, ::2] == pytest.approx(np.linalg.inv(DESIGN.T @ DESIGN))


def test_misfit_covariance_against_many_histories():
    rng, phi, n_periods = np.random.default_rng(0), np.array([0.7, -0.2]), 600
    errors = rng.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], (n_periods, 4000))
    for t in range(1, n_periods):
        errors[t] += phi * errors[t - 1]
    expected = np.cov(np.hstack(errors[-3:]).T)
    found = np.mean([misfit_covariance(pd.DataFrame(errors[:, k]))[:6, :6] for k in range(12)], 0)
    assert found == pytest.approx(expected, abs=0.15)


def test_missing_cells_are_left_out_of_the_covariance():
    residuals = pd.DataFrame({"a": [1.0, 2.0, 1.0], "b": [np.nan, 1.0, np.nan]})
    covariance = misfit_covariance(residuals)
    assert covariance.shape == (4, 4) and np.linalg.eigvalsh(covariance).min() > -1e-12


def test_simulated_and_observed_moments_agree_on_the_same_epidemic():
    dates, rng = pd.date_range("2020-09-15", "2021-05-31"), np.random.default_rng(0)
    observed = pd.DataFrame(rng.uniform(0, 60, (len(dates), 24)), dates, moments.RATES)
    observed["b117_share"] = 0.3
    run = {"persons": 2e6, "new_recorded": 2 * observed["cases"]}
    run["new_deaths"] = 2 * observed["deaths"]
    run["strain/new_recorded/b117"] = 0.6 * observed["cases"]
    for size, group in enumerate(moments.AGES + moments.REGIONS, 1):
        run[group.replace("/", "/persons/")] = 1e4 * size
        run[group.replace("/", "/new_recorded/")] = observed[group] * size / 100
    found = moments.simulated_moments(pd.DataFrame(run))
    pd.testing.assert_frame_equal(found, moments.observed_moments(observed))
    assert found["cases"].iloc[0] == pytest.approx(
        np.log(observed["cases"]["2020-09-21":"2020-09-27"].mean())
    )


def test_responses_are_those_of_a_level_to_its_data():
    """One parameter scales all cases, so it follows a rise in all months one for one."""

    class Level:
        weights = pd.Series({"cases": 2.0, "age/0": 0.5})
        mean = pd.DataFrame(
            np.random.default_rng(0).normal(size=(36, 2)), moments.SUNDAYS, weights.index
        ).rename_axis(columns="series")

    changes = {
        f"{week:%Y-%m-%d} {series}": 0.1 * weight
        for week in moments.SUNDAYS
        for series, weight in Level.weights.items()
    }
    pair = pd.DataFrame([{"beta_work": 0.1} | changes])
    values = pd.Series(BOX.values(np.full(len(NAMES), 0.5)))
    found = estimates.assess(
        pd.DataFrame({"start": values, "value": values}), {"2020": 1}, [pair, pair], Level
    )
    responses = found.responses.loc["beta_work"]
    assert responses["Sep":"May"].sum() == pytest.approx(100 * np.log(1.1))
    assert responses["age/0"] == pytest.approx(100 * np.log(1.1) * 0.25 / 4.25)
    assert found.parameters["se"].dropna().index.tolist() == ["beta_work"]
    (line,) = (line for line in found.summary().splitlines() if line.startswith("beta_work"))
    assert f"{found.parameters.at['beta_work', 'se']:.4g}" in line
    assert "rho_other_9" not in found.summary()  # it is not free in 2020


@pytest.mark.parametrize("name", ["as_published", "as_described", "recovery"])
def test_the_default_budgets_let_the_search_move(name, tmp_path, monkeypatch):
    """One run too few for a step once returned the published values as our estimates."""
    monkeypatch.setenv("DISSERTATION_PROFILE", "default")
    [(stage, budget)] = runpy.run_path(config.__file__)["BUDGETS"][name].items()
    start = BOX.values(np.full(len(NAMES), 0.5))
    logs = np.log(list(start.values()))

    def noisy(values, seed):
        return np.log(list(values.values())) + np.random.default_rng(seed).normal(0, 0.3, len(logs))

    options = {"free": STAGES[stage][0], "budget": budget, "seed": 0}
    found = estimation.search(noisy, logs + 1, BOX, start, **options, checkpoint=tmp_path / "run")
    assert found.values != pytest.approx(start, rel=0.01)
