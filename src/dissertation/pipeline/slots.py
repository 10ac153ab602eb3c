"""The place of these names in the first release, for studies that were written against it."""

from dissertation.pipeline.data.slots import Slot

__all__ = ["Slot"]
