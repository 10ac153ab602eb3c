"""Everything that describes an epidemic, short of its random numbers.

What may change over time is a number, or a Series with a value for every simulated date. Some
inputs can also be a DataFrame of dates by regions or by ages.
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

    Attributes:
        beta: By setting, or by the name of a network, which takes precedence.
        seasonality: By setting, the share by which transmission is lower in midsummer than at the
            turn of the year: the factor is 1 - kappa (1 - cos(2 pi day of year / 365)) / 2.
        strains: Their relative infectiousness. All are divided by the largest, so beta belongs to
            the most infectious strain, even before it arrives.
        immune_at_start: A probability for everyone, or one for each person. It does not wane.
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
