"""The tables under `data/mismatch/`, and the names of the German states."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.mismatch.chapter.config import PUBLISHED, PUBLISHED_FILES
from dissertation.pipeline.declare import step

# In the order of their official keys, 1 to 16.
STATE_NAMES = (
    "Schleswig-Holstein", "Hamburg", "Niedersachsen", "Bremen", "Nordrhein-Westfalen", "Hessen",
    "Rheinland-Pfalz", "Baden-Württemberg", "Bayern", "Saarland", "Berlin", "Brandenburg",
    "Mecklenburg-Vorpommern", "Sachsen", "Sachsen-Anhalt", "Thüringen",
)  # fmt: skip
STATE_OF_KEY = dict(enumerate(STATE_NAMES, start=1))
BERLIN = 11  # it enters the panels with the eastern states, whose keys follow it
WEST = STATE_NAMES[: BERLIN - 1]
EAST = STATE_NAMES[BERLIN:]
GEOGRAPHY = ("states", "regions", "counties")


@dataclass(frozen=True)
class Segmentation:
    """A way to cut the labor market, with the years of each of the paper's exhibits."""

    name: str
    label: str
    sectors: int
    first_year: int
    last_year: int
    september_only: str  # the years in which vacancies are known for that month alone
    traits_from: int
    moved_from: int
    figures_until: int
    printed_sectors: int
    printed_moved: float
    printed_share_moved: float
    source: str

    @property
    def windows(self) -> dict[str, tuple[int, int]]:
        return {
            "all": (self.first_year, self.last_year),
            "traits": (self.traits_from, self.last_year),
            "moved": (self.moved_from, self.last_year),
            "figures": (self.traits_from, self.figures_until),
        }


@dataclass(frozen=True)
class Published:
    model: dict[str, str]
    segmentations: dict[str, Segmentation]
    moments: pd.Series  # by segmentation and statistic, as is the next
    productivity_measures: pd.Series
    areas: pd.DataFrame
    recessions: pd.DataFrame

    def number(self, parameter: str) -> float:
        return float(self.model[parameter])

    @property
    def regime_starts(self) -> tuple[str, str]:
        return self.model["regime_start_east"], self.model["regime_start_vacancy_reporting"]

    @property
    def east_enters(self) -> int:
        return pd.Timestamp(self.model["regime_start_east"]).year


@step(PUBLISHED)
def read_published(files: Annotated[Mapping[str, Path], PUBLISHED_FILES]) -> Published:
    def printed(name: str) -> pd.Series:
        return pd.read_csv(files[name], index_col=["segmentation", "statistic"])["printed"]

    rows = pd.read_csv(files["segmentations"], keep_default_na=False).to_dict("records")
    return Published(
        model=pd.read_csv(files["model"], index_col="parameter", dtype=str)["use"].to_dict(),
        segmentations={row["name"]: Segmentation(**row) for row in rows},
        moments=printed("moments"),
        productivity_measures=printed("productivity_measures"),
        areas=pd.read_csv(files["areas"]),
        recessions=pd.read_csv(files["recessions"], parse_dates=["peak", "trough"]),
    )
