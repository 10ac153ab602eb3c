"""The paper's tables, each published column beside ours."""

from itertools import product
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.disability.chapter.analysis.fits import Fit, MainFits, SageFits
from dissertation.disability.chapter.config import CUTOFFS, MAIN_CUTOFF, PUBLISHED, SAGE_FITS, STUDY
from dissertation.disability.chapter.data.published import Published
from dissertation.disability.chapter.data.specifications import INDICES, SAGE
from dissertation.disability.chapter.exhibits import cells
from dissertation.disability.chapter.exhibits.labels import caveat, label, ours
from dissertation.disability.chapter.exhibits.plots import MASK_NOTE
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.tables import Table, grouped

SECTIONS = {20: "2.4", 10: "2.A", 30: "2.B"}  # of the paper, by cut-off
PANEL = ("", "Index")
LABEL = ("", "Variable")


@exhibit(STUDY, replicates="Tables 2.2.1 and 2.2.2")
def moments(fits: MainFits, published: Annotated[Published, PUBLISHED]) -> Table:
    """Means and standard deviations."""
    rows = {name: {LABEL: label(name)} for name in ["disability", *SAGE.variables]}
    sizes = {LABEL: "Observations"}
    for country, fit in fits.items():
        printed = published.moments_of(country)
        for heading, table, size in (
            ("Publ.", printed[["mean", "sd"]], printed["n_obs"].iloc[0]),
            ("Ours", fit.moments, fit.nobs),
        ):
            sizes[country.title(), heading] = f"{size:,}"
            for name, (mean, sd) in table.iterrows():
                digits = ".1f" if mean >= 10 else ".2f"
                rows[str(name)][country.title(), heading] = f"{mean:{digits}} ({sd:{digits}})"
    note = "Disability is at the 20% cut-off."
    return Table(grouped([*rows.values(), sizes]), note + caveat(fits))


def coefficients(
    fits: dict[str, Fit], published: Annotated[Published, PUBLISHED], cutoff: int, index: str
) -> Table:
    sources = {}
    for country, fit in fits.items():
        sources[country.title(), "Publ."] = published.estimates_of(country, cutoff)
        sources[country.title(), ours(fit)] = fit.coefficients
    is_intrinsic = index == "intrinsic"
    _, *free = SAGE.intrinsic if is_intrinsic else SAGE.environmental
    rows = []
    for name in free:
        pairs = {key: table.loc[name, ["estimate", "se"]] for key, table in sources.items()}
        rows.append({LABEL: label(name)} | {k: cells.starred(*x) for k, x in pairs.items()})
        rows.append({LABEL: ""} | {k: cells.bracketed(x["se"]) for k, x in pairs.items()})
    fixed = "Age is fixed at −1." if is_intrinsic else "The income percentile is fixed at 1."
    caption = f"Coefficients of the {index} index, {cutoff}% cut-off"
    return Table(grouped(rows), f"{fixed} {cells.STARS_NOTE}{caveat(fits)}", caption=caption)


def effects(fits: dict[str, Fit], published: Annotated[Published, PUBLISHED], cutoff: int) -> Table:
    names = pd.Series(SAGE.variables, SAGE.variables)
    columns = {PANEL: names.map(SAGE.index_of).str.title() + " index", LABEL: names.map(label)}
    for country, fit in fits.items():
        columns[country.title(), "Publ."] = published.estimates_of(country, cutoff)["ape"]
        columns[country.title(), ours(fit)] = fit.effects["effect"]
    return Table(
        pd.DataFrame(columns).loc[SAGE.variables],
        "Binary variables go from 0 to 1. Age, education and household members rise by 1, the "
        "income percentile by 5, and the others by a standard deviation." + caveat(fits),
        caption=f"Average partial effects, {cutoff}% cut-off",
        formats=".3f",
        panels=PANEL,
    )


# Each cut-off has a table of coefficients for each index, and one of effects.
for _cutoff, _section in SECTIONS.items():
    _given = {"fits": SAGE_FITS[_cutoff], "cutoff": _cutoff}
    for _number, _index in enumerate(INDICES, start=1):
        exhibit(
            STUDY,
            f"{_index}_{_cutoff}",
            replicates=f"Table {_section}.{_number}",
            given=_given | {"index": _index},
        )(coefficients)
    _tables = f"Tables {_section}.3 and {_section}.4"
    exhibit(STUDY, f"effects_{_cutoff}", replicates=_tables, given=_given)(effects)


@exhibit(STUDY, replicates="Tables 2.A.5, 2.A.6, 2.B.5 and 2.B.6")
def drops(fits: SageFits, published: Annotated[Published, PUBLISHED]) -> Table:
    """The fall in the probability of disability along each index."""
    keys = ["cutoff_pct", "country", "moving_index", "other_index_level"]
    printed = published.drops.set_index(keys)["probability_drop"].to_dict()
    rows = []
    for cutoff, moving, level in product(CUTOFFS, INDICES, ("low", "high")):
        row = {PANEL: f"{cutoff}% cut-off", ("", "Along"): moving.title()}
        row["", "Other index"] = level
        for country, fit in fits[cutoff].items():
            row[country.title(), "Publ."] = printed.get((cutoff, country, moving, level), np.nan)
            row[country.title(), ours(fit)] = fit.masked_drops[moving, level]
        rows.append(row)
    note = (
        "From its 5th to its 95th percentile, with the other index at its 5th (low) or 95th "
        f"(high). At 20%, the paper's text gives Ghana alone. {MASK_NOTE}"
    )
    return Table(grouped(rows), note + caveat(fits[MAIN_CUTOFF]), formats=".2f", panels=PANEL)
