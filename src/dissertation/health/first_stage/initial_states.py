"""Assets and average earnings at 50, given latent health (Appendix D).

Three EMs estimate the margin of log assets, that of log average earnings and the copula. Each takes
as given the probability of each state that the person's answers imply. Assets have a mass at zero.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dissertation.health.first_stage.margins import Copula, Laplace, Normal
from dissertation.numerics.convergence import ConvergenceWarning

Margin = Normal | Laplace
LEAST_PERSONS = 5
MAX_ITERATIONS = 2_000
TOLERANCE = 1e-12


@dataclass(frozen=True)
class InitialStates:
    """Each sequence has good health first. Margins are those of logs."""

    without_assets: Sequence[float]
    assets: Sequence[Margin]
    average_earnings: Sequence[Margin]
    copula: Sequence[Copula]
    largest_assets: float
    assets_log_likelihood: float
    converged: bool

    def draw(self, n_persons: int, bad_share: float, seed: int) -> pd.DataFrame:
        """No one gets more than the sample's richest: a Laplace tail of logs may have no mean."""
        rng = np.random.default_rng(seed)
        bad = (np.arange(n_persons) + 0.5) * bad_share % 1 < bad_share
        first, second = rng.standard_normal((2, n_persons))
        chance = rng.random(n_persons)
        assets, average = np.empty((2, n_persons))
        for k, rows in enumerate((~bad, bad)):
            rho = self.copula[k].rho
            positive = np.exp(self.assets[k].at_score(first[rows])).clip(max=self.largest_assets)
            assets[rows] = positive * (chance[rows] >= self.without_assets[k])
            score = rho * first[rows] + np.sqrt(1 - rho**2) * second[rows]
            average[rows] = np.exp(self.average_earnings[k].at_score(score))
        return pd.DataFrame({"bad": bad * 1, "assets": assets, "average_earnings": average})


def fit_initial_states(
    prior: np.ndarray,
    assets: np.ndarray,
    average_earnings: np.ndarray,
    bad_margin: type[Margin] = Laplace,
) -> InitialStates:
    """`prior` is [person, state] given the answers. Each EM uses those who have its variables."""
    has_assets = np.isfinite(assets)
    is_positive = assets > 0
    has_earnings = average_earnings > 0
    both = is_positive & has_earnings
    if prior[both].sum(axis=0).min() < LEAST_PERSONS:
        raise ValueError(
            f"Each state of health needs {LEAST_PERSONS} persons aged 50 with positive assets "
            f"and average earnings, but they have {prior[both].sum(axis=0).round(1).tolist()}."
        )
    logs = (
        np.log(np.where(is_positive, assets, 1)),
        np.log(np.where(has_earnings, average_earnings, 1)),
    )

    def step_assets(k: int, weights: np.ndarray) -> tuple[Any, np.ndarray]:
        x = logs[0][has_assets]
        positive = is_positive[has_assets]
        zero = float(np.average(~positive, weights=weights))
        margin = (Normal, bad_margin)[k].fit(x[positive], weights[positive])
        density = np.log1p(-zero) + margin.log_density(x)
        return (zero, margin), np.where(positive, density, np.log(max(zero, 1e-300)))

    def step_earnings(k: int, weights: np.ndarray) -> tuple[Any, np.ndarray]:
        margin = Normal.fit(logs[1][has_earnings], weights)
        return margin, margin.log_density(logs[1][has_earnings])

    wealth, log_likelihood, first_done = _mixture(prior[has_assets], step_assets)
    earnings, _, second_done = _mixture(prior[has_earnings], step_earnings)
    x = logs[0][both]
    y = logs[1][both]

    def step_copula(k: int, weights: np.ndarray) -> tuple[Any, np.ndarray]:
        zero, margin = wealth[k]
        scores = np.column_stack([margin.score(x), earnings[k].score(y)])
        copula = Copula.fit(scores, weights)
        margins = np.log1p(-zero) + margin.log_density(x) + earnings[k].log_density(y)
        return copula, margins + copula.log_density(scores)

    copulas, _, third_done = _mixture(prior[both], step_copula)
    converged = first_done and second_done and third_done
    if not converged:
        warnings.warn("EM for the initial states has not converged.", ConvergenceWarning, 2)
    zeros, margins = zip(*wealth, strict=True)
    largest = float(assets[is_positive].max())
    return InitialStates(zeros, margins, earnings, copulas, largest, log_likelihood, converged)


def _mixture(
    prior: np.ndarray, step: Callable[[int, np.ndarray], tuple[Any, np.ndarray]]
) -> tuple[tuple[Any, ...], float, bool]:
    """EM. `step` fits one state to weights, and gives each person's log density in that state."""
    weights = prior
    value = -np.inf
    for _ in range(MAX_ITERATIONS):
        fits, densities = zip(*(step(k, w) for k, w in enumerate(weights.T)), strict=True)
        joint = np.log(np.maximum(prior, 1e-300)) + np.column_stack(densities)
        total = np.logaddexp.reduce(joint, axis=1)
        weights = np.exp(joint - total[:, None])
        before = value
        value = float(total.sum())
        if value - before <= TOLERANCE * abs(value):
            return fits, value, True
    return fits, value, False
