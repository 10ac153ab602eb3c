"""Saving and search by backward induction with endogenous grid points.

Values travel with their derivatives: the Euler equation needs the one, and search the other.
"""

import numpy as np

from dissertation.insurance.model import Array
from dissertation.insurance.problem import LawOfMotion, Plan, Primitives, Problem
from dissertation.numerics import utility as preferences
from dissertation.numerics.jit import jit

kernel = jit(error_model="numpy", fastmath={"contract", "arcp"})
utility = kernel(preferences.power_utility)
marginal_utility = kernel(preferences.marginal_utility)
inverse_marginal = kernel(preferences.inverse_marginal)


@kernel
def leisure_utility(effort: float, primitives: Primitives) -> float:
    sigma = primitives.leisure_curvature
    return primitives.leisure_weight * (utility(1.0 - effort, sigma) - utility(1.0, sigma))


@kernel
def most_effort(primitives: Primitives) -> float:
    """The effort that makes a job certain."""
    return (1.0 - primitives.search_intercept) / max(primitives.search_slope, 1e-300)


@kernel
def best_effort(gain: float, primitives: Primitives) -> float:
    """Solves weight (1 - s)^-curvature = slope x gain, within the two corners."""
    marginal_gain = max(primitives.search_slope * gain / primitives.leisure_weight, 1.0)
    return min(
        1.0 - inverse_marginal(marginal_gain, primitives.leisure_curvature), most_effort(primitives)
    )


@kernel
def split(position: float, nodes: int) -> tuple[int, float]:
    """The segment of a fractional node, and the place within it."""
    segment = min(int(position), nodes - 2)
    return segment, position - segment


@kernel
def hermite(t: float, left: float, right: float, left_rise: float, right_rise: float) -> float:
    """The cubic on [0, 1] with these values and derivatives at its ends."""
    rise = right - left
    return left + t * (rise + (1 - t) * ((1 - t) * (left_rise - rise) - t * (right_rise - rise)))


@kernel
def destinations(
    motion: LawOfMotion, period: int, state: int, states: int
) -> tuple[int, int, float]:
    """The two states in which the next period may begin, and the probability of the second."""
    if state == 0:
        return 0, 1, motion.separation[period]
    following = min(state + 1, states - 1)
    return following, following, 0.0


@kernel
def expect(motion: LawOfMotion, period: int, factor: float, tomorrow: Array, out: Array) -> None:
    """`factor` times the expectation of `tomorrow`, for each choice of next assets."""
    states, nodes, points = out.shape
    for state in range(states):
        first, second, chance = destinations(motion, period, state, states)
        for i in range(nodes):
            low = motion.lower[period, min(state, 1), i]
            up = min(low + 1, nodes - 1)
            w = motion.weight[period, min(state, 1), i]
            for j in range(points):
                kept = (1 - w) * tomorrow[first, low, j] + w * tomorrow[first, up, j]
                lost = (1 - w) * tomorrow[second, low, j] + w * tomorrow[second, up, j]
                out[state, i, j] = factor * (kept + chance * (lost - kept))


@kernel
def _upper_envelope(
    sigma: float,
    assets: Array,
    cash: Array,
    continuation: Array,
    slope: Array,
    endogenous: Array,
    out: Array,
) -> None:
    """Where several savings satisfy the Euler equation, take the best."""
    last = len(assets) - 1
    best = np.empty(len(cash))
    for j in range(len(cash)):
        out[j] = 0.0
        best[j] = utility(cash[j] - assets[0], sigma) + continuation[0]
        if cash[j] >= endogenous[last]:
            value = utility(cash[j] - assets[last], sigma) + continuation[last]
            if value > best[j]:
                out[j] = last
                best[j] = value
    j = 0
    for k in range(last):
        while j > 0 and cash[j - 1] >= endogenous[k]:
            j -= 1
        while j < len(cash) and cash[j] < endogenous[k + 1]:
            if cash[j] >= endogenous[k]:
                t = (cash[j] - endogenous[k]) / (endogenous[k + 1] - endogenous[k])
                step = assets[k + 1] - assets[k]
                value = utility(cash[j] - assets[k] - t * step, sigma)
                value += hermite(
                    t, continuation[k], continuation[k + 1], step * slope[k], step * slope[k + 1]
                )
                if value > best[j]:
                    out[j] = k + t
                    best[j] = value
            j += 1


@kernel
def choose_saving(
    primitives: Primitives,
    assets: Array,
    cash: Array,
    continuation: Array,
    slope: Array,
    endogenous: Array,
    position: Array,
    value: Array,
    marginal: Array,
) -> None:
    """Fill the last three for rising `cash`, given the `continuation` value and its `slope`.

    `endogenous` receives that grid: the cash at which each node is the best saving.
    """
    sigma = primitives.risk_aversion
    points = len(assets)
    for k in range(points):
        endogenous[k] = assets[k] + inverse_marginal(slope[k], sigma)
    falls = 0
    for k in range(points - 1):
        falls += endogenous[k + 1] <= endogenous[k]
    if falls:
        _upper_envelope(sigma, assets, cash, continuation, slope, endogenous, position)
    else:
        k = 0
        for j in range(len(cash)):
            while k < points - 2 and endogenous[k + 1] < cash[j]:
                k += 1
            position[j] = k + min(
                max((cash[j] - endogenous[k]) / (endogenous[k + 1] - endogenous[k]), 0), 1
            )
    for j in range(len(cash)):
        k, t = split(position[j], points)
        step = assets[k + 1] - assets[k]
        marginal[j] = cash[j] - assets[k] - t * step  # consumption, until the next loop
        value[j] = hermite(
            t, continuation[k], continuation[k + 1], step * slope[k], step * slope[k + 1]
        )
    for j in range(len(cash)):
        value[j] += utility(marginal[j], sigma)
        marginal[j] = primitives.gross_return * marginal_utility(marginal[j], sigma)


@kernel
def _choose_effort(primitives: Primitives, value: Array, marginal: Array, effort: Array) -> None:
    """Turn values after search into values before it."""
    states, nodes, points = value.shape
    for state in range(1, states):
        for i in range(nodes):
            for j in range(points):
                gain = value[0, i, j] - value[state, i, j]
                chosen = best_effort(gain, primitives)
                finds = primitives.search_intercept + primitives.search_slope * chosen
                effort[state, i, j] = chosen
                value[state, i, j] += finds * gain + leisure_utility(chosen, primitives)
                marginal[state, i, j] += finds * (marginal[0, i, j] - marginal[state, i, j])


@kernel
def solve_backward(problem: Problem, plan: Plan) -> float:
    """Fill the plan's decisions, and return the value at entry."""
    primitives, assets = problem.primitives, problem.assets
    periods, states, nodes, points = plan.position.shape
    value, marginal = np.empty((states, nodes, points)), np.empty((states, nodes, points))
    cash, endogenous = np.empty(points), np.empty(points)
    for state in range(states):
        for i in range(nodes):
            for j in range(points):
                value[state, i, j] = problem.retired_value[j]
                marginal[state, i, j] = problem.retired_marginal[j]
    for period in range(periods - 1, -1, -1):
        kept = period % len(plan.slope)
        continuation = plan.continuation[kept]
        slope = plan.slope[kept]
        position = plan.position[period]
        expect(problem.motion, period, primitives.discount, value, continuation)
        expect(problem.motion, period, primitives.discount, marginal, slope)
        for state in range(states):
            for i in range(nodes):
                income = problem.income[period, state, i]
                for j in range(points):
                    cash[j] = primitives.gross_return * assets[j] + income
                choose_saving(
                    primitives, assets, cash, continuation[state, i], slope[state, i], endogenous,
                    position[state, i], value[state, i], marginal[state, i],
                )  # fmt: skip
        _choose_effort(primitives, value, marginal, plan.effort[period])
    return value[1, nodes - 1, problem.entry]
