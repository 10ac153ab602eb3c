"""The probit P(y = 1 | x) = Phi(x'b), by Newton's method on its concave log likelihood

sum of weights [y log Phi(x'b) + (1 - y) log Phi(-x'b)] - ridge b'b / 2.
"""

import numpy as np
from scipy import sparse
from scipy.special import log_ndtr

MAX_STEPS = 100


def slopes(index: np.ndarray, sign: np.ndarray | int) -> tuple[np.ndarray, np.ndarray]:
    """The first and minus the second derivative of log Phi(sign * index)."""
    z = sign * index
    mills = np.exp(-0.5 * z**2 - log_ndtr(z)) / np.sqrt(2 * np.pi)
    return sign * mills, mills * (mills + z)


def fit_probit(
    x: np.ndarray | sparse.csr_array,
    y: np.ndarray,
    weights: np.ndarray,
    *,
    ridge: float = 0.0,
    tolerance: float = 1e-12,
) -> np.ndarray:
    """The coefficients. Collinear columns share theirs, and a cell without events tends to zero.

    Args:
        x: The regressors [row, regressor], of similar scale. No constant is added.
        y: 0 or 1, or the share of events in a row that stands for several.
        weights: Of the rows.
        ridge: A penalty that keeps the coefficient of a perfect predictor finite.
        tolerance: The search ends after a step that promised less than half this gain.
    """
    coefficients = np.zeros(x.shape[1])
    for _ in range(MAX_STEPS):
        index = x @ coefficients
        score, bend = y * np.array(slopes(index, 1)) + (1 - y) * np.array(slopes(index, -1))
        gradient = x.T @ (weights * score) - ridge * coefficients
        curvature = weights * bend
        information = x.T @ (sparse.diags_array(curvature) @ x) + ridge * np.eye(x.shape[1])
        step = np.linalg.lstsq(information, gradient)[0]
        coefficients += step
        if gradient @ step < tolerance:
            return coefficients
    raise ValueError(
        f"The probit did not converge in {MAX_STEPS} steps. Do the regressors predict the "
        "outcome fully?"
    )
