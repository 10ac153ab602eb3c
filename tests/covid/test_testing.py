"""Each trigger of a rapid test, their accuracy, PCR tests and isolation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation import covid
from tests.covid.builders import assert_binomial, day, disease, groups_of, model

N = 1000
GRID = (np.arange(N) + 0.5) / N


def rapid(**options):
    return covid.RapidTests(**{"sensitivity": {-1: 0.0, 0: 1.0, 1: 1.0, 2: 1.0}} | options)


def taken(epidemic, channel="any"):
    tests = covid.simulate(epidemic).rapid_tests["tests"].xs(channel, level="channel")
    return {number: count for number, count in enumerate(tests) if count}


def test_workers_test_when_due_and_present():
    epidemic = model(
        N,
        [groups_of(1, N, "work", weekdays=range(5))],
        persons={"test_compliance": GRID, "priority": np.resize([0.1, 0.9], N)},
        policies=covid.Policies(work_attendance=0.5),
        rapid_tests=rapid(work_share=0.3, work_interval=3),
        days=14,
    )
    assert taken(epidemic, "work") == dict.fromkeys([0, 3, 7, 10], 150)


def test_pupils_test_on_their_days_of_rotation_and_not_in_vacation():
    dates = pd.date_range(day(0), day(6))
    teacher = np.arange(N) % 10 == 9
    epidemic = model(
        N,
        [groups_of(10, N, "school", weekdays=range(5))],
        persons={"teacher": teacher, "attends_odd_days": np.arange(N) < 200},
        policies=covid.Policies(
            school_attendance=0, school_rotation=1, vacation=pd.Series(dates >= day(3), dates)
        ),
        rapid_tests=rapid(pupil_share=1, teacher_share=1, school_interval=1),
        days=7,
    )
    assert taken(epidemic, "education") == {0: 720 + 100, 1: 180 + 100, 2: 720 + 100}  # 4 January
    closed = replace(epidemic, policies=covid.Policies(school_attendance=0))
    assert taken(closed) == {}


def test_only_weekly_meetings_prompt_private_tests():
    networks = [groups_of(2, N, "other"), groups_of(2, N, "other", name="club", weekdays=[5])]
    persons = {"compliance": GRID, "test_compliance": np.zeros(N)}
    epidemic = model(N, networks, persons=persons, rapid_tests=rapid(private_share=0.25), days=14)
    assert taken(epidemic, "private") == {5: 250, 12: 250}


@pytest.fixture
def home():
    """Person 0 is infectious on days 2 to 4, and has symptoms from day 3."""
    ill = disease(to_symptoms={1: 1})
    return model(6, [groups_of(3, 6)], seeded=[0], disease=ill, rapid_tests=rapid(private_share=1))


def test_symptoms_prompt_one_own_test_and_then_the_household(home):
    assert taken(home) == {3: 1, 4: 2}
    assert taken(replace(home, rapid_tests=rapid(private_share=1, sensitivity={0: 0}))) == {
        3: 1,
        4: 2,
    }


def test_a_case_without_symptoms_prompts_tests_only_as_in_the_authors_program(home):
    """There "never" is a countdown of -1, which also means that symptoms began yesterday."""
    silent = replace(home, disease=disease())
    assert taken(silent) == {}
    blind = rapid(private_share=1, sensitivity={0: 0}, asymptomatic_prompt=True)
    assert taken(replace(silent, rapid_tests=blind)) == {2: 3}
    assert taken(replace(home, rapid_tests=blind)) == {3: 1, 4: 2}


def test_pending_pcr_replaces_the_own_test_and_its_result_alerts_the_household(home):
    pcr = covid.PcrTests(share_detected=1, share_symptomatic=0, days_to_result={9: 1})
    blind = rapid(private_share=1, sensitivity={0: 0})
    assert taken(replace(home, pcr_tests=pcr, rapid_tests=blind)) == {4: 3, 11: 3}


def test_false_positives_alert_the_household():
    networks = [
        groups_of(3, 6),
        covid.RecurrentNetwork(name="w", setting="work", members=[0], groups=[0]),
    ]
    tests = rapid(work_share=1, work_interval=31, private_share=1, specificity=0)
    assert taken(model(6, networks, rapid_tests=tests)) == {0: 1, 1: 2}


def test_accuracy_over_the_course_and_without_infection():
    n, profile = 60_000, {-1: 0.35, 0: 0.88} | dict.fromkeys(range(1, 11), 0.95)
    tests = rapid(
        sensitivity=profile,
        sensitivity_when_over=0.5,
        specificity=0.994,
        work_share=1,
        work_interval=1,
    )
    epidemic = model(
        n,
        [groups_of(1, n, "work")],
        seeded=range(n),
        disease=disease(latent={2: 1}),
        rapid_tests=tests,
        days=16,
    )
    positive = covid.simulate(epidemic).rapid_tests["positive"].xs("any", level="channel")
    expected = [0.006, 0.35, 0.35, 0.88, 0.95, 0.95, *[0.5] * 8, 0.006, 0.006]
    for count, p in zip(positive, expected, strict=True):
        assert_binomial(count, n, p)


def test_random_allocation_keeps_the_number_of_tests():
    n = 50_000
    tests = rapid(work_share=0.2, work_interval=1, random_among=0.7)
    persons = {"test_compliance": (np.arange(n) + 0.5) / n}
    results = covid.simulate(
        model(n, [groups_of(1, n, "work")], persons=persons, rapid_tests=tests, days=60)
    )
    assert_binomial(results.rapid_tests["tests"].sum(), 60 * n * 0.7, 0.2 / 0.7)
    assert results.daily["ever_tested"].iloc[-1] == 0.7 * n


@pytest.mark.parametrize(("among", "work_share"), [(0, 0), (0.7, 0.9)])
def test_a_given_share_is_tested_by_lot_whatever_the_demand(among, work_share):
    n, reached = 50_000, among or 1
    tests = rapid(work_share=work_share, random_among=among, random_share=0.3)
    persons = {"test_compliance": (np.arange(n) + 0.5) / n}
    results = covid.simulate(
        model(n, [groups_of(1, n, "work")], persons=persons, rapid_tests=tests, days=60)
    )
    assert_binomial(results.rapid_tests["tests"].sum(), 60 * n * reached, 0.3 / reached)
    assert results.daily["ever_tested"].iloc[-1] == reached * n


@pytest.mark.parametrize(
    ("rapid_days", "days_at_risk"), [(1, [2, 4, 5, 6, 7, 8, 9, 10]), (6, [2, 9, 10])]
)
def test_isolation_after_a_positive_rapid_test(rapid_days, days_at_risk):
    thursday = covid.RecurrentNetwork(name="w", setting="work", groups=np.arange(N), weekdays=[3])
    epidemic = model(
        N,
        [groups_of(2, N), thursday],
        seeded=range(0, N, 2),
        disease=disease(infectious={9: 1}),
        beta={"household": 0.1, "work": 0},
        rapid_tests=rapid(work_share=1, work_interval=31),
        isolation=covid.Isolation(rapid_household=0, rapid_days=rapid_days),
    )
    assert np.flatnonzero(covid.simulate(epidemic).by_network["household"]).tolist() == days_at_risk


@pytest.mark.parametrize(("at_weekend_work", "days_at_risk"), [(True, [2]), (False, [2, 5, 6])])
def test_symptoms_at_weekends(at_weekend_work, days_at_risk):
    epidemic = model(
        N,
        [groups_of(2, N, "work")],
        seeded=range(0, N, 2),
        disease=disease(infectious={6: 1}, to_symptoms={1: 1}),
        beta={"work": 0.1},
        isolation=covid.Isolation(symptoms=0, at_weekend_work=at_weekend_work),
    )
    assert np.flatnonzero(covid.simulate(epidemic).by_network["work"]).tolist() == days_at_risk


def test_without_rapid_tests_recorded_over_infected_is_psi():
    steady = [covid.Seeding(rate=dict.fromkeys(map(day, range(40)), 0.01))]
    pcr = covid.PcrTests(
        share_detected=0.31, share_symptomatic=0.7, days_to_result={1: 0.5, 4: 0.5}
    )
    ill = disease(to_symptoms={None: 0.5, 1: 0.5})
    daily = covid.simulate(
        model(50_000, [], disease=ill, seedings=steady, pcr_tests=pcr, days=50)
    ).daily
    assert daily["new_recorded"].sum() / daily["new_infections"].sum() == pytest.approx(
        0.31, abs=0.002
    )


@pytest.mark.parametrize(("counts_repeats", "recorded"), [(False, 1), (True, 2)])
def test_confirming_a_known_case_again(counts_repeats, recorded):
    pcr = covid.PcrTests(
        share_detected=0,
        share_symptomatic=0,
        days_to_result={1: 1},
        confirmation=1,
        counts_repeats=counts_repeats,
    )
    tests = rapid(work_share=1, work_interval=2, specificity=0)  # the uninfected are never recorded
    epidemic = model(2, [groups_of(1, 2, "work")], seeded=[0], rapid_tests=tests, pcr_tests=pcr)
    assert covid.simulate(epidemic).daily["new_recorded"].sum() == recorded
