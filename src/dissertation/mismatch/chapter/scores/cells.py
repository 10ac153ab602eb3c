"""The paper's tables of numbers, cell by cell. Public files fill in for absent records."""

from typing import Annotated

from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.analysis.records import Records
from dissertation.mismatch.chapter.analysis.states import States
from dissertation.mismatch.chapter.config import STUDY
from dissertation.mismatch.chapter.data.published import GEOGRAPHY, Published
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Cell


@scores(STUDY)
def cells_of_public_files(
    states: Annotated[States, config.STATES],
    published: Annotated[Published, config.PUBLISHED],
    records: Annotated[Basis, config.RECORDS],
) -> list[Cell]:
    if records == Basis.REAL_DATA:
        return []
    cells = [
        Cell("Table 3.2", _words(name), "states", f"{published.moments['states', name]:.3f}", value)
        for name, value in states.traits.dispersion.items()
    ]
    printed = f"{published.productivity_measures['states', 'sd_per_worker']:.3f}"
    ours = states.sd_gdp_per_worker["yearly"]
    return [*cells, Cell("Table 3.A.2", _words("sd_per_worker"), "states", printed, ours)]


@scores(STUDY)
def cells_of_records(
    records: Annotated[Records, config.RECORDS],
    published: Annotated[Published, config.PUBLISHED],
    basis: Annotated[Basis, config.RECORDS],
) -> list[Cell]:
    if basis != Basis.REAL_DATA:
        return []
    cells = []
    for (name, statistic), printed in published.moments.items():
        ours = records.segmentations[name].traits.dispersion[statistic]
        table = "Table 3.2" if name in GEOGRAPHY else "Table 3.3"
        cells.append(Cell(table, _words(statistic), name, f"{printed:.3f}", ours))
    for name, paper in published.segmentations.items():
        means = records.segmentations[name].moved.means
        table = "Table 3.4" if name in GEOGRAPHY else "Table 3.5"
        share = 100 * means["share_moved"]
        cells += [
            Cell(table, name, "thousands", f"{paper.printed_moved:.0f}", means["moved"] / 1e3),
            Cell(table, name, "percent", f"{paper.printed_share_moved:.1f}", share),
        ]
    for (name, statistic), printed in published.productivity_measures.dropna().items():
        if statistic in (known := records.productivity_moments[name].dropna()):
            cells.append(
                Cell("Table 3.A.2", _words(statistic), name, f"{printed:.3f}", known[statistic])
            )
    return cells


def _words(statistic: str) -> str:
    return statistic.replace("sd_", "SD, ").replace("corr_", "Correlation, ").replace("_", " ")
