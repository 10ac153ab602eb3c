"""A plain probit on the covariates of both indices: start values and a benchmark."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr

from dissertation.disability.kernel_sums import Array
from dissertation.disability.sample import Sample

RIDGE = 1e-4


@dataclass(frozen=True)
class Probit:
    intercept: float
    slopes: Array  # in the sample's columns; a variable in both indices gives half to each


def probit_slopes(latent: Array, sign: Array) -> tuple[Array, Array]:
    """The first and minus the second derivative of log Phi(sign * latent)."""
    z = sign * latent
    mills = np.exp(-0.5 * z**2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
    return sign * mills, mills * (mills + z)


def fit_probit(sample: Sample, weights: Array) -> Probit:
    """By Newton's method. A slight ridge splits shared variables and bounds perfect predictors."""
    x, to_raw = _standardized(sample)
    beta = np.zeros(x.shape[1])
    for _ in range(100):
        scores, information = _derivatives(x, x @ beta, sample.outcome, weights)
        gradient = scores @ x - RIDGE * beta
        step = np.linalg.solve(information, gradient)
        beta += step
        if gradient @ step < 1e-6:
            raw = to_raw @ beta
            return Probit(float(raw[0]), raw[1:])
    raise RuntimeError("The probit did not converge. Do the covariates predict the outcome fully?")


def probit_influence(sample: Sample, probit: Probit) -> Array:
    """Of each row on the intercept and the slopes."""
    x, to_raw = _standardized(sample)
    latent = probit.intercept + sample.covariates @ probit.slopes
    scores, information = _derivatives(x, latent, sample.outcome, sample.weights)
    return (scores[:, None] * x) @ np.linalg.solve(information, to_raw.T)


def _standardized(sample: Sample) -> tuple[Array, Array]:
    """A constant and the standardized covariates, and the map from their coefficients to ours."""
    mean, scale = sample.covariates.mean(axis=0), sample.covariates.std(axis=0)
    to_raw = np.diag(np.r_[1, 1 / scale])
    to_raw[0, 1:] = -mean / scale
    return np.column_stack(
        [np.ones(len(sample.outcome)), (sample.covariates - mean) / scale]
    ), to_raw


def _derivatives(x: Array, latent: Array, outcome: Array, weights: Array) -> tuple[Array, Array]:
    scores, bends = probit_slopes(latent, 2 * outcome - 1)
    rooted = x * np.sqrt(weights * bends)[:, None]
    return weights * scores, rooted.T @ rooted + RIDGE * np.eye(x.shape[1])
