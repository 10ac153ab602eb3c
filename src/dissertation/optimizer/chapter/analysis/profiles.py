"""Comparisons of solvers. A cost table has a row per problem, and NaN where it was not solved."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from dissertation.optimizer.results import Array


def costs(
    runs: pd.DataFrame,
    solvers: Sequence[str],
    tau: float = 1e-3,
    suite: str = "more_wild",
    unit: str = "evaluations",
) -> pd.DataFrame:
    """For those of the solvers that ran, on the problems that all of them were given."""
    chosen = runs[(runs["suite"] == suite) & (runs["tau"] == tau) & runs["solver"].isin(solvers)]
    table = chosen.fillna({unit: np.inf}).pivot(
        index=["problem", "start", "p"], columns="solver", values=unit
    )
    return table[[s for s in dict.fromkeys(solvers) if s in table]].dropna().replace(np.inf, np.nan)


def relative(table: pd.DataFrame) -> pd.DataFrame:
    """Each cost over the least one for its problem."""
    return table.div(table.min(axis=1), axis=0)


def share_within(values: pd.Series, limits: Array) -> Array:
    return (values.to_numpy()[:, None] <= limits).mean(axis=0)


def share_fastest(table: pd.DataFrame, solver: str) -> float:
    """Ties count for all."""
    return float((relative(table)[solver] == 1).mean())


def wins(table: pd.DataFrame, solver: str, other: str) -> int:
    return int((table[solver].fillna(np.inf) < table[other].fillna(np.inf)).sum())


def is_faster(table: pd.DataFrame, solver: str, other: str) -> bool:
    """On more problems than the reverse."""
    return wins(table, solver, other) > wins(table, other, solver)


def dominates(table: pd.DataFrame, solver: str) -> bool:
    """Whether its performance profile is nowhere below another."""
    ratios = relative(table)
    jumps = np.unique(ratios.fillna(1.0))
    own = share_within(ratios[solver], jumps)
    return all((own >= share_within(ratios[other], jumps)).all() for other in table)


def mean_ratio(table: pd.DataFrame, solver: str, other: str) -> float:
    """The geometric mean over the problems that both solve; NaN without the other."""
    if other not in table:
        return np.nan
    return float(np.exp((table[solver] / table[other]).map(np.log).mean()))
