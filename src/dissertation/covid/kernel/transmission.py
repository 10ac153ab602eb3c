"""New infections, pushed from the infectious: P = beta * seasonality * strain * susceptibility.

Each step appends to `cases`, of which `n` are in use, and returns the new `n`.
"""

from typing import NamedTuple

import numpy as np

from dissertation.covid.kernel.attendance import (
    FIRST_CONTACT,
    N_CONTACTS,
    attends,
    is_available,
    n_contacts,
    prefetch_flags,
)
from dissertation.covid.kernel.bitsets import add, has, prefetch_bit
from dissertation.covid.kernel.draws import Stream, bisect, pick, substream, uniform
from dissertation.covid.kernel.intrinsics import prefetch
from dissertation.covid.kernel.records import (
    DEAD,
    IMMUNE,
    ISOLATES_AT_HOME,
    PROTECTED,
    Array,
    DayState,
    Groups,
    Record,
    inline,
    lookahead,
    step,
)

# To find a partner. A cell gets this many times the tries that it would take with everyone present.
PATIENCE = 30
MOST_CELLS = 20
TRIES = 200


class Mixing(NamedTuple):
    """Whom the members of one random network meet, as realised by the urn matcher."""

    is_member: Array  # bitset
    age_group: Array  # by age
    cell_start: Array  # by county and age group, flattened, with one more entry at the end
    pool: Array  # members, by cell
    matched: Array  # by county and age group: the share of contacts that find a partner
    partner_age_cdf: Array  # by own age group
    stays_in_county: Array  # by county
    other_county_cdf: Array
    mean_contacts: float
    most_contacts: int


@inline
def is_susceptible(flags: Array, person: int) -> bool:
    return not (has(flags[IMMUNE], person) | has(flags[PROTECTED], person))


@inline
def _prefetch_partner(today: DayState, person: int) -> None:
    prefetch(today.people, person)
    prefetch(today.ages, person)
    prefetch_bit(today.flags[IMMUNE], person)
    prefetch_bit(today.flags[PROTECTED], person)
    prefetch_flags(today, person)


@inline
def open_case(flags: Array, case: Record, person: int, strain: int, network: int) -> None:
    add(flags[IMMUNE], person)
    case.person = person
    case.strain = strain
    case.network = network


@step
def infect_in_groups(
    today: DayState,
    groups: Groups,
    exposures: Array,
    infectious: Array,
    strains: Array,
    susceptibility: Array,
    cases: Array,
    n: int,
) -> int:
    """Everyone who attends a group meets everyone else who does.

    Most contacts fail before it matters who the partner is. The others wait in `exposures`, so that
    their partners can be fetched from memory together.
    """
    waiting = 0
    for position, index in enumerate(infectious):
        prefetch(cases, lookahead(infectious, position, 16))
        upcoming = cases[lookahead(infectious, position, 6)]
        prefetch(groups.memberships, upcoming.first_membership)
        prefetch(groups.memberships, upcoming.first_membership + upcoming.n_memberships - 1)
        prefetch_bit(today.flags[ISOLATES_AT_HOME], upcoming.person)
        prefetch_flags(today, upcoming.person)
        case = cases[index]
        for entry in range(case.first_membership, case.first_membership + case.n_memberships):
            group = groups.memberships[entry]
            layer = today.layers[group.network]
            if not (layer.is_open & (group.size > 1) & attends(today, layer, case.person, case)):
                continue
            highest = layer.transmission * strains[case.strain]
            for seat in range(group.size):
                exposure = exposures[waiting]
                exposure.case = index
                exposure.network = group.network
                exposure.partner = group.start + seat
                exposure.lot = uniform(layer.stream, case.person, FIRST_CONTACT + seat) / highest
                waiting += exposure.lot < 1
                if waiting == len(exposures):
                    n = _expose(today, groups, exposures, susceptibility, cases, n)
                    waiting = 0
    return _expose(today, groups, exposures[:waiting], susceptibility, cases, n)


@step
def _expose(
    today: DayState, groups: Groups, exposures: Array, susceptibility: Array, cases: Array, n: int
) -> int:
    for exposure in exposures:
        exposure.partner = groups.members[exposure.partner]  # from the seat to the person in it
    for exposure in exposures:
        _prefetch_partner(today, exposure.partner)
    for exposure in exposures:
        partner = exposure.partner
        case = cases[exposure.case]
        if (
            is_susceptible(today.flags, partner)
            & (exposure.lot < susceptibility[today.ages[partner]])
            & attends(today, today.layers[exposure.network], partner, today.people[partner])
        ):
            open_case(today.flags, cases[n], partner, case.strain, exposure.network)
            case.offspring += 1
            n += 1
    return n


@step
def infect_at_random(
    today: DayState,
    network: int,
    mixing: Mixing,
    met: Array,
    infectious: Array,
    strains: Array,
    susceptibility: Array,
    cases: Array,
    n: int,
) -> int:
    """Each contact of an infectious person takes one that a partner has open today.

    `met` counts, by person and from zero, the contacts that are taken.
    """
    layer = today.layers[network]
    for position, index in enumerate(infectious):
        prefetch(cases, lookahead(infectious, position, 24))
        upcoming = cases[lookahead(infectious, position, 10)].person
        prefetch_bit(mixing.is_member, upcoming)
        prefetch_flags(today, upcoming)
        case = cases[index]
        if not (has(mixing.is_member, case.person) & is_available(today, layer, case.person, case)):
            continue
        matched = mixing.matched[case.county, mixing.age_group[case.age]]
        highest = layer.transmission * strains[case.strain] * matched
        for contact in range(n_contacts(today, layer, case.person, case)):
            draws = substream(layer.stream, case.person, FIRST_CONTACT + contact)
            u = uniform(draws, 0, 0)
            if u >= highest:
                continue
            partner = _find_partner(today, layer, mixing, met, case, draws)
            if partner < 0:
                continue
            met[partner] += 1
            is_passed_on = u < highest * susceptibility[today.ages[partner]]
            if is_passed_on and is_susceptible(today.flags, partner):
                open_case(today.flags, cases[n], partner, case.strain, network)
                case.offspring += 1
                n += 1
    return n


@inline
def _find_partner(
    today: DayState, layer: Record, mixing: Mixing, met: Array, case: Record, draws: Stream
) -> int:
    """Someone present, in proportion to their open contacts; -1 if nobody is found.

    Expected contacts will not do as weights. A day's exposures pile up on the few who have many
    contacts that day, and each of these can be infected only once.
    """
    extra = int(layer.has_vacation_contacts)
    slots = int(np.ceil((mixing.most_contacts + extra) * layer.multiplier))
    tries = int(min(PATIENCE * slots / (layer.multiplier * (mixing.mean_contacts or 1)), 2**20))
    cdf = today.contact_cdf[layer.random]
    ages = mixing.partner_age_cdf[mixing.age_group[case.age]]
    stretch = 1 / layer.multiplier
    for visit in range(1, MOST_CELLS + 1):
        county = case.county
        if uniform(draws, visit, 0) >= mixing.stays_in_county[county]:
            county = _another_county(mixing, case, substream(draws, visit, 1))
        cell = county * len(ages) + pick(ages, uniform(draws, visit, 2))
        start = mixing.cell_start[cell]
        size = mixing.cell_start[cell + 1] - start
        lots = substream(draws, visit, 3)
        for attempt in range(tries if size else 0):
            seat = size * uniform(lots, attempt, 0)
            partner = mixing.pool[start + int(seat)]
            slot = int(slots * (seat - int(seat)))
            # Most have planned too few contacts to fill this slot, which takes no look at them.
            too_few = int(slot * stretch) - extra
            if too_few >= 0 and uniform(layer.stream, partner, N_CONTACTS) < cdf[too_few]:
                continue
            _prefetch_partner(today, partner)
            prefetch(met, partner)
            traits = today.people[partner]
            if (
                partner != case.person
                and is_available(today, layer, partner, traits)
                and slot + met[partner] < n_contacts(today, layer, partner, traits)
            ):
                return partner
    return -1


@inline
def _another_county(mixing: Mixing, case: Record, draws: Stream) -> int:
    for attempt in range(TRIES):
        county = bisect(mixing.other_county_cdf, uniform(draws, attempt, 0))
        if county != case.county:
            break
    return county


@step
def infect_from_outside(
    flags: Array,
    among: Array,
    expected: float,
    strain: int,
    network: int,
    draws: Stream,
    cases: Array,
    n: int,
) -> int:
    """Infect `expected` susceptible persons of `among`, rounded by lot, or all that there are."""
    goal = n + int(expected + uniform(draws, 0, 0))
    tries = min(20 * (goal - n) + 100, 4 * len(among))
    for attempt in range(tries + len(among)):
        if n == goal:
            break
        # If the lots keep hitting the immune, a sweep finds the last susceptible persons.
        seat = int(len(among) * uniform(draws, attempt, 1)) if attempt < tries else attempt - tries
        if is_susceptible(flags, among[seat]) and not has(flags[DEAD], among[seat]):
            open_case(flags, cases[n], among[seat], strain, network)
            n += 1
    return n
