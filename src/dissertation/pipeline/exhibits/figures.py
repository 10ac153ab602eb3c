"""One style and one way to save for every figure."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from dissertation.pipeline.basis import SMOKE_WARNING, Basis
from dissertation.pipeline.exhibits.record import Exhibit, Files, as_bases
from dissertation.pipeline.files import atomic

# The palette of Okabe and Ito, which stays distinct under the common colour deficiencies.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, YELLOW, BLACK, GREY = "#CC79A7", "#56B4E9", "#F0E442", "#000000", "#8C8C8C"
PALETTE = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK, YELLOW)
TEXT_WIDTH = 6.3  # inches, as in paper/preamble.tex, so that nothing is rescaled
PNG_DPI = 170

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.6,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "font.size": 8,
    "figure.labelsize": 8,
    "figure.titlesize": 9,
    "grid.color": "#E8E8E8",
    "grid.linewidth": 0.5,
    "image.cmap": "cividis",
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
    "pdf.fonttype": 42,
    "text.hinting": "no_hinting",  # text is as wide in the PNG as in the PDF
    "xtick.labelsize": 7.5,
    "ytick.labelsize": 7.5,
}


@dataclass(frozen=True)
class Plot:
    """A figure with the note below it. A `caption` replaces the one that was declared."""

    figure: Figure
    note: str = ""
    caption: str = ""


def new_figure(
    rows: int = 1, columns: int = 1, *, height: float = 3.0, style: dict = STYLE, **options: Any
) -> tuple[Figure, Any]:
    """A figure as wide as the text, and its axes. Options go to `Figure.subplots`."""
    matplotlib.rcdefaults()  # a user's matplotlibrc must not change the thesis
    matplotlib.rcParams.update(style)
    figure = Figure(figsize=(TEXT_WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def legend_below(figure: Figure, columns: int = 4) -> None:
    """One legend for all panels, with each label once."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    figure.legend(list(entries.values()), list(entries), loc="outside lower center", ncols=columns)


def save_figure(
    figure: Figure,
    files: Files,
    *,
    caption: str,
    basis: Basis | tuple[Basis, ...],
    note: str = "",
    replicates: str = "",
) -> None:
    """Write PDF, PNG and record."""
    exhibit = Exhibit(caption, note, as_bases(basis), replicates)
    warnings = ["Rests on synthetic stand-in data"] * (Basis.STAND_IN in exhibit.basis)
    warnings += [SMOKE_WARNING] * exhibit.smoke
    write_pictures(figure, files["pdf"], files["png"], warnings)
    exhibit.write(files["json"])


def write_pictures(figure: Figure, pdf: Path, png: Path, warnings: list[str]) -> None:
    """Warnings go into the picture, which may travel alone."""
    if warnings:
        figure.text(0.995, 1, ". ".join(warnings), ha="right", va="bottom", color=RED, size=7)
    # Layout and extent are worked out once. Left to `savefig`, each file would be drawn twice.
    figure.set_dpi(PNG_DPI)
    renderer = FigureCanvasAgg(figure).get_renderer()
    if layout := figure.get_layout_engine():
        layout.execute(figure)
    figure.set_layout_engine(None)
    extent = figure.get_tightbbox(renderer)
    with atomic(pdf) as path:
        figure.savefig(path, metadata={"CreationDate": None}, bbox_inches=extent.padded(0.02))
    with atomic(png) as path:
        figure.savefig(path, dpi=PNG_DPI, bbox_inches=extent.padded(0.05))
