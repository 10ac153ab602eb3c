"""The fast paths against a program that visits every person and contact."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from dissertation import covid
from dissertation.covid.matching import match
from tests.covid import builders
from tests.covid.literal import LiteralEpidemic, match_literally

MIXING = np.array([[0.8, 0.2], [0.5, 0.5]])


def outcomes(results):
    tests = results.rapid_tests.unstack()
    extra = {f"tests {c}": tests["tests", c] for c in ("work", "education", "private")}
    extra["positive"] = tests["positive", "any"]
    extra["true positive"] = tests["positive_and_infected", "any"]
    extra["variant"] = results.by_strain["new_infections"].unstack()["new"]
    return results.daily.join(results.by_network).assign(**extra)


def like_the_authors_program(model):
    return replace(
        model,
        policies=replace(model.policies, multiplier_per_person=True, hygiene_ends_home_office=True),
        isolation=replace(model.isolation, rapid_days=1, at_weekend_work=False),
        pcr_tests=replace(model.pcr_tests, counts_repeats=True),
        rapid_tests=replace(model.rapid_tests, asymptomatic_prompt=True),
    )


@pytest.mark.parametrize("variant", [lambda model: model, like_the_authors_program])
def test_whole_model_week_by_week(town, variant):
    model, n_slow, n_fast = variant(town), 6, 24
    slow = [LiteralEpidemic(model, seed).run() for seed in range(n_slow)]
    fast = [outcomes(covid.simulate(model, seed=seed))[slow[0].columns] for seed in range(n_fast)]
    slow, fast = (
        pd.concat([r.resample("W").sum().stack() for r in rs], axis=1) for rs in (slow, fast)
    )
    pooled = ((n_slow - 1) * slow.var(axis=1) + (n_fast - 1) * fast.var(axis=1)) / (
        n_slow + n_fast - 2
    )
    gap, allowed = (
        fast.mean(axis=1) - slow.mean(axis=1),
        4 * np.sqrt(pooled * (1 / n_slow + 1 / n_fast)),
    )
    assert (slow.groupby(level=1).sum().mean(axis=1) > 10).all(), "every mechanism must show"
    assert (gap.abs() <= allowed).all(), pd.DataFrame({"slow": slow.mean(axis=1), "gap": gap})[
        gap.abs() > allowed
    ]


@pytest.fixture(scope="module")
def crowd():
    """Unequal counties and age groups, whose wishes cannot all be met."""
    rng = np.random.default_rng(0)
    return rng.choice(2, 60_000, p=[0.3, 0.7]), rng.choice(3, 60_000, p=[0.1, 0.3, 0.6])


def cell_pairs(pairs, age_group, county):
    cells = (2 * county + age_group)[pairs]
    return np.bincount((6 * cells + cells[:, ::-1]).ravel(), minlength=36).reshape(6, 6)


def test_compiled_urn_against_the_literal_one(crowd):
    age_group, county = (values[:1500] for values in crowd)
    rng, slow, fast = np.random.default_rng(1), [], []
    for _ in range(20):
        contacts = rng.choice([0, 1, 5], 1500, p=[0.5, 0.3, 0.2]).astype(np.int32)
        pairs = match_literally(contacts, age_group, county, MIXING, 0.8, rng)
        slow.append(cell_pairs(pairs, age_group, county))
        turn, cells = rng.permutation(1500), (2 * county + age_group).astype(np.int32)
        pairs = turn[match(contacts[turn], cells[turn], 3, MIXING.cumsum(axis=1), 0.8, rng)]
        assert (np.bincount(pairs.ravel(), minlength=1500) <= contacts).all()
        assert (pairs[:, 0] != pairs[:, 1]).all()
        fast.append(cell_pairs(pairs, age_group, county))
    gaps = np.subtract(fast, slow).reshape(len(fast), -1)
    gaps = np.column_stack([gaps, gaps.sum(axis=1)])
    assert (np.abs(gaps.mean(axis=0)) <= 4 * gaps.std(axis=0, ddof=1) / np.sqrt(len(gaps))).all()


def test_one_sided_sampling_is_symmetric_and_meets_the_literal_partners(crowd):
    """Contacts from the young to the old equal those from the old to the young."""
    age_group, county = crowd
    network = covid.RandomNetwork(
        name="other",
        setting="other",
        n_contacts={0: 0.5, 4: 0.5},
        age_mixing=pd.DataFrame(MIXING, [0, 35], [0, 35]),
    )
    persons = {"age": 20 + 20 * age_group, "county": county}
    model = builders.model(len(county), [network], persons=persons, days=3, beta={"other": 0.1})
    flows, seeded_share, n_runs = [], 0.02, 150
    for group in (0, 1):
        among = np.flatnonzero(age_group == group)
        seeded = replace(
            model, seedings=[covid.Seeding(rate={builders.MONDAY: seeded_share}, among=among)]
        )
        runs = [
            covid.simulate(seeded, seed=seed).by_age["new_infections"] for seed in range(n_runs)
        ]
        flows.append(sum(runs)[builders.day(2)][35 - 20 * group] / n_runs / seeded_share)

    rng = np.random.default_rng(2)
    contacts = rng.binomial(rng.choice([0, 4], len(county)), 0.1)
    pairs = np.vstack(
        [match_literally(contacts, age_group, county, MIXING, 0.8, rng) for _ in range(2)]
    )
    literal = (age_group[pairs].sum(axis=1) == 1).sum() / 2
    assert flows[0] == pytest.approx(flows[1], rel=0.06)
    assert flows == pytest.approx([literal, literal], rel=0.06)
    sought = 0.2 * np.bincount(age_group) * [MIXING[0, 1], MIXING[1, 0]]
    assert sought[1] > 5 * sought[0], "the rows alone would be far from symmetric"
