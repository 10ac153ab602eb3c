"""The synthetic population: persons with their traits, and their recurrent groups."""

from typing import Any

import numpy as np
import pandas as pd

from dissertation.covid.chapter.data.groups import (
    Grouping,
    classes,
    daily_groups,
    shuffled_within,
    weekly_pairs,
)
from dissertation.covid.chapter.data.published import Published
from dissertation.covid.chapter.data.vaccine_queue import ADULT, vaccine_ranks

OCCUPATIONS = ("at home", "worker", "nursery", "preschool", "school", "teacher", "retired")
AT_HOME, WORKER, NURSERY, PRESCHOOL, SCHOOL, TEACHER, RETIRED = range(len(OCCUPATIONS))
TEACHER_AGES = (25, 68)
SECONDARY_SCHOOL = 10


def synthesize(
    sample: pd.DataFrame, counties: pd.DataFrame, published: Published, n_households: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The persons, and a table of network, person and group. The same inputs give the same ones."""
    rng = np.random.default_rng(2020)
    persons = _draw_households(sample, counties, n_households, rng)
    age, household = persons["age"].to_numpy(), persons["household"].to_numpy()
    county = persons["county"].cat.codes.to_numpy(np.int32)
    state = persons["region"].cat.codes.to_numpy(np.int32)
    occupation = _occupations(age, persons.pop("employed").to_numpy(), published, rng)

    networks: dict[str, Grouping] = {"household": (np.arange(len(age)), household)}
    education, teaches_young = _education(occupation, age, county, state, published, rng)
    networks |= education | _work_and_leisure(occupation, age, county, published, rng)

    def in_household_with(mask: np.ndarray) -> np.ndarray:
        return (np.bincount(household, mask) > 0)[household]

    # Emergency care goes first to the children who have no adult at home.
    is_minded = in_household_with((age >= ADULT) & np.isin(occupation, (AT_HOME, RETIRED)))
    young = np.flatnonzero(age < published["emergency_care_below_age"])
    priority = rng.random(len(age), np.float32) * (occupation == WORKER)
    priority[shuffled_within(young, ~is_minded, rng)] = (np.arange(len(young)) + 0.5) / len(young)

    persons["occupation"] = pd.Categorical.from_codes(occupation, OCCUPATIONS)
    persons["teacher"] = occupation == TEACHER
    persons["priority"] = priority
    persons["compliance"], persons["test_compliance"] = rng.random((2, len(age)), np.float32)
    persons["attends_odd_days"] = _halves(education["school_1"], len(age))
    persons["vacation_contacts"] = in_household_with(occupation >= NURSERY)
    persons["vaccine_rank"] = vaccine_ranks(
        age, priority * (occupation == WORKER), occupation == TEACHER, teaches_young, published, rng
    )
    sizes = [len(members) for members, _ in networks.values()]
    names = pd.Categorical.from_codes(np.repeat(np.arange(len(sizes), dtype="i1"), sizes), networks)
    members, groups = (np.concatenate(p, dtype="i4") for p in zip(*networks.values(), strict=True))
    return persons, pd.DataFrame({"network": names, "person": members, "group": groups}, copy=False)


def setting_of(network: str) -> str:
    return "childcare" if network in ("nursery", "preschool") else network.split("_")[0]


def _draw_households(
    sample: pd.DataFrame, counties: pd.DataFrame, n: int, rng: np.random.Generator
) -> pd.DataFrame:
    """Ordered by county, so that persons who meet lie close together in memory."""
    sample = sample.sort_values("household", kind="stable")
    _, first, size = np.unique(sample["household"], return_index=True, return_counts=True)
    weight = sample["weight"].to_numpy()[first]
    drawn = rng.choice(len(first), n, p=weight / weight.sum())
    per_county = rng.multinomial(n, counties["residents"] / counties["residents"].sum())
    household = np.repeat(np.arange(n, dtype=np.int32), size[drawn])
    row = (first[drawn] - (size[drawn].cumsum() - size[drawn]))[household] + np.arange(
        len(household)
    )
    place = np.repeat(np.arange(len(counties)), per_county)[household]
    flags = ("employed", "works_saturday", "works_sunday")
    return pd.DataFrame(
        {
            "household": household,
            "age": sample["age"].to_numpy(np.uint8)[row],
            "county": pd.Categorical(counties["county"])[place],
            "region": pd.Categorical(counties["state"])[place],
        }
        | {flag: sample[flag].to_numpy(bool)[row] for flag in flags}
    )


def _occupations(
    age: np.ndarray, employed: np.ndarray, published: Published, rng: np.random.Generator
) -> np.ndarray:
    has_place = rng.random(len(age)) < published["nursery_share_under_3"]
    rules: list[tuple[np.ndarray, Any]] = [  # the first that applies
        (age < published["preschool_min_age"], np.where(has_place, NURSERY, AT_HOME)),
        (age <= published["preschool_max_age"], PRESCHOOL),
        (employed, WORKER),
        (age <= published["school_max_age"], SCHOOL),
        (age > published["retired_above_age"], RETIRED),
    ]
    return np.select([c for c, _ in rules], [o for _, o in rules], AT_HOME).astype(np.int8)


def _education(
    occupation: np.ndarray,
    age: np.ndarray,
    county: np.ndarray,
    state: np.ndarray,
    published: Published,
    rng: np.random.Generator,
) -> tuple[dict[str, Grouping], np.ndarray]:
    """The groups, and who teaches children under ten. Workers who are hired become teachers."""
    facilities = {
        "nursery": (NURSERY, state, "nursery_group_children", "nursery_group_adults"),
        "preschool": (PRESCHOOL, state, "preschool_group_children", "preschool_group_adults"),
        "school": (SCHOOL, state * 128 + age, "class_size", "teachers_per_meeting"),
    }
    networks, teaches_young = {}, np.zeros(len(age), bool)
    for name, (attending, strata, size, adults) in facilities.items():
        children = np.flatnonzero(occupation == attending)
        children, group = classes(children, strata, county, published[size], rng)
        # A post for each adult of each group, known by the group's first child.
        posts = np.repeat(np.flatnonzero(np.diff(group, prepend=-1)), published[adults])
        is_suitable = (occupation == WORKER) & (age >= TEACHER_AGES[0]) & (age <= TEACHER_AGES[1])
        teachers, posts = _hire(posts, children, np.flatnonzero(is_suitable), county, state, rng)
        occupation[teachers] = TEACHER
        teaches_young[teachers] = age[children[posts]] < SECONDARY_SCHOOL
        meetings = range(1, 1 + published["class_meetings_per_day"])
        for label in [f"school_{k}" for k in meetings] if name == "school" else [name]:
            networks[label] = np.append(children, teachers), np.append(group, group[posts])
            teachers = shuffled_within(teachers, state * (county.max() + 1) + county, rng)
    return networks, teaches_young


def _hire(
    posts: np.ndarray,
    children: np.ndarray,
    workers: np.ndarray,
    county: np.ndarray,
    state: np.ndarray,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """Teachers from each post's state, and their posts; both ordered by county, so most match."""
    hired, filled = [], []
    for code in np.unique(state[children]):
        local, pool = posts[state[children[posts]] == code], workers[state[workers] == code]
        local = local[np.argsort(county[children[local]], kind="stable")][: len(pool)]
        hired.append(shuffled_within(rng.choice(pool, len(local), replace=False), county, rng))
        filled.append(local)
    return np.concatenate(hired), np.concatenate(filled)


def _work_and_leisure(
    occupation: np.ndarray,
    age: np.ndarray,
    county: np.ndarray,
    published: Published,
    rng: np.random.Generator,
) -> dict[str, Grouping]:
    # Daily work groups share a county, daily leisure groups also a decade of age. A worker who is
    # alone in a group stays listed, since going to work prompts tests.
    settings = {
        "work": (np.flatnonzero(occupation == WORKER), county),
        "other": (np.arange(len(age)), county * 9 + np.minimum(age // 10, 8)),
    }
    networks = {}
    for name, (persons, strata) in settings.items():
        daily, weekly = (published.n_contacts(f"{name}_recurrent_{k}") for k in ("daily", "weekly"))
        members, group = daily_groups(persons, strata, daily, rng)
        kept = (np.bincount(group)[group] > 1) | (name == "work")
        networks[f"{name}_daily"] = members[kept], group[kept]
        slots, local = published[f"{name}_weekly_slots"], published["same_county_share"]
        for slot, pairs in enumerate(weekly_pairs(persons, county, weekly, slots, local, rng)):
            networks[f"{name}_weekly_{slot}"] = pairs
    return networks


def _halves(school: Grouping, n: int) -> np.ndarray:
    """Pupils are listed class by class, so every second one makes half of each class."""
    odd = np.zeros(n, bool)
    odd[school[0][::2]] = True
    return odd
