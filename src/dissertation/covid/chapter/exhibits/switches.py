"""The paper's text against its program: each difference, and which findings survive them all."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter.analysis.effects import Effect, Effects
from dissertation.covid.chapter.analysis.experiments import FACTORS, WORK
from dissertation.covid.chapter.analysis.fit import Fit, Observed, recorded
from dissertation.covid.chapter.config import EFFECTS, STUDY, SWITCH_EFFECTS, SWITCHED, VARIANT_FITS
from dissertation.covid.chapter.exhibits import labels
from dissertation.covid.chapter.exhibits.labels import ARMS, IF_SHORT, SMOOTHED, VARIANT_LABELS
from dissertation.covid.chapter.exhibits.plots import CASES, data_line, date_axis
from dissertation.covid.chapter.exhibits.scenarios import MAIN
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits import figures
from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    ORANGE,
    Plot,
    new_figure,
)
from dissertation.pipeline.exhibits.tables import Table, grouped

TURNING_POINTS = {
    ("Cases per million", f"{day.day} {day.month_name()[:3]}"): day
    for day in pd.to_datetime(
        ["2020-11-05", "2020-12-22", "2021-02-14", "2021-04-25", "2021-05-31"]
    )
}
BY_VARIANT = {name: EFFECTS[name] for name in VARIANT_LABELS}
BY_ESTIMATE = {
    name: EFFECTS[name] for name in ("as_published", "refit_as_published", "refit_as_described")
}


@exhibit(STUDY, "switches")
def cases_by_switch(fits: Annotated[dict[str, Fit], VARIANT_FITS], observed: Observed) -> Plot:
    """Recorded cases when the model follows the paper's text."""
    figure, axes = new_figure(4, 2, height=6.4, sharex=True, sharey=True)
    for panel, name in zip(axes.flat, SWITCHED, strict=True):
        panel.plot(fits["as_published"].cases, color=BLUE, label="As published")
        panel.plot(fits[name].cases, color=ORANGE, label="As in the text")
        data_line(panel, observed, width=0.9)
        panel.set_title(VARIANT_LABELS[name])
        date_axis(panel, months=2)
    axes[0, 0].set_ylim(bottom=0)
    figure.supylabel(CASES)
    figures.legend_below(figure)
    return Plot(figure, f"{SMOOTHED} All lines are means over runs at the published parameters.")


@exhibit(STUDY, "switches")
def fit_by_switch(fits: Annotated[dict[str, Fit], VARIANT_FITS], observed: Observed) -> Table:
    """The fit under each difference between text and program, without re-estimation."""

    def levels(label: str, cases: pd.Series) -> dict[tuple[str, str], object]:
        return {("", "Variant"): label} | {key: cases[day] for key, day in TURNING_POINTS.items()}

    rows = [] if (data := recorded(observed)) is None else [levels("Data", data)]
    for name, label in VARIANT_LABELS.items():
        fit = fits[name]
        rows.append(levels(label, fit.cases) | {("", "Error"): fit.error, ("", "Runs"): fit.n_runs})
    table = grouped(rows)
    formats = dict.fromkeys(table, ".0f") | {("", "Error"): ".2f"}
    note = f"{SMOOTHED} {labels.ERROR} All variants have the same seeds."
    return Table(table, note, formats=formats)


@exhibit(STUDY)
def switch_effects(
    own: Annotated[Effects, SWITCH_EFFECTS], effects: Annotated[dict[str, Effects], BY_VARIANT]
) -> Table:
    """Percent changes in infections under each difference, without re-estimation."""
    rows = [
        {
            "Variant": label,
            "The switch itself": _cell(own.get(name)),
            ARMS["attendance_low"]: _cell(effects[name].get("attendance_low")),
            "No rapid tests": _cell(effects[name].get("no_tests")),
        }
        for name, label in VARIANT_LABELS.items()
    ]
    return Table(
        pd.DataFrame(rows),
        "The switch is compared with the published variant over the whole period. Lower attendance "
        "at work (from 6 April) and the lack of rapid tests (from 1 January) are compared with "
        f"each variant's own baseline. {labels.WITH_RUNS}",
    )


@exhibit(STUDY, "survival")
def surviving_effects(effects: Annotated[dict[str, Effects], BY_ESTIMATE]) -> Table:
    """Which findings survive, in percent.

    Rows that only the published specification has are left out.
    """
    columns = {}
    for name, found in effects.items():
        preset, estimates = labels.SPECIFICATION_LABELS[name].split(", ")
        columns[preset, estimates.capitalize()] = found
    rows = [
        {("", "Kind"): panel, ("", "Effect"): label}
        | {column: _cell(found.get(name)) for column, found in columns.items()}
        for panel, names in MAIN.items()
        for name, label in names.items()
        if name in effects["refit_as_described"]
    ]
    return Table(
        grouped(rows),
        f"{labels.PRESETS} {labels.WITH_RUNS} The intervals take the estimates as given. A dash "
        f"marks what was not simulated.{IF_SHORT}",
        panels=("", "Kind"),
    )


@exhibit(STUDY)
def survival(effects: Annotated[dict[str, Effects], BY_ESTIMATE]) -> Plot:
    """The main findings under the program and under the text."""
    figure, axes = new_figure(1, 2, height=2.9)
    panels = {
        "(a) Shapley share, percent": {f"factors_{f}": labels.PLAYERS[f] for f in FACTORS},
        "(b) Change in infections, percent": {a: ARMS[a].replace(" a", "\na", 1) for a in WORK},
    }
    styles = {
        "as_published": (BLUE, "white", -0.2),
        "refit_as_published": (BLUE, BLUE, 0.0),
        "refit_as_described": (ORANGE, ORANGE, 0.2),
    }
    for panel, (title, rows) in zip(axes, panels.items(), strict=True):
        for name, (color, face, offset) in styles.items():
            found = effects[name]
            if points := [(k, *found[row].interval) for k, row in enumerate(rows) if row in found]:
                place, value, lower, upper, _ = np.transpose(points)
                margins = [value - lower, upper - value]
                marks = {"fmt": "o", "color": color, "mfc": face, "linewidth": 1}
                label = labels.SPECIFICATION_LABELS[name]
                panel.errorbar(value, place + offset, xerr=margins, label=label, **marks)
        panel.axvline(0, color=BLACK, linewidth=0.5)
        panel.set_yticks(range(len(rows)), list(rows.values()))
        panel.set_ylim(len(rows) - 0.5, -0.5)
        panel.set_title(title)
    figures.legend_below(figure, columns=3)
    note = "Lines are 95% Monte Carlo intervals. Changes are from 6 April to 31 May."
    return Plot(figure, note + IF_SHORT)


def _cell(effect: Effect | None) -> str | None:
    return None if effect is None else f"{labels.with_bounds(effect)} ({effect.n_runs})"
