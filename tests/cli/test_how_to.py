"""Each engine's how-to page runs as it is written, and prints what it shows."""

import json
import re
import runpy
from pathlib import Path

import pytest

from dissertation.cli.main import ENGINES
from dissertation.studies import STUDIES

PAGES = Path(__file__).parents[2] / "docs" / "how-to"


def test_every_study_has_commands():
    assert set(ENGINES) == set(STUDIES)


@pytest.mark.parametrize("study", STUDIES)
def test_page(study, cli, capsys):
    blocks = re.findall(r"(?ms)^```(\w+)\n(.*?)^```$", (PAGES / f"{study}.md").read_text("utf-8"))
    assert {"sh", "python"} <= {kind for kind, _ in blocks}
    names, printed = {}, ""
    for kind, text in blocks:
        if kind == "sh":
            run_commands(cli, text.splitlines())
        elif kind == "python":
            capsys.readouterr()
            exec(text, names)
            printed = capsys.readouterr().out
            assert printed
        else:
            assert (kind, printed.split()) == ("text", text.split()), printed


def run_commands(cli, lines):
    for line in lines:
        program, arguments = line.split(maxsplit=1)
        if program == "python":
            assert runpy.run_path(arguments, run_name="__main__")["result"].converged
            continue
        done = cli(arguments)
        if " example " in line:
            assert {step.strip() for step in done.stdout.splitlines()[1:]} <= set(lines)
        elif out := re.search(r"--out (\S+)", line):
            check_folder(Path(out[1]), "synthetic" in line or "covid" in line)


def check_folder(folder, is_synthetic):
    result = json.loads((folder / "result.json").read_text("utf-8"))
    written = {path.relative_to(folder).as_posix() for path in folder.rglob("*.*")}
    assert written == {"result.json", *result["files"]}
    assert {".csv", ".tex", ".xlsx", ".png", ".pdf"} <= {Path(name).suffix for name in written}
    assert result["converged"]
    assert result["synthetic"] == is_synthetic
    page = (folder / "report.html").read_text("utf-8")
    assert ("Rests on synthetic data" in page) == is_synthetic
    assert not re.search(r"(?i)\bnan\b", page)
