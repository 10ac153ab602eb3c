"""The log likelihood at given parameters."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.aging.filtering import Filter, Method
from dissertation.aging.model import Model
from dissertation.aging.panel import read_panel
from dissertation.aging.parameters import Layout, keys_of
from dissertation.aging.runtime import jax_session


@dataclass(frozen=True)
class Likelihood:
    """`gradient` has the index of the parameters and covers fixed ones too; None unless asked."""

    total: float
    by_person: pd.Series
    gradient: pd.Series | None


def log_likelihood(
    model: Model,
    parameters: pd.DataFrame,
    data: pd.DataFrame,
    *,
    method: Method = "unscented",
    gradient: bool = False,
    person: str = "id",
    period: str = "period",
) -> Likelihood:
    """The log likelihood of a panel with a row for each person and period; empty cells are skipped.

    The "unscented" filter takes a closed form if all transitions are linear, translog or constant,
    and the square-root form otherwise; "square_root" takes the latter always. Both give the same
    number. "exact_moments" puts the true moments of a quadratic in place of the sigma points.
    """
    layout = Layout(model)
    values = layout.vector(parameters)
    panel = read_panel(layout, data, person, period)
    derivatives = None
    with jax_session():
        kalman = Filter(layout, panel, method)
        by_person = kalman.by_person(values)
        if (broken := ~np.isfinite(by_person)).any():
            raise FloatingPointError(
                f"The filter broke down for person {panel.persons[broken.argmax()]}: at these "
                "parameters a state overflows, or its covariance is singular."
            )
        if gradient:
            in_given_order = kalman.gradient(values)[1][layout.positions(keys_of(parameters))]
            derivatives = pd.Series(in_given_order, parameters.index, name="gradient")
    return Likelihood(
        float(by_person.sum()), pd.Series(by_person, panel.persons, name="loglike"), derivatives
    )
