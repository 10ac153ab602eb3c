"""A small epidemic against runs of the authors' simulator; see reference/README.md."""

import functools
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dissertation import covid
from tests.covid.builders import MONDAY, PUBLISHED, day, published_disease

HERE = Path(__file__).parent
N_RUNS = {"groups_only": 200, "with_random": 50}
ALLOWANCE = {"groups_only": 0.0, "with_random": 0.01}  # for sampling contacts from one side


def reference_model(inputs, with_random):
    person = np.arange(inputs["n"])
    persons = pd.DataFrame(
        {
            "age": 10 * (person % 9),
            "county": person // 9 % inputs["n_counties"],
            "compliance": (37 * person % 100 + 0.5) / 100,
        }
    )
    groups = {
        "household": person // inputs["household_size"],
        "work": person % inputs["n_work_groups"],
    }
    networks = [covid.RecurrentNetwork(name=k, setting=k, groups=ids) for k, ids in groups.items()]
    random = covid.RandomNetwork(
        name="random",
        setting="other",
        n_contacts=PUBLISHED.n_contacts("other_non_recurrent"),
        age_mixing=PUBLISHED.age_mixing("other_non_recurrent"),
    )
    networks += [random] * with_random
    return covid.Model(
        population=covid.Population(persons, networks),
        disease=replace(published_disease(), icu_beds_per_100k=None),
        start=MONDAY,
        end=day(inputs["days"]),
        beta={network.name: inputs[f"beta_{network.name}"] for network in networks},
        seedings=[covid.Seeding(rate={MONDAY: 1.0}, among=person[:: inputs["seed_modulus"]])],
        isolation=covid.Isolation(symptoms=0.15, symptoms_household=0.7),
    )


@functools.cache
def our_runs(inputs, variant):
    model, runs = reference_model(json.loads(inputs), variant == "with_random"), []
    for seed in range(N_RUNS[variant]):
        results = covid.simulate(model, seed=seed)
        channels = results.by_network.reindex(columns=["household", "work", "random"], fill_value=0)
        outcomes = results.daily.join(channels.cumsum().add_prefix("cum_"))
        runs.append(outcomes.reset_index(drop=True).stack())
    return pd.concat(runs, axis=1)


def assert_agreement(inputs_folder, outputs_folder, variant):
    table = pd.read_csv(outputs_folder / "small_epidemic_outputs.csv")
    theirs = table[table["variant"] == variant].set_index(["day", "outcome"])
    assert len(theirs) > 0
    ours = our_runs((inputs_folder / "small_epidemic_inputs.json").read_text(), variant).reindex(
        theirs.index
    )

    # Pooled, since a variance from a dozen runs is too rough for hundreds of comparisons.
    n, m = theirs["n_runs"], N_RUNS[variant]
    variance = ((n - 1) * theirs["sd"] ** 2 + (m - 1) * ours.var(axis=1)) / (n + m - 2)
    allowed = 4 * np.sqrt(variance * (1 / n + 1 / m)) + ALLOWANCE[variant] * theirs["mean"]
    gap = ours.mean(axis=1) - theirs["mean"]
    agrees = gap.abs() <= allowed
    assert agrees.all(), theirs.assign(gap=gap, allowed=allowed)[~agrees]


@pytest.mark.reference
@pytest.mark.parametrize("variant", N_RUNS)
def test_small_epidemic(reference_dir, variant):
    assert_agreement(reference_dir, reference_dir, variant)


@pytest.mark.parametrize("variant", N_RUNS)
def test_small_epidemic_against_more_runs(variant):
    assert_agreement(HERE / "reference", HERE / "more_runs", variant)
