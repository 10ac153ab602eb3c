"""What a study's tasks name in their signatures: inputs and results."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.data.inputs import (
    BasisNode,
    InputNode,
    PackageNode,
    SlotNode,
    SourceNode,
    inputs_in,
)
from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.data.sources import installed_version, sources_of
from dissertation.pipeline.exhibits.record import Files
from dissertation.pipeline.project import BLD, DATA

EXHIBIT_FOLDERS = ("figures", "tables", "results/numbers")
SCORE_FOLDER = "results/scores"


@dataclass(frozen=True)
class Study:
    """The methods typed `Any` give a pytask node; the task receives what the docstring says.

    `real` is the basis of an input that is there. One that is missing makes a stand-in.
    """

    name: str

    @property
    def folder(self) -> Path:
        return BLD / self.name

    def published(self, filename: str) -> Path:
        """A tracked table under `data/<study>/`."""
        return DATA / self.name / filename

    def source(self, filename: str, *, real: Basis = Basis.REAL_DATA) -> Any:
        """A file of `sources.csv`, as `Path | None`."""
        sources = sources_of(self.name)
        if filename not in sources:
            raise BuildError(f"data/{self.name}/sources.csv does not list {filename}.")
        name = f"source:{self.name}/{filename}"
        return SourceNode(name=name, source=sources[filename], real=real)

    def slot(self, name: str) -> Any:
        """An entry of `restricted.toml`, as a `Slot`."""
        slots = slots_of(self.name)
        if name not in slots:
            raise BuildError(f"data/{self.name}/restricted.toml does not list {name}.")
        return SlotNode(name=f"slot:{self.name}/{name}", slot=slots[name])

    def package(self, name: str, *, real: Basis = Basis.OTHER_DATA) -> Any:
        """A package that ships data, as its version or None."""
        return PackageNode(name=f"package:{name}", version=installed_version(name), real=real)

    def data(self, filename: str) -> Path:
        """Prepared data."""
        return self.folder / "data" / filename

    def result(self, filename: str) -> Path:
        """The result of an analysis."""
        return self.folder / "results" / filename

    # `declare` names exhibits' files by the methods below. A plain pytask task may use them too.

    def figure(self, name: str) -> Files:
        """The product of `save_figure`."""
        return {s: self._exhibit("figures", name, s) for s in ("pdf", "png", "json")}

    def table(self, name: str) -> Files:
        """The product of `save_table`."""
        return {s: self._exhibit("tables", name, s) for s in ("tex", "csv", "json")}

    def numbers(self, name: str) -> Path:
        """The product of `save_numbers`."""
        return self._exhibit("results/numbers", name, "json")

    def scores(self, name: str) -> Path:
        """The product of `save_scores`."""
        return self._exhibit(SCORE_FOLDER, name, "json")

    def basis(self, *inputs: Any, real: Basis = Basis.REAL_DATA) -> Any:
        """A `Basis` for a plain task: `real` if all these inputs are there, else a stand-in."""
        nodes = [node for node in inputs_in(inputs) if isinstance(node, InputNode)]
        names = "+".join(sorted(node.name.split("/", 1)[-1] for node in nodes))
        return BasisNode(name=f"basis:{self.name}/{real}/{names}", inputs=nodes, real=real)

    def _exhibit(self, folder: str, name: str, suffix: str) -> Path:
        if not re.fullmatch(r"[a-z0-9_]+", name):
            raise BuildError(f"{name!r} cannot name an exhibit: use a-z, 0-9 and underscores.")
        return self.folder / folder / f"{name}.{suffix}"
