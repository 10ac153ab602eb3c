"""Simulated maximum likelihood.

L-BFGS runs in coordinates in which the outer product of the scores is the identity. They are
renewed after each round, since the curvature changes on the way. The solver's float32 leaves noise
of about 0.003 in the log likelihood of the NLSY sample, so the last steps go by the slope alone.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.careers.checks import listed
from dissertation.careers.likelihood import (
    N_SHOCKS,
    TAU,
    Information,
    Objective,
    chosen_names,
    count_shocks,
)
from dissertation.careers.model import Model
from dissertation.careers.solution import N_POINTS
from dissertation.numerics import storage
from dissertation.numerics.checks import require_count, require_number
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.maximize import maximize
from dissertation.numerics.plain import from_plain, to_plain
from dissertation.numerics.progress import Progress, tell
from dissertation.numerics.summary import Summary, summarize, yes_or_no

FORMAT = "dissertation.careers.fit"
VERSION = 1
_ROUND = 60  # evaluations
_LEAST_GAIN = 0.01  # of a round, in the log likelihood
_SMALL_ERROR = 0.01  # a standard deviation in log wages


@dataclass(frozen=True)
class Fit:
    """An estimated model.

    Attributes:
        model: With the estimates as its parameters.
        parameters: By name: `value`, `se`, and a `flag`. That is empty, "fixed", "unidentified", or
            "bound" for an error in wages whose standard deviation is estimated at zero (see
            `at_bound`).
        covariance: The inverse outer product of the scores, over the rows without a flag.
        log_likelihood: The sum over persons at the estimate, with wage densities in levels.
        statistic: The score statistic at the estimate, which is zero at a smooth maximum.
        converged: Whether that statistic is below the tolerance.
        message: How the search ended, and what is at zero or unidentified.
        n_persons: The number of persons in the panel.
        n_evaluations: Of the likelihood and its gradient, without those for persons' scores.
    """

    model: Model
    parameters: pd.DataFrame
    covariance: pd.DataFrame
    log_likelihood: float
    statistic: float
    converged: bool
    message: str
    n_persons: int
    n_evaluations: int

    @property
    def at_bound(self) -> pd.Series:
        """Whether each row of `parameters` is estimated on its bound."""
        return (self.parameters["flag"] == "bound").rename("at_bound")

    def summary(self) -> Summary:
        """The fit as text: sizes, convergence, and the parameters that were not held fixed."""
        is_fixed = self.parameters["flag"] == "fixed"
        facts = {
            "Persons": f"{self.n_persons:,}",
            "Parameters": f"{(~is_fixed).sum()} free, {is_fixed.sum()} fixed",
            "Log likelihood": f"{self.log_likelihood:.3f}",
            "Score statistic": f"{self.statistic:.3f}",
            "Converged": yes_or_no(self.converged),
        }
        title = f"Career model {self.model.family}, by simulated maximum likelihood"
        return summarize(title, facts, self.parameters[~is_fixed], [self.message])


def fit(
    model: Model,
    data: pd.DataFrame,
    *,
    free: Sequence[str] | None = None,
    n_points: int = N_POINTS,
    n_shocks: int | None = None,
    n_draws: int = N_SHOCKS,
    tau: float = TAU,
    shortcuts: bool = True,
    tolerance: float = 0.25,
    max_evaluations: int = 1500,
    seed: int = 0,
    progress: Progress = None,
) -> Fit:
    """Maximize `log_likelihood`. The maximum is a local one.

    A `ConvergenceWarning` tells of a search that stopped early, and of unidentified parameters.

    Args:
        model: Its parameters are the start values, and the values of those that are not free.
        data: A row for each person and year from age 16 on: `person`, `age` or `period`, `choice`,
            `wage` (dollars a year; empty if unknown), and `h` (years of schooling) and
            `last_choice`, which only the first row needs.
        free: The names of the parameters to estimate. None means all.
        n_points: Integration points for Emax in each period.
        n_shocks: Simulated shocks for each choice probability; 512 by default.
        n_draws: Another name for `n_shocks`. Give only one of the two.
        tau: The scale of the softmax that smooths choices, in dollars. It is positive.
        shortcuts: Give late periods fewer than `n_points`.
        tolerance: The search has converged when the score statistic is below this. A Newton step
            would then move no parameter by more than sqrt(tolerance) standard errors.
        max_evaluations: Of the likelihood and its gradient. To go on after them, pass the result's
            `model` again.
        seed: Of the points and the simulated shocks, which are the same at all parameters.
        progress: A function, such as `print`, that gets a line of text after each round.

    Example:
        >>> from dataclasses import replace
        >>> from dissertation import careers
        >>> from dissertation.careers.chapter import published_model
        >>> model = replace(published_model("kw1994_1"), n_periods=8)
        >>> data = careers.simulate(model, n_persons=200)
        >>> start = model.with_parameters({"wage.a.constant": 9.0})  # the truth is 9.21
        >>> fit = careers.fit(start, data, free=["wage.a.constant"])
        >>> fit.converged, round(fit.model.parameters["wage.a.constant"], 1)
        (True, 9.2)
    """
    require_count("max_evaluations", max_evaluations)
    require_number("tolerance", tolerance)
    asked = list(model.parameters) if free is None else chosen_names(model, free, "free")
    n_shocks = count_shocks(n_shocks, n_draws)
    objective = Objective(
        model, data, n_points=n_points, n_shocks=n_shocks, tau=tau, shortcuts=shortcuts, seed=seed
    )
    n_evaluations = 1
    previous = -np.inf
    while True:
        model, at_zero = _errors_at_zero(objective, model, asked)
        names = [name for name in asked if name not in at_zero] or asked
        values, scores = objective.scores(model, names)
        information = Information.of(scores)
        value = float(values.sum())
        statistic = information.statistic(objective.value_and_gradient(model, names)[1])
        where = f"after {n_evaluations} evaluations, with a score statistic of {statistic:,.2f}"
        tell(progress, f"Log likelihood {value:,.2f} {where}")
        is_stuck = value < previous + _LEAST_GAIN
        is_spent = n_evaluations >= max_evaluations
        if statistic < tolerance or is_stuck or is_spent:
            break
        budget = min(_ROUND, max_evaluations - n_evaluations)
        model, used = _search_round(
            objective, model, names, information.root, tolerance / 2, budget
        )
        n_evaluations = n_evaluations + used
        previous = value

    converged = statistic < tolerance
    stop = "Reached max_evaluations" if is_spent else "Found no further ascent"
    message = f"{'Converged' if converged else stop} {where}."
    if at_zero:
        message += f" The best value of {listed(at_zero)} is zero."
    lost = [name for name, known in zip(names, information.is_identified, strict=True) if not known]
    if lost:
        message += f" The panel does not identify {listed(lost)}."
    if lost or not converged:
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    covariance = pd.DataFrame(information.root @ information.root.T, names, names)
    covariance = covariance.drop(index=lost, columns=lost)
    table = pd.DataFrame({"value": model.parameters}).rename_axis("name")
    table["se"] = pd.Series(np.sqrt(np.diag(covariance)), covariance.index)
    flags = dict.fromkeys(names, "") | dict.fromkeys(lost, "unidentified")
    flags |= dict.fromkeys(at_zero, "bound")
    table["flag"] = [flags.get(name, "fixed") for name in table.index]
    n_persons = len(objective.panel.ids)
    return Fit(
        model, table, covariance, value, statistic, converged, message, n_persons, n_evaluations
    )


def _errors_at_zero(
    objective: Objective, model: Model, names: list[str]
) -> tuple[Model, list[str]]:
    """The model with tiny errors in wages moved to zero or away from it, and those at zero.

    The simulated likelihood has a kink at zero, where no slope vanishes and the search would stall.
    """

    def log_likelihood(model: Model) -> float:
        try:
            return float(objective.contributions(model).log_likelihood.sum())
        except ValueError:  # wages without any noise
            return -np.inf

    at_zero = []
    for name in names:
        if name.startswith("meas_error") and abs(model.parameters[name]) < _SMALL_ERROR:
            candidates = [model.with_parameters({name: sd}) for sd in (0, 2 * _SMALL_ERROR)]
            model = max(candidates, key=log_likelihood)
            at_zero += [name] * (model.parameters[name] == 0)
    return model, at_zero


def _search_round(
    objective: Objective,
    start: Model,
    names: list[str],
    scale: np.ndarray,
    tolerance: float,
    budget: int,
) -> tuple[Model, int]:
    """The best model of one round, and the number of evaluations."""

    def model_at(values: np.ndarray) -> Model:
        return start.with_parameters(dict(zip(names, values, strict=True)))

    def evaluate(values: np.ndarray) -> tuple[float, np.ndarray]:
        try:
            return objective.value_and_gradient(model_at(values), names)
        except ValueError:  # no model, as with a negative discount factor
            return -np.inf, np.zeros(len(values))

    origin = np.array([start.parameters[name] for name in names])
    found = maximize(evaluate, origin, scale, tolerance=tolerance, budget=budget, noise=_LEAST_GAIN)
    return model_at(found.point), found.n_evaluations


def save_fit(fit: Fit, path: storage.PathLike) -> None:
    """Write the model and all results as JSON. It holds no person's data, and no code.

    Args:
        fit: A result of `fit`.
        path: The file to write. An existing one is replaced.

    Example:
        >>> from dataclasses import replace
        >>> from dissertation import careers
        >>> from dissertation.careers.chapter import published_model
        >>> model = replace(published_model("kw1994_1"), n_periods=8)
        >>> data = careers.simulate(model, n_persons=200)
        >>> careers.save_fit(careers.fit(model, data, free=["wage.a.constant"]), "fit.json")
        >>> careers.load_fit("fit.json").n_persons
        200
    """
    storage.save({"fit": to_plain(fit)}, path, name=FORMAT, version=VERSION)


def load_fit(path: storage.PathLike) -> Fit:
    """Read what `save_fit` wrote.

    Args:
        path: The JSON file.

    Example:
        >>> from dataclasses import replace
        >>> from dissertation import careers
        >>> from dissertation.careers.chapter import published_model
        >>> model = replace(published_model("kw1994_1"), n_periods=8)
        >>> data = careers.simulate(model, n_persons=200)
        >>> fit = careers.fit(model, data, free=["wage.a.constant"])
        >>> careers.save_fit(fit, "fit.json")
        >>> careers.load_fit("fit.json").model == fit.model
        True
    """
    return storage.load(
        path, lambda content: from_plain(Fit, content["fit"]), name=FORMAT, version=VERSION
    )
