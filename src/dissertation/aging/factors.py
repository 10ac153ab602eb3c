"""Each person's factors, given the measures so far (filtered) or all of them (smoothed)."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd

from dissertation.aging.filtering import Filter, Method
from dissertation.aging.kalman import sigma_rule
from dissertation.aging.model import Model
from dissertation.aging.panel import Block, read_panel
from dissertation.aging.parameters import Layout
from dissertation.aging.runtime import jax_session
from dissertation.aging.transitions import expected_next

Moments = tuple[np.ndarray, np.ndarray]


def estimate_factors(
    model: Model,
    parameters: pd.DataFrame,
    data: pd.DataFrame,
    *,
    smoothed: bool = False,
    forecast: bool = False,
    method: Method = "unscented",
    person: str = "id",
    period: str = "period",
) -> pd.DataFrame:
    """Each person's factors, as far as the measures reveal them.

    Args:
        model: The factors, their measures and their transitions.
        parameters: A filled `parameter_table`, or the `parameters` of a fit.
        data: A row for each person and period, and a column for each measure. Rows may be absent,
            and empty cells are skipped.
        smoothed: True uses all of a person's measures; False those up to each period.
        forecast: Whether rows run on to the model's last period, for the dead too.
        method: The filter; see `log_likelihood`.
        person: The column of persons. If it is left at "id" and the data has no such column, a
            column `person` is taken.
        period: The column of periods, whose values are among the model's.

    Returns:
        Each factor's mean, and its standard deviation as `<factor>_sd`, by person and period. Rows
        run from the model's first period to the person's last record, a death included. Rows in
        which the filter overflows are left out with a warning.

    Example:
        >>> import pandas as pd
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> parameters = aging.parameter_table(model).fillna({"value": 0.5})
        >>> data = pd.DataFrame({"person": [1], "period": 0, "test": 1.5, "grade": None})
        >>> aging.estimate_factors(model, parameters, data).round(2)
           person  period  skill  skill_sd
        0       1       0    1.0      0.35
    """
    layout = Layout(model)
    values = layout.vector(parameters)
    panel = read_panel(layout, data, person, period)
    n_periods = len(layout.periods)
    n = len(layout.factors)
    whole = replace(panel, last=np.full_like(panel.last, n_periods - 1)) if forecast else panel
    table = np.full((len(panel.persons), n_periods, 2 * n), np.nan)
    with jax_session(), np.errstate(all="ignore"):
        kalman = Filter(layout, whole, method)
        for block in whole.blocks:
            predicted, path = _filtered(kalman, values, block)
            if smoothed:
                path = _smoothed(layout, values, predicted, path, panel.last[block.persons])
            for t, (mean, covariance) in enumerate(path):
                table[block.persons, t] = np.hstack([mean, np.sqrt(covariance.diagonal(0, 1, 2))])
    wanted = np.arange(n_periods) <= whole.last[:, None]
    finite = np.isfinite(table).all(2)
    if lost := (wanted & ~finite).sum():
        warnings.warn(f"The filter overflowed in {lost} left-out rows.", RuntimeWarning, 2)
    who, when = np.nonzero(wanted & finite)
    columns = [*layout.factors, *(f"{name}_sd" for name in layout.factors)]
    rows = pd.DataFrame({panel.persons.name: panel.persons[who]})
    rows[period] = np.array(layout.periods)[when]
    return rows.join(pd.DataFrame(table[who, when], columns=columns))


def _filtered(
    kalman: Filter, values: np.ndarray, block: Block
) -> tuple[list[Moments], list[Moments]]:
    """The moments before and after each period's measures."""
    records, last = kalman.run(values, block)
    before = [record.state for record in records if record.step is kalman.update]
    after = [record.state for record in records if record.step is kalman.predict] + [last]
    size = len(block.persons)
    predicted, filtered = (
        [kalman.moments(np.asarray(state)[:, :size]) for state in states]
        for states in (before, after)
    )
    return predicted, filtered


def _smoothed(
    layout: Layout,
    values: np.ndarray,
    predicted: list[Moments],
    filtered: list[Moments],
    last: np.ndarray,
) -> list[Moments]:
    """The backward pass, with the gain Cov(x[t], x[t+1]) Var(x[t+1])^-1.

    Sigma points give that covariance; for a quadratic they are exact, so all filters share them.
    """
    steps, weights = sigma_rule(len(layout.factors), layout.model.kappa)
    path = [(mean.copy(), covariance.copy()) for mean, covariance in filtered]
    for t in range(len(path) - 2, -1, -1):
        who = (last > t) & np.isfinite(path[t + 1][1]).all((1, 2))
        mean, covariance = (moment[who] for moment in filtered[t])
        next_mean, next_covariance = (moment[who] for moment in predicted[t + 1])
        offsets = np.linalg.cholesky(covariance) @ steps[..., 0]
        points = (mean[..., None] + offsets).swapaxes(0, 1)
        images = expected_next(layout.laws, values[layout.steps[t]], points)
        cross = np.einsum("pis,s,kps->pki", offsets, weights[:, 0], images)
        gain = np.linalg.solve(next_covariance, cross).swapaxes(1, 2)
        path[t][0][who] += np.einsum("pik,pk->pi", gain, path[t + 1][0][who] - next_mean)
        path[t][1][who] += gain @ (path[t + 1][1][who] - next_covariance) @ gain.swapaxes(1, 2)
        path[t][0][(last > t) & ~who] = np.nan
    return path
