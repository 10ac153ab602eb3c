"""One period in the lives of simulated people of one type."""

import numpy as np

from dissertation.careers.kernel.layout import (
    AFTER_FIRST,
    AFTER_OTHER,
    AFTER_SCHOOL,
    AFTER_THIRD,
    CLASS_OF_SLOT,
    FIRST,
    FLOW,
    HOME,
    MIDDLE,
    SCHOOL,
    SWITCH,
    THIRD,
    WAGE,
)
from dissertation.numerics.jit import jit

_CLASS_OF_SLOT = np.array(CLASS_OF_SLOT, dtype=np.uint8)


@jit(error_model="numpy")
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
    # By class of last choice: the factor on the wage, and whether the choice is a switch.
    premium, is_switch = np.ones((4, 3), np.float32), np.ones((4, 4), np.float32)
    premium[AFTER_FIRST, FIRST], premium[AFTER_THIRD, THIRD] = stayer[FIRST], stayer[THIRD]
    is_switch[AFTER_FIRST, FIRST] = is_switch[AFTER_THIRD, THIRD] = 0
    is_switch[AFTER_SCHOOL, SCHOOL] = 0

    for person in range(len(choices)):
        cell, lane, last = cells[person], lanes[person], classes[person]
        first = (wage[FIRST, lane] * by_cell[cell, WAGE + FIRST] * premium[last, FIRST]) * shocks[
            FIRST, person
        ] + (
            (flow[FIRST, lane] + by_cell[cell, FLOW + FIRST])
            + is_switch[last, FIRST] * by_cell[cell, SWITCH + FIRST]
            + discount * following[successors[cell, FIRST], AFTER_FIRST, lane]
        )
        middle = wage[MIDDLE, lane] * by_cell[cell, WAGE + MIDDLE] * shocks[MIDDLE, person] + (
            (flow[MIDDLE, lane] + by_cell[cell, FLOW + MIDDLE])
            + discount * following[successors[cell, MIDDLE], AFTER_OTHER, lane]
        )
        third = (wage[THIRD, lane] * by_cell[cell, WAGE + THIRD] * premium[last, THIRD]) * shocks[
            THIRD, person
        ] + (
            (flow[THIRD, lane] + by_cell[cell, FLOW + THIRD])
            + is_switch[last, THIRD] * by_cell[cell, SWITCH + THIRD]
            + discount * following[successors[cell, THIRD], AFTER_THIRD, lane]
        )
        # From the last lane this reads the first of the next class, and school is unavailable.
        school = shocks[SCHOOL, person] + (
            (flow[SCHOOL, lane] + by_cell[cell, FLOW + SCHOOL])
            + is_switch[last, SCHOOL] * reentry[lane]
            + discount * following[cell, AFTER_SCHOOL, lane + np.uint8(1)]
        )
        home = shocks[HOME, person] + (
            (flow[HOME, lane] + by_cell[cell, FLOW + HOME])
            + discount * following[cell, AFTER_OTHER, lane]
        )

        best = max(max(max(first, middle), max(third, school)), home)
        past_first = first < best
        past_middle = past_first & (middle < best)
        past_third = past_middle & (third < best)
        past_school = past_third & (school < best)
        slot = np.uint8(past_first + past_middle + past_third + past_school)
        choices[person] = slot
        cells[person] = successors[cell, slot]
        lanes[person] = lane + (slot == SCHOOL)
        classes[person] = _CLASS_OF_SLOT[slot]
