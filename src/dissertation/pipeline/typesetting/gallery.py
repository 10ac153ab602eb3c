"""A static page to browse the scorecard and every figure and table. It loads nothing remote."""

import itertools
from html import escape
from pathlib import Path
from string import Template

from dissertation.pipeline.basis import SMOKE_WARNING, Basis
from dissertation.pipeline.exhibits.markup import to_html
from dissertation.pipeline.exhibits.record import Exhibit, Grid
from dissertation.pipeline.exhibits.scorecard import (
    Row,
    format_ours,
    read_scorecard,
    verdict_counts,
)
from dissertation.pipeline.typesetting.chapters import Chapter


def render_gallery(template: Path, chapters: list[Chapter], *, smoke: bool) -> str:
    rows = [row for chapter in chapters for row in read_scorecard(chapter.scorecard)]
    return Template(template.read_text(encoding="utf-8")).substitute(
        warning=f'<p class="warning">{SMOKE_WARNING}.</p>' if smoke else "",
        counts=verdict_counts(rows),
        navigation="\n".join(f'<a href="#{c.study}">{c.study}</a>' for c in chapters),
        choices="".join(f"<option>{chapter.study}</option>" for chapter in chapters),
        studies="\n".join(map(_section, chapters)),
    )


def _section(chapter: Chapter) -> str:
    study, rows = chapter.study, read_scorecard(chapter.scorecard)
    units = {target["id"]: target["unit"] for target in read_scorecard(chapter.targets)}
    exhibits = chapter.figures_and_tables().items()
    figures = [_exhibit(study, path, exhibit) for path, exhibit in exhibits if not exhibit.grid]
    tables = [_exhibit(study, path, exhibit) for path, exhibit in exhibits if exhibit.grid]
    return f"""<section id="{study}">
<h2>{to_html(chapter.fact("title"))}</h2>
<p>A replication of work by {escape(chapter.fact("authors"))}.
<a href="{study}/chapter.pdf">Chapter (PDF)</a>
<a href="{study}/scorecard.csv">Scorecard (CSV)</a></p>
<details open><summary>Scorecard ({verdict_counts(rows)})</summary><div class="scroll">
<table class="scores"><thead><tr><th>Target<th class="number">Published<th class="number">Ours
<th class="number">Tolerance<th>Basis<th>Verdict</thead>
{"".join(_score(row, units[row["id"]]) for row in rows)}</table></div></details>
<details open class="exhibits"><summary>Figures ({len(figures)})</summary>
<div class="cards">{"".join(figures)}</div></details>
<details open class="exhibits"><summary>Tables ({len(tables)})</summary>{"".join(tables)}</details>
</section>"""


def _score(row: Row, unit: str) -> str:
    note = f"<br><small>{escape(row['note'])}</small>" if row["note"] else ""
    published = row["published"].replace("-", "−")
    numbers = [escape(published), to_html(format_ours(row)), escape(row["tolerance"])]
    return (
        f'<tr data-verdict="{row["verdict"]}">'
        f"<td>{escape(row['description'])} <i>({escape(unit)})</i>{note}"
        + "".join(f'<td class="number">{number}' for number in numbers)
        + f"<td class=word>{Basis(row['basis']).label if row['basis'] else ''}"
        + f'<td><span class="{row["verdict"]}">{row["verdict"]}</span>\n'
    )


def _exhibit(study: str, record: Path, exhibit: Exhibit) -> str:
    stem = f"{study}/{record.parent.name}/{record.stem}"
    if exhibit.grid:
        body, suffixes = table_html(exhibit.grid), ("csv", "tex")
    else:
        image = f'<img src="{stem}.png" alt="{escape(exhibit.caption)}">'
        body, suffixes = f'<a href="{stem}.png">{image}</a>', ("pdf", "png")
    links = " ".join(f'<a href="{stem}.{suffix}">{suffix.upper()}</a>' for suffix in suffixes)
    return (
        f'<figure id="{stem}"><figcaption>{to_html(exhibit.caption)}</figcaption>{body}'
        f"<p><small>{to_html(exhibit.full_note)} {links}</small></p></figure>\n"
    )


def table_html(grid: Grid) -> str:
    def line(tag: str, cells: list[str]) -> str:
        kinds = [' class="number"' if numeric else "" for numeric in grid.numeric]
        marked = (f"<{tag}{kind}>{to_html(cell)}" for kind, cell in zip(kinds, cells, strict=True))
        return f"<tr>{''.join(marked)}\n"

    head = line("th", grid.header)
    if any(grid.groups):
        spans = [(name, len(list(members))) for name, members in itertools.groupby(grid.groups)]
        groups = "".join(f'<th colspan="{n}" class="group">{to_html(name)}' for name, n in spans)
        head = f"<tr>{groups}{head}"
    body = ""
    for panel, previous, cells in zip(grid.panels, ["", *grid.panels], grid.rows, strict=False):
        if panel != previous:
            body += f'<tr><th colspan="{len(cells)}"><i>{to_html(panel)}</i>'
        body += line("td", cells)
    return f'<div class="scroll"><table><thead>{head}</thead>{body}</table></div>'
