"""Persons and their networks, checked and laid out for the kernel."""

import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from dissertation.covid import checks
from dissertation.covid.kernel.bitsets import pack
from dissertation.covid.kernel.records import MAX_AGE, MEMBERSHIP, PERSON, PLACE, RANKS, Groups
from dissertation.covid.matching import Urns
from dissertation.covid.networks import RandomNetwork, RecurrentNetwork
from dissertation.numerics.jit import jit

UNIFORM_TRAITS = ("compliance", "test_compliance", "priority")
FLAG_DEFAULTS = {
    "teacher": False,
    "attends_odd_days": False,
    "works_saturday": True,
    "works_sunday": True,
    "vacation_contacts": False,
}
COLUMNS = ("age", "county", "region", "vaccine_rank", *UNIFORM_TRAITS, *FLAG_DEFAULTS)
MOST_NETWORKS = 250
FILTER_STEP = RANKS // 32


class Cohorts(NamedTuple):
    """What policies can see of a person, with an entry for each combination that occurs."""

    region: np.ndarray
    age: np.ndarray  # 0 for those outside school and childcare
    teacher: np.ndarray
    attends_odd_days: np.ndarray
    works_saturday: np.ndarray
    works_sunday: np.ndarray
    vacation_contacts: np.ndarray


class Population:
    """Persons and their contact networks. Build it once; any number of models can share it.

    Args:
        persons: A row for each person, who is known by its number. Only `age` is required.

            - `age`: whole years.
            - `county`, `region`: any labels. Random contacts prefer the own county; policies and
              results can be by region.
            - `compliance`: in [0, 1]. Those with high values isolate and test privately.
            - `test_compliance`: the same for tests at work and at school.
            - `priority`: those with high values keep going to work, school or childcare.
            - `vaccine_rank`: low values are vaccinated first, missing ones never.
            - `teacher`: an adult who works in the groups of a school or of childcare.
            - `attends_odd_days`: the half of a rotating class that comes on odd days of the month.
            - `works_saturday`, `works_sunday`: true unless given.
            - `vacation_contacts`: has more random contacts in school vacations.

            Absent compliances, priorities, ranks and halves are drawn uniformly, always alike.
        networks: At most one has the setting "household".
        report_ages: The lowest ages of the groups by which results are reported.

    Example:
        >>> import numpy as np, pandas as pd
        >>> from dissertation import covid
        >>> homes = covid.RecurrentNetwork(
        ...     name="homes", setting="household", groups=np.arange(400) // 4
        ... )
        >>> population = covid.Population(pd.DataFrame({"age": [40] * 400}), [homes])
        >>> len(population)
        400
    """

    def __init__(
        self,
        persons: pd.DataFrame,
        networks: Sequence[RecurrentNetwork | RandomNetwork],
        *,
        report_ages: Sequence[int] = (0, 5, 15, 35, 60, 80),
    ) -> None:
        checks.known(persons.columns, COLUMNS, "persons", "column")
        if "age" not in persons or persons.empty:
            raise ValueError("persons needs the column 'age' and at least one row.")
        _check_networks(networks)
        self.persons = persons
        self.networks = tuple(networks)
        self.report_ages = tuple(report_ages)
        n = len(persons)

        people = self._people = np.zeros(n, PERSON)
        age = self._ages = checks.whole(persons["age"], "persons: age", 0, MAX_AGE).astype(np.uint8)
        places = np.zeros(n + 1, PLACE)
        places["county"][:n], _ = _codes(persons, "county")
        region, self.regions = _codes(persons, "region")
        for name in UNIFORM_TRAITS:
            values = checks.within(self._column(name), f"persons: {name}")
            people[name] = np.minimum(values * RANKS, RANKS - 1)
        stratum = region * len(report_ages)
        stratum += checks.age_groups(report_ages, "report_ages").astype(np.int32)[age]
        self._stratum_sizes = np.bincount(stratum, minlength=len(self.regions) * len(report_ages))
        places["stratum"][:n] = checks.whole(stratum, "Regions times age groups", 0, 2**16 - 1)

        members = [network._members(n) for network in networks]
        self._is_member = [_bitset(rows, n) for rows in members]
        flags = {name: self._flag(name) for name in FLAG_DEFAULTS}
        self._is_teacher = pack(flags["teacher"])
        is_pupil = np.zeros(n, bool)
        for network, rows in zip(networks, members, strict=True):
            if network.setting in ("school", "childcare"):
                is_pupil[rows] = ~flags["teacher"][rows]
        flags["attends_odd_days"] = flags["attends_odd_days"] & is_pupil
        people["cohort"], self._cohorts = _cohorts(region, age * is_pupil, flags)

        self._groups = _lay_out_groups(self.networks, members, places)
        self._urns = {
            index: Urns(network, members[index], age, places["county"][:n])
            for index, network in enumerate(networks)
            if isinstance(network, RandomNetwork)
        }
        cdfs = [net._contact_cdf() for net in networks if isinstance(net, RandomNetwork)]
        self._contact_cdf = np.ones((len(cdfs), max(map(len, cdfs), default=1)))
        for row, cdf in zip(self._contact_cdf, cdfs, strict=True):
            row[: len(cdf) - 1] = cdf[:-1]
        self._filters: dict[tuple[str, int], np.ndarray] = {}
        self._vaccine_queue = self._queue()
        self._queue_strata = places["stratum"][self._vaccine_queue]

    def __len__(self) -> int:
        return len(self._people)

    def __repr__(self) -> str:
        return f"Population({len(self):,} persons, {len(self.networks)} networks)"

    def _at_least(self, trait: str, cutoff: int) -> np.ndarray:
        """A bitset of those whose trait reaches the cutoff, and of a few just below it."""
        key = (trait, cutoff // FILTER_STEP * FILTER_STEP)
        if key not in self._filters:
            self._filters[key] = pack(self._people[trait] >= key[1])
        return self._filters[key]

    @cached_property
    def _fingerprint(self) -> str:
        """Changes with anything that a saved run refers to."""
        digest = hashlib.sha256(" ".join(network.name for network in self.networks).encode())
        groups = self._groups
        for array in (self._people, self._ages, groups.places, groups.members, self._vaccine_queue):
            digest.update(array.view(np.uint8).data)
        return digest.hexdigest()

    def _column(self, name: str) -> pd.Series | np.ndarray:
        if name in self.persons:
            return self.persons[name]
        return np.random.default_rng(COLUMNS.index(name)).random(len(self.persons))

    def _flag(self, name: str) -> np.ndarray:
        if name in self.persons:
            values = self.persons[name]
            if values.dtype != bool:
                return checks.whole(values, f"persons: {name}", 0, 1).astype(bool)
            return values.to_numpy()
        if name == "attends_odd_days":
            return self._column(name) < 0.5
        return np.full(len(self.persons), FLAG_DEFAULTS[name])

    def _queue(self) -> np.ndarray:
        rank = pd.Series(self._column("vaccine_rank")).reset_index(drop=True).dropna()
        values = checks.within(rank, "persons: vaccine_rank", -np.inf, np.inf)
        return rank.index.to_numpy(np.int32)[np.argsort(values, kind="stable")]


def _check_networks(networks: Sequence[RecurrentNetwork | RandomNetwork]) -> None:
    names = [network.name for network in networks]
    if repeated := [name for name in names if names.count(name) > 1 or name == "seeded"]:
        raise ValueError(f"The network name {repeated[0]!r} is already taken.")
    if sum(network.setting == "household" for network in networks) > 1:
        raise ValueError("Only one network can have the setting 'household'.")
    if len(networks) > MOST_NETWORKS:
        raise ValueError(f"There are {len(networks)} networks; the limit is {MOST_NETWORKS}.")


def _codes(persons: pd.DataFrame, column: str) -> tuple[np.ndarray, tuple[object, ...]]:
    if column not in persons:
        return np.zeros(len(persons), np.int32), ("all",)
    codes, labels = pd.factorize(persons[column], sort=True)
    if codes.min() < 0:
        raise ValueError(f"persons: {column} is missing at {persons.index[codes.argmin()]}.")
    if len(labels) > 2**16:
        raise ValueError(f"persons: {column} has {len(labels)} values; the limit is {2**16}.")
    return codes.astype(np.int32), tuple(labels.tolist())


def _bitset(rows: np.ndarray, n: int) -> np.ndarray:
    mask = np.zeros(n, bool)
    mask[rows] = True
    return pack(mask)


def _cohorts(
    region: np.ndarray, age: np.ndarray, flags: dict[str, np.ndarray]
) -> tuple[np.ndarray, Cohorts]:
    shape = (int(region.max()) + 1, MAX_AGE + 1, *(2,) * len(flags))
    codes, keys = pd.factorize(np.ravel_multi_index((region, age, *flags.values()), shape))
    if len(keys) > 2**16:
        raise ValueError(f"persons: {shape[0]} regions are too many to set policies for.")
    regions, ages, *bits = np.unravel_index(keys, shape)
    return codes, Cohorts(regions, ages, *(bit.astype(bool) for bit in bits))


def _lay_out_groups(
    networks: tuple[RecurrentNetwork | RandomNetwork, ...],
    members: list[np.ndarray],
    places: np.ndarray,
) -> Groups:
    recurrent = {i: net for i, net in enumerate(networks) if isinstance(net, RecurrentNetwork)}
    first = np.zeros(len(places), np.int32)
    for index in recurrent:
        first[1:][members[index]] += 1
    np.cumsum(first, out=first)
    places["first_membership"] = first
    groups = Groups(places, np.empty(first[-1], MEMBERSHIP), np.empty(first[-1], np.int32))
    next_free = first[:-1].copy()
    offset = 0
    for index, network in recurrent.items():
        name = f"The network {network.name!r}"
        rows = members[index]
        if np.shape(network.groups) != rows.shape:
            raise ValueError(
                f"{name} has {np.size(network.groups)} group ids for {len(rows)} members."
            )
        ids = checks.whole(network.groups, f"{name}: a group id", 0, 2**31 - 1)
        order = np.argsort(ids, kind="stable")
        groups.members[offset : offset + len(rows)] = rows[order]
        _enter_memberships(groups, ids[order], offset, index, next_free)
        offset += len(rows)
    return groups


@jit
def _enter_memberships(
    groups: Groups, sorted_ids: np.ndarray, offset: int, network: int, next_free: np.ndarray
) -> None:
    start = 0
    for end in range(1, len(sorted_ids) + 1):
        if end == len(sorted_ids) or sorted_ids[end] != sorted_ids[start]:
            for person in groups.members[offset + start : offset + end]:
                entry = groups.memberships[next_free[person]]
                entry.start = offset + start
                entry.size = end - start
                entry.network = network
                next_free[person] += 1
            start = end
