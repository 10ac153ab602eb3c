"""The mixing that results when everyone's random contacts are matched in pairs.

Matching is symmetric: a person is also sought by others, so realised partners do not follow the
rows of the age matrix, and some contacts stay unmatched. The paper matches only those that survive
beta times seasonality, and the emptier the urns, the more of them find nobody. Its procedure is run
here at a few levels, to measure this. The simulation then samples from the side of the infectious.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from dissertation.covid import checks
from dissertation.covid.kernel.bitsets import pack
from dissertation.covid.kernel.draws import pick
from dissertation.covid.kernel.transmission import Mixing
from dissertation.covid.networks import RandomNetwork
from dissertation.numerics.jit import jit

# At level k, the share 2**-k of the planned contacts is in the urns. Steps lie between two levels.
LAST_LEVEL, STEPS = 12, 16
CONTACTS_TO_MEASURE = 400_000
MOST_ROUNDS = 400


class Tally(NamedTuple):
    """Contacts in the urns, as shares of all."""

    wanted: np.ndarray  # by county and age group
    found: np.ndarray  # the same
    partner_ages: np.ndarray  # by both age groups
    at_home: np.ndarray  # by county


class Urns:
    """Those of one network. `age` and `county` are those of the whole population."""

    def __init__(
        self, network: RandomNetwork, members: np.ndarray, age: np.ndarray, county: np.ndarray
    ) -> None:
        self._same_county = float(network.same_county)
        self._age_cdf = _sought_ages(network).cumsum(axis=1)
        lowest_ages = [0] if network.age_mixing is None else network.age_mixing.index
        self._age_group = checks.age_groups(lowest_ages, network.name)
        self._shape = (int(county.max()) + 1, len(self._age_cdf))
        cell = county[members].astype(np.int32) * self._shape[1] + self._age_group[age[members]]
        sizes = np.bincount(cell, minlength=np.prod(self._shape))
        self._cell_start = np.append(0, sizes.cumsum()).astype(np.int32)
        self._is_member = pack(np.bincount(members, minlength=len(age)) > 0)
        self.pool = _sorted_by_cell(members, cell.astype(np.int32), self._cell_start)
        self._planned = np.diff(network._contact_cdf(), prepend=0).clip(min=0)
        self._mean_contacts = float(self._planned @ np.arange(len(self._planned)))
        self._tallies: dict[int, Tally] = {}
        self._mixings: dict[int, Mixing] = {}

    def mixing(self, share: float) -> Mixing:
        """On a day when this share of the planned contacts is in the urns."""
        steps = round(-STEPS * np.log2(max(share, 2.0**-LAST_LEVEL)))
        if steps not in self._mixings:
            level, beyond = divmod(steps, STEPS)
            ends = zip(self._tally(level), self._tally(level + (beyond > 0)), strict=True)
            between = Tally(*(near + (far - near) * beyond / STEPS for near, far in ends))
            self._mixings[steps] = self._realised(between)
        return self._mixings[steps]

    def pairs(
        self, seats: np.ndarray, contacts: np.ndarray, rng: np.random.Generator
    ) -> np.ndarray:
        """Of seats in the pool, whose holders have these contacts and seek in this order."""
        urns = self._shape[0], self._age_cdf, self._same_county
        return seats[match(contacts.astype(np.int32), self._cells(seats), *urns, rng)]

    def _cells(self, seats: np.ndarray) -> np.ndarray:
        return np.searchsorted(self._cell_start, seats, side="right") - 1

    def _tally(self, level: int) -> Tally:
        if level not in self._tallies:
            self._tallies[level] = self._measure(2.0**-level, np.random.default_rng(level))
        return self._tallies[level]

    def _measure(self, share: float, rng: np.random.Generator) -> Tally:
        shape, n = self._shape, len(self.pool)
        wanted, found = np.zeros(shape), np.zeros(shape)
        partner_ages, at_home = np.zeros((shape[1], shape[1])), np.zeros(shape[0])
        counts = np.arange(len(self._planned))
        at_most = special.bdtr(np.minimum.outer(counts, counts), counts, share) @ self._planned
        surviving = np.diff(at_most, prepend=0).clip(min=0)
        per_round = max(1.0, n * self._mean_contacts * share)
        for _ in range(min(MOST_ROUNDS, int(np.ceil(CONTACTS_TO_MEASURE / per_round)))):
            holders = rng.multinomial(n, surviving / surviving.sum())
            contacts = rng.permutation(np.repeat(counts[1:], holders[1:]))
            seats = rng.choice(n, len(contacts), replace=False)
            wanted += np.bincount(self._cells(seats), contacts, wanted.size).reshape(shape)
            pairs = self._cells(self.pairs(seats, contacts, rng))
            found += np.bincount(pairs.ravel(), minlength=found.size).reshape(shape)
            counties, ages = np.divmod(pairs, shape[1])
            np.add.at(partner_ages, (ages, ages[:, ::-1]), 1)
            at_home += 2 * np.bincount(counties[:, 0], counties[:, 0] == counties[:, 1], shape[0])
        return Tally(*(_ratio(x, wanted.sum()) for x in (wanted, found, partner_ages, at_home)))

    def _realised(self, tally: Tally) -> Mixing:
        wanted, found, partner_ages, at_home = tally
        # Single cells are too thin to measure, so age and county act as factors.
        by_age, by_county = (_ratio(found.sum(axis), wanted.sum(axis)) for axis in (0, 1))
        away = (found.sum(axis=1) - at_home).clip(min=0)
        return Mixing(
            is_member=self._is_member,
            age_group=self._age_group,
            cell_start=self._cell_start,
            pool=self.pool,
            matched=_ratio(np.outer(by_county, by_age), _ratio(found.sum(), wanted.sum())),
            partner_age_cdf=_ratio(partner_ages.cumsum(axis=1), partner_ages.sum(axis=1)[:, None]),
            stays_in_county=_ratio(at_home, found.sum(axis=1)),
            other_county_cdf=_ratio(away.cumsum(), away.sum()),
            mean_contacts=self._mean_contacts,
            most_contacts=len(self._planned) - 1,
        )


def _sought_ages(network: RandomNetwork) -> np.ndarray:
    if (rows := network.age_mixing) is None:
        return np.ones((1, 1))
    return rows.reindex(columns=rows.index, fill_value=0).to_numpy(float)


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
