"""What names, order and the calendar may change.

Random numbers are keyed by a person's row, a network's name and the date. A change in one of these
draws another run from the same distribution. Other labels change nothing at all.
"""

from dataclasses import fields, is_dataclass, replace

import numpy as np
import pandas as pd
import pytest

from dissertation import covid
from dissertation.covid.comparison import FLOWS, daily_series

N_RUNS = 24


def rebuilt(model, persons=None, networks=None, **changes):
    old = model.population
    persons = old.persons if persons is None else persons
    population = covid.Population(persons, networks or old.networks)
    return replace(model, population=population, **changes)


def other_group_ids(town, rng):
    def renumbered(network):
        if isinstance(network, covid.RandomNetwork):
            return network
        return replace(
            network, groups=7 * rng.permutation(network.groups.max() + 1)[network.groups]
        )

    return rebuilt(town, networks=[*map(renumbered, town.population.networks)])


def other_index_and_columns(town, rng):
    persons = town.population.persons
    return rebuilt(town, persons.iloc[:, ::-1].set_axis(rng.permutation(len(persons)) + 100))


def counties_named_in_order(town, _):
    persons = town.population.persons
    return rebuilt(town, persons.assign(county=np.array(["a", "b", "c"])[persons["county"]]))


def regions_renamed(town, _):
    names, persons = {"north": "up", "south": "down"}, town.population.persons
    tables = {
        name: getattr(town.policies, name).rename(columns=names)
        for name in ("work_attendance", "vacation")
    }
    persons = persons.assign(region=persons["region"].map(names))
    return rebuilt(town, persons, policies=replace(town.policies, **tables))


def other_units_of_strains_and_ranks(town, _):
    persons = town.population.persons
    persons = persons.assign(vaccine_rank=1000 * persons["vaccine_rank"] - 50)
    return rebuilt(town, persons, strains={name: 64 * x for name, x in town.strains.items()})


def rows_shuffled(town, rng):
    n = len(town.population)
    order = rng.permutation(n)
    new_row = np.argsort(order)
    networks = [
        replace(network, members=new_row if network.members is None else new_row[network.members])
        for network in town.population.networks
    ]
    return rebuilt(town, town.population.persons.iloc[order], networks)


def counties_reversed(town, _):
    return rebuilt(town, town.population.persons.assign(county=lambda p: -p["county"]))


def networks_renamed_and_reversed(town, _):
    networks = [replace(n, name=f"the {n.name}") for n in reversed(town.population.networks)]
    return rebuilt(town, networks=networks)


def twenty_eight_years_later(item, _=None):
    """Weekdays, days of the month and seasons are then the same."""
    if isinstance(item, pd.Timestamp):
        return item + pd.DateOffset(years=28)
    if isinstance(item, pd.Series | pd.DataFrame) and isinstance(item.index, pd.DatetimeIndex):
        return item.rename(index=twenty_eight_years_later)
    if isinstance(item, dict):
        return {twenty_eight_years_later(key): value for key, value in item.items()}
    if isinstance(item, list):
        return [*map(twenty_eight_years_later, item)]
    if is_dataclass(item):
        parts = {f.name: getattr(item, f.name) for f in fields(item) if f.init}
        return replace(item, **{k: twenty_eight_years_later(v) for k, v in parts.items()})
    return item


@pytest.mark.parametrize(
    "change",
    [
        other_group_ids,
        other_index_and_columns,
        counties_named_in_order,
        regions_renamed,
        other_units_of_strains_and_ranks,
    ],
)
def test_the_same_run(town, change):
    changed = change(town, np.random.default_rng(0))
    before, after = (daily_series(covid.simulate(model, seed=1)) for model in (town, changed))
    assert (before[FLOWS].sum() > 0).all()
    pd.testing.assert_frame_equal(before, after)


def totals(model):
    runs = (daily_series(covid.simulate(model, seed=seed)) for seed in range(N_RUNS))
    return pd.DataFrame([run[FLOWS].sum() for run in runs])


@pytest.fixture(scope="module")
def town_totals(town):
    return totals(town)


@pytest.mark.parametrize(
    "change",
    [rows_shuffled, counties_reversed, networks_renamed_and_reversed, twenty_eight_years_later],
)
def test_the_same_distribution(town, town_totals, change):
    changed = totals(change(town, np.random.default_rng(0)))
    error = np.hypot(changed.sem(), town_totals.sem())
    assert not changed.equals(town_totals)
    assert error["new_infections"] < 0.02 * town_totals["new_infections"].mean()
    assert ((changed.mean() - town_totals.mean()).abs() <= 4 * error).all()
