"""A report's tables as CSV, xlsx, LaTeX and HTML. In each of them a user's text stays text."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import openpyxl
import pandas as pd

from dissertation.pipeline.exhibits.markup import literal, to_latex
from dissertation.pipeline.exhibits.record import Grid
from dissertation.pipeline.exhibits.tables import bare_tabular, grid_of
from dissertation.pipeline.typesetting.gallery import table_html

ROWS_ON_THE_PAGE = 100
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_FORMULA = re.compile(r"[=@\t\r]|[-+](?![\d.]*$)")
_STYLE = """
body{font:15px/1.45 system-ui,sans-serif;max-width:62rem;margin:2rem auto;padding:0 1rem}
pre,.scroll{overflow-x:auto}pre{background:#f5f5f5;padding:1rem}img{max-width:100%;width:46rem}
table{border-collapse:collapse}th,td{padding:.15rem .7rem;text-align:left;white-space:nowrap}
thead{border-bottom:1px solid}tbody tr:nth-child(even){background:#f5f5f5}
.number{text-align:right;font-variant-numeric:tabular-nums}.warning{color:#b34700}"""


@dataclass(frozen=True)
class Listing:
    """The frame's index is left out. One that `is_long`, by person say, is saved as CSV only."""

    caption: str
    frame: pd.DataFrame
    is_long: bool = False


def as_csv(listing: Listing, warning: str) -> str:
    """A spreadsheet would run text such as =1+1, unless an apostrophe goes before it."""

    def guarded(text: str) -> str:
        return "'" + text if _FORMULA.match(text) else text

    frame = _with_text(listing.frame, guarded)
    if warning:
        frame.insert(frame.shape[1], "basis", "synthetic", allow_duplicates=True)
    text = frame.to_csv(index=False, lineterminator="\n")
    return text if text.isascii() else "\ufeff" + text  # without the mark, Excel garbles letters


def as_latex(listing: Listing, warning: str) -> str:
    table = bare_tabular(_grid(listing.frame)).replace("--", "-{}-")
    note = rf"\par{{\footnotesize {to_latex(warning)}.}}" + "\n" if warning else ""
    return f"% {' '.join(listing.caption.split())}\n{table}{note}"


def write_workbook(listings: Mapping[str, Listing], warning: str, path: Path) -> None:
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, listing in listings.items():
        sheet = workbook.create_sheet(name)
        frame = _with_text(listing.frame, lambda text: _CONTROL.sub(" ", text))
        rows = [frame.columns, *frame.itertuples(index=False), *[[], [warning]] * bool(warning)]
        for row, values in enumerate(rows, 1):
            for column, value in enumerate(values, 1):
                is_infinite = isinstance(value, float) and math.isinf(value)
                plain = None if pd.isna(value) else str(value) if is_infinite else value
                cell = sheet.cell(row, column, plain)
                if isinstance(plain, str):
                    cell.data_type = "s"  # and not a formula or an error
        for cell in sheet[1]:
            sheet.column_dimensions[cell.column_letter].width = max(12, len(str(cell.value)) + 2)
        sheet.freeze_panes = "A2"
    workbook.save(path)


def as_page(
    title: str,
    warning: str,
    summary: str,
    notes: Sequence[str],
    figures: Mapping[str, str],
    listings: Mapping[str, Listing],
) -> str:
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width">',
        f"<title>{escape(title)}</title><style>{_STYLE}</style><h1>{escape(title)}</h1>",
        f'<p class="warning">{warning}.</p>' * bool(warning),
        f"<pre>{escape(summary)}</pre>",
        f"<ul>{''.join(f'<li>{escape(note)}' for note in notes)}</ul>",
    ]
    for name, caption in figures.items():
        parts.append(f'<h3>{escape(caption)} <a href="figures/{name}.pdf">PDF</a></h3>')
        parts.append(f'<img src="figures/{name}.png" alt="{escape(caption)}">')
    for name, listing in listings.items():
        parts.append(f'<h3>{escape(listing.caption)} <a href="tables/{name}.csv">CSV</a></h3>')
        rows = 5 if listing.is_long else ROWS_ON_THE_PAGE
        parts.append(table_html(_grid(listing.frame.head(rows))))
        if len(listing.frame) > rows:
            parts.append(f"<p>The first {rows} of {len(listing.frame):,} rows.</p>")
    return "\n".join(parts) + "\n"


def _grid(frame: pd.DataFrame) -> Grid:
    frame = _with_text(frame, lambda text: literal(" ".join(_CONTROL.sub(" ", text).split())))
    counts = {name: ".0f" for name, values in frame.items() if values.dtype.kind in "iu"}
    return grid_of(frame, counts)


def _with_text(frame: pd.DataFrame, change: Any) -> pd.DataFrame:
    """A copy with dates as text, and `change` applied to headings and cells of text."""
    columns = []
    for _, values in frame.items():
        if values.dtype.kind == "M":
            values = values.dt.strftime("%Y-%m-%d")
        elif values.dtype.kind not in "biuf":
            values = values.astype(object).map(lambda x: change(x) if isinstance(x, str) else x)
        columns.append(values)
    headings = [change(str(name)) for name in frame.columns]
    return pd.concat(columns, axis=1).set_axis(headings, axis=1)
