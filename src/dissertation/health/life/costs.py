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
    count up to and including the period of retirement. `persons` is as in `simulate_lives`.

    Returns:
        The `value`, its simulation error `se` and the `baseline` mean, by `dead`, `group` ("all",
        and "initially_bad" if anyone is) and `outcome`. `dead` says how the dead count: "living"
        takes means over the living, who live longer in good health; "zeros" counts the dead with
        outcomes of zero; "baseline_survival" takes means over those alive in the baseline.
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
