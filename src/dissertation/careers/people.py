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
class Starts:
    h16: np.ndarray
    from_school: np.ndarray


def stratified_starts(model: Model, n_persons: int) -> Starts:
    """People in the proportions of the initial conditions, up to rounding."""
    rows = model.initial_conditions
    chances = [(row["p_school_at_15"], 1 - row["p_school_at_15"]) for row in rows]
    edges = np.cumsum(np.array([[row["share"]] for row in rows]) * chances)
    stratum = np.searchsorted(edges / edges[-1], (np.arange(n_persons) + 0.5) / n_persons)
    return Starts(np.array([row["h16"] for row in rows])[stratum // 2], stratum % 2 == 0)


def live(
    model: Model,
    starts: Starts,
    emax: list[np.ndarray],
    cells: Cells,
    rewards: Rewards,
    kind: int,
    shocks: list[np.ndarray],
) -> tuple[np.ndarray, np.ndarray]:
    """The slots chosen in the periods that `shocks` covers, and the schooling after them."""
    lowest = lowest_schooling(model)
    choices = np.empty((len(shocks), len(starts.h16)), dtype=np.uint8)
    lanes = (starts.h16 - lowest).astype(np.uint8)
    classes = np.where(starts.from_school, AFTER_SCHOOL, AFTER_OTHER).astype(np.uint8)
    state = np.zeros(len(lanes), dtype=np.uint32), lanes, classes
    for t, shock in enumerate(shocks):
        step_forward(choices[t], *state, emax[t + 1], cells.successors, *rewards.at(kind, t), shock)
    return choices, lanes.astype(np.int64) + lowest
