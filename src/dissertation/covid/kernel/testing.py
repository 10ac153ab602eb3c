"""Who takes a test, and with what result. Steps read lists of persons and fill bitsets."""

from typing import NamedTuple

from dissertation.covid.kernel.attendance import is_available, is_drawn, n_contacts
from dissertation.covid.kernel.bitsets import add, discard, has
from dissertation.covid.kernel.course import is_infected, is_infectious, onset
from dissertation.covid.kernel.draws import Stream, pick, uniform
from dissertation.covid.kernel.intrinsics import prefetch
from dissertation.covid.kernel.records import Array, DayState, Groups, lookahead, step

RESULT, CONFIRMATION = range(2)


class Accuracy(NamedTuple):
    sensitivity: Array  # by days since the first infectious day, from `first_day` on
    first_day: int
    when_over: float  # replaces it once infectiousness has ended; negative if it does not
    false_positive: float


@step
def add_available(
    today: DayState, candidates: Array, network: int, is_private: bool, cutoff: int, chosen: Array
) -> None:
    """Add the candidates who comply and whom nothing keeps from the network."""
    layer = today.layers[network]
    for position, person in enumerate(candidates):
        prefetch(today.people, lookahead(candidates, position, 32))
        traits = today.people[person]
        complies = (traits.compliance if is_private else traits.test_compliance) >= cutoff
        add(chosen, person, complies & is_available(today, layer, person, traits))


@step
def move_drawn_forward(today: DayState, candidates: Array, network: int, is_member: Array) -> int:
    """Put first the members whose lots give them contacts today. Returns their number."""
    layer = today.layers[network]
    n_drawn = 0
    for position in range(len(candidates)):
        person = candidates[position]
        if layer.random < 0:
            drawn = is_drawn(layer, person)
        else:
            drawn = n_contacts(today, layer, person, today.people[person]) > 0
        candidates[position] = candidates[n_drawn]
        candidates[n_drawn] = person
        n_drawn += drawn & has(is_member, person)
    return n_drawn


@step
def alert_households(
    index_cases: Array, groups: Groups, network: int, people: Array, cutoff: int, alerted: Array
) -> None:
    """Add the compliant members of the informants' households."""
    for person in index_cases:
        first, last = groups.places[person], groups.places[person + 1]
        for entry in range(first.first_membership, last.first_membership):
            group = groups.memberships[entry]
            if group.network == network:
                for member in groups.members[group.start : group.start + group.size]:
                    add(alerted, member, people[member].compliance >= cutoff)
                break


@step
def add_cases(cases: Array, chosen: Array, persons: Array) -> None:
    for index in chosen:
        add(persons, cases[index].person)


@step
def add_recent_onsets(
    cases: Array, onsets: Array, day: int, cutoff: int, tested_on: Array, demand: Array
) -> None:
    """Add the compliant who have had no rapid test since their symptoms began."""
    for index in onsets:
        case = cases[index]
        wants = case.compliance >= cutoff
        for earlier in range(onset(case) + 1, day):
            wants &= not has(tested_on[earlier % len(tested_on)], case.person)
        add(demand, case.person, wants)


@step
def draw_persons(
    people: Array, cutoff: int, probability: float, draws: Stream, chosen: Array
) -> None:
    """Add each person whose test compliance reaches the cutoff with this probability."""
    for person in range(len(people)):
        drawn = uniform(draws, person, 0) < probability
        add(chosen, person, drawn & (people[person].test_compliance >= cutoff))


@step
def read_rapid_tests(
    tested: Array,
    tested_persons: Array,
    cases: Array,
    active: Array,
    day: int,
    accuracy: Accuracy,
    confirmation: float,
    draws: Stream,
    positive: Array,
    confirming: Array,
) -> int:
    """Fill `positive`, and list the cases that go on to a PCR test. Returns their number."""
    for person in tested_persons:
        if uniform(draws, person, RESULT) < accuracy.false_positive:
            add(positive, person)
    n_confirming = 0
    for index in active:
        case = cases[index]
        if not has(tested, case.person):
            continue
        since = day - 1 - case.infectious_from
        if since - accuracy.first_day < len(accuracy.sensitivity):
            sensitivity = accuracy.sensitivity[max(0, since - accuracy.first_day)]
            if accuracy.when_over >= 0 and since >= 0 and not is_infectious(case, day - 1):
                sensitivity = accuracy.when_over
            discard(positive, case.person)
            add(positive, case.person, uniform(draws, case.person, RESULT) < sensitivity)
        if (
            has(positive, case.person)
            and is_infected(case, day - 1)
            and uniform(draws, case.person, CONFIRMATION) < confirmation
        ):
            confirming[n_confirming] = index
            n_confirming += 1
    return n_confirming


@step
def draw_lots(cases: Array, pool: Array, draws: Stream, lots: Array) -> None:
    for position, index in enumerate(pool):
        lots[position] = uniform(draws, cases[index].person, 0)


@step
def take_pcr_tests(
    cases: Array, chosen: Array, day: int, repeats: bool, cdf: Array, days: Array, draws: Stream
) -> None:
    """A repeated test replaces a pending one, and its result is recorded like a first."""
    for index in chosen:
        case = cases[index]
        if repeats or case.result_due < 0:
            case.result_due = day + days[pick(cdf, uniform(draws, case.person, 0))]
