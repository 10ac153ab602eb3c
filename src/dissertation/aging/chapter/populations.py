"""The populations that may define quantiles and ranks. The paper does not say which it uses."""

import warnings
from pathlib import Path

import pandas as pd

from dissertation.aging import estimate_factors, simulate
from dissertation.aging.chapter.hrs import simulate_survey
from dissertation.aging.chapter.labels import CLIP, FACTORS
from dissertation.aging.chapter.published import paper_model

POPULATIONS = {
    "true_survivors": "True factors, survivors",
    "true_all": "True factors, nobody dies",
    "filtered_survivors": "Filtered means, survivors",
    "filtered_all": "Filtered means, dead included",
}
SEED = 10  # other than those of the stand-in panel


def draw_populations(parameters: pd.DataFrame, size: int) -> pd.DataFrame:
    """One cohort, seen in four ways. The first also has the two measures that the paper quotes."""
    model, columns = paper_model(), ["period", *FACTORS]
    cohort = simulate(model, parameters, size, seed=SEED, clip=CLIP)
    quoted = cohort.data[["id", "period", "grip_strength", "serial_7_subtraction"]]
    immortal = parameters.copy()
    for kind, value in (("intercept", 1.0), ("loading", 0.0)):
        immortal.loc[(immortal["name"] == "alive") & (immortal["kind"] == kind), "value"] = value
    survey = simulate_survey(parameters, size, SEED)
    filtered = _forecast(parameters, survey).merge(survey[["id", "period", "alive"]], how="left")
    views = {
        "true_survivors": cohort.factors.merge(quoted),
        "true_all": simulate(model, immortal, size, seed=SEED, clip=CLIP).factors[columns],
        "filtered_survivors": filtered.loc[filtered["alive"] == 1, columns],
        "filtered_all": filtered[columns],
    }
    table = pd.concat(views, names=["population"]).reset_index(level=0)
    return table.astype({"population": "category"}).reset_index(drop=True)


def filter_panel(parameters: pd.DataFrame, data: pd.DataFrame) -> pd.DataFrame:
    """Everyone's filtered and smoothed factors at every age, beside the measures."""
    smoothed = estimate_factors(paper_model(), parameters, data, smoothed=True)
    keys = ["id", "period"]
    both = _forecast(parameters, data).merge(smoothed, "left", keys, suffixes=("", "_smoothed"))
    return both.merge(data, "left", keys)


def read_population(path: Path, name: str = "true_survivors") -> pd.DataFrame:
    return pd.read_parquet(path, filters=[("population", "==", name)])


def _forecast(parameters: pd.DataFrame, data: pd.DataFrame) -> pd.DataFrame:
    with warnings.catch_warnings():
        # Forecasts for a few of the long dead explode.
        warnings.filterwarnings("ignore", "The filter overflowed")
        return estimate_factors(paper_model(), parameters, data, forecast=True)
