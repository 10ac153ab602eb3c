"""The place of these names in the first release, for studies that were written against it."""

from dissertation.pipeline.exhibits.findings import Claim, Number, save_numbers

__all__ = ["Claim", "Number", "save_numbers"]
