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
    """Write the specification and the estimates as JSON. It holds no row of the data.

    Args:
        fit: A result of `DoubleIndex.fit` or `DoubleIndex.evaluate`.
        path: The file to write. An existing one is replaced.

    Example:
        >>> import numpy as np
        >>> import pandas as pd
        >>> from dissertation import disability
        >>> rng = np.random.default_rng(0)
        >>> data = pd.DataFrame(rng.normal(size=(300, 4)), columns=["x1", "x2", "z1", "z2"])
        >>> noise = rng.normal(0, 0.5, size=(2, 300))
        >>> data["y"] = (data.eval("x1 + 0.5 * x2") > noise[0]) & (data.eval("z1 - z2") > noise[1])
        >>> fit = disability.DoubleIndex(data, "y", ["x1", "x2"], ["z1", "z2"]).fit(n_starts=1)
        >>> disability.save_fit(fit, "fit.json")
        >>> disability.load_fit("fit.json", data).nobs
        300
    """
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
    """Read what `save_fit` wrote.

    Args:
        path: The JSON file.
        data: The rows on which the fit was made, in any order. The link is a smooth of them.

    Example:
        >>> import numpy as np
        >>> import pandas as pd
        >>> from dissertation import disability
        >>> rng = np.random.default_rng(0)
        >>> data = pd.DataFrame(rng.normal(size=(300, 4)), columns=["x1", "x2", "z1", "z2"])
        >>> noise = rng.normal(0, 0.5, size=(2, 300))
        >>> data["y"] = (data.eval("x1 + 0.5 * x2") > noise[0]) & (data.eval("z1 - z2") > noise[1])
        >>> fit = disability.DoubleIndex(data, "y", ["x1", "x2"], ["z1", "z2"]).fit(n_starts=1)
        >>> disability.save_fit(fit, "fit.json")
        >>> disability.load_fit("fit.json", data[::-1]).params.equals(fit.params)
        True
    """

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
