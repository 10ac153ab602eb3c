"""The place of these names in the first release, for studies that were written against it."""

from dissertation.pipeline.exhibits.scores import Score, save_scores

__all__ = ["Score", "save_scores"]
