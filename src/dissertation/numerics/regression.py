"""Least squares, y = X b + e, and its standard errors.

The estimate is linear in the outcome, b = (X'X)^-1 X' y. Column i of (X'X)^-1 X' times residual i
is observation i's part of the error of b: its score. Summed within clusters, the scores' cross
product is the clustered covariance. Summed over lags, it is Newey and West's.

    least_squares    the coefficients alone; X may be sparse, weighted or collinear
    Design           X factored once, with fixed effects as dummies; X must have full rank
    regress          coefficients with errors clustered by person
    regress_within   the same with a fixed effect for each of very many persons
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import linalg, sparse, special

Matrix: TypeAlias = np.ndarray | sparse.csr_array


def least_squares(x: Matrix, y: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Minimize sum(weights (y - x b)^2). Among equally good b, the shortest is returned."""
    if isinstance(x, np.ndarray):
        if weights is None:
            return np.linalg.lstsq(x, y)[0]
        root = np.sqrt(weights)
        return np.linalg.lstsq(x * root[:, None], y * root)[0]
    weighted = x.T if weights is None else x.T @ sparse.diags_array(weights)
    return np.linalg.lstsq((weighted @ x).toarray(), weighted @ y)[0]


class Design:
    """The right-hand side of a regression, factored once for any number of outcomes.

    Args:
        x: The regressors [row, regressor]. No constant is added.
        names: Their names, for the message if one is collinear.
        dummies: Fixed effects [row, dummy], which are partialled out and may be collinear.

    Attributes:
        influence: (X'X)^-1 X' [regressor, row], so that the coefficients are `influence @ y`.
        n_parameters: The regressors and the independent dummies.
    """

    def __init__(
        self, x: np.ndarray, names: Sequence[str], dummies: np.ndarray | None = None
    ) -> None:
        self._effects = np.empty((len(x), 0)) if dummies is None else _orthonormal(dummies)
        self.n_parameters = self._effects.shape[1] + x.shape[1]
        if len(x) <= self.n_parameters:
            raise ValueError(
                f"{len(x)} complete rows are too few for {self.n_parameters} parameters."
            )
        q, r = np.linalg.qr(self.within(x))
        if (lost := np.abs(r.diagonal()) <= 1e-10 * np.linalg.norm(x, axis=0)).any():
            raise _collinear(names[lost.argmax()])
        self._basis = np.column_stack([self._effects, q])
        self.influence = linalg.solve_triangular(r, q.T)

    def within(self, values: np.ndarray) -> np.ndarray:
        """What the fixed effects leave."""
        return values - self._effects @ (self._effects.T @ values)

    def residuals(self, y: np.ndarray) -> np.ndarray:
        """What the fixed effects and the regressors leave."""
        return y - self._basis @ (self._basis.T @ y)

    def scores(self, residuals: np.ndarray, cluster: np.ndarray, n_clusters: int) -> np.ndarray:
        """[cluster, regressor], given each row's cluster as a number from 0."""
        return _sums_by(cluster, n_clusters, residuals) @ self.influence.T

    def cluster_factor(self, n_clusters: int) -> float:
        """G/(G-1) (N-1)/(N-K), which corrects a clustered variance in small samples."""
        rows = len(self._basis)
        return n_clusters / (n_clusters - 1) * (rows - 1) / (rows - self.n_parameters)


class Regression(NamedTuple):
    """`influence.T @ influence` is the covariance, clustered by person and without a factor."""

    coefficients: np.ndarray
    influence: np.ndarray  # [person, coefficient]
    residuals: np.ndarray

    @property
    def se(self) -> np.ndarray:
        return np.linalg.norm(self.influence, axis=0)


def regress(
    y: np.ndarray, x: np.ndarray, names: Sequence[str], person: np.ndarray, n_persons: int
) -> Regression:
    """`person` numbers each row's person from 0. No constant is added.

    It solves the scaled normal equations, which need no array of the size of x. `Design` is the
    more accurate where columns are nearly collinear.
    """
    cross = x.T @ x
    scale = np.sqrt(np.maximum(np.diag(cross), 1e-300))
    values, vectors = np.linalg.eigh(cross / np.outer(scale, scale))
    if values[0] < 1e-10:
        raise _collinear(names[int(np.abs(vectors[:, 0]).argmax())])
    inverse = (vectors / values) @ vectors.T / np.outer(scale, scale)
    coefficients = inverse @ (x.T @ y)
    residuals = y - x @ coefficients
    return Regression(coefficients, _sums_by(person, n_persons, residuals) @ x @ inverse, residuals)


def regress_within(
    y: np.ndarray, x: np.ndarray, names: Sequence[str], person: np.ndarray, n_persons: int
) -> Regression:
    """With fixed effects. A constant, their mean over rows, comes first; residuals keep them."""
    sums = _sums_by(person, n_persons, np.ones(len(y)))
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


def newey_west(scores: np.ndarray) -> float:
    """A coefficient's standard error from its scores in time, with 4 (T / 100)^(2/9) lags."""
    lags = int(4 * (len(scores) / 100) ** (2 / 9))
    variance = scores @ scores
    for lag in range(1, lags + 1):
        variance += 2 * (1 - lag / (lags + 1)) * scores[lag:] @ scores[:-lag]
    return float(np.sqrt(variance))


def p_value(statistic: np.ndarray, freedom: int) -> np.ndarray:
    """Two-sided, of a t statistic with these degrees of freedom."""
    return 2 * special.stdtr(freedom, -np.abs(statistic))


def _collinear(name: str) -> ValueError:
    return ValueError(
        f"The data cannot tell {name} from the other terms of its regression: {name} is collinear "
        "with them or with the fixed effects."
    )


def _sums_by(group: np.ndarray, n_groups: int, weights: np.ndarray) -> sparse.csr_array:
    """The matrix [group, row] that takes weighted sums within groups."""
    rows = np.arange(len(group))
    return sparse.csr_array((weights, (group, rows)), shape=(n_groups, len(group)))


def _orthonormal(dummies: np.ndarray) -> np.ndarray:
    """A basis of the columns' span. Their cross products are counts, and so exact."""
    values, vectors = np.linalg.eigh(dummies.T @ dummies)
    kept = values > 1e-11 * values[-1]
    return dummies @ (vectors[:, kept] / np.sqrt(values[kept]))
