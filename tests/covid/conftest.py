import numpy as np
import pandas as pd
import pytest

from dissertation import covid
from tests.covid.builders import MONDAY, PUBLISHED, day


@pytest.fixture(scope="session")
def town():
    """A model in which every mechanism is at work, and strongly enough to show."""
    n, rng, dates = 9000, np.random.default_rng(1), pd.date_range(MONDAY, day(34))
    age, county = rng.integers(0, 85, n), np.arange(n) * 3 // n
    teacher = (age >= 25) & (age < 60) & (rng.random(n) < 0.1)
    workers = np.flatnonzero((age >= 18) & (age < 65) & ~teacher)
    traits = ("compliance", "test_compliance", "priority", "vaccine_rank")
    flags = ("attends_odd_days", "works_saturday", "works_sunday", "vacation_contacts")
    persons = pd.DataFrame(
        {"age": age, "county": county, "region": np.where(county == 0, "north", "south")}
        | {"teacher": teacher}
        | {name: rng.random(n) for name in traits}
        | {name: rng.random(n) < 0.5 for name in flags}
    )

    def recurrent(name, setting, members, size, weekdays=range(7)):
        groups = rng.permutation(len(members)) // size
        return covid.RecurrentNetwork(
            name=name, setting=setting, members=members, groups=groups, weekdays=weekdays
        )

    ages = [0, 30, 60]
    mixing = pd.DataFrame([[0.6, 0.3, 0.1], [0.3, 0.6, 0.1], [0.2, 0.4, 0.4]], ages, ages)
    random = {"n_contacts": {0: 0.7, 1: 0.2, 4: 0.1}, "age_mixing": mixing}
    in_school = np.flatnonzero(((age >= 6) & (age < 18)) | (teacher & (age < 50)))
    in_care = np.flatnonzero((age < 6) | (teacher & (age >= 50)))
    networks = [
        covid.RecurrentNetwork(name="household", setting="household", groups=np.arange(n) // 3),
        recurrent("team", "work", workers, 4),
        recurrent("client", "work", workers, 6, [2]),
        recurrent("class", "school", in_school, 12, range(5)),
        recurrent("course", "school", in_school, 12, range(5)),
        recurrent("nursery", "childcare", in_care, 8, range(5)),
        recurrent("friends", "other", np.arange(0, n, 4), 3),
        recurrent("club", "other", np.arange(0, n, 2), 4, [5]),
        covid.RandomNetwork(name="customers", setting="work", members=workers, **random),
        covid.RandomNetwork(name="strangers", setting="other", **random),
    ]

    def from_day(number, before, after):
        return pd.Series(np.where(dates < day(number), before, after), dates)

    def ramp(last):
        return pd.Series(np.linspace(0, last, len(dates)), dates)

    return covid.Model(
        population=covid.Population(persons, networks),
        disease=covid.Disease(
            latent=PUBLISHED.durations("infection_to_infectious")[0],
            infectious=PUBLISHED.durations("infectious_duration")[0],
            to_symptoms=PUBLISHED.durations("infectious_to_symptoms"),
            symptoms={6: 0.5, 9: 0.5},
            to_icu={0: {None: 1.0}, 50: {None: 0.6, 3: 0.4}},
            to_death={None: 0.5, 2: 0.5},
            to_recovery={1: 0.5, 8: 0.5},
            susceptibility={0: 0.6, 20: 1.0},
        ),
        start=MONDAY,
        end=dates[-1],
        beta={"household": 0.1, "work": 0.1, "school": 0.04, "childcare": 0.08, "other": 0.12},
        seasonality={"other": 0.9, "work": 0.5},
        strains={"old": 1.0, "new": 1.5},
        seedings=[
            covid.Seeding(rate={MONDAY: 0.04}, strain="old"),
            covid.Seeding(rate={day(3): 0.02}, strain="new"),
        ],
        policies=covid.Policies(
            work_attendance=pd.DataFrame({"north": 0.5, "south": 0.8}, dates),
            school_attendance=pd.DataFrame({0: from_day(9, 1, 0.4), 10: from_day(9, 1, 0.1)}),
            school_rotation=pd.DataFrame({0: 0, 14: 1}, dates),
            childcare_attendance=0.6,
            vacation=pd.DataFrame({"north": from_day(12, 0, 1), "south": from_day(28, 0, 1)}),
            vacation_contact=0.9,
            hygiene=from_day(7, 1, 0.7),
            other_multiplier=from_day(14, 0.9, 0.6),
        ),
        isolation=covid.Isolation(
            symptoms=0.3,
            symptoms_household=0.7,
            pcr=0.1,
            pcr_household=0.5,
            rapid=0.2,
            rapid_household=0.6,
        ),
        rapid_tests=covid.RapidTests(
            sensitivity={-1: 0.35, 0: 0.7} | dict.fromkeys(range(1, 11), 0.9),
            sensitivity_when_over=0.5,
            specificity=0.97,
            work_share=ramp(0.8),
            teacher_share=0.9,
            pupil_share=ramp(1),
            private_share=0.5,
            work_interval=from_day(15, 7, 3),
            school_interval=3,
        ),
        pcr_tests=covid.PcrTests(
            share_detected=0.3,
            share_symptomatic=0.7,
            days_to_result={1: 0.5, 3: 0.5},
            confirmation=0.8,
        ),
        vaccination=covid.Vaccination(
            share=ramp(0.7), days_to_immunity={None: 0.25, 3: 0.35, 6: 0.4}
        ),
    )
