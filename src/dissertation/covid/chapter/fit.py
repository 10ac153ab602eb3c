"""Simulated series in the units of the data, and the distance between the two."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.covid.chapter.country import END

# Exponential growth has turned a few hundred initial cases into a regular epidemic by then.
FIT_PERIOD = slice(pd.Timestamp("2020-10-01"), pd.Timestamp(END))
FLOOR_PER_MILLION = 1.0  # keeps the logarithm finite in a week without cases


def smooth(series: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    """The mean of the last seven days."""
    return series.rolling(7, min_periods=1).mean()


class Runs:
    """The runs of one variant. Each series has a column for each seed."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._table = pd.concat(dict(enumerate(map(pd.read_parquet, paths))), axis=1).swaplevel(
            axis=1
        )

    def __getitem__(self, column: str) -> pd.DataFrame:
        return self._table[column]

    def __len__(self) -> int:
        return self["persons"].shape[1]

    def share(self, column: str) -> pd.DataFrame:
        return self[column] / self["persons"]

    def cases(self, group: str = "cases") -> pd.DataFrame:
        """Recorded cases per million, smoothed. `group` names a column of the observed series."""
        if group == "cases":
            return smooth(1e6 * self.share("new_recorded"))
        kind, label = group.split("/")
        return smooth(1e6 * self[f"{kind}/new_recorded/{label}"] / self[f"{kind}/persons/{label}"])

    def b117_share(self, among: str = "new_infections") -> pd.DataFrame:
        """In the week around each day, as the data are weekly."""
        variant, total = self[f"strain/{among}/b117"], self[among]
        weekly = {"window": 7, "center": True, "min_periods": 1}
        return variant.rolling(**weekly).sum() / total.rolling(**weekly).sum()


def with_common_seeds(paths: Mapping[str, list[Path]]) -> dict[str, Runs]:
    """Each variant's runs for the seeds that all have, so that chance cancels between them."""
    n_seeds = min(map(len, paths.values()))
    return {variant: Runs(files[:n_seeds]) for variant, files in paths.items()}


def recorded(observed: pd.DataFrame, group: str = "cases") -> pd.Series | None:
    """The smoothed series, or None if its file was missing."""
    return smooth(observed[group]) if group in observed and observed[group].notna().any() else None


def rms_log_error(simulated: pd.Series, observed: pd.Series | None) -> float | None:
    if observed is None:
        return None
    ours, theirs = (
        np.log(s[FIT_PERIOD].clip(lower=FLOOR_PER_MILLION)) for s in (simulated, observed)
    )
    return float(np.sqrt(((ours - theirs) ** 2).mean()))


def error_of_mean(runs: Runs, observed: pd.DataFrame, group: str = "cases") -> float | None:
    return rms_log_error(runs.cases(group).mean(axis=1), recorded(observed, group))
