"""What this study's task files share: their files and their sizes."""

from pathlib import Path
from typing import Any

from dissertation.covid.chapter.file_names import FILES, FOR_SIMULATION
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("covid")

# None is the paper's number.
N_HOUSEHOLDS = by_profile(smoke=30_000, default=None, paper=None)


def raw(*readers: str) -> dict[str, Any]:
    def sources(files: str | dict[str, str]) -> Any:
        if isinstance(files, str):
            return STUDY.source(files)
        return {key: STUDY.source(name) for key, name in files.items()}

    return {reader: sources(FILES[reader]) for reader in readers}


def tables(*names: str) -> dict[str, Path]:
    return {name: STUDY.published(f"params_{name}.csv") for name in names}


def simulation_basis() -> Basis:
    """Real if every public file that enters the simulation is there."""
    return STUDY.basis(raw(*FOR_SIMULATION))


SOCIETY = {name: STUDY.data(f"{name}.parquet") for name in ("persons", "memberships")}
MODEL_DATA = SOCIETY | {
    "drivers": STUDY.data("drivers.parquet"),
    "stand_ins": STUDY.data("stand_ins.json"),
}
MODEL_TABLES = tables(
    *("scalars", "estimated", "disease", "susceptibility", "n_contacts", "assortativity"),
    *("schedules", "education", "vacations", "test_sensitivity"),
)
OBSERVED = STUDY.data("observed.parquet")


def estimate(name: str) -> Path:
    return STUDY.result(f"estimates/{name}.parquet")
