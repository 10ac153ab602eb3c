"""Recover from a damaged `pytask.lock`, over which pytask would end in a traceback."""

from contextlib import suppress
from pathlib import Path

import msgspec

from dissertation.errors import shown
from dissertation.pipeline.data.sources import sha256_of
from dissertation.pipeline.files import write_text
from dissertation.pipeline.project import CACHE

KNOWN = CACHE / "lock.sha256"  # of the lock that the last build left; parsing it is slow


class _Entry(msgspec.Struct):
    id: str
    state: str
    depends_on: dict[str, str] = {}
    produces: dict[str, str] = {}


class _Lock(msgspec.Struct):
    version: str = msgspec.field(name="lock-version")
    task: list[_Entry] = []


def set_aside_if_damaged(lock: Path) -> str | None:
    """What to tell the user, if the lock was damaged."""
    if not lock.is_file() or (KNOWN.is_file() and KNOWN.read_bytes() == sha256_of(lock).encode()):
        return None
    try:
        msgspec.toml.decode(lock.read_bytes(), type=_Lock)
    except (msgspec.DecodeError, UnicodeDecodeError):
        aside = lock.replace(lock.with_name(f"{lock.name}.damaged"))
        return (
            f"{shown(lock)} was empty or damaged, and is now {aside.name}. The build writes a "
            "new one, and keeps the results that are up to date."
        )
    return None


def remember(lock: Path) -> None:
    with suppress(OSError):
        write_text(sha256_of(lock), KNOWN)
