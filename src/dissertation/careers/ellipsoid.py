"""The sampling distribution of the estimates, in coordinates in which it is standard normal."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtr, chdtri

from dissertation.careers.checks import require_known
from dissertation.careers.model import Model
from dissertation.careers.shocks import PARAMETERS

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Ellipsoid:
    """theta = center + factor z. The confidence set is a ball in z."""

    names: list[str]
    center: np.ndarray
    factor: np.ndarray

    @property
    def rank(self) -> int:
        return self.factor.shape[1]

    def parameters(self, z: np.ndarray) -> dict[str, float]:
        return dict(zip(self.names, (self.center + self.factor @ z).tolist(), strict=True))

    def draw(self, number: int, seed: int) -> np.ndarray:
        """A draw depends on its number alone, not on the block that it is in."""
        return np.random.default_rng([seed, PARAMETERS, number]).standard_normal(self.rank)


def squared_radius(rank: int, level: float) -> float:
    """Of the confidence set: a quantile of the chi-square distribution."""
    return float(chdtri(rank, 1 - level))


def made_uniform(z: np.ndarray, level: float) -> np.ndarray:
    """A standard normal draw, stretched so that it is uniform in the confidence set."""
    rank = len(z)
    distance = z @ z
    return z * np.sqrt(squared_radius(rank, level) / distance) * chdtr(rank, distance) ** (1 / rank)


def ellipsoid_of(model: Model, covariance: pd.DataFrame) -> Ellipsoid:
    """Parameters that the covariance leaves out, or gives no variance, stay at their values."""
    if not isinstance(covariance, pd.DataFrame) or covariance.empty:
        raise ValueError("The covariance must be a DataFrame with parameters as index and columns.")
    names = list(covariance.index)
    require_known([*names, *covariance.columns], model.parameters, "the covariance")
    if len(set(names)) < len(names) or sorted(names) != sorted(covariance.columns):
        raise ValueError("The covariance must name each parameter once in its index and columns.")
    matrix = covariance[names].apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float)

    def refuse(is_wrong: np.ndarray, problem: str) -> None:
        if is_wrong.any():
            row, column = np.argwhere(is_wrong)[0]
            raise ValueError(f"The covariance {problem}: see {names[row]} with {names[column]}.")

    refuse(~np.isfinite(matrix), "has an entry that is no finite number")
    refuse(np.diag(np.diag(matrix) < 0), "is not positive semidefinite, as a variance is negative")
    # Variances span 13 orders of magnitude, so the work is done on the correlations.
    se = np.sqrt(np.diag(matrix))
    scale = np.where(se > 0, se, 1)
    correlation = matrix / np.outer(scale, scale)
    refuse(np.abs(correlation - correlation.T) > 1e-6, "is not symmetric")
    variances, axes = np.linalg.eigh(correlation)
    if variances[0] < -_ROUNDING:
        involved = " and ".join(names[i] for i in np.argsort(-np.abs(axes[:, 0]))[:2])
        raise ValueError(
            "The covariance is not positive semidefinite: its correlation matrix has the "
            f"eigenvalue {variances[0]:.3g}, mostly along {involved}."
        )
    is_kept = variances > _ROUNDING
    if not is_kept.any():
        raise ValueError("The covariance is zero, so there is nothing to draw.")
    if is_kept.all():
        root = np.linalg.cholesky(correlation)
    else:
        root = axes[:, is_kept] * np.sqrt(variances[is_kept])
    return Ellipsoid(names, np.array([model.parameters[n] for n in names]), se[:, None] * root)
