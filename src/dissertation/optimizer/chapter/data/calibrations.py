"""Small calibration problems of the kind that economists solve, with invented parameters.

Each matches a model's moments to those at known parameters, disturbed by one percent. They have
bounds, mixed units and starts far from the solution.
"""

import functools
from collections.abc import Callable

import numpy as np
from scipy.special import ndtr, softmax

from dissertation.optimizer.chapter.data.problems import Problem, polished
from dissertation.optimizer.results import Array

INF = np.inf
GRID = np.linspace(0, 1, 24)


def _production(x: Array) -> Array:
    """Output and labour shares of a CES technology with trend."""
    level, share, exponent, growth, returns = x
    capital = np.exp(1.5 * np.sin(9 * GRID))
    labour = np.exp(np.cos(5 * GRID))
    inner = share * capital**exponent + (1 - share) * labour**exponent
    output = level * np.exp(growth * 40 * GRID) * inner ** (returns / exponent)
    return np.concatenate([output, (1 - share) * labour**exponent / inner])


def _earnings(x: Array) -> Array:
    """Autocovariances by age of a fixed effect, an AR(1) and a transitory shock."""
    persistence, shock, transitory, fixed, initial = x
    age, lag = (a.ravel() for a in np.meshgrid(np.arange(0, 36, 5), np.arange(0, 10, 3)))
    decay = persistence ** (2 * age)
    variance = initial * decay + shock * (1 - decay) / (1 - persistence**2)
    return fixed + persistence**lag * variance + transitory * (lag == 0)


def _occupations(x: Array) -> Array:
    """Logit shares and wages in three occupations, by experience, against staying at home."""
    experience = 30 * GRID[::3, None]
    wages = np.exp(x[:3] + x[3:6] * experience - x[6] * experience**2)
    utility = np.hstack([wages + [0, x[7], x[8]], np.full_like(experience, x[9])])  # noqa: RUF005
    return np.concatenate([0.05 + softmax(utility / x[10], axis=1).ravel(), wages.ravel()])


def _epidemic(x: Array) -> Array:
    """Reported cases of an SIR model with a lockdown, plus a floor of false positives."""
    contact, recovery, seeded, lockdown, reported = x.tolist()
    susceptible, infected = 1 - seeded, seeded
    cases = []
    for day in range(90):
        new = susceptible * -np.expm1(-contact * (1 - lockdown * (day >= 40)) * infected)
        susceptible, infected = susceptible - new, infected * (1 - recovery) + new
        cases.append(10 + reported * new)
    return np.array(cases[::5])


def _search(x: Array) -> Array:
    """Exit rates and wages of the unemployed, whose reservation wage falls over time."""
    arrival, mean, spread, reservation, decline, duration = x
    gap = (mean - np.log(reservation) + decline * 24 * GRID) / spread
    accepted = np.maximum(ndtr(gap), 1e-12)
    wage = np.exp(mean + spread**2 / 2) * ndtr(gap + spread) / accepted
    return np.concatenate([arrival * accepted * (1 + 24 * GRID) ** -duration, wage])


def _growth(x: Array) -> Array:
    """Steady states of the neoclassical growth model under three tax rates."""
    patience, share, depreciation, leisure, productivity = x
    kept = np.array([0.9, 0.7, 0.5])
    interest = (1 / patience - 1) / kept
    ratio = share / (interest + depreciation)
    hours = 1 / (1 + leisure * (1 - depreciation * ratio) / ((1 - share) * kept))
    output = productivity * ratio ** (share / (1 - share)) * hours
    return np.concatenate([interest, ratio, depreciation * ratio, hours, output])


# The moments, then (true value, lower bound, upper bound) for each parameter.
MODELS: dict[str, tuple[Callable[[Array], Array], list[tuple[float, float, float]]]] = {
    "production": (
        _production,
        [(250, 0, INF), (0.35, 0.01, 0.99), (-0.6, -5, -0.01), (0.015, -INF, INF), (0.9, 0, 2)],
    ),
    "earnings": (
        _earnings,
        [(0.95, 0, 0.999), (0.015, 0, INF), (0.06, 0, INF), (0.1, 0, INF), (0.002, 0, INF)],
    ),
    "occupations": (
        _occupations,
        [
            *[(value, 8, 11) for value in (9.4, 9.1, 9.7)],
            *[(value, 0, 0.2) for value in (0.04, 0.07, 0.02)],
            (0.0008, 0, 0.01),
            *[(value, -INF, INF) for value in (1500, -2500, 12000)],
            (4000, 100, INF),
        ],
    ),
    "epidemic": (
        _epidemic,
        [(0.35, 0, 2), (0.15, 0.01, 1), (1e-4, 1e-8, 0.01), (0.4, 0, 1), (2e5, 0, INF)],
    ),
    "search": (
        _search,
        [(0.3, 0, 1), (7.6, 6, 9), (0.4, 0.05, 2), (2200, 100, INF), (0.01, 0, 1), (0.2, 0, 2)],
    ),
    "growth": (
        _growth,
        [(0.97, 0.8, 0.999), (0.33, 0.05, 0.8), (0.06, 0, 1), (1.8, 0, INF), (6e4, 0, INF)],
    ),
}


@functools.cache
def calibrations(n_starts: int = 6, seed: int = 0) -> list[Problem]:
    rng = np.random.default_rng(seed)
    problems = []
    for name, (moments, parameters) in MODELS.items():
        truth, lower, upper = np.array(parameters, dtype=float).T
        exact = moments(truth)
        residuals = _deviations(moments, exact * (1 + 0.01 * rng.standard_normal(len(exact))))
        f_best = polished(Problem(name, 0, residuals, truth, INF, lower, upper), truth).f_best
        for start in range(n_starts):
            x0 = np.clip(truth * np.exp(rng.normal(0, 0.6, len(truth))), lower, upper)
            problems.append(Problem(name, start, residuals, x0, f_best, lower, upper))
    return problems


def _deviations(moments: Callable[[Array], Array], data: Array) -> Callable[[Array], Array]:
    return lambda x: moments(x) / data - 1
