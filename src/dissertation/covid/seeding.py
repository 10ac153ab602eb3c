"""Infections that do not arise within the population."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd
from numpy.typing import ArrayLike

from dissertation.covid.checks import Date


@dataclass(frozen=True, kw_only=True, eq=False)
class Seeding:
    """Infections from outside: imports, or the cases that an epidemic starts from.

    Attributes:
        rate: By date, the expected infections per person of `among`; 0 on all other dates. Dates
            before the model's start begin a burn-in, in which cases develop but infect nobody.
        among: Row numbers of persons; everyone if None.
        strain: The first of the model's strains if None.
    """

    rate: pd.Series | Mapping[Date, float]
    among: ArrayLike | None = None
    strain: str | None = None
