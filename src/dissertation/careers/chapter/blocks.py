"""How the bootstrap is cut into tasks."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from dissertation.careers.chapter.inputs import STUDY
from dissertation.pipeline.settings import by_profile

N_DRAWS = by_profile(smoke=24, default=1_000, paper=30_000)
N_UNIFORM_DRAWS = by_profile(smoke=6, default=60, paper=500)
_BLOCK_SIZE = by_profile(smoke=12, default=125, paper=500)


@dataclass(frozen=True)
class Block:
    distribution: Literal["normal", "uniform"]
    first_draw: int
    n_draws: int

    @property
    def name(self) -> str:
        return f"{self.distribution}_{self.first_draw:05d}"

    @property
    def path(self) -> Path:
        return STUDY.result(f"draws/{self.name}.parquet")


def _blocks(distribution: Literal["normal", "uniform"], total: int) -> list[Block]:
    firsts = range(0, total, _BLOCK_SIZE)
    return [Block(distribution, first, min(_BLOCK_SIZE, total - first)) for first in firsts]


NORMAL_BLOCKS = _blocks("normal", N_DRAWS)
UNIFORM_BLOCKS = _blocks("uniform", N_UNIFORM_DRAWS)
