"""The policy that maximizes expected utility at entry, within a class of policies."""

import warnings
from collections.abc import Callable, Mapping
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
from dissertation.numerics.summary import Summary, summarize, yes_or_no

Choice = Literal["rate", "age", "type", "age_and_type", "floor_and_cap", "flat"]
SEARCH_GRID = {"human_capital": 10, "assets": 36}
TOLERANCE = 2e-5  # percent of consumption
CURVATURE = 8.0  # roughly that of the gain in a common rate; it only sizes the first step


@dataclass(frozen=True, repr=False)
class Optimum:
    """The result of `optimize_policy`.

    Attributes:
        policy: The best policy found.
        evaluation: Its gains and equilibrium, on the baseline's grid.
        converged: Whether the last search ended within `max_evaluations`.
        n_evaluations: The policies tried, over all searches.
        gains_by_start: In percent of consumption, to first order and on the coarser grid of the
            search. If they disagree, welfare has several peaks or flat stretches.
    """

    policy: Policy
    evaluation: Evaluation
    converged: bool
    n_evaluations: int
    gains_by_start: tuple[float, ...]

    def __repr__(self) -> str:
        status = "Converged" if self.converged else "DID NOT CONVERGE"
        return f"{self.policy}\n{status} after {self.n_evaluations} evaluations\n{self.evaluation}"

    def summary(self) -> Summary:
        """The policy, how the search ended, and each type's gain and taxes, as text."""
        policy, evaluation = self.policy, self.evaluation
        rates = policy.rate if isinstance(policy.rate, Mapping) else {"all types": policy.rate}
        facts: dict[str, object] = {
            f"Rate, {name}": ", ".join(f"{knot:.3f}" for knot in np.ravel(knots))
            for name, knots in rates.items()
        }
        facts |= {
            "Floor and cap": f"{policy.floor:.4g} and {policy.cap:.4g}",
            "Duration in periods": policy.duration,
            "Gain ex ante": f"{evaluation.ex_ante:.3f}",
            "Evaluations": self.n_evaluations,
            "Converged": yes_or_no(self.converged),
        }
        table = evaluation.by_type["total"].to_frame("gain").join(evaluation.reform.fiscal)
        notes = ["Gains are in percent of consumption."]
        return summarize("Optimal unemployment insurance", facts, table, notes)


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

    The search runs on a coarse grid, and its best result is polished on the full grid.

    Args:
        economy: The types, preferences and fixed taxes.
        choose: One "rate", a rate by "type", rates by "age" or by "age_and_type", a rate with
            "floor_and_cap", or a "flat" amount.
        knots: The number of rates over working life, where they depend on age.
        baseline, budgets, grid: As in `evaluate_policy`.
        template: Gives what is not chosen, such as the duration; by default the baseline policy.
        n_starts: 1 to 3. The starts are rates of 0.5, 0.25 and 0.75.
        max_evaluations: The most policies that one search may try. If the last search needs more,
            the result says so and a warning is given.
        progress: A function that is told of each search, such as `print`.

    Example:
        >>> from dissertation import insurance
        >>> grid = insurance.Grid(human_capital=8, assets=30)
        >>> economy = insurance.us_economy()
        >>> best = insurance.optimize_policy(economy, "rate", grid=grid)
        >>> best.converged, round(best.policy.rate, 1)
        (True, 0.5)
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
