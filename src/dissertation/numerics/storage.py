"""Saved results: JSON with the name and version of its format."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
PathLike = str | os.PathLike[str]


def save(content: dict[str, Any], path: PathLike, *, name: str, version: int) -> None:
    """Leaves the whole new file or the previous one."""
    text = json.dumps({"format": name, "version": version} | content, allow_nan=False)
    target = Path(path)
    temporary = target.with_name(f".partial-{os.getpid()}-{target.name}")
    try:
        temporary.write_text(text + "\n", encoding="utf-8")
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)


def load(path: PathLike, restore: Callable[[dict[str, Any]], T], *, name: str, version: int) -> T:
    """`restore` gets the content, without the name and version of its format."""
    try:
        content = json.loads(Path(path).read_text(encoding="utf-8-sig"))
        found, found_version = content.pop("format"), int(content.pop("version"))
    except (ValueError, KeyError, TypeError, AttributeError):
        raise ValueError(f"{path} is not a saved {name}, or it is cut off.") from None
    if found != name:
        raise ValueError(f"{path} is a saved {found}, not a {name}.")
    if found_version > version:
        raise ValueError(
            f"{path} has format version {found_version}, and this package reads up to {version}. "
            "Upgrade the package."
        )
    try:
        return restore(content)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    except (KeyError, TypeError, IndexError) as error:
        raise ValueError(f"{path} is damaged ({type(error).__name__}: {error}).") from None
