"""The paper's tables, with its numbers beside ours."""

import itertools
from typing import Annotated

import pandas as pd

from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.analysis.industries import Industries
from dissertation.mismatch.chapter.analysis.measures import Measured
from dissertation.mismatch.chapter.analysis.records import Records
from dissertation.mismatch.chapter.analysis.states import States
from dissertation.mismatch.chapter.config import STUDY
from dissertation.mismatch.chapter.data.published import GEOGRAPHY, Published
from dissertation.mismatch.chapter.exhibits.labels import AREAS, PRODUCTIVITY, TRAITS
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.tables import Table, grouped

MOMENTS = {f"sd_{name}": f"SD, {label.lower()}" for name, label in TRAITS.items()} | {
    f"corr_tightness_{name}": f"Corr., {label.lower()}"
    for name, label in TRAITS.items()
    if name != "tightness"
}


@exhibit(STUDY, replicates="Table 3.1")
def panels(
    states: Annotated[States, config.STATES],
    industries: Annotated[Industries, config.INDUSTRIES],
    records: Annotated[Records, config.RECORDS],
    published: Annotated[Published, config.PUBLISHED],
    bases: Annotated[list[Basis], [config.STATES, config.INDUSTRIES, config.RECORDS]],
) -> Table:
    """The panels, and what became of their cells."""

    def row(group: str, label: str, result: Measured) -> dict[tuple[str, str], object]:
        cells = result.cells
        lost = cells["missing"] + cells["without_job_losses"] + cells["in_empty_periods"]
        return {
            ("", "Source"): group,
            ("", "Panel"): label,
            ("", "Years"): f"{result.years[0]}–{result.years[-1]}",
            ("", "Sectors"): len(result.sectors),
            ("Cells", "Used"): cells["used"],
            ("Cells", "No row"): cells["absent"],
            ("Cells", "Left out"): lost,
            ("Cells", "Pooled"): cells["pooled"],
            ("Cells", "Zeros"): result.zero_cells,
        }

    of_states, of_industries, of_records = (basis.label for basis in bases)
    rows = [
        row(f"Germany, yearly ({of_states})", "Federal states", states.all_years),
        row(f"United States, monthly ({of_industries})", "Industries", industries.main),
    ]
    for name, segmented in records.segmentations.items():
        label = published.segmentations[name].label
        rows.append(row(f"Records, monthly ({of_records})", label, segmented.all_years))
    return Table(
        grouped(rows),
        "A cell is a sector in a period. No row: mainly the East before 1994. Left out: "
        "mainly months without a report of vacancies. Pooled: a year without job losses took the "
        "sector's long-run rate. Zeros: left out of the regression for matching efficiency only.",
        formats=",.0f",
        panels=("", "Source"),
    )


@exhibit(STUDY, replicates="Table 3.2")
def places(
    records: Annotated[Records, config.RECORDS],
    states: Annotated[States, config.STATES],
    published: Annotated[Published, config.PUBLISHED],
    basis: Annotated[Basis, config.RECORDS],
) -> Table:
    """How much places differ."""
    public = {"Public files": {"states": states.traits.dispersion}}
    return _dispersion(GEOGRAPHY, records, published, basis, public)


@exhibit(STUDY, replicates="Table 3.3")
def occupations(
    records: Annotated[Records, config.RECORDS],
    published: Annotated[Published, config.PUBLISHED],
    basis: Annotated[Basis, config.RECORDS],
) -> Table:
    """How much occupations differ."""
    names = tuple(name for name in published.segmentations if name not in GEOGRAPHY)
    return _dispersion(names, records, published, basis, {})


def _dispersion(
    names: tuple[str, ...],
    records: Records,
    published: Published,
    basis: Basis,
    further: dict[str, dict[str, pd.Series]],
) -> Table:
    def heading(name: str) -> tuple[str, str]:
        group, _, label = published.segmentations[name].label.rpartition(", ")
        return group, label

    ours = {name: records.segmentations[name] for name in names}
    parts = {
        "The paper": {name: published.moments[name] for name in names},
        "Records, by least squares": {name: ours[name].traits.dispersion for name in names},
        "Records, by Poisson": {
            name: ours[name].poisson_dispersion.filter(like="efficiency") for name in names
        },
    }
    rows = [
        {("", "Source"): part, ("", ""): label}
        | {heading(name): moments[statistic] for name, moments in columns.items()}
        for part, columns in (parts | further).items()
        for statistic, label in MOMENTS.items()
        if statistic in next(iter(columns.values()))
    ]
    note = "Standard deviations of the sectors' mean traits, and their correlations with tightness."
    if basis == Basis.STAND_IN:
        note += " The records are sampled from economies that were given the paper's moments."
    return Table(grouped(rows), note, formats=".3f", panels=("", "Source"))


@exhibit(STUDY, replicates="Tables 3.4 and 3.5")
def moved(
    records: Annotated[Records, config.RECORDS],
    corrected: Annotated[pd.DataFrame, config.CORRECTED_SHARES],
    published: Annotated[Published, config.PUBLISHED],
) -> Table:
    """Searchers whom the planner puts in another sector."""
    rows = []
    for name, segmentation in published.segmentations.items():
        result = records.segmentations[name].moved
        rows.append(
            {
                ("", "Segmentation"): segmentation.label,
                ("The paper", "Sectors"): segmentation.printed_sectors,
                ("The paper", "Thousands"): segmentation.printed_moved,
                ("The paper", "%"): segmentation.printed_share_moved,
                ("Records", "Sectors"): len(result.sectors),
                ("Records", "Thousands"): result.means["moved"] / 1e3,
                ("Records", "%"): 100 * result.means["share_moved"],
                ("Records", "%, corrected"): 100 * corrected.loc[name, "corrected"],
                ("Records", "Cell size"): records.segmentations[name].cell_size,
            }
        )
    table = grouped(rows)
    return Table(
        table,
        "Means of 1994–2019 for states, 2016–2019 for regions and counties, 1982–2011 for "
        "KldB 1988 and 2012–2019 for KldB 2010. The corrected share is less the bootstrap's "
        "estimate of the bias from sampling, with a Monte Carlo error of at most "
        f"{100 * corrected['monte_carlo_error'].max():.1f} points. Cell size is the mean number of "
        "searchers in the sample.",
        formats={column: ".1f" if "%" in column[1] else ",.0f" for column in table},
    )


@exhibit(STUDY, replicates="Table 3.A.1")
def areas(published: Annotated[Published, config.PUBLISHED]) -> Table:
    """The occupation areas of the two classifications."""
    columns = {
        "Issue": published.areas["segmentation"].map(AREAS),
        "Code": published.areas["code"],
        "Area": published.areas["label"],
    }
    return Table(pd.DataFrame(columns), "The names are shortened.", panels="Issue")


@exhibit(STUDY, replicates="Table 3.A.2")
def productivity(
    records: Annotated[Records, config.RECORDS], published: Annotated[Published, config.PUBLISHED]
) -> Table:
    """Three measures of relative productivity."""
    labels = {f"sd_{name}": f"SD, {label}" for name, label in PRODUCTIVITY.items()}
    pairs = list(itertools.combinations(PRODUCTIVITY, 2))
    labels |= {f"corr_{a}_{b}": f"Corr., {PRODUCTIVITY[a]} and {PRODUCTIVITY[b]}" for a, b in pairs}
    columns = {("", ""): pd.Series(labels).str.replace("Median", "median")}
    for name in GEOGRAPHY:
        label = published.segmentations[name].label
        columns[label, "Paper"] = published.productivity_measures[name]
        columns[label, "Records"] = records.productivity_moments[name]
    return Table(
        pd.DataFrame(columns, list(labels)),
        "Over all sectors and years in which the measures are known.",
        formats=".3f",
    )
