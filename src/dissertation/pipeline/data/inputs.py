"""Inputs whose absence makes a stand-in, as pytask nodes. The plugin finds the public files."""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.data.sources import Source, sha256_of


@dataclass(kw_only=True)
class InputNode:
    """Its name is its identity, wherever the data folder lies."""

    name: str
    real: Basis = Basis.REAL_DATA  # its basis if it is there
    attributes: dict[Any, Any] = field(default_factory=dict)

    @property
    def signature(self) -> str:
        return digest(self.name)

    @property
    def is_there(self) -> bool:
        raise NotImplementedError

    @property
    def basis(self) -> Basis:
        return self.real if self.is_there else Basis.STAND_IN

    def load(self, is_product: bool = False) -> Any:
        raise NotImplementedError

    def save(self, value: Any) -> None:
        raise TypeError(f"{self.name} is an input; no task can produce it.")


@dataclass(kw_only=True)
class SourceNode(InputNode):
    """Loads as the path of a public file, or as None if the file cannot be had."""

    source: Source
    file: Path | None = None

    @property
    def is_there(self) -> bool:
        return self.file is not None

    def state(self) -> str:
        return self.source.sha256 if self.file else "absent"

    def load(self, is_product: bool = False) -> Path | None:
        return self.file


@dataclass(kw_only=True)
class SlotNode(InputNode):
    """Loads as the `Slot`."""

    slot: Slot

    @property
    def is_there(self) -> bool:
        return self.slot.path is not None

    def state(self) -> str:
        files = (self.slot.path, self.slot.options_file)
        content = [sha256_of(file) for file in files if file and file.is_file()]
        return digest(f"{replace(self.slot, path=None)} {content}")

    def load(self, is_product: bool = False) -> Slot:
        return self.slot


@dataclass(kw_only=True)
class PackageNode(InputNode):
    """Loads as the version of a package that ships data, or as None if it is not installed."""

    version: str | None

    @property
    def is_there(self) -> bool:
        return self.version is not None

    def state(self) -> str:
        return self.version or "absent"

    def load(self, is_product: bool = False) -> str | None:
        return self.version


@dataclass(kw_only=True)
class BasisNode(InputNode):
    """Loads as `real` if all of `inputs` are there, and as a stand-in otherwise."""

    inputs: list[InputNode]

    @property
    def is_there(self) -> bool:
        return all(node.is_there for node in self.inputs)

    def state(self) -> str:
        return self.basis.value

    def load(self, is_product: bool = False) -> Basis:
        return self.basis


Input = Path | InputNode


def inputs_in(tree: Any) -> Iterator[Input]:
    """The files and nodes in nested dictionaries, lists and tuples, in their order."""
    if isinstance(tree, Input):
        yield tree
    elif isinstance(tree, Mapping | list | tuple):
        for item in tree.values() if isinstance(tree, Mapping) else tree:
            yield from inputs_in(item)


def with_inputs(function: Callable[[Input], Any], tree: Any) -> Any:
    """The tree with `function` applied to each of its files and nodes."""
    if isinstance(tree, Input):
        return function(tree)
    if next(inputs_in(tree), None) is None:
        return tree
    if isinstance(tree, Mapping):
        return {key: with_inputs(function, item) for key, item in tree.items()}
    items = [with_inputs(function, item) for item in tree]
    return items if isinstance(tree, list) else tuple(items)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
