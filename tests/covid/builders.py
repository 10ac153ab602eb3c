"""Small models for the tests."""

import functools

import numpy as np
import pandas as pd

from dissertation.covid import Disease, Model, Population, RecurrentNetwork, Seeding
from dissertation.covid.chapter import Germany
from dissertation.covid.chapter.config import PARAMETER_FILES
from dissertation.covid.chapter.data.published import read_published

MONDAY = pd.Timestamp("2021-01-04")
PUBLISHED = read_published(PARAMETER_FILES)


def day(number):
    return MONDAY + pd.Timedelta(days=number)


def disease(**changes):
    """One latent day and three infectious ones, without symptoms."""
    durations = {"latent": {1: 1}, "infectious": {3: 1}, "symptoms": {5: 1}, "to_recovery": {4: 1}}
    never = {name: {None: 1} for name in ("to_symptoms", "to_icu", "to_death")}
    return Disease(**durations | never | changes)


@functools.cache
def published_disease():
    return Germany.from_files(n_households=5_000).model().disease


def groups_of(size, n, setting="household", **options):
    options.setdefault("name", setting)
    return RecurrentNetwork(setting=setting, groups=np.arange(n) // size, **options)


def model(n, networks, *, seeded=(), days=30, persons=None, **options):
    """The seeded are infected on day 0, a Monday."""
    population = Population(pd.DataFrame({"age": np.full(n, 30)} | (persons or {})), networks)
    defaults = {
        "disease": disease(),
        "beta": {network.setting: 0.0 for network in networks},
        "seedings": [Seeding(rate={MONDAY: 1.0}, among=np.asarray(seeded, int))],
    }
    return Model(population=population, start=MONDAY, end=day(days - 1), **defaults | options)


def assert_binomial(count, n, p):
    assert abs(count - n * p) <= 4 * np.sqrt(n * p * (1 - p)), f"{count / n:.5f} against {p:.5f}"
