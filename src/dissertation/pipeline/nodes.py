"""Task arguments that are not plain files. The plugin completes them before the first task."""

import functools
import hashlib
import os
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pytask import PathNode

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.errors import BuildError
from dissertation.pipeline.files import parsed_toml
from dissertation.pipeline.project import shown
from dissertation.pipeline.slots import Slot
from dissertation.pipeline.sources import Source, sha256_of


@dataclass(kw_only=True)
class InputNode:
    """What pytask needs of a node. Its name is its identity, wherever the data folder lies."""

    name: str
    attributes: dict[Any, Any] = field(default_factory=dict)

    @property
    def signature(self) -> str:
        return _digest(self.name)

    def save(self, value: Any) -> None:
        raise TypeError(f"{self.name} is an input; no task can produce it.")


@dataclass(kw_only=True)
class SourceNode(InputNode):
    """Loads as the path of a public file, or as None if the file cannot be had."""

    source: Source
    file: Path | None = None

    def state(self) -> str:
        return self.source.sha256 if self.file else "absent"

    def load(self, is_product: bool = False) -> Path | None:
        return self.file


@dataclass(kw_only=True)
class SlotNode(InputNode):
    """Loads as the `Slot`."""

    slot: Slot

    @property
    def file(self) -> Path | None:
        return self.slot.path

    def state(self) -> str:
        files = (self.file, self.slot.options_file)
        content = [sha256_of(file) for file in files if file and file.is_file()]
        return _digest(f"{replace(self.slot, path=None)} {content}")

    def load(self, is_product: bool = False) -> Slot:
        return self.slot


@dataclass(kw_only=True)
class BasisNode(InputNode):
    """Loads as `real` if all of `inputs` are there, and as a stand-in otherwise."""

    inputs: list[SourceNode | SlotNode]
    real: Basis

    def state(self) -> str:
        return self.load().value

    def load(self, is_product: bool = False) -> Basis:
        return self.real if all(node.file for node in self.inputs) else Basis.STAND_IN


@dataclass(frozen=True)
class ProductsIn:
    """Stands for the list of all declared products in some folders.

    Unlike a search of the disk, it is complete before the first build and holds no leftovers.
    """

    folders: tuple[Path, ...]

    def among(self, products: Iterable[list[Path]]) -> list[Path]:
        folders = set(map(str, self.folders))  # comparing paths is slow
        return sorted(
            p for made in products for p in made if str(p).rpartition(os.sep)[0] in folders
        )


@dataclass(frozen=True)
class ProductsByTask:
    """Stands for a dictionary from each task's label to its products, relative to `bld/`."""


@dataclass(kw_only=True)
class UncommentedFile(PathNode):
    """A TeX or TOML input whose comments do not count as changes."""

    def state(self) -> str | None:
        if not self.path.is_file():
            return None
        text = self.path.read_text(encoding="utf-8")
        if self.path.suffix == ".tex":
            return _tex_digest(text)
        try:
            return _digest(repr(parsed_toml(text)))
        except tomllib.TOMLDecodeError as error:
            raise BuildError(f"{shown(Path(str(self.path)))}: {error}") from None


def without_tex_comments(text: str) -> str:
    """Empty each comment. Its percent sign stays, since it swallows the line break."""
    return re.sub(r"(\\.)|%.*", lambda match: match[1] or "%", text)


@functools.cache
def _tex_digest(text: str) -> str:
    return _digest(without_tex_comments(re.sub(r"(?m)^[ \t]*%.*\n", "", text)))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
