"""Seeds, saved runs, branches, and the accounts of a run."""

from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dissertation import covid
from dissertation.covid import state
from dissertation.covid.kernel import bitsets
from tests.covid.builders import day, disease, groups_of, model


def assert_same(one, other, until=None):
    for field in fields(covid.Results):
        pd.testing.assert_frame_equal(
            getattr(one, field.name)[:until], getattr(other, field.name)[:until]
        )


def test_a_seed_gives_one_run(town):
    assert_same(covid.simulate(town, seed=3), covid.simulate(town, seed=3))
    assert not covid.simulate(town, seed=3).daily.equals(covid.simulate(town, seed=4).daily)


@pytest.mark.parametrize("number", [0, 1, 17, 35])
def test_resumed_equals_uninterrupted(town, number):
    stopped, whole = (
        covid.Simulation(town, seed=5).run(before=day(number)),
        covid.simulate(town, seed=5),
    )
    assert (stopped.date, len(stopped.results().daily)) == (day(number), number)
    assert_same(covid.Simulation.from_bytes(stopped.to_bytes(), town).run().results(), whole)
    assert_same(stopped.branch().run().results(), whole)
    assert_same(stopped.run().results(), whole)


def test_branch_equals_the_scenario_run_from_the_start(town):
    lockdown = town.policies.other_multiplier.mask(lambda path: path.index >= day(10), 0.0)
    scenario = replace(
        town,
        policies=replace(town.policies, other_multiplier=lockdown),
        strains=dict(town.strains) | {"third": 1.2},
        seedings=[*town.seedings, covid.Seeding(rate={day(12): 0.01}, strain="third")],
    )
    branched = covid.Simulation(town).run(before=day(10)).branch(scenario).run().results()
    baseline = covid.simulate(town)
    assert_same(branched, covid.simulate(scenario))
    pd.testing.assert_frame_equal(branched.daily[: day(9)], baseline.daily[: day(9)])
    assert branched.by_network.loc[day(10) :, "strangers"].sum() == 0
    assert baseline.by_network.loc[day(10) :, "strangers"].sum() > 0


def test_scenarios_share_their_random_numbers(town):
    nudged = replace(town, beta=dict(town.beta) | {"household": 0.101})
    base, near = (
        [covid.simulate(m, seed=s).daily["ever_infected"].iloc[-1] for s in range(10)]
        for m in (town, nudged)
    )
    assert np.std(np.subtract(near, base)) < 0.5 * np.std(base)


def test_accounts_add_up(town):
    results = covid.simulate(town)
    daily = results.daily
    for table in (results.by_age, results.by_region, results.by_strain):
        pd.testing.assert_frame_equal(
            table.groupby("date").sum(), daily[table.columns], check_freq=False
        )
    assert results.by_network.sum(axis=1).equals(daily["new_infections"])


def test_states_sum_to_the_population_and_offspring_to_contact_infections():
    """Judged from the individual courses, which the counts are not read from."""
    n, severe = 3000, disease(to_symptoms={1: 1}, to_icu={3: 1}, to_death={None: 0.5, 2: 0.5})
    epidemic = model(
        n,
        [groups_of(6, n)],
        seeded=range(0, n, 12),
        disease=severe,
        beta={"household": 0.2},
        days=45,
    )
    simulation = covid.Simulation(epidemic).run()
    results, run = simulation.results(), simulation._state
    cases = run.cases[: run.n_cases]
    assert len(set(cases["person"])) == len(cases)
    for number, row in enumerate(results.daily.itertuples()):
        susceptible = n - (cases["infected"] <= number).sum()
        recovered = (~cases["dies"] & (cases["icu_until"] <= number)).sum()
        assert susceptible + row.infected + recovered + row.dead == n
    assert cases["offspring"].sum() == results.by_network["household"].sum() > 0
    first = results.daily["r_effective"].dropna()
    assert (first.index[0], first.iloc[0]) == (day(4), cases["offspring"][:250].mean())


def small():
    persons = {
        name: np.linspace(0, 1, 200)
        for name in ("compliance", "test_compliance", "priority", "vaccine_rank")
    }
    persons["attends_odd_days"] = np.zeros(200, bool)
    tests = covid.RapidTests(sensitivity={0: 0.9}, work_share=0.5, work_interval=3)
    return model(
        200,
        [groups_of(10, 200, "work")],
        seeded=range(0, 200, 10),
        persons=persons,
        beta={"work": 0.1},
        rapid_tests=tests,
    )


def test_run_saved_in_format_1_still_opens():
    data = (Path(__file__).parent / "saved_format_1.npz").read_bytes()
    assert_same(
        covid.Simulation.from_bytes(data, small()).run().results(), covid.simulate(small(), seed=1)
    )


def test_continuations_that_cannot_work_are_refused(town, monkeypatch):
    run = covid.Simulation(small()).run(before=day(10))
    for other, words in [
        (town, "another population"),
        (replace(small(), start=day(-1)), "began on 2021-01-04"),
        (replace(small(), end=day(5)), "already past"),
        (replace(small(), strains={"other": 1}), "strains must begin with"),
    ]:
        with pytest.raises(ValueError, match=words):
            run.branch(other)
        with pytest.raises(ValueError, match=words):
            covid.Simulation.from_bytes(run.to_bytes(), other)
    with pytest.raises(ValueError, match="Cannot stop before 2021-01-05"):
        run.run(before="2021-01-05")
    data = run.to_bytes()
    for damaged in (b"", b"text", data[:-50], data[:400] + bytes(50) + data[450:]):
        with pytest.raises(ValueError, match="not a saved simulation, or it is damaged"):
            covid.Simulation.from_bytes(damaged, small())
    monkeypatch.setattr(state, "FORMAT_VERSION", 0)
    with pytest.raises(ValueError, match="has format 1"):
        covid.Simulation.from_bytes(data, small())


@settings(deadline=None, derandomize=True, max_examples=50)
@given(st.integers(1, 300), st.floats(0, 1))
def test_bitsets_list_their_members(n, density):
    mask = np.random.default_rng(n).random(n) < density
    assert bitsets.members(bitsets.pack(mask)).tolist() == np.flatnonzero(mask).tolist()
