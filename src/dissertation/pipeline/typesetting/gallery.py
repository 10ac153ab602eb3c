"""A static page to browse the scorecard and every figure and table. It loads nothing remote."""

import itertools
from html import escape
from pathlib import Path
from string import Template

from dissertation.pipeline.basis import SMOKE_WARNING, Basis
from dissertation.pipeline.exhibits.conclusions import GROUPS, counts, overview, tally, verdict_of
from dissertation.pipeline.exhibits.markup import to_html
from dissertation.pipeline.exhibits.record import Exhibit, Grid
from dissertation.pipeline.exhibits.scorecard import Row, format_ours, format_tolerance
from dissertation.pipeline.typesetting.chapters import KIND_HEADINGS, Chapter


def render_gallery(template: Path, chapters: list[Chapter], *, smoke: bool) -> str:
    scores = [row for chapter in chapters for row in chapter.score_rows]
    conclusions = [row for chapter in chapters for row in chapter.conclusion_rows]
    return Template(template.read_text(encoding="utf-8")).substitute(
        warning=f'<p class="warning">{SMOKE_WARNING}.</p>' if smoke else "",
        verdicts="".join(map(_verdict, chapters)),
        counts=" ".join(overview(conclusions, scores)),
        navigation="\n".join(f'<a href="#{c.study}">{c.study}</a>' for c in chapters),
        choices="".join(f"<option>{chapter.study}</option>" for chapter in chapters),
        studies="\n".join(map(_section, chapters)),
    )


def _verdict(chapter: Chapter) -> str:
    rows = chapter.conclusion_rows, chapter.score_rows
    return (
        f'<tr><td><a href="#{chapter.study}">{to_html(chapter.fact("title"))}</a>'
        f"<td><b>{verdict_of(*rows)}</b><br><small>{' '.join(overview(*rows)[:2])}</small>\n"
    )


def _section(chapter: Chapter) -> str:
    study = chapter.study
    exhibits = chapter.figures_and_tables().items()
    figures = [_exhibit(study, path, exhibit) for path, exhibit in exhibits if not exhibit.grid]
    tables = [_exhibit(study, path, exhibit) for path, exhibit in exhibits if exhibit.grid]
    return f"""<section id="{study}">
<h2>{to_html(chapter.fact("title"))}</h2>
<p>A replication of work by {escape(chapter.fact("authors"))}.
<a href="{study}/chapter.pdf">Chapter (PDF)</a>
<a href="{study}/scorecard.csv">Scorecard (CSV)</a></p>
<p><b>{verdict_of(chapter.conclusion_rows, chapter.score_rows)}.</b></p>
{_conclusions(chapter.conclusion_rows)}
{"".join(_scores(chapter, kind) for kind in KIND_HEADINGS)}
{"".join(_whole_table(*table) for table in chapter.whole_tables().items())}
<details open class="exhibits"><summary>Figures ({len(figures)})</summary>
<div class="cards">{"".join(figures)}</div></details>
<details open class="exhibits"><summary>Tables ({len(tables)})</summary>{"".join(tables)}</details>
</section>"""


def _conclusions(rows: list[Row]) -> str:
    lines = "".join(
        f"<tr><td>{escape(row['claim'])} <i>({escape(row['source'])})</i><br>"
        f'<small>{escape(row["evidence"])}</small><td><span class="{row["verdict"]}">'
        f"{row['verdict']}</span>\n"
        for row in rows
    )
    return f"""<details open class="exhibits"><summary>{tally(counts(rows), "conclusion")}</summary>
<table class="conclusions">{lines}</table></details>""" * bool(rows)


def _scores(chapter: Chapter, kind: str) -> str:
    rows = [row for row in chapter.score_rows if row["kind"] == kind]
    lines = "".join(_score(row, chapter.target_rows[row["id"]]) for row in rows)
    return f"""<details {"open" * (kind in GROUPS["finding"])} class="targets">
<summary>{KIND_HEADINGS[kind]}. {tally(counts(rows), "number")}</summary><div class="scroll">
<table class="scores"><thead><tr><th>Target<th class="number">Published<th class="number">Ours
<th class="number">Tolerance<th>Basis<th>Verdict</thead>{lines}</table></div></details>
""" * bool(rows)


def _score(row: Row, target: Row) -> str:
    note = f"<br><small>{escape(row['note'])}</small>" if row["note"] else ""
    error = f'<br><small title="Monte Carlo error">± {row["error"]}</small>' * bool(row["error"])
    cause = f"<br><small>cause: {row['cause']}</small>" * bool(row["cause"])
    numbers = [_published(row), to_html(format_ours(row)) + error]
    numbers.append(to_html(format_tolerance(row, target)))
    return (
        f'<tr data-verdict="{row["verdict"]}">'
        f"<td>{escape(row['description'])} <i>({escape(target['unit'])})</i>{note}"
        + "".join(f'<td class="number">{number}' for number in numbers)
        + f"<td class=word>{Basis(row['basis']).label if row['basis'] else ''}"
        + f'<td class=word><span class="{row["verdict"]}">{row["verdict"]}</span>{cause}\n'
    )


def _whole_table(name: str, cells: list[Row]) -> str:
    pairs = {
        (cell["row"], cell["column"]): f'{_published(cell)} <span class="{cell["verdict"]}">'
        f"{to_html(format_ours(cell))}</span>"
        for cell in cells
    }
    columns = list(dict.fromkeys(cell["column"] for cell in cells))
    head = "".join(f'<th class="number">{escape(column)}' for column in columns)
    body = "".join(
        f"<tr><td>{escape(row)}"
        + "".join(f'<td class="number">{pairs.get((row, column), "")}' for column in columns)
        for row in dict.fromkeys(cell["row"] for cell in cells)
    )
    return f"""<details class="exhibits"><summary>{escape(name)}. {tally(counts(cells), "cell")}
</summary><div class="scroll"><table><thead><tr><th>Published, then ours{head}</thead>{body}</table>
</div></details>
"""


def _published(row: Row) -> str:
    return escape(row["published"].replace("-", "−"))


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
