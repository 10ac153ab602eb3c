"""Least squares with fixed effects, and classical, robust, clustered and bootstrap errors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.demography.checks import Array, numeric_column
from dissertation.numerics.checks import require_columns, require_count
from dissertation.numerics.regression import Design, p_value
from dissertation.numerics.resampling import rademacher_weights, standard_error
from dissertation.numerics.summary import Summary, summarize


@dataclass(frozen=True, eq=False)
class Regression:
    """A fitted regression with N observations, K parameters and G clusters.

    Attributes:
        parameters: One row for each regressor, with the columns
            `value`;
            `se_classical` and `p_classical`, on N - K degrees of freedom;
            `se_robust`, which is HC1;
            with clusters, `se_clustered` and `p_clustered`, with the variance factor
            G/(G-1) (N-1)/(N-K) and G - 1 degrees of freedom;
            with draws, `se_bootstrap`, the spread of the wild cluster bootstrap with the same
            factor, and `p_bootstrap`, from its t statistics with a zero coefficient imposed.
        n_observations: N, the rows without missing values.
        n_parameters: K, which counts the constant and all independent dummies.
        n_clusters: G, or None.
        r_squared, adjusted_r_squared: Of the whole model, fixed effects included.
    """

    parameters: pd.DataFrame
    n_observations: int
    n_parameters: int
    n_clusters: int | None
    r_squared: float
    adjusted_r_squared: float

    def summary(self) -> Summary:
        """The sample, the fit and the coefficients, which stand in columns, as text."""
        facts: dict[str, object] = {
            "Observations": f"{self.n_observations:,}",
            "Parameters": f"{self.n_parameters:,}",
            "Clusters": "none" if self.n_clusters is None else f"{self.n_clusters:,}",
            "R-squared": f"{self.r_squared:.4f}",
            "Adjusted R-squared": f"{self.adjusted_r_squared:.4f}",
        }
        return summarize("Least squares", facts, self.parameters.T)


def design_of(data: pd.DataFrame, regressors: list[str], effects: list[str]) -> Design:
    """These columns, a constant, and dummies for the values of each of `effects`."""
    dummies = np.column_stack([np.ones(len(data)), *(indicators(data[name]) for name in effects)])
    x = np.column_stack([numeric_column("data", data, name) for name in regressors])
    return Design(x, regressors, dummies)


def regress(
    data: pd.DataFrame,
    outcome: str,
    regressors: Sequence[str],
    *,
    effects: Sequence[str] = (),
    cluster: str | None = None,
    n_draws: int = 0,
    seed: int = 0,
) -> Regression:
    """Regress a column on others, a constant and fixed effects.

    Args:
        data: One row for each observation. Rows with a missing value are dropped.
        outcome: The column to explain.
        regressors: The columns whose coefficients are reported.
        effects: Columns whose values each get a dummy. The dummies are dense: hundreds are fine,
            not many thousands.
        cluster: The column by which errors are clustered.
        n_draws: Draws of a wild bootstrap with one random sign per cluster; 0 for none.
        seed: Fixes the signs.

    Example:
        >>> import pandas as pd
        >>> from dissertation import demography
        >>> data = pd.DataFrame({"state": list("aaabbb"), "x": [0, 1, 2, 1, 2, 3]})
        >>> data["y"] = [0.1, 2.0, 3.9, 6.9, 9.1, 11.1]
        >>> fit = demography.regress(data, "y", ["x"], effects=["state"])
        >>> fit.parameters[["value", "se_classical"]].round(2)
                   value  se_classical
        regressor
        x            2.0          0.06
    """
    regressors, effects = _names(regressors), _names(effects)
    used = list(dict.fromkeys([outcome, *regressors, *effects, *([cluster] if cluster else [])]))
    require_columns("data", data, used)
    require_count("n_draws", n_draws, 0)
    if not regressors:
        raise ValueError("regressors is empty.")
    if n_draws and (cluster is None or n_draws < 2):
        raise ValueError("The wild bootstrap needs a cluster column and at least two draws.")
    data = data[used].dropna()
    design = design_of(data, regressors, effects)
    y = numeric_column("data", data, outcome)
    coefficients = design.influence @ y
    residuals = design.residuals(y)
    rows = len(y)
    freedom = len(y) - design.n_parameters

    classical = np.sqrt(residuals @ residuals / freedom * (design.influence**2).sum(axis=1))
    estimates = {
        "value": coefficients,
        "se_classical": classical,
        "p_classical": p_value(coefficients / classical, freedom),
        "se_robust": np.sqrt(rows / freedom * design.influence**2 @ residuals**2),
    }
    groups = None
    if cluster:
        members = indicators(data[cluster])
        if (groups := members.shape[1]) < 2:
            raise ValueError(f"The column {cluster} has one value, but clustering needs several.")
        scores = design.scores(residuals, members.argmax(axis=1), groups).T
        scale = np.sqrt(design.cluster_factor(groups))
        clustered = scale * np.linalg.norm(scores, axis=1)
        estimates["se_clustered"] = clustered
        estimates["p_clustered"] = p_value(coefficients / clustered, groups - 1)
        if n_draws:
            signs = rademacher_weights(groups, n_draws, seed)
            estimates["se_bootstrap"] = scale * standard_error((scores @ signs).T)
            estimates["p_bootstrap"] = np.array(
                [_bootstrap_p(design, y, k, members, signs) for k in range(len(regressors))]
            )
    unexplained = float(residuals @ residuals / (rows * y.var()))
    return Regression(
        parameters=pd.DataFrame(estimates, index=pd.Index(regressors, name="regressor")),
        n_observations=rows,
        n_parameters=design.n_parameters,
        n_clusters=groups,
        r_squared=1 - unexplained,
        adjusted_r_squared=1 - unexplained * (rows - 1) / freedom,
    )


def indicators(labels: pd.Series) -> Array:
    """[row, value], with the values sorted."""
    codes, values = pd.factorize(labels, sort=True)
    return (codes[:, None] == np.arange(len(values))).astype(np.float64)


def _names(names: Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _bootstrap_p(design: Design, y: Array, k: int, members: Array, signs: Array) -> float:
    """The restricted wild cluster bootstrap of the t statistic of coefficient k.

    A draw's coefficient and cluster scores are linear in its signs, so no draw is refitted.
    """
    influence = design.influence[k]
    restricted = design.residuals(y) + influence * (influence @ y) / (influence @ influence)
    by_cluster = members * restricted[:, None]
    scores = (members * influence[:, None]).T @ design.residuals(by_cluster)
    signs = np.column_stack([np.ones(len(signs)), signs])  # first, the sample itself
    statistics = np.abs(influence @ by_cluster @ signs) / np.linalg.norm(scores @ signs, axis=0)
    return float(np.mean(statistics >= statistics[0] * (1 - 1e-10)))
