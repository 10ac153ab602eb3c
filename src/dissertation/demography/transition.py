"""The path from one steady state to another under perfect foresight."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from dissertation.demography.checks import Array, as_numbers, require
from dissertation.demography.cohorts import Scenario, make_scenario, markets_on_path
from dissertation.demography.economy import Economy, last_age
from dissertation.demography.equilibrium import Equilibrium, arrays_of, checked_equilibrium, select
from dissertation.demography.funds import Closure
from dissertation.demography.newton import STEP, solve_large
from dissertation.demography.population import check_growth, checked_survival
from dissertation.demography.steady_state import Cases, logs_of, solve_cases
from dissertation.numerics.checks import require_count
from dissertation.numerics.limits import require_memory

CLOSURE = Closure(pooled=False, predetermined=True)


@dataclass(frozen=True, eq=False)
class Transition:
    """A solved transition.

    Attributes:
        path: The dates 0..T. Date 0 is the initial steady state.
        population: Its total mass at those dates, in the unit of the entrants.
        final: The steady state that is imposed from date T + 1 on.
        terminal_gap: The largest relative distance of the gross interest rate, a wage or a
            technology level at date T from that steady state. If it is not small, add periods.
    """

    path: Equilibrium
    population: Array
    final: Equilibrium
    terminal_gap: float


def solve_transition(
    economy: Economy,
    survival: ArrayLike,
    *,
    entrants: ArrayLike,
    license_cost_factor: ArrayLike = 1.0,
    initial_growth: float = 0.0,
    final_growth: float = 0.0,
    periods: int | None = None,
) -> Transition:
    """The equilibrium path after news of future entrants, survival and license costs.

    Date 0 is a steady state. The news comes before workers choose their sectors for date 1, but
    after savings and that date's technology are set. Each cohort finances its own pension, and
    capital is the previous date's savings. Each input is a path from date 0 on, or a constant.
    After its end a path stays at its last value, and entrants grow at `final_growth`.

    Args:
        economy: The parameters.
        survival: The probability of living from age s to s + 1 [date, s], or one such row.
        entrants: The mass of age 0.
        license_cost_factor: Multiplies every sector's `license_cost`.
        initial_growth: The growth rate of entrants up to date 0.
        final_growth: Their growth rate in the long run.
        periods: T. By default, three lifetimes beyond the longest path.

    Raises:
        ValueError: An input is outside the model's conditions.
        SolverError: The solver stalled, or research would exceed the monopolist's profit.

    Example:
        >>> from dissertation import demography
        >>> economy, survival = demography.Economy(), [0.99] * 80
        >>> bust = demography.solve_transition(economy, survival, entrants=[1, 0.8], periods=150)
        >>> bust.path.old_age_dependency[[0, 45, 150]].round(2)
        array([0.52, 0.65, 0.52])
    """
    paths = {
        "survival": np.atleast_2d(checked_survival(economy, survival)),
        "entrants": _checked_path("entrants", entrants),
        "license_cost_factor": _checked_path("license_cost_factor", license_cost_factor),
    }
    for name, rate in {"initial_growth": initial_growth, "final_growth": final_growth}.items():
        check_growth(economy, name, as_numbers(name, rate))
    longest = max(map(len, paths.values()))
    periods = longest - 1 + 3 * last_age(economy) if periods is None else periods
    require_count("periods", periods, max(1, longest - 2))

    n_sectors = len(economy.sectors)
    require_memory(
        8
        * (
            2 * (periods * (2 * n_sectors + 2)) ** 2
            + 20 * periods * last_age(economy) * n_sectors**2
        ),
        f"A transition of {periods:,} periods and {n_sectors:,} sectors",
    )
    dates = np.arange(periods + 2)
    rates, masses, factors = (path[np.minimum(dates, len(path) - 1)] for path in paths.values())
    masses = masses * (1.0 + final_growth) ** np.maximum(dates - len(paths["entrants"]) + 1, 0)
    ends = Cases(rates[[0, -1]], np.array([initial_growth, final_growth], float), factors[[0, -1]])
    states = solve_cases(economy, ends, CLOSURE)
    first, last = select(states, [0]), select(states, [1])
    scenario = make_scenario(economy, masses, rates, factors, initial_growth, first, last)

    with np.errstate(all="ignore"):  # trial points may lie where the model is undefined
        markets = markets_on_path(economy, scenario, _search(economy, scenario, final_growth))
        later = checked_equilibrium(economy, markets, lambda row: f"at date {row + 1}")
    joined = {name: np.r_[getattr(first, name), x] for name, x in arrays_of(later).items()}
    return Transition(
        path=Equilibrium(economy.sectors, **joined),
        population=scenario.masses[:-1].sum(axis=1),
        final=select(last, 0),
        terminal_gap=float(np.abs(_last_prices(later) / _last_prices(last) - 1).max()),
    )


def _checked_path(name: str, values: ArrayLike) -> Array:
    path = np.atleast_1d(as_numbers(name, values))
    if path.ndim > 1 or not path.size:
        raise ValueError(f"{name} has shape {path.shape}, but must hold one number for each date.")
    require(name, path, path > 0, "be positive")
    return path


def _last_prices(states: Equilibrium) -> Array:
    return np.r_[1 + states.interest_rate[-1], states.wages[-1], states.technology[-1]]


def _search(economy: Economy, scenario: Scenario, final_growth: float) -> Array:
    periods = len(scenario.masses) - 2
    progress = np.minimum(np.arange(periods) / min(periods, 2 * last_age(economy)), 1)[:, None]
    start = (1 - progress) * logs_of(economy, scenario.first)
    start += progress * logs_of(economy, scenario.last)

    def residuals(logs: Array) -> Array:
        return markets_on_path(economy, scenario, logs.reshape(start.shape)).residuals().ravel()

    inverse = _stationary_inverse(economy, scenario, final_growth)
    return solve_large(residuals, start.ravel(), inverse).reshape(start.shape)


def _stationary_inverse(
    economy: Economy, scenario: Scenario, growth: float
) -> Callable[[Array], Array]:
    """Invert the sequence-space Jacobian at the final steady state.

    Far from both ends, the response at date t to an unknown at date t' depends on t - t' alone.
    So one shock to each unknown, in the middle of a path twice as long, gives all the columns.
    """
    periods = len(scenario.masses) - 2
    last = scenario.last
    dates = np.arange(2 * periods + 3)
    stationary = make_scenario(
        economy,
        np.exp(np.log1p(growth) * (dates - periods)),
        scenario.survival[-1:].repeat(len(dates), axis=0),
        np.full(len(dates), scenario.cost_factor[-1]),
        growth,
        last,
        last,
    )
    logs = logs_of(economy, last).repeat(2 * periods + 1, axis=0)
    base = markets_on_path(economy, stationary, logs).residuals()
    size = logs.shape[1]
    lags = periods + np.subtract.outer(dates[:periods], dates[:periods])
    jacobian = np.empty((periods, size, periods, size))
    for unknown in range(size):
        shocked = logs.copy()
        shocked[periods, unknown] += STEP
        response = (markets_on_path(economy, stationary, shocked).residuals() - base) / STEP
        jacobian[..., unknown] = response[lags].transpose(0, 2, 1)
    # The transpose is in Fortran order, which LAPACK factors in place.
    transposed = jacobian.reshape(periods * size, -1).T
    factors = linalg.lu_factor(transposed, overwrite_a=True, check_finite=False)
    return lambda vector: linalg.lu_solve(factors, vector, trans=1, check_finite=False)
