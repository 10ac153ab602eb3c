"""The transition functions, for numpy and jax alike.

The coefficients of one step are a flat list: each factor's terms in turn, then the shock sds.
"""

import functools
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from dissertation.aging.model import Model, Transition, inputs_of


@dataclass(frozen=True)
class Law:
    """One factor's transition, hashable so that compiled code is found again."""

    form: str
    factors: tuple[str, ...]
    inputs: tuple[int, ...]
    terms: tuple[str, ...]
    monomials: tuple[tuple[int, ...], ...] = ()  # of a polynomial: the factors in each term
    function: Callable[..., Any] | None = None


def law_of(model: Model, factor: str) -> Law:
    names = tuple(model.factors)
    form = model.factors[factor].transition
    inputs = tuple(names.index(name) for name in inputs_of(model, factor))
    if isinstance(form, Transition):
        return Law("own", names, inputs, tuple(form.start), function=form.function)
    if form == "ces":
        return Law(form, names, inputs, (*(names[j] for j in inputs), "substitution", "constant"))
    if form == "constant":
        own = names.index(factor)
        return Law(form, names, (own,), (factor,), ((own,),))
    monomials: list[tuple[int, ...]] = [(j,) for j in inputs]
    if form == "translog":
        monomials += [*((j, j) for j in inputs), *itertools.combinations(inputs, 2)]
    monomials.append(())
    terms = tuple("*".join(names[j] for j in monomial) or "constant" for monomial in monomials)
    return Law(form, names, inputs, terms, tuple(monomials))


def split(laws: tuple[Law, ...], coefficients: Any) -> tuple[list[Any], Any]:
    """Each factor's coefficients, and the shock sds."""
    ends = [0, *itertools.accumulate(len(law.terms) for law in laws)]
    return [coefficients[a:b] for a, b in itertools.pairwise(ends)], coefficients[ends[-1] :]


def expected_next(laws: tuple[Law, ...], coefficients: Any, factors: Any, xp: Any = np) -> Any:
    """F(x) for `factors` of shape (K, ...). Each coefficient broadcasts with each factor."""
    rows = zip(laws, split(laws, coefficients)[0], strict=True)
    images = [apply_law(law, row, factors, xp) for law, row in rows]
    return xp.stack(xp.broadcast_arrays(*images, factors[0])[:-1])


def apply_law(law: Law, row: Any, x: Any, xp: Any) -> Any:
    if law.monomials:
        terms = zip(row, law.monomials, strict=True)
        return sum(math.prod((x[j] for j in monomial), start=value) for value, monomial in terms)
    values = dict(zip(law.terms, row, strict=True))
    inputs = {law.factors[j]: x[j] for j in law.inputs}
    return law.function(inputs, values) if law.function else _ces(inputs, values, xp)


def _ces(inputs: dict[str, Any], values: dict[str, Any], xp: Any) -> Any:
    """Written around the weighted mean, which is its limit as the substitution goes to zero."""
    total = sum(values[name] for name in inputs)
    pairs = [(values[name] / total, x) for name, x in inputs.items()]
    mean = sum(share * x for share, x in pairs)
    substitution = values["substitution"]
    exponents = [substitution * (x - mean) for _, x in pairs]
    second, third = (sum(share * (x - mean) ** n for share, x in pairs) for n in (2, 3))
    series = substitution * (second / 2 + substitution * third / 6)
    # Every branch must stay finite where it is not used, or it spoils the gradient.
    near_zero = sum(xp.abs(u) for u in exponents) < 1e-5
    top = functools.reduce(xp.maximum, exponents)
    terms = [(share, u) for (share, _), u in zip(pairs, exponents, strict=True)]
    mild = xp.log1p(sum(share * xp.expm1(xp.where(top > 1, 0.0, u)) for share, u in terms))
    steep = top + xp.log(sum(share * xp.exp(u - top) for share, u in terms))
    exact = xp.where(top > 1, steep, mild) / xp.where(near_zero, 1.0, substitution)
    return values["constant"] + mean + xp.where(near_zero, series, exact)
