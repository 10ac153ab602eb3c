"""The place of these names in the first release, for studies that were written against it."""

from dissertation.errors import BuildError

__all__ = ["BuildError"]
