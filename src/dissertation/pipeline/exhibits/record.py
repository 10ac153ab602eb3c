"""The record that travels with each figure and table, for the thesis and the gallery."""

import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

from dissertation.pipeline import settings
from dissertation.pipeline.basis import SMOKE_WARNING, Basis
from dissertation.pipeline.files import read_json, write_json

Files = dict[str, Path]  # the files of one figure or table, by suffix


@dataclass(frozen=True)
class Grid:
    """A table's cells, formatted."""

    header: list[str]
    groups: list[str]  # a heading above each column; all empty if there are none
    rows: list[list[str]]
    panels: list[str]  # a heading above each row; all empty if there are none
    numeric: list[bool]


@dataclass(frozen=True)
class Exhibit:
    caption: str
    note: str
    basis: tuple[Basis, ...]
    replicates: str  # the paper's own number for it
    smoke: bool = field(default_factory=settings.is_smoke)
    grid: Grid | None = None

    @property
    def basis_note(self) -> str:
        labels = [basis.label for basis in self.basis]
        if len(labels) > 1:
            labels = [label.removesuffix(" only") for label in labels]
        return f"Basis: {'; '.join(labels)}."

    @property
    def full_note(self) -> str:
        replicates = re.sub(r"(Figure|Table)(s?) ", "\\1\\2\N{NO-BREAK SPACE}", self.replicates)
        sentences = [
            self.basis_note,
            f"{SMOKE_WARNING}." if self.smoke else "",
            self.note,
            f"In the paper: {replicates}." if replicates else "",
        ]
        return " ".join(filter(None, sentences))

    def write(self, path: Path) -> None:
        write_json(asdict(self), path)

    @classmethod
    def read(cls, path: Path) -> "Exhibit":
        record = read_json(path)
        grid = record["grid"] and Grid(**record["grid"])
        return cls(**record | {"basis": tuple(map(Basis, record["basis"])), "grid": grid})


def as_bases(basis: Basis | tuple[Basis, ...]) -> tuple[Basis, ...]:
    return tuple(dict.fromkeys(map(Basis, basis))) if isinstance(basis, tuple) else (Basis(basis),)


def records_in(folder: str, products: list[Path]) -> list[Path]:
    return [path for path in products if path.parent.name == folder and path.suffix == ".json"]
