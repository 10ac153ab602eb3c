"""No input is ever written, and a figure that fails costs only itself."""

import json
import shutil
import unicodedata
from pathlib import Path

import pandas as pd
import pytest

from dissertation.mismatch import cli as mismatch_cli
from dissertation.pipeline.exhibits.markup import to_latex
from dissertation.pipeline.typesetting.pdflatex import compile_document


@pytest.fixture
def panel(cli):
    cli("mismatch example .")
    return pd.read_csv("synthetic_panel.csv")


@pytest.mark.parametrize("flags", ["--out . --overwrite", "--out .", "--out link --overwrite"])
def test_input_with_the_name_of_an_output(cli, panel, flags):
    panel.to_excel("tables.xlsx", index=False)
    Path("link").symlink_to(".")
    before = Path("tables.xlsx").read_bytes()
    done = cli(f"mismatch measure tables.xlsx {flags}", code=1)
    assert "tables.xlsx is an input" in done.stderr
    assert "--overwrite" not in done.stderr
    assert Path("tables.xlsx").read_bytes() == before


def test_input_among_the_tables(cli, panel):
    Path("tables").mkdir()
    source = shutil.copy("synthetic_panel.csv", "tables/series.csv")
    assert "is an input" in cli(f"mismatch measure {source} --out . --overwrite", code=1).stderr
    assert Path(source).read_bytes() == Path("synthetic_panel.csv").read_bytes()


def test_figure_that_fails(cli, panel, monkeypatch):
    cli("mismatch measure synthetic_panel.csv --out out")
    monkeypatch.setattr(mismatch_cli, "_draw_series", lambda *_: float("a"))
    done = cli("mismatch measure synthetic_panel.csv --out out --overwrite", code=1)
    assert "The figure measures could not be drawn" in done.stderr
    assert "h_lt" in done.stdout
    assert json.loads(Path("out/result.json").read_text())["values"]["h_lt"] > 0
    assert {path.stem for path in Path("out/figures").iterdir()} == {"sectors"}
    assert "figures/measures" not in Path("out/report.html").read_text()


def test_window_is_read_as_the_files_dates_are(cli, panel):
    panel["t"] = pd.to_datetime(panel["t"]).dt.strftime("%d/%m/%Y")
    panel.to_csv("p.csv", index=False)
    done = cli("mismatch measure p.csv --dates dmy --window 01/07/2018 01/12/2020")
    assert "30 periods" in done.stdout


def test_greek_and_western_letters_need_no_package(tmp_path):
    modern = [chr(code) for code in range(0x386, 0x3CF) if unicodedata.name(chr(code), "")]
    text = " ".join([*modern, "Ἑλλάς ᾠδῇ ϑϕϵ àçéñöøßœłšžőı"])
    main = tmp_path / "main.tex"
    main.write_text(
        rf"\documentclass{{article}}\usepackage{{lmodern}}\begin{{document}}{to_latex(text)}\end{{document}}",
        encoding="utf-8",
    )
    assert compile_document(main, {}, "embedded").stat().st_size > 0
    assert to_latex("ά") == r"\ensuremath{\acute{\ensuremath{\alpha}}}"
