"""Exhibits and numbers on the US industries."""

from pathlib import Path

import pandas as pd

from dissertation.mismatch.chapter import plots
from dissertation.mismatch.chapter.labels import TRAITS
from dissertation.mismatch.chapter.runs import US_YEARS, Runs, us_landmarks
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    ORANGE,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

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


def draw_unemployment(runs: Runs, bands: pd.DataFrame, files: Files) -> None:
    figure, (left, right) = new_figure(1, 2, height=2.7)
    x = plots.in_years(bands.index)
    band = 100 * bands["lower"], 100 * bands["upper"]
    left.fill_between(x, *band, color=BLUE, alpha=0.3, linewidth=0, label="90% band")
    plots.broken_line(left, 100 * bands["estimate"], "Index $M$", BLUE)
    left.set(title="Hires lost to mismatch", ylabel="%", ylim=(0, None))
    rates = runs.us_unemployment()
    plots.broken_line(right, rates["rate"], "Observed, $u$", BLACK)
    plots.broken_line(right, rates["best"], "Without mismatch, $u^*$", ORANGE)
    right.set(title="Unemployment rate", ylabel="%", xticks=range(2000, 2021, 5))
    for axes in (left, right):
        plots.shade_recessions(axes, runs.published, "United States")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="US industries: the mismatch index and counterfactual unemployment",
        note="Industries differ in tightness alone. The band is pointwise, for the sampling of the "
        "unemployed only, and is shifted down by the bias that sampling causes. The national "
        "totals end in February 2020. Recessions are shaded.",
        basis=runs.bases["industries"],
    )


def draw_measures(runs: Runs, files: Files) -> None:
    figure, axes = new_figure(height=2.6)
    plots.measure_lines(axes, runs.industries(window=US_YEARS))
    plots.shade_recessions(axes, runs.published, "United States")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="US industries: the four measures",
        note=f"{APPROXIMATE} Recessions are shaded.",
        basis=runs.bases["industries"],
    )


def tabulate_sectors(runs: Runs, files: Files) -> None:
    sectors = runs.industries(window=US_YEARS).sectors.sort_values("change", ascending=False)
    relative = {("Relative to the aggregate", label): name for name, label in TRAITS.items()}
    searchers = {
        ("Searchers, thousands", "Observed"): sectors["searchers"] / 1e3,
        ("Searchers, thousands", "Planner"): sectors["planner_searchers"] / 1e3,
    }
    traits = {heading: sectors[name] for heading, name in relative.items()}
    save_table(
        pd.DataFrame({("", "Industry"): sectors.index.to_series(), **traits, **searchers}),
        files,
        caption="US industries: traits and the planner's allocation",
        note=f"Means of 2001–2022. {APPROXIMATE}",
        formats=dict.fromkeys(traits, ".2f") | dict.fromkeys(searchers, ",.0f"),
        basis=runs.bases["industries"],
    )


def tabulate_landmarks(runs: Runs, targets: pd.DataFrame, files: Files) -> None:
    columns = {
        "": pd.Series(LANDMARKS),
        "Published": targets.set_index("id")["published"][list(LANDMARKS)],
        "Seasonally adjusted": pd.Series(us_landmarks(runs.us_unemployment())),
        "Not adjusted": pd.Series(us_landmarks(runs.us_unemployment(adjusted=False))),
    }
    save_table(
        pd.DataFrame(columns),
        files,
        caption="US industries: our numbers beside those of Şahin and others",
        note="They use 17 industries and smooth their series; we use 13. The two published values "
        "of the index stand for ranges in their text. Our columns differ in whether the unemployed "
        "by industry are seasonally adjusted.",
        formats=".2f",
        basis=runs.bases["industries"],
    )


def write_numbers(runs: Runs, bands: pd.DataFrame, path: Path) -> None:
    basis = runs.bases["industries"]
    full = runs.industries(window=US_YEARS)
    change = full.sectors["change"]
    values = us_landmarks(runs.us_unemployment())
    values |= {f"us_{name}": 100 * full.means[name] for name in (*full.measures, "share_moved")}
    values |= {
        "us_noise_bias": 100 * (bands["estimate"] - bands["corrected"]).mean(),
        "us_band_width": 100 * (bands["upper"] - bands["lower"]).mean(),
    }
    findings: dict[str, Number | Claim] = {
        name: Number(value, basis, ".2f" if abs(value) < 2 else ".1f")
        for name, value in values.items()
    }
    findings |= {
        "us_planner_hires_fewer": Claim(full.means["h_st"] < 0, basis),
        "us_top_gainer": Number(change.idxmax().lower().replace(",", " and"), basis),
        "us_top_loser": Number(change.idxmin().lower().replace(",", " and"), basis),
    }
    save_numbers(findings, path)
