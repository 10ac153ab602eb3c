"""The natural history of the disease."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dissertation.covid import checks
from dissertation.covid.checks import Distribution
from dissertation.covid.kernel.course import Durations
from dissertation.covid.kernel.records import MAX_AGE, NEVER

ByAge = Distribution | Mapping[int, Distribution]

# In the kernel's order, each with whether it may fail to happen.
TRANSITIONS = {
    "latent": False,
    "infectious": False,
    "to_symptoms": True,
    "symptoms": False,
    "to_icu": True,
    "to_death": True,
    "to_recovery": False,
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Disease:
    """Distributions of durations, such as `{1: 0.4, 2: 0.6}`; the key None means "never".

    One that depends on age is given by the lowest age of each group, `{0: {...}, 60: {...}}`.
    Someone infected on day t transmits on days t + latent + 1 to t + latent + infectious.

    Attributes:
        latent: Days from infection to the onset of infectiousness.
        infectious: Days for which a case transmits.
        to_symptoms: Days from the onset of infectiousness to symptoms; None if there are none.
        symptoms: Days for which they last, without intensive care.
        to_icu: Days from the onset of symptoms to intensive care; None if it is not needed.
        to_death: Days from admission to intensive care until death; None for those who survive.
        to_recovery: Days in intensive care of those who survive.
        susceptibility: A factor between 0 and 1 on the probability of infection, for everyone or
            by the lowest age of each group.
        icu_beds_per_100k: Beds per 100,000 persons. Whoever needs one when all are taken dies.
            None means no limit.
        immunity_days: Days from infection until a person is susceptible again, which must exceed
            the longest course. None means for life.
    """

    latent: ByAge
    infectious: ByAge
    to_symptoms: ByAge
    symptoms: ByAge
    to_icu: ByAge
    to_death: ByAge
    to_recovery: ByAge
    susceptibility: float | Mapping[int, float] = 1.0
    icu_beds_per_100k: float | None = None
    immunity_days: int | None = None

    def __post_init__(self) -> None:
        days = self._durations.days
        self._susceptibility  # noqa: B018
        if self.icu_beds_per_100k is not None:
            checks.within(self.icu_beds_per_100k, "icu_beds_per_100k", 0, 100_000)
        if self.immunity_days is not None:
            # Two courses of one person must not overlap.
            latent, infectious, onset, ill, to_icu, *icu = np.where(days < NEVER, days, 0).max(
                (1, 2)
            )
            longest = latent + max(infectious, onset + max(ill, to_icu + max(icu)))
            checks.whole(self.immunity_days, "immunity_days", int(longest) + 1, NEVER)

    @cached_property
    def _susceptibility(self) -> np.ndarray:
        given: Any = self.susceptibility
        by_age = pd.Series(dict(given) if hasattr(given, "items") else {0: given}).sort_index()
        groups = checks.age_groups(by_age.index, "susceptibility")
        return checks.within(by_age, "susceptibility")[groups]

    @cached_property
    def _durations(self) -> Durations:
        tables = [self._by_age(name, never) for name, never in TRANSITIONS.items()]
        width = max(len(outcomes) for table in tables for outcomes, _ in table)
        cdf = np.ones((len(tables), MAX_AGE + 1, width))
        days = np.zeros(cdf.shape, np.int32)
        for transition, table in enumerate(tables):
            for age, (outcomes, cumulative) in enumerate(table):
                days[transition, age, : len(outcomes)] = outcomes
                cdf[transition, age, : len(outcomes)] = cumulative
        return Durations(cdf, days)

    def _by_age(self, name: str, allows_never: bool) -> list[tuple[np.ndarray, np.ndarray]]:
        given = dict(getattr(self, name))
        nested = any(hasattr(value, "items") for value in given.values())
        by_age = dict(sorted(given.items())) if nested else {0: given}
        checked = [
            checks.distribution(
                one, f"{name} from age {age}" if nested else name, allows_never=allows_never
            )
            for age, one in by_age.items()
        ]
        return [checked[group] for group in checks.age_groups(by_age, name)]
