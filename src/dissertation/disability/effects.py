"""The changes of one variable whose mean effect is reported."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from dissertation.disability.kernel_sums import Array
from dissertation.disability.sample import Sample, is_binary
from dissertation.numerics.checks import require_number


class Change(NamedTuple):
    name: str
    step: float
    before: Array  # all covariates
    after: Array


def changes(sample: Sample, steps: Mapping[str, float]) -> Iterator[Change]:
    """Every term of a variable moves with it, in both indices."""
    terms = {term.variable: term for term in sample.terms}
    for name, step in steps.items():
        if name not in terms:
            raise ValueError(f"steps names {name!r}, which is in neither index.")
        if terms[name].is_categorical:
            raise ValueError(f"steps names {name!r}, which has categories and takes no step.")
        require_number(f"The step of {name!r}", step)
    for name, term in terms.items():
        values = sample.values[name]
        if term.is_categorical:
            base, *others = (_with(sample, name, level) for level in term.levels)
            for label, other in zip(term.labels, others, strict=True):
                yield Change(label, 1.0, base, other)
        elif name not in steps and is_binary(values.to_numpy()):
            low, high = values.min(), values.max()
            yield Change(name, high - low, _with(sample, name, low), _with(sample, name, high))
        else:
            step = steps.get(name, np.sqrt(np.cov(values, aweights=sample.weights)).item())
            yield Change(name, step, sample.covariates, _with(sample, name, values + step))


def _with(sample: Sample, name: str, values: pd.Series | float | str) -> Array:
    """The covariates with these values of one variable."""
    covariates = sample.covariates.copy(order="F")
    first = 0
    for term in sample.terms:
        if term.variable == name:
            block = term.columns(values if isinstance(values, pd.Series) else pd.Series([values]))
            covariates[:, first : first + block.shape[1]] = block
        first += len(term.labels)
    return covariates
