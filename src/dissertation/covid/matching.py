"""The mixing that results when everyone's random contacts are matched in pairs.

Matching is symmetric: a person is also sought by others, so realised partners do not follow the
rows of the age matrix, and some contacts stay unmatched. The paper's urn procedure is run here,
once, to measure this. The simulation then samples from the side of the infectious alone.
"""

import numpy as np
import pandas as pd

from dissertation.covid import checks
from dissertation.covid.kernel.bitsets import pack
from dissertation.covid.kernel.draws import pick
from dissertation.covid.kernel.transmission import Mixing
from dissertation.covid.networks import RandomNetwork
from dissertation.numerics.jit import jit

# The paper matches only the contacts that survive beta times seasonality. The mixing hardly depends
# on that share, and holding it fixed keeps results smooth in the parameters.
SURVIVING_SHARE = 0.1
CONTACTS_TO_MEASURE = 600_000
MOST_ROUNDS = 200


def realised_mixing(
    network: RandomNetwork, members: np.ndarray, age: np.ndarray, county: np.ndarray
) -> Mixing:
    """`age` and `county` are those of the whole population."""
    sought = pd.DataFrame([[1.0]]) if network.age_mixing is None else network.age_mixing
    age_cdf = sought.reindex(columns=sought.index, fill_value=0).to_numpy(float).cumsum(axis=1)
    age_group = checks.age_groups(sought.index, network.name)
    shape = (int(county.max()) + 1, len(sought))
    cell = (county[members].astype(np.int32) * shape[1] + age_group[age[members]]).astype(np.int32)
    cell_size = np.bincount(cell, minlength=shape[0] * shape[1])
    cell_start = np.append(0, cell_size.cumsum()).astype(np.int32)

    contact_cdf = network._contact_cdf()
    mean_contacts = float((1 - contact_cdf[:-1]).sum())
    per_round = max(1.0, len(members) * mean_contacts * SURVIVING_SHARE)
    wanted, found = np.zeros(shape), np.zeros(shape)
    partner_ages = np.zeros((shape[1], shape[1]))
    at_home = np.zeros(shape[0])
    rng = np.random.default_rng(0)
    for _ in range(min(MOST_ROUNDS, int(np.ceil(CONTACTS_TO_MEASURE / per_round)))):
        contacts = _surviving_contacts(len(members), contact_cdf, rng)
        seekers = rng.permutation(np.flatnonzero(contacts))
        cells = cell[seekers]
        contacts = contacts[seekers]
        wanted += np.bincount(cells, contacts, wanted.size).reshape(shape)
        pairs = cells[match(contacts, cells, shape[0], age_cdf, float(network.same_county), rng)]
        found += np.bincount(pairs.ravel(), minlength=found.size).reshape(shape)
        counties, ages = np.divmod(pairs, shape[1])
        np.add.at(partner_ages, (ages, ages[:, ::-1]), 1)
        at_home += 2 * np.bincount(counties[:, 0], counties[:, 0] == counties[:, 1], shape[0])

    # Single cells are too thin to measure, so age and county act as factors.
    by_age, by_county = (_ratio(found.sum(axis), wanted.sum(axis)) for axis in (0, 1))
    return Mixing(
        is_member=pack(np.bincount(members, minlength=len(age)) > 0),
        age_group=age_group,
        cell_start=cell_start,
        pool=_sorted_by_cell(members, cell, cell_start),
        matched=_ratio(np.outer(by_county, by_age), _ratio(found.sum(), wanted.sum())),
        partner_age_cdf=_ratio(partner_ages.cumsum(axis=1), partner_ages.sum(axis=1)[:, None]),
        stays_in_county=_ratio(at_home, found.sum(axis=1)),
        other_county_cdf=_ratio((away := found.sum(axis=1) - at_home).cumsum(), away.sum()),
        mean_contacts=mean_contacts,
    )


@jit
def match(
    contacts: np.ndarray,
    cell: np.ndarray,
    n_counties: int,
    age_cdf: np.ndarray,
    same_county: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """Pairs of persons, by the urn procedure. Cell c * len(age_cdf) + a is county c, age group a.

    In turn, each person makes one attempt for each contact that is still open: draw a cell, then
    one of its open contacts. An empty cell or drawing oneself voids the attempt.
    """
    n_ages = len(age_cdf)
    # A cell's urn has a ticket for each open contact. Used tickets are cleared away when drawn.
    size = np.zeros(n_counties * n_ages, np.int64)
    for person in range(len(contacts)):
        size[cell[person]] += contacts[person]
    start = np.cumsum(size) - size
    tickets = np.empty(size.sum(), np.int32)
    end = start.copy()
    for person in range(len(contacts)):
        tickets[end[cell[person]] : end[cell[person]] + contacts[person]] = person
        end[cell[person]] += contacts[person]
    is_open = contacts.copy()
    in_urn = contacts.copy()

    pairs = np.empty((len(tickets) // 2, 2), np.int32)
    n_pairs = 0
    for person in range(len(contacts)):
        home, age = divmod(cell[person], n_ages)
        for _ in range(is_open[person]):
            county = home
            if n_counties > 1 and rng.random() >= same_county:
                county = (home + 1 + int((n_counties - 1) * rng.random())) % n_counties
            urn = county * n_ages + pick(age_cdf[age], rng.random())
            while end[urn] > start[urn]:
                seat = start[urn] + int((end[urn] - start[urn]) * rng.random())
                partner = tickets[seat]
                is_valid = rng.random() * in_urn[partner] < is_open[partner]
                if is_valid and partner == person:
                    break
                end[urn] -= 1
                tickets[seat] = tickets[end[urn]]
                in_urn[partner] -= 1
                if is_valid:
                    is_open[person] -= 1
                    is_open[partner] -= 1
                    pairs[n_pairs, 0], pairs[n_pairs, 1] = person, partner
                    n_pairs += 1
                    break
    return pairs[:n_pairs]


def _surviving_contacts(n: int, contact_cdf: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    planned = np.searchsorted(contact_cdf[:-1], rng.random(n), side="right")
    return rng.binomial(planned, SURVIVING_SHARE).astype(np.int32)


@jit
def _sorted_by_cell(members: np.ndarray, cell: np.ndarray, cell_start: np.ndarray) -> np.ndarray:
    pool = np.empty_like(members)
    end = cell_start.copy()
    for position, member in enumerate(members):
        pool[end[cell[position]]] = member
        end[cell[position]] += 1
    return pool


def _ratio(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    return numerator / np.where(denominator > 0, denominator, 1)
