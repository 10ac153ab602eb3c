"""From named parameters to the small tables that the compiled loops read.

Each covariate depends either on type, period and schooling, or on one kind of experience. So a wage
is a product of two table entries, and any other reward a sum of two.
"""

from dataclasses import dataclass

import numpy as np

from dissertation.careers.cells import cells_of
from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.layout import (
    FLOW,
    MIDDLE,
    N_CHANNELS,
    N_COLUMNS,
    N_LANES,
    N_SLOTS,
    N_WORK,
    REENTRY,
    SCHOOL,
    STAYER,
    SWITCH,
    UNAVAILABLE,
)
from dissertation.careers.model import Model
from dissertation.careers.terms import terms_of

# float32 ends near exp(88), and shocks and sums come on top.
LARGEST_LOG_WAGE = 40
LARGEST_REWARD = 1e18


@dataclass(frozen=True)
class Rewards:
    by_cell: np.ndarray  # cell, column of the layout
    wage: np.ndarray  # type, period, slot, lane
    flow: np.ndarray  # type, period, slot, lane
    reentry: np.ndarray  # lane
    stayer: np.ndarray  # slot; a factor on the wage
    delta: float

    def at(
        self, kind: int, period: int
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, float]:
        """The tables of one type and period, in the order in which the loops take them."""
        wage = self.wage[kind, period]
        flow = self.flow[kind, period]
        return self.by_cell, wage, flow, self.reentry, self.stayer, self.delta


def tabulate(model: Model) -> Rewards:
    family = FAMILIES[model.family]
    state = np.zeros((family.n_types, model.n_periods, N_CHANNELS, N_LANES))
    by_experience = np.zeros((N_WORK, model.n_periods, N_COLUMNS))
    for term in terms_of(model):
        value = model.parameters[term.name]
        if term.source is None:
            state[:, :, term.channel] += value * term.covariate
        else:
            by_experience[term.source, :, term.channel] += value * term.covariate

    log_wage = state[:, :, :FLOW]
    flow = state[:, :, FLOW:SWITCH]
    reentry = state[0, 0, REENTRY]
    stayer = state[0, 0, STAYER:, 0]
    flow[:, :, SCHOOL, -1] = UNAVAILABLE
    if MIDDLE not in family.slots.values():
        flow[:, :, MIDDLE] = UNAVAILABLE
    experience = cells_of(model.n_periods, len(family.occupations)).experience
    by_cell = by_experience[0].take(experience[:, 0], axis=0)
    for slot in range(1, N_WORK):
        by_cell += by_experience[slot].take(experience[:, slot], axis=0)
    if max(abs(flow[flow > UNAVAILABLE]).max(), abs(by_cell).max(), *abs(reentry)) > LARGEST_REWARD:
        raise ValueError(f"The parameters give rewards beyond {LARGEST_REWARD:.0e} in size.")
    highest = log_wage.max() + by_cell[:, :FLOW].max() + max(stayer.max(), 0)
    if highest > LARGEST_LOG_WAGE:
        raise ValueError(
            f"The wage parameters give log wages of up to {highest:.0f}. They are coefficients "
            "in an equation for the log of the wage, not amounts of money."
        )
    by_cell[:, :FLOW] = np.exp(by_cell[:, :FLOW])
    return Rewards(
        by_cell=np.ascontiguousarray(by_cell, np.float32),
        wage=np.ascontiguousarray(np.exp(log_wage), np.float32),
        flow=np.ascontiguousarray(flow, np.float32),
        reentry=np.ascontiguousarray(reentry, np.float32),
        stayer=np.ascontiguousarray(np.exp(stayer), np.float32),
        delta=model.parameters["discount.delta"],
    )


def type_probabilities(model: Model, h16: np.ndarray) -> np.ndarray:
    """By type and person."""
    index = np.zeros((FAMILIES[model.family].n_types, len(h16)))
    for kind in range(1, len(index)):
        name = f"type_logit.type_{kind + 1}"
        low, high = (model.parameters[f"{name}.{group}"] for group in ("h16_le_9", "h16_ge_10"))
        index[kind] = np.where(h16 <= 9, low, high)
    odds = np.exp(index - index.max(axis=0))
    return odds / odds.sum(axis=0)


def shock_loadings(model: Model) -> np.ndarray:
    """L in eps = L z, by slot. Its diagonal may be negative or zero."""
    family = FAMILIES[model.family]
    values = model.parameters
    slots = family.slots
    loadings = np.zeros((N_SLOTS, N_SLOTS))
    correlation = np.eye(N_SLOTS)
    for name, value in values.items():
        group, row, column = (*name.split("."), "")[:3]
        if group == "chol":
            loadings[slots[row], slots[column]] = value
        elif group == "sd":
            loadings[slots[row], slots[row]] = value
        elif group == "corr":
            correlation[slots[row], slots[column]] = correlation[slots[column], slots[row]] = value
    if np.square(loadings[:N_WORK]).sum(axis=1).max() > 4**2:
        raise ValueError("A wage shock has a standard deviation above 4. These shocks are in logs.")
    try:
        return loadings @ np.linalg.cholesky(correlation)
    except np.linalg.LinAlgError:
        raise ValueError("The parameters corr.* form no positive definite matrix.") from None
