"""The environment variables that steer a build."""

import os
from pathlib import Path
from typing import TypeVar

from dissertation.errors import BuildError
from dissertation.pipeline.project import ROOT

T = TypeVar("T")
PROFILES = ("smoke", "default", "paper")


def profile() -> str:
    return _choice("DISSERTATION_PROFILE", PROFILES, "default")


def by_profile(*, smoke: T, default: T, paper: T) -> T:
    """The value for this build. Pass it to a task as an argument, so that it is tracked."""
    return {"smoke": smoke, "default": default, "paper": paper}[profile()]


def is_smoke() -> bool:
    return profile() == "smoke"


def is_offline() -> bool:
    return _choice("DISSERTATION_OFFLINE", ("0", "1"), "0") == "1"


def tex_engine() -> str:
    return _choice("DISSERTATION_TEX", ("embedded", "system"), "embedded")


def scheduler() -> str | None:
    """The address of a dask scheduler, or "local"."""
    return os.environ.get("DISSERTATION_SCHEDULER") or None


def data_folder() -> Path:
    given = os.environ.get("DISSERTATION_DATA")
    if not given:
        return ROOT / "data" / "raw"
    folder = Path(given).expanduser().resolve()
    if not folder.is_dir():
        # A mistyped folder would otherwise end in a thesis built on stand-ins.
        raise BuildError(f"DISSERTATION_DATA is {given!r}, but there is no folder {folder}.")
    return folder


def _choice(variable: str, allowed: tuple[str, ...], default: str) -> str:
    value = os.environ.get(variable) or default
    if value not in allowed:
        raise BuildError(f"{variable} is {value!r}; it must be one of {', '.join(allowed)}.")
    return value
