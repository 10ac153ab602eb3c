"""The mean of an outcome by latent state (Appendix B.2).

If a measure's error says nothing about the outcome, E[y | answer] is the sum over states of
E[y | state] P(state | answer). Minimum distance, with each answer weighted by its frequency, is
then the regression of y on these probabilities.
"""

import numpy as np

from dissertation.numerics.regression import Regression, regress


def mean_by_state(
    outcome: np.ndarray, answer: np.ndarray, shares: np.ndarray, emission: np.ndarray
) -> Regression:
    """For persons of one age. `emission` is [state, category], and `answer` counts from 0."""
    joint = shares * emission.T[answer]
    names = [f"the mean in state {k}" for k in range(len(shares))]
    posterior = joint / joint.sum(axis=1, keepdims=True)
    return regress(outcome, posterior, names, np.arange(len(outcome)), len(outcome))
