"""The last tasks: scorecards, chapters, the thesis and the gallery."""

from pathlib import Path
from typing import Any

from pytask import task

from dissertation.pipeline import settings
from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.data.sources import sources_of
from dissertation.pipeline.exhibits import conclusions, scorecard
from dissertation.pipeline.files import write_text
from dissertation.pipeline.project import BLD, PACKAGE, PAPER
from dissertation.pipeline.running.nodes import ProductsByTask, ProductsIn
from dissertation.pipeline.study import EXHIBIT_FOLDERS, SCORE_FOLDER, Study
from dissertation.pipeline.typesetting.chapters import Chapter
from dissertation.pipeline.typesetting.documents import typeset
from dissertation.pipeline.typesetting.gallery import render_gallery
from dissertation.studies import STUDIES

JUDGED = {
    "scorecard": scorecard.COLUMNS,
    "conclusions": conclusions.COLUMNS,
    "cells": scorecard.CELL_COLUMNS,
}


def _chapter_files(study: Study) -> dict[str, Any]:
    """The fields of a `Chapter`, as a dictionary so that pytask sees the files in it."""
    return {
        "text": PAPER / f"{study.name}.tex",
        "about": study.published("study.toml"),
        "references": PAPER / "references" / f"{study.name}.toml",
        "targets": study.published("targets.csv"),
        "judged": {name: study.folder / f"{name}.csv" for name in JUDGED},
        "exhibits": ProductsIn(tuple(study.folder / folder for folder in EXHIBIT_FOLDERS)),
    }


def _appendix_files(study: Study) -> dict[str, Any]:
    return {
        "departures": study.published("departures.csv"),
        "sources": {name: study.source(name) for name in sources_of(study.name)},
        "filled": {name: bool(slot.path) for name, slot in slots_of(study.name).items()},
    }


def _if_there(path: Path) -> Path | None:
    return path if path.is_file() else None


def _frame(main: str, *inputs: str) -> dict[str, Path]:
    texts = {name: PAPER / f"{name}.tex" for name in ("preamble", *inputs)}
    return texts | {"main": PAPER / f"{main}.tex", "references": PAPER / "references/common.toml"}


CHAPTERS = [_chapter_files(Study(name)) for name in STUDIES]
THESIS = [_chapter_files(Study(name)) | _appendix_files(Study(name)) for name in STUDIES]

for study, files in zip(map(Study, STUDIES), CHAPTERS, strict=True):

    @task(id=study.name)
    def task_study_scorecard(
        name: str = study.name,
        targets: Path = files["targets"],
        claims: Path | None = _if_there(study.published("conclusions.csv")),
        scores: Any = ProductsIn((study.folder / SCORE_FOLDER,)),
        smoke: bool = settings.is_smoke(),
        filled: bool = any(slot.path for slot in slots_of(study.name).values()),
        produces: dict[str, Path] = files["judged"],
    ) -> None:
        options = {"smoke": smoke, "has_restricted_data": filled}
        rows = {
            "scorecard": scorecard.build_scorecard(name, targets, scores, **options),
            "conclusions": conclusions.build_conclusions(name, claims, scores, **options),
            "cells": scorecard.build_cells(name, scores, smoke=smoke),
        }
        for table, columns in JUDGED.items():
            scorecard.write_scorecard(rows[table], produces[table], columns)

    @task(id=study.name)
    def task_chapter(
        frame: dict[str, Path] = _frame("chapter"),
        chapter: dict[str, Any] = files,
        smoke: bool = settings.is_smoke(),
        engine: str = settings.tex_engine(),
        produces: Path = study.folder / "chapter.pdf",
    ) -> None:
        typeset(frame, [Chapter(**chapter)], produces, smoke=smoke, engine=engine)


ALL_JUDGED = {name: BLD / f"{name}.csv" for name in JUDGED}


def task_scorecard(
    studies: list[dict[str, Path]] = [files["judged"] for files in CHAPTERS],
    produces: dict[str, Path] = ALL_JUDGED,
) -> None:
    for table, columns in JUDGED.items():
        rows = [row for files in studies for row in scorecard.read_scorecard(files[table])]
        scorecard.write_scorecard(rows, produces[table], columns)


def task_thesis(
    frame: dict[str, Path] = _frame("thesis", "introduction", "conclusion", "appendices"),
    chapters: list[dict[str, Any]] = THESIS,
    products: Any = ProductsByTask(),
    profile: str = settings.profile(),
    engine: str = settings.tex_engine(),
    produces: Path = BLD / "thesis.pdf",
) -> None:
    studies, smoke = [Chapter(**files) for files in chapters], profile == "smoke"
    typeset(frame, studies, produces, smoke=smoke, engine=engine, products=products)


def task_gallery(
    template: Path = PACKAGE / "pipeline/typesetting/gallery.html",
    chapters: list[dict[str, Any]] = CHAPTERS,
    smoke: bool = settings.is_smoke(),
    produces: Path = BLD / "index.html",
) -> None:
    page = render_gallery(template, [Chapter(**files) for files in chapters], smoke=smoke)
    write_text(page, produces)
