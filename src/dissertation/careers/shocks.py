"""Integration points and simulated shocks. A seed fixes them across parameters and policies."""

import functools

import numpy as np
import scipy  # loads the slow `scipy.stats` on first use, not when the tasks are collected
from scipy.special import ndtri

from dissertation.careers.kernel.layout import HOME, MIDDLE, N_SLOTS, N_WORK, SCHOOL

# Each use of a seed has its own stream.
POINTS, PEOPLE, PARAMETERS, CHOICE_PROBABILITIES, RECORDS = range(5)
_SCHOOL_YEARS = 35  # later on school seldom competes; this bears on speed alone


def sobol_normals(n_points: int, rng: np.random.Generator) -> np.ndarray:
    """Scrambled Sobol points as standard normals, by point and slot."""
    uniform = scipy.stats.qmc.Sobol(N_SLOTS, rng=rng).random_base2(int(np.ceil(np.log2(n_points))))
    return ndtri(uniform[:n_points] + 2.0**-31)


@functools.lru_cache(maxsize=512)
def standard_points(n_points: int, period: int, seed: int) -> np.ndarray:
    """Points with exact means and variances and, if there are enough, without correlation.

    Those that favor the rarer choices come last, so that the solver can often leave these out.
    """
    points = sobol_normals(n_points, np.random.default_rng([seed, POINTS, period]))
    rare = [MIDDLE, HOME, SCHOOL] if period < _SCHOOL_YEARS else [MIDDLE, HOME]
    points = points[np.argsort(points[:, rare].max(axis=1))]
    points -= points.mean(axis=0)
    if n_points <= N_SLOTS:
        return points / points.std(axis=0) if n_points > 1 else points
    variances, axes = np.linalg.eigh(points.T @ points / n_points)
    return points @ (axes / np.sqrt(variances)) @ axes.T


def integration_shocks(points: np.ndarray, loadings: np.ndarray) -> np.ndarray:
    """Wage factors exp(eps), rescaled to their exact mean, and the other two shocks."""
    shocks = points @ loadings.T
    factors = np.exp(shocks[:, :N_WORK])
    exact = np.exp(np.square(loadings[:N_WORK]).sum(axis=1) / 2)
    shocks[:, :N_WORK] = factors * (exact * len(points) / factors.sum(axis=0))
    return shocks.astype(np.float32)


def standard_draws(n_persons: int, period: int, seed: int) -> np.ndarray:
    """By slot and person."""
    rng = np.random.default_rng([seed, PEOPLE, period])
    return rng.standard_normal((N_SLOTS, n_persons), dtype=np.float32)


def personal_shocks(draws: np.ndarray, loadings: np.ndarray) -> np.ndarray:
    shocks = loadings.astype(np.float32) @ draws
    np.exp(shocks[:N_WORK], out=shocks[:N_WORK])
    return shocks
