"""`dissertation build`: the whole build from an installed package."""

import json
import os
import subprocess
import sys
from pathlib import Path

import click

from dissertation.pipeline.files import write_text
from dissertation.pipeline.project import INPUTS, PACKAGE, TARGET_VARIABLE
from dissertation.studies import STUDIES


@click.command("build")
@click.argument("directory", type=click.Path(file_okay=False, path_type=Path))
@click.option("-k", "--study", type=click.Choice(STUDIES), help="Build this study alone.")
@click.option("-n", "--workers", type=click.IntRange(min=1), help="Default: one for each core.")
def command(directory: Path, study: str | None, workers: int | None) -> None:
    """Build the thesis, scorecard and gallery into DIRECTORY/bld.

    Raw data is looked for in DIRECTORY/data/raw, and downloaded to there, unless
    DISSERTATION_DATA names another folder. DISSERTATION_PROFILE is smoke, default or paper.
    """
    directory = directory.resolve()
    # pytask keeps its state beside its configuration, so nothing else in DIRECTORY is touched.
    configuration = directory / "bld" / ".state" / "pyproject.toml"
    options = {
        "paths": [str(INPUTS / "tasks.py"), *(str(PACKAGE / name) for name in STUDIES)],
        "task_files": ["task_*.py", "tasks.py"],
        "hook_module": ["dissertation.pipeline.running.plugin"],
    }
    lines = [f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in options.items()]
    try:
        write_text("\n".join(["[tool.pytask.ini_options]", *lines, ""]), configuration)
    except OSError as error:
        raise click.ClickException(f"Cannot write to {directory}: {error.strerror}.") from None
    command = [sys.executable, "-P", "-m", "pytask", "build", "--config", str(configuration)]
    command += ["-k", study] if study else []
    command += ["-n", str(workers)] if workers else []
    sys.exit(subprocess.call(command, env=os.environ | {TARGET_VARIABLE: str(directory)}))
