"""What the exhibits need of a fit. To read a `Fit` itself would load jax."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation import aging
from dissertation.aging.chapter import config
from dissertation.aging.parameters import KEY
from dissertation.pipeline.declare import steps


@dataclass(frozen=True)
class Estimates:
    """On the HRS, `parameters` also has `value_paper`, `se_paper` and `printed`."""

    parameters: pd.DataFrame
    n_persons: int
    log_likelihood: float
    converged: bool
    evaluations: list[int]  # by step of the fit

    def beside_published(self) -> pd.DataFrame:
        """The free parameters, with their `group`, `error` and whether the interval `covered`."""
        table = self.parameters.query("not fixed")
        groups = {
            "by_age": table["name"].isin(config.VARY_WITH_AGE),
            "alive": table["name"] == "alive",
            "transitions": table["kind"] == "transition",
            "shocks": table["kind"] == "shock_sd",
            "initial": table["kind"].str.startswith("initial"),
        }
        group = np.select(list(groups.values()), list(groups), "invariant")
        error = table["value"] - table["value_paper"]
        covered = (error.abs() < 1.96 * table["se"]).astype(float).where(table["se"].notna())
        return table.assign(group=group, error=error, covered=covered)


@steps(
    {
        path: {"fit": config.FITS[form][sex], "published": config.PUBLISHED[form][sex]}
        for form, paths in config.ESTIMATES.items()
        for sex, path in paths.items()
    }
    | {
        path: {"fit": config.OTHER_FITS[panel][form]}
        for panel, paths in config.OTHER_ESTIMATES.items()
        for form, path in paths.items()
    }
)
def summarize(fit: aging.Fit, published: pd.DataFrame | None = None) -> Estimates:
    table = fit.parameters
    if published is not None:
        table = table.merge(published.drop(columns="fixed"), on=KEY, suffixes=("", "_paper"))
    evaluations = fit.steps["evaluations"].tolist()
    return Estimates(table, fit.n_persons, fit.log_likelihood, fit.converged, evaluations)
