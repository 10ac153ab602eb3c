"""Simulated people: where they start and what they choose."""

from dataclasses import dataclass

import numpy as np

from dissertation.careers.cells import Cells
from dissertation.careers.kernel.forward import step_forward
from dissertation.careers.kernel.layout import AFTER_OTHER, AFTER_SCHOOL
from dissertation.careers.model import Model
from dissertation.careers.rewards import Rewards
from dissertation.careers.terms import lowest_schooling


@dataclass(frozen=True)
class InitialStates:
    h16: np.ndarray
    from_school: np.ndarray


def initial_states(model: Model, n_persons: int) -> InitialStates:
    """People in the proportions of the initial conditions, up to rounding."""
    rows = model.initial_conditions
    chances = [(row["p_school_at_15"], 1 - row["p_school_at_15"]) for row in rows]
    edges = np.cumsum(np.array([[row["share"]] for row in rows]) * chances)
    stratum = np.searchsorted(edges / edges[-1], (np.arange(n_persons) + 0.5) / n_persons)
    return InitialStates(np.array([row["h16"] for row in rows])[stratum // 2], stratum % 2 == 0)


class Cohort:
    """People of one type, who move on by a year at each call of `choose`."""

    def __init__(
        self,
        model: Model,
        starts: InitialStates,
        emax: list[np.ndarray],
        cells: Cells,
        rewards: Rewards,
        kind: int,
    ) -> None:
        self._emax = emax
        self._successors = cells.successors
        self._rewards = rewards
        self._kind = kind
        self._lowest = lowest_schooling(model)
        self.period = 0
        self.cells = np.zeros(len(starts.h16), dtype=np.uint32)
        self.lanes = (starts.h16 - self._lowest).astype(np.uint8)
        self.classes = np.where(starts.from_school, AFTER_SCHOOL, AFTER_OTHER).astype(np.uint8)

    @property
    def schooling(self) -> np.ndarray:
        return self.lanes.astype(np.int64) + self._lowest

    def choose(self, shocks: np.ndarray) -> np.ndarray:
        """The slot that each person chooses, given shocks by slot and person."""
        choices = np.empty(len(self.cells), dtype=np.uint8)
        state = self.cells, self.lanes, self.classes, self._emax[self.period + 1]
        arguments = (*state, self._successors, *self._rewards.at(self._kind, self.period))
        step_forward(choices, *arguments, shocks)
        self.period += 1
        return choices
