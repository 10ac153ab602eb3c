"""A plain probit on the covariates of both indices: start values and a benchmark."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from dissertation.disability.kernel_sums import Array
from dissertation.disability.sample import Sample


@dataclass(frozen=True)
class Probit:
    intercept: float
    slopes: Array  # in the sample's columns; a variable in both indices gives half to each


def fit_probit(sample: Sample, weights: Array) -> Probit:
    """By Newton's method. A slight ridge splits shared variables and bounds perfect predictors."""
    mean = sample.covariates.mean(axis=0)
    scale = sample.covariates.std(axis=0)
    x = np.column_stack([np.ones(len(weights)), (sample.covariates - mean) / scale])
    sign = 2 * sample.outcome - 1
    beta = np.zeros(x.shape[1])
    ridge = 1e-4
    for _ in range(100):
        z = sign * (x @ beta)
        mills = np.exp(-0.5 * z**2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
        rooted = x * np.sqrt(weights * mills * (mills + z))[:, None]
        gradient = (weights * sign * mills) @ x - ridge * beta
        step = np.linalg.solve(rooted.T @ rooted + ridge * np.eye(len(beta)), gradient)
        beta += step
        if gradient @ step < 1e-6:
            return Probit(float(beta[0] - beta[1:] @ (mean / scale)), beta[1:] / scale)
    raise RuntimeError("The probit did not converge. Do the covariates predict the outcome fully?")
