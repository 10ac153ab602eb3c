"""The cohort's distribution as a histogram, moved forward without random draws."""

from typing import NamedTuple

import numpy as np

from dissertation.insurance.backward import destinations, kernel, leisure_utility, split, utility
from dissertation.insurance.model import Array
from dissertation.insurance.problem import LawOfMotion, Plan, Primitives, Problem

NEGLIGIBLE = 1e-18  # less mass is dropped, before it slows the arithmetic as a subnormal number


class Aggregates(NamedTuple):
    """Sums over the cohort, by period."""

    occupancy: Array  # mass after search, by state and human capital
    wealth: Array  # mass by assets at the start of the period; the last row is at retirement
    searching: Array
    consumption: Array
    consumption_utility: Array
    leisure_utility: Array


def empty_aggregates(problem: Problem) -> Aggregates:
    periods = len(problem.income)
    wealth = np.zeros((periods + 1, len(problem.assets)))
    return Aggregates(np.zeros(problem.income.shape), wealth, *np.zeros((4, periods)))


@kernel
def push_forward(motion: LawOfMotion, period: int, factor: float, today: Array, out: Array) -> None:
    """The transpose of `expect`: move `factor` times `today` to next period's states."""
    states, nodes, points = out.shape
    out.fill(0.0)
    for state in range(states):
        first, second, chance = destinations(motion, period, state, states)
        for i in range(nodes):
            low = motion.lower[period, min(state, 1), i]
            up = min(low + 1, nodes - 1)
            w = motion.weight[period, min(state, 1), i]
            for target, odds in ((first, 1 - chance), (second, chance)):
                for node, share in ((low, 1 - w), (up, w)):
                    if odds * share > 0:
                        for j in range(points):
                            out[target, node, j] += factor * odds * share * today[state, i, j]


@kernel
def after_search(primitives: Primitives, pool: Array, effort: Array, out: Array) -> None:
    states, nodes, points = out.shape
    for i in range(nodes):
        for j in range(points):
            out[0, i, j] = pool[0, i, j]
        for state in range(1, states):
            for j in range(points):
                finds = primitives.search_intercept + primitives.search_slope * effort[state, i, j]
                out[0, i, j] += finds * pool[state, i, j]
                out[state, i, j] = (1 - finds) * pool[state, i, j]


@kernel
def move_forward(problem: Problem, plan: Plan, aggregates: Aggregates) -> None:
    """Fill the plan's pool and empty aggregates. Savings are split between the nearest nodes."""
    primitives, assets = problem.primitives, problem.assets
    periods, states, nodes, points = plan.position.shape
    mass, saved = np.empty((states, nodes, points)), np.empty((states, nodes, points))
    plan.pool[0].fill(0.0)
    plan.pool[0, 1, nodes - 1, problem.entry] = 1.0
    for period in range(periods):
        pool = plan.pool[period % len(plan.pool)]
        effort = plan.effort[period]
        position = plan.position[period]
        wealth = aggregates.wealth[period + 1]
        after_search(primitives, pool, effort, mass)
        saved.fill(0.0)
        searching = leisure = consumed = felicity = 0.0
        for state in range(states):
            for i in range(nodes):
                income = problem.income[period, state, i]
                present = 0.0
                for j in range(points):
                    if state > 0 and pool[state, i, j] > NEGLIGIBLE:
                        searching += pool[state, i, j]
                        leisure += pool[state, i, j] * leisure_utility(
                            effort[state, i, j], primitives
                        )
                    weight = mass[state, i, j]
                    if weight > NEGLIGIBLE:
                        k, t = split(position[state, i, j], points)
                        saved[state, i, k] += (1 - t) * weight
                        saved[state, i, k + 1] += t * weight
                        saving = assets[k] + t * (assets[k + 1] - assets[k])
                        consumption = primitives.gross_return * assets[j] + income - saving
                        consumed += weight * consumption
                        felicity += weight * utility(consumption, primitives.risk_aversion)
                        present += weight
                aggregates.occupancy[period, state, i] = present
                for j in range(points):
                    wealth[j] += saved[state, i, j]
        aggregates.searching[period] = searching
        aggregates.leisure_utility[period] = leisure
        aggregates.consumption[period] = consumed
        aggregates.consumption_utility[period] = felicity
        push_forward(problem.motion, period, 1.0, saved, plan.pool[(period + 1) % len(plan.pool)])
    aggregates.wealth[0, problem.entry] = 1.0
