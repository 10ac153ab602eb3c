"""One period of backward induction for one type."""

from typing import Any

import numpy as np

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
from dissertation.careers.kernel.sums import (
    FIRST_STAY,
    ROW,
    THIRD_STAY,
    over_five,
    over_four,
    over_two,
)
from dissertation.numerics.jit import jit
from dissertation.numerics.lanes import (
    WIDTH,
    any_greater,
    keep_apart,
    larger,
    load,
    multiply_add,
    repeat,
    spread,
    store,
)

_N_BLOCKS = 16  # of the points
_SMALLEST_BLOCK = 16


@jit(inline="always")
def level(slot: int, cell: int, lane: int, by_cell: np.ndarray, flow: np.ndarray) -> Any:
    """A choice's reward apart from wage, shock and costs of switching."""
    return load(flow, slot * N_LANES + lane) + repeat(by_cell, cell * N_COLUMNS + FLOW + slot)


@jit(inline="always")
def pay(slot: int, cell: int, lane: int, by_cell: np.ndarray, wage: np.ndarray) -> Any:
    return load(wage, slot * N_LANES + lane) * repeat(by_cell, cell * N_COLUMNS + WAGE + slot)


@jit(inline="always")
def certain_parts(cell: int, lane: int, tables: Any, discount: Any, least_home: Any) -> Any:
    """The worst that home can give, and beside it the wages and certain values of other choices.

    Such small differences suit float32, and no maximum of them is negative.
    """
    following, successors, by_cell, wage, flow = tables
    here = cell * CELL_SIZE + lane
    to = np.uint64(cell)
    at_first = successors[to, FIRST] * CELL_SIZE + AFTER_FIRST * N_LANES + lane
    at_middle = successors[to, MIDDLE] * CELL_SIZE + AFTER_OTHER * N_LANES + lane
    at_third = successors[to, THIRD] * CELL_SIZE + AFTER_THIRD * N_LANES + lane
    later = load(following, here + AFTER_OTHER * N_LANES)
    now = level(HOME, cell, lane, by_cell, flow) + least_home
    first_stay = multiply_add(
        discount, load(following, at_first) - later, level(FIRST, cell, lane, by_cell, flow) - now
    )
    middle = multiply_add(
        discount, load(following, at_middle) - later, level(MIDDLE, cell, lane, by_cell, flow) - now
    )
    third_stay = multiply_add(
        discount, load(following, at_third) - later, level(THIRD, cell, lane, by_cell, flow) - now
    )
    school_stay = multiply_add(
        discount,
        load(following, here + AFTER_SCHOOL * N_LANES + 1) - later,
        level(SCHOOL, cell, lane, by_cell, flow) - now,
    )
    civilian = (
        pay(FIRST, cell, lane, by_cell, wage),
        first_stay + repeat(by_cell, cell * N_COLUMNS + SWITCH + FIRST),
        first_stay,
        pay(THIRD, cell, lane, by_cell, wage),
        third_stay + repeat(by_cell, cell * N_COLUMNS + SWITCH + THIRD),
        third_stay,
    )
    military = pay(MIDDLE, cell, lane, by_cell, wage), middle
    return multiply_add(discount, later, now), civilian, military, school_stay


@jit(inline="always")
def save(emax: np.ndarray, here: int, sums: Any, weight: Any, base: Any) -> None:
    store(emax, here + AFTER_OTHER * N_LANES, multiply_add(sums[0], weight, base))
    store(emax, here + AFTER_FIRST * N_LANES, multiply_add(sums[1], weight, base))
    store(emax, here + AFTER_THIRD * N_LANES, multiply_add(sums[2], weight, base))
    store(emax, here + AFTER_SCHOOL * N_LANES, multiply_add(sums[3], weight, base))


@jit(error_model="numpy", _nrt=False)
def fill_without_school(
    emax: np.ndarray, n_cells: int, tables: Any, delta: float, shocks: np.ndarray, least_home: float
) -> None:
    """With few points, looking for choices to leave out costs more than it saves."""
    keep_apart()
    discount = spread(delta)
    weight = spread(1 / len(shocks))
    zero = spread(0.0)
    for cell in range(n_cells):
        for lane in range(0, N_LANES, WIDTH):
            home, civilian, military, _ = certain_parts(
                cell, lane, tables, discount, spread(least_home)
            )
            sums = over_four(shocks, 0, shocks.size, civilian, military, (zero, zero, zero))
            save(emax, cell * CELL_SIZE + lane, (sums[0], sums[1], sums[2], sums[0]), weight, home)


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
    tables = (following, successors, by_cell, wage, flow)
    size = max(n_points // _N_BLOCKS, _SMALLEST_BLOCK)
    n_blocks = (n_points + size - 1) // size
    stride = size * ROW
    end = n_points * ROW
    least = np.full(N_SLOTS, np.inf, np.float32)
    for point in range(n_points):
        for slot in range(N_SLOTS):
            least[slot] = min(least[slot], points[point, slot])
    shocks = np.empty((n_points, ROW), np.float32)
    # The best shocks up to each block's end.
    running_max = np.full((n_blocks, N_SLOTS), -np.inf, np.float32)
    for point in range(n_points):
        block = point // size
        for slot in range(N_SLOTS):
            shocks[point, slot] = points[point, slot] - (least[HOME] if slot == HOME else 0)
            earlier = running_max[max(block - 1, 0), slot]
            running_max[block, slot] = max(running_max[block, slot], earlier, shocks[point, slot])
        shocks[point, FIRST_STAY] = points[point, FIRST] * stayer[FIRST]
        shocks[point, THIRD_STAY] = points[point, THIRD] * stayer[THIRD]
    # Whether one who stays in an occupation gets at least what one who enters it gets.
    staying_pays = min(stayer[FIRST], stayer[THIRD]) >= 1
    for cell in range(min(n_cells, N_SLOTS)):  # these have every kind of experience
        staying_pays &= max(by_cell[cell, SWITCH + FIRST], by_cell[cell, SWITCH + THIRD]) <= 0
    if staying_pays and n_blocks == 1 and not school_is_open:
        fill_without_school(emax, n_cells, tables, delta, shocks, least[HOME])
        return

    discount = spread(delta)
    weight = spread(1 / n_points)
    zero = spread(0.0)
    for cell in range(n_cells):
        for lane in range(0, N_LANES, WIDTH):
            home, civilian, military, school_stay = certain_parts(
                cell, lane, tables, discount, repeat(least, HOME)
            )
            if not school_is_open:
                school_stay = spread(UNAVAILABLE)
            study = school_stay + load(reentry, lane), school_stay

            # A choice can be left out of the first points while its best shock so far loses to
            # the worst that another choice gives. That changes no bit of the sums.
            floor = larger(
                multiply_add(civilian[0], repeat(least, FIRST), civilian[1]),
                multiply_add(civilian[3], repeat(least, THIRD), civilian[4]),
            )
            school = larger(study[0], study[1])
            block = n_blocks * staying_pays
            while block and any_greater(
                school + repeat(running_max, (block - 1) * N_SLOTS + SCHOOL), larger(floor, zero)
            ):
                block -= 1
            four_until = min(block * stride, end)
            while block:
                at = (block - 1) * N_SLOTS
                middle = multiply_add(military[0], repeat(running_max, at + MIDDLE), military[1])
                if not any_greater(larger(middle, repeat(running_max, at + HOME)), floor):
                    break
                block -= 1
            two_until = min(block * stride, end)

            sums = over_two(shocks, two_until, civilian) if two_until else (zero, zero, zero)
            sums = over_four(shocks, two_until, four_until, civilian, military, sums)
            totals = sums[0], sums[1], sums[2], sums[0]
            if four_until < end:
                totals = over_five(shocks, four_until, end, civilian, military, study, sums)
            save(emax, cell * CELL_SIZE + lane, totals, weight, home)
