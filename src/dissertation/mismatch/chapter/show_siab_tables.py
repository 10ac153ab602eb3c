"""The paper's tables, with its numbers beside ours."""

import itertools

import pandas as pd

from dissertation.mismatch import Mismatch
from dissertation.mismatch.chapter.labels import AREAS, PRODUCTIVITY, TRAITS
from dissertation.mismatch.chapter.published import GEOGRAPHY
from dissertation.mismatch.chapter.runs import US_YEARS, Runs
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.tables import save_table
from dissertation.pipeline.study import Files

MOMENTS = {f"sd_{name}": f"SD, {label.lower()}" for name, label in TRAITS.items()} | {
    f"corr_tightness_{name}": f"Corr., {label.lower()}"
    for name, label in TRAITS.items()
    if name != "tightness"
}


def tabulate_panels(runs: Runs, files: Files) -> None:
    def row(group: str, label: str, result: Mismatch) -> dict[tuple[str, str], object]:
        periods, cells = result.series.index, result.cells
        years = periods.year if isinstance(periods, pd.DatetimeIndex) else periods
        lost = cells["missing"] + cells["without_job_losses"] + cells["in_empty_periods"]
        return {
            ("", "Source"): group,
            ("", "Panel"): label,
            ("", "Years"): f"{years[0]}–{years[-1]}",
            ("", "Sectors"): len(result.sectors),
            ("Cells", "Used"): cells["used"],
            ("Cells", "No row"): cells["absent"],
            ("Cells", "Left out"): lost,
            ("Cells", "Pooled"): cells["pooled"],
            ("Cells", "Zeros"): result.efficiency.zero_cells if result.efficiency else None,
        }

    records = f"Records, monthly ({runs.bases['siab'].label})"
    rows = [
        row(f"Germany, yearly ({runs.bases['states'].label})", "Federal states", runs.states()),
        row(
            f"United States, monthly ({runs.bases['industries'].label})",
            "Industries",
            runs.industries(window=US_YEARS),
        ),
        *(
            row(records, s.label, runs.siab(n, "all"))
            for n, s in runs.published.segmentations.items()
        ),
    ]
    save_table(
        _frame(rows),
        files,
        caption="The panels, and what became of their cells",
        note="A cell is a sector in a period. No row: mainly the East before 1994. Left out: "
        "mainly months without a report of vacancies. Pooled: a year without job losses took the "
        "sector's long-run rate. Zeros: left out of the regression for matching efficiency only.",
        formats=",.0f",
        panels=("", "Source"),
        basis=tuple(runs.bases.values()),
        replicates="Table 3.1",
    )


def tabulate_dispersion(runs: Runs, files: Files, *, geography: bool) -> None:
    chosen = [
        s for name, s in runs.published.segmentations.items() if (name in GEOGRAPHY) == geography
    ]
    headings = {
        s.name: tuple(s.label.split(", ")) if "," in s.label else ("", s.label) for s in chosen
    }
    parts = {
        "The paper": {name: runs.published.moments[name] for name in headings},
        "Records, by least squares": {
            name: runs.siab(name, "traits").dispersion() for name in headings
        },
        "Records, by Poisson": {
            name: runs.siab(name, "traits", method="poisson").dispersion().filter(like="efficiency")
            for name in headings
        },
    }
    if geography:
        parts["Public files"] = {"states": runs.states("traits").dispersion()}
    rows = [
        {("", "Source"): part, ("", ""): label}
        | {headings[name]: moments[statistic] for name, moments in columns.items()}
        for part, columns in parts.items()
        for statistic, label in MOMENTS.items()
        if statistic in next(iter(columns.values()))
    ]
    note = "Standard deviations of the sectors' mean traits, and their correlations with tightness."
    if runs.bases["siab"] == Basis.STAND_IN:
        note += " The records are sampled from economies that were given the paper's moments."
    save_table(
        _frame(rows),
        files,
        caption=f"How much {'places' if geography else 'occupations'} differ",
        note=note,
        formats=".3f",
        panels=("", "Source"),
        basis=(runs.bases["siab"], runs.bases["states" if geography else "siab"]),
        replicates="Table 3.2" if geography else "Table 3.3",
    )


def tabulate_moved(runs: Runs, corrected: pd.DataFrame, files: Files) -> None:
    rows = []
    for name, segmentation in runs.published.segmentations.items():
        result = runs.siab(name, "moved")
        rate = runs.siab_panel(name)["sampling_rate"].iloc[0]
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
                ("Records", "Cell size"): rate * result.allocation["searchers"].mean(),
            }
        )
    table = _frame(rows)
    save_table(
        table,
        files,
        caption="Searchers whom the planner puts in another sector",
        note="Means of 1994–2019 for states, 2016–2019 for regions and counties, 1982–2011 for "
        "KldB 1988 and 2012–2019 for KldB 2010. The corrected share is less the bootstrap's "
        "estimate of the bias from sampling, with a Monte Carlo error of at most "
        f"{100 * corrected['monte_carlo_error'].max():.1f} points. Cell size is the mean number of "
        "searchers in the sample.",
        formats={column: ".1f" if "%" in column[1] else ",.0f" for column in table},
        basis=runs.bases["siab"],
        replicates="Tables 3.4 and 3.5",
    )


def tabulate_areas(runs: Runs, files: Files) -> None:
    areas = runs.published.areas
    columns = {
        "Issue": areas["segmentation"].map(AREAS),
        "Code": areas["code"],
        "Area": areas["label"],
    }
    save_table(
        pd.DataFrame(columns),
        files,
        caption="The occupation areas of the two classifications",
        note="The names are shortened.",
        panels="Issue",
        basis=Basis.MODEL,
        replicates="Table 3.A.1",
    )


def tabulate_productivity(runs: Runs, files: Files) -> None:
    labels = {f"sd_{name}": f"SD, {label}" for name, label in PRODUCTIVITY.items()}
    pairs = list(itertools.combinations(PRODUCTIVITY, 2))
    labels |= {f"corr_{a}_{b}": f"Corr., {PRODUCTIVITY[a]} and {PRODUCTIVITY[b]}" for a, b in pairs}
    columns = {("", ""): pd.Series(labels).str.replace("Median", "median")}
    for name in GEOGRAPHY:
        yearly = runs.siab_panel(name).groupby(["sector", "year"])[list(PRODUCTIVITY)].first()
        correlations = yearly.corr()
        ours = {f"sd_{measure}": value for measure, value in yearly.std().items()}
        ours |= {f"corr_{a}_{b}": correlations.loc[a, b] for a, b in pairs}
        label = runs.published.segmentations[name].label
        columns[label, "Paper"] = runs.published.productivity_measures[name]
        columns[label, "Records"] = pd.Series(ours)
    save_table(
        pd.DataFrame(columns, list(labels)),
        files,
        caption="Three measures of relative productivity",
        note="Over all sectors and years in which the measures are known.",
        formats=".3f",
        basis=runs.bases["siab"],
        replicates="Table 3.A.2",
    )


def _frame(rows: list[dict]) -> pd.DataFrame:
    """Rows whose keys are pairs of a group heading and a column heading."""
    table = pd.DataFrame(rows)
    return table.set_axis(pd.MultiIndex.from_tuples(table.columns), axis=1)
