"""A user's table, checked and laid out as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from dissertation.disability.kernel_sums import Array
from dissertation.disability.terms import Term, design, parse, read_numbers
from dissertation.numerics.checks import require_columns

FEWEST_IN_A_CLASS = 10


@dataclass(frozen=True)
class Specification:
    """What the user asked for, by the names of columns."""

    outcome: str
    indices: dict[str, list[str]]
    signs: tuple[int, ...]
    weights: str | None = None
    clusters: str | None = None


@dataclass(frozen=True)
class Sample:
    """`covariates` has the columns of the first index, then those of the second, if any."""

    specification: Specification
    outcome: Array
    covariates: Array
    columns: pd.MultiIndex  # (index, variable)
    terms: list[Term]
    values: pd.DataFrame  # of the variables behind the terms
    sides: np.ndarray  # the index of each column, as 0 or 1
    weights: Array  # with a mean of one
    clusters: np.ndarray | None  # numbered from 0
    n_dropped: int

    @property
    def rows(self) -> pd.Index:
        return self.values.index

    @property
    def signs(self) -> tuple[int, ...]:
        return self.specification.signs

    @property
    def pivots(self) -> np.ndarray:
        """The places of the normalizing variables."""
        return np.searchsorted(self.sides, np.arange(len(self.signs)))

    @property
    def blocks(self) -> list[slice]:
        return [slice(a, b) for a, b in pairwise([*self.pivots, len(self.sides)])]

    @property
    def free(self) -> np.ndarray:
        return np.delete(np.arange(len(self.columns)), self.pivots)

    @property
    def n_units(self) -> int:
        """Of independent sampling: clusters, or else rows."""
        return len(self.outcome) if self.clusters is None else int(self.clusters.max()) + 1

    def variance(self, influence: Array) -> Array:
        """The covariance of estimates, from each row's influence on them."""
        if self.clusters is not None:
            influence = np.column_stack([np.bincount(self.clusters, x) for x in influence.T])
        centered = influence - influence.mean(axis=0)
        return centered.T @ centered * self.n_units / (self.n_units - 1)

    def critical_value(self, level: float) -> float:
        """Normal, or Student's with one degree of freedom less than there are clusters."""
        share = (1 + level) / 2
        return float(ndtri(share) if self.clusters is None else stdtrit(self.n_units - 1, share))

    def p_value(self, statistic: pd.Series) -> pd.Series:
        low = -statistic.abs()
        return 2 * (ndtr(low) if self.clusters is None else stdtr(self.n_units - 1, low))

    @property
    def variables(self) -> pd.Index:
        return self.columns.get_level_values("variable")

    def complete(self, params: Array) -> Array:
        """All coefficients, from the free ones."""
        return np.insert(params, self.pivots - np.arange(len(self.signs)), self.signs)

    def read_params(self, params: ArrayLike, argument: str = "params") -> Array:
        """`complete`, for what a user gave."""
        values = np.asarray(params, dtype=float)
        names = self.variables[self.free]
        if values.shape != (len(names),) or not np.isfinite(values).all():
            listed = ", ".join(map(str, names))
            raise ValueError(f"{argument} must be {len(names)} finite numbers, for {listed}.")
        return self.complete(values)

    def indices(self, coefficients: Array, covariates: Array | None = None) -> Array:
        x = self.covariates if covariates is None else covariates
        return np.column_stack([x[:, block] @ coefficients[block] for block in self.blocks])

    def gradient(self, scores: Array) -> Array:
        """By all coefficients, from the derivatives by each row's indices."""
        x = self.covariates
        return np.concatenate([scores[:, k] @ x[:, b] for k, b in enumerate(self.blocks)])


def is_binary(values: Array) -> bool:
    return bool(((values == values.min()) | (values == values.max())).all())


def specify(
    outcome: str,
    lists: Sequence[Sequence[str]],
    signs: Sequence[int],
    names: Sequence[str],
    weights: str | None,
    clusters: str | None,
) -> Specification:
    if len(signs) != len(lists) or any(sign not in (-1, 1) for sign in signs):
        raise ValueError(f"signs must be -1 or 1 for each index, not {signs!r}.")
    if len(names) != len(lists) or len(set(names)) != len(names):
        raise ValueError(f"names must be two different names, not {names!r}.")
    for name, members in zip(names, lists, strict=True):
        if isinstance(members, str) or not len(members):
            raise ValueError(f"The index {name!r} needs a list of one or more column names.")
    for argument, column in (("weights", weights), ("clusters", clusters)):
        if not isinstance(column, str | None):
            raise ValueError(f"{argument} must be the name of a column of the data.")
    indices = {name: list(members) for name, members in zip(names, lists, strict=True)}
    return Specification(outcome, indices, tuple(map(int, signs)), weights, clusters)


def make_sample(data: pd.DataFrame, specification: Specification) -> Sample:
    require_columns("The data", data, [outcome := specification.outcome])
    lists = {k: [parse(v, data.columns) for v in x] for k, x in specification.indices.items()}
    _check_lists(outcome, lists)
    terms = [term for members in lists.values() for term in members]
    extras = [name for name in (specification.weights, specification.clusters) if name is not None]
    require_columns("The data", data, [*(term.variable for term in terms), *extras])
    values = pd.DataFrame({term.variable: term.read(data).to_numpy() for term in terms}, data.index)
    y = read_numbers(data, outcome)
    weights = _read_weights(data, specification.weights)
    missing = data[list(dict.fromkeys([outcome, *values.columns, *extras]))].isna()
    complete = ~missing.any(axis=1).to_numpy() & values.notna().all(axis=1).to_numpy()
    complete &= ~np.isnan(y) & (weights > 0)
    if complete.sum() <= len(terms) + 1:
        emptiest = missing.sum().idxmax()
        hint = f" Most values are missing in {emptiest!r}." if missing[emptiest].any() else ""
        raise ValueError(f"Only {complete.sum()} rows are complete, which is too few.{hint}")
    values, y, weights = values[complete], y[complete], weights[complete]
    _check_outcome(y, outcome)
    lists = {k: [t.with_levels(values[t.variable]) for t in x] for k, x in lists.items()}
    terms = [term for members in lists.values() for term in members]
    pairs = [(name, label) for name in lists for term in lists[name] for label in term.labels]
    sample = Sample(
        specification,
        y,
        design(terms, values),
        pd.MultiIndex.from_tuples(pairs, names=["index", "variable"]),
        terms,
        values,
        np.array([list(lists).index(name) for name, _ in pairs]),
        weights / weights.mean(),
        _read_clusters(data[complete], specification.clusters),
        int((~complete).sum()),
    )
    _check_columns(sample.covariates, list(sample.variables), sample.pivots)
    return sample


def _read_weights(data: pd.DataFrame, name: str | None) -> Array:
    if name is None:
        return np.ones(len(data))
    weights = read_numbers(data, name)
    if (negative := weights < 0).any():
        raise ValueError(f"The weight {name!r} is negative in row {data.index[negative][0]}.")
    return weights


def _read_clusters(data: pd.DataFrame, name: str | None) -> np.ndarray | None:
    if name is None:
        return None
    numbers, labels = pd.factorize(data[name], sort=True)
    if len(labels) < 2:
        raise ValueError(f"The column {name!r} has one cluster. Errors need several.")
    return numbers


def _check_lists(outcome: str, lists: dict[str, list[Term]]) -> None:
    terms = [term for members in lists.values() for term in members]
    for name, members in lists.items():
        first = members[0]
        if outcome in [term.variable for term in members]:
            raise ValueError(f"The outcome {outcome!r} is also a covariate of the index {name!r}.")
        if repeated := [term.text for term in members if members.count(term) > 1]:
            raise ValueError(f"The index {name!r} lists {repeated[0]!r} twice.")
        if first.is_categorical:
            raise ValueError(f"The index {name!r} must begin with a continuous variable.")
        if any(t.variable == first.variable for k in lists if k != name for t in lists[k]):
            raise ValueError(
                f"The normalizing variable {first.variable!r} is in both indices. Each list must "
                "begin with a variable that the other lacks."
            )
    numeric = {term.variable for term in terms if not term.is_categorical}
    if both := [t.variable for t in terms if t.is_categorical and t.variable in numeric]:
        raise ValueError(f"{both[0]!r} is listed both as a number and as categories.")
    if len(terms) == len(lists):
        raise ValueError("With one variable in each index there is no coefficient to estimate.")


def _check_outcome(y: Array, name: str) -> None:
    if (other := (y != 0) & (y != 1)).any():
        raise ValueError(f"The outcome {name!r} must be binary (0 or 1), but has {y[other][0]:g}.")
    for value in (0, 1):
        if (count := int((y == value).sum())) < FEWEST_IN_A_CLASS:
            raise ValueError(
                f"The outcome {name!r} is {value} in only {count} complete rows; "
                f"at least {FEWEST_IN_A_CLASS} are needed."
            )


def _check_columns(x: Array, variables: list[str], normalizing: np.ndarray) -> None:
    for name, column in zip(variables, x.T, strict=True):
        if np.ptp(column) <= 1e-13 * np.abs(column).max():
            raise ValueError(f"The column {name!r} is constant. An index has no intercept.")
    for position in normalizing:
        if is_binary(x[:, position]):
            raise ValueError(
                f"The normalizing variable {variables[position]!r} is binary. Begin its list "
                "with a continuous variable."
            )
    names = list(dict.fromkeys(variables))
    distinct = x[:, [variables.index(name) for name in names]]
    correlation = np.atleast_2d(np.corrcoef(distinct, rowvar=False))
    for k in range(1, len(names)):
        slopes = np.linalg.solve(correlation[:k, :k], correlation[:k, k])
        if 1 - slopes @ correlation[:k, k] < 1e-10:
            partners = ", ".join(repr(names[j]) for j in np.flatnonzero(np.abs(slopes) > 1e-5))
            raise ValueError(f"The column {names[k]!r} is collinear with {partners}.")
