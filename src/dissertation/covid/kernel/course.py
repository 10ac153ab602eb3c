"""The course of each case. It is drawn whole at infection, so nothing has to count down."""

from typing import NamedTuple

from dissertation.covid.kernel.bitsets import add, discard, has, prefetch_bit
from dissertation.covid.kernel.draws import Stream, pick, uniform
from dissertation.covid.kernel.intrinsics import prefetch
from dissertation.covid.kernel.records import (
    DEAD,
    IMMUNE,
    IN_ICU_OR_DEAD,
    INFECTED,
    ISOLATES_AT_HOME,
    ISOLATES_OUTSIDE,
    N_IN_ICU,
    N_INFECTED,
    N_INFECTIOUS,
    N_KNOWN,
    N_SYMPTOMATIC,
    NEVER,
    NEW_DEATHS,
    NEW_INFECTIONS,
    NEW_RECORDED,
    OFFSPRING,
    STOPPED,
    Array,
    Record,
    inline,
    lookahead,
    step,
)

LATENT, INFECTIOUS, TO_SYMPTOMS, SYMPTOMS, TO_ICU, TO_DEATH, TO_RECOVERY = range(7)

# Rows of the lists of cases that the morning hands to the other steps.
SPREADERS, PCR_SYMPTOMATIC, PCR_OTHERS, ICU_ARRIVALS, HOUSEHOLD_ALERTS, RECENT_ONSETS = range(6)
N_LISTS = 6


class Durations(NamedTuple):
    """By transition, age and alternative. An event that does not happen takes NEVER days."""

    cdf: Array
    days: Array


class Behavior(NamedTuple):
    """The lowest compliance that withdraws, and the windows of days that the morning needs."""

    symptoms_home: int
    symptoms_others: int
    known_home: int
    known_others: int
    rapid_home: int
    rapid_others: int
    known_days: int
    symptom_days: int
    days_since_pcr: int
    detectable_days: int
    draws_pending: bool
    asymptomatic_prompt: bool


@inline
def _duration(durations: Durations, transition: int, case: Record, draws: Stream) -> int:
    u = uniform(draws, case.person, transition)
    return durations.days[transition, case.age, pick(durations.cdf[transition, case.age], u)]


@step
def draw_courses(
    new: Array,
    people: Array,
    ages: Array,
    places: Array,
    durations: Durations,
    draws: Stream,
    day: int,
) -> None:
    """Fill in today's cases. A person's course is the same whenever they are infected."""
    for case in new:  # apart from the draws, so that the cache misses overlap
        traits = people[case.person]
        place = places[case.person]
        case.compliance = traits.compliance
        case.test_compliance = traits.test_compliance
        case.priority = traits.priority
        case.cohort = traits.cohort
        case.age = ages[case.person]
        case.county = place.county
        case.stratum = place.stratum
        case.first_membership = place.first_membership
        case.n_memberships = places[case.person + 1].first_membership - place.first_membership
    for case in new:
        case.infected = day
        case.offspring = 0
        case.dies = False
        case.result_due = case.result_known = -NEVER
        case.infectious_from = day + _duration(durations, LATENT, case, draws)
        case.infectious_until = case.infectious_from + _duration(durations, INFECTIOUS, case, draws)
        case.symptoms_from = case.icu_from = NEVER
        case.symptoms_until = case.icu_until = -NEVER
        wait = _duration(durations, TO_SYMPTOMS, case, draws)
        if wait == NEVER:
            continue
        case.symptoms_from = case.infectious_from + wait
        case.symptoms_until = case.symptoms_from + _duration(durations, SYMPTOMS, case, draws)
        wait = _duration(durations, TO_ICU, case, draws)
        if wait == NEVER:
            continue
        case.icu_from = case.symptoms_from + wait
        stay = _duration(durations, TO_DEATH, case, draws)
        case.dies = stay != NEVER
        if not case.dies:
            stay = _duration(durations, TO_RECOVERY, case, draws)
        case.icu_until = case.symptoms_until = case.icu_from + stay
        if not case.dies:
            case.infectious_until = min(case.infectious_until, case.icu_until)


@inline
def is_infectious(case: Record, day: int) -> bool:
    return (case.infectious_from <= day) & (day < case.infectious_until)


@inline
def is_symptomatic(case: Record, day: int) -> bool:
    return (case.symptoms_from <= day) & (day < case.symptoms_until)


@inline
def is_in_icu(case: Record, day: int) -> bool:
    return (case.icu_from <= day) & (day < case.icu_until)


@inline
def is_dead(case: Record, day: int) -> bool:
    return case.dies & (case.icu_until <= day)


@inline
def is_infected(case: Record, day: int) -> bool:
    """Latent, infectious or symptomatic at the end of the day."""
    return ((day < case.infectious_until) | is_symptomatic(case, day)) & ~is_dead(case, day)


@inline
def onset(case: Record) -> int:
    """Of symptoms. For a case without any, the day that the authors' program takes for it."""
    return case.infectious_from - 1 if case.symptoms_from == NEVER else case.symptoms_from


@inline
def _append_if(lists: Array, sizes: Array, row: int, index: int, belongs: int) -> None:
    lists[row, sizes[row]] = index  # without a branch, which would be mispredicted
    sizes[row] += belongs


@step
def begin_day(
    cases: Array,
    active: Array,
    day: int,
    behavior: Behavior,
    flags: Array,
    lists: Array,
    sizes: Array,
) -> int:
    """Set today's flags and lists from last night's states. Returns the beds taken tonight."""
    night = day - 1
    beds_taken = 0
    for position, index in enumerate(active):
        prefetch(cases, lookahead(active, position, 32))
        upcoming = cases[lookahead(active, position, 12)].person
        prefetch_bit(flags[INFECTED], upcoming)
        prefetch_bit(flags[ISOLATES_AT_HOME], upcoming)
        prefetch_bit(flags[ISOLATES_OUTSIDE], upcoming)
        case = cases[index]
        infected = is_infected(case, night)
        symptomatic = is_symptomatic(case, night)
        icu_or_dead = is_in_icu(case, night) | is_dead(case, night)
        known = case.result_known >= 0
        knows = known & (infected | (day - case.result_known <= behavior.known_days))
        home = (symptomatic & (case.compliance >= behavior.symptoms_home)) | (
            knows & (case.compliance >= behavior.known_home)
        )
        others = (symptomatic & (case.compliance >= behavior.symptoms_others)) | (
            knows & (case.compliance >= behavior.known_others)
        )
        add(flags[INFECTED], case.person, infected)
        add(flags[ISOLATES_AT_HOME], case.person, home | icu_or_dead)
        add(flags[ISOLATES_OUTSIDE], case.person, others | icu_or_dead)
        if icu_or_dead:
            add(flags[IN_ICU_OR_DEAD], case.person)
            beds_taken += is_in_icu(case, day)

        eligible = infected & ~known & (behavior.draws_pending | (case.result_due < day))
        prompts = behavior.asymptomatic_prompt & (night >= case.infectious_from)
        days_ill = night - (onset(case) if prompts else case.symptoms_from)
        recent_onset = (days_ill >= 0) & (days_ill <= behavior.symptom_days) & ~icu_or_dead
        without_pcr = night - case.result_due > behavior.days_since_pcr
        _append_if(lists, sizes, SPREADERS, index, is_infectious(case, night) & ~icu_or_dead)
        _append_if(lists, sizes, PCR_SYMPTOMATIC, index, eligible & symptomatic)
        _append_if(lists, sizes, PCR_OTHERS, index, eligible & ~symptomatic)
        _append_if(lists, sizes, ICU_ARRIVALS, index, case.icu_from == day)
        _append_if(
            lists, sizes, HOUSEHOLD_ALERTS, index, (days_ill == 1) | (case.result_known == night)
        )
        _append_if(lists, sizes, RECENT_ONSETS, index, recent_onset & without_pcr)
    return beds_taken


@step
def turn_away(cases: Array, arrivals: Array, day: int) -> None:
    """Those who need intensive care and get no bed die."""
    for index in arrivals:
        case = cases[index]
        case.dies = True
        case.icu_until = day
        case.symptoms_until = day


@step
def end_day(
    cases: Array,
    active: Array,
    day: int,
    behavior: Behavior,
    flags: Array,
    counts: Array,
    recorded_by_strain: Array,
) -> int:
    """Deliver PCR results and count. Finished cases leave `active`; returns how many stay."""
    n_staying = 0
    for index in active:
        case = cases[index]
        tally = counts[case.stratum]
        if case.result_due == day:
            case.result_known = day
            tally[NEW_RECORDED] += 1
            recorded_by_strain[case.strain] += 1
        if case.dies and case.icu_until == day:
            add(flags[DEAD], case.person)
            tally[NEW_DEATHS] += 1
        infected = is_infected(case, day)
        stops = case.infectious_until == day
        tally[NEW_INFECTIONS] += case.infected == day
        tally[N_INFECTED] += infected
        tally[N_INFECTIOUS] += is_infectious(case, day)
        tally[N_SYMPTOMATIC] += is_symptomatic(case, day)
        tally[N_IN_ICU] += is_in_icu(case, day)
        tally[N_KNOWN] += infected & (case.result_known >= 0)
        tally[STOPPED] += stops
        tally[OFFSPRING] += stops * case.offspring
        last_day = max(
            max(case.infectious_until, case.symptoms_until),
            max(
                case.infectious_from + behavior.detectable_days + 1,
                case.result_due + max(1, behavior.known_days),
            ),
        )
        active[n_staying] = index
        n_staying += day < last_day
    return n_staying


@step
def end_immunity(old: Array, flags: Array) -> None:
    for case in old:
        if not has(flags[DEAD], case.person):
            discard(flags[IMMUNE], case.person)
