"""Panels of simulated people."""

import numpy as np
import pandas as pd

from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.layout import (
    CLASS_OF_SLOT,
    FLOW,
    HOME,
    N_SLOTS,
    N_WORK,
    SCHOOL,
    SWITCH,
    WAGE,
)
from dissertation.careers.model import FIRST_AGE, Model
from dissertation.careers.people import Cohort, InitialStates, initial_states
from dissertation.careers.policy import Policy, treated
from dissertation.careers.rewards import Rewards, shock_loadings, type_probabilities
from dissertation.careers.shocks import RECORDS, personal_shocks, standard_draws
from dissertation.careers.solution import N_POINTS, Solver
from dissertation.careers.terms import lowest_schooling
from dissertation.numerics.checks import require_count
from dissertation.numerics.limits import require_memory


def measurement_errors(model: Model) -> np.ndarray:
    """Standard deviations of the errors in log wages, by slot."""
    family = FAMILIES[model.family]
    errors = np.zeros(N_SLOTS)
    for name in family.occupations:
        errors[family.slots[name]] = abs(model.parameters.get(f"meas_error.{name}.sd", 0))
    return errors


def simulate(
    model: Model,
    policy: Policy | None = None,
    *,
    n_persons: int = 10_000,
    n_points: int = N_POINTS,
    seed: int = 0,
) -> pd.DataFrame:
    """Solve a model and draw a panel from it.

    Args:
        model: The specification and the values of its parameters.
        policy: The policy under which people live, if any.
        n_persons: The number of people, of all types together.
        n_points: Integration points for Emax in each period.
        seed: Of points, people and shocks. With one seed, all policies meet the same ones.

    Returns:
        A row for each person and age: `person`, `age`, `period` and `type`; the state at the start
        of the year, `h`, `k_<occupation>` and `last_choice`; the `choice`, its `wage` with
        measurement error, and the year's `utility`, both in dollars a year.

    Example:
        >>> from dissertation import careers
        >>> from dissertation.careers.chapter import published_model
        >>> model = published_model("kw1994_1")
        >>> panel = careers.simulate(model, n_persons=2000)
        >>> print(panel.query("age == 55")["h"].median())  # final years of schooling
        12.0
    """
    require_count("n_persons", n_persons)
    require_count("seed", seed, least=0)
    require_memory(250.0 * n_persons * model.n_periods, f"A panel of {n_persons:,} people")
    family = FAMILIES[model.family]
    changed = model if policy is None else treated(model, policy)
    rng = np.random.default_rng([seed, RECORDS])
    ordered = initial_states(model, n_persons)
    order = rng.permutation(n_persons)
    h16 = ordered.h16[order]
    from_school = ordered.from_school[order]
    edges = type_probabilities(model, h16).cumsum(axis=0)[:-1]
    kinds = (rng.random(n_persons) > edges).sum(axis=0)
    draws = [standard_draws(n_persons, period, seed) for period in range(model.n_periods)]

    shape = n_persons, model.n_periods
    cells, lanes, slots = (np.empty(shape, dtype=np.int64) for _ in range(3))
    wages = np.empty(shape)
    utility = np.empty(shape)
    errors = rng.standard_normal(shape)
    for kind in range(family.n_types):
        own = changed if policy is None or policy.reaches(kind + 1) else model
        solver = Solver(own, n_points, seed)
        loadings = shock_loadings(own)
        rows = kinds == kind
        if not rows.any():
            continue
        starts = InitialStates(h16[rows], from_school[rows])
        cohort = Cohort(own, starts, solver(kind), solver.cells, solver.rewards, kind)
        for t in range(model.n_periods):
            shocks = personal_shocks(np.ascontiguousarray(draws[t][:, rows]), loadings)
            state = cohort.cells.copy(), cohort.classes.copy(), cohort.lanes.copy()
            made = cohort.choose(shocks)
            cells[rows, t] = state[0]
            lanes[rows, t] = state[2]
            slots[rows, t] = made
            wages[rows, t], utility[rows, t] = _realized_rewards(
                solver.rewards, kind, t, state, made, shocks
            )
        wages[rows] *= np.exp(measurement_errors(own)[slots[rows]] * errors[rows])

    codes = np.zeros(N_SLOTS, dtype=int)
    codes[list(family.slots.values())] = range(len(family.slots))
    last = np.column_stack([np.where(from_school, SCHOOL, HOME), slots[:, :-1]])
    periods = np.tile(np.arange(model.n_periods), n_persons)
    experience = solver.cells.experience[cells.ravel()]
    return pd.DataFrame(
        {
            "person": np.repeat(np.arange(n_persons), model.n_periods),
            "age": periods + FIRST_AGE,
            "period": periods,
            "type": np.repeat(kinds + 1, model.n_periods),
            "h": lanes.ravel() + lowest_schooling(model),
            **{f"k_{name}": experience[:, family.slots[name]] for name in family.occupations},
            "last_choice": pd.Categorical.from_codes(codes[last.ravel()], family.choices),
            "choice": pd.Categorical.from_codes(codes[slots.ravel()], family.choices),
            "wage": wages.ravel(),
            "utility": utility.ravel(),
        }
    )


def _realized_rewards(
    rewards: Rewards,
    kind: int,
    period: int,
    state: tuple[np.ndarray, np.ndarray, np.ndarray],
    slots: np.ndarray,
    shocks: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """The true wage, NaN without work, and the utility of the chosen slots."""
    cells, classes, lanes = state
    by_cell, wage, flow, reentry, stayer, _ = rewards.at(kind, period)
    shock = shocks[slots, np.arange(len(slots))]
    works = slots < N_WORK
    stays = classes == np.take(CLASS_OF_SLOT, slots)
    job = np.minimum(slots, N_WORK - 1)
    paid = wage[job, lanes] * by_cell[cells, WAGE + job] * np.where(stays, stayer[job], 1) * shock
    switching = np.where(works, by_cell[cells, SWITCH + job], (slots == SCHOOL) * reentry[lanes])
    rest = flow[slots, lanes] + by_cell[cells, FLOW + slots] + ~stays * switching
    return np.where(works, paid, np.nan), np.where(works, paid, shock) + rest
