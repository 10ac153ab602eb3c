"""The likelihood at the published point and, under the profiles that have a fit, its maximum."""

from __future__ import annotations

import warnings
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation import careers
from dissertation.careers.chapter import config
from dissertation.careers.chapter.analysis.subsidy import evaluate_subsidy
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.pipeline.declare import step


@dataclass(frozen=True)
class ScoreTest:
    """Of the hypothesis that the published point is the maximum."""

    log_likelihood: float
    statistic: float
    degrees_of_freedom: int
    p_value: float
    se: pd.Series  # from the outer product of the scores at this point
    n_points: int  # for Emax, and for each choice probability


@step(config.SCORE_TEST)
def score_test(
    model: Annotated[careers.Model, config.MODEL],
    panel: Annotated[pd.DataFrame, config.PANEL],
    n_periods: int = config.N_PERIODS,
    n_points: int = config.LIKELIHOOD_POINTS,
) -> ScoreTest:
    from dissertation.careers.likelihood import Information

    model = replace(model, n_periods=n_periods)
    found = careers.log_likelihood(model, panel, scores=True, n_points=n_points, n_shocks=n_points)
    assert found.scores is not None
    se = np.linalg.norm(Information.of(found.scores.to_numpy()).root, axis=1)
    fields = "log_likelihood", "statistic", "degrees_of_freedom", "p_value"
    test = {name: getattr(found, name) for name in fields}
    return ScoreTest(**test, se=pd.Series(se, found.scores.columns), n_points=n_points)


if config.FIT and config.FIT_EFFECTS and config.FIT_SIMULATED:

    @step(config.FIT, slow=True)
    def maximize_likelihood(
        model: Annotated[careers.Model, config.MODEL],
        panel: Annotated[pd.DataFrame, config.PANEL],
        n_periods: int = config.N_PERIODS,
        n_points: int = config.LIKELIHOOD_POINTS,
        max_evaluations: int = config.FIT_EVALUATIONS,
    ) -> careers.Fit:
        """The chapter says whether the search converged, so it need not warn."""
        start = replace(model, n_periods=n_periods)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            return careers.fit(
                start, panel, n_points=n_points, n_shocks=n_points, max_evaluations=max_evaluations
            )

    @step((config.FIT_EFFECTS, config.FIT_SIMULATED))
    def evaluate_fit(
        fit: Annotated[careers.Fit, config.FIT], sizes: config.Sizes = config.SIZES
    ) -> tuple[careers.Effects, pd.DataFrame]:
        return evaluate_subsidy(fit.model, sizes)[:2]
