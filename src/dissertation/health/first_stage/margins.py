"""Distributions with their weighted maximum likelihood estimates, for M-steps (Appendix D.3)."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

TINY = 1e-12


@dataclass(frozen=True)
class Normal:
    mean: float
    variance: float

    @classmethod
    def fit(cls, x: np.ndarray, weights: np.ndarray) -> Self:
        mean = np.average(x, weights=weights)
        return cls(float(mean), max(float(np.average((x - mean) ** 2, weights=weights)), TINY))

    def log_density(self, x: np.ndarray) -> np.ndarray:
        return -(self.score(x) ** 2 + np.log(2 * np.pi * self.variance)) / 2

    def score(self, x: np.ndarray) -> np.ndarray:
        """The standard normal value with the same rank."""
        return (x - self.mean) / np.sqrt(self.variance)

    def at_score(self, z: np.ndarray) -> np.ndarray:
        return self.mean + np.sqrt(self.variance) * z


@dataclass(frozen=True)
class Laplace:
    """Asymmetric, as in Yu and Zhang (2005): the share `p` lies below the `mode`."""

    mode: float
    scale: float
    p: float

    @classmethod
    def fit(cls, x: np.ndarray, weights: np.ndarray) -> Self:
        """With A+ and A- the mean positive and negative parts of x - mode, the likelihood falls in
        sqrt(A+) + sqrt(A-). That is concave between data points, so the best is one of them."""
        order = np.argsort(x)
        x = x[order]
        weights = weights[order] / weights.sum()
        below = np.maximum(x * weights.cumsum() - (x * weights).cumsum(), TINY)
        above = np.maximum(below + weights @ x - x, TINY)
        best = int((np.sqrt(above) + np.sqrt(below)).argmin())
        up, down = np.sqrt(above[best]), np.sqrt(below[best])
        return cls(float(x[best]), float(up * down), float(down / (up + down)))

    def log_density(self, x: np.ndarray) -> np.ndarray:
        distance = (x - self.mode) / self.scale
        return np.log(self.p * (1 - self.p) / self.scale) - distance * (self.p - (distance < 0))

    def score(self, x: np.ndarray) -> np.ndarray:
        distance = np.abs(x - self.mode) / self.scale
        lower = np.maximum(self.p * np.exp(-(1 - self.p) * distance), TINY)
        upper = np.maximum((1 - self.p) * np.exp(-self.p * distance), TINY)
        return np.where(x < self.mode, ndtri(lower), -ndtri(upper))

    def at_score(self, z: np.ndarray) -> np.ndarray:
        lower = np.log(ndtr(z) / self.p) / (1 - self.p)
        upper = -np.log(ndtr(-z) / (1 - self.p)) / self.p
        return self.mode + self.scale * np.where(ndtr(z) < self.p, lower, upper)


@dataclass(frozen=True)
class Copula:
    """Gaussian. Its data are pairs of normal scores, whose correlation is `rho`."""

    rho: float

    @classmethod
    def fit(cls, z: np.ndarray, weights: np.ndarray) -> Self:
        """The best root of rho^3 - B rho^2 + (A - 1) rho - B, where A is the mean sum of squares
        and B the mean product. The paper swaps the two."""
        squares = np.average((z**2).sum(axis=1), weights=weights)
        product = np.average(z.prod(axis=1), weights=weights)
        roots = np.clip(np.roots([1, -product, squares - 1, -product]).real, -1 + 1e-9, 1 - 1e-9)
        return max((cls(float(r)) for r in roots), key=lambda c: weights @ c.log_density(z))

    def log_density(self, z: np.ndarray) -> np.ndarray:
        rho = self.rho
        rest = 1 - self.rho**2
        quadratic = rho**2 * (z**2).sum(axis=1) - 2 * rho * z.prod(axis=1)
        return -(np.log(rest) + quadratic / rest) / 2
