"""The place of these names in the first release, for studies that were written against it."""

from dissertation.pipeline.exhibits.figures import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PALETTE,
    PURPLE,
    RED,
    SKY,
    YELLOW,
    legend_below,
    new_figure,
    save_figure,
)

__all__ = [
    "BLACK",
    "BLUE",
    "GREEN",
    "GREY",
    "ORANGE",
    "PALETTE",
    "PURPLE",
    "RED",
    "SKY",
    "YELLOW",
    "legend_below",
    "new_figure",
    "save_figure",
]
