"""Persons' factors by age: in cohorts drawn from the published model, and in the panel."""

from __future__ import annotations

import warnings

import pandas as pd

from dissertation import aging
from dissertation.aging.chapter import config
from dissertation.aging.chapter.config import CLIP, COHORT_SIZE, COHORTS, FACTORS, for_each_sex
from dissertation.aging.chapter.data.published import paper_model
from dissertation.aging.chapter.data.stand_in_hrs import simulate_survey
from dissertation.pipeline.declare import steps

SEED = 10  # other than those of the stand-in panel
QUOTED_AGES = (68, 70, 80, 82, 84, 86, 90, 92)
QUOTED_COLUMNS = ["period", *FACTORS, "grip_strength", "serial_7_subtraction"]


@steps(
    {
        tuple(files[sex] for files in COHORTS.values()): {"parameters": parameters}
        for sex, parameters in config.PUBLISHED["nonlinear"].items()
    }
)
def draw_cohort(parameters: pd.DataFrame, size: int = COHORT_SIZE) -> tuple[pd.DataFrame, ...]:
    """One cohort as each of the `POPULATIONS`. The first is whole, with all measures."""
    immortal = parameters.copy()
    for kind, value in (("intercept", 1.0), ("loading", 0.0)):
        immortal.loc[(immortal["name"] == "alive") & (immortal["kind"] == kind), "value"] = value
    survivors, everyone = (_true_factors(table, size) for table in (parameters, immortal))
    survey = simulate_survey(parameters, size, SEED)
    filtered = forecast(parameters, survey)
    filtered = filtered[filtered["period"].isin(QUOTED_AGES)].merge(
        survey, "left", ["id", "period"]
    )
    others = (
        everyone,
        survivors[survivors["id"].isin(survivors.loc[survivors["period"] == 86, "id"])],
        living(filtered),
        filtered[filtered["alive"].notna()],
        filtered,
        filtered[(filtered["period"] <= 80) | (filtered["alive"] == 1)],
    )
    return survivors, *(x.loc[x["period"].isin(QUOTED_AGES), QUOTED_COLUMNS] for x in others)


def _true_factors(parameters: pd.DataFrame, size: int) -> pd.DataFrame:
    cohort = aging.simulate(paper_model(), parameters, size, seed=SEED, clip=CLIP)
    return cohort.factors.merge(cohort.data, on=["id", "period"])


@steps(for_each_sex(config.FILTERED, fit=config.FITS["nonlinear"], panel=config.PANELS))
def filter_panel(fit: aging.Fit, panel: pd.DataFrame) -> pd.DataFrame:
    """Everyone's filtered and smoothed factors at every age, beside the measures."""
    smoothed = aging.estimate_factors(fit.model, fit.parameters, panel, smoothed=True)
    keys = ["id", "period"]
    both = forecast(fit.parameters, panel).merge(smoothed, "left", keys, suffixes=("", "_smoothed"))
    return both.merge(panel, "left", keys)


def living(filtered: pd.DataFrame) -> pd.DataFrame:
    return filtered[filtered["alive"] == 1]


def forecast(parameters: pd.DataFrame, data: pd.DataFrame) -> pd.DataFrame:
    with warnings.catch_warnings():
        # Forecasts for a few of the long dead explode.
        warnings.filterwarnings("ignore", "The filter overflowed")
        return aging.estimate_factors(paper_model(), parameters, data, forecast=True)
