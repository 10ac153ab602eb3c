"""Who can meet whom."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation.covid import checks
from dissertation.covid.checks import Distribution

SETTINGS = ("household", "work", "school", "childcare", "other")
EVERY_DAY = (0, 1, 2, 3, 4, 5, 6)


@dataclass(frozen=True, kw_only=True, eq=False)
class _Network:
    name: str
    setting: str
    members: ArrayLike | None = None
    weekdays: Sequence[int] = EVERY_DAY

    def __post_init__(self) -> None:
        checks.known([self.setting], SETTINGS, f"The network {self.name!r}", "setting")
        checks.known(self.weekdays, EVERY_DAY, f"The network {self.name!r}", "weekday")

    def _members(self, n_persons: int) -> np.ndarray:
        if self.members is None:
            return np.arange(n_persons, dtype=np.int32)
        return checks.persons(self.members, n_persons, f"The network {self.name!r}")


@dataclass(frozen=True, kw_only=True, eq=False)
class RecurrentNetwork(_Network):
    """Fixed groups, in which all who attend meet each other.

    Attributes:
        name: Labels its infections in the results and keys its random numbers.
        setting: household, work, school, childcare or other. It decides which policies and tests
            apply. Meetings of the setting "other" on a single weekday prompt private tests.
        members: Row numbers of the persons who belong to it; everyone if None.
        weekdays: When it meets; Monday is 0.
        groups: For each member, the whole number from 0 on that identifies the group.
    """

    groups: ArrayLike


@dataclass(frozen=True, kw_only=True, eq=False)
class RandomNetwork(_Network):
    """Contacts that are drawn anew each day, assortative by age and county.

    Attributes:
        name, setting, members, weekdays: As for a `RecurrentNetwork`.
        n_contacts: The distribution of a person's daily number, such as `{0: 0.5, 2: 0.5}`.
        age_mixing: Each row has the probabilities that a person seeks a partner in each age group.
            Rows and columns are labelled by the groups' lowest ages. None means that age plays no
            part.
        same_county: The probability of seeking in one's own county. Other counties share the rest
            equally.
    """

    n_contacts: Distribution
    age_mixing: pd.DataFrame | None = None
    same_county: float = 0.8

    def __post_init__(self) -> None:
        super().__post_init__()
        name = f"The network {self.name!r}"
        self._contact_cdf()
        checks.within(self.same_county, f"{name}: same_county")
        if self.setting == "household":
            raise ValueError(f"{name}: households are recurrent groups.")
        if (mixing := self.age_mixing) is not None:
            checks.age_groups(mixing.index, f"{name}: age_mixing")
            checks.known(mixing.columns, mixing.index, f"{name}: age_mixing", "age group")
            for age, row in mixing.iterrows():
                checks.distribution(row, f"{name}: age_mixing from age {age}", low=0)

    def _contact_cdf(self) -> np.ndarray:
        """By number of contacts, from 0 to the largest."""
        name = f"The network {self.name!r}: n_contacts"
        outcomes, cumulative = checks.distribution(self.n_contacts, name, low=0)
        return np.cumsum(np.bincount(outcomes, np.diff(cumulative, prepend=0)))
