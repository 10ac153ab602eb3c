"""The best hours at any state, for the solver and the simulation alike.

Hours fix cash and next average earnings, so each option's value is read from the table of
`solve_saving`: cubic in cash, linear in average earnings and the shock. A parabola in log leisure
refines the best option, which makes hours continuous in the parameters.

Whether to work is still a jump. For a search it can be smoothed: a person whose gain from work is
within `band` times half of full earnings, in money, takes a mixture of both choices.
"""

from typing import NamedTuple

import numpy as np

from dissertation.health.life.budget import (
    Budget,
    marginal_tax,
    next_average,
    resources,
    unearned_income,
)
from dissertation.health.life.grids import Nodes
from dissertation.health.life.saving import CONSUMPTION, SLOPE, VALUE, cubic_weights
from dissertation.numerics.jit import jit


class States(NamedTuple):
    bad: np.ndarray
    shock: np.ndarray  # its place among the nodes: 2.25 is a quarter from node 2 to node 3
    wage: np.ndarray
    average: np.ndarray
    assets: np.ndarray


class Choices(NamedTuple):
    works: np.ndarray
    hours: np.ndarray
    consumption: np.ndarray
    saving: np.ndarray
    transfer: np.ndarray
    next_average: np.ndarray
    value: np.ndarray
    slope: np.ndarray  # of the value in assets


def choose(
    budget: Budget, nodes: Nodes, table: np.ndarray, states: States, band: float = 0.0
) -> Choices:
    return Choices(*_choose(budget, nodes, table, states, band))


@jit(inline="always")
def _locate(grid: np.ndarray, x: float, i: int) -> tuple[int, float]:
    """The interval of x, found by walking from interval i, and x's share of it."""
    while i > 0 and x < grid[i]:
        i -= 1
    while i < len(grid) - 2 and x >= grid[i + 1]:
        i += 1
    return i, (x - grid[i]) / (grid[i + 1] - grid[i])


@jit(error_model="numpy")
def _choose(
    budget: Budget, nodes: Nodes, table: np.ndarray, states: States, band: float
) -> np.ndarray:
    _, n_shocks, n_averages, n_options, n_cash, _ = table.shape
    flat = table.ravel()
    grid = nodes.cash
    averages = nodes.average
    power = nodes.power
    by_option = 3 * n_cash
    by_average = by_option * n_options
    by_shock = by_average * n_averages
    per_log = (n_cash - 1) / np.log(grid[-1] / grid[0])
    out = np.zeros((8, len(states.bad)))
    values = np.empty(n_options)

    def read(at: int, along_average: float, along_shock: float) -> float:
        low = flat[np.uint64(at)]
        low += along_average * (flat[np.uint64(at + by_average)] - low)
        if along_shock == 0:
            return low
        high = flat[np.uint64(at + by_shock)]
        high += along_average * (flat[np.uint64(at + by_shock + by_average)] - high)
        return low + along_shock * (high - low)

    def interval(cash: float) -> tuple[int, float, float]:
        q = min(int(np.log(cash / grid[0]) * per_log), n_cash - 2)
        width = grid[q + 1] - grid[q]
        return q, (cash - grid[q]) / width, width

    for i in range(len(states.bad)):
        bad = states.bad[i]
        wage = states.wage[i]
        assets = states.assets[i]
        average = states.average[i]
        u = int(states.shock[i])
        along_u = states.shock[i] - u
        corner = (bad * n_shocks + u) * by_shock
        unearned = unearned_income(budget, assets, average)
        e = 0
        best = 1
        n_falls = 0
        was_topped_up = True
        money = 0.0
        for option in range(n_options):
            earnings = wage * nodes.hours[bad, option]
            cash = max(resources(budget, bad, assets, unearned + earnings), budget.floor)
            e, along = _locate(
                averages, min(next_average(budget, average, earnings), averages[-1]), e
            )
            q, s, width = interval(cash)
            at = corner + e * by_average + option * by_option + 3 * q
            right = read(at + 3 + VALUE, along, along_u)
            right_slope = read(at + 3 + SLOPE, along, along_u)
            if s > 1:  # beyond the grid, the value goes on as a power of cash plus a constant
                values[option] = (
                    right * (1 + (s - 1) * width * right_slope / (power * right)) ** power
                )
            else:
                w0, w1, w2, w3 = cubic_weights(s, width)
                left = read(at + VALUE, along, along_u)
                left_slope = read(at + SLOPE, along, along_u)
                values[option] = w0 * left + w1 * left_slope + w2 * right + w3 * right_slope
            if option == 0 and band > 0:
                slope = right_slope + min(s - 1, 0) * (
                    right_slope - read(at + SLOPE, along, along_u)
                )
                money = slope * band * wage * nodes.time[bad] / 2
            if option > 1 and values[option] > values[best]:
                best = option
            # On the floor, work first loses and then pays. Above it, two falls end the search.
            falls = option > 1 and values[option] < values[option - 1] and not was_topped_up
            n_falls = (n_falls + 1) * falls
            was_topped_up = cash == budget.floor
            if n_falls == 2:
                break

        middle = min(max(best, 2), n_options - 2)
        rise = (values[middle + 1] - values[middle - 1]) / 2
        curvature = values[middle + 1] - 2 * values[middle] + values[middle - 1]
        place = float(best)
        value = values[best]
        if curvature < 0:
            shift = min(max(-rise / curvature, -1.0), 1.0)
            place = middle + shift
            value = values[middle] + shift * (rise + curvature * shift / 2)
        works = 1.0 if value > values[0] and place > 1 else 0.0
        if abs(value - values[0]) < money and place > 1:
            works = cubic_weights((value - values[0] + money) / (2 * money), 1.0)[2]
        out[0, i] = works
        out[6, i] = max(value, values[0])

        for is_working in range(1 if works == 1 else 0, 1 if works == 0 else 2):
            option = 0
            between = 0.0
            hours = 0.0
            weight = nodes.weight[bad, 0]
            if is_working:
                option = min(int(place), n_options - 2)
                fall = nodes.step * (1 - place)
                between = place - option
                hours = nodes.time[bad] * (1 - np.exp(fall))
                weight = nodes.weight[bad, 1] * np.exp(nodes.leisure_power * fall)
            taxable = unearned + wage * hours
            own = resources(budget, bad, assets, taxable)
            cash = max(own, budget.floor)
            following = next_average(budget, average, wage * hours)
            e, along = _locate(averages, min(following, averages[-1]), e)
            q, s, _ = interval(cash)
            consumption = 0.0
            for side in range(1 + is_working):
                at = corner + e * by_average + (option + side) * by_option + 3 * q + CONSUMPTION
                left, right = read(at, along, along_u), read(at + 3, along, along_u)
                at_option = max(left + s * (right - left), min(left, right))
                consumption += at_option * (between if side else 1 - between)
            consumption = cash if consumption > cash * (1 - 1e-12) else consumption
            share = works if is_working else 1 - works
            for k, x in enumerate((hours, consumption, cash - consumption, cash - own, following)):
                out[1 + k, i] += share * x
            if own >= budget.floor:
                gross_return = 1 + budget.interest * (1 - marginal_tax(budget, taxable))
                marginal_utility = power * weight * np.exp((power - 1) * np.log(consumption))
                out[7, i] += share * marginal_utility * gross_return
    return out
