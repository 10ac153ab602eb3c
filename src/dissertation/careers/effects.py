"""What a policy does to schooling and careers, at given parameters and without shortcuts."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.careers.families import FAMILIES
from dissertation.careers.kernel.layout import N_SLOTS
from dissertation.careers.model import FIRST_AGE, Model
from dissertation.careers.people import Cohort, InitialStates, initial_states
from dissertation.careers.policy import Policy, treated
from dissertation.careers.rewards import shock_loadings, type_probabilities
from dissertation.careers.shocks import personal_shocks, standard_draws
from dissertation.careers.solution import N_POINTS, Solver
from dissertation.numerics.checks import require_count
from dissertation.numerics.limits import require_memory
from dissertation.numerics.progress import Progress, tell

GENERAL = "general"
ARMS = ("baseline", "policy")


@dataclass(frozen=True)
class Effects:
    """Each table has a `group`, "general" for all people or "type_1", ..., and both arms.

    Attributes:
        outcomes: By group and `outcome`, the means `baseline` and `policy`, the `effect`, and its
            standard error `se` from simulating people. The outcomes are final `schooling`, the
            shares `high_school` (12 years or more) and `college` (16), and `years_<choice>`.
        final_schooling: Shares by group and `h`.
        choice_shares: Shares by group, `age` and `choice`.
        type_shares: Of the population.
        n_persons: Simulated of each type.
    """

    outcomes: pd.DataFrame
    final_schooling: pd.DataFrame
    choice_shares: pd.DataFrame
    type_shares: pd.Series
    n_persons: int

    @property
    def schooling(self) -> pd.Series:
        """The effect on final schooling, by group."""
        rows = self.outcomes[self.outcomes["outcome"] == "schooling"]
        return rows.set_index("group")["effect"]


@dataclass(frozen=True)
class _Outcomes:
    outcomes: pd.DataFrame  # by person
    final_schooling: np.ndarray  # shares by h
    choice_shares: np.ndarray  # by period and choice


def policy_effects(
    model: Model,
    policy: Policy,
    *,
    n_persons: int = 50_000,
    n_points: int = N_POINTS,
    seed: int = 0,
    progress: Progress = None,
) -> Effects:
    """Solve and simulate with and without a policy.

    Args:
        model: The baseline.
        policy: The change whose effects are wanted.
        n_persons: Simulated people. Each lives as every type and in both arms with the same shocks,
            and counts with the probability of that type.
        n_points: Integration points for Emax in each period.
        seed: Of the points and of people's shocks.
        progress: A function, such as `print`, that gets a line of text for each type.

    Example:
        >>> from dissertation import careers
        >>> from dissertation.careers.chapter import published_model
        >>> model = published_model("kw1994_1")
        >>> subsidy = careers.Policy(tuition_subsidy=500)
        >>> effects = careers.policy_effects(model, subsidy, n_persons=5000)
        >>> print(effects.schooling["general"].round(1))  # years
        1.5
    """
    require_count("n_persons", n_persons, least=2)
    require_memory(40.0 * n_persons * model.n_periods, f"Simulating {n_persons:,} people")
    arms = model, treated(model, policy)
    solvers = [Solver(arm, n_points, seed) for arm in arms]
    starts = initial_states(model, n_persons)
    draws = [standard_draws(n_persons, period, seed) for period in range(model.n_periods)]
    chances = type_probabilities(model, starts.h16)
    shares = chances.mean(axis=1)

    groups: dict[str, list[_Outcomes]] = {}
    for kind, chance in enumerate(chances):
        tell(progress, f"Type {kind + 1} of {len(chances)}")
        n_arms = 2 if policy.reaches(kind + 1) else 1
        simulated = [
            _simulate_type(arm, solver, kind, starts, draws, chance / chance.mean())
            for arm, solver in zip(arms[:n_arms], solvers, strict=False)
        ]
        groups[f"type_{kind + 1}"] = [simulated[0], simulated[-1]]
    type_shares = pd.Series(shares, index=list(groups), name="share")
    general = [_mixture([pair[arm] for pair in groups.values()], shares) for arm in (0, 1)]
    tables = [_tables(model, pair) for pair in (general, *groups.values())]
    outcomes, schooling, choices = (
        pd.concat(parts, keys=[GENERAL, *groups], names=["group"]).reset_index()
        for parts in zip(*tables, strict=True)
    )
    return Effects(outcomes, schooling, choices, type_shares, n_persons)


def _simulate_type(
    model: Model,
    solver: Solver,
    kind: int,
    starts: InitialStates,
    draws: list[np.ndarray],
    weights: np.ndarray,
) -> _Outcomes:
    """`weights` have a mean of one, and multiply each person's outcomes."""
    slots = FAMILIES[model.family].slots
    loadings = shock_loadings(model)
    cohort = Cohort(model, starts, solver(kind), solver.cells, solver.rewards, kind)
    made = np.array([cohort.choose(personal_shocks(draw, loadings)) for draw in draws])
    h = cohort.schooling
    outcomes = {"schooling": h, "high_school": h >= 12, "college": h >= 16}
    outcomes |= {f"years_{name}": (made == slot).sum(axis=0) for name, slot in slots.items()}
    by_period = np.array([np.bincount(year, weights, N_SLOTS) for year in made])
    return _Outcomes(
        pd.DataFrame(outcomes).astype(float).mul(weights, axis=0),
        np.bincount(h, weights, model.max_schooling + 1) / len(h),
        by_period[:, list(slots.values())] / len(h),
    )


def _mixture(types: list[_Outcomes], shares: np.ndarray) -> _Outcomes:
    pairs = list(zip(shares, types, strict=True))
    return _Outcomes(
        sum(simulated.outcomes * share for share, simulated in pairs),
        np.sum([share * simulated.final_schooling for share, simulated in pairs], axis=0),
        np.sum([share * simulated.choice_shares for share, simulated in pairs], axis=0),
    )


def _tables(model: Model, pair: list[_Outcomes]) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    arms = dict(zip(ARMS, pair, strict=True))
    change = pair[1].outcomes - pair[0].outcomes
    outcomes = pd.DataFrame({arm: simulated.outcomes.mean() for arm, simulated in arms.items()})
    outcomes = outcomes.assign(effect=change.mean(), se=change.sem()).rename_axis("outcome")
    schooling = pd.DataFrame({arm: simulated.final_schooling for arm, simulated in arms.items()})
    lowest = min(int(row["h16"]) for row in model.initial_conditions)
    ages = range(FIRST_AGE, FIRST_AGE + model.n_periods)
    index = pd.MultiIndex.from_product(
        [ages, FAMILIES[model.family].choices], names=["age", "choice"]
    )
    choices = pd.DataFrame(
        {arm: simulated.choice_shares.ravel() for arm, simulated in arms.items()}, index
    )
    return outcomes, schooling.rename_axis("h").loc[lowest:], choices
