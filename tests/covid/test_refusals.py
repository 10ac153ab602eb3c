"""Bad input is refused by name when the object is made."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation import covid
from tests.covid.builders import day, disease, groups_of, model

DATES = pd.date_range(day(0), day(34))


def changed(town, part, **values):
    return replace(town, **{part: replace(getattr(town, part), **values)})


def recurrent(**options):
    return model(3, [covid.RecurrentNetwork(**{"name": "club", "setting": "other"} | options)])


def random(**options):
    return covid.RandomNetwork(
        **{"name": "shop", "setting": "other", "n_contacts": {1: 1}} | options
    )


CASES = {
    r"beta\['work'\] is 1.2; it must lie in \[0, 1\]": lambda t: replace(
        t, beta={**t.beta, "work": 1.2}
    ),
    "beta names the unknown setting 'wrok'": lambda t: replace(t, beta={**t.beta, "wrok": 0.1}),
    "beta has no value for 'work'": lambda t: replace(t, beta={"household": 0.1}),
    "hygiene is nan at 2021-01-06": lambda t: changed(
        t, "policies", hygiene=pd.Series(0.5, DATES).mask(day(2) == DATES)
    ),
    "work_attendance is -0.1 at 2021-01-04, south": lambda t: changed(
        t, "policies", work_attendance=pd.DataFrame({"north": 1, "south": -0.1}, DATES)
    ),
    "work_attendance names the unknown region 'east'": lambda t: changed(
        t, "policies", work_attendance=pd.DataFrame({"north": 1, "south": 1, "east": 1}, DATES)
    ),
    "vacation has no column for the region 'south'": lambda t: changed(
        t, "policies", vacation=pd.DataFrame({"north": 1}, DATES)
    ),
    "work_attendance does not cover 2021-02-08": lambda t: replace(t, end=day(40)),
    "private_share does not cover 2021-01-04": lambda t: changed(
        t, "rapid_tests", private_share=pd.Series(0.5, DATES[1:])
    ),
    "work_interval holds 2.5": lambda t: changed(t, "rapid_tests", work_interval=2.5),
    "specificity is 99.4": lambda t: changed(t, "rapid_tests", specificity=99.4),
    "sensitivity needs consecutive days": lambda t: changed(
        t, "rapid_tests", sensitivity={0: 1, 2: 1}
    ),
    "isolation.pcr is 2": lambda t: changed(t, "isolation", pcr=2),
    "days_to_result: the probabilities sum to 0.9,": lambda t: changed(
        t, "pcr_tests", days_to_result={1: 0.9}
    ),
    "vaccination.share is cumulative, but it falls on 2021-01-05": lambda t: changed(
        t, "vaccination", share=pd.Series(np.linspace(1, 0, len(DATES)), DATES)
    ),
    r"seedings\[0\] names the unknown strain 'delta'": lambda t: replace(
        t, seedings=[covid.Seeding(rate={day(0): 0.1}, strain="delta")]
    ),
    "start is '4.1.2021', which is not a date": lambda t: replace(t, start="4.1.2021"),
    "end, 2020-01-01, lies before start": lambda t: replace(t, end="2020-01-01"),
    "to_death from age 60: the probabilities sum to 0.99,": lambda _: disease(
        to_death={0: {None: 1}, 60: {1: 0.41, 12: 0.22, 20: 0.29, 32: 0.07}}
    ),
    "latent: probability is 1.5 at 1": lambda _: disease(latent={1: 1.5, 2: -0.5}),
    "latent cannot be None": lambda _: disease(latent={None: 1}),
    "susceptibility: age groups must rise from 0": lambda _: disease(susceptibility={10: 1}),
    "immunity_days is 2": lambda _: disease(immunity_days=2),
    "'club': a group id is -1 at position 2": lambda _: recurrent(groups=[0, 0, -1]),
    "'club': a group id is nan": lambda _: recurrent(groups=[0, 0, np.nan]),
    "'club' has 2 group ids for 3 members": lambda _: recurrent(groups=[0, 0]),
    "'club': a person's row number is 3": lambda _: recurrent(members=[0, 3], groups=[0, 0]),
    "'club' lists person 1 more than once": lambda _: recurrent(members=[1, 1], groups=[0, 0]),
    "'club' names the unknown setting 'gym'": lambda _: recurrent(setting="gym", groups=[0] * 3),
    "'shop': n_contacts: the probabilities sum to 2,": lambda _: random(n_contacts={0: 1, 1: 1}),
    "age_mixing names the unknown age group 40": lambda _: random(
        age_mixing=pd.DataFrame([[1]], [0], [40])
    ),
    "age_mixing from age 0: the probabilities sum to 0.5,": lambda _: random(
        age_mixing=pd.DataFrame([[0.5]])
    ),
    "'work' is already taken": lambda _: model(2, [groups_of(2, 2, "work")] * 2),
    "unknown column 'complience'": lambda _: model(2, [], persons={"complience": 0.5}),
    "persons: compliance is 7 at 1": lambda _: model(2, [], persons={"compliance": [0, 7]}),
    "persons: county is missing at 1": lambda _: model(2, [], persons={"county": ["a", None]}),
}


@pytest.mark.parametrize("words", CASES)
def test_refusal(town, words):
    with pytest.raises(ValueError, match=words):
        CASES[words](town)
