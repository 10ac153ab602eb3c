"""One period in the lives of simulated people of one type."""

import numpy as np

from dissertation.careers.kernel.layout import (
    AFTER_FIRST,
    AFTER_OTHER,
    AFTER_SCHOOL,
    AFTER_THIRD,
    CELL_SIZE,
    CLASS_OF_SLOT,
    FIRST,
    FLOW,
    HOME,
    MIDDLE,
    N_CLASSES,
    N_COLUMNS,
    N_LANES,
    N_SLOTS,
    N_WORK,
    SCHOOL,
    SWITCH,
    THIRD,
    WAGE,
)
from dissertation.numerics.jit import jit

_CLASS_OF_SLOT = np.array(CLASS_OF_SLOT, dtype=np.uint8)
_ROW = 16  # at least N_COLUMNS


@jit(error_model="numpy", fastmath={"nnan", "nsz"})
def step_forward(
    choices: np.ndarray,
    cells: np.ndarray,
    lanes: np.ndarray,
    classes: np.ndarray,
    following: np.ndarray,
    successors: np.ndarray,
    by_cell: np.ndarray,
    wage: np.ndarray,
    flow: np.ndarray,
    reentry: np.ndarray,
    stayer: np.ndarray,
    delta: float,
    shocks: np.ndarray,
) -> None:
    """Write each person's best slot to `choices`, and move `cells`, `lanes` and `classes` on.

    `shocks` has a column for each person. Choices are random, so the loop avoids branches.
    """
    discount = np.float32(delta)
    later = following.ravel()
    own = by_cell.ravel()
    # Wages and other rewards by lane and class of last choice. Flat arrays spare multiplications.
    table = np.zeros((N_LANES, N_CLASSES, _ROW), np.float32)
    for lane in range(N_LANES):
        for last in range(N_CLASSES):
            row = table[lane, last]
            for slot in range(N_SLOTS):
                stays = last == _CLASS_OF_SLOT[slot]
                row[FLOW + slot] = flow[slot, lane]
                if slot < N_WORK:
                    row[WAGE + slot] = wage[slot, lane] * (stayer[slot] if stays else 1)
                    row[SWITCH + slot] = not stays
                elif slot == SCHOOL and not stays:
                    row[FLOW + slot] += reentry[lane]
    shared = table.ravel()
    onward = successors.ravel()
    e_first, e_middle, e_third = shocks[FIRST], shocks[MIDDLE], shocks[THIRD]
    e_school, e_home = shocks[SCHOOL], shocks[HOME]

    for person in range(len(choices)):
        cell = cells[person]
        lane = lanes[person]
        a = (lane * N_CLASSES + classes[person]) * _ROW
        b = cell * N_COLUMNS
        to = cell * N_SLOTS
        first = shared[a + WAGE + FIRST] * own[b + WAGE + FIRST] * e_first[person] + (
            (shared[a + FLOW + FIRST] + own[b + FLOW + FIRST])
            + shared[a + SWITCH + FIRST] * own[b + SWITCH + FIRST]
            + discount * later[onward[to + FIRST] * CELL_SIZE + AFTER_FIRST * N_LANES + lane]
        )
        middle = shared[a + WAGE + MIDDLE] * own[b + WAGE + MIDDLE] * e_middle[person] + (
            (shared[a + FLOW + MIDDLE] + own[b + FLOW + MIDDLE])
            + discount * later[onward[to + MIDDLE] * CELL_SIZE + AFTER_OTHER * N_LANES + lane]
        )
        third = shared[a + WAGE + THIRD] * own[b + WAGE + THIRD] * e_third[person] + (
            (shared[a + FLOW + THIRD] + own[b + FLOW + THIRD])
            + shared[a + SWITCH + THIRD] * own[b + SWITCH + THIRD]
            + discount * later[onward[to + THIRD] * CELL_SIZE + AFTER_THIRD * N_LANES + lane]
        )
        # From the last lane this reads the first of the next class, and school is unavailable.
        school = e_school[person] + (
            (shared[a + FLOW + SCHOOL] + own[b + FLOW + SCHOOL])
            + discount * later[cell * CELL_SIZE + AFTER_SCHOOL * N_LANES + lane + 1]
        )
        home = e_home[person] + (
            (shared[a + FLOW + HOME] + own[b + FLOW + HOME])
            + discount * later[cell * CELL_SIZE + AFTER_OTHER * N_LANES + lane]
        )

        best = max(max(max(first, middle), max(third, school)), home)
        past_first = first < best
        past_middle = past_first & (middle < best)
        past_third = past_middle & (third < best)
        past_school = past_third & (school < best)
        choice = np.uint8(past_first + past_middle + past_third + past_school)
        choices[person] = choice
        cells[person] = onward[to + choice]
        lanes[person] = lane + (choice == SCHOOL)
        classes[person] = _CLASS_OF_SLOT[choice]
