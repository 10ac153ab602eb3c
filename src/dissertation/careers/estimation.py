"""Simulated maximum likelihood.

L-BFGS runs in coordinates in which the outer product of the scores is the identity. They are
renewed after each round, since the curvature changes on the way. The solver's float32 leaves noise
of about 0.003 in the log likelihood of the NLSY sample, so the last steps go by the slope alone.
"""

import contextlib
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from dissertation.careers.checks import listed
from dissertation.careers.likelihood import N_DRAWS, TAU, Information, Objective, chosen_names
from dissertation.careers.model import Model
from dissertation.careers.solution import N_POINTS
from dissertation.numerics import storage
from dissertation.numerics.checks import require_count, require_number
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.plain import from_plain, to_plain
from dissertation.numerics.progress import Progress, tell

FORMAT, VERSION = "dissertation.careers.fit", 1
_ROUND = 60  # evaluations
_LEAST_GAIN = 0.01  # of a round, in the log likelihood
_SMALL_ERROR = 0.01  # a standard deviation in log wages
_PROBE = 0.01  # of a Newton step


@dataclass(frozen=True)
class Fit:
    """An estimated model.

    Attributes:
        model: With the estimates as its parameters.
        parameters: By name: `value`, `se`, and a `flag`. That is empty, "fixed", "unidentified",
            or "bound" for an error in wages whose standard deviation is estimated at zero.
        covariance: The inverse outer product of the scores, over the rows without a flag.
        statistic: The score statistic at the estimate, which is zero at a smooth maximum.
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


@dataclass(frozen=True)
class _Trial:
    """A point of the search, in its coordinates."""

    x: np.ndarray
    value: float
    slope: np.ndarray

    @property
    def statistic(self) -> float:
        return float(self.slope @ self.slope)


def fit(
    model: Model,
    data: pd.DataFrame,
    *,
    free: Sequence[str] | None = None,
    n_points: int = N_POINTS,
    n_draws: int = N_DRAWS,
    tau: float = TAU,
    shortcuts: bool = True,
    tolerance: float = 0.25,
    max_evaluations: int = 1500,
    seed: int = 0,
    progress: Progress = None,
) -> Fit:
    """Maximize `log_likelihood` over the parameters `free` (default: all), from those of `model`.

    The search has converged when the score statistic is below `tolerance`. A Newton step would then
    move no parameter by more than sqrt(tolerance) standard errors. The maximum is a local one.
    To go on after `max_evaluations`, pass the result's `model` again.
    """
    require_count("max_evaluations", max_evaluations)
    require_number("tolerance", tolerance)
    asked = list(model.parameters) if free is None else chosen_names(model, free, "free")
    objective = Objective(
        model, data, n_points=n_points, n_draws=n_draws, tau=tau, shortcuts=shortcuts, seed=seed
    )
    n_evaluations, previous = 1, -np.inf
    while True:
        model, at_zero = _settle_errors(objective, model, asked)
        names = [name for name in asked if name not in at_zero] or asked
        values, scores = objective.scores(model, names)
        information, value = Information.of(scores), float(values.sum())
        statistic = information.statistic(objective.value_and_gradient(model, names)[1])
        where = f"after {n_evaluations} evaluations, with a score statistic of {statistic:,.2f}"
        tell(progress, f"Log likelihood {value:,.2f} {where}")
        is_stuck, is_spent = value < previous + _LEAST_GAIN, n_evaluations >= max_evaluations
        if statistic < tolerance or is_stuck or is_spent:
            break
        budget = min(_ROUND, max_evaluations - n_evaluations)
        model, used = _climb(objective, model, names, information.root, tolerance / 2, budget)
        n_evaluations, previous = n_evaluations + used, value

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


def _settle_errors(objective: Objective, model: Model, names: list[str]) -> tuple[Model, list[str]]:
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
            rivals = [model.with_parameters({name: sd}) for sd in (0, 2 * _SMALL_ERROR)]
            model = max(rivals, key=log_likelihood)
            at_zero += [name] * (model.parameters[name] == 0)
    return model, at_zero


def _climb(
    objective: Objective,
    start: Model,
    names: list[str],
    root: np.ndarray,
    tolerance: float,
    budget: int,
) -> tuple[Model, int]:
    """The best model of one round, and the number of evaluations."""
    origin = np.array([start.parameters[name] for name in names])
    trials: list[_Trial] = []

    def model_at(x: np.ndarray) -> Model:
        return start.with_parameters(dict(zip(names, origin + root @ x, strict=True)))

    def evaluate(x: np.ndarray) -> _Trial:
        if len(trials) > budget:  # the first is at the start
            raise StopIteration
        try:
            value, gradient = objective.value_and_gradient(model_at(x), names)
            trials.append(_Trial(x.copy(), value, gradient @ root))
        except ValueError:  # no model, as with a negative discount factor: the step shrinks
            trials.append(_Trial(x.copy(), highest().value - abs(highest().value), 0 * x))
        return trials[-1]

    def highest() -> _Trial:
        return max(trials, key=lambda trial: trial.value)

    def loss(x: np.ndarray) -> tuple[float, np.ndarray]:
        trial = evaluate(x)
        if trial is highest() and trial.statistic < tolerance:
            raise StopIteration
        return -trial.value, -trial.slope

    options = {"maxcor": 100, "ftol": 0, "gtol": 0, "maxls": 12}
    with contextlib.suppress(StopIteration):
        minimize(loss, np.zeros(root.shape[1]), jac=True, method="L-BFGS-B", options=options)
    best = highest()
    if best.value < trials[0].value + _LEAST_GAIN:
        best = _flatten(evaluate, best, tolerance)
    return model_at(best.x), len(trials) - 1


def _flatten(evaluate: Callable[[np.ndarray], _Trial], start: _Trial, tolerance: float) -> _Trial:
    """Uphill steps that shrink the slope the most, for where rounding hides gains in the value."""
    best = start
    with contextlib.suppress(StopIteration):
        while best.statistic >= tolerance:
            bend = (best.slope - evaluate(best.x + _PROBE * best.slope).slope) / _PROBE
            if best.slope @ bend <= 0:  # no peak ahead
                break
            trial = evaluate(best.x + best.slope * (best.slope @ bend) / (bend @ bend))
            if trial.statistic >= best.statistic or trial.value < start.value - _LEAST_GAIN:
                break
            best = trial
    return best


def save_fit(fit: Fit, path: storage.PathLike) -> None:
    """Write the model and all results as JSON. It holds no person's data, and no code."""
    storage.save({"fit": to_plain(fit)}, path, name=FORMAT, version=VERSION)


def load_fit(path: storage.PathLike) -> Fit:
    """Read what `save_fit` wrote."""
    return storage.load(
        path, lambda content: from_plain(Fit, content["fit"]), name=FORMAT, version=VERSION
    )
