"""All that the tasks estimated, as the exhibits read it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from dissertation.health.chain.results import Fit, load_fit
from dissertation.health.chapter.first_stage import FirstStage
from dissertation.health.chapter.records import load
from dissertation.health.chapter.second_stage import Run
from dissertation.health.chapter.world import World
from dissertation.pipeline.basis import Basis


@dataclass(frozen=True)
class Results:
    basis: Basis
    world: World
    chains: dict[str, Fit]
    stages: dict[str, FirstStage]
    runs: dict[str, Run]
    sobol_runs: dict[str, Run]
    experiments: dict[str, list[Run]]  # by case, in the order of the panels
    frames: dict[str, pd.DataFrame]
    targets: pd.Series

    @classmethod
    def read(
        cls,
        basis: Basis,
        world: dict[str, Any],
        files: dict[str, dict[str, Path]],
        targets: Path,
    ) -> "Results":
        runs = {name: load(Run, path) for name, path in files["runs"].items()}
        experiments: dict[str, list[Run]] = {"known": []}
        if basis == Basis.STAND_IN:
            experiments |= {variant: [run] for variant, run in runs.items()}
        for name, path in sorted(files["experiments"].items()):
            experiments.setdefault(name.rsplit("_", 1)[0], []).append(load(Run, path))
        return cls(
            basis=basis,
            world=World.read(**world),
            chains={name: load_fit(path) for name, path in files["chains"].items()},
            stages={name: load(FirstStage, path) for name, path in files["stages"].items()},
            runs=runs,
            sobol_runs={name: load(Run, path) for name, path in files.get("sobol", {}).items()},
            experiments=experiments,
            frames={name: pd.read_parquet(path) for name, path in files["frames"].items()},
            targets=pd.read_csv(targets, index_col="id")["published"],
        )

    @property
    def is_stand_in(self) -> bool:
        return self.basis == Basis.STAND_IN

    def calibrated(self, variant: str) -> pd.DataFrame:
        """The costs at the paper's estimates and the stand-in's assumptions: with ME, its truth."""
        table = self.frames["sensitivity"]
        return table.xs((table.index[0][0], variant), level=["variation", "variant"])
