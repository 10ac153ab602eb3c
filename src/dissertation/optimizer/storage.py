"""Histories on disk. No other module of the engine opens a file.

The format is JSON Lines: a header with the format's version, then `{"x": ..., "values": ...}` for
each evaluation. Floats keep all digits; those that are not finite are "nan", "inf" and "-inf".
A line is appended as soon as its evaluation ends, so a killed run leaves at most a torn last line.
"""

import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from dissertation.optimizer.results import Array, History

FORMAT, VERSION = "dissertation.optimizer.history", 1
HEADER = json.dumps({"format": FORMAT, "version": VERSION}) + "\n"


def save_history(history: History, path: str | os.PathLike[str]) -> None:
    """Write a history in the format of a checkpoint.

    Args:
        history: The evaluations, such as a `Result`'s.
        path: The file, by custom a `.jsonl`. Its folder is made, and a file there is replaced.

    Example:
        >>> from dissertation import optimizer
        >>> history = optimizer.History(x=[[0.0], [1.0]], values=[4.0, 1.0])
        >>> optimizer.save_history(history, "runs.jsonl")
        >>> optimizer.load_history("runs.jsonl")
        History(2 evaluations)
    """
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{os.getpid()}-{path.name}")
    partial.write_bytes((HEADER + "".join(map(_line, history.x, history.values))).encode())
    partial.replace(path)


def load_history(path: str | os.PathLike[str]) -> History:
    """Read a saved history or a checkpoint, also that of a run which is still going.

    Args:
        path: A file from `save_history` or from the option `checkpoint`.

    Returns:
        Its evaluations, without a last line that was cut off.

    Example:
        >>> from dissertation import optimizer
        >>> _ = optimizer.least_squares(
        ...     lambda x: x - 3, [0.0, 0.0], checkpoint="run.jsonl", stopping_maxfun=3
        ... )
        >>> optimizer.load_history("run.jsonl").x.shape
        (3, 2)
    """
    return _read(Path(path))[0]


class Checkpoint:
    """A history file that grows with the run. `saved` is what it held at the start."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).resolve()  # the user's function may change the working directory
        if not self.path.exists() or self.path.stat().st_size == 0:
            save_history(History(np.empty((0, 0)), np.empty(0)), self.path)
        self.saved, self._intact = _read(self.path)

    def append(self, x: Array, values: Array) -> None:
        with self.path.open("r+b") as stream:
            stream.truncate(self._intact)
            stream.seek(self._intact)
            self._intact += stream.write(_line(x, values).encode())
            stream.flush()
            os.fsync(stream.fileno())


def _line(x: Array, values: Array) -> str:
    return json.dumps({"x": _plain(x.tolist()), "values": _plain(values.tolist())}) + "\n"


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(entry) for entry in value]
    return value if math.isfinite(value) else str(value)


def _read(path: Path) -> tuple[History, int]:
    """The history, and the number of bytes in whole lines."""
    content = path.read_bytes()
    intact = content.rfind(b"\n") + 1
    lines = content[:intact].splitlines()
    try:
        header = json.loads(lines[0])
        version = int(header["version"]) if header["format"] == FORMAT else None
    except (IndexError, KeyError, TypeError, ValueError):
        version = None
    if version is None:
        raise ValueError(f"{path} is not a history of this optimizer. It was left as it is.")
    if version > VERSION:
        raise ValueError(
            f"{path} has format version {version}, but this release reads up to {VERSION}. "
            "Upgrade the package."
        )
    points: list[Array] = []
    values: list[Array] = []
    for number, line in enumerate(lines[1:], start=2):
        try:
            record = json.loads(line)
            points.append(np.array(record["x"], dtype=float))
            values.append(np.array(record["values"], dtype=float))
            if (points[-1].shape, values[-1].shape) != (points[0].shape, values[0].shape):
                raise ValueError("its lengths differ from those of the first evaluation")
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"Line {number} of {path} is damaged: {error}.") from None
    return History(np.array(points) if points else np.empty((0, 0)), np.array(values)), intact
