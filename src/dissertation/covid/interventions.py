"""What holds an epidemic back: contact policies, isolation, tests and vaccines.

A `Path` is a number, or a Series with a value for every simulated date. Where a field says so, it
can also be a DataFrame of dates by regions or by ages. Shares are fractions, not percent.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from dissertation.covid.checks import Distribution, Path


@dataclass(frozen=True, kw_only=True, eq=False)
class Policies:
    """Who is admitted where, and how many contacts remain. By default nothing is restricted.

    An attendance of a admits those whose `priority` is at least 1 - a. Teachers come unless all
    children stay at home.

    Attributes:
        work_attendance: The share of workers who go to work. May be by region.
        school_attendance: The share of pupils who come every day. May be by the lowest age of
            each group.
        school_rotation: 1 where those who are not admitted come on alternate days. May be by age.
        childcare_attendance: The share of children who come. May be by age.
        vacation: 1 where schools and childcare are closed. May be by region.
        vacation_contact: The probability of one more random contact of the setting "other" on a
            day of vacation, for persons with `vacation_contacts`.
        hygiene: A multiplier between 0 and 1 on contacts at work, school and childcare.
        other_multiplier: The same for the setting "other".
        multiplier_per_person: In recurrent groups a multiplier is each person's probability of
            attending, so that a pair meets with its square. Otherwise it applies to the pair.
        hygiene_ends_home_office: On days with hygiene below 1, all workers are admitted to their
            recurrent groups.
    """

    work_attendance: Path = 1.0
    school_attendance: Path = 1.0
    school_rotation: Path = 0.0
    childcare_attendance: Path = 1.0
    vacation: Path = 0.0
    vacation_contact: float = 0.0
    hygiene: Path = 1.0
    other_multiplier: Path = 1.0
    multiplier_per_person: bool = False
    hygiene_ends_home_office: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Isolation:
    """The shares who keep their contacts after an event, outside and inside the household.

    The others, always those of the highest `compliance`, give them up wholly.

    Attributes:
        symptoms, symptoms_household: The shares while symptoms last.
        pcr, pcr_household: The shares after a positive PCR result.
        rapid, rapid_household: The shares after a positive rapid test.
        pcr_days: A known case isolates for so many days after the result, and while infected.
        rapid_days: The days of isolation after a positive rapid test, its own day included.
            Screening comes first, so those who isolate for this reason still test when due.
        at_weekend_work: If False, symptoms and PCR results keep nobody from recurrent work groups
            on Saturdays and Sundays.
    """

    symptoms: float = 1.0
    symptoms_household: float = 1.0
    pcr: float = 1.0
    pcr_household: float = 1.0
    rapid: float = 1.0
    rapid_household: float = 1.0
    pcr_days: int = 14
    rapid_days: int = 6
    at_weekend_work: bool = True


@dataclass(frozen=True, kw_only=True, eq=False)
class RapidTests:
    """Demand for rapid tests and their accuracy. A share s reaches the most compliant s of people.

    Attributes:
        sensitivity: The probability that an infected person tests positive, by days since the
            first infectious day, without gaps. The first value also holds before its day; after
            the last, a person tests like an uninfected one.
        sensitivity_when_over: If given, it replaces that value once infectiousness has ended.
        specificity: The probability that an uninfected person tests negative.
        work_share, teacher_share, pupil_share: Who tests when about to have contacts at work, in
            school or (teachers only) in childcare, if the interval has passed since the last test.
        private_share: Who tests on three occasions: before a weekly meeting; the day after a
            positive rapid test, PCR result or onset of symptoms in the household; and on own
            symptoms. The first two need `private_interval` days since the last test.
        work_interval, school_interval, private_interval: The days from a person's last rapid test,
            of any kind, until the next is due, from 1 to 31. Teachers have that of schools.
        symptom_days: Own symptoms prompt one test, up to so many days after their onset, unless a
            PCR result is pending or arrived within `days_since_pcr`.
        days_since_pcr: The days for which a PCR result makes that test needless, at most 31.
        random_among: If above 0, as many tests as were demanded go by lot to this share of people.
            Lots leave more persons due for a test, so demand is then higher than without them.
        random_share: If above 0, this share of people is tested by lot in a day, whatever the
            demand. They are drawn from `random_among`, or from everyone if that is 0.
        asymptomatic_prompt: A case that never has symptoms prompts tests, its own and its
            household's, on its first day of transmission, as if symptoms had just begun.
    """

    sensitivity: Mapping[int, float]
    sensitivity_when_over: float | None = None
    specificity: float = 1.0
    work_share: Path = 0.0
    teacher_share: Path = 0.0
    pupil_share: Path = 0.0
    private_share: Path = 0.0
    work_interval: Path = 7
    school_interval: Path = 7
    private_interval: Path = 4
    symptom_days: int = 2
    days_since_pcr: int = 4
    random_among: Path = 0.0
    random_share: Path = 0.0
    asymptomatic_prompt: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class PcrTests:
    """Positive PCR tests, whose results make the recorded cases.

    Attributes:
        share_detected: The tests of a day, as a share of the infections of the day before.
        share_symptomatic: The part of them that goes to persons with symptoms.
        days_to_result: The distribution of the delay, such as `{1: 0.6, 2: 0.4}`.
        confirmation: The share of positive rapid tests that lead to a PCR test on top of these.
        counts_repeats: Persons who await a result can be drawn again, and a known case that is
            confirmed again is recorded again.
    """

    share_detected: Path
    share_symptomatic: Path
    days_to_result: Distribution
    confirmation: float = 0.0
    counts_repeats: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Vaccination:
    """First doses go down the queue of `vaccine_rank`; protection is complete or absent.

    Attributes:
        share: The cumulative share of the population with a dose.
        days_to_immunity: The distribution of the days from dose to protection, in which None
            stands for a dose without effect: `{14: 0.75, None: 0.25}`.
    """

    share: Path
    days_to_immunity: Distribution
