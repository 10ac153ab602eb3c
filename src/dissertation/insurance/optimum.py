"""The policy that maximizes expected utility at entry, within a class of policies."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.optimize import minimize

from dissertation.insurance.equilibrium import Equilibrium, solve_equilibrium
from dissertation.insurance.gradient import Planner
from dissertation.insurance.instruments import (
    Bounds,
    FlatBenefit,
    Instruments,
    RateFloorCap,
    RateKnots,
)
from dissertation.insurance.model import Array, Economy, Grid, Policy, require_room
from dissertation.insurance.welfare import (
    Budgets,
    Evaluation,
    evaluate_policy,
    is_by_type,
    solved_baseline,
    value_of_consumption,
)
from dissertation.numerics.checks import require_choice
from dissertation.numerics.convergence import ConvergenceWarning
from dissertation.numerics.progress import Progress, tell

Choice = Literal["rate", "age", "type", "age_and_type", "floor_and_cap", "flat"]
SEARCH_GRID = {"human_capital": 10, "assets": 36}
TOLERANCE = 2e-5  # percent of consumption
CURVATURE = 8.0  # roughly that of the gain in a common rate; it only sizes the first step


@dataclass(frozen=True, repr=False)
class Optimum:
    """The best policy found, and its evaluation on the baseline's grid.

    `gains_by_start` are on the coarser grid of the search, to first order. If they disagree,
    welfare has several peaks or flat stretches.
    """

    policy: Policy
    evaluation: Evaluation
    converged: bool
    n_evaluations: int
    gains_by_start: tuple[float, ...]

    def __repr__(self) -> str:
        status = "Converged" if self.converged else "DID NOT CONVERGE"
        return f"{self.policy}\n{status} after {self.n_evaluations} evaluations\n{self.evaluation}"


class _Search:
    """Maximizes the gain, in percent of consumption to first order, on the baseline's grid."""

    def __init__(self, baseline: Equilibrium, by_type: bool, instruments: Instruments) -> None:
        economy = baseline.economy
        values = baseline.economy.shares @ baseline.values.to_numpy()
        targets = baseline.budgets.to_numpy() if by_type else None
        self.planner = Planner(economy, baseline.grid, targets)
        self.planner.government.fiscal = baseline.fiscal.to_numpy(copy=True)
        self.instruments = instruments
        self.origin = values[0]
        self.percent = 100 / float(value_of_consumption(economy, values[1]))
        self.scale = np.sqrt(CURVATURE * np.maximum(instruments.importance(), 1e-6))
        self.evaluations = 0

    def maximize(
        self, start: Array, bounds: Bounds | list[Bounds], most: int
    ) -> tuple[Array, float, bool]:
        """Kinks can stall a quasi-Newton search, so it restarts until that gains nothing."""
        limits = np.broadcast_to(np.array(bounds, float), (len(start), 2))
        loss = self._loss(limits)
        point = start * self.scale
        gain = -loss(start * self.scale)[0]
        last = self.evaluations + most
        while self.evaluations < last:
            options = {"ftol": TOLERANCE / 10, "gtol": 1e-4, "maxls": 6, "maxcor": 30}
            found = minimize(
                loss,
                point,
                jac=True,
                method="L-BFGS-B",
                bounds=limits * self.scale[:, None],
                options=options | {"maxfun": last - self.evaluations},
            )
            point = found.x
            before = gain
            gain = -loss(found.x)[0]
            if gain - before < TOLERANCE:
                return np.clip(point / self.scale, *limits.T), gain, found.status != 1
        return np.clip(point / self.scale, *limits.T), gain, False

    def _loss(self, limits: Array) -> Callable[[Array], tuple[float, Array]]:
        known: dict[bytes, tuple[float, Array]] = {}

        def loss(scaled: Array) -> tuple[float, Array]:
            key = scaled.tobytes()
            planner = self.planner
            if key not in known:
                self.evaluations += 1
                point = np.clip(scaled / self.scale, *limits.T)
                fiscal = planner.government.fiscal
                prices = planner.prices
                try:
                    derivatives = planner.derivatives(self.instruments.policy(point))
                except ValueError:
                    if not known:
                        raise
                    # A step too far for the budgets: a high loss sends the line search back.
                    planner.government.fiscal = fiscal
                    planner.prices = prices
                    return max(value for value, _ in known.values()) + 1, np.zeros_like(scaled)
                gradient = self.instruments.gradient(point, derivatives) / self.scale
                known[key] = (
                    self.percent * (self.origin - derivatives.value),
                    -self.percent * gradient,
                )
            return known[key]

        return loss


def optimize_policy(
    economy: Economy,
    choose: Choice,
    *,
    knots: int = 5,
    baseline: Policy | Equilibrium = Policy(),
    template: Policy | None = None,
    budgets: Budgets = "pooled",
    grid: Grid | None = None,
    n_starts: int = 1,
    max_evaluations: int = 200,
    progress: Progress = None,
) -> Optimum:
    """Maximize expected utility before the type is drawn, with balanced budgets.

    `choose` is one "rate", a rate by "type", `knots` rates by "age" or by "age_and_type", a rate
    with "floor_and_cap", or a "flat" amount. What is not chosen comes from `template`, by default
    the baseline policy. `baseline`, `budgets` and `grid` are as in `evaluate_policy`.

    The search runs on a coarse grid from up to three starts, at rates of 0.5, 0.25 and 0.75,
    and the best is polished on the full grid. Each of these searches may take `max_evaluations`;
    if the last needs more, the result says so and a warning is given.
    """
    if n_starts not in (1, 2, 3) or knots < 2 or max_evaluations < 1:
        raise ValueError("n_starts must be 1 to 3, knots at least 2 and max_evaluations positive.")
    if knots > economy.working_periods + 1 and "age" in choose:
        raise ValueError(f"{knots:,} knots are more than one for each working period.")
    by_type = is_by_type(budgets)
    fine = solved_baseline(economy, baseline, grid)
    if fine.economy != economy:
        raise ValueError("The baseline was solved for another economy.")
    require_room(economy, template or fine.policy, fine.grid)
    instruments = _instruments(choose, knots, template or fine.policy, fine)
    sizes = {name: min(size, getattr(fine.grid, name)) for name, size in SEARCH_GRID.items()}
    with warnings.catch_warnings(action="ignore"):  # only the final grid's ends matter
        coarse = solve_equilibrium(economy, fine.policy, grid=replace(fine.grid, **sizes))
    search = _Search(coarse, by_type, instruments)
    optima = []
    for number, point in enumerate(instruments.starts()[:n_starts], 1):
        tell(progress, f"Search {number} of {n_starts} on a coarse grid")
        for bounds in instruments.stages:
            point, gain, converged = search.maximize(point, bounds, max_evaluations)
        optima.append((point, gain, converged))
    point, _, converged = max(optima, key=lambda optimum: optimum[1])
    evaluations = search.evaluations
    if coarse.grid != fine.grid:
        tell(progress, "Search on the full grid")
        prices = search.planner.prices
        search = _Search(fine, by_type, instruments)
        search.planner.prices = prices
        point, _, converged = search.maximize(point, instruments.stages[-1], max_evaluations)
        evaluations += search.evaluations
    del search  # its memory is needed next
    if not converged:
        message = f"The search did not converge in {evaluations} evaluations."
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    policy = instruments.policy(point)
    evaluation = evaluate_policy(economy, policy, baseline=fine, budgets=budgets)
    return Optimum(policy, evaluation, converged, evaluations, tuple(float(p[1]) for p in optima))


def _instruments(choose: str, knots: int, template: Policy, baseline: Equilibrium) -> Instruments:
    economy = baseline.economy
    shape = (len(baseline.economy.types), -1)
    discount = economy.discount_factor ** np.arange(economy.working_periods)
    jobless = baseline.profiles["unemployed"].to_numpy().reshape(shape)
    exposure = economy.shares[:, None] * discount * (jobless + 1e-12)
    exposure /= exposure.sum()
    wage = float(np.nansum(exposure * baseline.profiles["wage"].to_numpy().reshape(shape)))
    classes: dict[str, Instruments] = {
        "rate": RateKnots(economy, template, 1, False, exposure),
        "type": RateKnots(economy, template, 1, True, exposure),
        "age": RateKnots(economy, template, knots, False, exposure),
        "age_and_type": RateKnots(economy, template, knots, True, exposure),
        "floor_and_cap": RateFloorCap(template, wage),
        "flat": FlatBenefit(template, wage),
    }
    require_choice("choose", choose, classes)
    return classes[choose]
