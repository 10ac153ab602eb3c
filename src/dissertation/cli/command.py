"""What the engines' commands share: options, errors without a traceback, and exit codes."""

import functools
import io
import os
import shlex
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from dissertation.cli.report import Report, refuse_occupied, save_report
from dissertation.cli.run import Run
from dissertation.errors import BuildError, shown
from dissertation.pipeline import settings
from dissertation.pipeline.files import write_text
from dissertation.pipeline.project import INSTALLED
from dissertation.reading.options import ReadOptions

EXAMPLES = Path(__file__).parent / "examples"
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
FOLDER = click.Path(file_okay=False, path_type=Path)
SHARE = click.FloatRange(0, 1, min_open=True, max_open=True)
NOT_CONVERGED = 3  # 1 is for a bad file, and 2 for a bad command line

seed_option = click.option(
    "--seed", type=click.IntRange(min=0), default=0, help="Fixes all random numbers."
)
level_option = click.option("--level", type=SHARE, default=0.95, help="Coverage of intervals.")
data_option = click.option(
    "--data",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="DIR",
    help="The data folder. Default: DISSERTATION_DATA, or data/raw.",
)
_OVERWRITE = click.option("--overwrite", is_flag=True, help="Replace files that are there.")
_WRITING = [
    click.option("--out", type=FOLDER, metavar="DIR", help="Save tables, figures and JSON here."),
    _OVERWRITE,
    click.option("--quiet", is_flag=True, help="Show no progress."),
]
_READING = [
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook."),
    click.option("--encoding", metavar="NAME", help="Of a text file, if the guess is wrong."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="Settles 1.234."),
    click.option("--dates", type=click.Choice(["dmy", "mdy"]), help="Settles 03/04/2020."),
    click.option(
        "--missing", multiple=True, metavar="CODE", help="A code for a missing value. Repeatable."
    ),
    click.option(
        "--keep-codes", is_flag=True, help="Take Stata's codes, -99 or Total as they are."
    ),
]


class NotSolved(click.ClickException):
    exit_code = NOT_CONVERGED


def engine_group(name: str, text: str) -> click.Group:
    return click.Group(name, help=text, context_settings={"show_default": True})


def column_option(name: str) -> Callable[[Callable], Callable]:
    """A flag that names the file's column for `name`. It is None unless given."""
    flag, text = "--" + name.replace("_", "-"), f"The column to read as {name}."
    return click.option(flag, name, metavar="COLUMN", help=text)


def reports(*, reads_table: bool) -> Callable[[Callable[..., Report]], Callable]:
    """Turn `find(run, **options) -> Report` into a command that prints and saves the report."""

    def decorate(find: Callable[..., Report]) -> Callable:
        @functools.wraps(find)
        def call(out: Path | None, overwrite: bool, quiet: bool, **options: Any) -> None:
            reading = {f.name: options.pop(f.name) for f in fields(ReadOptions) if reads_table}
            run = Run(ReadOptions(**reading), quiet, is_saved=out is not None)
            with plain_errors(), warnings.catch_warnings():
                warnings.showwarning = lambda message, *_: run.note(str(message))
                if out:
                    refuse_occupied(out, overwrite, _paths_among(options))
                report = find(run, **options)
                click.echo(report.printed(run))
                if out:
                    name = click.get_current_context().command_path.split()[-2:]
                    save_report(report, run, out, " ".join(name), options | reading)
                    click.echo(f"Saved in {shown(out)}. Start with report.html.", err=True)
            if not report.converged:
                raise NotSolved("The search did not converge; the results show where it stopped.")

        for option in [*_READING * reads_table, *_WRITING]:
            _append(option, call)
        return call

    return decorate


def add_example(
    group: click.Group, files: Callable[[], Mapping[str, str]], *next_steps: str
) -> None:
    """`files` gives text by name. In `next_steps`, {name} stands for a path in the folder."""

    @group.command()
    @click.argument("directory", type=FOLDER)
    @_OVERWRITE
    def example(directory: Path, overwrite: bool) -> None:
        """Write a working input into DIRECTORY."""
        with plain_errors():
            texts = {directory / name: text for name, text in files().items()}
            if not overwrite and (taken := [path for path in texts if path.exists()]):
                raise BuildError(f"{shown(taken[0])} exists. Use another folder, or --overwrite.")
            for path, text in texts.items():
                write_text(text, path)
            click.echo(f"Wrote {', '.join(map(shown, texts))}. Next:")
            for step in next_steps:
                words = [
                    shown(directory / w[1:-1]) if w.startswith("{") else w for w in step.split()
                ]
                click.echo(f"  {shlex.join(words)}")


def data_folder(given: Path | None) -> Path:
    """An installed package has no data folder of its own; `dissertation build .` uses this one."""
    is_own = INSTALLED and not os.environ.get("DISSERTATION_DATA")
    return given or (Path("data", "raw") if is_own else settings.data_folder())


def example_text(name: str) -> str:
    return (EXAMPLES / name).read_text(encoding="utf-8")


@contextmanager
def plain_errors() -> Iterator[None]:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a user's letters
    try:
        yield
    except (BuildError, ValueError) as error:
        raise click.ClickException(str(error)) from None
    except BrokenPipeError:
        raise
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        raise click.ClickException(f"{place}{error.strerror or error}.") from None
    except MemoryError as error:
        raise click.ClickException(f"The memory ran out. {error}".strip()) from None


def _paths_among(options: Mapping[str, Any]) -> list[Path]:
    values = [v for value in options.values() for v in (value if type(value) is tuple else [value])]
    return [value for value in values if isinstance(value, Path)]


def _append(option: Callable, function: Callable) -> None:
    """click lists options from the outermost decorator in; these belong at the end."""
    option(function)
    parameters = function.__click_params__  # type: ignore[attr-defined]
    parameters.insert(0, parameters.pop())
