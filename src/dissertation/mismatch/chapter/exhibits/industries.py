"""The US industries."""

from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.analysis.industries import Industries
from dissertation.mismatch.chapter.config import STUDY
from dissertation.mismatch.chapter.data.published import Published
from dissertation.mismatch.chapter.exhibits import plots
from dissertation.mismatch.chapter.exhibits.labels import TRAITS
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    ORANGE,
    Plot,
    legend_below,
    new_figure,
)
from dissertation.pipeline.exhibits.tables import Table

APPROXIMATE = (
    "Job loss rates are approximate: layoffs over the employment of 2021. Productivity is the "
    "median wage of 2021, and hires include job changers."
)
LANDMARKS = {
    "us_index_2006": "Index $M$ in 2006, %",
    "us_index_2009": "Index $M$ in 2009, %",
    "us_mismatch_unemployment_2006": "$u - u^*$ in 2006, points",
    "us_mismatch_unemployment_oct2009": "$u - u^*$ in October 2009, points",
    "us_mismatch_unemployment_rise": "Rise between the two, points",
    "us_mismatch_share_of_rise": "As a share of the rise in $u$, %",
}


@exhibit(STUDY)
def us_unemployment(
    industries: Annotated[Industries, config.INDUSTRIES],
    bands: Annotated[pd.DataFrame, config.US_BANDS],
    published: Annotated[Published, config.PUBLISHED],
) -> Plot:
    """US industries: the mismatch index and counterfactual unemployment."""
    figure, (left, right) = new_figure(1, 2, height=2.7)
    x = plots.in_years(bands.index)
    band = 100 * bands["lower"], 100 * bands["upper"]
    left.fill_between(x, *band, color=BLUE, alpha=0.3, linewidth=0, label="90% band")
    plots.broken_line(left, 100 * bands["estimate"], "Index $M$", BLUE)
    left.set(title="Hires lost to mismatch", ylabel="%", ylim=(0, None))
    rates = industries.unemployment
    plots.broken_line(right, rates["rate"], "Observed, $u$", BLACK)
    plots.broken_line(right, rates["best"], "Without mismatch, $u^*$", ORANGE)
    right.set(title="Unemployment rate", ylabel="%", xticks=range(2000, 2021, 5))
    for axes in (left, right):
        plots.shade_recessions(axes, published, "United States")
    legend_below(figure)
    return Plot(
        figure,
        "Industries differ in tightness alone. The band is pointwise, for the sampling of the "
        "unemployed only, and is shifted down by the bias that sampling causes. The national "
        "totals end in February 2020. Recessions are shaded.",
    )


@exhibit(STUDY)
def us_measures(
    industries: Annotated[Industries, config.INDUSTRIES],
    published: Annotated[Published, config.PUBLISHED],
) -> Plot:
    """US industries: the four measures."""
    figure, axes = new_figure(height=2.6)
    plots.measure_lines(axes, industries.main)
    plots.shade_recessions(axes, published, "United States")
    legend_below(figure)
    return Plot(figure, f"{APPROXIMATE} Recessions are shaded.")


@exhibit(STUDY)
def us_sectors(industries: Annotated[Industries, config.INDUSTRIES]) -> Table:
    """US industries: traits and the planner's allocation."""
    sectors = industries.main.sectors.sort_values("change", ascending=False)
    relative = {("Relative to the aggregate", label): name for name, label in TRAITS.items()}
    searchers = {
        ("Searchers, thousands", "Observed"): sectors["searchers"] / 1e3,
        ("Searchers, thousands", "Planner"): sectors["planner_searchers"] / 1e3,
    }
    traits = {heading: sectors[name] for heading, name in relative.items()}
    return Table(
        pd.DataFrame({("", "Industry"): sectors.index.to_series(), **traits, **searchers}),
        f"Means of 2001–2022. {APPROXIMATE}",
        formats=dict.fromkeys(traits, ".2f") | dict.fromkeys(searchers, ",.0f"),
    )


@exhibit(STUDY)
def us_landmarks(
    industries: Annotated[Industries, config.INDUSTRIES], targets: Annotated[Path, config.TARGETS]
) -> Table:
    """US industries: our numbers beside those of Şahin and others."""
    columns = {
        "": pd.Series(LANDMARKS),
        "Published": pd.read_csv(targets, index_col="id")["published"][list(LANDMARKS)],
        "Seasonally adjusted": pd.Series(industries.landmarks),
        "Not adjusted": pd.Series(industries.unadjusted_landmarks),
    }
    return Table(
        pd.DataFrame(columns),
        "They use 17 industries and smooth their series; we use 13. The two published values "
        "of the index stand for ranges in their text. Our columns differ in whether the unemployed "
        "by industry are seasonally adjusted.",
        formats=".2f",
    )
