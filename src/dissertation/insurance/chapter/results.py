"""Everything that the tasks have saved, read back for the exhibits."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.insurance.chapter.inputs import TYPES
from dissertation.insurance.chapter.published import Published
from dissertation.insurance.model import Array
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.files import read_json

Records = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Results:
    published: Published
    printed: Records
    optima: Records
    unrestricted: Records
    experiments: dict[str, pd.DataFrame]

    @classmethod
    def read(cls, files: dict[str, Any]) -> "Results":
        return cls(
            Published.read(files["published"]),
            read_json(files["printed"]),
            read_records(files["optima"]),
            read_records(files["unrestricted"]),
            read_tables(files["experiments"]),
        )

    def knots(self, reform: str) -> Array:
        """Of our optimum, types by five."""
        rate = self.optima[reform]["policy"]["rate"]
        rows = [rate[name] for name in TYPES] if isinstance(rate, dict) else rate
        return np.broadcast_to(rows, (len(TYPES), 5))

    @property
    def d_is_flat(self) -> bool:
        policy = self.optima["D"]["policy"]
        return policy["cap"] - policy["floor"] < 1e-3


def read_records(paths: dict[str, Path]) -> Records:
    return {name: read_json(path) for name, path in paths.items()}


def read_tables(paths: dict[str, Path]) -> dict[str, pd.DataFrame]:
    return {name: pd.read_parquet(path) for name, path in paths.items()}


def bases_of(*tables: pd.DataFrame) -> tuple[Basis, ...]:
    return tuple(dict.fromkeys(Basis(table["basis"].iloc[0]) for table in tables))
