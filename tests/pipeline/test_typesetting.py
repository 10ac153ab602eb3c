import os
import re
import shutil
import subprocess

import pytest
from pypdf import PdfReader


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


def test_thesis_has_numbers_claims_citations_and_bases(built_toy):
    text = text_of(built_toy.root / "bld/thesis.pdf")
    assert "The value is 6.00, which is low (An Agency 2000; Gabler 2022, p. 3)." in text
    assert "See Figure 1.1 and Table 1.1." in text
    assert "Basis: real data." in text
    assert re.search(r"There are 71 ?s pears, or 71% ?s of a crop", text)  # the mark of a stand-in
    assert "On pears Untested 0 0 0" in text
    assert "Verdict: Replicates. Of 1 finding, 1 matches." in text
    assert "Gabler, Jano" in text
    assert "Petrosyan" not in text  # listed, but not cited


def test_title_page_and_appendices(built_toy):
    pages = PdfReader(built_toy.root / "bld/thesis.pdf").pages
    assert "underlie Chapter 2 (numbers in the text)" in " ".join(pages[0].extract_text().split())
    text = text_of(built_toy.root / "bld/thesis.pdf").replace(" ", "")
    for words in [
        "the papers have 2 findings in the scorecard, of which 1 match",
        "We use it once. A slip. The value is 6.00%.",
        "prices.csv (used). Prices. By: An Agency. Licence: CC0. http://127.0.0.1:1/prices.csv",
        "panel (restricted, not supplied). A panel.",
        "Figure 1.1 line task_show.py::task_show real data",
    ]:
        assert words.replace(" ", "") in text
    assert re.search(r"Onapples3\d+Onpears2\d+All5\d", text)  # tasks, then their times


def test_departure_with_an_unknown_number(toy):
    toy.edit("data/apples/departures.csv", "{the_value}", "{no_such}")
    build = toy.build()
    assert "departures.csv, row 2: apples saves no number 'no_such'" in build.output


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (r"\result{no_such}", "paper/pears.tex:2: Unknown result 'no_such'"),
        (r"\showfigure{line}", "paper/pears.tex:2: Unknown figure 'line'"),
        (r"\citep{doe, nobody}", "paper/pears.tex:2: Unknown citation 'nobody'"),
        (r"\ref{eq:none}", "paper/pears.tex:2: Unknown reference 'eq:none'"),
        (r"\nomacro", "paper/pears.tex:2: Undefined control sequence"),
        (r"\input{absent}", "paper/pears.tex:2: LaTeX Error: File `absent.tex' not found"),
        (r"\emph{open", "paper/pears.tex: File ended while scanning"),
    ],
)
def test_mistake_fails_with_its_place(toy, mistake, words):
    toy.write("paper/pears.tex", f"Fine.\nNot fine: {mistake}.\n")
    before = (toy.root / "bld/pears/chapter.pdf").read_bytes()
    build = toy.build("-k", "pears")
    assert build.code != 0
    assert words in build.output
    assert "Traceback" not in build.output
    assert "This is pdfTeX" not in build.output
    assert (toy.root / "bld/pears/chapter.pdf").read_bytes() == before


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs a system TeX")
def test_system_tex_gives_the_same_text(toy):
    embedded = text_of(toy.root / "bld/thesis.pdf")
    build = toy.build(tex="system")
    assert (build.code, build.ran) == (0, {"thesis", "chapter[apples]", "chapter[pears]"})
    assert "rendercv" not in (toy.root / "bld/.tex/thesis/thesis.log").read_text("latin-1")
    assert text_of(toy.root / "bld/thesis.pdf").replace(" ", "") == embedded.replace(" ", "")


def test_gallery_links_to_local_files_only(built_toy):
    page = built_toy.read("bld/index.html")
    links = set(re.findall(r'(?:href|src)="([^"#]+)"', page)) - {"data:,"}
    assert {"apples/figures/line.pdf", "apples/tables/values.csv", "thesis.pdf"} <= links
    assert all((built_toy.root / "bld" / link).is_file() for link in links)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_gallery_in_a_browser(toy, tmp_path):
    probe = """<script>addEventListener("load", () => { document.body.textContent = [
        "images", [...document.images].filter(image => image.naturalWidth > 0).length,
        "rows", document.querySelectorAll("td .matches, td .open").length,
        "formulas", document.querySelectorAll("math msub").length,
        "overflow", document.documentElement.scrollWidth > innerWidth,
        "filtered", shown(), choose("verdict", "open"), choose("study", "apples"),
        choose("verdict", "")].join(" ") });
        const shown = () => [...document.querySelectorAll("section, [data-verdict], figure")]
            .filter(part => part.checkVisibility()).map(part => part.tagName[0]).join("") || "-";
        function choose(name, value) {
            form.elements[name].value = value;
            form.dispatchEvent(new Event("change"));
            return shown();
        }</script>"""
    toy.edit("bld/index.html", "</body>", f"{probe}</body>")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync dump-dom"
    flags += " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *(f"--{flag}" for flag in flags.split())]
    command += [f"--user-data-dir={tmp_path / 'profile'}", "--host-resolver-rules=MAP * ~NOTFOUND"]
    command += [(toy.root / "bld/index.html").as_uri()]
    page = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout
    assert "images 1 rows 2 formulas 1 overflow false" in page
    assert "filtered STFFST ST - STFF" in page  # sections, targets and figures that show
