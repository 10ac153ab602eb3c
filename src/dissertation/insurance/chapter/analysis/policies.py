"""The printed policies and our optima. They need only the published parameters."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import pandas as pd

from dissertation import ConvergenceWarning, insurance
from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.config import REFORMS, TYPES, Nodes
from dissertation.insurance.chapter.data.published import Published
from dissertation.insurance.model import Array, Grid, Policy
from dissertation.pipeline.declare import step, steps

if TYPE_CHECKING:
    from dissertation.insurance.optimum import Choice
    from dissertation.insurance.welfare import Budgets

CHOICES: dict[str, Choice] = {
    "A": "rate",
    "B": "age",
    "C": "age_and_type",
    "D": "floor_and_cap",
    "C_fixed": "age_and_type",
}


@dataclass(frozen=True)
class Outcome:
    """A policy in equilibrium. Its gains over the baseline are in percent of consumption."""

    policy: Policy
    nodes: Nodes
    ex_ante: float
    population_weighted: float
    by_type: pd.Series
    split: pd.Series  # of the ex-ante gain, into that from consumption and that from leisure
    fiscal: pd.DataFrame  # tax, pension and transfer, by type
    rates: Array  # types by periods
    effective_rates: Array  # of those who draw benefits
    converged: bool = True  # this and the next are of the search for an optimum
    gains_by_start: tuple[float, ...] = ()

    @property
    def tax(self) -> float:
        """Of the low type, and so of all if budgets are pooled."""
        return self.fiscal["insurance_tax"].iloc[0]

    @property
    def knots(self) -> Array:
        """Types by five."""
        rate: Any = self.policy.rate
        rows = [rate[name] for name in TYPES] if isinstance(rate, Mapping) else rate
        return np.broadcast_to(rows, (len(TYPES), 5))

    @property
    def is_flat(self) -> bool:
        return self.policy.cap - self.policy.floor < 1e-3

    def fall_with_age(self, shares: Array) -> float:
        """The mean rate in the first half of working life, less that in the second."""
        early, late = np.array_split(shares @ self.rates, 2)
        return float(early.mean() - late.mean())


Printed = Annotated[dict[str, Outcome], config.PRINTED]
Optima = Annotated[dict[str, Outcome], config.OPTIMA]
Unrestricted = Annotated[dict[str, Outcome], config.UNRESTRICTED]


def grid_of(nodes: Nodes) -> Grid:
    return Grid(human_capital=nodes[0], assets=nodes[1])


def budgets_of(reform: str) -> Budgets:
    return "by_type" if reform == "C_fixed" else "pooled"


@contextmanager
def quiet_if_tiny(nodes: Nodes) -> Iterator[None]:
    """A smoke build neither converges nor fits into its grid, and its pages say so."""
    with warnings.catch_warnings():
        if nodes[1] < 20:
            warnings.simplefilter("ignore", UserWarning)
            warnings.simplefilter("ignore", ConvergenceWarning)
        yield


def solve_baseline(published: Published, nodes: Nodes, **ends: Any) -> insurance.Equilibrium:
    grid = replace(grid_of(nodes), **ends)
    return insurance.solve_equilibrium(published.economy, published.policy("baseline"), grid=grid)


@step((config.PRINTED, config.BASELINE))
def evaluate_printed(
    published: Annotated[Published, config.PUBLISHED], nodes: Nodes = config.MAIN_GRID
) -> tuple[dict[str, Outcome], pd.DataFrame]:
    """The baseline and the reforms as printed, and the baseline's profiles by type and period."""
    with quiet_if_tiny(nodes):
        baseline = solve_baseline(published, nodes)
        gains = {"baseline": insurance.Evaluation(baseline, baseline)} | evaluate_reforms(
            published, baseline
        )
    return {name: outcome_of(gain) for name, gain in gains.items()}, baseline.profiles


@steps(
    {path: {"reform": name, "n_starts": config.N_STARTS} for name, path in config.OPTIMA.items()}
)
@steps({path: {"reform": name, "knots": 181} for name, path in config.UNRESTRICTED.items()})
def optimize(
    published: Annotated[Published, config.PUBLISHED],
    reform: str,
    knots: int = 5,
    n_starts: int = 1,
    nodes: Nodes = config.MAIN_GRID,
    max_evaluations: int = config.MAX_EVALUATIONS,
) -> Outcome:
    with quiet_if_tiny(nodes):
        baseline = solve_baseline(published, nodes)
        optimum = insurance.optimize_policy(
            baseline.economy,
            CHOICES[reform],
            baseline=baseline,
            budgets=budgets_of(reform),
            knots=knots,
            n_starts=n_starts,
            max_evaluations=max_evaluations,
        )
    outcome = outcome_of(optimum.evaluation)
    return replace(
        outcome, converged=optimum.converged, gains_by_start=tuple(optimum.gains_by_start)
    )


def evaluate_reforms(
    published: Published,
    baseline: insurance.Equilibrium,
    edit: Callable[[Policy], Policy] = lambda policy: policy,
) -> dict[str, insurance.Evaluation]:
    """The printed policies, after an `edit` to each."""
    return {
        name: insurance.evaluate_policy(
            baseline.economy,
            edit(published.policy(name)),
            baseline=baseline,
            budgets=budgets_of(name),
        )
        for name in REFORMS
    }


def outcome_of(evaluation: insurance.Evaluation) -> Outcome:
    reform = evaluation.reform
    return Outcome(
        policy=reform.policy,
        nodes=(reform.grid.human_capital, reform.grid.assets),
        ex_ante=evaluation.ex_ante,
        population_weighted=evaluation.population_weighted,
        by_type=evaluation.by_type["total"],
        split=evaluation.split,
        fiscal=reform.fiscal,
        rates=reform.policy.rates(reform.economy),
        effective_rates=np.array([reform.profiles.loc[name, "replacement_rate"] for name in TYPES]),
    )
