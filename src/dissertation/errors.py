"""The error that a build or a command shows without a traceback."""

from pathlib import Path


class BuildError(Exception):
    """A problem that the user can mend from the message alone."""


def shown(path: Path) -> str:
    """A path as messages show it: short if it lies below the working directory."""
    here = Path.cwd()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)
