"""Digests of what pytask does not track by itself: imported code and plain arguments."""

import ast
import dataclasses
import datetime
import enum
import functools
import hashlib
import importlib.util
import json
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from dissertation.pipeline.errors import BuildError
from dissertation.pipeline.files import read_json, write_json
from dissertation.pipeline.project import shown

Import = tuple[str, str]  # `from module import name`; the name is "*" for `import module`


class CodeIndex:
    """Digests of a file with every module of the package that it can reach by imports.

    They are taken of syntax trees, so layout, comments and docstrings do not count.
    """

    def __init__(self, package: Path, cache: Path) -> None:
        self._package = package
        self._cache = cache
        # Parsing everything would take seconds, so summaries are stored by content.
        self._salt = Path(__file__).read_bytes() + sys.version.encode()
        try:
            self._stored = read_json(cache)
        except (OSError, ValueError):
            self._stored = {}
        self._used: dict[str, Any] = {}
        self._summaries: dict[Path, tuple[str, list[Import]]] = {}
        self._imported: dict[Path, set[Path]] = {}
        self._files: dict[str, list[Path]] = {}
        self._digests: dict[Path, str] = {}
        self._module = functools.cache(self._module_of)
        self._stub = functools.cache(self._stub_of)

    def digest(self, path: Path) -> str:
        if path not in self._digests:
            parts = sorted(f"{self._module(p)} {self._summary(p)[0]}" for p in self.reach(path))
            self._digests[path] = hashlib.sha256("\n".join(parts).encode()).hexdigest()
        return self._digests[path]

    def reach(self, path: Path) -> set[Path]:
        reached, waiting = set(), {path, *self._files_of(self._module(path))}
        while waiting:
            reached.add(current := waiting.pop())
            if current not in self._imported:
                imports = self._summary(current)[1]
                self._imported[current] = {p for one in imports for p in self._resolve(*one)}
            waiting |= self._imported[current] - reached
        return reached

    def save(self) -> None:
        if self._used != self._stored:
            write_json(self._used, self._cache)

    def _resolve(self, module: str, name: str) -> Iterator[Path]:
        if module.split(".")[0] != self._package.name:
            return
        yield from self._files_of(f"{module}.{name}")
        # A package with lazy exports lists them in a stub: follow the names that are asked for.
        if stub := self._stub(module):
            for origin, export in self._summary(stub)[1]:
                if name in (export, "*") and origin != module:
                    yield from self._resolve(origin, export)

    def _files_of(self, module: str) -> list[Path]:
        """The module's file and the `__init__.py` of each package above it."""
        if module not in self._files:
            parts = module.split(".")
            place = self._package.parent.joinpath(*parts)
            own = filter(Path.is_file, (place / "__init__.py", place.with_suffix(".py")))
            above = self._files_of(".".join(parts[:-1])) if len(parts) > 1 else []
            self._files[module] = [*above, *own] if parts[0] == self._package.name else []
        return self._files[module]

    def _stub_of(self, module: str) -> Path | None:
        stub = self._package.parent.joinpath(*module.split("."), "__init__.pyi")
        return stub if stub.is_file() else None

    def _module_of(self, path: Path) -> str:
        if not path.is_relative_to(self._package):
            return path.stem
        return ".".join(path.relative_to(self._package.parent).with_suffix("").parts)

    def _summary(self, path: Path) -> tuple[str, list[Import]]:
        if path not in self._summaries:
            source, module = path.read_bytes(), self._module(path)
            key = hashlib.sha256(self._salt + module.encode() + source).hexdigest()
            self._used[key] = self._stored.get(key) or _summarize(source, path, module)
            self._summaries[path] = self._used[key]
        return self._summaries[path]


def _summarize(source: bytes, path: Path, module: str) -> list[Any]:
    try:
        tree = ast.parse(source)
    except SyntaxError as error:
        raise BuildError(f"{shown(path)}:{error.lineno}: {error.msg}") from None
    imports: list[list[str]] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            if ast.get_docstring(node) is not None:
                del node.body[0]
        elif isinstance(node, ast.If) and ast.unparse(node.test).endswith("TYPE_CHECKING"):
            # Imports for annotations alone cannot change a result.
            for child in ast.walk(ast.Module(node.body, [])):
                if isinstance(child, ast.Import | ast.ImportFrom):
                    child.names = []
        elif isinstance(node, ast.Import):
            imports += [[alias.name, "*"] for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            written = "." * node.level + (node.module or "")
            origin = importlib.util.resolve_name(written, module.rpartition(".")[0])
            imports += [[origin, alias.name] for alias in node.names]
    return [hashlib.sha256(ast.dump(tree).encode()).hexdigest(), imports]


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
