"""Savings and pensions in a steady state.

Per head of the population, the cohort of age s holds B_s = B_{s-1} (1+ρ)/(1+n) + F_s. It pays in
F_s = τ^p φ_s y_s while it works, and later draws b̄ φ_s y_W. The paper's assumption (I1), that
interest and contributions are paid out in full, amounts to B_S = -n B: the oldest cohort leaves a
debt if the population grows.
"""

from typing import NamedTuple

import numpy as np

from dissertation.demography.checks import Array
from dissertation.demography.economy import Economy


class Closure(NamedTuple):
    """How pensions are set, and when savings become capital."""

    pooled: bool  # B_S = -n B; else each cohort finances itself, B_S = 0
    predetermined: bool = False  # capital is last period's balance, as in a transition
    pension_is_rate: bool = False  # workers expect b̄ per unit of h, as the paper's notation has it
    shares_as_printed: bool = False  # age shares in proportion to (1+n)^s, the paper's misprint


def closure_named(pensions: str) -> Closure:
    if pensions not in ("pooled", "cohort"):
        raise ValueError(f"pensions is {pensions!r}, but must be 'pooled' or 'cohort'.")
    return Closure(pooled=pensions == "pooled")


def stationary_funds(
    economy: Economy,
    closure: Closure,
    interest_rate: Array,
    growth: Array,
    shares: Array,
    earnings: Array,
) -> tuple[Array, Array]:
    """The replacement rate b̄ and the total balance B, given earnings [case, age - 1]."""
    working = economy.working_periods
    # What one unit paid in at age s adds to B_S and to B. Geometric sums would be 0/0 at ρ = n.
    factors = np.ones_like(shares[:, 1:])
    factors[:, 1:] = ((1 + interest_rate) / (1 + growth))[:, None]
    compounded = factors.cumprod(axis=1)
    to_last = compounded[:, ::-1]
    to_total = compounded.cumsum(axis=1)[:, ::-1]
    to_budget = to_last + growth[:, None] * to_total if closure.pooled else to_last

    paid = economy.saving_rate * shares[:, 1 : working + 1] * earnings
    drawn = shares[:, working + 1 :] * earnings[:, -1:]  # at b̄ = 1
    rate = np.vecdot(to_budget[:, :working], paid) / np.vecdot(to_budget[:, working:], drawn)
    total = np.vecdot(to_total[:, :working], paid) - rate * np.vecdot(to_total[:, working:], drawn)
    return rate, total
