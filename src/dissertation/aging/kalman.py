"""The steps of the filters, for a block of persons at once.

Every scalar below is an array over persons, so the small matrix algebra compiles to vector code
and skips what is known to be zero. A step maps a state to a state. A state is a flat list: the
mean, the lower triangle of the spread by rows, and the log likelihood so far. The spread is the
covariance P in the fast filters and its lower Cholesky factor L in the square-root filter.
"""

import math
from typing import Any

import jax.numpy as jnp
import numpy as np
from jax.lax import rsqrt
from jax.scipy.special import log_ndtr

from dissertation.aging.transitions import Law, expected_next, split

Scalars = list[Any]
Triangle = dict[tuple[int, int], Any]


def update(state: Scalars, sums: Scalars, _: None, *, n: int, square_root: bool) -> Scalars:
    """Take in one period's measures, collapsed to one for each factor.

    Over the observed measures y of a factor, with intercepts a, loadings h and error variances r,
    `sums` has each factor's d = sum h^2 / r, each factor's b = sum h (y - a) / r, and last the log
    density of all measures if the factors were zero. With d = b = 0 nothing changes.
    """
    mean, spread, total = _unpack(state, n)
    total += sums[-1]
    for k in range(n):
        column = _covariances_with(k, spread, n, square_root)
        d, b = sums[k], sums[n + k]
        s = 1 + d * column[k]
        u = b - d * mean[k]
        inverse = 1 / s
        total += ((b + u) * mean[k] + u**2 * column[k] * inverse - jnp.log(s)) / 2
        mean = [m + f * (u * inverse) for m, f in zip(mean, column, strict=True)]
        spread = (
            _downdate_cholesky(spread, n, k, d)
            if square_root
            else _downdate(spread, column, d * inverse)
        )
    return _pack(mean, spread, total)


def survive(
    state: Scalars, probit: Scalars, sign: Any, *, n: int, k: int, square_root: bool
) -> Scalars:
    """The normal with the exact moments of the state given survival (sign 1) or death (-1)."""
    mean, spread, total = _unpack(state, n)
    intercept, loading = probit
    column = _covariances_with(k, spread, n, square_root)
    scale = rsqrt(1 + loading**2 * column[k])
    z = sign * (intercept + loading * mean[k]) * scale
    log_chance = log_ndtr(z)
    mills = sign**2 * jnp.exp(-(z**2) / 2 - log_chance) / math.sqrt(2 * math.pi)
    loss = mills * (z + mills) * (loading * scale) ** 2
    mean = [m + f * (sign * mills * loading * scale) for m, f in zip(mean, column, strict=True)]
    if square_root:
        spread = _downdate_cholesky(spread, n, k, loss / (1 - loss * column[k]))
    else:
        spread = _downdate(spread, column, loss)
    return _pack(mean, spread, total + sign**2 * log_chance)


def predict_polynomial(
    state: Scalars,
    coefficients: Scalars,
    present: Any,
    *,
    laws: tuple[Law, ...],
    kappa: float | None,
) -> Scalars:
    """The moments of F_k = c + g'x + x'A_k x in closed form, with the Jacobian J at the mean.

    The covariance is J P J' + Q plus a term for the curvature: that of the unscented transform,
    or without a kappa the true Gaussian one.
    """
    n = len(laws)
    mean, spread, total = _unpack(state, n)
    rows, shock_sd = split(laws, coefficients)
    predicted = []
    jacobian = []
    products = {}
    for k, (law, row) in enumerate(zip(laws, rows, strict=True)):
        terms = dict(zip(law.monomials, row, strict=True))
        slopes = {j: terms[(j,)] for j in law.inputs}
        value = terms.get((), 0.0) + sum(slope * mean[j] for j, slope in slopes.items())
        if quadratic := {(m[0], m[1]): a for m, a in terms.items() if len(m) == 2}:
            products[k] = quadratic
        for (i, j), a in quadratic.items():
            value += a * (mean[i] * mean[j] + spread[j, i])
            slopes[i] = slopes[i] + a * mean[j]
            slopes[j] = slopes[j] + a * mean[i]
        predicted.append(value)
        jacobian.append(slopes)
    if kappa is None:
        curvature = _gaussian_curvature(products, spread, n)
    else:
        curvature = _unscented_curvature(products, spread, n, kappa)
    covariance = {}
    for k in range(n):
        left = [sum(g * _at(spread, i, j) for i, g in jacobian[k].items()) for j in range(n)]
        for q in range(k + 1):
            linear = sum(left[j] * g for j, g in jacobian[q].items())
            covariance[k, q] = linear + curvature.get((k, q), 0.0)
        covariance[k, k] += shock_sd[k] ** 2
    return _where_present(present, _pack(predicted, covariance, total), state)


def predict_square_root(
    state: Scalars, coefficients: Scalars, present: Any, *, laws: tuple[Law, ...], kappa: float
) -> Scalars:
    """The unscented prediction for any transition. The new L comes from a QR decomposition."""
    n = len(laws)
    mean, root, total = _unpack(state, n)
    steps, weights = sigma_rule(n, kappa)
    points = [mean[i] + sum(root[i, j] * steps[j] for j in range(i + 1)) for i in range(n)]
    images = expected_next(laws, coefficients, points, jnp)
    predicted = (weights * images).sum(1)
    shocks = np.eye(n)[..., None] * jnp.stack(split(laws, coefficients)[1])
    rows = list(jnp.concatenate([np.sqrt(weights) * (images - predicted[:, None]), shocks], 1))
    for j in range(n):  # modified Gram-Schmidt
        root[j, j] = jnp.sqrt((rows[j] ** 2).sum(0))
        direction = rows[j] / root[j, j]
        for i in range(j + 1, n):
            root[i, j] = (rows[i] * direction).sum(0)
            rows[i] = rows[i] - root[i, j] * direction
    return _where_present(present, _pack(list(predicted), root, total), state)


def sigma_rule(n: int, kappa: float) -> tuple[np.ndarray, np.ndarray]:
    """The 2n + 1 sigma points of a standard normal, (n, 2n + 1, 1), and their weights."""
    steps = math.sqrt(n + kappa) * np.hstack([np.zeros((n, 1)), np.eye(n), -np.eye(n)])
    weights = np.array([kappa, *[0.5] * (2 * n)]) / (n + kappa)
    return steps[..., None], weights[:, None]


def _unscented_curvature(
    products: dict[int, Triangle], covariance: Triangle, n: int, kappa: float
) -> Triangle:
    """(n + kappa) C C' - (C 1)(C 1)', where C_kc = L_c' A_k L_c for column c of L."""
    root = _cholesky(covariance, n)
    curvatures = {
        k: [
            sum(a * (root[i, c] * root[j, c]) for (i, j), a in terms.items() if i >= c)
            for c in range(n)
        ]
        for k, terms in products.items()
    }
    return {
        (k, q): (n + kappa) * sum(a * b for a, b in zip(curvatures[k], curvatures[q], strict=True))
        - sum(curvatures[k]) * sum(curvatures[q])
        for k in curvatures
        for q in curvatures
        if q <= k
    }


def _gaussian_curvature(products: dict[int, Triangle], covariance: Triangle, n: int) -> Triangle:
    """2 tr(A_k P A_q P), with A symmetric."""
    pairs = [(i, j) for i in range(n) for j in range(n)]
    scaled = {}
    for k, terms in products.items():
        scaled[k] = dict.fromkeys(pairs, 0.0)
        for (i, j), a in terms.items():
            for c in range(n):
                scaled[k][i, c] += a / 2 * _at(covariance, j, c)
                scaled[k][j, c] += a / 2 * _at(covariance, i, c)
    return {
        (k, q): 2 * sum(scaled[k][i, j] * scaled[q][j, i] for i, j in pairs)
        for k in scaled
        for q in scaled
        if q <= k
    }


def _downdate_cholesky(root: Triangle, n: int, k: int, precision: Any) -> Triangle:
    """L after a measure of factor k with precision d: the update's QR step, in closed form.

    With f the k-th row of L and a_j = 1 + d sum_{i >= j} f_i^2, column j becomes
    sqrt(a_{j+1} / a_j) (L_j - d f_j / a_{j+1} sum_{i > j} f_i L_i). No variance is subtracted.
    """
    new = dict(root)
    after = 1.0
    tail = [0.0] * n
    for j in range(k, -1, -1):
        f = root[k, j]
        total = after + precision * f**2
        keep = jnp.sqrt(after / total)
        pull = precision * f / after
        for i in range(j, n):
            new[i, j] = keep * (root[i, j] - pull * tail[i])
            tail[i] += f * root[i, j]
        after = total
    return new


def _cholesky(covariance: Triangle, n: int) -> Triangle:
    root: Triangle = {}
    for j in range(n):
        rest = [
            covariance[i, j] - sum(root[i, c] * root[j, c] for c in range(j)) for i in range(j, n)
        ]
        scale = rsqrt(rest[0])
        root |= {(i, j): value * scale for i, value in enumerate(rest, j)}
    return root


def _covariances_with(k: int, spread: Triangle, n: int, square_root: bool) -> Scalars:
    if square_root:
        return [sum(spread[i, j] * spread[k, j] for j in range(min(i, k) + 1)) for i in range(n)]
    return [_at(spread, i, k) for i in range(n)]


def _downdate(covariance: Triangle, column: Scalars, weight: Any) -> Triangle:
    return {(i, j): p - column[i] * (column[j] * weight) for (i, j), p in covariance.items()}


def _where_present(present: Any, new: Scalars, old: Scalars) -> Scalars:
    """After a person's last record the state stands still, since a quadratic could overflow."""
    return [jnp.where(present, a, b) for a, b in zip(new, old, strict=True)]


def _at(symmetric: Triangle, i: int, j: int) -> Any:
    return symmetric[max(i, j), min(i, j)]


def _unpack(state: Scalars, n: int) -> tuple[Scalars, Triangle, Any]:
    places = [(i, j) for i in range(n) for j in range(i + 1)]
    return state[:n], dict(zip(places, state[n:-1], strict=True)), state[-1]


def _pack(mean: Scalars, spread: Triangle, total: Any) -> Scalars:
    return [*mean, *(spread[place] for place in sorted(spread)), total]
