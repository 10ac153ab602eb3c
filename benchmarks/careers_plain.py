"""A plain compiled solver of the extended model: each state in turn, in float64.

The shocks are exponentiated once, outside its loops, and successors are found without a search.
"""

import numba
import numpy as np

from dissertation.careers.induction import period_shocks
from tests.careers import twin

NAMES = list(twin.covariates(twin.State(0, 1, 10, 0, 0, 0, "home"), "home"))


def prepare(model, n_points):
    """Listing the states and their covariates is left out of the time."""
    states = twin.reachable(model)
    number = {state: i for i, state in enumerate(states)}
    successors = np.array([[number.get(s.after(c), -1) for c in twin.CHOICES] for s in states])
    x = np.array(
        [[list(twin.covariates(s, c).values()) for c in twin.CHOICES] for s in states], float
    )

    def coefficients(group, choices):
        return np.array(
            [[model.parameters.get(f"{group}.{c}.{n}", 0) for n in NAMES] for c in choices]
        )

    arguments = (
        np.array([s.period for s in states]),
        np.array([s.h < model.max_schooling for s in states]),
        successors,
        x,
        coefficients("wage", twin.CHOICES),
        coefficients("nonpec", twin.CHOICES) + coefficients("nonpec", ["common"]),
        np.array(period_shocks(model, [n_points] * model.n_periods, seed=0), dtype=float),
        model.parameters["discount.delta"],
    )
    return lambda: solve(*arguments)


@numba.njit  # noqa: TID251, nothing is cached
def solve(periods, may_study, successors, x, beta, gamma, shocks, delta):
    emax, wage, rest = np.zeros(len(periods)), np.empty(5), np.empty(5)
    for state in range(len(periods) - 1, -1, -1):
        for choice in range(5):
            log_wage = other = 0.0
            for k in range(x.shape[2]):
                log_wage += beta[choice, k] * x[state, choice, k]
                other += gamma[choice, k] * x[state, choice, k]
            following = successors[state, choice]
            wage[choice] = np.exp(log_wage)
            rest[choice] = other + (delta * emax[following] if following >= 0 else 0)
        if not may_study[state]:
            rest[3] = -np.inf
        points, total = shocks[periods[state]], 0.0
        for point in range(len(points)):
            best = -np.inf
            for choice in range(5):
                best = max(best, wage[choice] * points[point, choice] + rest[choice])
            total += best
        emax[state] = total / len(points)
    return emax
