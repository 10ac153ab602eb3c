"""The paper's scenarios, and the effects that are read from their runs."""

import itertools

import numpy as np
import pandas as pd
import pytest

from dissertation import covid
from dissertation.covid.chapter import Germany, as_published
from dissertation.covid.chapter.analysis import claims, experiments, reestimation, runs
from dissertation.covid.chapter.analysis.effects import GAMES, Arms, all_effects, change, fall
from dissertation.covid.chapter.analysis.experiments import (
    AFTER_EASTER,
    BASELINE,
    FACTORS,
    factor_arm,
)
from dissertation.covid.chapter.analysis.fit import WAVES, case_fatality
from dissertation.covid.chapter.analysis.moments import simulated_moments
from dissertation.covid.chapter.analysis.reestimation import BOX, NAMES, displaced, estimate
from dissertation.covid.chapter.exhibits.labels import with_bounds
from dissertation.covid.chapter.scores import share_trials
from dissertation.covid.scenarios import changed_model
from dissertation.numerics.shapley import coalitions
from dissertation.pipeline.declare import DECLARED

DATES = pd.date_range("2020-12-01", "2021-05-31", name="date")


@pytest.fixture(scope="module")
def germany():
    return Germany.from_files(n_households=10_000)


def branches_of(*seeds):
    """Each seed maps arms to their daily infections among a million."""

    def table(infections):
        return pd.DataFrame(
            {"persons": 1e6, "new_infections": infections, "new_recorded": infections}, DATES
        )

    return [pd.concat({a: table(x) for a, x in s.items()}, names=["arm"]) for s in seeds]


def game(infections):
    return {factor_arm(active): infections(active) for active in coalitions(FACTORS)}


def test_shares_are_mean_contributions_over_all_orders_from_new_year_on():
    rng = np.random.default_rng(0)
    days = game(lambda active: rng.uniform(1, 2, len(DATES)) * 0.5 ** len(active))
    gains = dict.fromkeys(FACTORS, 0.0)
    for order in itertools.permutations(FACTORS):
        for k, factor in enumerate(order):
            gains[factor] += (days[factor_arm(order[:k])] - days[factor_arm(order[: k + 1])])[
                31:
            ].sum()
    shares = Arms(branches_of(days)).shares(GAMES["factors"])
    for factor, gain in gains.items():
        assert shares[factor].value == pytest.approx(100 * gain / sum(gains.values()))


def test_seven_day_means_give_the_last_day_a_seventh_of_its_weight():
    averts = dict.fromkeys(FACTORS, 0) | {
        "rapid_tests": DATES == "2021-03-01",
        "vaccinations": DATES == "2021-05-31",
    }
    days = {
        spec.arm(active): 10.0 - sum(averts.get(player, 0) for player in active)
        for spec in reversed(GAMES.values())
        for active in coalitions(spec.players)
    }
    trials = share_trials(branches_of(days))["factors_vaccinations"]
    assert [trial.value for trial in trials] == pytest.approx([100 / 8, 50, 50])
    assert [trial.cause for trial in trials] == ["reading", None, None]


def test_the_chapter_prints_no_impossible_interval():
    before, after = pd.Series([100.0, 100.0]), pd.Series([1.0, 40.0])
    assert change(after, before).interval[:2] == (-79.5, -100)
    assert fall(after, before).interval.upper == 100
    cases = {"forecast_early": 1.0}, {"forecast_early": 40.0}
    assert all_effects(branches_of(*cases))["forecast_early"].interval.lower == 0


def test_claims_fail_on_effects_that_contradict_them():
    contrary = {
        **{"factors_rapid_tests": 10, "factors_seasonality": 50, "factors_vaccinations": 40},
        **{"averted_by_rapid_tests": 20, "averted_by_vaccinations": 30, "random_equal": 2},
        **{"mandatory_tests": -3, "attendance_low": -9, "attendance_high": 9, "march_offers": -1},
        **{"schools_closed": -12, "schools_open": 15, "schools_untested": 20, "random_all": 2},
    }
    assert not any(test(contrary)[0] for test in claims.TESTS)


def test_case_fatality_sets_deaths_against_earlier_cases():
    cases = pd.Series(1.05 ** np.arange(300), pd.date_range("2020-08-01", periods=300))
    assert case_fatality(0.03 * cases.shift(28), cases, WAVES["second"]) == pytest.approx(3)


def test_like_factors_share_alike_and_an_idle_one_gets_nothing():
    seeds = (game(lambda a, n=n: n * 0.3 ** len(a - {"vaccinations"})) for n in (100, 300))
    shares = Arms(branches_of(*seeds)).shares(GAMES["factors"])
    assert [share.value for share in shares.values()] == pytest.approx([50, 50, 0])
    assert shares["seasonality"].interval.error == pytest.approx(0, abs=1e-9)


def test_an_arm_is_compared_with_the_baseline_of_its_own_seeds():
    def opened(level):
        return np.where(DATES < AFTER_EASTER, level, 1.1 * level)

    seeds = [{BASELINE: level, "schools_open": opened(level)} for level in (100, 200)]
    found = all_effects(branches_of(*seeds, {BASELINE: 900}))
    assert all(name.startswith("schools_open") for name in found)
    assert with_bounds(found["schools_open"]) == "10.0 [10.0, 10.0]"
    assert found["schools_open_incidence"].value == pytest.approx(15)
    assert found["schools_open"].n_runs == 2
    assert with_bounds(all_effects(branches_of(seeds[0]))["schools_open"]) == "10.0"


def test_each_arm_of_the_games_switches_off_what_its_name_says(germany):
    model = germany.model()
    scenarios = experiments.scenarios(germany, ["factors", "channels", "sensitivity"])
    models = {s.name: changed_model(model, s) for s in scenarios} | {BASELINE: model}
    for name, (players, arm) in GAMES.items():
        for active in coalitions(players):
            changed = models[arm(active)]
            offers = {key: path[-1] > 0 for key, path in changed._schedule.rapid.items()}
            channels = {c for c, keys in experiments.CHANNEL_SHARES.items() if offers[keys[-1]]}
            acts = {
                "rapid_tests": bool(channels),
                "seasonality": np.ravel(changed.seasonality["other"])[-1] > 0,
                "vaccinations": changed._schedule.doses[-1] > 0,
            }
            if name == "channels":
                assert channels == active and acts["seasonality"] and acts["vaccinations"]
            else:
                assert {factor for factor in FACTORS if acts[factor]} == active
            if name in experiments.PROFILES and channels:
                assert changed.rapid_tests.sensitivity == germany.published.sensitivity(name)


def test_forecasts_do_not_know_the_doses_after_february(germany, monkeypatch):
    before = experiments.scenarios(germany, ["forecasts"])[0].vaccination["share"]
    drivers = germany.drivers.copy()
    drivers.loc["2021-03-01":, "first_doses"] *= 2
    monkeypatch.setattr(germany, "drivers", drivers)
    assert experiments.scenarios(germany, ["forecasts"])[0].vaccination["share"].equals(before)


def test_arms_leave_the_baseline_on_their_day_and_equal_lots_keep_its_tests(germany):
    _, arms = runs.simulate_seed(germany, germany.model(), ["random_tests", "no_tests"], 1)
    tests = arms["rapid_tests"].unstack("arm")
    eve = AFTER_EASTER - pd.Timedelta(days=1)
    assert arms.loc["random_all"][:eve].equals(arms.loc[BASELINE][:eve])
    assert arms.loc["random_equal"][:eve].equals(arms.loc[BASELINE][:eve])
    assert tests[experiments.NO_TESTS].sum() == 0
    assert tests["random_equal"].sum() == pytest.approx(tests[BASELINE].sum(), rel=0.01)


def test_the_search_can_start_at_the_published_values_and_away_from_them(germany):
    published = germany.published_estimates
    assert BOX.values(BOX.shares(published)) == pytest.approx(published[NAMES].to_dict())
    start = pd.Series(displaced(published, NAMES))
    assert (np.log(start / published[NAMES]).abs() > 0.01).all()
    for corner in (0.0, 1.0):
        germany.model(parameters=BOX.values(np.full(len(NAMES), corner)))


def test_a_search_of_another_size_leaves_a_checkpoint_alone(germany, tmp_path):
    """Profiles differ in their budgets and populations, but share a folder of checkpoints."""
    run = covid.Simulation(germany.model(), seed=1).run(before="2020-10-05")
    target = simulated_moments(runs.flatten(run.results()))

    def search(country, budget):
        start = country.published_estimates
        return estimate(country, as_published, target, start, {"2020": budget}, tmp_path)

    first = search(germany, 2)
    (checkpoint,) = tmp_path.iterdir()
    stored = checkpoint.read_bytes()
    search(germany, 3)
    search(Germany.from_files(n_households=5_000), 2)
    assert len(list(tmp_path.iterdir())) == 3
    assert checkpoint.read_bytes() == stored
    assert search(germany, 2).equals(first)


def test_a_series_without_its_file_gets_a_stand_in_and_says_so(germany, monkeypatch):
    monkeypatch.setattr(reestimation, "load_germany", lambda _: germany)
    observed = pd.DataFrame({"cases": 100.0, "deaths": np.nan}, pd.date_range("2020-09", "2021-06"))
    moments = reestimation.target_moments({}, observed)
    assert moments["cases"].to_numpy() == pytest.approx(np.log(100))
    assert moments[["deaths", "b117_share"]].notna().all(axis=None)
    for declared in DECLARED[reestimation.__name__]:
        if declared.function in (reestimation.target_moments, reestimation.reestimate):
            assert {"deaths", "b117_share"} <= declared.rests_on.keys()
