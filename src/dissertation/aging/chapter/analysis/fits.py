"""Every fit: to the HRS panel, with two variants of the estimator, and to the two other panels."""

from __future__ import annotations

import warnings
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from scipy.special import ndtri

from dissertation import ConvergenceWarning, aging
from dissertation.aging import Factor, Measure, Model, Survival
from dissertation.aging.chapter import config
from dissertation.aging.chapter.config import FITS, MAX_EVALUATIONS, PANELS, SEXES, for_each_sex
from dissertation.aging.chapter.data.published import paper_model
from dissertation.pipeline.declare import steps

Form = Literal["linear", "translog", "ces"]


@steps({FITS[f][sex]: {"panel": PANELS[sex], "form": f} for f in config.FORMS for sex in SEXES})
def fit_hrs(panel: pd.DataFrame, form: str, limit: int = MAX_EVALUATIONS) -> aging.Fit:
    return quiet_fit(paper_model(form), panel, limit)


@steps(for_each_sex(FITS["probit"], panel=PANELS, main=FITS["nonlinear"]))
def fit_probit(panel: pd.DataFrame, main: aging.Fit, limit: int = MAX_EVALUATIONS) -> aging.Fit:
    """It starts from the main fit's chance to survive, and its slope, at a factor of zero."""
    start = main.parameters.query("not (name == 'alive' and kind == 'error_sd')").copy()
    intercepts = start.eval("name == 'alive' and kind == 'intercept'")
    loadings = start.eval("name == 'alive' and kind == 'loading'")
    index = ndtri(start.loc[intercepts, "value"].clip(0.02, 0.98).to_numpy())
    start.loc[intercepts, "value"] = index
    start.loc[loadings, "value"] /= np.exp(-(index**2) / 2) / np.sqrt(2 * np.pi)
    return quiet_fit(paper_model(link="probit"), panel, limit, start=start, standard_errors=False)


@steps(for_each_sex(FITS["exact_moments"], panel=PANELS, main=FITS["nonlinear"]))
def fit_exact(panel: pd.DataFrame, main: aging.Fit, limit: int = MAX_EVALUATIONS) -> aging.Fit:
    options = {"start": main.parameters, "method": "exact_moments", "standard_errors": False}
    return quiet_fit(main.model, panel, limit, **options)


@steps({path: {"form": form} for form, path in config.OTHER_FITS["paquid"].items()})
def fit_paquid(
    form: Form,
    panel: Annotated[pd.DataFrame, config.OTHER_PANELS["paquid"]],
    limit: int = MAX_EVALUATIONS,
) -> aging.Fit:
    factors = {
        "cognition": Factor(_anchored("IST", "BVRT", "MMSE"), transition=form),
        "independence": Factor(_anchored("HIER")),
    }
    survival = Survival("dementia_free", "cognition", link="probit", invariant=True)
    return quiet_fit(Model(factors, periods=config.PAQUID_AGES, survival=survival), panel, limit)


@steps({path: {"form": form} for form, path in config.OTHER_FITS["cnlsy"].items()})
def fit_cnlsy(
    form: Form,
    panel: Annotated[pd.DataFrame, config.OTHER_PANELS["cnlsy"]],
    limit: int = MAX_EVALUATIONS,
) -> aging.Fit:
    factors = {
        "skill": Factor(_anchored(*config.SKILLS, invariant=False), transition=form),
        "investment": Factor(_anchored(*config.INVESTMENTS, periods=[7, 9])),
        "mother": Factor(_anchored(*config.MOTHER, periods=[7]), transition="constant"),
    }
    return quiet_fit(Model(factors, periods=[7, 9, 11]), panel, limit)


def _anchored(first: str, *others: str, **options: Any) -> list[Measure]:
    anchor = Measure(first, loading=1, intercept=0, **options)
    return [anchor, *(Measure(name, **options) for name in others)]


def quiet_fit(model: Model, panel: pd.DataFrame, limit: int, **options: Any) -> aging.Fit:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the tables of fits report both causes
        return aging.fit(model, panel, max_evaluations=limit, **options)
