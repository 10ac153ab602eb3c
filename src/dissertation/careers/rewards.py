"""From named parameters to the small tables that the compiled loops read.

Each covariate depends either on type, period and schooling, or on one kind of experience. So a wage
is a product of two table entries, and any other reward a sum of two.
"""

import functools
from dataclasses import dataclass

import numpy as np

from dissertation.careers.cells import cells_of
from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.layout import (
    FLOW,
    MIDDLE,
    N_COLUMNS,
    N_LANES,
    N_SLOTS,
    N_WORK,
    SCHOOL,
    SWITCH,
    UNAVAILABLE,
    WAGE,
)
from dissertation.careers.model import Model

LARGEST_LOG_WAGE = 60  # float32 ends near exp(88), and shocks and sums come on top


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
        wage, flow = self.wage[kind, period], self.flow[kind, period]
        return self.by_cell, wage, flow, self.reentry, self.stayer, self.delta


def lowest_schooling(model: Model) -> int:
    """The schooling of the first lane."""
    return model.max_schooling - N_LANES + 1


def tabulate(model: Model) -> Rewards:
    family = FAMILIES[model.family]
    h = lowest_schooling(model) + np.arange(N_LANES)
    by_state = _covariates_of_state(family.n_types, model.n_periods, h)
    by_reentry = {"reentry": h == h, "reentry_h_lt_12": h < 12, "reentry_h_ge_12": h >= 12}
    k = np.arange(model.n_periods)
    by_own = {"k_own_sq_100": k**2 / 100, "k_own_gt_0": k > 0, "k_own_eq_0": k == 0}
    by_named = {
        f"k_{name}{suffix}": (family.slots[name], values)
        for name in family.occupations
        for suffix, values in {"": k, "_sq": k**2, "_eq_1": k == 1}.items()
    }

    state = np.zeros((family.n_types, model.n_periods, SWITCH, N_LANES))
    by_experience = np.zeros((N_WORK, model.n_periods, N_COLUMNS))
    reentry, stayer = np.zeros(N_LANES), np.zeros(N_WORK)
    for name, value in model.parameters.items():
        group, choice, covariate = (*name.split("."), "")[:3]
        if group not in ("wage", "nonpec"):
            continue
        for slot in family.slots.values() if choice == "common" else [family.slots[choice]]:
            column = (WAGE if group == "wage" else FLOW) + slot
            if covariate in by_state:
                state[:, :, column] += value * by_state[covariate]
            elif covariate in by_own:
                by_experience[slot, :, column] += value * by_own[covariate]
            elif covariate in by_named:
                source, values = by_named[covariate]
                # The penalty for leaving an occupation after one year spares that occupation.
                if choice != "common" or source != slot:
                    by_experience[source, :, column] += value * values
            elif covariate == "switch_back":
                by_experience[slot, :, SWITCH + slot] += value * (k > 0)
            elif covariate == "stayer":
                stayer[slot] = value
            else:
                reentry += value * by_reentry[covariate]

    log_wage, flow = state[:, :, :FLOW], state[:, :, FLOW:]
    flow[:, :, SCHOOL, -1] = UNAVAILABLE
    if MIDDLE not in family.slots.values():
        flow[:, :, MIDDLE] = UNAVAILABLE
    experience = cells_of(model.n_periods, len(family.occupations)).experience
    by_cell = functools.reduce(
        np.add, (by_experience[slot].take(experience[:, slot], axis=0) for slot in range(N_WORK))
    )
    highest = log_wage.max() + by_cell[:, :FLOW].max() + max(stayer.max(), 0)
    if highest > LARGEST_LOG_WAGE:
        raise ValueError(
            f"The wage parameters give log wages of up to {highest:.0f}. They are coefficients "
            "in an equation for the log of the wage, not amounts of money."
        )
    by_cell[:, :FLOW] = np.exp(by_cell[:, :FLOW])
    tables = (by_cell, np.exp(log_wage), flow, reentry, np.exp(stayer))
    by_cell, wage, flow, reentry, stayer = (np.ascontiguousarray(t, np.float32) for t in tables)
    return Rewards(by_cell, wage, flow, reentry, stayer, model.parameters["discount.delta"])


def _covariates_of_state(n_types: int, n_periods: int, h: np.ndarray) -> dict[str, np.ndarray]:
    """They broadcast to type, period, lane."""
    kind, t = np.arange(1, n_types + 1)[:, None, None], np.arange(n_periods)[:, None]
    return {
        "constant": np.ones(1),
        "schooling": h,
        "h_ge_12": h >= 12,
        "h_ge_16": h >= 16,
        "period": t,
        "minor": t < 2,
        "age_18_20": (t >= 2) & (t <= 4),
        "age_21_plus": t >= 5,
        **{f"type_{j}": kind == j for j in range(2, n_types + 1)},
    }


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
    family, values = FAMILIES[model.family], model.parameters
    slots = family.slots
    loadings, correlation = np.zeros((N_SLOTS, N_SLOTS)), np.eye(N_SLOTS)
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
