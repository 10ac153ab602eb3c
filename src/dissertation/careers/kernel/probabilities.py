"""Simulated choice probabilities and their derivatives."""

import numpy as np

from dissertation.careers.kernel.layout import N_SLOTS, N_WORK
from dissertation.numerics.jit import jit

_NEGLIGIBLE = -25.0  # the log of a term's size beside the largest


@jit(error_model="numpy")
def log_probabilities(
    slopes: np.ndarray,
    levels: np.ndarray,
    slots: np.ndarray,
    cases: np.ndarray,
    sets: np.ndarray,
    shocks: np.ndarray,
    normals: np.ndarray,
    tau: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """log mean softmax(values / tau)[slot] for each row, with value = slope * shock + level.

    `shocks` goes by case, set, slot and draw. It is A z, and exp(A z) for work, where z are the
    `normals` by set, slot and draw. Also returns the derivatives by level, by log slope (for work)
    and by A.
    """
    n_rows = len(slots)
    n_draws = shocks.shape[3]
    logs = np.empty(n_rows)
    by_level = np.zeros((n_rows, N_SLOTS))
    by_slope = np.zeros((n_rows, N_WORK))
    by_factor = np.zeros((n_rows, N_SLOTS, N_SLOTS))
    values = np.empty((N_SLOTS, n_draws))
    best = np.empty(n_draws)
    odds = np.empty(N_SLOTS)
    for row in range(n_rows):
        own = shocks[cases[row], sets[row]]
        z = normals[sets[row]]
        chosen = slots[row]
        for draw in range(n_draws):
            best[draw] = -np.inf
        for slot in range(N_SLOTS):
            slope = slopes[row, slot] / tau
            level = levels[row, slot] / tau
            for draw in range(n_draws):
                value = slope * own[slot, draw] + level
                values[slot, draw] = value
                best[draw] = value if value > best[draw] else best[draw]
        # Terms are scaled by the largest, so that a probability of exp(-1000) has a finite log.
        top = -np.inf
        total = 0.0
        for draw in range(n_draws):
            top = max(top, values[chosen, draw] - best[draw])
        for draw in range(n_draws):
            lead = values[chosen, draw] - best[draw] - top
            if lead < _NEGLIGIBLE:
                continue
            mass = 0.0
            for slot in range(N_SLOTS):
                gap = values[slot, draw] - best[draw]
                odds[slot] = 1.0 if gap == 0 else np.exp(gap) if gap > _NEGLIGIBLE else 0.0
                mass += odds[slot]
            term = (1.0 if lead == 0 else np.exp(lead)) / mass
            total += term
            for slot in range(N_SLOTS):
                pull = term * ((slot == chosen) - odds[slot] / mass)
                if pull == 0:
                    continue
                by_level[row, slot] += pull
                if slot < N_WORK:
                    pull *= slopes[row, slot] * own[slot, draw]
                    by_slope[row, slot] += pull
                for source in range(N_SLOTS):
                    by_factor[row, slot, source] += pull * z[source, draw]
        logs[row] = top + np.log(total / n_draws)
        for slot in range(N_SLOTS):
            by_level[row, slot] /= total * tau
            if slot < N_WORK:
                by_slope[row, slot] /= total * tau
            for source in range(N_SLOTS):
                by_factor[row, slot, source] /= total * tau
    return logs, by_level, by_slope, by_factor
