"""numba's `njit` with a disk cache that cannot go stale.

numba checks only the file of a cached function, so after an edit to a callee in another file it
goes on returning the old result. Here the cache folder is named after all the sources that an
engine may compile: its own and those of `numerics`.
"""

import functools
import hashlib
import inspect
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, overload

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])
_NUMERICS = Path(__file__).resolve().parent


@overload
def jit(function: Function, /) -> Function: ...
@overload
def jit(**options: Any) -> Callable[[Function], Function]: ...
def jit(function: Any = None, /, **options: Any) -> Any:
    """Compile in nopython mode and cache the result. Options go to `numba.njit`."""
    if function is None:
        return functools.partial(jit, **options)
    configured = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    base = configured or platformdirs.user_cache_dir("dissertation")
    folder = _cache_folder(Path(base), _engine_of(Path(inspect.getfile(function)).resolve()))
    # numba reads this setting once, when it decorates. Other code keeps its own cache.
    numba.config.CACHE_DIR = str(folder)  # type: ignore[attr-defined]
    try:
        return numba.njit(function, cache=folder is not None, **options)  # noqa: TID251
    finally:
        numba.config.CACHE_DIR = configured  # type: ignore[attr-defined]


def _engine_of(source: Path) -> Path:
    """The outermost folder whose files a function in `source` may call, `numerics` aside."""
    return next((p for p in source.parents if p.parent == _NUMERICS.parent), source.parent)


@functools.cache
def _cache_folder(base: Path, engine: Path) -> Path | None:
    digest = hashlib.sha256()
    for source in sorted({*engine.rglob("*.py"), *_NUMERICS.rglob("*.py")}):
        is_apart = engine / "chapter" in source.parents or source == engine / "cli.py"
        if not is_apart or "numerics.jit" in source.read_text(encoding="utf-8"):
            digest.update(source.read_bytes())
    place = hashlib.sha256(bytes(engine)).hexdigest()[:8]
    folder = base / f"{engine.name}-{place}" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    for outdated in set(folder.parent.iterdir()) - {folder}:
        shutil.rmtree(outdated, ignore_errors=True)
    return folder
