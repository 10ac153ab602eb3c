"""The paper's tables, each published column beside ours."""

from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from dissertation.disability.chapter import cells
from dissertation.disability.chapter.inputs import COUNTRIES, CUTOFFS
from dissertation.disability.chapter.plots import MASK_NOTE
from dissertation.disability.chapter.runs import Run, Runs
from dissertation.disability.chapter.specifications import INDICES, SAGE
from dissertation.disability.results import MIN_SIZE
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

SECTIONS = {20: "2.4", 10: "2.A", 30: "2.B"}
PANEL, LABEL = ("", "Index"), ("", "Variable")
Row = dict[tuple[str, str], Any]


def tabulate_moments(runs: Runs, files: Files) -> None:
    rows: dict[str, Row] = {
        name: {LABEL: label} for name, label in ({"disability": "Disability"} | SAGE.labels).items()
    }
    sizes: Row = {LABEL: "Observations"}
    for country in COUNTRIES:
        run, published = runs.sage(country, 20), runs.published.moments_of(country)
        for heading, moments, size in (
            ("Publ.", published[["mean", "sd"]], published["n_obs"].iloc[0]),
            ("Ours", run.table("moments"), run.facts["nobs"]),
        ):
            sizes[country.title(), heading] = f"{size:,}"
            for name, (mean, sd) in moments.iterrows():
                digits = ".1f" if mean >= 10 else ".2f"
                rows[str(name)][country.title(), heading] = f"{mean:{digits}} ({sd:{digits}})"
    save_table(
        _frame([*rows.values(), sizes]),
        files,
        caption="Means and standard deviations",
        note="Disability is at the 20% cut-off." + runs.caveat,
        basis=runs.sage_basis,
        replicates="Tables 2.2.1 and 2.2.2",
    )


def tabulate_coefficients(runs: Runs, cutoff: int, index: str, files: Files) -> None:
    sources = {}
    for country in COUNTRIES:
        sources[country.title(), "Publ."] = runs.published.estimates_of(country, cutoff)
        sources[country.title(), runs.ours] = runs.sage(country, cutoff).table("coefficients")
    is_first = index == INDICES[0]
    _, *free = SAGE.intrinsic if is_first else SAGE.environmental
    rows: list[Row] = []
    for name in free:
        pairs = {key: table.loc[name, ["estimate", "se"]] for key, table in sources.items()}
        rows.append({LABEL: SAGE.labels[name]} | {k: cells.starred(*x) for k, x in pairs.items()})
        rows.append({LABEL: ""} | {k: cells.bracketed(x["se"]) for k, x in pairs.items()})
    fixed = "Age is fixed at −1." if is_first else "The income percentile is fixed at 1."
    save_table(
        _frame(rows),
        files,
        caption=f"Coefficients of the {index} index, {cutoff}% cut-off",
        note=f"{fixed} {cells.STARS_NOTE}{runs.caveat}",
        basis=runs.sage_basis,
        replicates=f"Table {SECTIONS[cutoff]}.{1 if is_first else 2}",
    )


def tabulate_effects(runs: Runs, cutoff: int, files: Files) -> None:
    columns: Row = {PANEL: pd.Series({name: _panel(name) for name in SAGE.labels})}
    columns[LABEL] = pd.Series(SAGE.labels)
    for country in COUNTRIES:
        columns[country.title(), "Publ."] = runs.published.estimates_of(country, cutoff)["ape"]
        columns[country.title(), runs.ours] = runs.sage(country, cutoff).table("effects")["effect"]
    save_table(
        pd.DataFrame(columns).loc[list(SAGE.labels)],
        files,
        caption=f"Average partial effects, {cutoff}% cut-off",
        note="Binary variables go from 0 to 1. Age, education and household members rise by 1, the "
        "income percentile by 5, and the others by a standard deviation." + runs.caveat,
        basis=runs.sage_basis,
        replicates=f"Tables {SECTIONS[cutoff]}.3 and {SECTIONS[cutoff]}.4",
        formats=".3f",
        panels=PANEL,
    )


def tabulate_drops(runs: Runs, files: Files) -> None:
    keys = ["cutoff_pct", "country", "moving_index", "other_index_level"]
    published = runs.published.drops.set_index(keys)["probability_drop"].to_dict()
    rows = []
    for cutoff in CUTOFFS:
        for moving, level in product(INDICES, ("low", "high")):
            row: Row = {PANEL: f"{cutoff}% cut-off", ("", "Along"): moving.title()}
            row["", "Other index"] = level
            for country in COUNTRIES:
                row[country.title(), "Publ."] = published.get(
                    (cutoff, country, moving, level), np.nan
                )
                row[country.title(), runs.ours] = masked_drops(runs.sage(country, cutoff))[
                    moving, level
                ]
            rows.append(row)
    save_table(
        _frame(rows),
        files,
        caption="The fall in the probability of disability along each index",
        note="From its 5th to its 95th percentile, with the other index at its 5th (low) or 95th "
        f"(high). At 20%, the paper's text gives Ghana alone. {MASK_NOTE}{runs.caveat}",
        basis=runs.sage_basis,
        replicates="Tables 2.A.5, 2.A.6, 2.B.5 and 2.B.6",
        formats=".2f",
        panels=PANEL,
    )


def masked_drops(run: Run) -> pd.Series:
    drops = run.table("drops")
    return drops["drop"].where(drops["effective_size"] >= MIN_SIZE)


def _panel(name: str) -> str:
    return "Intrinsic index" if name in SAGE.intrinsic else "Environmental index"


def _frame(rows: list[Row]) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    return table.set_axis(pd.MultiIndex.from_tuples(table.columns), axis=1)
