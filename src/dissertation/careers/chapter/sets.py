"""The bootstrap's draws, and the uncertainty sets that the chapter forms from them."""

import functools
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from dissertation.careers.acceptance import accepted_draws
from dissertation.careers.bounds import group_effects
from dissertation.careers.chapter.inputs import LEVEL
from dissertation.careers.chapter.parameters import SUBSIDY
from dissertation.careers.ellipsoid import ellipsoid_of
from dissertation.careers.model import Model
from dissertation.careers.prediction import Predictor
from dissertation.pipeline.basis import Basis

TRIM = 0.005


@dataclass(frozen=True)
class Sets:
    normal: pd.DataFrame
    uniform: pd.DataFrame
    panel: pd.DataFrame
    panel_basis: Basis

    @classmethod
    def read(cls, draws: dict[str, list[Path]], panel: Path, basis: Basis) -> "Sets":
        normal, uniform = (pd.concat(map(pd.read_parquet, draws[k])) for k in ("normal", "uniform"))
        return cls(normal, uniform, pd.read_parquet(panel), basis)

    @property
    def trims(self) -> bool:
        """The replication trims against the real sample only, never against a stand-in."""
        return self.panel_basis == Basis.REAL_DATA

    @property
    def basis(self) -> Basis:
        return Basis.REAL_DATA if self.trims else Basis.MODEL

    @property
    def size(self) -> str:
        how = "trimmed" if self.trims else "not trimmed"
        return f"{len(self.normal):,} draws, {how}, of which {len(self.accepted()):,} are kept"

    def accepted(self, level: float = LEVEL, *, trim: bool | None = None) -> pd.DataFrame:
        share = TRIM * (self.trims if trim is None else trim)
        return accepted_draws(self.normal, level=level, trim=share, data=self.panel)


def solve_extremes(
    model: Model, covariance: pd.DataFrame, sets: Sets, sizes: dict[str, int], n_each: int
) -> pd.DataFrame:
    """The draws at the ends of each range, trimmed and not, once more without any shortcut."""
    ellipsoid, rows = ellipsoid_of(model, covariance), []
    predict = Predictor(model, SUBSIDY, seed=0, taper=False, windows=False, **sizes)

    @functools.cache
    def in_full(number: int, group: str) -> float:
        values = ellipsoid.parameters(ellipsoid.draw(number, seed=0))
        return float(group_effects(predict, values, group)[group])

    for trimmed in (True, False):
        for group, effects in sets.accepted(trim=trimmed).items():
            ends = {"lower": effects.nsmallest(n_each), "upper": effects.nlargest(n_each)}
            rows += [
                (trimmed, group, end, number, fast, in_full(number, group))
                for end, extremes in ends.items()
                for number, fast in extremes.items()
            ]
    return pd.DataFrame(rows, columns=["trimmed", "group", "end", "draw", "fast", "full"])
