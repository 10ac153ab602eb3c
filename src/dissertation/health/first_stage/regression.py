"""Least squares. A person's influence is their part of the error of the estimates, so that
`influence.T @ influence` is the covariance, clustered by person."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse


class Regression(NamedTuple):
    coefficients: np.ndarray
    influence: np.ndarray  # [person, coefficient]
    residuals: np.ndarray

    @property
    def se(self) -> np.ndarray:
        return np.linalg.norm(self.influence, axis=0)


def regress(
    y: np.ndarray, x: np.ndarray, names: Sequence[str], person: np.ndarray, n_persons: int
) -> Regression:
    cross = x.T @ x
    scale = np.sqrt(np.maximum(np.diag(cross), 1e-300))
    values, vectors = np.linalg.eigh(cross / np.outer(scale, scale))
    if values[0] < 1e-10:
        name = names[int(np.abs(vectors[:, 0]).argmax())]
        raise ValueError(f"The data cannot tell {name} from the other terms of its regression.")
    inverse = (vectors / values) @ vectors.T / np.outer(scale, scale)
    coefficients = inverse @ (x.T @ y)
    residuals = y - x @ coefficients
    influence = _by_person(person, n_persons, residuals) @ x @ inverse
    return Regression(coefficients, influence, residuals)


def regress_within(
    y: np.ndarray, x: np.ndarray, names: Sequence[str], person: np.ndarray, n_persons: int
) -> Regression:
    """With fixed effects. A constant, their mean over rows, comes first; residuals keep them."""
    sums = _by_person(person, n_persons, np.ones(len(y)))
    counts = np.maximum(np.bincount(person, minlength=n_persons), 1)
    y_within = y - (sums @ y / counts)[person]
    x_within = x - (sums @ x / counts[:, None])[person]
    x_within[:, np.abs(x_within).max(axis=0) <= 1e-12 * np.abs(x).max(axis=0)] = 0
    slopes, influence, _ = regress(y_within, x_within, names, person, n_persons)
    constant = y.mean() - x.mean(axis=0) @ slopes
    residuals = y - constant - x @ slopes
    on_constant = sums @ residuals / len(y) - influence @ x.mean(axis=0)
    return Regression(
        np.append(constant, slopes), np.column_stack([on_constant, influence]), residuals
    )


def _by_person(person: np.ndarray, n_persons: int, weights: np.ndarray) -> sparse.csr_array:
    rows = np.arange(len(person))
    return sparse.csr_array((weights, (person, rows)), shape=(n_persons, len(person)))
