"""The table of parameters, and where each of its rows enters the filter."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from dissertation.aging.model import Model, fixed_value, measures_of, periods_of, stages_of
from dissertation.aging.transitions import law_of

KEY = ["kind", "period", "name", "term"]
MEASURE_KINDS = ("intercept", "loading", "error_sd")


def parameter_table(model: Model) -> pd.DataFrame:
    """The table of a model's parameters, to fill in with values of your own.

    A row is named by `kind`, `period`, `name` (a measure or factor) and `term`, and holds from its
    period until the next row of that name. The kinds are intercept, loading, error_sd, transition,
    shock_sd, initial_mean and initial_chol (row in `name`, column in `term`). Every function that
    takes parameters needs these four columns and `value`, in any order of rows.

    Args:
        model: The model whose parameters are listed.

    Returns:
        A row for each parameter, with `value` filled only where it is `fixed`.

    Example:
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> aging.parameter_table(model).query("kind == 'transition'")
                 kind  period   name      term  value  fixed
        6  transition       0  skill     skill    NaN  False
        7  transition       0  skill  constant    NaN  False
    """
    return Layout(model).table()


class Layout:
    """Positions in the vector of parameters. The position -1 marks what does not exist."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.factors = list(model.factors)
        self.periods = list(model.periods)
        self.laws = tuple(law_of(model, name) for name in self.factors)
        self.measures = [measure.name for _, measure in measures_of(model)]
        self.factor_of = np.array([self.factors.index(name) for name, _ in measures_of(model)])
        self.probit = model.survival is not None and model.survival.link == "probit"
        self.keys: list[tuple[str, int, str, str]] = []
        self._fixed: list[float] = []
        self._positive: list[bool] = []
        self.system = self._add_measures()  # (period, kind, measure)
        self.steps = self._add_transitions()  # (step, coefficient)
        self.initial = self._add_initial()  # the means, then the triangle of L by rows
        self.fixed = np.array(self._fixed)
        self.positive = np.array(self._positive)
        self.free = np.isnan(self.fixed)

    def table(self, values: np.ndarray | None = None) -> pd.DataFrame:
        frame = pd.DataFrame(self.keys, columns=KEY)
        return frame.assign(value=self.fixed if values is None else values, fixed=~self.free)

    def vector(self, parameters: pd.DataFrame) -> np.ndarray:
        """The values of a user's table, in our order. Fixed rows may be left out."""
        positions = self.positions(keys_of(parameters))
        if "value" not in parameters:
            raise ValueError("The parameters have no column 'value'.")
        values = self.fixed.copy()
        values[positions] = pd.to_numeric(parameters["value"], errors="coerce")
        for wrong, problem in (
            (~np.isfinite(values), "has no finite value"),
            (~self.free & (values != self.fixed), "differs from the value that the model fixes"),
            (self.positive & (values < 0), "is negative"),
            (np.isin(np.arange(len(values)), self.system[:, 2]) & (values == 0), "is zero"),
        ):
            if wrong.any():
                raise ValueError(f"The parameter {self.describe(wrong.argmax())} {problem}.")
        return values

    def positions(self, keys: list[Hashable]) -> list[int]:
        open_places: dict[Hashable, int] = {key: i for i, key in enumerate(self.keys)}
        try:
            return [open_places.pop(key) for key in keys]
        except KeyError as error:
            problem = "is listed twice" if error.args[0] in self.keys else "is not in the model"
            raise ValueError(f"The parameter {error.args[0]} {problem}.") from None

    def describe(self, position: int | np.integer) -> str:
        kind, period, name, term = self.keys[position]
        return f"{kind} of {name!r}{f' on {term!r}' * bool(term)} in period {period}"

    def index_of(self, period: int) -> int:
        if period not in self.periods:
            raise ValueError(f"{period} is not among the model's periods {self.periods}.")
        return self.periods.index(period)

    def _add(
        self, key: tuple[str, int, str, str], fixed: float | None = None, positive: bool = False
    ) -> int:
        self.keys.append(key)
        self._fixed.append(np.nan if fixed is None else fixed)
        self._positive.append(positive)
        return len(self.keys) - 1

    def _add_measures(self) -> np.ndarray:
        system = np.full((len(self.periods), 3, len(self.measures)), -1)
        for m, (_, measure) in enumerate(measures_of(self.model)):
            periods = periods_of(self.model, measure)
            is_probit = self.probit and m == len(self.measures) - 1
            rules = (measure.intercept, measure.loading, None)
            for group in [periods] if measure.invariant else [[p] for p in periods]:
                for i, kind in enumerate(MEASURE_KINDS[: 3 - is_probit]):
                    key = (kind, group[0], measure.name, "")
                    fixed = fixed_value(rules[i], group[0])
                    position = self._add(key, fixed, positive=kind == "error_sd")
                    system[[self.periods.index(p) for p in group], i, m] = position
        return system

    def _add_transitions(self) -> np.ndarray:
        steps = []
        row = []
        for period in self.periods[:-1]:
            if period in stages_of(self.model):
                row = [
                    position
                    for k in range(len(self.factors))
                    for position in self._add_terms(k, period)
                ]
                for name, law in zip(self.factors, self.laws, strict=True):
                    fixed = 0.0 if law.form == "constant" else None
                    row.append(self._add(("shock_sd", period, name, ""), fixed, positive=True))
            steps.append(row)
        return np.array(steps, dtype=int).reshape(len(steps), len(row))

    def _add_terms(self, k: int, period: int) -> list[int]:
        name = self.factors[k]
        law = self.laws[k]
        positions = []
        weights = law.terms[:-2] if law.form == "ces" else ()
        unit_weight = name if name in weights or not weights else weights[0]
        for term in law.terms:
            fixed = 1.0 if law.form in ("ces", "constant") and term == unit_weight else None
            positions.append(self._add(("transition", period, name, term), fixed, term in weights))
        return positions

    def _add_initial(self) -> np.ndarray:
        first = self.periods[0]
        names = self.factors
        means = [self._add(("initial_mean", first, name, "")) for name in names]
        root = [
            self._add(("initial_chol", first, row, column), positive=row == column)
            for i, row in enumerate(names)
            for column in names[: i + 1]
        ]
        return np.array(means + root)


def keys_of(parameters: pd.DataFrame) -> list[Hashable]:
    if absent := [column for column in KEY if column not in parameters]:
        raise ValueError(f"The parameters have no column {absent[0]!r}; see parameter_table.")
    # An empty term comes back from a CSV file as a missing value.
    terms = [term if isinstance(term, str) else "" for term in parameters["term"]]
    return list(zip(*(parameters[column].tolist() for column in KEY[:3]), terms, strict=True))


def lower_triangle(entries: np.ndarray, n: int) -> np.ndarray:
    """Matrices (..., n, n) from their lower triangles by rows (..., n (n + 1) / 2)."""
    matrix = np.zeros((*entries.shape[:-1], n, n))
    rows, columns = np.tril_indices(n)
    matrix[..., rows, columns] = entries
    return matrix
