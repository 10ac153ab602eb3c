"""One call of a command: the files it read, what it has to remark, and how far it is."""

import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

import click

from dissertation.errors import BuildError, shown
from dissertation.reading.options import Column, Origin, ReadOptions
from dissertation.reading.sheets import Sheet, open_sheet
from dissertation.reading.tables import Table, select
from dissertation.reading.toml_files import read_toml

T = TypeVar("T")
SECONDS_BETWEEN_COUNTS = 5


@dataclass
class Run:
    read_options: ReadOptions
    quiet: bool
    is_saved: bool  # if not, work that only the files would show can be left out
    inputs: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    _start: float = field(default_factory=time.monotonic)
    _last_told: tuple[str, float] = ("", 0.0)

    def sheet(self, path: Path, expected: Sequence[str]) -> Sheet:
        self.inputs.append(path)
        return open_sheet(path, Origin(shown(path), self.read_options), expected)

    def table(
        self, source: Path | Sheet, columns: Sequence[Column], *, key: Sequence[str] = ()
    ) -> Table:
        if isinstance(source, Path):
            source = self.sheet(source, [column.heading or column.name for column in columns])
        table = select(source, columns, key=key)
        self.note(*table.notes)
        return table

    def toml(self, path: Path | None, kind: type[T]) -> T:
        """Without a file, every key has its default."""
        if path is None:
            return kind()
        self.inputs.append(path)
        return read_toml(path, kind)

    def note(self, *notes: str) -> None:
        for note in notes:
            if note not in self.notes:
                self.notes.append(note)
                click.echo(f"Note: {note}", err=True)

    def progress(self, message: str) -> None:
        """Each new step gets a line, and a step that only counts on gets one now and then."""
        step, now = re.sub(r"[-+\d.,]+", "", message), time.monotonic()
        last_step, last_time = self._last_told
        if not self.quiet and (step != last_step or now - last_time > SECONDS_BETWEEN_COUNTS):
            self._last_told = step, now
            click.echo(f"[{now - self._start:4.0f} s] {message}", err=True)


@contextmanager
def blaming(*paths: Path | None) -> Iterator[None]:
    """An engine knows no file, so its refusal gets the names of those it came from."""
    try:
        yield
    except ValueError as error:
        names = " with ".join(shown(path) for path in paths if path)
        raise BuildError(f"{names}: {error}" if names else str(error)) from None
