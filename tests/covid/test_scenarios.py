"""Scenarios as plain data, and their comparison with the baseline."""

import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dissertation import covid
from dissertation.covid.intervals import mean_interval, ratio_interval
from dissertation.covid.scenarios import changed_model
from dissertation.numerics.plain import from_plain
from tests.covid.builders import MONDAY, day, groups_of, model

TOML = """
name = "all at once"
start = 2021-01-14
policies = { work_attendance = { times = 0.5 }, school_rotation = 0 }
rapid_tests.private_share = { 2021-01-18 = 1.0 }
rapid_tests.sensitivity = { -1 = 0.2, 0 = 0.9 }
vaccination.share.times = 2
strains.third = { infectiousness = 3.0, imports_per_100k = 100 }
"""


def test_scenario_from_toml_says_what_it_seems_to(town):
    changed = changed_model(town, from_plain(covid.Scenario, tomllib.loads(TOML)))
    attendance = changed.policies.work_attendance
    assert attendance.loc[day(9)].tolist() == [0.5, 0.8]
    assert attendance.loc[day(10)].tolist() == [0.25, 0.4]
    ramp = changed.rapid_tests.private_share[day(9) : day(15)]
    assert ramp.tolist() == pytest.approx([0.5, 0.6, 0.7, 0.8, 0.9, 1, 1])
    assert changed.rapid_tests.sensitivity == {-1: 0.2, 0: 0.9}
    doses = changed.vaccination.share.diff() / town.vaccination.share.diff()
    assert doses[day(9) : day(11)].tolist() == pytest.approx([1, 2, 2])
    assert changed.seedings[-1].rate.index[0] == day(10)


def test_comparison_equals_two_whole_runs(town):
    path = town.policies.other_multiplier.where(lambda s: s.index < day(12), 0.1)
    by_hand = replace(town, policies=replace(town.policies, other_multiplier=path))
    scenario, told = covid.Scenario(start=day(12), policies={"other_multiplier": 0.1}), []
    result = covid.compare(town, scenario, seeds=[3, 4, 5], progress=told.append)
    before, after = (
        np.array(
            [covid.simulate(m, seed=s).daily["new_infections"][day(12) :].sum() for s in (3, 4, 5)]
        )
        for m in (town, by_hand)
    )
    effect = result.effects.loc["new_infections"]
    assert (effect["lower"], effect["upper"]) == pytest.approx(
        tuple(stats.ttest_rel(after, before).confidence_interval())
    )
    assert effect["percent"] == pytest.approx(100 * (after.sum() / before.sum() - 1))
    assert effect["percent_upper"] < 0
    early = result.baseline.index.get_level_values("date") < day(12)
    pd.testing.assert_frame_equal(result.baseline[early], result.changed[early])
    assert len(told) == 3


def test_stronger_strain_that_never_arrives_changes_nothing():
    pairs = model(4000, [groups_of(4, 4000)], seeded=range(0, 4000, 4), beta={"household": 0.2})
    strain = {"infectiousness": 2, "imports_per_100k": 0}
    result = covid.compare(pairs, covid.Scenario(start=MONDAY, strains={"b": strain}), seeds=[0, 1])
    effect = result.effects.loc["new_infections"]
    assert effect["baseline"] > 2000
    assert abs(effect["percent"]) < 1.5


def test_one_seed_gives_no_interval(town):
    effects = covid.compare(town, covid.Scenario(start=day(30)), seeds=[1]).effects
    assert (effects["difference"] == 0).all()
    assert effects["lower"].isna().all()


def test_intervals_end_where_the_possible_does():
    """Two runs of a small epidemic, in which Student's interval is far wider than that."""
    few = model(40, [groups_of(20, 40)], seeded=[0], beta={"household": 0.03})
    scenario = covid.Scenario(start=day(1), beta={"household": 0.01})
    pairs = [covid.compare(few, scenario, seeds=[seed, seed + 1]) for seed in range(0, 20, 2)]
    effects = pd.DataFrame([pair.effects.loc["new_infections"] for pair in pairs])
    assert effects["percent_lower"].min() == -100
    assert (effects["lower"].min(), effects["upper"].max()) == (-40, 40)


def test_intervals_cover():
    rng = np.random.default_rng(0)
    below = rng.normal(10, 1, (2000, 8))
    above = 0.3 * below + rng.normal(0, 0.2, below.shape)
    means = [(i := mean_interval(b)).lower < 10 < i.upper for b in below]
    pairs = zip(above, below, strict=True)
    ratios = [(i := ratio_interval(*pair)).lower < 0.3 < i.upper for pair in pairs]
    assert [np.mean(means), np.mean(ratios)] == pytest.approx([0.95, 0.95], abs=0.015)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"policies": {"curfew": 1}}, "'mine', under policies, names the unknown policy 'curfew'"),
        ({"start": "2022-01-01"}, "'mine' starts on 2022-01-01, outside the simulated period"),
        ({"start": "2021-01-03"}, "'mine' starts on 2021-01-03, outside the simulated period"),
        ({"start": "soon"}, "start of the scenario 'mine' is 'soon'"),
        ({"policies": {"hygiene": 1.2}}, "'mine': hygiene is 1.2 at 2021-01-14"),
        ({"policies": {"hygiene": "low"}}, "policies.hygiene is 'low', which is not a number"),
        ({"policies": {"hygiene": {"time": 2}}}, "A key of policies.hygiene is 'time'"),
        ({"policies": {"hygiene": {"2021-01-05": 1}}}, "2021-01-05, before the scenario's start"),
        ({"vaccination": {"share": 0.01}}, "cumulative, but it falls on 2021-01-14"),
        ({"strains": {"delta": {"infectiousness": 2}}}, "new strain, so it needs imports_per"),
        ({"beta": {"gym": 0.1}}, "unknown setting 'gym'"),
    ],
)
def test_bad_scenarios_are_refused_before_anything_runs(town, monkeypatch, changes, message):
    monkeypatch.setattr(covid.Simulation, "run", None)
    with pytest.raises(ValueError, match=message):
        covid.compare(town, covid.Scenario(**{"name": "mine", "start": day(10)} | changes))


@pytest.mark.parametrize(
    ("seeds", "message"),
    [
        (5, "must list the seeds"),
        ([], "at least one"),
        ([1, 1], "none twice"),
        (range(10**12), "GiB"),
    ],
)
def test_bad_seeds_are_refused(town, seeds, message):
    with pytest.raises(ValueError, match=message):
        covid.compare(town, covid.Scenario(start=day(10)), seeds=seeds)
