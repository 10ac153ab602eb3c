"""The backward and forward passes in reverse: derivatives in every income at the cost of two.

The objective is the value at entry plus the present value of `flows`, which depend on period,
state and human capital, and of `asset_flows` per unit of assets. A name that ends in `_bar` is the
objective's derivative in that quantity.
"""

from typing import NamedTuple

import numpy as np

from dissertation.insurance.backward import (
    expect,
    inverse_marginal,
    kernel,
    marginal_utility,
    most_effort,
    split,
)
from dissertation.insurance.forward import NEGLIGIBLE, after_search, spread
from dissertation.insurance.model import Array
from dissertation.insurance.problem import Plan, Problem, Tastes


class Stakes(NamedTuple):
    """What a worker's choices do to the present value of the flows."""

    saving: Array  # of one node more
    finding: Array  # of a job


@kernel
def find_stakes(
    problem: Problem, plan: Plan, flows: Array, asset_flows: Array, stakes: Stakes
) -> float:
    """The paper's recursions for the budgets. Returns the present value of the flows at entry."""
    tastes, assets = problem.tastes, problem.assets
    periods, states, nodes, points = plan.position.shape
    worth, ahead = np.empty((states, nodes, points)), np.empty((states, nodes, points))
    for state in range(states):
        for i in range(nodes):
            for j in range(points):
                worth[state, i, j] = asset_flows[periods] * assets[j]
    for period in range(periods - 1, -1, -1):
        expect(problem.motion, period, tastes.discount, worth, ahead)
        position, effort = plan.position[period], plan.effort[period]
        saving, finding = stakes.saving[period], stakes.finding[period]
        for state in range(states):
            for i in range(nodes):
                flow, per_asset = flows[period, state, i], asset_flows[period]
                for j in range(points):
                    k, t = split(position[state, i, j], points)
                    rise = ahead[state, i, k + 1] - ahead[state, i, k]
                    saving[state, i, j] = rise
                    worth[state, i, j] = ahead[state, i, k] + t * rise
                for j in range(points):
                    worth[state, i, j] += flow + per_asset * assets[j]
                    finds = tastes.search_intercept + tastes.search_slope * effort[state, i, j]
                    finding[state, i, j] = worth[0, i, j] - worth[state, i, j]
                    worth[state, i, j] += finds * finding[state, i, j]
    return worth[1, nodes - 1, problem.entry]


@kernel
def _consumption(problem: Problem, period: int, position: Array, out: Array) -> None:
    assets, (states, nodes, points) = problem.assets, out.shape
    for state in range(states):
        for i in range(nodes):
            for j in range(points):
                k, t = split(position[state, i, j], points)
                cash = problem.tastes.gross_return * assets[j] + problem.income[period, state, i]
                out[state, i, j] = cash - assets[k] - t * (assets[k + 1] - assets[k])


@kernel
def _reverse_effort(
    tastes: Tastes,
    discount: float,
    effort: Array,
    consumption: Array,
    pool: Array,
    stake: Array,
    value_bar: Array,
    marginal_bar: Array,
) -> None:
    """From derivatives in the values before search to those in the values after it."""
    states, nodes, points = effort.shape
    sigma, most, curvature = tastes.risk_aversion, most_effort(tastes), tastes.leisure_curvature
    for state in range(1, states):
        for i in range(nodes):
            for j in range(points):
                chosen, gain_bar = effort[state, i, j], 0.0
                if 0 < chosen < most:
                    gap = marginal_utility(consumption[0, i, j], sigma)
                    gap -= marginal_utility(consumption[state, i, j], sigma)
                    finds_bar = marginal_bar[state, i, j] * tastes.gross_return * gap
                    finds_bar += discount * pool[state, i, j] * stake[state, i, j]
                    cost = tastes.leisure_weight * marginal_utility(1 - chosen, curvature)
                    response = tastes.search_slope**2 * (1 - chosen) / (curvature * cost)
                    gain_bar = finds_bar * response
                finds = tastes.search_intercept + tastes.search_slope * chosen
                moved = finds * value_bar[state, i, j] + gain_bar
                value_bar[0, i, j] += moved
                value_bar[state, i, j] -= moved
                marginal_bar[0, i, j] += finds * marginal_bar[state, i, j]
                marginal_bar[state, i, j] *= 1 - finds


@kernel
def differentiate(problem: Problem, plan: Plan, stakes: Stakes, income_bar: Array) -> Array:
    """Fill a zeroed `income_bar`. Returns the derivatives in the retired value and marginal."""
    tastes, assets, sigma = problem.tastes, problem.assets, problem.tastes.risk_aversion
    periods, states, nodes, points = plan.position.shape
    bars, work = np.zeros((2, states, nodes, points)), np.empty((4, states, nodes, points))
    value_bar, marginal_bar = bars[0], bars[1]
    ahead_bar, slope_bar, mass, consumption = work[0], work[1], work[2], work[3]
    value_bar[1, nodes - 1, problem.entry] = 1.0
    unconstrained, discount = np.empty(points), 1.0
    for period in range(periods):
        position, effort, pool = plan.position[period], plan.effort[period], plan.pool[period]
        ahead, slope, saving = plan.continuation[period], plan.slope[period], stakes.saving[period]
        _consumption(problem, period, position, consumption)
        after_search(tastes, pool, effort, mass)
        stake = stakes.finding[period]
        _reverse_effort(tastes, discount, effort, consumption, pool, stake, value_bar, marginal_bar)
        ahead_bar.fill(0.0)
        slope_bar.fill(0.0)
        for s in range(states):
            for i in range(nodes):
                for k in range(points):
                    unconstrained[k] = inverse_marginal(slope[s, i, k], sigma)
                for j in range(points):
                    v_bar, m_bar, here = value_bar[s, i, j], marginal_bar[s, i, j], mass[s, i, j]
                    if abs(v_bar) + abs(m_bar) + here < NEGLIGIBLE:
                        continue
                    k, t = split(position[s, i, j], points)
                    c, step = consumption[s, i, j], assets[k + 1] - assets[k]
                    cash_bar = v_bar - m_bar * tastes.gross_return * sigma / c
                    cash_bar *= marginal_utility(c, sigma)
                    # The four weights of the Hermite cubic.
                    ahead_bar[s, i, k] += v_bar * (1 - t * t * (3 - 2 * t))
                    ahead_bar[s, i, k + 1] += v_bar * t * t * (3 - 2 * t)
                    slope_bar[s, i, k] += v_bar * step * t * (1 - t) * (1 - t)
                    slope_bar[s, i, k + 1] -= v_bar * step * t * t * (1 - t)
                    if 0 < position[s, i, j] < points - 1:
                        left, right = slope[s, i, k], slope[s, i, k + 1]
                        rise = 6 * t * (1 - t) * (ahead[s, i, k + 1] - ahead[s, i, k])
                        rise += step * ((1 - t) * (1 - 3 * t) * left + t * (3 * t - 2) * right)
                        t_bar = v_bar * rise - cash_bar * step + discount * here * saving[s, i, j]
                        # t is the place of cash between two endogenous grid points.
                        shift = t_bar / (step + unconstrained[k + 1] - unconstrained[k])
                        cash_bar += shift
                        slope_bar[s, i, k] += shift * (1 - t) * unconstrained[k] / (sigma * left)
                        slope_bar[s, i, k + 1] += shift * t * unconstrained[k + 1] / (sigma * right)
                    income_bar[period, s, i] += cash_bar
        spread(problem.motion, period, tastes.discount, ahead_bar, value_bar)
        spread(problem.motion, period, tastes.discount, slope_bar, marginal_bar)
        discount *= tastes.discount
    return bars
