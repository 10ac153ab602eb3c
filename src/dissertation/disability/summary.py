"""The table of coefficients in the printed summary of a fit."""

import pandas as pd

from dissertation.disability.sample import Sample


def coefficient_lines(table: pd.DataFrame, sample: Sample) -> list[str]:
    """`table` has each free coefficient's value, standard error, z, p-value and 95% interval."""
    width = max(16, *(len(str(name)) + 2 for name in sample.variables))
    headings = ("coef", "std err", "z", "P>|z|", "[0.025", "0.975]")
    formats = (".4g", ".4g", ".2f", ".3f", ".4g", ".4g")
    lines = [" " * width + "".join(f" {heading:>9}" for heading in headings)]
    for block, sign in zip(sample.blocks, sample.signs, strict=True):
        (index, normalizing), *others = sample.columns[block]
        lines += [f"Index {index}", f"  {normalizing!s:<{width - 2}} {sign:>9} {'fixed':>9}"]
        for label in others:
            row = table.iloc[list(table.index).index(label)]
            cells = "".join(f" {x:>9{spec}}" for x, spec in zip(row, formats, strict=True))
            lines.append(f"  {label[1]!s:<{width - 2}}{cells}")
    return lines
