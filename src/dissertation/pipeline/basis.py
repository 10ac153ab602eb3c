"""What a result rests on."""

from collections.abc import Iterable
from enum import StrEnum

SMOKE_WARNING = "Smoke build at tiny sizes: the numbers mean nothing"


class Basis(StrEnum):
    """In the order in which they weaken a result: a model adds no doubt about the data."""

    MODEL = "model"
    REAL_DATA = "real_data"
    OTHER_DATA = "other_data"
    STAND_IN = "stand_in"

    @property
    def word(self) -> str:
        """For a narrow column."""
        return self.replace("_data", " data").replace("_in", "-in")

    @property
    def label(self) -> str:
        return {
            Basis.MODEL: "model only",
            Basis.REAL_DATA: "real data",
            Basis.OTHER_DATA: "other data than the paper's",
            Basis.STAND_IN: "synthetic stand-in",
        }[self]


def weakest(bases: Iterable[Basis]) -> Basis:
    return max(bases, key=list(Basis).index, default=Basis.MODEL)
