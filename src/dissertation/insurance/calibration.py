"""Human capital parameters from wage profiles, and search parameters from unemployment rates."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from dissertation.insurance.cohort import Cohort
from dissertation.insurance.equilibrium import Government
from dissertation.insurance.model import Array, Economy, Grid, Policy, WorkerType
from dissertation.insurance.problem import StateSpace
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.summary import Summary, summarize, yes_or_no

BOUNDS = {
    "wages": {
        "initial_human_capital": (1e-3, np.inf),
        "learning": (1e-5, np.inf),
        "curvature": (0, 0.9),
        "depreciation": (0, 0.5),
    },
    "unemployment": {"search_slope": (1e-3, 10), "search_intercept": (0, 0.95)},
}
TOLERANCE = 1e-4  # on the change in any fitted moment between rounds; relative for wages


@dataclass(frozen=True)
class Calibration:
    """The result of `calibrate`.

    Attributes:
        economy: With the fitted parameters in its types.
        fit: The rows of the targets, with their kind as `moment` and the value in the `model`.
        converged: Whether the moments stopped changing within `max_rounds`.
    """

    economy: Economy
    fit: pd.DataFrame
    converged: bool

    @property
    def rmse(self) -> pd.Series:
        """For each kind of moment, the mean over types of the root mean squared error."""
        squares = (self.fit["model"] - self.fit["value"]) ** 2
        by_type = squares.groupby([self.fit["moment"], self.fit["type"]]).mean() ** 0.5
        return by_type.groupby("moment").mean()

    def summary(self) -> Summary:
        """The fit, and each type's parameters for the moments that had targets, as text."""
        rmse = self.rmse
        facts: dict[str, object] = {"Targets": len(self.fit)}
        facts |= {f"RMSE of {moment}": f"{error:.4g}" for moment, error in rmse.items()}
        facts["Converged"] = yes_or_no(self.converged)
        names = [name for moment, block in BOUNDS.items() if moment in rmse for name in block]
        values = {w.name: [getattr(w, name) for name in names] for w in self.economy.types}
        notes = ["Parameters that were fixed are shown at their given values."]
        return summarize("Calibration of worker types", facts, pd.DataFrame(values, names), notes)


def calibrate(
    economy: Economy,
    *,
    wages: pd.DataFrame | None = None,
    unemployment: pd.DataFrame | None = None,
    fixed: Sequence[str] = ("curvature",),
    policy: Policy = Policy(),
    grid: Grid = Grid(human_capital=10, assets=30),
    max_rounds: int = 10,
) -> Calibration:
    """Fit each type's parameters to profiles of wages, of unemployment or of both.

    Each round minimizes every type's error at given taxes, and then balances the budgets anew.
    A table of targets has the columns `type`, `first`, `last` and `value`: a mean over the periods
    from `first` to `last`, both included and counted from 0.

    Args:
        economy: The start, and all that is not fitted.
        wages: Targets for the mean wage of the employed, per period. They determine
            `initial_human_capital`, `learning`, `curvature` and `depreciation`.
        unemployment: Targets for the share (not percent) without a job before search. They
            determine `search_slope` and `search_intercept`.
        fixed: Those of the six parameters that keep their values.
        policy: The benefits under which the targets were observed.
        grid: The nodes on which to solve.
        max_rounds: The most rounds. With 0, the result shows the fit of `economy` as it is.

    Example:
        >>> import pandas as pd
        >>> from dissertation import insurance
        >>> wages = pd.DataFrame({"type": ["low"], "first": 0, "last": 19, "value": 0.9})
        >>> calibration = insurance.calibrate(
        ...     insurance.us_economy(), wages=wages, fixed=["learning", "curvature", "depreciation"]
        ... )
        >>> calibration.fit["model"].round(3).tolist()
        [0.9]
    """
    given = {"wages": wages, "unemployment": unemployment}
    targets = {name: table for name, table in given.items() if table is not None}
    if not targets:
        raise ValueError("Give targets for wages, for unemployment or for both.")
    known = [name for block in BOUNDS.values() for name in block]
    if unknown := set(fixed) - set(known):
        raise ValueError(f"fixed names {sorted(unknown)}, but the parameters are {known}.")
    for moment, table in targets.items():
        _check_targets(moment, table, economy)

    cohorts = Government(economy, grid).balance(policy)
    converged = False
    fit = _fit_table(cohorts, targets)
    for _ in range(max_rounds):
        fitted = [_fit_type(cohort, targets, fixed, grid) for cohort in cohorts]
        economy = replace(economy, types=[worker for worker, _ in fitted])
        cohorts = Government(economy, grid).balance(policy)
        before = fit
        fit = _fit_table(cohorts, targets)
        unit = fit["model"].where(fit["moment"] == "wages", 1.0)
        if np.abs((fit["model"] - before["model"]) / unit).max() < TOLERANCE:
            converged = all(success for _, success in fitted)
            break
    if max_rounds and not converged:
        message = f"The calibration did not converge in {max_rounds} rounds."
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return Calibration(economy, fit, converged)


def _fit_type(
    cohort: Cohort, targets: dict[str, pd.DataFrame], fixed: Sequence[str], grid: Grid
) -> tuple[WorkerType, bool]:
    worker = cohort.space.worker
    success = True
    for moment, table in targets.items():
        free = {name: ends for name, ends in BOUNDS[moment].items() if name not in fixed}
        rows = table[table["type"] == worker.name]
        if free and len(rows):
            low, high = np.array(list(free.values())).T
            start = np.clip([getattr(worker, name) for name in free], low, high)
            found = least_squares(
                _errors,
                start,
                bounds=(low, high),
                x_scale="jac",
                ftol=1e-5,
                xtol=1e-5,
                max_nfev=40,
                args=(list(free), worker, cohort, grid, moment, rows),
            )
            worker = replace(worker, **dict(zip(free, found.x.tolist(), strict=True)))
            success &= found.success
    return worker, success


def _errors(
    point: Array,
    names: list[str],
    worker: WorkerType,
    start: Cohort,
    grid: Grid,
    moment: str,
    rows: pd.DataFrame,
) -> Array:
    trial = replace(worker, **dict(zip(names, point.tolist(), strict=True)))
    space = StateSpace(start.space.economy, trial, grid)
    plan = space.empty_plan(start.policy, keep=False)
    cohort = Cohort.solve(space, start.policy, start.rates, start.fiscal, plan)
    return _moments(cohort, moment, rows) - rows["value"].to_numpy()


def _moments(cohort: Cohort, moment: str, rows: pd.DataFrame) -> Array:
    profile = cohort.mean_wages() if moment == "wages" else cohort.aggregates.searching
    spans = zip(rows["first"], rows["last"], strict=True)
    return np.array([profile[int(first) : int(last) + 1].mean() for first, last in spans])


def _fit_table(cohorts: list[Cohort], targets: dict[str, pd.DataFrame]) -> pd.DataFrame:
    parts = []
    for moment, table in targets.items():
        for cohort in cohorts:
            rows = table[table["type"] == cohort.space.worker.name]
            parts.append(rows.assign(moment=moment, model=_moments(cohort, moment, rows)))
    return pd.concat(parts, ignore_index=True)


def _check_targets(moment: str, table: pd.DataFrame, economy: Economy) -> None:
    if absent := {"type", "first", "last", "value"} - set(table):
        raise ValueError(f"The targets for {moment} lack the column(s) {sorted(absent)}.")
    if table.empty:
        raise ValueError(f"The targets for {moment} have no rows.")
    last = economy.working_periods - 1
    in_order = table["first"].between(0, table["last"]) & (table["last"] <= last)
    problems = {
        f"the type is none of {economy.names}": ~table["type"].isin(economy.names),
        f"first and last must be in order, within 0 to {last}": ~in_order,
        "the value is missing or not positive": ~(table["value"] > 0),
        "the value must be a share, not a percentage": (table["value"] > 1) & (moment != "wages"),
    }
    for problem, bad in problems.items():
        if bad.any():
            raise ValueError(f"Targets for {moment}, row {bad.argmax() + 1}: {problem}.")
