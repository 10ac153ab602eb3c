"""Mismatch between US industries, and the unemployment that it explains."""

from dataclasses import dataclass
from typing import Annotated, Any

import pandas as pd

from dissertation.mismatch import Mismatch, counterfactual_unemployment, decompose, gain_curve
from dissertation.mismatch.chapter.analysis.measures import Measured, measure
from dissertation.mismatch.chapter.config import INDUSTRIES, INDUSTRIES_PANEL, PUBLISHED
from dissertation.mismatch.chapter.data.published import Published
from dissertation.pipeline.declare import step

FULL_YEARS = (2001, 2022)


@dataclass(frozen=True)
class Industries:
    """Results for the full calendar years, unless the name says otherwise."""

    main: Measured
    all_months: Measured
    variants: pd.DataFrame  # `alpha` and the means, with one choice changed in each row
    alpha_se: float  # of the estimated elasticity
    unemployment: pd.DataFrame  # see `mismatch_unemployment`
    landmarks: dict[str, float]
    unadjusted_landmarks: dict[str, float]  # without seasonal adjustment
    shapley: pd.DataFrame
    as_printed: pd.DataFrame  # the decomposition with the paper's weights
    shapley_at_yearly_beta: pd.DataFrame
    gain_curve: pd.DataFrame
    gain_of_a_tenth: float  # the share of y_lt that moving a tenth of the searchers attains
    gain_over_observed_hires: float


@step(INDUSTRIES)
def measure_industries(
    panel: Annotated[pd.DataFrame, INDUSTRIES_PANEL], published: Annotated[Published, PUBLISHED]
) -> Industries:
    unadjusted = panel.assign(searchers=panel["unadjusted_searchers"])

    def variant(data: pd.DataFrame = panel, **options: Any) -> Mismatch:
        return measure(data, published, window=FULL_YEARS, **options)

    variants = {
        "baseline": variant(),
        "patient": variant(beta=1),
        "impatient": variant(beta=0.99),
        "yearly_beta": variant(beta=0.96),
        "low_alpha": variant(alpha=0.3),
        "estimated": variant(alpha="estimate"),
        "poisson": variant(method="poisson"),
        "both": variant(alpha="estimate", method="poisson"),
        "no_trend": variant(trend_degree=0),
        "monthly": variant(job_loss_pooling="period"),
        "unadjusted": variant(unadjusted),
        "corrected": variant(sampling_rate=published.number("cps_sampling_rate")),
    }
    main = variants["baseline"]
    estimated = variants["estimated"].efficiency
    assert estimated is not None
    assert estimated.alpha_se is not None
    unemployment = mismatch_unemployment(panel, published)
    return Industries(
        main=Measured.of(main),
        all_months=Measured.of(measure(panel, published)),
        variants=pd.DataFrame({n: {"alpha": v.alpha, **v.means} for n, v in variants.items()}).T,
        alpha_se=estimated.alpha_se,
        unemployment=unemployment,
        landmarks=_landmarks(unemployment),
        unadjusted_landmarks=_landmarks(mismatch_unemployment(unadjusted, published)),
        shapley=decompose(main),
        as_printed=decompose(main, weights="equal"),
        shapley_at_yearly_beta=decompose(variants["yearly_beta"]),
        gain_curve=gain_curve(main),
        gain_of_a_tenth=gain_curve(main, shares=[0.1])["y_lt"].iloc[0] / main.means["y_lt"],
        gain_over_observed_hires=_gain_over_observed_hires(main, panel),
    )


def mismatch_unemployment(panel: pd.DataFrame, published: Published) -> pd.DataFrame:
    """The index without heterogeneity, and the rate with and without mismatch, in percent."""
    result = measure(panel, published, sources=())
    by_month = panel.groupby("t")
    totals = by_month[["all_unemployed", "all_employed"]].first().dropna()
    rate = totals["all_unemployed"] / totals.sum(axis=1)
    finding = by_month["hires"].sum(skipna=False)[rate.index] / totals["all_unemployed"]
    index = result.series["sstv_index"][rate.index]
    best = counterfactual_unemployment(rate, finding, index, alpha=result.alpha)
    return 100 * pd.DataFrame({"index": index, "rate": rate, "best": best, "gap": rate - best})


def _landmarks(unemployment: pd.DataFrame) -> dict[str, float]:
    """The numbers of Şahin and others, under the names of their targets."""
    before = unemployment.loc["2006"].mean()
    peak = unemployment.loc["2009-10-01"]
    rise = peak - before
    return {
        "us_index_2006": before["index"],
        "us_index_2009": unemployment.loc["2009", "index"].mean(),
        "us_mismatch_unemployment_2006": before["gap"],
        "us_mismatch_unemployment_oct2009": peak["gap"],
        "us_mismatch_unemployment_rise": rise["gap"],
        "us_mismatch_share_of_rise": 100 * rise["gap"] / rise["rate"],
    }


def _gain_over_observed_hires(result: Mismatch, panel: pd.DataFrame) -> float:
    """The mean h_st with counted hires in the denominator, not fitted ones."""
    assert result.efficiency is not None
    cells = result.allocation.merge(panel, on=["t", "sector"])
    efficiency = cells["t"].map(result.efficiency.aggregate)
    efficiency *= cells["sector"].map(result.efficiency.relative)
    alpha = result.alpha
    best = efficiency * cells["vacancies"] ** alpha * cells["planner_searchers"] ** (1 - alpha)
    return (best.groupby(cells["t"]).sum() / cells.groupby("t")["hires"].sum() - 1).mean()
