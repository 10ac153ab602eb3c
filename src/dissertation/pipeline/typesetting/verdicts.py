"""The verdicts as TeX: a study's opening, its scorecard, and its whole tables."""

import itertools

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.conclusions import (
    GROUPS,
    OUTCOMES,
    counts,
    overview,
    tally,
    verdict_of,
)
from dissertation.pipeline.exhibits.markup import literal, to_latex
from dissertation.pipeline.exhibits.scorecard import VERDICTS, Row, format_ours, format_tolerance
from dissertation.pipeline.typesetting.chapters import KIND_HEADINGS, Chapter

COLUMNS_ON_A_PAGE = 5


def parts(chapter: Chapter) -> dict[str, str]:
    conclusions = chapter.conclusion_rows
    headlines = [row for row in chapter.score_rows if row["kind"] == "headline"]
    return {
        "verdict": verdict_of(conclusions, chapter.score_rows),
        "tallies": " ".join(overview(conclusions, chapter.score_rows)),
        "conclusions": _within("conclusiontable", "\n".join(map(_conclusion, conclusions))),
        "headlines": _within("headlinetable", "\n".join(_score(chapter, r) for r in headlines)),
        "scorecard": _scorecard(chapter),
        "cells": "\n".join(_whole_table(*table) for table in chapter.whole_tables().items()),
    }


def named_counts(conclusions: list[Row], scores: list[Row]) -> dict[str, int]:
    r"""For `\verdicts{headline_matches}`, `\verdicts{fails}` and the like."""
    named = {name: counts(conclusions)[name] for name in OUTCOMES}
    named["conclusions"] = len(conclusions)
    for group in (None, *GROUPS):
        found = counts(scores, group)
        prefix = f"{group}_" if group else ""
        named |= {prefix + name: found[name] for name in VERDICTS} | {f"{prefix}all": found.total()}
    return named


def overview_row(chapter: Chapter) -> str:
    claims = counts(chapter.conclusion_rows)
    headlines = counts(chapter.score_rows, "headline")
    verdict = verdict_of(chapter.conclusion_rows, chapter.score_rows)
    cells = [
        rf"\ref{{chapter:{chapter.study}}}",
        rf"{to_latex(chapter.fact('title'))}\newline\emph{{{verdict}}}",
        *(str(claims[name]) for name in OUTCOMES),
        *(str(headlines[name]) for name in VERDICTS),
    ]
    return rf"{' & '.join(cells)} \\\addlinespace"


def _within(macro: str, rows: str) -> str:
    return f"\\{macro}{{{rows}}}" if rows else ""


def _conclusion(row: Row) -> str:
    words = [_text(row[name]) for name in ("claim", "source", "verdict", "evidence")]
    return r"\conclusionrow" + "".join(f"{{{word}}}" for word in words)


def _scorecard(chapter: Chapter) -> str:
    lines = []
    for kind, heading in KIND_HEADINGS.items():
        rows = [row for row in chapter.score_rows if row["kind"] == kind]
        for position, row in enumerate(rows):
            opening = rf"\multicolumn{{6}}{{@{{}}l}}{{\textbf{{{heading}}}}} \\*" * (not position)
            lines.append(opening + _score(chapter, row, with_note=True))
    # Space after the last row could spill over, and leave a page with the heading alone.
    return "\\addlinespace\n".join(lines)


def _score(chapter: Chapter, row: Row, *, with_note: bool = False) -> str:
    target = chapter.target_rows[row["id"]]
    cells = [
        rf"{_text(row['description'])} \emph{{({_text(target['unit'])})}}",
        _published(row),
        to_latex(format_ours(row)) + rf"\mcerror{{{to_latex(row['error'])}}}" * bool(row["error"]),
        to_latex(format_tolerance(row, target)),
        Basis(row["basis"]).word if row["basis"] else "",
        row["verdict"] + rf"\cause{{{row['cause']}}}" * bool(row["cause"]),
    ]
    below = rf"\\* \scorenote{{{_text(row['note'])}}}" * bool(with_note and row["note"])
    return rf"{' & '.join(cells)} {below} \\"


def _whole_table(name: str, cells: list[Row]) -> str:
    """Published over ours, in as many blocks of columns as the page needs."""
    heading = rf"\wholetable{{{_text(name)}}}{{{tally(counts(cells), 'cell')}}}"
    known = {(cell["row"], cell["column"]): cell for cell in cells if cell["ours"]}
    columns = list(dict.fromkeys(column for _, column in known))
    blocks = []
    for start in range(0, len(columns), COLUMNS_ON_A_PAGE):
        shown = columns[start : start + COLUMNS_ON_A_PAGE]
        rows = dict.fromkeys(row for row, column in known if column in shown)
        lines = [
            " & ".join([_text(row), *(_pair(known.get((row, column))) for column in shown)])
            for row in rows
        ]
        head = " & ".join(itertools.chain([""], map(_text, shown)))
        body = " \\\\\n".join(lines)
        blocks.append(rf"\cellblock{{{len(shown)}}}{{{head}}}{{{body} \\}}")
    return "\n".join([heading, *blocks])


def _pair(cell: Row | None) -> str:
    if cell is None:
        return ""
    macro = r"\differingcell" if cell["verdict"] == "differs" else r"\agreeingcell"
    return f"{macro}{{{_published(cell)}}}{{{to_latex(format_ours(cell))}}}"


def _published(row: Row) -> str:
    return to_latex(row["published"].replace("-", "−"))


def _text(words: str) -> str:
    return to_latex(literal(words))
