"""The re-estimation: its estimates, its fit, and how close it comes to known parameters."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter.analysis.estimates import CriterionValue, Estimate
from dissertation.covid.chapter.analysis.fit import Fit, Observed
from dissertation.covid.chapter.analysis.reestimation import Recovery
from dissertation.covid.chapter.config import CRITERIA, ESTIMATES, PRESET_FITS, RECOVERY, STUDY
from dissertation.covid.chapter.exhibits import labels
from dissertation.covid.chapter.exhibits.labels import (
    IF_SHORT,
    PARAMETERS,
    PRESETS,
    parameter_label,
)
from dissertation.covid.chapter.exhibits.plots import CASES, data_line, finish
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLUE, ORANGE, Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.exhibits.tables import Table, grouped


@exhibit(STUDY, replicates="Table 1.A.1")
def parameters(estimates: Annotated[dict[str, Estimate], ESTIMATES]) -> Table:
    """The published estimates and ours."""
    table = {
        ("", "Kind"): [kind for kind, *_ in PARAMETERS.values()],
        ("", "Parameter"): [parameter_label(name) for name in PARAMETERS],
        ("", "Published"): estimates["as_published"].parameters["start"][[*PARAMETERS]].tolist(),
    }
    for preset, label in labels.PRESET_LABELS.items():
        rows = estimates[preset].parameters.loc[list(PARAMETERS)]
        table[label, "Estimate"] = [
            "*" * row.is_at_bound + format_number(row.value, "#.3g") if row.is_free else "–"
            for row in rows.itertuples()
        ]
        table[label, "s.e."] = rows["se"].tolist()
    return Table(
        pd.DataFrame(table),
        f"{PRESETS} The multiplier from 2 to 20 October is 1. Imports are those of 31 January. "
        "The last parameter is a day of 2021. A star marks an estimate at a bound, whose standard "
        f"error does not give an interval; a dash marks what was not estimated.{IF_SHORT}",
        formats={key: "#.2g" for key in table if key[1] == "s.e."} | {("", "Published"): "g"},
        panels=("", "Kind"),
    )


@exhibit(STUDY)
def criterion(
    criteria: Annotated[dict[str, CriterionValue], CRITERIA],
    fits: Annotated[dict[str, Fit], PRESET_FITS],
) -> Table:
    """The fit before and after re-estimation."""
    rows = [
        {
            ("", "Specification"): label,
            **{("Criterion", labels.BLOCKS[b]): x for b, x in criteria[name].by_block.items()},
            ("Criterion", "All"): criteria[name].total,
            ("Criterion", "In 2020"): criteria[name].in_2020,
            ("", "Error"): fits[name].error,
            ("", "Deaths"): fits[name].total_deaths,
            ("", "Runs"): fits[name].n_runs,
        }
        for name, label in labels.SPECIFICATION_LABELS.items()
    ]
    return Table(
        grouped(rows),
        f"{PRESETS} The criterion is net of the noise in the mean of the runs. {labels.ERROR} "
        f"Deaths are per million over the whole period.{IF_SHORT}",
        formats=dict.fromkeys(rows[0], ".2f") | {("", "Deaths"): ",.0f", ("", "Runs"): ".0f"},
    )


@exhibit(STUDY)
def refit(fits: Annotated[dict[str, Fit], PRESET_FITS], observed: Observed) -> Plot:
    """Cases and deaths before and after re-estimation."""
    figure, (cases, deaths) = new_figure(1, 2, height=3.0)
    for name, label in labels.SPECIFICATION_LABELS.items():
        color = BLUE if name.endswith("published") else ORANGE
        style = {"color": color, "linestyle": "-" if name.startswith("refit") else ":"}
        cases.plot(fits[name].cases, label=label, **style)
        deaths.plot(fits[name].deaths, **style)
    data_line(cases, observed)
    data_line(deaths, observed, "deaths")
    finish((cases, deaths), (CASES, "Deaths per million and day"))
    legend_below(figure, columns=3)
    return Plot(figure, f"{labels.SMOOTHED} {PRESETS} Data: RKI.{IF_SHORT}")


@exhibit(STUDY)
def responses(estimate: Annotated[Estimate, ESTIMATES["as_published"]]) -> Plot:
    """The sensitivity of the estimates to the moments."""
    assert estimate.responses is not None
    changes = estimate.responses.filter(PARAMETERS, axis=0)
    figure, axes = new_figure(height=1.25 + 0.19 * len(changes))
    scaled = changes.div(changes.abs().max(axis=1).clip(lower=1e-9), axis=0)
    axes.imshow(scaled, cmap="RdBu_r", vmin=-1.9, vmax=1.9, aspect="auto")
    for (row, column), value in np.ndenumerate(changes.to_numpy()):
        text = format_number(value, ".1f" if abs(value) < 9.95 else ".0f")
        axes.text(column, row, text, ha="center", va="center", size=6.5)
    series = changes.rename(columns=labels.AGE_GROUPS | labels.BLOCKS).columns
    ticks = series.str.replace(" and over", "+").str.removeprefix("Ages ")
    axes.set_xticks(range(len(ticks)), ticks, size=6.5, rotation=45)
    axes.set_yticks(range(len(changes)), map(parameter_label, changes.index))
    axes.set_xlabel("The data that rise: all cases of a month, the cases of one age, other series")
    axes.grid(False)
    return Plot(
        figure,
        "The percent change in each estimate under the authors' program if the data of a column "
        "were a tenth higher (B.1.1.7: ten points), to first order. Colours are scaled by row."
        + IF_SHORT,
    )


@exhibit(STUDY)
def recovery(
    found: Annotated[Recovery, RECOVERY], estimate: Annotated[Estimate, ESTIMATES["as_published"]]
) -> Table:
    """Recovery of known parameters from simulated moments."""
    rows = found.parameters.filter(PARAMETERS, axis=0)
    columns = {
        ("", "Parameter"): rows.index.map(parameter_label),
        ("", "Truth"): rows["truth"],
        ("", "Start"): rows["start"],
        ("", "Estimate"): rows["value"],
        ("Error in logarithms", "Start"): found.log_errors("start"),
        ("Error in logarithms", "Estimate"): found.log_errors("value"),
        ("Error in logarithms", "In s.e."): found.log_errors("value") / estimate.relative_se,
    }
    return Table(
        pd.DataFrame(columns, rows.index),
        "The moments are means of runs at the true values, whose seeds the search does not use. "
        "The last column divides by the standard errors of our estimates under the program.",
        formats={column: "+.2f" if column[0] else "#.3g" for column in columns},
    )
