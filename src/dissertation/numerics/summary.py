"""The printed summary of a fit, in one layout for all engines."""

from collections.abc import Iterable, Mapping

import pandas as pd

WIDTH = 78


class Summary(str):
    """Text that shows as it is at a prompt, too."""

    __repr__ = str.__str__


def summarize(
    title: str,
    facts: Mapping[str, object],
    estimates: pd.DataFrame | Iterable[str],
    notes: Iterable[str] = (),
) -> Summary:
    """A title, a line for each fact, the estimates as a frame or as lines, and notes below."""
    if isinstance(estimates, pd.DataFrame):
        text = estimates.to_string(float_format="{:.4g}".format, na_rep="")
        estimates = [line.rstrip() for line in text.splitlines()]
    lines = [title, "=" * WIDTH]
    lines += [f"{name + ':':<28} {value}" for name, value in facts.items()]
    return Summary("\n".join([*lines, "-" * WIDTH, *estimates, "=" * WIDTH, *notes]))


def yes_or_no(converged: bool) -> str:
    """A failure is in capitals, so that it is seen."""
    return "yes" if converged else "NO"
