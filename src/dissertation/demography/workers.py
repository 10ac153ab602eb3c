"""Workers' choice of sector over the life cycle, for many cohorts at once.

With e = 1 - γ, a worker with human capital h in sector j has the expected value h^e u^j / e.
Since u is positive on both sides of γ = 1, one recursion serves both:

    u_W^j = f^j + b^e Σ_m β^m ζ_W ⋯ ζ_{W+m-1},        f^j = G [(1 - τ^p) λ_j ω_j]^e
    u_s^j = f^j + β ζ_s G (Σ_l q^{jl})^{e/κ},          G = Γ(1 - e/κ)
    q^{jl} = [λ_l τ^{jl} (χ^{jl} u_{s+1}^l)^{1/e}]^κ,   μ_s^{jl} = q^{jl} / Σ_k q^{jk}

Near γ = 1 all of u but a sliver is the expected discounted length of life, N_s = 1 + β ζ_s N_{s+1},
and at a large γ it overflows. So the recursion is run on log c, where u = N c^e: c is the steady
consumption per unit of h that is as good, and a CES mean of the present and the future.

Those who choose l have drawn well there, so human capital per survivor follows

    h_{s+1}^l = g_l Σ_j h_s^j τ^{jl} (μ_s^{jl})^{1 - 1/κ}.

Entry is treated as a move at age 0 out of the first sector, with τ_0 and χ_0 in every row.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import zeta

from dissertation.demography.checks import Array
from dissertation.demography.economy import Economy, mean_shock, shock_scale
from dissertation.numerics import utility as preferences
from dissertation.numerics.jit import jit

box_cox = jit(preferences.box_cox)
inverse_box_cox = jit(preferences.inverse_box_cox)


class Careers(NamedTuple):
    """Arrays [cohort, age - 1, sector] for the working ages, per survivor."""

    log_equivalents: Array  # log c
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
    luck = _log_certain_shock(e, kappa)
    transfer = _with_entry(economy, economy.entry_transfer, economy.transfer)
    utility = _with_entry(economy, economy.entry_utility, economy.move_utility)

    shape = (len(wages), working, sectors)
    values = np.empty(shape)
    values[:] = luck + np.log((1 - economy.saving_rate) * scale * wages)
    careers = Careers(values, np.zeros(shape), np.zeros(shape), np.empty((*shape, sectors)))
    selected = np.empty_like(careers.choices)
    log_weights = luck + np.log(scale * transfer) + np.log(utility) / (e or 1)  # χ = 1 if e = 0
    discount = np.ascontiguousarray(beta * survival)
    _choose_backward(
        values, careers.choices, selected, log_weights, np.log(pension), discount, e, kappa
    )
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


def _log_certain_shock(e: float, kappa: float) -> float:
    """log G^(1/e), the certainty equivalent of a shock of scale 1; near e = 0 by its series."""
    x = e / kappa
    if abs(x) > 1e-3:
        return math.lgamma(1 - x) / e
    return (np.euler_gamma + sum(zeta(n) * x ** (n - 1) / n for n in range(2, 7))) / kappa


def _with_entry(economy: Economy, at_entry: Array, later: Array) -> Array:
    matrices = np.empty((economy.working_periods, len(at_entry), len(at_entry)))
    matrices[0] = at_entry
    matrices[1:] = later
    return matrices


@jit(error_model="numpy")
def _with_future(now: float, later: float, length: float, e: float) -> float:
    """`log_ces` of one period and of a future that counts for `length` periods."""
    if length == 0:
        return now
    if e * (later - now) > 0:  # start from the larger term, so that nothing overflows
        return later + inverse_box_cox(box_cox(now - later, e) / (1 + length), e)
    return now + inverse_box_cox(box_cox(later - now, e) * length / (1 + length), e)


@jit(error_model="numpy")
def _choose_backward(
    values: Array,
    choices: Array,
    selected: Array,
    log_weights: Array,
    log_pension: Array,
    discount: Array,
    e: float,
    kappa: float,
) -> None:
    """Add the future to the flows in `values`; fill in μ, and μ^(1 - 1/κ) as `selected`.

    q is handled in logarithms and scaled by its row's maximum, as it is a power of κ.
    """
    cohorts, ages, sectors = values.shape
    log_q = np.empty(sectors)
    for c in range(cohorts):
        length = 0.0  # of the future: N - 1
        for s in range(discount.shape[1] - 1, ages - 1, -1):
            length = discount[c, s] * (1 + length)
        for j in range(sectors):
            values[c, -1, j] = _with_future(values[c, -1, j], log_pension[c], length, e)
        for s in range(ages - 1, -1, -1):
            length = discount[c, s] * (1 + length)
            for j in range(sectors):
                top = -math.inf
                for to in range(sectors):
                    log_q[to] = kappa * (log_weights[s, j, to] + values[c, s, to])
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
                    now = values[c, s - 1, j]
                    values[c, s - 1, j] = _with_future(now, log_total / kappa, length, e)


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
