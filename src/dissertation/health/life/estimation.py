"""Indirect inference through estimagic, with the optimizer of this package."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np
import pandas as pd

from dissertation.health.life import moments, search
from dissertation.health.life.grids import Grid
from dissertation.health.life.model import LifeCycle
from dissertation.health.life.search import NAMES, SHOCK_NAMES, Sobol
from dissertation.health.life.simulation import (
    ExogenousStates,
    Lives,
    draw_exogenous_states,
    simulate_paths,
)
from dissertation.health.life.solution import solve_smoothed
from dissertation.numerics.checks import require_choice, require_count, require_number
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.imports import keeping_random_state
from dissertation.numerics.progress import Progress, tell
from dissertation.numerics.summary import Summary, summarize, yes_or_no

Weights = Literal["variance", "paper"]
BAND = 0.04  # see `choose`; without it the criterion has steps, in which a search gets stuck
FIRST_RADIUS = 0.08  # this and the two steps are in coordinates
LAST_STEP = 1e-3
DERIVATIVE_STEP = 0.01
LEAST_GAIN = 1e-4  # as a share of the criterion
WIDEST_ERROR = 0.25  # in coordinates, where the interval is as wide as the range of the search
N_GROUPS = 100  # of the jackknife over simulated persons
WEIGHT_FLOOR = 0.1  # of a profile's mean size


@dataclass(frozen=True, eq=False)
class LifeCycleFit:
    """The result of `fit_life_cycle`.

    Attributes:
        model: With the estimates as its parameters.
        parameters: `value`, `se` and `identified`. Errors cover the sampling of the panel and of
            the simulated persons, and take the rest of the model as known. They are NaN for a fixed
            parameter, and for one that hardly moves the moments: its value means nothing.
            `identified` is also false where the interval is wider than the range of the search.
        moments: The `data`, their `se` and the `model`, by `outcome`, `health` and `at`.
        criterion: The weighted sum of squared gaps.
        converged: Whether the best local search met its tolerances.
        message: How it ended, and which parameters are not identified or at a bound.
        starts: The criterion that each local search reached.
        n_persons: The persons of the panel who enter the moments.
        n_evaluations: Solutions of the model.
    """

    model: LifeCycle
    parameters: pd.DataFrame
    moments: pd.DataFrame
    criterion: float
    converged: bool
    message: str
    starts: tuple[float, ...]
    n_persons: int
    n_evaluations: int

    @property
    def at_bound(self) -> pd.Series:
        """For each row of `parameters`, whether it is identified and at an end of its range."""
        x = pd.Series(search.to_coordinates(self.model), NAMES)[self.parameters.index]
        return (self.parameters["identified"] & _is_at_end(x.to_numpy())).rename("at_bound")

    def summary(self) -> Summary:
        """The sample, the criterion and the estimates, as text."""
        facts = {
            "Persons": f"{self.n_persons:,}",
            "Moments": len(self.moments),
            "Criterion": f"{self.criterion:.6g}",
            "Evaluations": self.n_evaluations,
            "Converged": yes_or_no(self.converged),
        }
        notes = [self.message, "Standard errors take the first stage as known."]
        return summarize("Life cycle by indirect inference", facts, self.parameters, notes)


def fit_life_cycle(
    model: LifeCycle,
    data: pd.DataFrame,
    persons: pd.DataFrame,
    *,
    reports_good: tuple[float, float] = (1.0, 0.0),
    weights: Weights = "variance",
    fixed: Sequence[str] = (),
    wage_shock: bool = False,
    sobol: Sobol | None = None,
    grid: Grid = Grid(),
    seed: int = 0,
    max_evaluations: int = 600,
    progress: Progress = None,
) -> LifeCycleFit:
    """Estimate `model.parameters`, from their given values, by indirect inference.

    The moments are participation, hours and assets by period and reported health, and the within
    regression of log wages to age 77: 118 in 19 periods.

    Args:
        model: Its parameters are the start, and the rest is taken as known.
        data: One row for each living person and period, with `person`, `age`, `bad` (the report,
            0 or 1), `hours` in two years, `assets` and `log_wage`; the last four may be empty. With
            a numeric `cohort`, profiles are those of the highest, and rows without one count only
            for wages. With `in_wage_sample`, rows where it is 0 count only for profiles.
        persons: The initial states of those simulated, as in `simulate_lives`.
        reports_good: The chance of a good report in good and in bad health.
        weights: Inverse variances, or the paper's inverse squares of the moments. A moment counts
            as no smaller than a tenth of its profile's mean.
        fixed: Names of parameters that keep their values.
        wage_shock: Also estimate the shock's persistence and two variances, from the
            autocovariances of workers' wages. That corrects them for selection into work.
        sobol: Start from the paper's global search instead.
        grid: The nodes on which each trial is solved.
        seed: Fixes the simulated lives, which all trials share, and the search.
        max_evaluations: The most solutions of the model in one local search.
        progress: A function that is told of each search, such as `print`.

    Example:
        >>> from dataclasses import replace
        >>> import numpy as np
        >>> import pandas as pd
        >>> from dissertation import health
        >>> parameters = health.Parameters(
        ...     beta=0.76, gamma=3.9, nu=0.48, phi_p=1100, theta_b=0.07, phi_h=1850,
        ...     cmin_young=7000, cmin_old=14_000, alpha_0=2.2, alpha_1=0, alpha_2=0, alpha_h=0.02,
        ... )
        >>> model = health.LifeCycle(
        ...     parameters=parameters,
        ...     wage_process=health.WageProcess(
        ...         rho=0.8, var_initial_shock=0.1, var_innovation=0.05
        ...     ),
        ...     health_transition=[[[0.9, 0.08, 0.02], [0.1, 0.84, 0.06]]] * 3,
        ...     spousal_income=[[5000, 5000]] * 4,
        ... )
        >>> persons = pd.DataFrame({"bad": [0, 1] * 500, "assets": 3e4, "average_earnings": 3e4})
        >>> grid = health.Grid(assets=16, average_earnings=4, hours=7, shocks=3)
        >>> data = health.simulate_lives(health.solve(model, grid=grid), persons, seed=1)
        >>> data["log_wage"] = np.log(data["wage"]).where(data["hours"] > 0)
        >>> start = replace(model, parameters=replace(parameters, phi_h=1000))
        >>> fixed = [name for name in vars(parameters) if name != "phi_h"]
        >>> fit = health.fit_life_cycle(start, data, persons, fixed=fixed, grid=grid)
        >>> fit.converged, abs(fit.model.parameters.phi_h - 1850) < 200
        (True, True)
    """
    require_choice("weights", weights, get_args(Weights))
    require_count("max_evaluations", max_evaluations, 1)
    listed = NAMES if wage_shock else NAMES[: -len(SHOCK_NAMES)]
    fixed = [fixed] if isinstance(fixed, str) else fixed
    for name in fixed:
        require_choice("A fixed parameter", name, listed)
    if np.shape(reports_good) != (2,) or not 0 <= reports_good[1] < reports_good[0] <= 1:
        raise ValueError(
            f"reports_good is {reports_good!r}, but must be two chances, the first the larger."
        )
    free = np.array([name in listed and name not in fixed for name in NAMES])
    if not free.any():
        raise ValueError("All parameters are fixed.")
    start = search.to_coordinates(model)
    for i in np.flatnonzero(free & ~((start >= 0) & (start <= 1))):
        ends = sorted(
            search.to_values(model, np.where(np.arange(len(free)) == i, end, start))[i]
            for end in (0, 1)
        )
        raise ValueError(
            f"{NAMES[i]} starts at {search.values_of(model)[i]:g}, outside the range of "
            f"the search, {ends[0]:.3g} to {ends[1]:.3g}."
        )
    longest = search.BOUNDS["phi_p"][1] + search.BOUNDS["phi_h"][1]
    require_number("For a search, time_endowment", model.time_endowment, f"({longest}, inf)")
    targets = moments.panel_moments(data, model.periods, wage_shock)
    reports = np.array(reports_good, dtype=float)
    problem = _Problem(model, grid, persons, seed, reports, targets, start, free)
    problem.simulate(start[free])  # faulty persons are refused here, and not inside the optimizer
    scale = _scales(targets, weights)

    def criterion(x: np.ndarray) -> float:
        return float((((problem.simulate(x) - targets.values.to_numpy()) / scale) ** 2).sum())

    starts = start[None, free]
    if sobol is not None:
        tell(progress, f"two Sobol rounds of {sobol.n_points:,} points")
        starts = search.sobol_starts(criterion, int(free.sum()), sobol)
    runs = []
    for n, x in enumerate(starts, 1):
        runs.append(_estimate(problem, scale, x, max_evaluations, seed))
        tell(progress, f"search {n} of {len(starts)}: criterion {runs[-1].optimize_result.fun:.6g}")
    result = _summarize(problem, scale, runs, listed)
    if not result.converged:
        warnings.warn(result.message, ConvergenceWarning, stacklevel=2)
    return result


@dataclass
class _Problem:
    """Its `x` are the coordinates of the free parameters."""

    model: LifeCycle
    grid: Grid
    persons: pd.DataFrame
    seed: int
    reports_good: np.ndarray
    targets: moments.Targets
    start: np.ndarray
    free: np.ndarray
    exogenous: ExogenousStates | None = None
    n_evaluations: int = 0

    def values(self, x: np.ndarray) -> np.ndarray:
        coordinates = np.where(np.isfinite(self.start), self.start, 0)
        coordinates[self.free] = x
        moved = search.to_values(self.model, coordinates)
        return np.where(self.free, moved, search.values_of(self.model))

    def model_at(self, x: np.ndarray) -> LifeCycle:
        return search.with_values(self.model, self.values(x))

    def lives(self, x: np.ndarray) -> Lives:
        model = self.model_at(x)
        self.n_evaluations += 1
        if self.exogenous is None or self.free[-len(SHOCK_NAMES) :].any():
            self.exogenous = draw_exogenous_states(model, self.persons, self.seed)
        return simulate_paths(solve_smoothed(model, self.grid, BAND), self.exogenous, BAND)

    def simulate(self, x: np.ndarray) -> np.ndarray:
        design = self.model.periods, self.reports_good, self.targets
        return moments.simulated_moments(self.lives(x), *design)

    def simulation_covariance(self, x: np.ndarray) -> np.ndarray:
        n = min(N_GROUPS, len(self.persons))
        periods = self.model.periods
        sums = moments.simulated_sums(self.lives(x), periods, self.reports_good, self.targets, n)
        without_one = list(map(moments.moments_from_sums, *(s.sum(axis=0) - s for s in sums)))
        return (n - 1) * np.cov(without_one, rowvar=False, ddof=0)


def _is_at_end(x: np.ndarray) -> np.ndarray:
    return np.minimum(x, 1 - x) < LAST_STEP


def _scales(targets: moments.Targets, weights: Weights) -> np.ndarray:
    """The weight of a moment is one over the square of its scale."""
    se = pd.Series(np.sqrt(np.diag(targets.covariance)), targets.values.index)
    size = se if weights == "variance" else targets.values.abs()
    floor = WEIGHT_FLOOR * size.groupby("outcome").transform("mean")
    floor["wage"] = se["wage"].to_numpy()
    scale = np.maximum(size, floor)
    if not (scale > 0).all():
        raise ValueError(f"The data's {scale.idxmin()[0]} does not vary, so it has no weight.")
    return scale.to_numpy()


def _derivative(function: Any, x: np.ndarray, step: float) -> np.ndarray:
    columns = []
    for shift in step * np.eye(len(x)):
        low = np.maximum(x - shift, 0)
        high = np.minimum(x + shift, 1)
        columns.append((function(high) - function(low)) / (high - low).sum())
    return np.column_stack(columns)


def _estimate(
    problem: _Problem, scale: np.ndarray, start: np.ndarray, max_evaluations: int, seed: int
) -> Any:
    with keeping_random_state(), warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)
        import estimagic
        import optimagic
    from dissertation.optimizer import LeastSquares

    algorithm = LeastSquares(
        x_scale=np.ones(len(start)),
        radius=FIRST_RADIUS,
        convergence_xtol_abs=LAST_STEP,
        convergence_ftol_rel=LEAST_GAIN,
        stopping_maxfun=max_evaluations,
        n_restarts=0,
        seed=seed,
    )

    def scaled(x: np.ndarray) -> np.ndarray:
        return problem.simulate(x) / scale

    # estimagic takes no weights of the caller's, so the moments come scaled.
    return estimagic.estimate_msm(
        scaled,
        problem.targets.values.to_numpy() / scale,
        problem.targets.covariance / np.outer(scale, scale),
        start,
        optimize_options=algorithm,
        bounds=optimagic.Bounds(lower=np.zeros(len(start)), upper=np.ones(len(start))),
        weights="identity",
        jacobian=lambda x: _derivative(scaled, x, DERIVATIVE_STEP),
    )


def _sandwich(jacobian: np.ndarray, covariance: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which coordinates move the moments, and their covariance, which is zero for the rest.

    One that moves them as others do must stay in: taking it as known would shrink their errors.
    """
    from estimagic.msm_covs import cov_robust

    norms = np.linalg.norm(jacobian, axis=0)
    directions = jacobian / np.maximum(norms, 1e-300)
    noise = np.sqrt(np.einsum("mi,mn,ni->i", directions, covariance, directions))
    acts = noise < WIDEST_ERROR * norms
    errors = np.zeros((len(acts), len(acts)))
    if acts.any():
        sandwich = cov_robust(directions[:, acts], np.eye(len(covariance)), covariance)
        errors[np.ix_(acts, acts)] = sandwich / np.outer(norms[acts], norms[acts])
    return acts, errors


def _summarize(
    problem: _Problem, scale: np.ndarray, runs: list[Any], listed: list[str]
) -> LifeCycleFit:
    best = min(runs, key=lambda run: run.optimize_result.fun)
    x = best.params
    jacobian = best.jacobian.copy()
    targets = problem.targets
    names = np.array(NAMES)[problem.free]
    simulated = problem.simulate(x)
    covariance = (targets.covariance + problem.simulation_covariance(x)) / np.outer(scale, scale)
    # A floor has no effect until it binds, so its slope at the estimate would promise too much.
    # The secant from the lowest floor takes its place.
    for i in np.flatnonzero(np.isin(names, ("cmin_young", "cmin_old")) & (x > DERIVATIVE_STEP)):
        lowest = problem.simulate(np.where(np.arange(len(x)) == i, 0, x))
        jacobian[:, i] = (simulated - lowest) / (scale * x[i])
    acts, errors = _sandwich(jacobian, covariance)
    identified = acts & (np.diag(errors) <= WIDEST_ERROR**2)
    chain = _derivative(problem.values, x, 1e-6)
    has_error, is_identified = np.zeros((2, len(NAMES)), dtype=bool)
    has_error[problem.free] = acts
    is_identified[problem.free] = identified
    se = np.sqrt(np.diag(chain @ errors @ chain.T))

    notes = [best.optimize_result.message]
    notes += [f"The moments do not identify {name}." for name in names[~acts]]
    notes += [
        f"The moments hardly tell {name} from the others." for name in names[acts & ~identified]
    ]
    at_bound = identified & _is_at_end(x)
    notes += [f"{name} is at a bound, where its error does not hold." for name in names[at_bound]]
    fitted = {"se": np.sqrt(np.diag(targets.covariance)), "model": simulated}
    columns = {"value": problem.values(x), "se": np.where(has_error, se, np.nan)}
    return LifeCycleFit(
        model=problem.model_at(x),
        parameters=pd.DataFrame(columns | {"identified": is_identified}, NAMES).loc[listed],
        moments=targets.values.to_frame("data").assign(**fitted),
        criterion=float(best.optimize_result.fun),
        converged=bool(best.optimize_result.success),
        message=" ".join(notes),
        starts=tuple(float(run.optimize_result.fun) for run in runs),
        n_persons=targets.n_persons,
        n_evaluations=problem.n_evaluations,
    )
