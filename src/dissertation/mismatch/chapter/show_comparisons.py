"""Exhibits that set the panels side by side: sources, partial moves, cycles, costs, choices."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.mismatch import Mismatch, decompose, gain_curve
from dissertation.mismatch.chapter.labels import SYMBOLS, TRAITS
from dissertation.mismatch.chapter.plots import COLORS
from dissertation.mismatch.chapter.runs import US_YEARS, Runs
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    legend_below,
    new_figure,
    save_figure,
)
from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

PARTS = TRAITS | {"tightness": "Tightness alone", "remainder": "Remainder", "total": "Total"}
ESTIMATORS = {
    "raw": ("Not corrected", RED),
    "formula": ("Corrected by the formula", BLUE),
    "bootstrap": ("Corrected by the bootstrap", GREEN),
}


def draw_decomposition(runs: Runs, files: Files) -> None:
    figure, row = new_figure(1, 2, height=2.6, sharey=True)
    for axes, (title, result) in zip(row, _decomposed(runs).items(), strict=True):
        parts = 100 * decompose(result)
        x = np.arange(len(result.measures))
        for k, (part, color) in enumerate(zip(TRAITS, (GREY, BLUE, RED, ORANGE), strict=True)):
            axes.bar(x + 0.2 * k - 0.3, parts.loc[part], 0.2, color=color, label=PARTS[part])
        axes.hlines(parts.loc["total"], x - 0.42, x + 0.42, color=BLACK, label="Total")
        axes.set_xticks(x, [SYMBOLS[name] for name in result.measures])
        axes.set_title(title)
        axes.grid(axis="x", visible=False)
    row[0].set_ylabel("Percentage points")
    legend_below(figure, columns=5)
    save_figure(
        figure,
        files,
        caption="What each difference between sectors adds",
        note="Shapley values of the mean measures. The four bars add up to the total.",
        basis=(runs.bases["industries"], runs.bases["siab"]),
        replicates="Figure 3.C.1",
    )


def tabulate_decomposition(runs: Runs, files: Files) -> None:
    blocks = []
    for title, result in _decomposed(runs).items():
        versions = {"As printed": decompose(result, weights="equal"), "Shapley": decompose(result)}
        block = 100 * pd.concat(versions, axis=1).rename(columns=SYMBOLS)
        block.insert(0, ("", ""), block.index.map(PARTS))
        block.insert(0, ("", "Panel"), title)
        blocks.append(block)
    save_table(
        pd.concat(blocks),
        files,
        caption="The decomposition with the paper's weights and with Shapley's",
        note="Percentage points.",
        formats=".2f",
        panels=("", "Panel"),
        basis=(runs.bases["industries"], runs.bases["siab"]),
    )


def draw_gain_curves(runs: Runs, files: Files) -> None:
    figure, row = new_figure(1, 2, height=2.6)
    results = {
        "German states, 1994–2019": runs.states("traits"),
        "US industries, 2001–2022": runs.industries(window=US_YEARS),
    }
    for axes, (title, result) in zip(row, results.items(), strict=True):
        curve = 100 * gain_curve(result)
        for name in result.measures:
            axes.plot(curve["share_moved"], curve[name], color=COLORS[name], label=SYMBOLS[name])
        axes.set(title=title, xlabel="Searchers moved, %", ylabel="Gain, %")
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="The gain as a function of the share moved",
        note="The moves maximize $Y^{st}$ on the left and $Y^{lt}$ on the right. Each curve ends "
        "at the planner's allocation.",
        basis=(runs.bases["states"], runs.bases["industries"]),
    )


def draw_noise(runs: Runs, noise: pd.DataFrame, files: Files) -> None:
    figure, row = new_figure(1, 2, height=2.6)
    for axes, (statistic, title) in zip(
        row, {"h_st": "Gain in hires", "share_moved": "Searchers moved"}.items(), strict=True
    ):
        rows = noise[noise["statistic"] == statistic]
        axes.axhline(100 * rows["truth"].iloc[0], color=BLACK, linewidth=0.8, label="Full count")
        for estimator, line in rows.groupby("estimator", sort=False):
            label, color = ESTIMATORS[estimator]
            mean, error = 100 * line["mean"], 200 * line["standard_error"]
            axes.errorbar(line["cell_size"], mean, error, marker=".", color=color, label=label)
        sizes = rows["cell_size"].unique()
        axes.set(title=title, xscale="log", xlabel="Mean searchers in a sampled cell", ylabel="%")
        axes.set_xticks(sizes, map(str, sizes))
        axes.minorticks_off()
    legend_below(figure)
    save_figure(
        figure,
        files,
        caption="Sampling noise passes for mismatch",
        note="Simulated samples from the unemployed of the German states, 1994–2019, with "
        "tightness as the only difference. Whiskers are two Monte Carlo standard errors.",
        basis=runs.bases["states"],
    )


def tabulate_sensitivity(runs: Runs, files: Files) -> None:
    rows = [
        {"": label, "$\\alpha$": result.alpha}
        | {symbol: 100 * result.means[name] for name, symbol in SYMBOLS.items()}
        | {"Moved": 100 * result.means["share_moved"]}
        for label, result in _variants(runs).values()
    ]
    save_table(
        pd.DataFrame(rows),
        files,
        caption="US industries: the means under other choices",
        note="Percent, 2001–2022. Each row changes one thing, or two where it says so.",
        formats=".2f",
        basis=runs.bases["industries"],
    )


def tabulate_cycles_and_costs(runs: Runs, files: Files) -> None:
    rows = []
    for label, (result, measure, kind, basis) in _series_to_compare(runs).items():
        level, change = _cyclicality(result, measure)
        rows.append(
            {
                ("", "Panel"): label,
                ("", "Basis"): basis.label,
                ("", "Measure"): SYMBOLS[measure],
                ("With unemployment", "Levels"): level,
                ("With unemployment", "Changes"): change,
                ("", "Cost, million euros"): _cost(runs, result, kind),
            }
        )
    table = pd.DataFrame(rows)
    save_table(
        table.set_axis(pd.MultiIndex.from_tuples(table.columns), axis=1),
        files,
        caption="Mismatch over the cycle, and the rough cost of ending it once",
        note="Correlations of yearly means with the logarithm of the number of searchers. The cost "
        "is that of moving for states and of retraining for occupations.",
        formats={column: ",.0f" if "Cost" in column[1] else "+.2f" for column in table},
        basis=tuple(runs.bases.values()),
    )


def write_numbers(runs: Runs, noise: pd.DataFrame, path: Path) -> None:
    de, us = runs.bases["states"], runs.bases["industries"]
    states, industries = runs.states("traits"), runs.industries(window=US_YEARS)
    variants = {name: result for name, (_, result) in _variants(runs).items()}
    parts, estimated = decompose(industries), variants["estimated"].efficiency
    assert estimated is not None
    assert estimated.alpha_se is not None
    level, change = _cyclicality(states, "y_st")
    small = noise.query("cell_size == 10 and statistic == 'h_st'").set_index("estimator")["mean"]
    largest = parts.loc[list(industries.sources), "y_lt"].abs().idxmax()
    remainder = decompose(industries, weights="equal").loc["remainder"].abs().max()
    later = [str(pd.Period(start, "M") + 12) for start in runs.published.regime_starts]
    shifts = (
        runs.siab("states", "all", regime_starts=later).means - runs.siab("states", "all").means
    )

    def percent(value: float, basis: Basis, digits: int = 1) -> Number:
        return Number(100 * value, basis, f".{digits}f")

    def share_of_gain(result: Mismatch, measure: str) -> float:
        return gain_curve(result, shares=[0.1])[measure].iloc[0] / result.means[measure]

    findings: dict[str, Number | Claim] = {
        "states_tenth": percent(share_of_gain(states, "y_st"), de, 0),
        "us_tenth": percent(share_of_gain(industries, "y_lt"), us, 0),
        "states_cost": Number(_cost(runs, states, "moving"), de, ",.0f"),
        "states_cycle_level": Number(level, de, "+.2f"),
        "states_cycle_change": Number(change, de, "+.2f"),
        "states_falls_with_unemployment": Claim(change < 0, de),
        "noise_raw": percent(small["raw"], de),
        "noise_formula": percent(small["formula"], de),
        "noise_bootstrap": percent(small["bootstrap"], de),
        "us_largest_source": Number(TRAITS[largest].lower(), us),
        "us_largest_effect": percent(parts.loc[largest, "y_lt"], us),
        "regime_gap": percent(shifts[list(SYMBOLS)].abs().max(), runs.bases["siab"], 3),
        "us_remainder": percent(remainder, us, 2),
        "us_alpha": Number(estimated.alpha, us, ".2f"),
        "us_alpha_error": Number(estimated.alpha_se, us, ".3f"),
        "us_y_lt_estimated": percent(variants["estimated"].means["y_lt"], us),
        "us_job_loss_effect": percent(parts.loc["job_loss", "y_lt"], us),
        "us_job_loss_effect_yearly_beta": percent(
            decompose(variants["yearly_beta"]).loc["job_loss", "y_lt"], us
        ),
        "us_h_st_observed_hires": percent(_gain_over_observed_hires(runs, industries), us),
    }
    save_numbers(findings, path)


def _decomposed(runs: Runs) -> dict[str, Mismatch]:
    return {
        f"US industries ({runs.bases['industries'].label})": runs.industries(window=US_YEARS),
        f"States, records ({runs.bases['siab'].label})": runs.siab("states", "figures"),
    }


def _variants(runs: Runs) -> dict[str, tuple[str, Mismatch]]:
    changes: dict[str, tuple[str, dict[str, Any]]] = {
        "baseline": ("Baseline", {}),
        "patient": (r"No discounting, $\beta = 1$", {"beta": 1}),
        "impatient": (r"$\beta = 0.99$ a month", {"beta": 0.99}),
        "yearly_beta": (r"The yearly $\beta = 0.96$ applied to months", {"beta": 0.96}),
        "low_alpha": (r"A lower $\alpha$", {"alpha": 0.3}),
        "estimated": (r"$\alpha$ estimated", {"alpha": "estimate"}),
        "poisson": ("Poisson in place of least squares", {"method": "poisson"}),
        "both": (r"$\alpha$ estimated by Poisson", {"alpha": "estimate", "method": "poisson"}),
        "no_trend": ("No trend", {"trend_degree": 0}),
        "monthly": ("Job loss rates by month", {"job_loss_pooling": "period"}),
        "unadjusted": ("Searchers not seasonally adjusted", {"adjusted": False}),
        "corrected": (
            "Corrected for sampling noise",
            {"sampling_rate": runs.published.number("cps_sampling_rate")},
        ),
    }
    return {
        name: (label, runs.industries(window=US_YEARS, **options))
        for name, (label, options) in changes.items()
    }


def _series_to_compare(runs: Runs) -> dict[str, tuple[Mismatch, str, str, Basis]]:
    """Each result, its fullest measure, the kind of cost and the basis."""
    series = {
        "German states": (runs.states("traits"), "y_st", "moving", runs.bases["states"]),
        "US industries": (runs.industries(window=US_YEARS), "y_lt", "", runs.bases["industries"]),
    }
    for name in ("states", "kldb1988_level2", "kldb2010_level2"):
        label = f"Records: {runs.published.segmentations[name].label}"
        kind = "moving" if name == "states" else "retraining"
        series[label] = (runs.siab(name, "traits"), "y_lt", kind, runs.bases["siab"])
    return series


def _cyclicality(result: Mismatch, measure: str) -> tuple[float, float]:
    """The correlation with unemployment in levels and in yearly changes."""
    periods = result.series.index
    years = periods.year if isinstance(periods, pd.DatetimeIndex) else periods
    yearly = result.series.groupby(years).mean()
    gain, searchers = yearly[measure], np.log(yearly["searchers"])
    return gain.corr(searchers), gain.diff().corr(searchers.diff())


def _cost(runs: Runs, result: Mismatch, kind: str) -> float:
    """In millions of euros."""
    if not kind:
        return np.nan
    share = runs.published.number("share_retrained") if kind == "retraining" else 1.0
    return result.moving_cost(runs.published.number(f"{kind}_cost"), share_paying=share) / 1e6


def _gain_over_observed_hires(runs: Runs, result: Mismatch) -> float:
    """The mean h_st of the US industries with counted hires in the denominator, not fitted ones."""
    assert result.efficiency is not None
    cells = result.allocation.merge(runs.panels["industries"], on=["t", "sector"])
    efficiency = cells["t"].map(result.efficiency.aggregate)
    efficiency *= cells["sector"].map(result.efficiency.relative)
    alpha = result.alpha
    best = efficiency * cells["vacancies"] ** alpha * cells["planner_searchers"] ** (1 - alpha)
    return (best.groupby(cells["t"]).sum() / cells.groupby("t")["hires"].sum() - 1).mean()
