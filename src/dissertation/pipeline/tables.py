"""The place of these names in the first release, for studies that were written against it."""

from dissertation.pipeline.exhibits.tables import save_table

__all__ = ["save_table"]
