"""The panels side by side: sources, partial moves, sampling noise, choices, cycles and costs."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.analysis.industries import Industries
from dissertation.mismatch.chapter.analysis.measures import Measured
from dissertation.mismatch.chapter.analysis.records import Records
from dissertation.mismatch.chapter.analysis.states import States
from dissertation.mismatch.chapter.config import STUDY
from dissertation.mismatch.chapter.data.published import Published
from dissertation.mismatch.chapter.exhibits.labels import SYMBOLS, TRAITS
from dissertation.mismatch.chapter.exhibits.plots import COLORS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    Plot,
    legend_below,
    new_figure,
)
from dissertation.pipeline.exhibits.tables import Table, grouped

PARTS = TRAITS | {"tightness": "Tightness alone", "remainder": "Remainder", "total": "Total"}
VARIANTS = {
    "baseline": "Baseline",
    "patient": r"No discounting, $\beta = 1$",
    "impatient": r"$\beta = 0.99$ a month",
    "yearly_beta": r"The yearly $\beta = 0.96$ applied to months",
    "low_alpha": r"A lower $\alpha$",
    "estimated": r"$\alpha$ estimated",
    "poisson": "Poisson in place of least squares",
    "both": r"$\alpha$ estimated by Poisson",
    "no_trend": "No trend",
    "monthly": "Job loss rates by month",
    "unadjusted": "Searchers not seasonally adjusted",
    "corrected": "Corrected for sampling noise",
}
ESTIMATORS = {
    "raw": ("Not corrected", RED),
    "formula": ("Corrected by the formula", BLUE),
    "bootstrap": ("Corrected by the bootstrap", GREEN),
}


@exhibit(STUDY, replicates="Figure 3.C.1")
def decomposition(
    industries: Annotated[Industries, config.INDUSTRIES],
    records: Annotated[Records, config.RECORDS],
    bases: Annotated[list[Basis], [config.INDUSTRIES, config.RECORDS]],
) -> Plot:
    """What each difference between sectors adds."""
    figure, row = new_figure(1, 2, height=2.6, sharey=True)
    results = _decomposed(industries, records, bases)
    for axes, (title, result) in zip(row, results.items(), strict=True):
        parts = 100 * result.shapley
        x = np.arange(len(parts.columns))
        for k, (part, color) in enumerate(zip(TRAITS, (GREY, BLUE, RED, ORANGE), strict=True)):
            axes.bar(x + 0.2 * k - 0.3, parts.loc[part], 0.2, color=color, label=PARTS[part])
        axes.hlines(parts.loc["total"], x - 0.42, x + 0.42, color=BLACK, label="Total")
        axes.set_xticks(x, [SYMBOLS[name] for name in parts])
        axes.set_title(title)
        axes.grid(axis="x", visible=False)
    row[0].set_ylabel("Percentage points")
    legend_below(figure, columns=5)
    return Plot(figure, "Shapley values of the mean measures. The four bars add up to the total.")


@exhibit(STUDY)
def weights(
    industries: Annotated[Industries, config.INDUSTRIES],
    records: Annotated[Records, config.RECORDS],
    bases: Annotated[list[Basis], [config.INDUSTRIES, config.RECORDS]],
) -> Table:
    """The decomposition with the paper's weights and with Shapley's."""
    blocks = []
    for title, result in _decomposed(industries, records, bases).items():
        versions = {"As printed": result.as_printed, "Shapley": result.shapley}
        block = 100 * pd.concat(versions, axis=1).rename(columns=SYMBOLS)
        block.insert(0, ("", ""), block.index.map(PARTS))
        block.insert(0, ("", "Panel"), title)
        blocks.append(block)
    return Table(pd.concat(blocks), "Percentage points.", formats=".2f", panels=("", "Panel"))


@exhibit(STUDY)
def gain_curves(
    states: Annotated[States, config.STATES], industries: Annotated[Industries, config.INDUSTRIES]
) -> Plot:
    """The gain as a function of the share moved."""
    figure, row = new_figure(1, 2, height=2.6)
    curves = {
        "German states, 1994–2019": 100 * states.gain_curve,
        "US industries, 2001–2022": 100 * industries.gain_curve,
    }
    for axes, (title, curve) in zip(row, curves.items(), strict=True):
        for name in curve.columns.intersection(list(SYMBOLS)):
            axes.plot(curve["share_moved"], curve[name], color=COLORS[name], label=SYMBOLS[name])
        axes.set(title=title, xlabel="Searchers moved, %", ylabel="Gain, %")
    legend_below(figure)
    return Plot(
        figure,
        "The moves maximize $Y^{st}$ on the left and $Y^{lt}$ on the right. Each curve ends "
        "at the planner's allocation.",
    )


@exhibit(STUDY)
def noise(experiment: Annotated[pd.DataFrame, config.NOISE]) -> Plot:
    """Sampling noise passes for mismatch."""
    figure, row = new_figure(1, 2, height=2.6)
    for axes, (statistic, title) in zip(
        row, {"h_st": "Gain in hires", "share_moved": "Searchers moved"}.items(), strict=True
    ):
        rows = experiment[experiment["statistic"] == statistic]
        axes.axhline(100 * rows["truth"].iloc[0], color=BLACK, linewidth=0.8, label="Full count")
        for estimator, line in rows.groupby("estimator", sort=False):
            label, color = ESTIMATORS[estimator]
            mean = 100 * line["mean"]
            error = 200 * line["standard_error"]
            axes.errorbar(line["cell_size"], mean, error, marker=".", color=color, label=label)
        sizes = rows["cell_size"].unique()
        axes.set(title=title, xscale="log", xlabel="Mean searchers in a sampled cell", ylabel="%")
        axes.set_xticks(sizes, map(str, sizes))
        axes.minorticks_off()
    legend_below(figure)
    return Plot(
        figure,
        "Simulated samples from the unemployed of the German states, 1994–2019, with "
        "tightness as the only difference. Whiskers are two Monte Carlo standard errors.",
    )


@exhibit(STUDY)
def sensitivity(industries: Annotated[Industries, config.INDUSTRIES]) -> Table:
    """US industries: the means under other choices."""
    variants = industries.variants
    columns = {"": variants.index.to_series().map(VARIANTS), r"$\alpha$": variants["alpha"]}
    columns |= {symbol: 100 * variants[name] for name, symbol in SYMBOLS.items()}
    columns |= {"Moved": 100 * variants["share_moved"]}
    return Table(
        pd.DataFrame(columns),
        "Percent, 2001–2022. Each row changes one thing, or two where it says so.",
        formats=".2f",
    )


@exhibit(STUDY)
def cycles_and_costs(
    states: Annotated[States, config.STATES],
    industries: Annotated[Industries, config.INDUSTRIES],
    records: Annotated[Records, config.RECORDS],
    published: Annotated[Published, config.PUBLISHED],
    bases: Annotated[list[Basis], [config.STATES, config.INDUSTRIES, config.RECORDS]],
) -> Table:
    """Mismatch over the cycle, and the rough cost of ending it once."""

    def row(
        label: str, basis: Basis, result: Measured, cost: float
    ) -> dict[tuple[str, str], object]:
        fullest = result.measures[-1]
        level, change = result.cyclicality(fullest)
        return {
            ("", "Panel"): label,
            ("", "Basis"): basis.label,
            ("", "Measure"): SYMBOLS[fullest],
            ("With unemployment", "Levels"): level,
            ("With unemployment", "Changes"): change,
            ("", "Cost, million euros"): cost / 1e6,
        }

    of_states, of_industries, of_records = bases
    rows = [
        row("German states", of_states, states.traits, states.moving_cost),
        row("US industries", of_industries, industries.main, np.nan),
    ]
    for name in ("states", "kldb1988_level2", "kldb2010_level2"):
        segmented = records.segmentations[name]
        label = f"Records: {published.segmentations[name].label}"
        rows.append(row(label, of_records, segmented.traits, segmented.cost))
    table = grouped(rows)
    return Table(
        table,
        "Correlations of yearly means with the logarithm of the number of searchers. The cost "
        "is that of moving for states and of retraining for occupations.",
        formats={column: ",.0f" if "Cost" in column[1] else "+.2f" for column in table},
    )


def _decomposed(
    industries: Industries, records: Records, bases: list[Basis]
) -> dict[str, Industries | Records]:
    of_industries, of_records = (basis.label for basis in bases)
    return {
        f"US industries ({of_industries})": industries,
        f"States, records ({of_records})": records,
    }
