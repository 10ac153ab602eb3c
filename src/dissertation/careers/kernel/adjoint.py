"""One period of backward induction, differentiated in reverse."""

import numpy as np

from dissertation.careers.kernel.layout import (
    CLASS_OF_SLOT,
    FLOW,
    N_CLASSES,
    N_LANES,
    N_SLOTS,
    N_WORK,
    REENTRY,
    SCHOOL,
    STAYER,
    SWITCH,
    WAGE,
)
from dissertation.numerics.jit import jit

_CLASS_OF_SLOT = np.array(CLASS_OF_SLOT)


@jit(error_model="numpy")
def adjoint_step(
    weights: np.ndarray,
    next_weights: np.ndarray,
    following: np.ndarray,
    n_cells: int,
    successors: np.ndarray,
    by_cell: np.ndarray,
    wage: np.ndarray,
    flow: np.ndarray,
    reentry: np.ndarray,
    stayer: np.ndarray,
    delta: float,
    points: np.ndarray,
    smallest: float,
    d_state: np.ndarray,
    d_cell: np.ndarray,
    d_points: np.ndarray,
) -> float:
    """Add the derivatives of sum(weights * Emax) to the arrays `d_*`, and return that by delta.

    By the envelope theorem, a state's weight goes to the rewards and the successor of the choice
    that is best at each point, as people would. `weights` is left zero; those below `smallest` are
    dropped. Derivatives go by channel and lane, cell and column, and point and slot. Those that
    concern wages are by logs.
    """
    n_points = len(points)
    d_delta = 0.0
    slope = np.ones(N_SLOTS)
    level = np.empty(N_SLOTS)
    later = np.empty(N_SLOTS)
    share, earned = np.empty(N_SLOTS), np.empty(N_SLOTS)
    for cell in range(n_cells):
        for last in range(N_CLASSES):
            for lane in range(N_LANES):
                weight = weights[cell, last, lane]
                weights[cell, last, lane] = 0
                if abs(weight) <= smallest:
                    continue
                above = min(lane + 1, N_LANES - 1)  # school is never best in the last lane
                for slot in range(N_SLOTS):
                    after = _CLASS_OF_SLOT[slot]
                    later[slot] = following[
                        successors[cell, slot], after, above if slot == SCHOOL else lane
                    ]
                    level[slot] = (
                        flow[slot, lane] + delta * later[slot] + by_cell[cell, FLOW + slot]
                    )
                    if slot < N_WORK:
                        slope[slot] = wage[slot, lane] * by_cell[cell, WAGE + slot]
                        if last == after:
                            slope[slot] *= stayer[slot]
                        else:
                            level[slot] += by_cell[cell, SWITCH + slot]
                    elif slot == SCHOOL and last != after:
                        level[slot] += reentry[lane]
                    share[slot] = earned[slot] = 0

                each = weight / n_points
                for point in range(n_points):
                    best = -np.inf
                    winner = 0
                    for slot in range(N_SLOTS):
                        value = slope[slot] * points[point, slot] + level[slot]
                        winner = slot if value > best else winner
                        best = value if value > best else best
                    gain = each * slope[winner] * points[point, winner] if winner < N_WORK else each
                    share[winner] += each
                    earned[winner] += gain
                    d_points[point, winner] += gain

                for slot in range(N_SLOTS):
                    if share[slot] == 0:
                        continue
                    after = _CLASS_OF_SLOT[slot]
                    reached = above if slot == SCHOOL else lane
                    next_weights[successors[cell, slot], after, reached] += delta * share[slot]
                    d_delta += share[slot] * later[slot]
                    d_state[FLOW + slot, lane] += share[slot]
                    d_cell[cell, FLOW + slot] += share[slot]
                    if slot < N_WORK:
                        d_state[WAGE + slot, lane] += earned[slot]
                        d_cell[cell, WAGE + slot] += earned[slot]
                        if last == after:
                            d_state[STAYER + slot, lane] += earned[slot]
                        else:
                            d_cell[cell, SWITCH + slot] += share[slot]
                    elif slot == SCHOOL and last != after:
                        d_state[REENTRY, lane] += share[slot]
    return d_delta
