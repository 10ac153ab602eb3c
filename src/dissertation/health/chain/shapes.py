"""The M-step: probabilities by age that maximize the likelihood of expected counts."""

import numpy as np

from dissertation.health.chain.model import Shape

RIDGE = 1e-12  # keeps a logit finite where an outcome never occurs


def shares(counts: np.ndarray, fallback: np.ndarray | None = None) -> np.ndarray:
    """Rows as shares. A row without counts takes the fallback, or equal shares."""
    totals = counts.sum(axis=-1, keepdims=True)
    has_counts = totals > 1e-250
    otherwise = 1 / counts.shape[-1] if fallback is None else fallback
    return np.where(has_counts, counts / np.where(has_counts, totals, 1), otherwise)


def by_age(counts: np.ndarray, shape: Shape, degree: int) -> np.ndarray:
    """`counts` is [age, outcome] or [age, state, outcome]."""
    pooled = shares(counts.sum(axis=0))
    if shape == "free":
        return shares(counts, pooled)
    if shape == "constant":
        return np.repeat(pooled[None], len(counts), axis=0)
    if counts.ndim == 2:
        return _logit(counts, degree)
    return np.stack([_logit(counts[:, k], degree) for k in range(counts.shape[1])], axis=1)


def n_coefficients(n_ages: int, shape: Shape, degree: int) -> int:
    """Free parameters for each pair of outcomes, if `n_ages` ages have data."""
    return min(n_ages, {"free": n_ages, "constant": 1, "logit": degree + 1}[shape])


def _logit(counts: np.ndarray, degree: int) -> np.ndarray:
    """Multinomial logit by Newton's method, with steps halved until they gain."""
    n_ages, n_outcomes = counts.shape
    used = np.flatnonzero(counts.sum(axis=1) > 1e-250)
    if len(used) < 2 or n_outcomes == 1:
        return by_age(counts, "constant", degree)
    counts = counts / counts.sum()
    totals = counts.sum(axis=1)
    position = 2 * (np.arange(n_ages) - used[0]) / (used[-1] - used[0]) - 1
    design = np.polynomial.legendre.legvander(position, min(degree, len(used) - 1))

    def evaluate(coefficients: np.ndarray) -> tuple[float, np.ndarray]:
        index = design @ coefficients
        index -= index.max(axis=1, keepdims=True)
        index -= np.log(np.exp(index).sum(axis=1, keepdims=True))
        return (counts * index).sum() - RIDGE / 2 * (coefficients**2).sum(), np.exp(index)

    coefficients = np.zeros((design.shape[1], n_outcomes))
    coefficients[0] = np.log(counts.sum(axis=0) + 1e-10)
    value, fitted = evaluate(coefficients)
    for _ in range(100):
        score = design.T @ (counts - totals[:, None] * fitted) - RIDGE * coefficients
        variance = fitted[:, :, None] * (np.eye(n_outcomes) - fitted[:, None, :])
        hessian = np.einsum("ap,aq,ajk->pjqk", design * totals[:, None], design, variance)
        hessian = hessian.reshape(score.size, -1) + RIDGE * np.eye(score.size)
        step = np.linalg.solve(hessian, score.ravel()).reshape(score.shape)
        if (step * score).sum() < 1e-14:
            return evaluate(coefficients + step)[1]
        for _ in range(40):
            trial = evaluate(coefficients + step)
            if trial[0] >= value:
                coefficients = coefficients + step
                value, fitted = trial
                break
            step /= 2
        else:
            break
    return fitted
