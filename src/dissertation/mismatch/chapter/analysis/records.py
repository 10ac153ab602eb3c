"""Mismatch in the paper's nine segmentations, from the SIAB's records or their stand-in."""

import itertools
from dataclasses import dataclass
from typing import Annotated, Any

import pandas as pd

from dissertation.mismatch import Mismatch, decompose
from dissertation.mismatch.chapter.analysis.measures import Measured, measure
from dissertation.mismatch.chapter.config import PUBLISHED, RECORDS, RECORDS_PANEL
from dissertation.mismatch.chapter.data.published import GEOGRAPHY, Published
from dissertation.pipeline.declare import step

PRODUCTIVITY_MEASURES = ("per_hour", "per_worker", "wage")


@dataclass(frozen=True)
class Segmented:
    """One segmentation, in each window of `Segmentation.windows`."""

    all_years: Measured
    traits: Measured
    moved: Measured
    figures: Measured
    poisson_dispersion: pd.Series  # as in `traits`, with efficiency by Poisson regression
    cell_size: float  # the mean number of sampled searchers, in the window of `moved`
    cost: float  # of moving between places or of retraining, in euros


@dataclass(frozen=True)
class Aggregates:
    """Series for the states together."""

    efficiency: pd.Series
    estimated_alpha: float | None
    efficiency_at_estimate: pd.Series | None
    why_no_estimate: str
    productivity: pd.DataFrame  # by year and measure
    job_loss: pd.Series  # by year


@dataclass(frozen=True)
class Records:
    segmentations: dict[str, Segmented]
    productivity_moments: dict[str, pd.Series]  # for the segmentations of places
    # The rest is for the states.
    aggregates: Aggregates
    shapley: pd.DataFrame
    as_printed: pd.DataFrame  # the decomposition with the paper's weights
    hires_per_job: float  # in a month
    regime_shifts: pd.Series  # of the means, if each regime starts a year later


@step(RECORDS)
def measure_records(
    panels: Annotated[pd.DataFrame, RECORDS_PANEL], published: Annotated[Published, PUBLISHED]
) -> Records:
    by_name = {name: panels[panels["segmentation"] == name] for name in published.segmentations}
    states = by_name["states"]
    figures = in_window(states, published, "figures")
    all_years = in_window(states, published, "all")
    later = [str(pd.Period(start, "M") + 12) for start in published.regime_starts]
    shifted = in_window(states, published, "all", regime_starts=later)
    return Records(
        segmentations={name: _segmented(name, panel, published) for name, panel in by_name.items()},
        productivity_moments={name: _productivity_moments(by_name[name]) for name in GEOGRAPHY},
        aggregates=_aggregates(all_years, states, published),
        shapley=decompose(figures),
        as_printed=decompose(figures, weights="equal"),
        hires_per_job=states["hires"].mean() / states["employment"].mean(),
        regime_shifts=shifted.means - all_years.means,
    )


def in_window(panel: pd.DataFrame, published: Published, window: str, **options: Any) -> Mismatch:
    """For the panel of one segmentation."""
    segmentation = published.segmentations[panel["segmentation"].iloc[0]]
    defaults = {"window": segmentation.windows[window], "regime_starts": published.regime_starts}
    return measure(panel, published, **defaults | options)


def _segmented(name: str, panel: pd.DataFrame, published: Published) -> Segmented:
    traits = in_window(panel, published, "traits")
    moved = in_window(panel, published, "moved")
    if name in GEOGRAPHY:
        cost = traits.moving_cost(published.number("moving_cost"))
    else:
        share = published.number("share_retrained")
        cost = traits.moving_cost(published.number("retraining_cost"), share_paying=share)
    return Segmented(
        all_years=Measured.of(in_window(panel, published, "all")),
        traits=Measured.of(traits),
        moved=Measured.of(moved),
        figures=Measured.of(in_window(panel, published, "figures")),
        poisson_dispersion=in_window(panel, published, "traits", method="poisson").dispersion(),
        cell_size=panel["sampling_rate"].iloc[0] * moved.allocation["searchers"].mean(),
        cost=cost,
    )


def _productivity_moments(panel: pd.DataFrame) -> pd.Series:
    yearly = panel.groupby(["sector", "year"])[list(PRODUCTIVITY_MEASURES)].first()
    correlations = yearly.corr()
    moments = {f"sd_{name}": value for name, value in yearly.std().items()}
    for a, b in itertools.combinations(PRODUCTIVITY_MEASURES, 2):
        moments[f"corr_{a}_{b}"] = correlations.loc[a, b]
    return pd.Series(moments)


def _aggregates(fixed: Mismatch, panel: pd.DataFrame, published: Published) -> Aggregates:
    assert fixed.efficiency is not None
    assert fixed.aggregate_job_loss is not None
    estimated, why_not = None, ""
    try:
        estimated = in_window(panel, published, "all", alpha="estimate").efficiency
    except ValueError as error:  # an estimate outside (0, 1) is a finding, and no reason to stop
        why_not = str(error)
    yearly = panel.groupby("year").first()
    return Aggregates(
        efficiency=fixed.efficiency.aggregate.dropna(),
        estimated_alpha=estimated.alpha if estimated else None,
        efficiency_at_estimate=estimated.aggregate.dropna() if estimated else None,
        why_no_estimate=why_not,
        productivity=pd.DataFrame({m: yearly[f"aggregate_{m}"] for m in PRODUCTIVITY_MEASURES}),
        job_loss=fixed.aggregate_job_loss.groupby(fixed.series.index.year).first(),
    )
