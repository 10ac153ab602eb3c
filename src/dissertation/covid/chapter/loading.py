"""Loading costs more than a run, so a worker keeps the population for its next task."""

import functools
from collections.abc import Mapping
from pathlib import Path

from dissertation.covid.chapter.germany import Germany, read_germany

_Stamped = tuple[tuple[str, Path, int], ...]


def kept_germany(data: Mapping[str, Path], tables: Mapping[str, Path]) -> Germany:
    return _germany(_stamped(data), _stamped(tables))


def _stamped(paths: Mapping[str, Path]) -> _Stamped:
    return tuple((name, path, path.stat().st_mtime_ns) for name, path in paths.items())


@functools.lru_cache(maxsize=1)
def _germany(*files: _Stamped) -> Germany:
    return read_germany(*({name: path for name, path, _ in part} for part in files))
