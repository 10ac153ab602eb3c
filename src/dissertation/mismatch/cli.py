"""`dissertation mismatch`."""

from pathlib import Path
from typing import Any

import click
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dissertation import mismatch
from dissertation.cli import command as shared
from dissertation.cli.documents import Listing
from dissertation.cli.report import Report, as_text, new_figure
from dissertation.cli.run import Run, blaming
from dissertation.reading.options import Column
from dissertation.reading.tables import TOTALS, Table

REQUIRED = ("searchers", "vacancies")
OPTIONAL = ("hires", "employment", "job_losses", "productivity", "aggregate_productivity")
MEANINGS = {
    "h_st": "Gain in hires",
    "h_lt": "Gain in periods of employment",
    "y_st": "Gain in first-period output",
    "y_lt": "Gain in discounted output",
    "share_moved": "Share of searchers moved",
}
SECTORS_IN_FIGURE = 30

command = shared.engine_group("mismatch", "What a better allocation of job seekers would gain.")


def _column_options(function: Any) -> Any:
    for name in reversed(("t", "sector", *REQUIRED, *OPTIONAL)):
        function = shared.column_option(name)(function)
    return function


def _alpha(context: click.Context, option: click.Parameter, text: str) -> float | str:
    return text if text == "estimate" else shared.SHARE(text, option, context)


@command.command()
@shared.reports(reads_table=True)
@click.argument("panel", type=shared.FILE)
@_column_options
@click.option(
    "--alpha",
    default="0.5",
    callback=_alpha,
    metavar="NUMBER|estimate",
    help="Elasticity of hires to vacancies.",
)
@click.option("--beta", type=float, help="Discount factor for one period. Default: 0.96 a year.")
@click.option(
    "--method",
    type=click.Choice(["least_squares", "poisson"]),
    default="least_squares",
    help="For the matching function.",
)
@click.option("--trend-degree", type=click.IntRange(0, 20), default=4, help="Of its time trend.")
@click.option("--regime-start", multiple=True, metavar="T", help="First period after a break.")
@click.option("--window", nargs=2, metavar="FIRST LAST", help="The periods to report.")
@click.option("--sampling-rate", type=float, help="Correct for noise: 0.02 for a 2% sample.")
@click.option(
    "--bootstrap", type=click.IntRange(min=2), metavar="DRAWS", help="Needs --sampling-rate."
)
@shared.level_option
@shared.seed_option
def measure(run: Run, panel: Path, **options: Any) -> Report:
    """Measure mismatch in PANEL, which has a row for each period and sector.

    It needs the columns t, sector, searchers and vacancies. With hires, job_losses and employment,
    and productivity, it gives more measures.

    \b
    Examples:
      dissertation mismatch measure panel.csv --out results
      dissertation mismatch measure jobs.xlsx --t Month --sector State --alpha estimate
    """
    rate, n_draws = options["sampling_rate"], options["bootstrap"]
    if n_draws and rate is None:
        raise click.UsageError("--bootstrap needs --sampling-rate, which is 1 for raw counts.")
    table = _read(run, panel, options)

    def periods(option: str) -> list[Any]:
        flag = "--" + option.replace("_", "-")
        found = [table.period("t", text, flag) for text in options[option] or ()]
        return [str(when) if isinstance(when, pd.Period) else when for when in found]

    first, last = periods("window") or (None, None)
    regime_starts = periods("regime_start")
    with blaming(panel):
        result = mismatch.measure_mismatch(
            table.sorted(["t", "sector"]),
            regime_starts=regime_starts,
            window=(first, last),
            sampling_rate=rate,
            **{name: options[name] for name in ("alpha", "beta", "method", "trend_degree")},
        )
        run.note(*result.notes)
        bands = None
        if n_draws:
            bands = mismatch.bootstrap_bands(
                result,
                sampling_rate=rate,
                n_draws=n_draws,
                level=options["level"],
                seed=options["seed"],
                progress=run.progress,
            )
    return _report(result, bands)


def _read(run: Run, path: Path, headings: dict[str, Any]) -> Table:
    columns = [
        Column("t", "period", heading=headings["t"] or ""),
        Column("sector", "text", heading=headings["sector"] or ""),
    ] + [
        Column(
            name,
            "number",
            min=0,
            may_be_missing=True,
            may_be_absent=name in OPTIONAL and not headings[name],
            heading=headings[name] or "",
        )
        for name in REQUIRED + OPTIONAL
    ]
    table = run.table(path, columns, key=("t", "sector"))
    frame = table.frame
    for name in frame.columns.intersection(["productivity", "aggregate_productivity"]):
        table.refuse(frame[name] == 0, name, "is not positive")
    if "job_losses" in frame and "employment" in frame:
        table.refuse(frame["job_losses"] > frame["employment"], "job_losses", "exceeds employment")
    for name in frame["sector"].unique():
        if name.casefold().split()[0] in TOTALS:
            run.note(f"{name!r} counts as one more sector. If it sums the others, delete its rows.")
    return table


def _report(result: "mismatch.Mismatch", bands: "mismatch.Bands | None") -> Report:
    names = [*result.measures, "share_moved"]
    means = pd.DataFrame({"measure": names, "meaning": [MEANINGS[name] for name in names]})
    means["mean"] = result.means[names].to_numpy()
    series = result.series
    if bands:
        means = means.join(bands.means[["corrected", "lower", "upper"]], on="measure")
        series = series.join([bands.lower.add_suffix("_lower"), bands.upper.add_suffix("_upper")])
    error = result.efficiency and result.efficiency.alpha_se
    summary = [
        f"Sectors differ in: {', '.join(['tightness', *result.sources])}",
        f"alpha: {result.alpha:.3g}" + (f" (standard error {error:.2g})" if error else " (fixed)"),
        as_text(means, ".2%"),
    ]
    if (means["mean"] < 0).any():
        summary.append("The planner has one aim, so a gain in another can be negative.")
    parts = mismatch.decompose(result).drop("remainder").rename_axis("source").reset_index()
    return Report(
        f"Mismatch over {len(result.sectors):,} sectors and {len(series):,} periods",
        "\n".join(summary),
        result.means.to_dict()
        | {"alpha": result.alpha, "alpha_se": error, "beta": result.beta, "cells": result.cells},
        {
            "means": Listing("Means over time, as fractions", means),
            "decomposition": Listing("Shapley values of the sources", parts),
            "sectors": Listing("Means by sector", result.sectors.reset_index()),
            "series": Listing("Measures by period", series.reset_index()),
            "allocation": Listing("The planner's allocation", result.allocation, is_long=True),
        },
        {
            "measures": ("Gains over time", lambda: _draw_series(series, result.measures)),
            "sectors": ("Where the planner puts searchers", lambda: _draw_sectors(result.sectors)),
        },
    )


def _draw_series(series: pd.DataFrame, measures: tuple[str, ...]) -> Figure:
    figure, axes = new_figure()
    for name in measures:
        marker = "o" if len(series) < 8 else None
        axes.plot(series.index, 100 * series[name], marker=marker, label=MEANINGS[name])
        if f"{name}_lower" in series:
            lower, upper = (100 * series[f"{name}_{end}"] for end in ("lower", "upper"))
            axes.fill_between(series.index, lower, upper, alpha=0.2, linewidth=0)
    axes.set(xlabel="Period", ylabel="Percent")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _draw_sectors(sectors: pd.DataFrame) -> Figure:
    largest = sectors.nlargest(SECTORS_IN_FIGURE, "searchers").iloc[::-1]
    figure, axes = new_figure(height=1.2 + 0.2 * len(largest))
    places = np.arange(len(largest))
    axes.barh(places + 0.2, largest["searchers"], 0.4, label="Observed")
    axes.barh(places - 0.2, largest["planner_searchers"], 0.4, label="Planner")
    axes.set_yticks(places, [str(name)[:40] for name in largest.index])
    cut = f", in the {len(largest)} largest sectors" * (len(largest) < len(sectors))
    axes.set_xlabel(f"Mean number of searchers{cut}")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def _example() -> dict[str, str]:
    rng, sectors = np.random.default_rng(0), ["Building", "Care", "Industry", "Retail", "Transport"]
    months = pd.period_range("2018-01", periods=36, freq="M").astype("str")
    panel = pd.MultiIndex.from_product([months, sectors], names=["t", "sector"]).to_frame(False)

    def around(level: float, spread: float) -> np.ndarray:
        by_sector = np.tile(rng.normal(0, spread, len(sectors)), len(months))
        return level * np.exp(by_sector + rng.normal(0, spread / 10, len(panel)))

    searchers, vacancies, employment = around(4e4, 0.4), around(8e3, 0.5), around(6e5, 0.3)
    counts = {
        "searchers": searchers,
        "vacancies": vacancies,
        "hires": around(0.25, 0.15) * np.sqrt(searchers * vacancies),
        "employment": employment,
        "job_losses": around(0.008, 0.25) * employment,
    }
    panel = panel.assign(**{name: values.astype(int) for name, values in counts.items()})
    panel["productivity"] = around(50, 0.15).round(2)
    return {"synthetic_panel.csv": panel.to_csv(index=False, lineterminator="\n")}


shared.add_example(
    command, _example, "dissertation mismatch measure {synthetic_panel.csv} --out {results}"
)
