"""The model: an epidemic among persons who meet in networks, day by day.

Contacts. Each network belongs to a setting s: household, work, school, childcare or other. In a
recurrent network, all who attend a group meet each other. In a random one, each person draws a
number of contacts, and partners by age and county. A policy multiplier m_s(t) scales the number of
random contacts, and a recurrent pair meets with probability m_s(t), or with its square if the
multiplier applies to each person. Households have m = 1.

Transmission. On day t, a contact with someone who transmits strain k infects a susceptible person
of age a with probability

    p = beta_s(t) f_s(t) zeta_a sigma_k / max(sigma),
    f_s(t) = 1 - kappa_s (1 - cos(2 pi d(t) / 365)) / 2,

    beta    `Model.beta`, the probability per contact
    f       the seasonal factor on the day of the year d(t); kappa is `Model.seasonality`
    zeta    `Disease.susceptibility`
    sigma   `Model.strains`, their relative infectiousness

Natural history. The durations of a case are drawn at infection, by age. With a latent period L and
an infectious period D, someone infected on day t transmits on days t + L + 1 to t + L + D. Symptoms
may follow, then intensive care, then death. Infection and an effective vaccine give complete
immunity against all strains.

Behavior. Each person has a fixed priority and two fixed compliances in [0, 1], one private and one
for tests at work and at school. Every rule is a threshold on one of them:

    attends work, school or childcare    if priority >= 1 - attendance(t)
    takes a rapid test when it is due    if compliance >= 1 - share tested(t)
    isolates on symptoms or a result     if compliance >= share who keep their contacts

Detection. With I(t) new infections, share_detected(t) I(t - 1) infected persons take a PCR test on
day t, as do some of those with a positive rapid test. They are recorded when the result arrives.

`simulation` has the order of these steps within a day.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from numpy.typing import ArrayLike

from dissertation.covid.checks import Date, Path
from dissertation.covid.disease import Disease
from dissertation.covid.interventions import Isolation, PcrTests, Policies, RapidTests, Vaccination
from dissertation.covid.population import Population
from dissertation.covid.schedule import Schedule
from dissertation.covid.seeding import Seeding


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    """An epidemic from `start` to `end`, both included. Vary it with `dataclasses.replace`.

    A contact infects with probability beta * seasonal factor * strain * susceptibility. All inputs
    are checked when the model is made. PCR tests and vaccination also run in a burn-in, so their
    paths must cover it.

    A `Path` is a number, or a Series with a value for every simulated date. `simulate` has an
    example.

    Attributes:
        population: The persons and their networks.
        disease: The natural history of a case.
        start, end: The first and the last day, as dates or as text such as "2021-04-06".
        beta: The probability of infection per contact, as a `Path` for each setting, or for the
            name of a network, which takes precedence.
        seedings: The initial and the imported cases.
        seasonality: By setting, the share by which transmission is lower in midsummer than at the
            turn of the year: the factor is 1 - kappa (1 - cos(2 pi day of year / 365)) / 2.
        strains: Their relative infectiousness. All are divided by the largest, so beta belongs to
            the most infectious strain, even before it arrives.
        immune_at_start: A probability for everyone, or one for each person. It does not wane.
        policies: Closures and limits on contacts. By default there are none.
        isolation: Who gives up contacts when ill or found positive. By default nobody does.
        rapid_tests: Who screens, and how accurately. None means no rapid tests.
        pcr_tests: How cases are detected. None means that no case is recorded.
        vaccination: The roll-out of first doses. None means no vaccine.
    """

    population: Population
    disease: Disease
    start: Date
    end: Date
    beta: Mapping[str, Path]
    seedings: Sequence[Seeding]
    seasonality: Mapping[str, Path] = field(default_factory=dict)
    strains: Mapping[str, float] = field(default_factory=lambda: {"wild_type": 1.0})
    immune_at_start: ArrayLike = 0.0
    policies: Policies = field(default_factory=Policies)
    isolation: Isolation = field(default_factory=Isolation)
    rapid_tests: RapidTests | None = None
    pcr_tests: PcrTests | None = None
    vaccination: Vaccination | None = None

    def __post_init__(self) -> None:
        self._schedule  # noqa: B018

    @cached_property
    def _schedule(self) -> Schedule:
        return Schedule(
            population=self.population,
            start=self.start,
            end=self.end,
            beta=self.beta,
            seedings=self.seedings,
            seasonality=self.seasonality,
            strains=self.strains,
            immune_at_start=self.immune_at_start,
            policies=self.policies,
            isolation=self.isolation,
            rapid_tests=self.rapid_tests,
            pcr_tests=self.pcr_tests,
            vaccination=self.vaccination,
        )
