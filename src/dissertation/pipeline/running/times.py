"""How long each task took when it last ran. No result depends on this."""

import hashlib
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from dissertation.pipeline.files import read_json, write_json
from dissertation.pipeline.project import BLD

FOLDER = BLD / ".times"


@contextmanager
def timed(task: str) -> Iterator[None]:
    wall, cpu = time.monotonic(), _cpu_seconds()
    yield
    write(task, {"seconds": time.monotonic() - wall, "cpu": _cpu_seconds() - cpu})


def write(task: str, record: dict[str, float]) -> None:
    """A file for each task, since workers on several machines write at once."""
    write_json(record | {"task": task}, _file(task))


def read(task: str) -> dict[str, float] | None:
    return read_json(path) if (path := _file(task)).is_file() else None


def cpu_seconds_of(task: str) -> float | None:
    return record["cpu"] if (record := read(task)) else None


def _cpu_seconds() -> float:
    return sum(os.times()[:4])  # of this process and of the programs that it ran


def _file(task: str) -> Path:
    return FOLDER / f"{hashlib.sha256(task.encode()).hexdigest()[:16]}.json"
