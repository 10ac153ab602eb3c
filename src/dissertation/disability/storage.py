"""A fit on disk. The link is a smooth of the sample, so opening one needs the data again."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dissertation.disability.model import DoubleIndex
from dissertation.disability.results import DoubleIndexResults
from dissertation.disability.sample import Sample
from dissertation.numerics import storage
from dissertation.numerics.plain import from_plain, to_plain

NAME = "dissertation.disability.fit"
VERSION = 1


@dataclass(frozen=True)
class _Saved:
    outcome: str
    indices: dict[str, list[str]]
    signs: tuple[int, int]
    params: np.ndarray
    pilot_params: np.ndarray
    cov_params: np.ndarray
    converged: bool | None
    starts: pd.DataFrame | None
    sample_moments: np.ndarray


def save_fit(fit: DoubleIndexResults, path: storage.PathLike) -> None:
    """Write the specification and the estimates as JSON. It holds no row of the data."""
    sample = fit._sample
    lists = [list(sample.variables[block]) for block in sample.blocks]
    saved = _Saved(
        fit._outcome,
        dict(zip(sample.columns.unique("index"), lists, strict=True)),
        sample.signs,
        fit.params.to_numpy(),
        fit.pilot_params.to_numpy(),
        fit.cov_params().to_numpy(),
        fit.converged,
        fit.starts,
        _moments(sample),
    )
    storage.save({"fit": to_plain(saved)}, path, name=NAME, version=VERSION)


def load_fit(path: storage.PathLike, data: pd.DataFrame) -> DoubleIndexResults:
    """Read what `save_fit` wrote. `data` must have the rows of the fit, in any order."""

    def restore(content: dict[str, Any]) -> DoubleIndexResults:
        saved = from_plain(_Saved, content["fit"])
        first, second = saved.indices
        lists = saved.indices.values()
        names = (first, second)
        model = DoubleIndex(data, saved.outcome, *lists, signs=saved.signs, names=names)
        if not np.allclose(_moments(model._sample), saved.sample_moments, rtol=1e-6, atol=0):
            raise ValueError("the fit was made on other data than this.")
        fit = model.evaluate(
            saved.params, pilot_params=saved.pilot_params, cov_params=saved.cov_params
        )
        fit.converged = saved.converged
        fit.starts = saved.starts
        return fit

    return storage.load(path, restore, name=NAME, version=VERSION)


def _moments(sample: Sample) -> np.ndarray:
    """Sums of squares within each class, which no order of the rows changes."""
    squares = np.column_stack([np.ones(len(sample.outcome)), sample.covariates**2])
    return np.array([sample.outcome, 1 - sample.outcome]) @ squares
