"""The search for the coefficients of each case."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from dissertation import disability
from dissertation.disability.chapter.config import ESTIMATES, N_STARTS, PEOPLE
from dissertation.disability.chapter.data.specifications import INDICES, specification_of
from dissertation.errors import BuildError
from dissertation.pipeline.declare import steps


@dataclass(frozen=True)
class Estimate:
    """The attributes of `DoubleIndexResults` that cost a search."""

    case: str
    params: pd.Series
    pilot_params: pd.Series
    covariance: pd.DataFrame
    converged: bool
    starts: pd.DataFrame

    def results(self, people: pd.DataFrame) -> disability.DoubleIndexResults:
        return model_of(self.case, people).evaluate(
            self.params, pilot_params=self.pilot_params, cov_params=self.covariance
        )

    def with_spline(self, people: pd.DataFrame) -> disability.DoubleIndexResults:
        """At the same coefficients, so that only the smoother and the errors differ."""
        model = model_of(self.case, people)
        return model.evaluate(self.params, pilot_params=self.pilot_params, smoother="spline")


def model_of(case: str, people: pd.DataFrame) -> disability.DoubleIndex:
    specification = specification_of(case)
    variables = (specification.intrinsic, specification.environmental)
    return disability.DoubleIndex(people, "disability", *variables, signs=(-1, 1), names=INDICES)


@steps({path: {"case": case, "people": PEOPLE[case]} for case, path in ESTIMATES.items()})
def estimate(case: str, people: pd.DataFrame, n_starts: int = N_STARTS) -> Estimate:
    try:
        fit = model_of(case, people).fit(n_starts=n_starts, smoother="paper")
    except ValueError as error:
        raise BuildError(f"The disability sample {case}: {error}") from None
    converged = bool(fit.converged)
    return Estimate(case, fit.params, fit.pilot_params, fit.cov_params(), converged, fit.starts)
