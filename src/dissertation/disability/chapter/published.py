"""The paper's tables, and the specification that they imply."""

from dataclasses import dataclass
from pathlib import Path
from typing import Self

import pandas as pd


@dataclass(frozen=True)
class Published:
    moments: pd.DataFrame
    coefficients: pd.DataFrame
    effects: pd.DataFrame
    drops: pd.DataFrame

    @classmethod
    def read(cls, files: dict[str, Path]) -> Self:
        return cls(**{name: pd.read_csv(path) for name, path in files.items()})

    def moments_of(self, country: str) -> pd.DataFrame:
        return self.moments[self.moments["country"] == country].set_index("variable")

    def estimates_of(self, country: str, cutoff: int) -> pd.DataFrame:
        """By variable: its `index`, `estimate`, `se`, `stars_printed` and `ape`."""
        both = self.coefficients.merge(self.effects.drop(columns="table"))
        chosen = (both["country"] == country) & (both["cutoff_pct"] == cutoff)
        return both[chosen].set_index("variable")
