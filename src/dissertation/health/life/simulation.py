"""Lives under fixed draws. No one is drawn to die: each row carries the chance of being alive."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from dissertation.health.life.grids import wage_types
from dissertation.health.life.model import LifeCycle, age_of
from dissertation.health.life.solution import Solution, read_states
from dissertation.numerics.checks import require_count
from dissertation.numerics.limits import require_memory


class ExogenousStates(NamedTuple):
    """All that does not depend on `Parameters`. Paths are [period, person]."""

    bad: np.ndarray
    alive: np.ndarray
    shock: np.ndarray
    wage_type: np.ndarray
    average: np.ndarray  # at the start
    assets: np.ndarray


class Lives(NamedTuple):
    """Each is [period, person]. Assets and average earnings are those at the period's start."""

    bad: np.ndarray
    alive: np.ndarray
    shock: np.ndarray
    wage: np.ndarray
    average_earnings: np.ndarray
    assets: np.ndarray
    works: np.ndarray
    hours: np.ndarray
    consumption: np.ndarray
    saving: np.ndarray
    transfer: np.ndarray


def simulate_lives(
    solution: Solution, persons: pd.DataFrame, *, always_good: bool = False, seed: int = 0
) -> pd.DataFrame:
    """One row for each person and period, with states, choices and `alive`.

    Health is drawn given survival, and `alive` is the chance of having survived that history: use
    it as a weight. Flows are per period of two years. `person` counts the rows of `persons`.

    Args:
        solution: The result of `solve`.
        persons: One row a person, with the initial `bad` (0 or 1), `assets` in pounds and
            `average_earnings` in pounds a period.
        always_good: Everyone draws good health, from the start, but does not expect to.
        seed: Fixes the draws of health and wages.

    Example:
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
        >>> lives = health.simulate_lives(health.solve(model), persons)
        >>> lives.groupby("age")["alive"].mean().round(2).to_dict()
        {50: 1.0, 52: 0.96, 54: 0.92, 56: 0.89}
    """
    exogenous = draw_exogenous_states(solution.model, persons, seed)
    lives = simulate_paths(
        solution, in_good_health(solution.model, exogenous) if always_good else exogenous
    )
    period = np.tile(solution.model.periods, len(persons))
    person = np.repeat(np.arange(len(persons)), len(solution.model.periods))
    columns = {name: paths.T.ravel() for name, paths in lives._asdict().items()}
    columns["earnings"] = columns["wage"] * columns["hours"]
    return pd.DataFrame({"person": person, "period": period, "age": age_of(period)} | columns)


def draw_exogenous_states(model: LifeCycle, persons: pd.DataFrame, seed: int) -> ExogenousStates:
    require_count("seed", seed, 0)
    first, average, assets = read_states(persons)
    shape = (len(model.periods), len(first))
    require_memory(300.0 * shape[0] * shape[1], f"The lives of {len(first):,} persons")
    rng = np.random.default_rng(seed)
    process = model.wage_process
    chance = rng.random(shape)
    shock = rng.standard_normal(shape)
    shock[0] *= np.sqrt(process.variances(model.first_period)[-1])
    bad = np.tile(first, (shape[0], 1))
    alive = np.ones(shape)
    for row, transition in enumerate(model.health_transition):
        survival = 1 - transition[bad[row], 2]
        bad[row + 1] = chance[row + 1] * survival < transition[bad[row], 1]
        alive[row + 1] = alive[row] * survival
        shock[row + 1] = process.rho * shock[row] + np.sqrt(process.var_innovation) * shock[row + 1]
    # Not from the first draws, which a caller with the same seed may have used for `persons`.
    wage_type = np.searchsorted(wage_types(model)[1].cumsum()[:-1], rng.random(shape[1]))
    return ExogenousStates(bad, alive, shock, wage_type, average, assets)


def in_good_health(model: LifeCycle, exogenous: ExogenousStates) -> ExogenousStates:
    survival = np.cumprod([1, *(1 - model.health_transition[:, 0, 2])])
    alive = survival[:, None] * np.ones_like(exogenous.alive)
    return exogenous._replace(bad=np.zeros_like(exogenous.bad), alive=alive)


def simulate_paths(solution: Solution, exogenous: ExogenousStates, band: float = 0.0) -> Lives:
    """`band` is as in `choose`."""
    average, assets = exogenous.average, exogenous.assets
    paths = np.empty((8, *exogenous.bad.shape))
    for row, (bad, shock) in enumerate(zip(exogenous.bad, exogenous.shock, strict=True)):
        wage, chosen = solution._at(row, bad, exogenous.wage_type, shock, average, assets, band)
        paths[:, row] = wage, average, assets, *chosen[:5]
        average, assets = chosen.next_average, chosen.saving
    return Lives(exogenous.bad, exogenous.alive, exogenous.shock, *paths)
