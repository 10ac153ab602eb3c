"""Writers that leave either the whole product or the previous one."""

import functools
import json
import os
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

PARTIAL = ".partial-"


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """A temporary path with the same suffix, renamed to `path` if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = path.with_name(f"{PARTIAL}{os.getpid()}-{path.name}")
    try:
        yield temporary
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def write_text(text: str, path: Path) -> None:
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="\n")


def write_json(value: Any, path: Path) -> None:
    """Write plain Python values, numpy scalars and arrays."""
    text = json.dumps(value, indent=1, ensure_ascii=False, default=lambda x: x.tolist())
    write_text(text + "\n", path)


def update_json(value: Any, path: Path) -> None:
    """Leave the file alone if it has this content already."""
    with suppress(OSError, ValueError):
        if read_json(path) == value:
            return
    write_json(value, path)


def read_json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


@functools.cache
def parsed_toml(text: str) -> dict[str, Any]:
    """Shared by all who ask, so not to be changed."""
    return tomllib.loads(text)


def write_parquet(frame: pd.DataFrame, path: Path) -> None:
    with atomic(path) as temporary:
        frame.to_parquet(temporary)


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    write_text(frame.to_csv(index=False, lineterminator="\n"), path)
