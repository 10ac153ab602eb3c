"""Typeset a chapter or the thesis from the text in `paper/` and what the build has made."""

import shutil
from pathlib import Path

from dissertation.errors import BuildError
from dissertation.pipeline.basis import SMOKE_WARNING, Basis
from dissertation.pipeline.exhibits.markup import to_latex
from dissertation.pipeline.exhibits.record import Exhibit, records_in
from dissertation.pipeline.files import atomic, write_text
from dissertation.pipeline.project import BLD
from dissertation.pipeline.typesetting import appendices, verdicts
from dissertation.pipeline.typesetting.chapters import Chapter
from dissertation.pipeline.typesetting.pdflatex import compile_document
from dissertation.pipeline.typesetting.references import (
    citation_macros,
    cited_keys,
    read_references,
)


def typeset(
    frame: dict[str, Path],
    chapters: list[Chapter],
    pdf: Path,
    *,
    smoke: bool,
    engine: str,
    products: appendices.Products | None = None,
) -> None:
    """`frame` has the `main` file, those it inputs, and the common `references`.

    The thesis's appendices need the `products` of all tasks.
    """
    folder = BLD / ".tex" / (pdf.stem if pdf.parent == BLD else pdf.parent.name)
    shutil.rmtree(folder, ignore_errors=True)  # a broken .aux file would fail the next run too
    folder.mkdir(parents=True)
    # Copies with plain names keep spaces and other characters of the user's paths from TeX.
    texts = [p for p in frame.values() if p.suffix == ".tex"] + [c.text for c in chapters]
    for text in texts:
        shutil.copyfile(text, folder / text.name)

    lines = [rf"\newcommand{{\buildwarning}}{{{SMOKE_WARNING if smoke else ''}}}"]
    lines += _overview(chapters)
    for chapter in chapters:
        lines += _definitions(chapter)
    if products is not None:
        parts = {chapter.study: appendices.of_study(chapter, products) for chapter in chapters}
        for study, named in (parts | {"thesis": appendices.of_thesis(chapters, products)}).items():
            lines += [_define("part", study, name, tex) for name, tex in named.items()]
    cited = cited_keys("\n".join([*lines, *(text.read_text(encoding="utf-8") for text in texts)]))
    references = read_references([frame["references"], *(c.references for c in chapters)])
    write_text("\n".join(lines + citation_macros(references, cited)) + "\n", folder / "built.tex")

    built = compile_document(folder / frame["main"].name, {t.name: t for t in texts}, engine)
    with atomic(pdf) as temporary:
        shutil.copyfile(built, temporary)


def _overview(chapters: list[Chapter]) -> list[str]:
    studies = []
    for chapter in chapters:
        title, authors = (to_latex(chapter.fact(name)) for name in ("title", "authors"))
        source = rf"\citet[{to_latex(chapter.fact('part'))}]{{{chapter.fact('reference')}}}"
        studies.append(rf"\study{{{chapter.study}}}{{{title}}}{{{authors}}}{{{source}}}")
    lines = [r"\newcommand{\studies}{%", *(f"{study}%" for study in studies), "}"]
    lines += [r"\newcommand{\overviewrows}{%", *map(verdicts.overview_row, chapters), "}"]
    for name, group in ({c.study: [c] for c in chapters} | {"thesis": chapters}).items():
        conclusions = [row for chapter in group for row in chapter.conclusion_rows]
        scores = [row for chapter in group for row in chapter.score_rows]
        named = verdicts.named_counts(conclusions, scores)
        lines += [_define("count", name, key, str(count)) for key, count in named.items()]
    return lines


def _definitions(chapter: Chapter) -> list[str]:
    study = chapter.study
    defined = {("part", name): tex for name, tex in verdicts.parts(chapter).items()}
    for path in records_in("figures", chapter.exhibits):
        exhibit = Exhibit.read(path)
        arguments = [f"../../{study}/figures/{path.stem}.pdf", f"fig:{study}:{path.stem}"]
        arguments += [to_latex(exhibit.caption), to_latex(exhibit.full_note)]
        defined["figure", path.stem] = r"\builtfigure" + "".join(f"{{{a}}}" for a in arguments)
    for path in records_in("tables", chapter.exhibits):
        defined["table", path.stem] = rf"\input{{../../{study}/tables/{path.stem}.tex}}"
    for name, record in chapter.findings():
        kind = "claim" if "holds" in record else "result"
        if (kind, name) in defined:
            raise BuildError(f"The {kind} {name!r} of {study} is saved twice.")
        if kind == "claim":
            defined[kind, name] = r"\firstoftwo" if record["holds"] else r"\secondoftwo"
        else:
            defined[kind, name] = to_latex(record["text"])
            if record["basis"] == Basis.STAND_IN:
                defined["mark", name] = r"\standinmark{}"
    return [_define(kind, study, name, tex) for (kind, name), tex in defined.items()]


def _define(kind: str, study: str, name: str, tex: str) -> str:
    return rf"\define{{{kind}}}{{{study}}}{{{name}}}{{{tex}}}"
