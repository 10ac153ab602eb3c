"""What a command found, and the folder in which it is saved."""

import itertools
import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from dissertation.cli import documents
from dissertation.cli.documents import Listing
from dissertation.cli.run import Run
from dissertation.errors import BuildError, shown
from dissertation.numerics.plain import to_plain
from dissertation.pipeline.data.sources import sha256_of
from dissertation.pipeline.exhibits import figures
from dissertation.pipeline.files import atomic, read_json, write_text

FORMAT, VERSION = "dissertation.result", 1
RESULT, PAGE, WORKBOOK, FIT = "result.json", "report.html", "tables.xlsx", "fit.json"
SYNTHETIC = "Rests on synthetic data"


@dataclass(frozen=True)
class Report:
    """`values` are the headline numbers. A figure is its caption and a function that draws it."""

    title: str
    summary: str
    values: Mapping[str, Any]
    tables: Mapping[str, Listing]
    figures: Mapping[str, tuple[str, Callable[[], Figure]]] = field(default_factory=dict)
    converged: bool = True
    save_fit: Callable[[Path], None] | None = None
    on_stand_ins: bool = False

    def is_synthetic(self, run: Run) -> bool:
        """The examples' tables say so in their names."""
        return self.on_stand_ins or any(path.name.startswith("synthetic") for path in run.inputs)

    def printed(self, run: Run) -> str:
        return "\n".join([self.title + f". {SYNTHETIC}" * self.is_synthetic(run), self.summary])


def as_text(frame: pd.DataFrame, spec: str = ".4g", most_rows: int = 60) -> str:
    """A table for the terminal, with text to the left and numbers to the right."""

    def written(cell: Any) -> str:
        if pd.isna(cell):
            return ""
        is_large = isinstance(cell, float) and spec == ".4g" and 1e4 <= abs(cell) < 1e12
        return format(cell, ",.0f" if is_large else spec) if isinstance(cell, float) else str(cell)

    columns = []
    for name, values in frame.head(most_rows).items():
        cells = [str(name), *map(written, values)]
        align, width = str.rjust if values.dtype.kind in "iuf" else str.ljust, max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    more = len(frame) - most_rows
    return "\n".join(lines + [f"... and {more:,} more rows, which --out saves"] * (more > 0))


def new_figure(rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """The thesis's style, with users' labels taken as they are."""
    style = figures.STYLE | {"text.parse_math": False}
    figure, axes = figures.new_figure(rows, columns, style=style, **options)
    matplotlib.rcParams["date.converter"] = "concise"
    return figure, axes


def label(text: Any) -> str:
    """matplotlib hides a legend's entry that begins with an underscore."""
    return f" {text}" if str(text).startswith("_") else str(text)


def refuse_occupied(folder: Path, overwrite: bool, inputs: Iterable[Path]) -> None:
    """Before the work begins, so that none is lost."""
    taken = [folder / name for name in (RESULT, PAGE, WORKBOOK, FIT) if (folder / name).exists()]
    _refuse_to_replace([*taken, *_files_of_earlier_result(folder)], inputs)
    taken += [*folder.glob("tables/*"), *folder.glob("figures/*")]
    if taken and not overwrite:
        raise BuildError(f"{shown(taken[0])} exists. Use another folder for --out, or --overwrite.")
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    try:
        TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise BuildError(f"Cannot write to {shown(folder)}: {error.strerror}.") from None


def save_report(
    report: Report, run: Run, folder: Path, command: str, options: Mapping[str, Any]
) -> None:
    """The numbers are written first, so that a figure that fails costs only itself."""
    warning = SYNTHETIC * report.is_synthetic(run)
    short = {name: listing for name, listing in report.tables.items() if not listing.is_long}
    names = [PAGE, WORKBOOK, *[FIT] * bool(report.save_fit)]
    names += [f"tables/{name}.csv" for name in report.tables]
    names += [f"tables/{name}.tex" for name in short]
    names += [f"figures/{name}.{kind}" for name in report.figures for kind in ("png", "pdf")]
    result = {
        "format": FORMAT,
        "version": VERSION,
        "command": command,
        "package_version": version("dissertation"),
        "inputs": [{"file": shown(path), "sha256": _digest(path)} for path in run.inputs],
        "options": {
            k: shown(v) if isinstance(v, Path) else to_plain(v) for k, v in options.items()
        },
        "synthetic": bool(warning),
        "converged": bool(report.converged),
        "notes": run.notes,
        "values": _with_nulls(report.values),
        "tables": {k: _with_nulls(v.frame.to_dict("records")) for k, v in short.items()},
        "files": names,
    }
    _refuse_to_replace([folder / name for name in (RESULT, *names)], run.inputs)
    earlier = _files_of_earlier_result(folder)
    outdated = earlier - {folder / name for name in names}
    write_text(json.dumps(result, indent=1, ensure_ascii=False) + "\n", folder / RESULT)
    if report.save_fit:
        report.save_fit(folder / FIT)
    for name, listing in report.tables.items():
        write_text(documents.as_csv(listing, warning), folder / f"tables/{name}.csv")
    for name, listing in short.items():
        write_text(documents.as_latex(listing, warning), folder / f"tables/{name}.tex")
    with atomic(folder / WORKBOOK) as path:
        documents.write_workbook(short, warning, path)
    captions, failures = {}, []
    flags = list(filter(None, [warning, "Did not converge" * (not report.converged)]))
    for name, (caption, draw) in report.figures.items():
        pdf, png = (folder / f"figures/{name}.{kind}" for kind in ("pdf", "png"))
        try:
            figures.write_pictures(draw(), pdf, png, flags)
            captions[name] = caption
        except (ValueError, ArithmeticError, LookupError) as error:
            failures.append(f"The figure {name} could not be drawn: {error}")
            outdated |= {pdf, png} & earlier
    page = documents.as_page(
        report.title, warning, report.summary, run.notes + failures, captions, report.tables
    )
    write_text(page, folder / PAGE)
    for path in outdated:
        if path.resolve() not in [source.resolve() for source in run.inputs]:
            path.unlink()
    if failures:
        raise BuildError(f"{failures[0].rstrip('.')}. All else is saved in {shown(folder)}.")


def _refuse_to_replace(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Whatever their spelling, and through links."""
    for output, source in itertools.product(outputs, inputs):
        if output.exists() and source.exists() and output.samefile(source):
            raise BuildError(
                f"{shown(source)} is an input, and the results would replace it. "
                "Use another folder for --out."
            )


def _files_of_earlier_result(folder: Path) -> set[Path]:
    """What is not written again would pass for a part of the new result."""
    try:
        earlier = read_json(folder / RESULT)
        listed = {folder / name for name in earlier["files"] if earlier["format"] == FORMAT}
    except (OSError, ValueError, KeyError, TypeError):
        return set()
    return listed & {*folder.glob(FIT), *folder.glob("tables/*"), *folder.glob("figures/*")}


def _digest(path: Path) -> str | None:
    return sha256_of(path) if path.is_file() else None  # a pipe can be read only once


def _with_nulls(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _with_nulls(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_with_nulls, value))
    is_missing = (
        value is pd.NA or value is pd.NaT or (isinstance(value, float) and math.isnan(value))
    )
    return None if is_missing else to_plain(value)
