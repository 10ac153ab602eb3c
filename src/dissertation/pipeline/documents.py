"""Typeset a chapter or the thesis from the text in `paper/` and what the build has made."""

import shutil
import tomllib
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from dissertation.pipeline.basis import SMOKE_WARNING, Basis
from dissertation.pipeline.errors import BuildError
from dissertation.pipeline.exhibits import Exhibit, records_in
from dissertation.pipeline.files import atomic, read_json, write_text
from dissertation.pipeline.markup import format_number, literal, to_latex
from dissertation.pipeline.pdflatex import compile_document
from dissertation.pipeline.project import BLD
from dissertation.pipeline.references import citation_macros, cited_keys, read_references
from dissertation.pipeline.scorecard import VERDICTS, Row, read_scorecard


@dataclass(frozen=True)
class Chapter:
    text: Path
    about: Path  # study.toml
    references: Path
    targets: Path
    scorecard: Path
    exhibits: list[Path]

    @property
    def study(self) -> str:
        return self.text.stem

    def fact(self, name: str) -> str:
        facts = tomllib.loads(self.about.read_text(encoding="utf-8"))
        if name not in facts:
            raise BuildError(f"data/{self.study}/study.toml has no {name}.")
        return str(facts[name])

    def uses_stand_in(self) -> bool:
        records = records_in("figures", self.exhibits) + records_in("tables", self.exhibits)
        bases = {basis for path in records for basis in Exhibit.read(path).basis}
        for path in records_in("numbers", self.exhibits):
            bases |= {number["basis"] for number in read_json(path).values()}
        return Basis.STAND_IN in bases


def typeset(
    frame: dict[str, Path], chapters: list[Chapter], pdf: Path, *, smoke: bool, engine: str
) -> None:
    """`frame` has the `main` file, the `preamble` and the common `references`."""
    folder = BLD / ".tex" / (pdf.stem if pdf.parent == BLD else pdf.parent.name)
    shutil.rmtree(folder, ignore_errors=True)  # a broken .aux file would fail the next run too
    folder.mkdir(parents=True)
    # Copies with plain names keep spaces and other characters of the user's paths from TeX.
    texts = [frame["main"], frame["preamble"], *(chapter.text for chapter in chapters)]
    for text in texts:
        shutil.copyfile(text, folder / text.name)

    lines = [rf"\newcommand{{\buildwarning}}{{{SMOKE_WARNING if smoke else ''}}}"]
    lines += _overview(chapters)
    for chapter in chapters:
        lines += _definitions(chapter)
    cited = cited_keys("\n".join([*lines, *(text.read_text(encoding="utf-8") for text in texts)]))
    references = read_references([frame["references"], *(c.references for c in chapters)])
    write_text("\n".join(lines + citation_macros(references, cited)) + "\n", folder / "built.tex")

    built = compile_document(folder / frame["main"].name, {t.name: t for t in texts}, engine)
    with atomic(pdf) as temporary:
        shutil.copyfile(built, temporary)


def _overview(chapters: list[Chapter]) -> list[str]:
    studies, rows = [], []
    for chapter in chapters:
        title, authors = (to_latex(chapter.fact(name)) for name in ("title", "authors"))
        source = rf"\citet[{to_latex(chapter.fact('part'))}]{{{chapter.fact('reference')}}}"
        studies.append(rf"\study{{{chapter.study}}}{{{title}}}{{{authors}}}{{{source}}}")
        counts = Counter(row["verdict"] for row in read_scorecard(chapter.scorecard))
        cells = [title, *(str(counts[v]) for v in VERDICTS), ("no", "yes")[chapter.uses_stand_in()]]
        rows.append(rf"\ref{{chapter:{chapter.study}}} & {' & '.join(cells)} \\")
    return [
        *(r"\newcommand{\studies}{%", *(f"{study}%" for study in studies), "}"),
        *(r"\newcommand{\overviewrows}{%", *rows, "}"),
    ]


def _definitions(chapter: Chapter) -> list[str]:
    study = chapter.study
    defined: dict[tuple[str, str], str] = {("scorecard", "rows"): _scorecard_rows(chapter)}
    for path in records_in("figures", chapter.exhibits):
        exhibit = Exhibit.read(path)
        arguments = [f"../../{study}/figures/{path.stem}.pdf", f"fig:{study}:{path.stem}"]
        arguments += [to_latex(exhibit.caption), to_latex(exhibit.full_note)]
        defined["figure", path.stem] = r"\builtfigure" + "".join(f"{{{a}}}" for a in arguments)
    for path in records_in("tables", chapter.exhibits):
        defined["table", path.stem] = rf"\input{{../../{study}/tables/{path.stem}.tex}}"
    for path in records_in("numbers", chapter.exhibits):
        for name, record in read_json(path).items():
            kind = "claim" if "holds" in record else "result"
            if (kind, name) in defined:
                raise BuildError(f"The {kind} {name!r} of {study} is saved twice.")
            mark = r"\standinmark{}" * (record["basis"] == Basis.STAND_IN)
            if kind == "claim":
                defined[kind, name] = r"\firstoftwo" if record["holds"] else r"\secondoftwo"
            else:
                defined[kind, name] = to_latex(record["text"]) + mark
    return [rf"\define{{{k}}}{{{study}}}{{{name}}}{{{tex}}}" for (k, name), tex in defined.items()]


def _scorecard_rows(chapter: Chapter) -> str:
    units = {target["id"]: target["unit"] for target in read_scorecard(chapter.targets)}
    return "\n".join(_scorecard_row(r, units[r["id"]]) for r in read_scorecard(chapter.scorecard))


def _scorecard_row(row: Row, unit: str) -> str:
    description, unit, note = (
        to_latex(literal(t)) for t in (row["description"], unit, row["note"])
    )
    cells = [
        rf"{description} \emph{{({unit})}}",
        to_latex(row["published"].replace("-", "−")),
        to_latex(format_ours(row)),
        to_latex(row["tolerance"]),
        row["basis"].replace("_data", " data").replace("_in", "-in"),
        row["verdict"],
    ]
    below = rf"\\* \multicolumn{{6}}{{@{{\quad}}P{{0.93\linewidth}}}}{{\scriptsize {note}}}" * bool(
        note
    )
    return rf"{' & '.join(cells)} {below} \\ \addlinespace"


def format_ours(row: Row) -> str:
    """Our value with one more decimal than the published one or its tolerance shows."""
    if not row["ours"]:
        return "–"
    ours, given = float(row["ours"]), (row["published"], row["tolerance"])
    if any("e" in text.lower() for text in given):
        return format_number(ours)
    decimals = max(len(text.partition(".")[2]) for text in given)
    return format_number(ours, f".{decimals + (ours != round(ours))}f")
