"""Users' TOML files: models, and the options beside a restricted table."""

import tomllib
from pathlib import Path
from typing import Any, TypeVar

from dissertation.errors import BuildError, shown
from dissertation.numerics.plain import from_plain
from dissertation.reading.options import Origin
from dissertation.reading.text import decode

T = TypeVar("T")
FORMAT_VERSION = 1


def read_toml(path: Path, kind: type[T]) -> T:
    """The file as the dataclass `kind`, whose fields are its keys."""
    table = _table(path)
    version = table.pop("format_version", FORMAT_VERSION)
    if version != FORMAT_VERSION:
        raise BuildError(
            f"{shown(path)} has format_version = {version!r}, and this package reads "
            f"{FORMAT_VERSION}. If the file is newer, upgrade the package."
        )
    try:
        return from_plain(kind, table)
    except ValueError as error:
        raise BuildError(f"{shown(path)}: {error}") from None


def _table(path: Path) -> dict[str, Any]:
    try:
        text = decode(path.read_bytes(), Origin(shown(path)), [])
    except OSError as error:
        raise BuildError(f"{shown(path)} cannot be read: {error.strerror}.") from None
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        hint = ' Text needs straight quotes, "like this".' * any(mark in text for mark in "“”„‘’")
        raise BuildError(f"{shown(path)} is not valid TOML: {error}.{hint}") from None
