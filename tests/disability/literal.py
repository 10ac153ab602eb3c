"""The estimator as the chapter writes it: a loop over kernels, and no shared code."""

import numpy as np
from scipy.special import expit
from scipy.stats import multivariate_normal

R3, DELTA, E = 1 / 11, 0.04, 0.9


def density(indices, member, rates, weights=None):
    n, own = len(indices), np.flatnonzero(member)
    weights = np.ones(n) if weights is None else weights
    mean = np.average(indices[own], axis=0, weights=weights[own])
    centered = indices[own] - mean
    covariance = (weights[own] * centered.T) @ centered / (weights[own].sum() - 1)
    factors = np.ones(n)
    for rate in rates:
        f = np.zeros(n)
        for j in own:
            kernel = multivariate_normal(indices[j], (n**-rate * factors[j]) ** 2 * covariance)
            f += weights[j] * kernel.pdf(indices) * (np.arange(n) != j)
        f /= np.where(member, n - 1, n)
        g = f / np.exp(np.average(np.log(f[own]), weights=weights[own]))
        d = expit(n**0.01 * (g - 1 / np.log(n)))
        factors = (d * g + (1 - d) / np.log(n)) ** -0.5
    return f


def final_loglike(y, indices, pilot_indices):
    n, lifted = len(y), []
    for s in (0, 1):
        c = np.percentile(density(pilot_indices, y == s, [R3, R3]) / np.mean(y == s), 1)
        f = density(indices, y == s, [(R3 - DELTA) / 4, (R3 - DELTA / 2) / 2, R3])
        lifted.append(
            f + c * n ** (-R3 * E) * expit(-(n ** (E * R3 / 4)) * (f - n ** (-E * R3 / 5)))
        )
    p, tau = lifted[1] / sum(lifted), np.ones(n)
    for v in pilot_indices.T:
        tau *= expit(n ** (1 / 12) * (v - np.percentile(v, 1)))
        tau *= expit(n ** (1 / 12) * (np.percentile(v, 99) - v))
    return tau @ (y * np.log(p) + (1 - y) * np.log(1 - p))
