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
from dissertation.insurance.forward import NEGLIGIBLE, after_search, push_forward
from dissertation.insurance.model import Array
from dissertation.insurance.problem import Plan, Primitives, Problem


class FiscalExternalities(NamedTuple):
    """What a worker's choices do to the present value of the flows, which the worker ignores."""

    saving: Array  # of one node more
    finding: Array  # of a job


@kernel
def fiscal_externalities(
    problem: Problem,
    plan: Plan,
    flows: Array,
    asset_flows: Array,
    externalities: FiscalExternalities,
) -> float:
    """The paper's recursions for the budgets. Returns the present value of the flows at entry."""
    primitives, assets = problem.primitives, problem.assets
    periods, states, nodes, points = plan.position.shape
    present_value = np.empty((states, nodes, points))
    continuation = np.empty((states, nodes, points))
    for state in range(states):
        for i in range(nodes):
            for j in range(points):
                present_value[state, i, j] = asset_flows[periods] * assets[j]
    for period in range(periods - 1, -1, -1):
        expect(problem.motion, period, primitives.discount, present_value, continuation)
        position = plan.position[period]
        effort = plan.effort[period]
        saving = externalities.saving[period]
        finding = externalities.finding[period]
        for state in range(states):
            for i in range(nodes):
                flow = flows[period, state, i]
                per_asset = asset_flows[period]
                for j in range(points):
                    k, t = split(position[state, i, j], points)
                    rise = continuation[state, i, k + 1] - continuation[state, i, k]
                    saving[state, i, j] = rise
                    present_value[state, i, j] = continuation[state, i, k] + t * rise
                for j in range(points):
                    present_value[state, i, j] += flow + per_asset * assets[j]
                    finds = (
                        primitives.search_intercept + primitives.search_slope * effort[state, i, j]
                    )
                    finding[state, i, j] = present_value[0, i, j] - present_value[state, i, j]
                    present_value[state, i, j] += finds * finding[state, i, j]
    return present_value[1, nodes - 1, problem.entry]


@kernel
def _consumption(problem: Problem, period: int, position: Array, out: Array) -> None:
    assets = problem.assets
    states, nodes, points = out.shape
    for state in range(states):
        for i in range(nodes):
            for j in range(points):
                k, t = split(position[state, i, j], points)
                cash = (
                    problem.primitives.gross_return * assets[j] + problem.income[period, state, i]
                )
                out[state, i, j] = cash - assets[k] - t * (assets[k + 1] - assets[k])


@kernel
def _reverse_effort(
    primitives: Primitives,
    discount: float,
    effort: Array,
    consumption: Array,
    pool: Array,
    externality: Array,
    value_bar: Array,
    marginal_bar: Array,
) -> None:
    """From derivatives in the values before search to those in the values after it."""
    states, nodes, points = effort.shape
    sigma = primitives.risk_aversion
    most = most_effort(primitives)
    curvature = primitives.leisure_curvature
    for state in range(1, states):
        for i in range(nodes):
            for j in range(points):
                chosen = effort[state, i, j]
                gain_bar = 0.0
                if 0 < chosen < most:
                    gap = marginal_utility(consumption[0, i, j], sigma)
                    gap -= marginal_utility(consumption[state, i, j], sigma)
                    finds_bar = marginal_bar[state, i, j] * primitives.gross_return * gap
                    finds_bar += discount * pool[state, i, j] * externality[state, i, j]
                    cost = primitives.leisure_weight * marginal_utility(1 - chosen, curvature)
                    response = primitives.search_slope**2 * (1 - chosen) / (curvature * cost)
                    gain_bar = finds_bar * response
                finds = primitives.search_intercept + primitives.search_slope * chosen
                moved = finds * value_bar[state, i, j] + gain_bar
                value_bar[0, i, j] += moved
                value_bar[state, i, j] -= moved
                marginal_bar[0, i, j] += finds * marginal_bar[state, i, j]
                marginal_bar[state, i, j] *= 1 - finds


@kernel
def differentiate(
    problem: Problem, plan: Plan, externalities: FiscalExternalities, income_bar: Array
) -> Array:
    """Fill a zeroed `income_bar`. Returns the derivatives in the retired value and marginal."""
    primitives = problem.primitives
    assets = problem.assets
    sigma = problem.primitives.risk_aversion
    periods, states, nodes, points = plan.position.shape
    bars = np.zeros((2, states, nodes, points))
    work = np.empty((4, states, nodes, points))
    value_bar, marginal_bar = bars[0], bars[1]
    continuation_bar, slope_bar, mass, consumption = work[0], work[1], work[2], work[3]
    value_bar[1, nodes - 1, problem.entry] = 1.0
    unconstrained = np.empty(points)
    discount = 1.0
    for period in range(periods):
        position = plan.position[period]
        effort = plan.effort[period]
        pool = plan.pool[period]
        continuation = plan.continuation[period]
        slope = plan.slope[period]
        saving = externalities.saving[period]
        _consumption(problem, period, position, consumption)
        after_search(primitives, pool, effort, mass)
        externality = externalities.finding[period]
        _reverse_effort(
            primitives, discount, effort, consumption, pool, externality, value_bar, marginal_bar
        )
        continuation_bar.fill(0.0)
        slope_bar.fill(0.0)
        for s in range(states):
            for i in range(nodes):
                for k in range(points):
                    unconstrained[k] = inverse_marginal(slope[s, i, k], sigma)
                for j in range(points):
                    v_bar = value_bar[s, i, j]
                    m_bar = marginal_bar[s, i, j]
                    weight = mass[s, i, j]
                    if abs(v_bar) + abs(m_bar) + weight < NEGLIGIBLE:
                        continue
                    k, t = split(position[s, i, j], points)
                    c = consumption[s, i, j]
                    step = assets[k + 1] - assets[k]
                    cash_bar = v_bar - m_bar * primitives.gross_return * sigma / c
                    cash_bar *= marginal_utility(c, sigma)
                    # The four weights of the Hermite cubic.
                    continuation_bar[s, i, k] += v_bar * (1 - t * t * (3 - 2 * t))
                    continuation_bar[s, i, k + 1] += v_bar * t * t * (3 - 2 * t)
                    slope_bar[s, i, k] += v_bar * step * t * (1 - t) * (1 - t)
                    slope_bar[s, i, k + 1] -= v_bar * step * t * t * (1 - t)
                    if 0 < position[s, i, j] < points - 1:
                        left, right = slope[s, i, k], slope[s, i, k + 1]
                        rise = 6 * t * (1 - t) * (continuation[s, i, k + 1] - continuation[s, i, k])
                        rise += step * ((1 - t) * (1 - 3 * t) * left + t * (3 * t - 2) * right)
                        t_bar = v_bar * rise - cash_bar * step + discount * weight * saving[s, i, j]
                        # t is the place of cash between two endogenous grid points.
                        shift = t_bar / (step + unconstrained[k + 1] - unconstrained[k])
                        cash_bar += shift
                        slope_bar[s, i, k] += shift * (1 - t) * unconstrained[k] / (sigma * left)
                        slope_bar[s, i, k + 1] += shift * t * unconstrained[k + 1] / (sigma * right)
                    income_bar[period, s, i] += cash_bar
        push_forward(problem.motion, period, primitives.discount, continuation_bar, value_bar)
        push_forward(problem.motion, period, primitives.discount, slope_bar, marginal_bar)
        discount *= primitives.discount
    return bars
