"""Columns and rows of a table of draws that are no policies and no draws."""

import re

import numpy as np
import pandas as pd

_WEIGHT = re.compile(r"(prior |draw )?(weights?|wgt|wt)|prior|prob|probability")
_LABEL = re.compile(r"unnamed \d+|(random |rng )?seed|index|id|draw( id)?|iter|iteration|row")


def stray_column(outcomes: pd.DataFrame) -> str | None:
    """What the first column seems to be whose name is not that of a policy."""
    for name in outcomes.columns:
        words = re.sub(r"[\W_]+", " ", str(name)).strip().lower()
        if _WEIGHT.fullmatch(words):
            return f"the column {name} seems to hold weights"
        if _LABEL.fullmatch(words):
            return f"the column {name} seems to name the draws"
    return None


def summary_row(outcomes: np.ndarray) -> str | None:
    """Whether the last row is the "mean" or "sum" of the others in every column, if rounded."""
    others, last = outcomes[:-1], outcomes[-1]
    if len(others) < 3 or outcomes.shape[1] < 2:  # so few numbers often agree by chance
        return None
    spread = np.ptp(others, axis=0)
    slack = 0.005 * spread + 1e-12 * np.abs(last)
    if (np.abs(last - others.mean(axis=0)) <= slack).all():
        return "mean" if spread.any() else None
    is_sum = np.abs(last - others.sum(axis=0)) <= slack + 1e-3 * np.abs(last)
    return "sum" if is_sum.all() else None
