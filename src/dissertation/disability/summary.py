"""The printed summary of a fit."""

from typing import TYPE_CHECKING

import pandas as pd

from dissertation.disability.sample import Sample

if TYPE_CHECKING:
    from dissertation.disability.results import DoubleIndexResults

WIDTH = 78


class Summary(str):
    """Text that shows as it is at a prompt, too."""

    __repr__ = str.__str__


def summarize(results: "DoubleIndexResults", outcome: str, sample: Sample) -> Summary:
    kept = results.trimming.sum()
    facts = {
        "Outcome": f"{outcome} (mean {sample.outcome.mean():.3f})",
        "Observations": f"{results.nobs:,}",
        "Dropped for missing values": f"{results.n_dropped:,}",
        "Weight after trimming": f"{kept['final']:,.1f} (pilot {kept['pilot']:,.0f})",
        "Log quasi-likelihood": f"{results.llf:.3f} (pilot {results.pilot_llf:.3f})",
        "Converged": {True: "yes", False: "NO", None: "no search was run"}[results.converged],
    }
    if results.starts is not None:
        gaps = results.starts["llf"].max() - results.starts["llf"]
        at_best = f"{results.starts['at_best'].sum()} of {len(gaps)}"
        facts["Starts at the best maximum"] = f"{at_best} (largest gap {gaps.max():.3f})"
    lines = ["Double-index model (Klein and Vella)", "=" * WIDTH]
    lines += [f"{name + ':':<29}{value}" for name, value in facts.items()]
    lines += ["-" * WIDTH, *_coefficients(results, sample), "=" * WIDTH]
    if results.bse.isna().any():
        lines.append("No standard errors: the Hessian is not negative definite here.")
    return Summary("\n".join(lines))


def _coefficients(results: "DoubleIndexResults", sample: Sample) -> list[str]:
    parts = [results.params, results.bse, results.tvalues, results.pvalues, results.conf_int()]
    table = pd.concat(parts, axis=1)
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
