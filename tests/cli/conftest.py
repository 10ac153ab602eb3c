import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from dissertation.cli.main import main


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command line in an empty folder. A crash fails the test with its traceback."""
    monkeypatch.chdir(tmp_path)

    def run(line, code=0):
        done = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert done.exit_code == code, done.output
        return done

    return run


@pytest.fixture
def result(cli):
    """The JSON result of a command line."""

    def run(line, code=0):
        cli(f"{line} --out out --overwrite", code)
        return json.loads(Path("out/result.json").read_text("utf-8"))

    return run
