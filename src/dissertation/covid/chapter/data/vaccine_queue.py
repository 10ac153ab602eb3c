"""The order of vaccination, after the priority groups of Germany's standing commission."""

import numpy as np

from dissertation.covid.chapter.data.published import Published

ADULT, ADOLESCENT = 18, 12


def vaccine_ranks(
    age: np.ndarray,
    work_priority: np.ndarray,
    is_teacher: np.ndarray,
    teaches_young: np.ndarray,
    published: Published,
    rng: np.random.Generator,
) -> np.ndarray:
    """The priority group plus a uniform draw; missing for those who refuse."""

    def value(name: str) -> float:
        return published[f"vaccine_{name}"]

    def add_at_random(n: float, to: int, older_from: int, older_share: float) -> None:
        """Adults with a medical condition, which the population does not record."""
        for is_older, share in ((True, older_share), (False, 1 - older_share)):
            pool = np.flatnonzero((group > to) & (age >= ADULT) & ((age >= older_from) == is_older))
            group[rng.choice(pool, min(len(pool), max(0, round(n * share))), replace=False)] = to

    rules = [
        (age >= value("group1_min_age")) | (work_priority >= value("group1_work_priority")),
        (age >= value("group2_min_age")) | teaches_young,
        (age >= value("group3_min_age"))
        | is_teacher
        | (work_priority > value("group3_work_priority")),
        age >= value("group4_min_age"),
        age >= ADOLESCENT,
    ]
    group = np.select(rules, [1, 2, 3, 4, 5], 6).astype(np.int8)
    by_age = np.count_nonzero((group == 2) & (age >= value("group2_min_age")))
    places = value("group2_population_share") * len(age) - by_age
    add_at_random(places, 2, 50, value("group2_random_share_50_plus"))
    places = value("group3_random_adult_share") * np.count_nonzero(age >= ADULT)
    add_at_random(places, 3, 45, value("group3_random_share_45_plus"))
    refuses = rng.random(len(age)) < value("refusers")
    return np.where(refuses, np.nan, group + rng.random(len(age)))
