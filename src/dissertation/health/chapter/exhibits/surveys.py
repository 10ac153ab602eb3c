"""Persistence in public panels."""

from typing import Annotated

import pandas as pd

from dissertation.health import Fit
from dissertation.health.chapter.analysis.summaries import persistence_of
from dissertation.health.chapter.analysis.surveys import HRS_ENTRY_AGES, HrsResults
from dissertation.health.chapter.config import HRS, PAQUID, STUDY
from dissertation.health.chapter.exhibits.labels import METHODS, with_errors
from dissertation.health.chapter.exhibits.plots import persistence_lines
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import BLUE, ORANGE, Plot, legend_below, new_figure
from dissertation.pipeline.exhibits.tables import Table, grouped

HRS_ROWS = {
    "data": ("Data", "Counted"),
    "observed": ("Fair or poor against better", "Reports taken as true"),
    "hidden": ("Fair or poor against better", "Two hidden states"),
    "five_2": ("All five answers", "Two hidden states"),
    "five_3": ("All five answers", "Three hidden states"),
    "five_4": ("All five answers", "Four hidden states"),
}


@exhibit(STUDY)
def hrs_persistence(hrs: Annotated[HrsResults, HRS]) -> Plot:
    """The persistence of hidden and of self-rated health in the HRS."""
    hidden = hrs.by_age["hidden"]
    figure, axes = new_figure(1, 2, height=2.7, sharey=True)
    persistence_lines(axes, hidden, "Hidden", BLUE)
    persistence_lines(axes, hrs.by_age["observed"], "Self-rated", ORANGE)
    legend_below(figure)
    return Plot(
        figure,
        f"{hidden.n_persons:,} survivors of eight waves who entered at {HRS_ENTRY_AGES[0]} to "
        f"{HRS_ENTRY_AGES[1]}. Bad means fair or poor. Bands are 95% intervals from "
        f"{hidden.n_draws} bootstrap draws.",
    )


@exhibit(STUDY, "hrs")
def hrs_histories(hrs: Annotated[HrsResults, HRS]) -> Table:
    """What follows a report of fair or poor health in the HRS."""
    rows = []
    for name, (panel, label) in HRS_ROWS.items():
        row = {("", "panel"): panel, ("", ""): label}
        for before, chance in hrs.histories.loc[name].items():
            row["Bad again, by the report before", str(before).title()] = chance
        fit = hrs.constant.get(name)
        staying = with_errors(persistence_of(fit), ".3f")[-1] if fit else "–"
        row["", "Worst state persists"] = staying
        row["", "BIC"] = f"{fit.bic:,.0f}" if fit else "–"
        rows.append(row)
    return Table(
        grouped(rows),
        f"{hrs.constant['hidden'].n_persons:,} persons; transitions are the same at all ages. "
        "The first three columns count runs of three waves. "
        "BIC compares models of the same answers, and smaller is better.",
        formats=".3f",
        panels=("", "panel"),
    )


@exhibit(STUDY)
def paquid(fits: Annotated[dict[str, Fit], PAQUID]) -> Table:
    """The paper's estimator and two others in the Paquid cohort."""
    rows = [
        (METHODS[name], *with_errors(persistence_of(f), ".3f"), *f.chain.emission["MMSE"][:, -1])
        for name, f in fits.items()
    ]
    groups = pd.MultiIndex.from_product([("Persistence", "MMSE under 24"), ("Good", "Bad")])
    return Table(
        pd.DataFrame(rows, columns=groups.insert(0, ("", "Method"))),
        f"{fits['full'].n_persons:,} persons. The measures are three tests of cognition and a "
        "scale of dependency, each in four classes. The first row calls a Mini-Mental score (MMSE) "
        f"under 24 bad. Errors from {fits['full'].n_draws} bootstrap draws are in parentheses.",
        formats=".3f",
    )
