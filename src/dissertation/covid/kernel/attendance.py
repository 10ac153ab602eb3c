"""Whether a person takes part in a network today. It is worked out only when a step asks."""

from dissertation.covid.kernel.bitsets import has, prefetch_bit
from dissertation.covid.kernel.draws import pick, uniform
from dissertation.covid.kernel.records import (
    IN_ICU_OR_DEAD,
    ISOLATES_AT_HOME,
    ISOLATES_OUTSIDE,
    TESTED_POSITIVE,
    Array,
    DayState,
    Record,
    inline,
    step,
)

# Draws of a person in a network's stream. Those from FIRST_CONTACT on belong to single contacts.
ATTENDANCE, N_CONTACTS, VACATION, FIRST_CONTACT = range(4)
SAMPLE = 256  # members, to tell how full the urns are


@inline
def prefetch_flags(today: DayState, person: int) -> None:
    """Start to load what `is_available` reads outside the household."""
    prefetch_bit(today.flags[ISOLATES_OUTSIDE], person)
    prefetch_bit(today.flags[TESTED_POSITIVE], person)


@inline
def is_available(today: DayState, layer: Record, person: int, traits: Record) -> bool:
    """Admitted by the policy, and neither isolating, in intensive care nor dead."""
    if layer.is_household:
        isolates = ISOLATES_AT_HOME
        rapid_cutoff = today.rapid_cutoff_home
    else:
        isolates = ISOLATES_OUTSIDE
        rapid_cutoff = today.rapid_cutoff_others
    # `&` in place of `and`: these conditions are too random for the processor to predict.
    return (
        (traits.priority >= today.cutoffs[layer.rule, traits.cohort])
        & ~has(today.flags[isolates if layer.heeds_illness else IN_ICU_OR_DEAD], person)
        & ~(has(today.flags[TESTED_POSITIVE], person) & (traits.compliance >= rapid_cutoff))
    )


@step
def share_available(today: DayState, network: int, members: Array) -> float:
    """Among a sample that is spread evenly over the members."""
    n = min(SAMPLE, len(members))
    available = 0
    for position in range(n):
        person = members[position * len(members) // n]
        available += is_available(today, today.layers[network], person, today.people[person])
    return available / max(n, 1)


@inline
def is_drawn(layer: Record, person: int) -> bool:
    return uniform(layer.stream, person, ATTENDANCE) < layer.multiplier


@inline
def attends(today: DayState, layer: Record, person: int, traits: Record) -> bool:
    """For a member of a recurrent network."""
    return is_drawn(layer, person) & is_available(today, layer, person, traits)


@inline
def n_contacts(today: DayState, layer: Record, person: int, traits: Record) -> int:
    """For a member of a random network: planned contacts times the multiplier, rounded by lot.

    It is what the person has if available.
    """
    planned = pick(today.contact_cdf[layer.random], uniform(layer.stream, person, N_CONTACTS))
    if layer.has_vacation_contacts:
        planned += uniform(layer.stream, person, VACATION) < today.vacation_contacts[traits.cohort]
    if planned == 0:
        return 0
    return int(planned * layer.multiplier + uniform(layer.stream, person, ATTENDANCE))
