"""One period of backward induction for one type."""

from typing import Any

import numpy as np

from dissertation.careers.kernel.lanes import (
    WIDTH,
    any_greater,
    at_least,
    larger,
    load,
    multiply_add,
    repeat,
    smaller,
    spread,
    store,
)
from dissertation.careers.kernel.layout import (
    AFTER_FIRST,
    AFTER_OTHER,
    AFTER_SCHOOL,
    AFTER_THIRD,
    CELL_SIZE,
    FIRST,
    FLOW,
    HOME,
    MIDDLE,
    N_COLUMNS,
    N_LANES,
    N_SLOTS,
    SCHOOL,
    SWITCH,
    THIRD,
    UNAVAILABLE,
    WAGE,
)
from dissertation.numerics.jit import jit

_FIRST_STAY, _THIRD_STAY, _ROW = range(N_SLOTS, N_SLOTS + 3)


@jit(inline="always")
def certain_part(
    slot: int, cell: int, lane: int, by_cell: np.ndarray, flow: np.ndarray, now: Any
) -> Any:
    """A choice's reward apart from wage, shock and costs of switching, less `now`."""
    own = repeat(by_cell, cell * N_COLUMNS + FLOW + slot)
    return load(flow, slot * N_LANES + lane) + own - now


@jit(inline="always")
def pay(slot: int, cell: int, lane: int, by_cell: np.ndarray, wage: np.ndarray) -> Any:
    return load(wage, slot * N_LANES + lane) * repeat(by_cell, cell * N_COLUMNS + WAGE + slot)


@jit(error_model="numpy")
def step_back(
    emax: np.ndarray,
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
    school_is_open: bool,
) -> None:
    """Fill `emax` from `following`, the Emax of the next period.

    The two may be one array, since no state comes after its successors. A row of `points` has
    three wage factors, and the shocks of school and home.
    """
    n_points = len(points)
    discount, weight, zero = spread(delta), spread(1 / n_points), spread(0.0)
    least_home, most_school = points[:, HOME].min(), spread(points[:, SCHOOL].max())
    # The premiums for staying go into the points, which spares two registers.
    shocks = np.empty((n_points, _ROW), np.float32)
    least_first = least_third = np.float32(np.inf)
    for point in range(n_points):
        for slot in range(N_SLOTS):
            shocks[point, slot] = points[point, slot]
        shocks[point, HOME] -= least_home
        shocks[point, _FIRST_STAY] = points[point, FIRST] * stayer[FIRST]
        shocks[point, _THIRD_STAY] = points[point, THIRD] * stayer[THIRD]
        least_first = min(least_first, shocks[point, FIRST], shocks[point, _FIRST_STAY])
        least_third = min(least_third, shocks[point, THIRD], shocks[point, _THIRD_STAY])
    # Whether one who stays in an occupation gets at least what one who enters it gets.
    staying_pays = min(stayer[FIRST], stayer[THIRD]) >= 1
    for cell in range(min(n_cells, N_SLOTS)):  # these have every kind of experience
        staying_pays &= max(by_cell[cell, SWITCH + FIRST], by_cell[cell, SWITCH + THIRD]) <= 0

    for cell in range(n_cells):
        at_first = successors[cell, FIRST] * CELL_SIZE + AFTER_FIRST * N_LANES
        at_middle = successors[cell, MIDDLE] * CELL_SIZE + AFTER_OTHER * N_LANES
        at_third = successors[cell, THIRD] * CELL_SIZE + AFTER_THIRD * N_LANES
        for lane in range(0, N_LANES, WIDTH):
            here = cell * CELL_SIZE + lane

            # What is certain in each choice, less the worst that home can give. Small numbers
            # suit float32, and no maximum is negative.
            later = load(following, here + AFTER_OTHER * N_LANES)
            now = certain_part(HOME, cell, lane, by_cell, flow, spread(-least_home))
            home = multiply_add(discount, later, now)
            first_stay = multiply_add(
                discount,
                load(following, at_first + lane) - later,
                certain_part(FIRST, cell, lane, by_cell, flow, now),
            )
            middle = multiply_add(
                discount,
                load(following, at_middle + lane) - later,
                certain_part(MIDDLE, cell, lane, by_cell, flow, now),
            )
            third_stay = multiply_add(
                discount,
                load(following, at_third + lane) - later,
                certain_part(THIRD, cell, lane, by_cell, flow, now),
            )
            first = first_stay + repeat(by_cell, cell * N_COLUMNS + SWITCH + FIRST)
            third = third_stay + repeat(by_cell, cell * N_COLUMNS + SWITCH + THIRD)
            pay_first = pay(FIRST, cell, lane, by_cell, wage)
            pay_middle = pay(MIDDLE, cell, lane, by_cell, wage)
            pay_third = pay(THIRD, cell, lane, by_cell, wage)

            school = school_stay = spread(UNAVAILABLE)
            school_matters = False
            if school_is_open:
                school_stay = multiply_add(
                    discount,
                    load(following, here + AFTER_SCHOOL * N_LANES + 1) - later,
                    certain_part(SCHOOL, cell, lane, by_cell, flow, now),
                )
                school = school_stay + load(reentry, lane)
                # School can be left out where its best point loses to the worst of another choice.
                worst_first = multiply_add(
                    pay_first, spread(least_first), smaller(first, first_stay)
                )
                worst_third = multiply_add(
                    pay_third, spread(least_third), smaller(third, third_stay)
                )
                school_matters = any_greater(
                    larger(school, school_stay) + most_school,
                    larger(larger(worst_first, worst_third), zero),
                )

            sum_other = sum_school = sum_first = sum_third = zero
            if school_matters or not staying_pays:
                for at in range(0, n_points * _ROW, _ROW):
                    e_first, e_third = repeat(shocks, at + FIRST), repeat(shocks, at + THIRD)
                    e_school = repeat(shocks, at + SCHOOL)
                    v_middle = multiply_add(pay_middle, repeat(shocks, at + MIDDLE), middle)
                    rest = at_least(repeat(shocks, at + HOME), v_middle)
                    but_first = at_least(rest, multiply_add(pay_third, e_third, third))
                    v_first, v_school = multiply_add(pay_first, e_first, first), school + e_school
                    best = at_least(but_first, v_first)
                    sum_school = sum_school + at_least(best, school_stay + e_school)
                    sum_other = sum_other + at_least(best, v_school)
                    v_stay = multiply_add(pay_first, repeat(shocks, at + _FIRST_STAY), first_stay)
                    sum_first = sum_first + at_least(at_least(but_first, v_school), v_stay)
                    but_third = at_least(at_least(rest, v_first), v_school)
                    v_stay = multiply_add(pay_third, repeat(shocks, at + _THIRD_STAY), third_stay)
                    sum_third = sum_third + at_least(but_third, v_stay)
            else:
                # The same sums in 13 operations for 21. Most states of late periods come here.
                for at in range(0, n_points * _ROW, _ROW):
                    e_first, e_third = repeat(shocks, at + FIRST), repeat(shocks, at + THIRD)
                    v_middle = multiply_add(pay_middle, repeat(shocks, at + MIDDLE), middle)
                    best = at_least(repeat(shocks, at + HOME), v_middle)
                    best = at_least(best, multiply_add(pay_first, e_first, first))
                    best = at_least(best, multiply_add(pay_third, e_third, third))
                    sum_other = sum_other + best
                    v_stay = multiply_add(pay_first, repeat(shocks, at + _FIRST_STAY), first_stay)
                    sum_first = sum_first + at_least(best, v_stay)
                    v_stay = multiply_add(pay_third, repeat(shocks, at + _THIRD_STAY), third_stay)
                    sum_third = sum_third + at_least(best, v_stay)
                sum_school = sum_other

            store(emax, here + AFTER_OTHER * N_LANES, multiply_add(sum_other, weight, home))
            store(emax, here + AFTER_SCHOOL * N_LANES, multiply_add(sum_school, weight, home))
            store(emax, here + AFTER_FIRST * N_LANES, multiply_add(sum_first, weight, home))
            store(emax, here + AFTER_THIRD * N_LANES, multiply_add(sum_third, weight, home))
