"""The tables of coefficients and of effects in the printed summary of a fit."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dissertation.disability.sample import Sample
from dissertation.numerics.summary import WIDTH


def coefficient_lines(table: pd.DataFrame, sample: Sample) -> list[str]:
    """`table` has each free coefficient's value, standard error, z, p-value and 95% interval."""
    width = _width(sample)
    formats = (".4g", ".4g", ".2f", ".3f", ".4g", ".4g")
    lines = [_headings(width, "coef", "std err", "z")]
    for block, sign in zip(sample.blocks, sample.signs, strict=True):
        (index, normalizing), *others = sample.columns[block]
        lines += [f"Index {index}", f"  {normalizing!s:<{width - 2}} {sign:>9} {'fixed':>9}"]
        for label in others:
            row = table.iloc[list(table.index).index(label)]
            lines.append(_line(width, label[1], row, formats))
    return lines


def effect_lines(table: pd.DataFrame, sample: Sample) -> list[str]:
    width = _width(sample)
    formats = (".4g", ".4f", ".4f", ".3f", ".4f", ".4f")
    rows = table[["step", "effect", "se", "pvalue", "lower", "upper"]].iterrows()
    heading = [
        "-" * WIDTH,
        "Average partial effects",
        _headings(width, "step", "effect", "std err"),
    ]
    return heading + [_line(width, name, row, formats) for name, row in rows]


def _width(sample: Sample) -> int:
    return max(16, *(len(str(name)) + 2 for name in sample.variables))


def _headings(width: int, *first: str) -> str:
    return " " * width + "".join(f" {word:>9}" for word in (*first, "P>|z|", "[0.025", "0.975]"))


def _line(width: int, name: object, row: Iterable[float], formats: Iterable[str]) -> str:
    cells = ("" if np.isnan(x) else format(x, spec) for x, spec in zip(row, formats, strict=True))
    return (f"  {name!s:<{width - 2}}" + "".join(f" {cell:>9}" for cell in cells)).rstrip()
