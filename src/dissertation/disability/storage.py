"""A fit on disk. The link is a smooth of the sample, so opening one needs the data again."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dissertation.disability.model import DoubleIndex
from dissertation.disability.results import DoubleIndexResults
from dissertation.disability.sample import Sample
from dissertation.disability.single import SingleIndex, SingleIndexResults
from dissertation.numerics import storage
from dissertation.numerics.plain import from_plain, to_plain

NAME = "dissertation.disability.fit"
VERSION = 2


@dataclass(frozen=True)
class _Saved:
    outcome: str
    indices: dict[str, list[str]]
    signs: list[int]
    params: np.ndarray
    pilot_params: np.ndarray
    cov_params: np.ndarray
    converged: bool | None
    starts: pd.DataFrame | None
    sample_moments: np.ndarray
    # Version 1 lacks the rest, and means these values.
    smoother: str = "paper"
    weights: str | None = None
    clusters: str | None = None
    n_clusters: int | None = None
    bandwidth: float | None = None  # of a single index, which has no pilot


def save_fit(fit: DoubleIndexResults | SingleIndexResults, path: storage.PathLike) -> None:
    """Write the specification and the estimates as JSON. It holds no row of the data.

    Args:
        fit: A result of `fit` or `evaluate`, with one index or two.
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
    asked = sample.specification
    saved = _Saved(
        asked.outcome,
        asked.indices,
        list(asked.signs),
        fit.params.to_numpy(),
        fit.pilot_params.to_numpy() if isinstance(fit, DoubleIndexResults) else np.zeros(0),
        fit.cov_params().to_numpy(),
        fit.converged,
        fit.starts,
        _moments(sample),
        fit.smoother,
        asked.weights,
        asked.clusters,
        _count_clusters(sample),
        fit.bandwidth if isinstance(fit, SingleIndexResults) else None,
    )
    storage.save({"fit": to_plain(saved)}, path, name=NAME, version=VERSION)


def load_fit(path: storage.PathLike, data: pd.DataFrame) -> DoubleIndexResults | SingleIndexResults:
    """Read what `save_fit` wrote. A file of format 1 opens with the paper's smoother.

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

    def restore(content: dict[str, Any]) -> DoubleIndexResults | SingleIndexResults:
        saved = from_plain(_Saved, content["fit"])
        options: dict[str, Any] = {"weights": saved.weights, "clusters": saved.clusters}
        fit: DoubleIndexResults | SingleIndexResults
        if saved.bandwidth is None:
            options |= {"signs": tuple(saved.signs), "names": tuple(saved.indices)}
            double = DoubleIndex(data, saved.outcome, *saved.indices.values(), **options)
            _check_sample(double._sample, saved)
            fit = double.evaluate(
                saved.params,
                pilot_params=saved.pilot_params,
                cov_params=saved.cov_params,
                smoother=saved.smoother,
            )
        else:
            ((name, terms),) = saved.indices.items()
            options |= {"sign": saved.signs[0], "name": name}
            single = SingleIndex(data, saved.outcome, terms, **options)
            _check_sample(single._sample, saved)
            fit = single.evaluate(saved.params, bandwidth=saved.bandwidth)
            fit._covariance = saved.cov_params
        fit.converged = saved.converged
        fit.starts = saved.starts
        return fit

    return storage.load(path, restore, name=NAME, version=VERSION)


def _check_sample(sample: Sample, saved: _Saved) -> None:
    moments = _moments(sample)
    if (
        moments.shape != saved.sample_moments.shape
        or not np.allclose(moments, saved.sample_moments, rtol=1e-6, atol=0)
        or _count_clusters(sample) != saved.n_clusters
    ):
        raise ValueError("the fit was made on other data than this.")


def _count_clusters(sample: Sample) -> int | None:
    return None if sample.clusters is None else sample.n_units


def _moments(sample: Sample) -> np.ndarray:
    """Sums of squares within each class, which no order of the rows changes."""
    squares = np.column_stack([np.ones(len(sample.outcome)), sample.covariates**2])
    return (sample.weights * np.array([sample.outcome, 1 - sample.outcome])) @ squares
