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
    """The log likelihood at one point.

    Attributes:
        total: The sum over persons, also called `log_likelihood`.
        by_person: Each person's part, also called `contributions`.
        gradient: The derivative of `total`, with the index of the table of parameters. It covers
            fixed ones too, and is None unless it was asked for.
    """

    total: float
    by_person: pd.Series
    gradient: pd.Series | None

    @property
    def log_likelihood(self) -> float:
        """The same as `total`."""
        return self.total

    @property
    def contributions(self) -> pd.Series:
        """The same as `by_person`."""
        return self.by_person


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
    """The log likelihood of a panel at given parameters.

    Args:
        model: The factors, their measures and their transitions.
        parameters: A filled `parameter_table`, or the `parameters` of a fit.
        data: A row for each person and period, and a column for each measure. Rows may be absent,
            and empty cells are skipped.
        method: The "unscented" filter takes a closed form if all transitions are linear, translog
            or constant, and the square-root form otherwise; "square_root" takes the latter always.
            Both give the same number. "exact_moments" puts the true moments of a quadratic in place
            of the sigma points.
        gradient: Whether to compute the derivatives too.
        person: The column of persons. If it is left at "id" and the data has no such column, a
            column `person` is taken.
        period: The column of periods, whose values are among the model's.

    Example:
        >>> import pandas as pd
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> parameters = aging.parameter_table(model).fillna({"value": 0.5})
        >>> data = pd.DataFrame({"person": [1], "period": 0, "test": 0.5, "grade": None})
        >>> round(aging.log_likelihood(model, parameters, data).total, 3)  # N(0.5, 0.5) at its mean
        -0.572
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
