"""A plain probit on the covariates of both indices: start values and a benchmark."""

from dataclasses import dataclass

import numpy as np

from dissertation.disability.kernel_sums import Array
from dissertation.disability.sample import Sample
from dissertation.numerics import probit

RIDGE = 1e-4


@dataclass(frozen=True)
class Probit:
    intercept: float
    slopes: Array  # in the sample's columns; a variable in both indices gives half to each


def fit_probit(sample: Sample, weights: Array) -> Probit:
    """A slight ridge splits shared variables and bounds perfect predictors."""
    x, to_raw = _standardized(sample)
    try:
        raw = to_raw @ probit.fit_probit(x, sample.outcome, weights, ridge=RIDGE, tolerance=1e-6)
    except ValueError:
        message = "The probit did not converge. Do the covariates predict the outcome fully?"
        raise RuntimeError(message) from None
    return Probit(float(raw[0]), raw[1:])


def probit_influence(sample: Sample, fit: Probit) -> Array:
    """Of each row on the intercept and the slopes."""
    x, to_raw = _standardized(sample)
    latent = fit.intercept + sample.covariates @ fit.slopes
    scores, bends = probit.slopes(latent, 2 * sample.outcome - 1)
    information = (x.T * (sample.weights * bends)) @ x + RIDGE * np.eye(x.shape[1])
    return (x.T * (sample.weights * scores)).T @ np.linalg.solve(information, to_raw.T)


def _standardized(sample: Sample) -> tuple[Array, Array]:
    """A constant and the standardized covariates, and the map from their coefficients to ours."""
    mean, scale = sample.covariates.mean(axis=0), sample.covariates.std(axis=0)
    to_raw = np.diag(np.r_[1, 1 / scale])
    to_raw[0, 1:] = -mean / scale
    x = np.column_stack([np.ones(len(sample.outcome)), (sample.covariates - mean) / scale])
    return x, to_raw
