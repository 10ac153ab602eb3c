"""One period of backward induction for one type."""

import numpy as np

from dissertation.careers.kernel.lanes import (
    any_greater,
    at_least,
    larger,
    load,
    multiply_add,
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
    N_LANES,
    SCHOOL,
    SWITCH,
    THIRD,
    WAGE,
)
from dissertation.numerics.jit import jit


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
    shocks: np.ndarray,
) -> None:
    """Fill `emax` from `following`, the Emax of the next period.

    The two may be one array, since no cell comes after its successors. A row of `shocks` is an
    integration point: three wage factors, and the shocks of school and home.
    """
    n_points = len(shocks)
    discount, weight = spread(delta), spread(1 / n_points)
    least_first, least_third = spread(shocks[:, FIRST].min()), spread(shocks[:, THIRD].min())
    least_home, most_school = shocks[:, HOME].min(), spread(shocks[:, SCHOOL].max())
    home_above_least = shocks[:, HOME] - least_home
    stayer_first, stayer_third = spread(stayer[FIRST]), spread(stayer[THIRD])
    has_premium = min(stayer[FIRST], stayer[THIRD]) >= 1

    for cell in range(n_cells):
        here = cell * CELL_SIZE
        at_first = successors[cell, FIRST] * CELL_SIZE + AFTER_FIRST * N_LANES
        at_middle = successors[cell, MIDDLE] * CELL_SIZE + AFTER_OTHER * N_LANES
        at_third = successors[cell, THIRD] * CELL_SIZE + AFTER_THIRD * N_LANES
        at_school = here + AFTER_SCHOOL * N_LANES + 1

        # What is certain in each choice, less the worst that home can give. Small numbers suit
        # float32, and no maximum is negative.
        later = load(following, here + AFTER_OTHER * N_LANES)
        now = load(flow, HOME * N_LANES) + spread(by_cell[cell, FLOW + HOME] + least_home)
        home = multiply_add(discount, later, now)
        first_stay = multiply_add(
            discount,
            load(following, at_first) - later,
            load(flow, FIRST * N_LANES) + spread(by_cell[cell, FLOW + FIRST]) - now,
        )
        middle = multiply_add(
            discount,
            load(following, at_middle) - later,
            load(flow, MIDDLE * N_LANES) + spread(by_cell[cell, FLOW + MIDDLE]) - now,
        )
        third_stay = multiply_add(
            discount,
            load(following, at_third) - later,
            load(flow, THIRD * N_LANES) + spread(by_cell[cell, FLOW + THIRD]) - now,
        )
        school_stay = multiply_add(
            discount,
            load(following, at_school) - later,
            load(flow, SCHOOL * N_LANES) + spread(by_cell[cell, FLOW + SCHOOL]) - now,
        )
        first = first_stay + spread(by_cell[cell, SWITCH + FIRST])
        third = third_stay + spread(by_cell[cell, SWITCH + THIRD])
        school = school_stay + load(reentry, 0)

        pay_first = load(wage, FIRST * N_LANES) * spread(by_cell[cell, WAGE + FIRST])
        pay_middle = load(wage, MIDDLE * N_LANES) * spread(by_cell[cell, WAGE + MIDDLE])
        pay_third = load(wage, THIRD * N_LANES) * spread(by_cell[cell, WAGE + THIRD])
        pay_first_stay, pay_third_stay = pay_first * stayer_first, pay_third * stayer_third

        # School can be left out where its best point loses to the worst of another choice.
        worst_first = smaller(
            multiply_add(pay_first, least_first, first),
            multiply_add(pay_first_stay, least_first, first_stay),
        )
        worst_third = smaller(
            multiply_add(pay_third, least_third, third),
            multiply_add(pay_third_stay, least_third, third_stay),
        )
        school_matters = any_greater(
            larger(school, school_stay) + most_school,
            larger(larger(worst_first, worst_third), spread(0.0)),
        )

        staying_pays = has_premium & (
            max(by_cell[cell, SWITCH + FIRST], by_cell[cell, SWITCH + THIRD]) <= 0
        )

        sum_other = sum_school = sum_first = sum_third = spread(0.0)
        for point in range(n_points):
            e_first, e_third = spread(shocks[point, FIRST]), spread(shocks[point, THIRD])
            v_first = multiply_add(pay_first, e_first, first)
            v_third = multiply_add(pay_third, e_third, third)
            v_middle = multiply_add(pay_middle, spread(shocks[point, MIDDLE]), middle)
            rest = at_least(spread(home_above_least[point]), v_middle)
            best = at_least(at_least(rest, v_first), v_third)
            # The compiler makes a loop without branches for each case of the two conditions.
            if school_matters:
                e_school = spread(shocks[point, SCHOOL])
                sum_school = sum_school + at_least(best, school_stay + e_school)
                best, rest = at_least(best, school + e_school), at_least(rest, school + e_school)
            but_first = best if staying_pays else at_least(rest, v_third)
            but_third = best if staying_pays else at_least(rest, v_first)
            sum_other = sum_other + best
            sum_first = sum_first + at_least(
                but_first, multiply_add(pay_first_stay, e_first, first_stay)
            )
            sum_third = sum_third + at_least(
                but_third, multiply_add(pay_third_stay, e_third, third_stay)
            )
        if not school_matters:
            sum_school = sum_other

        store(emax, here + AFTER_OTHER * N_LANES, multiply_add(sum_other, weight, home))
        store(emax, here + AFTER_SCHOOL * N_LANES, multiply_add(sum_school, weight, home))
        store(emax, here + AFTER_FIRST * N_LANES, multiply_add(sum_first, weight, home))
        store(emax, here + AFTER_THIRD * N_LANES, multiply_add(sum_third, weight, home))
