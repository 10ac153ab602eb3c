"""Transmission and the course of the disease against exact results."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from dissertation import covid
from dissertation.covid.chapter.numbers import course_by_age
from tests.covid.builders import (
    MONDAY,
    PUBLISHED,
    assert_binomial,
    day,
    disease,
    groups_of,
    model,
    published_disease,
)

N = 120_000
DURATION = {3: 0.5, 7: 0.3, 11: 0.2}


def secondary(epidemic):
    return covid.simulate(epidemic).by_network.iloc[:, :-1].to_numpy().sum()


def pairs(setting="household", **options):
    options.setdefault("beta", {setting: 0.2})
    return model(N, [groups_of(2, N, setting)], seeded=range(0, N, 2), **options)


def test_days_of_transmission():
    epidemic = pairs(disease=disease(latent={2: 1}), days=9)
    infections = covid.simulate(epidemic).by_network["household"]
    assert np.flatnonzero(infections).tolist() == [3, 4, 5]


def test_attack_rate_in_pairs():
    epidemic = pairs(
        disease=disease(infectious=DURATION, susceptibility={0: 1.0, 30: 0.5, 31: 1.0}),
        strains={"wild": 1.0, "not yet here": 1.6},
    )
    p = 0.2 * 0.5 / 1.6
    assert_binomial(
        secondary(epidemic), N // 2, 1 - sum(q * (1 - p) ** d for d, q in DURATION.items())
    )


def test_seasonality_in_midsummer():
    july = {"start": "2021-06-29", "end": "2021-07-05"}
    seedings = [covid.Seeding(rate={"2021-06-29": 1}, among=np.arange(0, N, 2))]
    epidemic = replace(pairs(seasonality={"household": 0.42}), seedings=seedings, **july)
    assert_binomial(secondary(epidemic), N // 2, 1 - (1 - 0.2 * 0.58) ** 3)


@pytest.mark.parametrize(("per_person", "meeting"), [(False, 0.66), (True, 0.66**2)])
def test_multiplier_on_a_pair(per_person, meeting):
    policies = covid.Policies(hygiene=0.66, multiplier_per_person=per_person)
    assert_binomial(
        secondary(pairs("work", policies=policies)), N // 2, 1 - (1 - 0.2 * meeting) ** 3
    )


@pytest.mark.parametrize(("ends_home_office", "both_attend"), [(False, 0.25), (True, 1.0)])
def test_home_office_under_hygiene(ends_home_office, both_attend):
    policies = covid.Policies(
        work_attendance=0.5, hygiene=0.9, hygiene_ends_home_office=ends_home_office
    )
    infected = secondary(pairs("work", policies=policies))
    assert_binomial(infected, N // 2, both_attend * (1 - (1 - 0.2 * 0.9) ** 3))


@pytest.mark.parametrize("size", [3, 4])
def test_final_sizes_are_chain_binomial(size):
    escape = 0.9**3

    @cache
    def chance(total, infectious, susceptible):
        if infectious == 0:
            return float(total == 0)
        return sum(
            stats.binom.pmf(k, susceptible, 1 - escape**infectious)
            * chance(total - k, k, susceptible - k)
            for k in range(total + 1)
        )

    # Each household is a region of its own, so that its outcome can be read.
    homes = 1500
    n = size * homes
    persons = {"region": np.arange(n) // size}
    epidemic = model(
        n,
        [groups_of(size, n)],
        seeded=range(0, n, size),
        persons=persons,
        beta={"household": 0.1},
        days=18,
    )
    runs = [
        covid.simulate(epidemic, seed=s).by_region.loc[day(17), "ever_infected"] for s in range(4)
    ]
    for total, count in enumerate(np.bincount(np.concatenate(runs) - 1, minlength=size)):
        assert_binomial(count, 4 * homes, chance(total, 1, size - 1))


def test_early_growth_follows_the_next_generation_matrix():
    """Two equal age groups with a symmetric matrix, so that wishes and realised mixing agree."""
    n, mixing, zeta, beta = 1_500_000, np.array([[0.8, 0.2], [0.2, 0.8]]), np.array([0.4, 1.0]), 0.3
    network = covid.RandomNetwork(
        name="other",
        setting="other",
        n_contacts={0: 0.5, 4: 0.5},
        age_mixing=pd.DataFrame(mixing, [0, 50], [0, 50]),
    )
    epidemic = model(
        n,
        [network],
        seeded=range(1, 801, 2),
        persons={"age": 60 * (np.arange(n) % 2)},
        disease=disease(susceptibility={0: 0.4, 50: 1.0}),
        beta={"other": beta},
        days=22,
    )
    daily = sum(covid.simulate(epidemic, seed=seed).daily["new_infections"] for seed in range(8))
    per_day = np.linalg.eigvals(2 * beta * mixing * zeta).max()
    rate = optimize.brentq(lambda r: per_day * np.exp(-r * np.array([2, 3, 4])).sum() - 1, 0, 1)
    assert np.polyfit(range(10), np.log(daily.iloc[12:]), 1)[0] == pytest.approx(rate, abs=0.006)


def test_no_spread_without_beta():
    assert secondary(pairs(beta={"household": 0})) == 0


@pytest.fixture(scope="module")
def cohort():
    """Everyone is infected on day 0, with the published tables."""
    n, ages = 360_000, range(0, 90, 10)
    persons = pd.DataFrame({"age": np.resize(ages, n)})
    epidemic = covid.Model(
        population=covid.Population(persons, [], report_ages=ages),
        disease=replace(published_disease(), icu_beds_per_100k=None),
        start=MONDAY,
        end=day(70),
        beta={},
        seedings=[covid.Seeding(rate={MONDAY: 1})],
    )
    return covid.simulate(epidemic)


def test_durations_follow_the_tables(cohort):
    latent = PUBLISHED.durations("infection_to_infectious")[0]
    infectious = PUBLISHED.durations("infectious_duration")[0]
    children = cohort.by_age.xs(0, level="age")  # who hardly ever need intensive care
    for t in range(17):
        p = sum(a * b for x, a in latent.items() for d, b in infectious.items() if x <= t < x + d)
        assert_binomial(children["infectious"].iloc[t], 40_000, p)
    mean_days = sum(d * p for d, p in PUBLISHED.durations("symptoms_duration")[0].items())
    assert children["symptomatic"].sum() / 40_000 == pytest.approx(0.25 * mean_days, rel=0.035)


def test_fatality_by_age_follows_the_tables(cohort):
    steps = [
        PUBLISHED.durations(t)
        for t in ("infectious_to_symptoms", "symptoms_to_icu", "icu_to_death")
    ]
    for age, dead in cohort.by_age.loc[day(70), "dead"].items():
        assert_binomial(dead, 40_000, np.prod([1 - step[age][None] for step in steps]))
    assert cohort.daily["infected"].iloc[-1] == 0


def test_the_closed_form_behind_the_gap_in_deaths_gives_a_cohorts_course(cohort):
    course = course_by_age(PUBLISHED)
    for age, total in cohort.by_age.groupby("age").sum().iterrows():
        assert_binomial(total["new_deaths"], 40_000, course.at[age, "fatality"])
        assert total["infected"] / 40_000 == pytest.approx(course.at[age, "days"], rel=0.01)


def test_whoever_finds_no_bed_dies():
    severe = disease(to_symptoms={1: 1}, to_icu={1: 0.5, 2: 0.5}, icu_beds_per_100k=1000)
    daily = covid.simulate(model(10_000, [], seeded=range(1000), disease=severe)).daily
    assert (daily["in_icu"].max(), daily["dead"].iloc[-1]) == (100, 900)


def test_immunity_wanes_but_not_for_the_dead():
    fatal = disease(
        to_symptoms={None: 0.5, 1: 0.5}, to_icu={1: 1}, to_death={1: 1}, immunity_days=12
    )
    everyday = [covid.Seeding(rate=dict.fromkeys(map(day, range(30)), 1.0))]
    daily = covid.simulate(model(1000, [], disease=fatal, seedings=everyday)).daily
    survivors = 1000 - daily["dead"].iloc[12]
    assert_binomial(survivors, 1000, 0.5)
    infections = daily["new_infections"]
    assert infections[infections > 0].to_dict() == {
        day(0): 1000,
        day(13): survivors,
        day(26): survivors,
    }


def test_rare_imports_are_rounded_by_lot():
    rare = [covid.Seeding(rate=dict.fromkeys(map(day, range(400)), 0.3 / 5000))]
    daily = covid.simulate(model(5000, [], seedings=rare, days=400)).daily
    assert_binomial(daily["new_infections"].sum(), 400, 0.3)


def test_burn_in_has_no_transmission_and_the_immune_stay_so():
    early = [covid.Seeding(rate={day(-3): 1}, among=np.arange(0, N, 2))]
    immune = 0.25 * (np.arange(N) % 2)
    assert_binomial(
        secondary(pairs(seedings=early, immune_at_start=immune)), N // 2, 0.75 * (1 - 0.8**2)
    )


def test_vaccination_follows_the_queue_and_protects_after_its_delay():
    n, person = 40_000, np.arange(40_000)
    persons = {
        "age": np.where(person < n // 2, 30, 70),
        "vaccine_rank": np.where(person % 10, -person, np.nan),
    }
    vaccination = covid.Vaccination(share=0.45, days_to_immunity={None: 0.25, 2: 0.35, 5: 0.4})
    for exposed_on, protected in [(2, 0.0), (3, 0.35), (5, 0.35), (6, 0.75)]:
        seedings = [covid.Seeding(rate={day(exposed_on): 1})]
        epidemic = model(n, [], persons=persons, vaccination=vaccination, seedings=seedings, days=7)
        last = covid.simulate(epidemic).by_age.loc[day(6)]
        assert last.loc[[15, 60], "vaccinated"].tolist() == [0, 18_000]
        assert_binomial(n - last["ever_infected"].sum(), 18_000, protected)
