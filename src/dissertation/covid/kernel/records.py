"""The memory layout that all steps share."""

from typing import Any, NamedTuple

import numpy as np

from dissertation.numerics.jit import jit

Array = np.ndarray
Record = Any  # one element of a structured array

# Without numba's runtime nothing is allocated, and passing arrays costs no reference counting.
step = jit(_nrt=False, error_model="numpy")
inline = jit(_nrt=False, error_model="numpy", forceinline=True)

NEVER = 30_000  # a day that does not come
RANKS = 2**16  # priorities and compliances are stored as ranks; a rule admits those >= a cutoff
MAX_AGE = 127

_TRAITS = [
    ("compliance", "u2"),
    ("test_compliance", "u2"),
    ("priority", "u2"),
    ("cohort", "u2"),  # persons whom every policy treats alike
]
_PLACE = [
    ("first_membership", "i4"),
    ("county", "u2"),
    ("stratum", "u2"),  # region by reported age group
]
# Apart, since the first is read far more often and then fits the processor's cache.
PERSON, PLACE = np.dtype(_TRAITS, align=True), np.dtype(_PLACE, align=True)

# A case repeats its person's traits, so that the daily passes read memory in order.
CASE = np.dtype(
    [
        ("person", "i4"),
        ("offspring", "i4"),
        *_PLACE,
        ("infected", "i2"),
        ("infectious_from", "i2"),
        ("infectious_until", "i2"),
        ("symptoms_from", "i2"),
        ("symptoms_until", "i2"),
        ("icu_from", "i2"),
        ("icu_until", "i2"),
        ("result_due", "i2"),
        ("result_known", "i2"),  # the day of the latest positive PCR result
        *_TRAITS,
        ("age", "u1"),
        ("n_memberships", "u1"),
        ("strain", "u1"),
        ("network", "u1"),  # where it was caught; one past the last network for a seeded case
        ("dies", "?"),
    ]
)

MEMBERSHIP = np.dtype([("start", "i4"), ("size", "i4"), ("network", "u1")], align=True)

# A contact that infects if the partner attends and has a susceptibility above the lot.
EXPOSURE = np.dtype(
    [("lot", "f8"), ("case", "i4"), ("partner", "i4"), ("network", "u1")], align=True
)

# A network on one day.
LAYER = np.dtype(
    [
        ("stream", "u8"),
        ("transmission", "f8"),  # beta times seasonality, and the multiplier if it acts on pairs
        ("multiplier", "f8"),  # of a person's attendance, or of the number of random contacts
        ("rule", "i4"),  # row of `DayState.cutoffs`
        ("random", "i4"),  # row of the tables of random networks; -1 for a recurrent one
        ("is_open", "?"),
        ("is_household", "?"),
        ("heeds_illness", "?"),
        ("has_vacation_contacts", "?"),
    ],
    align=True,
)

# Rows of the flags, which have a bit for each person. The first three last beyond the day.
(
    IMMUNE,
    PROTECTED,
    DEAD,
    IN_ICU_OR_DEAD,
    INFECTED,
    ISOLATES_AT_HOME,
    ISOLATES_OUTSIDE,
    TESTED_POSITIVE,
) = range(8)
N_FLAGS = 8

# Rows of the daily counts by stratum.
OUTCOMES = (
    "new_infections",
    "new_recorded",
    "new_deaths",
    "new_vaccinated",
    "infected",
    "infectious",
    "symptomatic",
    "in_icu",
    "infected_and_known",
    "stopped_infectious",
    "offspring_of_stopped",
)
NEW_INFECTIONS, NEW_RECORDED, NEW_DEATHS, NEW_VACCINATED = range(4)
N_INFECTED, N_INFECTIOUS, N_SYMPTOMATIC, N_IN_ICU, N_KNOWN, STOPPED, OFFSPRING = range(4, 11)


@inline
def lookahead(items: Array, position: int, distance: int) -> int:
    """The item that a loop will reach soon, so that its memory can be fetched meanwhile."""
    return items[min(position + distance, len(items) - 1)]


class DayState(NamedTuple):
    """What decides who is where."""

    people: Array  # PERSON
    ages: Array
    flags: Array
    layers: Array  # LAYER
    cutoffs: Array  # by rule and cohort: the lowest priority that is admitted
    vacation_contacts: Array  # by cohort: the probability of one more random contact
    contact_cdf: Array  # by random network
    rapid_cutoff_home: int  # the lowest compliance that isolates after a positive rapid test
    rapid_cutoff_others: int


class Groups(NamedTuple):
    """All recurrent groups, from the person's side and from the group's."""

    places: Array  # PLACE, with one more entry at the end
    memberships: Array  # MEMBERSHIP, by person
    members: Array  # persons, by group


def cutoff(share: Any) -> Any:
    """The rank from which on lies this share of a uniform trait."""
    return np.rint((1 - np.asarray(share)) * RANKS).astype(np.int32)
