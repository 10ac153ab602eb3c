import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dissertation import health
from dissertation.health.chain.em import em_step
from dissertation.health.chain.panel import read_panel
from dissertation.health.chain.smoothing import tables_of
from dissertation.health.chain.tree import shared_histories
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.plain import from_plain
from tests.health import chains
from tests.health.chains import MODEL, TRUTH, sample


def test_likelihood_equals_the_sum_over_paths():
    panel = sample(60, missing_share=0.3)
    expected = []
    for _, rows in panel.groupby("person"):
        history = [(r.age - 50, None if r.dead else (r.a, r.b, r.c)) for r in rows.itertuples()]
        expected.append(np.log(chains.probability_by_paths(TRUTH, history)))
    assert panel["dead"].any()
    assert_allclose(health.log_likelihood(MODEL, TRUTH, panel), expected, atol=1e-12)


def test_death_after_a_gap_may_have_come_in_either_step():
    panel = pd.DataFrame({"person": 1, "age": [50, 52], "dead": [0, 1], "a": [2, -7]})
    first, silent = (0, (2, np.nan, np.nan)), (1, (np.nan,) * 3)
    early = chains.probability_by_paths(TRUTH, [first, (1, None)])
    late = chains.probability_by_paths(TRUTH, [first, silent, (2, None)])
    found = health.log_likelihood(MODEL, TRUTH, panel.assign(b=-7, c=-7))
    assert found.item() == pytest.approx(np.log(early + late))


@pytest.mark.parametrize("shape", ["free", "constant", "logit"])
def test_em_never_descends(shape):
    model = replace(MODEL, transitions=shape, entry=shape)
    panel = read_panel(model, sample(missing_share=0.2))
    tree, tables, values = shared_histories(panel), tables_of(model, TRUTH), []
    for _ in range(20):
        value, tables = em_step(model, tree, tree.ending(panel.weights), tables)
        values.append(value)
    assert (np.diff(values[1:]) > -1e-9).all() and values[-1] > values[1]


@pytest.mark.parametrize("method", ["full", "two_step", "closed_form"])
def test_population_tables_give_the_truth(method):
    model = replace(MODEL, weight="weight")
    fit = health.fit(model, chains.population(), method=method, n_starts=1, tolerance=1e-14)
    assert_allclose(fit.chain.transition, TRUTH.transition, atol=2e-5)
    assert_allclose(fit.chain.entry, TRUTH.entry, atol=2e-5)
    for name, table in TRUTH.emission.items():
        assert_allclose(fit.chain.emission[name], table, atol=2e-5)


def test_second_step_is_the_limit_of_the_papers_constrained_em():
    panel = sample(3000)
    chain = health.fit(MODEL, panel, method="two_step", n_starts=1).chain
    answers = panel.assign(a=panel["a"].fillna(3)).pivot(index="person", columns="age", values="a")
    pairs = pd.crosstab(answers[50], answers[51]).to_numpy()
    expected = chains.constrained_em(pairs, chain.emission["a"], *chain.entry[:2])
    assert_allclose(chain.transition[0], expected, atol=1e-5)


def test_without_measurement_error_transitions_are_frequencies():
    panel = sample()
    measures = {"a": health.Measure([[0, 1], 2])}
    fit = health.fit(replace(MODEL, measures=measures, measurement_error=False), panel)
    state = (panel["a"] == 2).fillna(False) + 2 * panel["dead"]
    wide = panel.assign(state=state).pivot(index="person", columns="age", values="state")
    expected = pd.crosstab(wide[51], wide[52], normalize="index")
    assert_allclose(fit.chain.transition[1], expected, atol=1e-9)


def test_recovery_within_bootstrap_errors():
    fit = health.fit(MODEL, sample(4000, missing_share=0.1), n_starts=2, n_draws=30)
    found = fit.parameters.loc["transition"]
    scores = (found["value"] - TRUTH.transition.ravel()) / found["se"]
    assert fit.converged and np.abs(scores).max() < 3.5 and 0.4 < scores.std() < 1.8


def test_three_states_with_a_logit_come_back_in_order():
    index = np.linspace(-1, 1, 5)[:, None, None] * [0, 0.3, 0.6] + 2.5 * np.eye(3)
    transition = np.exp(index) / np.exp(index).sum(axis=2, keepdims=True)
    emission = dict.fromkeys("ab", 0.1 + 0.7 * np.eye(3))
    measures = dict.fromkeys("ab", health.Measure([0, 1, 2]))
    model = health.Model(measures=measures, n_states=3, transitions="logit", entry="constant")
    truth = health.Chain(range(6), [0.5, 0.3, 0.2], transition, emission)
    fit = health.fit(model, health.simulate(model, truth, n_persons=8000, n_waves=4), n_starts=2)
    assert_allclose(fit.chain.transition, transition, atol=0.04)
    assert_allclose(fit.chain.emission["a"], emission["a"], atol=0.02)


def test_a_weight_of_two_is_a_second_copy():
    panel = sample()
    twice = panel["person"] < 150
    copied = pd.concat([panel, panel[twice].assign(person=lambda p: p["person"] + 1000)])
    weighted = health.fit(replace(MODEL, weight="w"), panel.assign(w=1 + twice), n_starts=1)
    plain = health.fit(MODEL, copied, n_starts=1)
    assert_allclose(weighted.chain.transition, plain.chain.transition, atol=1e-5)


def test_row_order_changes_nothing():
    panel = sample(missing_share=0.1)
    shuffled = panel.sample(frac=1, random_state=0)
    first, second = (health.fit(MODEL, p, n_starts=2, n_draws=3) for p in (panel, shuffled))
    pd.testing.assert_frame_equal(first.parameters, second.parameters, check_exact=True)
    states = [health.state_probabilities(MODEL, first.chain, p) for p in (panel, shuffled)]
    pd.testing.assert_frame_equal(states[0], states[1].sort_index())


@pytest.mark.parametrize("seed", range(3))
def test_labels_origin_of_age_and_unit_of_weights_change_nothing(seed):
    rng = np.random.default_rng(seed)
    panel = sample(seed=seed).assign(w=lambda p: 1.0 + p["person"] % 3)
    model = replace(MODEL, weight="w")
    codes = dict(zip(range(3), rng.permutation([10, 20, 30]).tolist(), strict=True))
    changed = panel.assign(
        person="p" + rng.permutation(400)[panel["person"]].astype(str).astype(object),
        age=panel["age"] + rng.integers(-40, 2000),
        w=panel["w"] * 10.0 ** rng.integers(-6, 7),
        a=panel["a"].map(codes),
    ).sample(frac=1, random_state=seed)
    measures = dict(model.measures) | {"a": health.Measure(list(codes.values()))}
    first = health.fit(model, panel, n_starts=1)
    second = health.fit(replace(model, measures=measures), changed, n_starts=1)
    assert first.converged and second.converged
    assert_allclose(second.parameters["value"], first.parameters["value"], atol=1e-5)


@pytest.mark.parametrize("weight", [1, 1e4])
def test_fewer_answers_than_parameters_are_refused(weight):
    one = pd.DataFrame({"person": 1, "age": range(50, 54), "dead": 0, "w": weight})
    one = one.assign(a=[0, 1, 2, 2], b=[0, 1, 2, 1], c=[0, 0, 1, 1])
    with pytest.raises(ValueError, match="has 12 answers, fewer than the model's 23 parameters"):
        health.fit(replace(MODEL, weight="w"), one)


def test_a_saved_fit_comes_back_whole(tmp_path):
    measures = {"a": {"categories": [0, [1, 2]], "missing": [-7]}, "b": {"categories": [0, 1, 2]}}
    model = from_plain(health.Model, {"measures": measures, "dead": "dead"})
    fit = health.fit(model, sample(), n_starts=1, n_draws=2)
    health.save_fit(fit, tmp_path / "fit.json")
    loaded = health.load_fit(tmp_path / "fit.json")
    assert loaded.model == model and loaded.log_likelihood == fit.log_likelihood
    pd.testing.assert_frame_equal(loaded.parameters, fit.parameters, check_exact=True)
    assert (loaded.chain.transition == fit.chain.transition).all()


def test_an_empty_state_is_reported():
    start = replace(TRUTH, entry=[1, 0], transition=[[0.9, 0, 0.1], [0.4, 0.5, 0.1]])
    with pytest.warns(ConvergenceWarning, match="State . is empty"):
        fit = health.fit(MODEL, sample(), start=start, n_starts=1)
    assert len(fit.empty_states) == 1 and not fit.converged
    assert fit.parameters["value"].notna().all()


def test_a_search_cut_short_says_so():
    with pytest.warns(ConvergenceWarning, match="not converged"):
        assert not health.fit(MODEL, sample(), max_iterations=3).converged


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"age": 50, "dead": 0, "a": 0}, "two rows for person 900 at age 50"),
        ({"age": 53, "dead": 0, "a": 0}, "person 900 at age 53 comes after that person's death"),
        ({"age": 51, "dead": 0, "a": -9}, "'a' has -9 for person 900 at age 51.*`missing`"),
        ({"age": 51, "dead": 2}, "not 0 or 1"),
    ],
)
def test_a_faulty_row_is_named(row, message):
    rows = pd.DataFrame([{"age": 50, "dead": 0, "a": 1}, {"age": 52, "dead": 1}, row])
    with pytest.raises(ValueError, match=message):
        health.fit(MODEL, pd.concat([sample(), rows.assign(person=900)]))


@pytest.mark.parametrize(("n_states", "n_waves"), [(2, 2), (3, 3)])
def test_one_binary_measure_cannot_identify_too_much(n_states, n_waves):
    model = health.Model(measures={"y": health.Measure([0, 1])}, n_states=n_states)
    histories = itertools.product([0, 1], repeat=n_waves)
    rows = [(i, age, y) for i, history in enumerate(histories) for age, y in enumerate(history)]
    with pytest.raises(ValueError, match=f"cannot identify {n_states} states"):
        health.fit(model, pd.DataFrame(rows, columns=["person", "age", "y"]))


@pytest.mark.parametrize("shape", ["free", "constant", "logit"])
def test_waves_two_years_apart_need_their_age_step(shape):
    panel = sample()
    with pytest.raises(ValueError, match="Set age_step to 2"):
        health.fit(replace(MODEL, transitions=shape), panel.assign(age=2 * panel["age"]))


def test_the_two_step_method_needs_three_measures():
    model = replace(MODEL, measures={"a": MODEL.measures["a"]})
    with pytest.raises(ValueError, match="three measures"):
        health.fit(model, sample(), method="two_step")


def test_the_summary_shows_the_estimates_and_errors_only_after_draws():
    model = health.Model(measures={"ill": health.Measure([0, 1])}, measurement_error=False)
    rows = [(i, 50 + t, int(t > i % 3)) for i in range(30) for t in range(4)]
    panel = pd.DataFrame(rows, columns=["person", "age", "ill"])
    plain, drawn = (health.fit(model, panel, n_draws=n).summary() for n in (0, 3))
    assert f"{60 * np.log(0.5):.3f}" in plain  # half of 60 healthy person-waves end in illness
    assert "persistence" in plain and "lower" not in plain and "lower" in drawn
