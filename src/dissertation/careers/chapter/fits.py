"""The chapter's calls of the likelihood."""

import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.careers.chapter.parameters import read_extended
from dissertation.careers.estimation import Fit, fit
from dissertation.careers.likelihood import Information, log_likelihood
from dissertation.careers.model import Model
from dissertation.numerics.convergence import ConvergenceWarning


def read_problem(
    parameters: Path, starts: Path, panel: Path, n_periods: int
) -> tuple[Model, pd.DataFrame]:
    return replace(read_extended(parameters, starts), n_periods=n_periods), pd.read_parquet(panel)


def score_test(model: Model, panel: pd.DataFrame, sizes: dict[str, Any]) -> dict[str, Any]:
    """With the standard errors that the outer product of the scores gives at this point."""
    found = log_likelihood(model, panel, scores=True, **sizes)
    assert found.scores is not None
    se = np.linalg.norm(Information.of(found.scores.to_numpy()).root, axis=1)
    fields = "log_likelihood", "statistic", "degrees_of_freedom", "p_value"
    summary = {name: getattr(found, name) for name in fields}
    return summary | sizes | {"se": dict(zip(found.scores.columns, se, strict=True))}


def maximize(model: Model, panel: pd.DataFrame, sizes: dict[str, Any], max_evaluations: int) -> Fit:
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # the chapter tells
        return fit(model, panel, max_evaluations=max_evaluations, **sizes)
