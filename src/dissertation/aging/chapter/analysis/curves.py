"""Transition curves: each factor's next value as one input varies."""

from __future__ import annotations

import pandas as pd

from dissertation import aging
from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.populations import SEED, living
from dissertation.aging.chapter.config import CURVES, N_DRAWS, PUBLISHED, for_each_sex
from dissertation.aging.chapter.data.published import paper_model
from dissertation.pipeline.declare import steps


@steps(
    for_each_sex(CURVES["nonlinear"], parameters=PUBLISHED["nonlinear"], people=config.SURVIVORS)
)
def published_curves(parameters: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    return aging.transition_curves(paper_model(), parameters, people)


@steps(for_each_sex(CURVES["linear"], parameters=PUBLISHED["linear"]))
def published_lines(parameters: pd.DataFrame) -> pd.DataFrame:
    people = aging.simulate(paper_model("linear"), parameters, 20_000, seed=SEED).factors
    return aging.transition_curves(paper_model("linear"), parameters, people, n_points=2)


@steps(for_each_sex(config.CURVE_BANDS, fit=config.FITS["nonlinear"], filtered=config.FILTERED))
def curve_bands(fit: aging.Fit, filtered: pd.DataFrame, n_draws: int = N_DRAWS) -> pd.DataFrame:
    bands = bands_of(fit, n_draws)
    return aging.transition_curves(fit.model, fit.parameters, living(filtered), bands=bands)


@steps(
    {
        path: {"fits": config.OTHER_FITS[name], "panel": config.OTHER_PANELS[name]}
        for name, path in config.OTHER_CURVES.items()
    }
)
def other_curves(fits: dict[str, aging.Fit], panel: pd.DataFrame) -> pd.DataFrame:
    """By form. The linear model's smoothed factors give the quantiles of all."""
    linear = fits["linear"]
    people = aging.estimate_factors(linear.model, linear.parameters, panel, smoothed=True)
    people = people.merge(panel[["id", "period"]])
    return pd.concat(
        aging.transition_curves(fit.model, fit.parameters, people).assign(form=form)
        for form, fit in fits.items()
    )


def bands_of(fit: aging.Fit, n_draws: int) -> aging.Bands | None:
    if fit.covariance is None or fit.covariance.empty:  # a fit that stopped far from its peak
        return None
    return aging.Bands(covariance=fit.covariance, seed=0, n_draws=n_draws)
