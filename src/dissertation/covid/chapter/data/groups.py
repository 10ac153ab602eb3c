"""Ways to put persons into recurrent groups. Each gives the members and their group ids."""

from collections.abc import Iterator, Mapping

import numpy as np

Grouping = tuple[np.ndarray, np.ndarray]


def shuffled_within(persons: np.ndarray, keys: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Sorted by `keys`, which has an entry for everyone, and in random order within a key."""
    return persons[np.argsort(keys[persons] + rng.random(len(persons)))]


def daily_groups(
    persons: np.ndarray, strata: np.ndarray, contacts: Mapping[int, float], rng: np.random.Generator
) -> Grouping:
    """Groups within strata, in which a person has n contacts with probability `contacts[n]`.

    A group of size s holds s persons, so sizes are drawn with weight p(s - 1) / s.
    """
    sizes = np.array(list(contacts)) + 1
    weights = np.array(list(contacts.values())) / sizes
    members = shuffled_within(persons, strata, rng)
    ends = rng.choice(sizes, len(members), p=weights / weights.sum()).cumsum()
    opens_group = np.diff(strata[members], prepend=-1) != 0
    opens_group[ends[ends < len(members)]] = True
    return members, opens_group.cumsum() - 1


def weekly_pairs(
    persons: np.ndarray,
    county: np.ndarray,
    contacts: Mapping[int, float],
    n_slots: int,
    same_county: float,
    rng: np.random.Generator,
) -> Iterator[Grouping]:
    """A pairing for each slot. Someone with n weekly contacts enters with chance n / slots."""
    probabilities = np.array(list(contacts.values()))
    weekly = rng.choice(list(contacts), len(persons), p=probabilities / probabilities.sum())
    for _ in range(n_slots):
        entrants = persons[rng.random(len(persons)) * n_slots < weekly]
        is_local = rng.random(len(entrants)) < same_county
        local = shuffled_within(entrants[is_local], county, rng)
        # The odd one out of a county looks for a partner in the whole country.
        counts = np.bincount(county[local])
        odd_ones = (counts.cumsum() - 1)[counts % 2 == 1]
        national = rng.permutation(np.append(entrants[~is_local], local[odd_ones]))
        members = np.append(np.delete(local, odd_ones), national[: len(national) // 2 * 2])
        yield members, np.arange(len(members)) // 2


def classes(
    children: np.ndarray,
    strata: np.ndarray,
    county: np.ndarray,
    size: int,
    rng: np.random.Generator,
) -> Grouping:
    """Groups of about `size` within strata, filled county by county so that few mix counties."""
    members = shuffled_within(children, strata * (county.max() + 1) + county, rng)
    counts = np.unique_counts(strata[members]).counts
    n_groups = np.maximum(1, np.rint(counts / size)).astype(int)
    seat = np.arange(len(members)) - np.repeat(counts.cumsum() - counts, counts)
    within = seat * np.repeat(n_groups, counts) // np.repeat(counts, counts)
    return members, within + np.repeat(n_groups.cumsum() - n_groups, counts)
