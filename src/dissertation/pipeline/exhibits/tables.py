"""One way to save every table: LaTeX to read, CSV with all digits."""

import itertools
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import pandas as pd

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.markup import format_number, to_latex
from dissertation.pipeline.exhibits.record import Exhibit, Files, Grid, as_bases
from dissertation.pipeline.files import write_csv, write_text

ROWS_ON_A_PAGE = 36


@dataclass(frozen=True)
class Table:
    """The columns of `frame`, without its index. Two column levels make group headings.

    Attributes:
        note: Stands below the table.
        caption: Replaces the one that was declared.
        formats: Python format specifications, for all numbers or by column.
        panels: A column whose values become headings between the rows.
        once: A column whose values show only where they change.
        wrap: The share of the line for each column of long text. Such a table may break across
            pages, as may any long one.
    """

    frame: pd.DataFrame
    note: str = ""
    _: KW_ONLY
    caption: str = ""
    formats: str | Mapping[Any, str] | None = None
    panels: Any = None
    once: Any = None
    wrap: Mapping[Any, float] | None = None


def grouped(rows: Sequence[Mapping[Any, Any]]) -> pd.DataFrame:
    """From rows whose keys are pairs of a group heading and a column heading."""
    frame = pd.DataFrame(rows)
    return frame.set_axis(pd.MultiIndex.from_tuples(frame.columns), axis=1)


def save_table(
    frame: pd.DataFrame,
    files: Files,
    *,
    caption: str,
    basis: Basis | tuple[Basis, ...],
    note: str = "",
    replicates: str = "",
    formats: str | Mapping[Any, str] | None = None,
    panels: Any = None,
    once: Any = None,
    wrap: Mapping[Any, float] | None = None,
) -> None:
    """Write LaTeX, CSV and record. `Table` explains the arguments."""
    body = frame.copy() if panels is None else frame.drop(columns=panels)
    if once is not None:
        body[once] = body[once].mask(body[once] == body[once].shift(), "")
    specs = formats if isinstance(formats, Mapping) else dict.fromkeys(body.columns, formats)
    if unknown := [name for name in [*specs, *(wrap or {})] if name not in body.columns]:
        raise KeyError(f"The table {files['tex'].stem} has no column {unknown[0]!r}.")
    grid = grid_of(body, specs)
    if panels is not None:
        grid = replace(grid, panels=[str(name) for name in frame[panels]])
    exhibit = Exhibit(caption, note, as_bases(basis), replicates, grid=grid)
    widths = [(wrap or {}).get(name) for name in body.columns]
    label = f"tab:{files['tex'].parents[1].name}:{files['tex'].stem}"
    write_text(_latex(exhibit, grid, widths, label), files["tex"])

    flat = [": ".join(filter(None, map(str, c))) if isinstance(c, tuple) else c for c in frame]
    plain = frame.set_axis(flat, axis=1)
    if "basis" not in {str(name).lower() for name in flat}:
        plain["basis"] = "+".join(exhibit.basis) + " (smoke)" * exhibit.smoke
    write_csv(plain, files["csv"])
    exhibit.write(files["json"])


def grid_of(frame: pd.DataFrame, specs: Mapping[Any, str | None]) -> Grid:
    names = [name if isinstance(name, tuple) else ("", name) for name in frame.columns]
    return Grid(
        header=[str(name) for _, name in names],
        groups=[str(group) for group, _ in names],
        rows=[
            [_cell(value, specs.get(name)) for name, value in zip(frame.columns, row, strict=True)]
            for row in frame.itertuples(index=False)
        ],
        panels=[""] * len(frame),
        numeric=[_holds_numbers(values) for _, values in frame.items()],
    )


def bare_tabular(grid: Grid) -> str:
    """For a document of the user's own, which needs no package for it."""
    columns = "".join("r" if numeric else "l" for numeric in grid.numeric)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", _row(grid.header), r"\hline"]
    return "\n".join([*lines, *map(_row, grid.rows), r"\hline", r"\end{tabular}", ""])


def _cell(value: Any, spec: str | None) -> str:
    if pd.isna(value):
        return "–"
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    return format_number(float(value), spec) if isinstance(value, numbers.Real) else str(value)


def _holds_numbers(values: pd.Series) -> bool:
    """Also true of numbers that come formatted, such as "0.31 (0.02)"."""
    cells = [_cell(value, None) for value in values]
    return all(
        not set(cell.replace(r"\times", "")) - set(r"0123456789.,+-−–()[]*%$^{}∞ ")
        for cell in cells
    )


def _latex(exhibit: Exhibit, grid: Grid, widths: list[float | None], label: str) -> str:
    columns = "".join(
        f"P{{{width}\\linewidth}}" if width else "r" if numeric else "l"
        for width, numeric in zip(widths, grid.numeric, strict=True)
    )
    head = "\n".join([r"\toprule", *_group_headings(grid), _row(grid.header), r"\midrule"])
    rows = []
    for panel, previous, cells in zip(grid.panels, ["", *grid.panels], grid.rows, strict=False):
        if panel != previous:
            rows += [r"\addlinespace"] * bool(previous)
            rows.append(rf"\multicolumn{{{len(cells)}}}{{l}}{{\emph{{{to_latex(panel)}}}}} \\*")
        elif rows and not cells[0]:
            rows[-1] += "*"  # no page break between rows that share a label
        rows.append(_row(cells))
    caption = rf"\caption{{{to_latex(exhibit.caption)}}}\label{{{label}}}"
    note = rf"\exhibitnote{{{to_latex(exhibit.full_note)}}}"
    if len(grid.rows) > ROWS_ON_A_PAGE or any(widths):
        # Each page says what the table rests on.
        lines = [rf"{{\footnotesize\begin{{longtable}}{{F{columns}}}", caption + r" \\"]
        lines += [rf"\tablewide{{{note}}} \\", head, r"\endfirsthead"]
        lines += [rf"\tablewide{{Table~\thetable, continued. {to_latex(exhibit.basis_note)}}} \\"]
        lines += [head, r"\endhead\bottomrule\endfoot", *rows, r"\end{longtable}}"]
    else:
        opening = [r"\begin{table}[!htbp]\centering\small", caption, r"\smallskip"]
        lines = [*opening, rf"\fittable{{\begin{{tabular}}{{{columns}}}", head, *rows]
        lines += [r"\bottomrule", r"\end{tabular}}", note, r"\end{table}"]
    return "\n".join(lines) + "\n"


def _group_headings(grid: Grid) -> list[str]:
    if not any(grid.groups):
        return []
    shares, cells, rules = [], [], []
    for group, members in itertools.groupby(grid.groups):
        span, heading = len(list(members)), to_latex(group)
        shares += [rf"\omit\groupshare{{{span}}}{{{heading}}}"] * span
        cells.append(rf"\multicolumn{{{span}}}{{c}}{{{heading}}}")
        rules.append(rf"\multispan{{{span}}}" + r"\grouprule" * bool(group))
    ends = [(shares, r"\cr"), (cells, r" \\"), (rules, r"\cr\addlinespace")]
    return ["&".join(row) + end for row, end in ends]


def _row(cells: list[str]) -> str:
    return " & ".join(map(to_latex, cells)) + r" \\"
