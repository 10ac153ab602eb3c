"""Dataclasses as JSON files."""

from pathlib import Path
from typing import Any, TypeVar

from dissertation.numerics.plain import from_plain, to_plain
from dissertation.pipeline.files import read_json, write_json

T = TypeVar("T")


def save(record: Any, path: Path) -> None:
    write_json(to_plain(record), path)


def load(kind: type[T], path: Path) -> T:
    return from_plain(kind, read_json(path))
