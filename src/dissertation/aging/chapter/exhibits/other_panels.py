"""The fits to PAQUID and CNLSY."""

from typing import Annotated

import pandas as pd

from dissertation.aging.chapter.analysis.estimates import Estimates
from dissertation.aging.chapter.config import MAIN_FACTOR, OTHER_CURVES, OTHER_ESTIMATES, STUDY
from dissertation.aging.chapter.exhibits import plots
from dissertation.aging.chapter.exhibits.estimation import fit_row
from dissertation.aging.chapter.exhibits.labels import term_label
from dissertation.aging.chapter.exhibits.parameters import NOTE, cell
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table

FORMS = {"linear": "Linear", "translog": "Translog", "ces": "CES"}


@exhibit(STUDY)
def other_fits(fits: Annotated[dict[str, dict[str, Estimates]], OTHER_ESTIMATES]) -> Table:
    """The fits to two other panels."""
    rows = [
        fit_row(f"{panel.upper()}, {FORMS[form]}", fit)
        for panel, by_form in fits.items()
        for form, fit in by_form.items()
    ]
    return Table(pd.DataFrame(rows), formats={"Log likelihood": ",.1f"})


@exhibit(STUDY, "paquid", given={"panel": "paquid", "fits": OTHER_ESTIMATES["paquid"]})
@exhibit(STUDY, "cnlsy", given={"panel": "cnlsy", "fits": OTHER_ESTIMATES["cnlsy"]})
def other_parameters(panel: str, fits: dict[str, Estimates]) -> Table:
    cells: dict[tuple[str, str], dict[str, str]] = {}
    for form, fit in fits.items():
        for row in fit.parameters.to_dict("records"):
            if row["kind"] in ("transition", "shock_sd") and row["name"] != "mother":
                key = (f"Next {row['name']}", term_label(row["term"]))
            elif row["kind"] == "loading" and not row["fixed"] and panel == "paquid":
                key = ("Loadings", row["name"].replace("_", " "))
            else:
                continue
            cells.setdefault(key, {})[FORMS[form]] = cell(row["value"], row["se"], row["flag"])
    order = sorted(cells, key=lambda key: (key[0], key[1] == term_label("")))  # shocks last
    rows = [{"Group": group, "Term": term} | cells[group, term] for group, term in order]
    table = pd.DataFrame(rows, columns=["Group", "Term", *(FORMS[form] for form in fits)])
    note = NOTE + " The CES has weights relative to the own lag." * ("ces" in fits)
    return Table(table, note, caption=f"Estimates on {panel.upper()}", panels="Group")


@exhibit(STUDY)
def other_curves(curves: Annotated[dict[str, pd.DataFrame], OTHER_CURVES]) -> Plot:
    """Estimated transitions in the two other panels."""
    figure, axes = new_figure(2, 3, height=3.9, sharey="row")
    axes[0, 2].remove()
    for row, (panel, factor) in zip(axes, MAIN_FACTOR.items(), strict=True):
        by_input = curves[panel].query(f"factor == '{factor}'").groupby("input", sort=False)
        for ax, (source, lines) in zip(row, by_input, strict=False):
            for form, line in lines.groupby("form", sort=False):
                ax.plot(line["x"], line["value"], label=FORMS[form])
            ax.set_xlabel("Mother's cognition" if source == "mother" else source.capitalize())
        plots.no_change(row[0])
        row[0].set_ylabel(f"{panel.upper()}: next {factor}")
    legend_below(figure)
    return Plot(figure, "Other inputs are at the medians of the linear model's smoothed factors.")
