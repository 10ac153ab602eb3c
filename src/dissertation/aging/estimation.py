"""Maximum likelihood in three steps."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.aging import identification, start_values
from dissertation.aging.filtering import Filter, Method
from dissertation.aging.inference import covariances
from dissertation.aging.model import Model
from dissertation.aging.origins import Centring, has_free_origin
from dissertation.aging.panel import read_panel
from dissertation.aging.parameters import KEY, Layout
from dissertation.aging.runtime import jax_session
from dissertation.aging.search import Estimate, search
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.progress import Progress, tell
from dissertation.numerics.summary import Summary, summarize, yes_or_no

TOLERANCE = 1e-3  # of the scaled gradient: about standard errors
START_TOLERANCE = 1.0  # for the simpler models that give start values


@dataclass(frozen=True)
class Fit:
    """An estimated model.

    Attributes:
        model: The model that was fitted.
        parameters: The `parameter_table` with `value` filled and a `flag`: empty, "fixed",
            "boundary" (an sd or CES weight at its lower bound; see `at_bound`) or "unidentified".
            With standard errors it also has `se` (sandwich) and `se_outer_product`, which are empty
            exactly in flagged rows.
        log_likelihood: The sum over persons, at the estimates.
        converged: Whether the search ended within about 0.001 standard errors of a maximum.
        message: How the search ended, and what is unidentified.
        n_persons: Those with at least one observed measure.
        steps: The log likelihood and the number of evaluations of each step of the fit.
        covariance: The sandwich over the rows without a flag; None without standard errors.
    """

    model: Model
    parameters: pd.DataFrame
    log_likelihood: float
    converged: bool
    message: str
    n_persons: int
    steps: pd.DataFrame
    covariance: pd.DataFrame | None

    @property
    def at_bound(self) -> pd.Series:
        """Whether each row of `parameters` is estimated on its bound."""
        return (self.parameters["flag"] == "boundary").rename("at_bound")

    def summary(self) -> Summary:
        """The fit as text: sizes, convergence, and the estimates with their sandwich errors."""
        facts = {
            "Persons": f"{self.n_persons:,}",
            "Periods": len(self.model.periods),
            "Factors": ", ".join(self.model.factors),
            "Log likelihood": f"{self.log_likelihood:.3f}",
            "Converged": yes_or_no(self.converged),
        }
        estimates = self.parameters.set_index(KEY).filter(["value", "se", "flag"])
        return summarize("Dynamic latent factor model", facts, estimates, [self.message])


def fit(
    model: Model,
    data: pd.DataFrame,
    *,
    start: pd.DataFrame | None = None,
    method: Method = "unscented",
    standard_errors: bool = True,
    max_evaluations: int = 2000,
    person: str = "id",
    period: str = "period",
    progress: Progress = None,
) -> Fit:
    """Estimate a model by maximum likelihood.

    A `ConvergenceWarning` tells of a search that stopped early, of unidentified parameters, and of
    too few persons for standard errors. A panel in which nobody is measured twice is refused, as is
    one with no more values than parameters.

    Args:
        model: The factors, their measures and their transitions.
        data: A row for each person and period, and a column for each measure. Rows may be absent,
            and empty cells are skipped.
        start: Start values, as a filled `parameter_table` or the `parameters` of a fit. Without
            them, single-factor models lead to a linear model, and that to the full one.
        method: The filter; see `log_likelihood`.
        standard_errors: Whether to compute them. They cost one more evaluation for each parameter,
            and also reveal flat directions of the likelihood.
        max_evaluations: About the most evaluations of the likelihood and its gradient in each step.
        person: The column of persons. If it is left at "id" and the data has no such column, a
            column `person` is taken.
        period: The column of periods, whose values are among the model's.
        progress: A function, such as `print`, that gets a line of text at each step.

    Example:
        >>> from dissertation import aging
        >>> test = aging.Measure("test", loading=1, intercept=0)
        >>> model = aging.Model({"skill": aging.Factor([test, "grade"])}, periods=[0, 1, 2])
        >>> parameters = aging.parameter_table(model).fillna({"value": 0.5})
        >>> data = aging.simulate(model, parameters, 2000, seed=0).data
        >>> fit = aging.fit(model, data)
        >>> fit.converged
        True
        >>> fit.parameters.query("kind == 'transition'")["value"].round(1).tolist()
        [0.5, 0.5]
    """
    declared = Layout(model)
    panel = read_panel(declared, data, person, period)
    identification.require_variation(declared, panel)
    identification.require_enough_answers(declared, panel)
    centring = Centring(declared, panel)
    layout = centring.layout
    values = None if start is None else centring.centred(declared.vector(start))
    units = start_values.units(layout, panel)
    steps: dict[str, Estimate] = {}
    with jax_session():
        kalman = Filter(layout, panel, method)
        if values is None:
            values, steps = _fit_simpler_models(kalman, max_evaluations, progress)
        tell(progress, "Fitting the full model")
        best = steps["full model"] = search(
            kalman, values, layout.free, units, tolerance=TOLERANCE, max_evaluations=max_evaluations
        )
        tell(progress, "Standard errors" if standard_errors else "Flags")
        table, covariance = _tabulate(kalman, centring, best, units, standard_errors)
    message = f"Converged after {best.evaluations} evaluations."
    if not best.converged:
        cause = "the limit" if best.evaluations >= max_evaluations else "no further progress"
        message = (
            f"The fit did not converge: it stopped after {best.evaluations} evaluations ({cause}) "
            f"with a scaled gradient of {best.slope:.2g}. Pass its parameters as `start` to go on."
        )
    if len(loose := np.flatnonzero(table["flag"] == "unidentified")):
        message += (
            f" The likelihood has no peak in {len(loose)} parameter(s), flagged as unidentified; "
            f"the first is the {layout.describe(loose[0])}."
        )
        if not (is_centred := has_free_origin(layout)).all():
            message += (
                f" If the factor {layout.factors[is_centred.argmin()]!r} lies far from zero, "
                "centre its measures: this model does not let the fit do so."
            )
    n_persons = int((panel.last >= 0).sum())
    if is_small := standard_errors and n_persons <= layout.free.sum():
        message += (
            f" The standard errors cannot be trusted: they need more persons ({n_persons:,}) "
            f"than free parameters ({layout.free.sum():,})."
        )
    if len(loose) or is_small or not best.converged:
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    history = pd.DataFrame(
        [(name, step.log_likelihood, step.evaluations) for name, step in steps.items()],
        columns=["step", "log_likelihood", "evaluations"],
    )
    return Fit(
        model, table, best.log_likelihood, best.converged, message, n_persons, history, covariance
    )


def _fit_simpler_models(
    full: Filter, max_evaluations: int, progress: Progress
) -> tuple[np.ndarray, dict[str, Estimate]]:
    """The single-factor models are fitted side by side, as one linear model without links."""
    layout = Layout(start_values.linear_version(full.layout.model))
    n_rows = full.layout.system.max() + 1  # the measures come first, with their centred intercepts
    layout.fixed[:n_rows] = full.layout.fixed[:n_rows]
    steps = {}
    kalman = Filter(layout, full.panel, "unscented")
    units = start_values.units(layout, full.panel)
    values = start_values.neutral_values(layout, full.panel)
    plan = {"single factors": layout.free & ~start_values.links_factors(layout)}
    if layout.laws != full.layout.laws:
        plan["linear model"] = layout.free
    for name, free in plan.items():
        tell(progress, f"Start values: {name}")
        steps[name] = search(
            kalman, values, free, units, tolerance=START_TOLERANCE, max_evaluations=max_evaluations
        )
        values = steps[name].values
    return start_values.from_linear(full.layout, layout, values), steps


def _tabulate(
    kalman: Filter, centring: Centring, best: Estimate, units: np.ndarray, standard_errors: bool
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """For the factors as they were declared, by the delta method."""
    layout = centring.declared
    table = layout.table(centring.restored(best.values))
    jacobian = centring.jacobian(best.values, units)
    interior = layout.free & ~best.at_bound
    found = covariances(kalman, best.values, interior, units) if standard_errors else None
    peaked = found.used if found else kalman.outer_product(best.values).diagonal() > 0
    loose = interior & ~peaked | identification.unfollowed(layout, kalman.panel)
    used = interior & ~jacobian[:, loose].any(1)
    covariance = None
    if found:
        chain = jacobian[np.ix_(used, peaked)]
        sandwich, outer = (chain @ x @ chain.T for x in (found.sandwich, found.outer_product))
        for column, matrix in (("se", sandwich), ("se_outer_product", outer)):
            table[column] = pd.Series(np.sqrt(matrix.diagonal().clip(0)), table.index[used])
        names = pd.MultiIndex.from_frame(table.loc[used, KEY])
        covariance = pd.DataFrame(sandwich, names, names)
    reasons = {"fixed": ~layout.free, "boundary": best.at_bound & ~loose, "unidentified": ~used}
    return table.assign(flag=np.select(list(reasons.values()), list(reasons), "")), covariance
