"""A user's files, found and checked outside a build."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from dissertation.covid import checks
from dissertation.covid.chapter.config import FILES, FOR_SIMULATION, SLOT
from dissertation.pipeline.data.slots import Slot, slots_of
from dissertation.pipeline.data.sources import sha256_of, sources_of
from dissertation.reading.options import table_name

GivenFiles: TypeAlias = str | os.PathLike[str] | Mapping[str, str | os.PathLike[str] | None] | None


def locate(files: GivenFiles) -> tuple[Slot, dict[str, Any]]:
    """The slot and the simulation's raw files, in the forms that tasks receive."""
    if files is None or isinstance(files, Mapping):
        checks.known(files or (), [SLOT, *sources_of("covid")], "files", "file")
        candidates = {name: [Path(path)] for name, path in (files or {}).items() if path}
        if absent := [path for (path,) in candidates.values() if not path.is_file()]:
            raise ValueError(f"files lists {absent[0]}, but there is no such file.")
    else:
        candidates = _below(Path(files))

    def checked(name: str) -> Path | None:
        paths, expected = candidates.get(name, []), sources_of("covid")[name].sha256
        right = next((path for path in paths if sha256_of(path) == expected), None)
        if paths and right is None:
            raise ValueError(f"{paths[0]} has the wrong checksum: its sha256 is not {expected}.")
        return right

    raw: dict[str, Any] = {}
    for reader in FOR_SIMULATION:
        names = FILES[reader]
        raw[reader] = (
            checked(names) if isinstance(names, str) else {k: checked(n) for k, n in names.items()}
        )
    if len(supplied := candidates.get(SLOT, [])) > 1:
        raise ValueError(f"{supplied[0]} and {supplied[1]} fill the same slot. Keep one of them.")
    return replace(slots_of("covid")[SLOT], path=next(iter(supplied), None)), raw


def _below(folder: Path) -> dict[str, list[Path]]:
    if not folder.is_dir():
        raise ValueError(f"There is no folder {folder}.")
    found: dict[str, list[Path]] = {}
    for parent, _, names in sorted(os.walk(folder, followlinks=True)):
        for path in (Path(parent, name) for name in sorted(names)):
            fills_slot = path.parent.name == "restricted"
            found.setdefault(table_name(path) if fills_slot else path.name, []).append(path)
    return found
