"""Digests of what pytask does not track by itself: the code that a task can run, and values."""

import dataclasses
import datetime
import enum
import functools
import hashlib
import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import msgspec

from dissertation.errors import BuildError, shown
from dissertation.pipeline.files import atomic
from dissertation.pipeline.running import definitions
from dissertation.pipeline.running.definitions import EFFECTS, Summary

# They only wire tasks to their files, and the files themselves are tracked.
WIRING = ("dissertation.pipeline.study", "dissertation.pipeline.declare")
Definition = tuple[str, str]  # a module, and a name in it


class CodeIndex:
    """Follows names from a function to every definition of the package that it can reach.

    A class counts as a whole, and so does a module that is used other than as `module.name`.
    """

    def __init__(self, package: Path, cache: Path) -> None:
        self._package = package
        self._cache = cache
        # Parsing everything would take seconds, so summaries are stored by content.
        self._salt = hashlib.sha256(Path(definitions.__file__).read_bytes()).hexdigest()
        try:
            self._stored = msgspec.json.decode(cache.read_bytes(), type=dict[str, Summary])
        except (OSError, msgspec.DecodeError):
            self._stored = {}
        self._used: dict[str, Summary] = {}
        self._outside: dict[str, Path] = {}
        self.summary = functools.cache(self._summary)
        self.resolve = functools.cache(self._resolve)
        self.used_by = functools.cache(self._used_by)
        self.reach = functools.cache(self._reach)

    def all_of(self, path: Path) -> frozenset[Definition]:
        """Every definition in a file, which may lie outside the package."""
        if path.is_relative_to(self._package):
            module = ".".join(path.relative_to(self._package.parent).with_suffix("").parts)
        else:
            module = path.stem
            self._outside[module] = path
        summary = self.summary(module)
        assert summary
        return frozenset((module, name) for name in [EFFECTS, *summary.digests])

    def digest(self, reached: Iterable[Definition]) -> str:
        digests = ((m, n, s.digests.get(n)) for m, n in reached if (s := self.summary(m)))
        text = "\n".join(sorted(f"{m} {n} {digest}" for m, n, digest in digests if digest))
        return hashlib.sha256(text.encode()).hexdigest()

    def save(self) -> None:
        if self._used.keys() != self._stored.keys():
            with atomic(self._cache) as temporary:
                temporary.write_bytes(msgspec.json.encode(self._used))

    def _reach(self, roots: frozenset[Definition]) -> frozenset[Definition]:
        reached, waiting = set(roots), list(roots)
        while waiting:
            new = self.used_by(waiting.pop()) - reached
            reached |= new
            waiting += new
        return frozenset(reached)

    def _used_by(self, definition: Definition) -> frozenset[Definition]:
        module, name = definition
        if not (summary := self.summary(module)):
            return frozenset()
        used = {found for dotted in summary.uses.get(name, ()) for found in self.resolve(dotted)}
        if name == EFFECTS:
            imported = [module.rpartition(".")[0], *map(self._module_in, summary.imports)]
            used |= {(other, EFFECTS) for other in imported if self.summary(other)}
        return frozenset(d for d in {*used, (module, EFFECTS)} if d[0] not in WIRING)

    def _resolve(self, dotted: str) -> frozenset[Definition]:
        module, *parts = dotted.split(".")
        for position, name in enumerate(parts):
            if not (summary := self.summary(module)):
                return frozenset()
            if name in summary.digests:
                return frozenset({(module, name)})
            if (origin := summary.aliases.get(name)) and origin != f"{module}.{name}":
                return self.resolve(".".join([origin, *parts[position + 1 :]]))
            module = f"{module}.{name}"
        if not (summary := self.summary(module)):
            return frozenset()
        own = {(module, n) for n in summary.digests if not n.endswith(definitions.AS_TASK)}
        # Not the modules that it imports, which may import it in turn.
        named = [origin for origin in summary.aliases.values() if not self.summary(origin)]
        return frozenset(own.union(*map(self.resolve, named)))

    def _module_in(self, dotted: str) -> str:
        """The module that an import of this name runs."""
        return dotted if not dotted or self.summary(dotted) else dotted.rpartition(".")[0]

    def _summary(self, module: str) -> Summary | None:
        if module in self._outside:
            return self._read(self._outside[module], module)
        parent, _, name = module.rpartition(".")
        if not (self._is_folder(parent) if parent else name == self._package.name):
            return None
        place = self._package.parent.joinpath(*module.split("."))
        if not self._is_folder(module):
            file = place.with_suffix(".py")
            # Listing the folder is exact where the file system ignores case.
            return self._read(file, module) if file.name in _listing(file.parent) else None
        summary, stub = (self._read(place / f"__init__.{s}", module) for s in ("py", "pyi"))
        # A package with lazy exports lists them in a stub.
        return dataclasses.replace(summary, aliases=stub.aliases | summary.aliases)

    def _is_folder(self, module: str) -> bool:
        top, *parts = module.split(".")
        return top == self._package.name and _is_folder(self._package, *parts)

    def _read(self, path: Path, module: str) -> Summary:
        source = path.read_bytes() if path.name in _listing(path.parent) else b""
        key = hashlib.sha256(f"{self._salt}{sys.version}{module}".encode() + source).hexdigest()
        try:
            self._used[key] = self._stored.get(key) or definitions.summarize(
                source, module, is_package=path.stem == "__init__"
            )
        except SyntaxError as error:
            raise BuildError(f"{shown(path)}:{error.lineno}: {error.msg}") from None
        return self._used[key]


@functools.cache
def _listing(folder: Path) -> frozenset[str]:
    return frozenset(path.name for path in folder.iterdir())


@functools.cache
def _is_folder(top: Path, *parts: str) -> bool:
    return top.joinpath(*parts).is_dir()


def value_digest(value: Any) -> str:
    """Equal for equal values in every process, which Python's `hash` is not."""
    return hashlib.sha256(json.dumps(_plain(value)).encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, enum.Enum | datetime.date | range):
        return repr(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Mapping):
        return {"mapping": [[_plain(key), _plain(item)] for key, item in value.items()]}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, set | frozenset):
        return {"set": sorted(map(value_digest, value))}
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        fields = dataclasses.fields(value)
        return {type(value).__name__: [_plain(getattr(value, field.name)) for field in fields]}
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    raise TypeError(
        f"a {type(value).__name__} cannot be tracked; pass numbers, strings, dates, enums, or "
        "containers and dataclasses of them"
    )
