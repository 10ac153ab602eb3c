"""The cost of bad health: outcomes if health were always good, less those as it is."""

import numpy as np
import pandas as pd

from dissertation.health.life.model import YEARS
from dissertation.health.life.simulation import (
    Lives,
    draw_exogenous_states,
    in_good_health,
    simulate_paths,
)
from dissertation.health.life.solution import Solution

COUNTS = ("living", "zeros", "baseline_survival")


def cost_of_bad_health(solution: Solution, persons: pd.DataFrame, *, seed: int = 0) -> pd.DataFrame:
    """Mean earnings, hours, consumption and assets in lasting good health, less the actual means.

    Both lives follow the same decision rules and wage draws. Flows are per year; earnings and hours
    count up to and including the period of retirement.

    Args:
        solution, persons, seed: As in `simulate_lives`.

    Returns:
        The `value`, its simulation error `se` and the `baseline` mean, by `dead`, `group` ("all",
        and "initially_bad" if anyone is) and `outcome`. `dead` says how the dead count: "living"
        takes means over the living, who live longer in good health; "zeros" counts the dead with
        outcomes of zero; "baseline_survival" takes means over those alive in the baseline.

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
        >>> costs = health.cost_of_bad_health(health.solve(model), persons)
        >>> costs.loc[("living", "all", "hours"), ["value", "baseline"]].round(-1).tolist()
        [400.0, 2010.0]
    """
    model = solution.model
    exogenous = draw_exogenous_states(model, persons, seed)
    actual = simulate_paths(solution, exogenous)
    counterfactual = simulate_paths(solution, in_good_health(model, exogenous))
    n_working = max(int((model.periods <= model.institutions.retirement_period).sum()), 1)
    groups = {"all": np.ones(len(persons), dtype=bool), "initially_bad": exogenous.bad[0] == 1}
    before, after = _outcomes(actual, n_working), _outcomes(counterfactual, n_working)
    rows = {}
    for dead in COUNTS:
        survival = actual.alive if dead == "baseline_survival" else counterfactual.alive
        for group, members in groups.items():
            for outcome in before if members.any() else ():
                base, base_errors = _mean(before[outcome], actual.alive, members, dead)
                good, good_errors = _mean(after[outcome], survival, members, dead)
                se = np.linalg.norm(good_errors - base_errors)
                rows[dead, group, outcome] = good - base, se, base
    index = pd.MultiIndex.from_tuples(rows, names=["dead", "group", "outcome"])
    return pd.DataFrame(list(rows.values()), index, ["value", "se", "baseline"]).sort_index()


def _outcomes(lives: Lives, n_working: int) -> dict[str, np.ndarray]:
    return {
        "earnings": (lives.wage * lives.hours)[:n_working] / YEARS,
        "hours": lives.hours[:n_working] / YEARS,
        "consumption": lives.consumption / YEARS,
        "assets": lives.assets,
    }


def _mean(
    paths: np.ndarray, alive: np.ndarray, members: np.ndarray, dead: str
) -> tuple[float, np.ndarray]:
    """The mean over person-periods, and each person's part of its error."""
    alive = alive[: len(paths)]
    totals = (paths * alive).sum(axis=0)[members]
    counts = (np.ones_like(alive) if dead == "zeros" else alive).sum(axis=0)[members]
    mean = totals.sum() / counts.sum()
    return mean, (totals - mean * counts) / counts.sum()
