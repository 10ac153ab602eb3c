"""The files of tasks, as pytask sees them."""

import functools
import os
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pytask import PathNode, get_state_of_path
from pytask.tree_util import tree_leaves

from dissertation.errors import BuildError, shown
from dissertation.pipeline.data.inputs import digest
from dissertation.pipeline.exhibits.markup import without_tex_comments
from dissertation.pipeline.files import parsed_toml
from dissertation.pipeline.project import BLD, INPUTS, PACKAGE

DIGITS = 16  # of a checksum; pytask.lock has one for every use of a file, and is slow to read


@dataclass(kw_only=True)
class File(PathNode):
    path: Path

    @functools.cached_property
    def signature(self) -> str:
        return super().signature

    def state(self) -> str | None:
        state = get_state_of_path(self.path)
        return state and state[:DIGITS]


@dataclass(kw_only=True)
class UncommentedFile(File):
    """A TeX or TOML input whose comments do not count as changes."""

    def state(self) -> str | None:
        if not self.path.is_file():
            return None
        text = self.path.read_text(encoding="utf-8")
        if self.path.suffix == ".tex":
            return _tex_digest(text)
        try:
            return digest(repr(parsed_toml(text)))[:DIGITS]
        except tomllib.TOMLDecodeError as error:
            raise BuildError(f"{shown(self.path)}: {error}") from None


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


@functools.cache
def file_node(path: Path) -> File:
    is_text = path.suffix in (".tex", ".toml") and not path.is_relative_to(BLD)
    return (UncommentedFile if is_text else File)(name=portable(path), path=path)


@functools.cache
def portable(path: Path) -> str:
    """A name that is the same wherever the project lies."""
    root = next((r for r in (BLD, INPUTS, PACKAGE) if path.is_relative_to(r)), None)
    return (path.relative_to(root) if root else path).as_posix()


def products_of(task: Any) -> list[Path]:
    return [node.path for node in tree_leaves(task.produces) if isinstance(node, File)]


@functools.cache
def _tex_digest(text: str) -> str:
    return digest(without_tex_comments(re.sub(r"(?m)^[ \t]*%.*\n", "", text)))[:DIGITS]
