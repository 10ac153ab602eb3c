"""Probits and linear models, reported as predictions averaged over the sample's controls."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.special import ndtr

from dissertation.insurance.model import Array
from dissertation.numerics.probit import fit_probit
from dissertation.numerics.regression import least_squares


def average_predictions(
    frame: pd.DataFrame,
    outcome: str,
    *,
    cells: Sequence[str],
    controls: Sequence[str],
    probit: bool = False,
    weight: str | None = None,
) -> pd.Series:
    """The mean prediction if everybody were in one cell and kept their controls, for each cell.

    All regressors are categorical, so equal rows are first collapsed into weighted means.
    """
    mass = frame[weight] if weight else pd.Series(1.0, frame.index)
    sums = pd.DataFrame({"mass": mass, "total": mass * frame[outcome]})
    groups = sums.groupby([frame[name] for name in [*cells, *controls]], observed=True).sum()
    groups = groups[groups["mass"] > 0]
    if groups.empty:
        raise ValueError(f"There are no observations of {outcome}.")
    keys = groups.index.to_frame(index=False)
    by_cell = keys.groupby(list(cells), observed=True)
    blocks = [_dummies(by_cell.ngroup()), *(_dummies(keys[name])[:, 1:] for name in controls)]
    design = sparse.hstack(blocks, format="csr")
    means = (groups["total"] / groups["mass"]).to_numpy()
    weights = (groups["mass"] / groups["mass"].sum()).to_numpy()
    fit = fit_probit if probit else least_squares
    coefficients = fit(design, means, weights)
    count = by_cell.ngroups
    rest = design[:, count:] @ coefficients[count:]
    link = ndtr if probit else np.asarray
    averages = [weights @ link(effect + rest) for effect in coefficients[:count]]
    return pd.Series(averages, by_cell.size().index, name=outcome)


def linear_predictions(
    outcome: pd.Series, regressors: pd.DataFrame, *scenarios: pd.DataFrame
) -> list[Array]:
    """Least squares with a constant, and its predictions for other values of the regressors."""
    design = regressors.assign(constant=1.0)
    coefficients = least_squares(design.to_numpy(float), outcome.to_numpy(float))
    return [case.assign(constant=1.0).to_numpy(float) @ coefficients for case in scenarios]


def earnings_by_tenure(workers: pd.DataFrame, tenures: Sequence[float]) -> pd.DataFrame:
    """Mean predicted earnings by `education` (columns) and years of `tenure` (rows).

    `log_earnings` is regressed on a quadratic in tenure for each education group, which also has
    its own level. All other columns are controls.
    """
    controls = workers.drop(columns=["log_earnings", "education", "tenure"])
    groups = list(workers["education"].unique())

    def regressors(education: pd.Series | str, tenure: pd.Series | float) -> pd.DataFrame:
        terms = {
            f"{group}_{power}": (education == group) * tenure**power
            for group in groups
            for power in range(3)
        }
        return controls.assign(**terms)

    observed = regressors(workers["education"], workers["tenure"])
    cases = [regressors(group, tenure) for tenure in tenures for group in groups]
    predicted = linear_predictions(workers["log_earnings"], observed, *cases)
    means = np.exp(predicted).mean(axis=1).reshape(len(tenures), -1)
    return pd.DataFrame(means, pd.Index(tenures, name="tenure"), groups)


def _dummies(values: pd.Series) -> sparse.csr_array:
    codes = pd.factorize(values, sort=True)[0]
    return sparse.csr_array((np.ones(len(codes)), (np.arange(len(codes)), codes)))
