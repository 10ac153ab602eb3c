"""Loading costs more than a run, so a worker keeps the population for its next task."""

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import pandas as pd

from dissertation.covid.chapter.config import MODEL_DATA, PARAMETER_FILES
from dissertation.covid.chapter.data.published import read_published

if TYPE_CHECKING:
    from dissertation.covid.chapter.analysis.calibration import Calibration

ModelFiles = Annotated[Mapping[str, Path], MODEL_DATA | PARAMETER_FILES]


def load_germany(files: Mapping[str, Path]) -> "Calibration":
    return _load(*((name, path, path.stat().st_mtime_ns) for name, path in files.items()))


@functools.lru_cache(maxsize=1)
def _load(*stamped: tuple[str, Path, int]) -> "Calibration":
    from dissertation.covid.chapter.analysis.calibration import Calibration

    files = {name: path for name, path, _ in stamped}
    persons, memberships, drivers = (pd.read_parquet(files[name]) for name in MODEL_DATA)
    return Calibration(persons, memberships, drivers, read_published(files))
