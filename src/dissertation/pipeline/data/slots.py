"""Restricted data: a documented tidy table that its holder supplies."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from dissertation.errors import BuildError, shown
from dissertation.pipeline import settings
from dissertation.pipeline.files import parsed_toml
from dissertation.pipeline.project import DATA
from dissertation.reading.options import COMPRESSED, Column, Origin, ReadOptions, table_name
from dissertation.reading.tables import Table, check_frame, read_table
from dissertation.reading.toml_files import read_toml


@dataclass(frozen=True)
class Slot:
    """An entry of `data/<study>/restricted.toml`, with the holder's file if there is one."""

    study: str
    name: str
    description: str
    holder: str
    address: str
    stand_in: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # columns that identify a row
    path: Path | None = None

    @property
    def options_file(self) -> Path | None:
        """Where the holder settles what is ambiguous in the table. It need not exist."""
        return self.path and self.path.with_name(f"{table_name(self.path)}.toml")

    def table(self) -> Table:
        """The holder's table, checked against the schema, with the reader's notes."""
        if self.path is None or (beside := self.options_file) is None:
            raise BuildError(f"The slot {self.study}/{self.name} is empty.")
        options = read_toml(beside, ReadOptions) if beside.is_file() else ReadOptions()
        origin = Origin(shown(self.path), options, shown(beside))
        return read_table(self.path, origin, self.columns, key=self.key)

    def read(self) -> pd.DataFrame:
        """In the order of its key, so that the order in the file changes no result."""
        table = self.table()
        if table.notes:
            warnings.warn(" ".join([f"{self.study}/{self.name}:", *table.notes]), stacklevel=2)
        return table.sorted(self.key or [column.name for column in self.columns])

    def check(self, frame: pd.DataFrame) -> pd.DataFrame:
        """A stand-in's columns in their declared types, after the same checks."""
        return check_frame(frame, "The stand-in", self.columns, key=self.key)


def slots_of(study: str, data_folder: Path | None = None) -> dict[str, Slot]:
    listing = DATA / study / "restricted.toml"
    if not listing.exists():
        return {}
    folder = (data_folder or settings.data_folder()) / study / "restricted"
    slots = {}
    for name, listed in parsed_toml(listing.read_text(encoding="utf-8")).items():
        entry = dict(listed)
        entry["columns"] = tuple(
            Column(name=column, **fields | {"values": tuple(fields.get("values", ()))})
            for column, fields in entry["columns"].items()
        )
        entry["key"] = tuple(entry.get("key", ()))
        slots[name] = Slot(study=study, name=name, path=_supplied_file(folder, name), **entry)
    return slots


def _supplied_file(folder: Path, name: str) -> Path | None:
    tables = (path for path in folder.glob("*") if path.suffix and path.is_file())
    files = sorted(path for path in tables if table_name(path).lower() == name)
    # An archive may stay beside the table that was unpacked from it.
    files = [path for path in files if path.suffix.lower() not in COMPRESSED] or files
    if len(files) > 1:
        raise BuildError(f"{' and '.join(map(shown, files))} fill the same slot. Keep one of them.")
    return files[0] if files else None
