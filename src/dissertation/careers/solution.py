"""The solution of a model on all its states."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dissertation.careers.cells import Cells
from dissertation.careers.families import FAMILIES
from dissertation.careers.induction import (
    allocate,
    backward_induction,
    model_cells,
    period_shocks,
    point_counts,
)
from dissertation.careers.model import Model
from dissertation.careers.rewards import Rewards, tabulate
from dissertation.careers.states import as_numbers, count_states, state_indices

N_POINTS = 512


@dataclass(frozen=True)
class Solution:
    """A solved model, made by `solve`.

    Attributes:
        model: The model that was solved.
        n_states: The number of states that can be reached, over all types and periods.
    """

    model: Model
    n_states: int
    _values: list[list[np.ndarray]] = field(repr=False, compare=False)  # by type and period

    def emax(self, states: pd.DataFrame) -> pd.Series:
        """The expected discounted value of the rest of life, before the period's shocks are seen.

        Args:
            states: The columns `age` or `period`, `type`, `h`, `k_<occupation>` and `last_choice`,
                as in the result of `simulate`. A model with one type needs no `type`.

        Returns:
            Dollars, for each row.
        """
        at = state_indices(self.model, states)
        n_types = len(self._values)
        if "type" not in states and n_types > 1:
            raise ValueError("Missing columns in the states: type.")
        kinds = as_numbers(states["type"]) - 1 if "type" in states else np.zeros(len(states))
        if (is_wrong := ~np.isin(kinds, range(n_types))).any():
            row = states.index[np.argmax(is_wrong)]
            raise ValueError(f"The state in row {row} needs a type from 1 to {n_types}.")
        values = np.empty(len(states))
        groups = pd.DataFrame({"kind": kinds.astype(int), "period": at.periods})
        for (kind, period), rows in groups.groupby(["kind", "period"]).indices.items():
            emax = self._values[kind][period]
            values[rows] = emax[at.cells[rows], at.classes[rows], at.lanes[rows]]
        return pd.Series(values, index=states.index, name="emax")


class Solver:
    """Solves one type at a time, and keeps all its periods."""

    def __init__(self, model: Model, n_points: int, seed: int, *, taper: bool = False) -> None:
        self.cells: Cells = model_cells(model, n_copies=FAMILIES[model.family].n_types)
        self.rewards: Rewards = tabulate(model)
        self.shocks = period_shocks(model, point_counts(model, n_points, taper=taper), seed)

    def __call__(self, kind: int, out: list[np.ndarray] | None = None) -> list[np.ndarray]:
        emax = out or allocate(self.cells, len(self.shocks))
        backward_induction(emax, self.cells, self.rewards, kind, self.shocks)
        return emax


def solve(model: Model, *, n_points: int = N_POINTS, seed: int = 0) -> Solution:
    """Solve the Bellman equation on every state, by backward induction.

    Args:
        model: The specification and the values of its parameters.
        n_points: Integration points for Emax in each period.
        seed: Of the integration points.

    Example:
        >>> from dissertation import careers
        >>> from dissertation.careers.chapter import published_model
        >>> model = published_model("kw1994_1")
        >>> start = careers.simulate(model, n_persons=1).head(1)
        >>> print(round(careers.solve(model).emax(start).item(), -4))  # dollars, at age 16
        360000.0
    """
    solver = Solver(model, n_points, seed)
    values = [solver(kind) for kind in range(FAMILIES[model.family].n_types)]
    return Solution(model, count_states(model), values)
