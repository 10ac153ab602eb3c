"""Synthetic panels in place of the public ones."""

import numpy as np
import pandas as pd

from dissertation.health import Chain, Model, simulate
from dissertation.health.chapter.data.published import Published
from dissertation.health.chapter.data.stand_in_population import Population
from dissertation.health.first_stage.wages import covariance_terms


def simulate_survivors(
    population: Population, model: Model, n_persons: int, n_waves: int
) -> pd.DataFrame:
    """The stand-in's latent chain without deaths. Answers lean to the better or the worse end."""
    shares, transition = population.chain_of_survivors()
    emission = {}
    for name, n in zip(model.measures, model.n_categories, strict=True):
        leaning = 0.4 ** np.arange(n)
        emission[name] = np.array([leaning, leaning[::-1]]) / leaning.sum()
    chain = Chain(range(50, 50 + 2 * len(shares), 2), shares, transition, emission)
    return simulate(model, chain, n_persons=n_persons, n_waves=n_waves, entry_ages=chain.ages[:6])


def simulate_psid(published: Published) -> pd.DataFrame:
    rho, *variances = vars(published.wage_process("with_me")).values()
    root = np.linalg.cholesky(covariance_terms(rho, 7) @ variances)
    wages = np.random.default_rng(0).standard_normal((600, 7)) @ root.T
    person, period = np.indices(wages.shape).reshape(2, -1)
    return pd.DataFrame({"person": person, "period": period + 1, "log_wage": wages.ravel()})
