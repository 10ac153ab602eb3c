"""The paper's tables."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.disability.chapter.config import PUBLISHED, PUBLISHED_FILES
from dissertation.pipeline.declare import step


@dataclass(frozen=True)
class Published:
    moments: pd.DataFrame
    coefficients: pd.DataFrame
    effects: pd.DataFrame
    drops: pd.DataFrame

    def moments_of(self, country: str) -> pd.DataFrame:
        return self.moments[self.moments["country"] == country].set_index("variable")

    def estimates_of(self, country: str, cutoff: int) -> pd.DataFrame:
        """By variable: its `index`, `estimate`, `se`, `stars_printed` and `ape`."""
        both = self.coefficients.merge(self.effects.drop(columns="table"))
        chosen = (both["country"] == country) & (both["cutoff_pct"] == cutoff)
        return both[chosen].set_index("variable")


@step(PUBLISHED)
def read_published(files: Annotated[dict[str, Path], PUBLISHED_FILES]) -> Published:
    return Published(**{name: pd.read_csv(path) for name, path in files.items()})
