"""A user's text stays text in LaTeX, HTML, figures and spreadsheets."""

import html
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

from dissertation.pipeline.typesetting.pdflatex import compile_document

NAMES = ["R&D_50%", "$x^", "<b>", "=1+1", "Köln", r"$\input{x}$", "_first", "Α-λ", "@a--b"]


@pytest.fixture
def out(cli):
    rows = [(t, name, 10 + t + i, 20 - i) for t in (1, 2) for i, name in enumerate(NAMES)]
    Path("my files").mkdir()
    frame = pd.DataFrame(rows, columns=["t", "sector", "searchers", "vacancies"])
    frame.to_csv("my files/R&D 50%.csv", index=False)
    cli("mismatch measure 'my files/R&D 50%.csv' --out 'my files/the results'")
    return Path("my files/the results").resolve()


def text_of(pdf):
    return PdfReader(pdf).pages[0].extract_text().replace(" ", "")


def test_names_stay_as_they_are(out):
    page = (out / "report.html").read_text("utf-8")
    assert all(f">{html.escape(name)}<" in page for name in NAMES)
    assert "<b>" not in page

    assert all(name in text_of(out / "figures/sectors.pdf") for name in NAMES)

    cells = openpyxl.load_workbook(out / "tables.xlsx")["sectors"]["A"][1:]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in NAMES}

    guarded = {"'" + name if name[0] in "=@" else name for name in NAMES}
    assert set(pd.read_csv(out / "tables/sectors.csv")["sector"]) == guarded

    main = out / "paper.tex"
    main.write_text(
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern}"
        r"\begin{document}\input{tables/sectors}\end{document}"
    )
    typeset = text_of(compile_document(main, {}, "embedded"))
    assert all(name.replace("Α", "A") in typeset for name in NAMES)


def test_next_steps_can_be_pasted_for_a_folder_with_spaces(cli):
    step = cli("mismatch example 'my demo'").stdout.splitlines()[-1]
    cli(step.strip().removeprefix("dissertation "))
    assert Path("my demo/results/report.html").exists()
