"""Workers' choice of sector over the life cycle, for many cohorts at once.

With e = 1 - γ, a worker with human capital h in sector j has the expected value h^e u^j / e.
Since u is positive on both sides of γ = 1, one recursion serves both:

    u_W^j = f^j + b^e Σ_m β^m ζ_W ⋯ ζ_{W+m-1},        f^j = G [(1 - τ^p) λ_j ω_j]^e
    u_s^j = f^j + β ζ_s G (Σ_l q^{jl})^{e/κ},          G = Γ(1 - e/κ)
    q^{jl} = [λ_l τ^{jl} (χ^{jl} u_{s+1}^l)^{1/e}]^κ,   μ_s^{jl} = q^{jl} / Σ_k q^{jk}

Those who choose l have drawn well there, so human capital per survivor follows

    h_{s+1}^l = g_l Σ_j h_s^j τ^{jl} (μ_s^{jl})^{1 - 1/κ}.

Entry is treated as a move at age 0 out of the first sector, with τ_0 and χ_0 in every row.
"""

import math
from typing import NamedTuple

import numpy as np

from dissertation.demography.checks import Array
from dissertation.demography.economy import Economy, mean_shock, shock_scale
from dissertation.numerics.jit import jit


class Careers(NamedTuple):
    """Arrays [cohort, age - 1, sector] for the working ages, per survivor."""

    values: Array  # u
    human_capital: Array  # h, before this period's shock
    heads: Array  # the share that works in the sector
    choices: Array  # μ [cohort, age - 1, from, to], of the move into that age


def solve_careers(economy: Economy, survival: Array, wages: Array, pension: Array) -> Careers:
    """Whole lives, from survival [cohort, age], wages [cohort, age - 1, sector] and b [cohort].

    Wages that stay the same for life may have an age axis of length 1.
    """
    nothing = np.empty((0, wages.shape[-1]))
    return continue_careers(economy, survival, wages, pension, nothing, nothing)


def continue_careers(
    economy: Economy,
    survival: Array,
    wages: Array,
    pension: Array,
    human_capital: Array,
    heads: Array,
) -> Careers:
    """As `solve_careers`, but the first cohorts have a past that they cannot choose again.

    `human_capital` and `heads` [age - 1, sector] hold it for the ages 1..A. Cohort 0 has lived
    through all of them, cohort 1 through all but the last, and so on.
    """
    working = economy.working_periods
    sectors = len(economy.sectors)
    e = 1 - economy.risk_aversion
    kappa = economy.shock_shape
    beta = economy.discount_factor
    scale = shock_scale(economy)
    moment = math.gamma(1 - e / kappa)
    transfer = _with_entry(economy, economy.entry_transfer, economy.transfer)
    utility = _with_entry(economy, economy.entry_utility, economy.move_utility)

    shape = (len(wages), working, sectors)
    values = np.empty(shape)
    values[:] = moment * ((1 - economy.saving_rate) * scale * wages) ** e
    retirement = pension**e * (beta * survival[:, working:]).cumprod(axis=1).sum(axis=1)
    values[:, -1] += retirement[:, None]
    careers = Careers(values, np.zeros(shape), np.zeros(shape), np.empty((*shape, sectors)))
    selected = np.empty_like(careers.choices)
    log_weights = np.log(scale * transfer) + np.log(utility) / e
    discount = np.ascontiguousarray(beta * moment * survival[:, :working])
    _choose_backward(values, careers.choices, selected, log_weights, discount, e, kappa)
    _move_forward(
        careers.human_capital,
        careers.heads,
        careers.choices,
        selected,
        transfer * mean_shock(economy),
        economy.initial_human_capital,
        np.ascontiguousarray(human_capital),
        np.ascontiguousarray(heads),
    )
    return careers


def _with_entry(economy: Economy, at_entry: Array, later: Array) -> Array:
    matrices = np.empty((economy.working_periods, len(at_entry), len(at_entry)))
    matrices[0] = at_entry
    matrices[1:] = later
    return matrices


@jit(error_model="numpy")
def _choose_backward(
    values: Array,
    choices: Array,
    selected: Array,
    log_weights: Array,
    discount: Array,
    e: float,
    kappa: float,
) -> None:
    """Add the future to the flows in `values`; fill in μ, and μ^(1 - 1/κ) as `selected`.

    q is handled in logarithms and scaled by its row's maximum, as it is a power of κ/e.
    """
    cohorts, ages, sectors = values.shape
    future, log_q = np.empty(sectors), np.empty(sectors)
    for c in range(cohorts):
        for s in range(ages - 1, -1, -1):
            for to in range(sectors):
                future[to] = math.log(values[c, s, to]) / e
            for j in range(sectors):
                top = -math.inf
                for to in range(sectors):
                    log_q[to] = kappa * (log_weights[s, j, to] + future[to])
                    top = max(top, log_q[to])
                total = 0.0
                for to in range(sectors):
                    choices[c, s, j, to] = math.exp(log_q[to] - top)
                    total += choices[c, s, j, to]
                log_total = top + math.log(total)
                for to in range(sectors):
                    choices[c, s, j, to] /= total
                    selected[c, s, j, to] = math.exp((log_q[to] - log_total) * (1 - 1 / kappa))
                if s > 0:
                    values[c, s - 1, j] += discount[c, s] * math.exp(log_total * e / kappa)


@jit(error_model="numpy")
def _move_forward(
    human_capital: Array,
    heads: Array,
    choices: Array,
    selected: Array,
    gain: Array,
    initial: float,
    past_human_capital: Array,
    past_heads: Array,
) -> None:
    cohorts, ages, sectors = heads.shape
    for c in range(cohorts):
        for s in range(ages):
            for to in range(sectors):
                if s < len(past_heads) - c:
                    human_capital[c, s, to] = past_human_capital[s, to]
                    heads[c, s, to] = past_heads[s, to]
                elif s == 0:
                    human_capital[c, 0, to] = initial * gain[0, 0, to] * selected[c, 0, 0, to]
                    heads[c, 0, to] = choices[c, 0, 0, to]
                else:
                    for j in range(sectors):
                        kept = gain[s, j, to] * selected[c, s, j, to]
                        human_capital[c, s, to] += human_capital[c, s - 1, j] * kept
                        heads[c, s, to] += heads[c, s - 1, j] * choices[c, s, j, to]
