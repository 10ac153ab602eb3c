"""The inner loops: sums over integration points of the best choice's value.

There is one sum for each class of last choice. The loops compare two, four or all five choices, in
10, 13 and 21 operations a point. The first two need that staying in an occupation pays at least as
much as entering it. `start` and `stop` are flat positions in `shocks`.
"""

from typing import Any

import numpy as np

from dissertation.careers.kernel.layout import FIRST, HOME, MIDDLE, N_SLOTS, SCHOOL, THIRD
from dissertation.numerics.jit import jit
from dissertation.numerics.lanes import at_least, keep_apart, multiply_add, repeat, spread

# A row of `shocks` ends with the wage factors of those who stay, which spares two registers.
FIRST_STAY, THIRD_STAY, ROW = range(N_SLOTS, N_SLOTS + 3)


@jit(_nrt=False)
def over_two(shocks: np.ndarray, stop: int, civilian: Any) -> Any:
    keep_apart()
    pay_first, first, first_stay, pay_third, third, third_stay = civilian
    sum_other = sum_first = sum_third = spread(0.0)
    at = 0
    while at < stop:
        v_first = multiply_add(pay_first, repeat(shocks, at + FIRST), first)
        v_third = multiply_add(pay_third, repeat(shocks, at + THIRD), third)
        sum_other = sum_other + at_least(v_first, v_third)
        v_stay = multiply_add(pay_first, repeat(shocks, at + FIRST_STAY), first_stay)
        sum_first = sum_first + at_least(v_third, v_stay)
        v_stay = multiply_add(pay_third, repeat(shocks, at + THIRD_STAY), third_stay)
        sum_third = sum_third + at_least(v_first, v_stay)
        at += ROW
    return sum_other, sum_first, sum_third


@jit(inline="always")
def over_four(
    shocks: np.ndarray, start: int, stop: int, civilian: Any, military: Any, sums: Any
) -> Any:
    pay_first, first, first_stay, pay_third, third, third_stay = civilian
    pay_middle, middle = military
    sum_other, sum_first, sum_third = sums
    at = start
    while at < stop:
        v_middle = multiply_add(pay_middle, repeat(shocks, at + MIDDLE), middle)
        best = at_least(repeat(shocks, at + HOME), v_middle)
        best = at_least(best, multiply_add(pay_first, repeat(shocks, at + FIRST), first))
        best = at_least(best, multiply_add(pay_third, repeat(shocks, at + THIRD), third))
        sum_other = sum_other + best
        v_stay = multiply_add(pay_first, repeat(shocks, at + FIRST_STAY), first_stay)
        sum_first = sum_first + at_least(best, v_stay)
        v_stay = multiply_add(pay_third, repeat(shocks, at + THIRD_STAY), third_stay)
        sum_third = sum_third + at_least(best, v_stay)
        at += ROW
    return sum_other, sum_first, sum_third


@jit(_nrt=False)
def over_five(
    shocks: np.ndarray, start: int, stop: int, civilian: Any, military: Any, study: Any, sums: Any
) -> Any:
    keep_apart()
    pay_first, first, first_stay, pay_third, third, third_stay = civilian
    pay_middle, middle = military
    school, school_stay = study
    sum_other, sum_first, sum_third = sums
    sum_school = sum_other
    at = start
    while at < stop:
        v_middle = multiply_add(pay_middle, repeat(shocks, at + MIDDLE), middle)
        rest = at_least(repeat(shocks, at + HOME), v_middle)
        e_school = repeat(shocks, at + SCHOOL)
        but_first = at_least(rest, multiply_add(pay_third, repeat(shocks, at + THIRD), third))
        v_first = multiply_add(pay_first, repeat(shocks, at + FIRST), first)
        best = at_least(but_first, v_first)
        v_school = school + e_school
        sum_school = sum_school + at_least(best, school_stay + e_school)
        sum_other = sum_other + at_least(best, v_school)
        v_stay = multiply_add(pay_first, repeat(shocks, at + FIRST_STAY), first_stay)
        sum_first = sum_first + at_least(at_least(but_first, v_school), v_stay)
        but_third = at_least(at_least(rest, v_first), v_school)
        v_stay = multiply_add(pay_third, repeat(shocks, at + THIRD_STAY), third_stay)
        sum_third = sum_third + at_least(but_third, v_stay)
        at += ROW
    return sum_other, sum_first, sum_third, sum_school
