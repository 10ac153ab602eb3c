"""Four rules for choosing among policies whose outcomes are uncertain.

With U[m, g] the utility of policy g at draw m of the parameters:

    as_if           the highest utility at the point estimate
    maximin         the highest min_m U[m, g]
    minimax_regret  the lowest max_m (max_k U[m, k] - U[m, g])
    bayes           the highest weighted mean of U[m, g]
"""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dissertation.careers.checks import listed
from dissertation.careers.stray import stray_column, summary_row
from dissertation.numerics.checks import require_count, require_number
from dissertation.numerics.resampling import bootstrap, resampled_units

Utility = Callable[[np.ndarray], Any]
ROUNDING = 1e-13  # as a share of the utilities that a value is made of


@dataclass(frozen=True)
class Ranking:
    """Each table has a row for each policy and a column for each rule.

    Attributes:
        values: What the rule looks at. Less is better under `minimax_regret`, else more.
        ranks: 1 is best. Tied policies share the better rank.
        wins: The share of resamples of the draws in which the policy is best; a tie is split.
            NaN without resamples. A resample keeps the worst draw 63% of the time, so `maximin`
            and `minimax_regret` would change more often with fresh draws.
        n_draws: Rows of the table of draws.
    """

    values: pd.DataFrame
    ranks: pd.DataFrame
    wins: pd.DataFrame
    n_draws: int

    @property
    def best(self) -> dict[str, list[Any]]:
        """The policies that each rule ranks first."""
        return {str(rule): list(ranks.index[ranks == 1]) for rule, ranks in self.ranks.items()}


def rank_policies(
    draws: pd.DataFrame,
    *,
    estimate: Mapping[Any, float] | pd.Series | None = None,
    utility: Utility | None = None,
    weights: Sequence[float] | np.ndarray | pd.Series | None = None,
    tolerance: float | None = None,
    n_resamples: int = 1000,
    seed: int = 0,
) -> Ranking:
    """Rank the columns of `draws`, whose rows are outcomes at points of an uncertainty set.

    Warns of a column named like a weight or a seed, and of a last row that sums up the others.

    Args:
        draws: A column of outcomes for each policy, in any one unit. More is better.
        estimate: Each policy's outcome at the point estimate. Without it there is no `as_if`.
        utility: Maps an array of outcomes to their utilities. The default is linear.
        weights: The prior of `bayes`, one for each row in its order. The default is equal.
        tolerance: Values that are no further apart, in units of utility, are tied. By default
            only those are that differ by rounding, whatever the unit.
        n_resamples: How often the rows are drawn anew, with replacement, for `wins`.
        seed: Of the resamples.

    Example:
        >>> import pandas as pd
        >>> from dissertation import careers
        >>> draws = pd.DataFrame({"safe": [1, 1, 1], "bold": [0, 2, 4]})
        >>> careers.rank_policies(draws).best
        {'maximin': ['safe'], 'minimax_regret': ['bold'], 'bayes': ['bold']}
    """
    require_count("n_resamples", n_resamples, least=0)
    require_count("seed", seed, least=0)
    if tolerance is not None:
        require_number("tolerance", tolerance)
        if tolerance < 0:
            raise ValueError(f"tolerance is {tolerance}; it cannot be negative.")
    payoffs = np.ascontiguousarray(_utilities(draws, utility, "The draws").T)
    _warn_of_strays(draws)
    regrets = payoffs.max(axis=0) - payoffs
    sizes = np.maximum(np.abs(payoffs), np.abs(payoffs.max(axis=0))) * (regrets > 0)
    prior = _prior(weights, len(draws))
    fixed = {}
    if estimate is not None:
        point = _as_row(estimate, draws.columns)
        fixed["as_if"] = _utilities(point, utility, "The estimate")[0]

    def ranks(rows: np.ndarray) -> np.ndarray:
        """By rule and policy."""
        worst = payoffs[:, rows].min(axis=1)
        own = regrets[:, rows]
        largest = np.arange(len(own)), rows[own.argmax(axis=1)]
        # A resample may miss every row that has weight. It then ties all policies.
        chances = np.bincount(rows, minlength=len(prior)) * prior / (prior[rows].sum() or 1)
        merits = [(value, np.abs(value)) for value in (*fixed.values(), worst)]
        merits.append((-regrets[largest], sizes[largest]))
        # Mean regret ranks as mean utility does, but a disaster common to all hides nothing in it.
        merits.append((-regrets @ chances, sizes @ chances))
        return np.array([_ranks(*merit, tolerance) for merit in merits])

    def share(rng: np.random.Generator) -> np.ndarray:
        """Of the win in one resample, by rule and policy."""
        is_best = ranks(resampled_units(rng, len(draws))) == 1
        return is_best / is_best.sum(axis=1, keepdims=True)

    values = fixed | {
        "maximin": payoffs.min(axis=1),
        "minimax_regret": regrets.max(axis=1),
        "bayes": payoffs @ prior / prior.sum(),
    }
    policies = pd.Index(draws.columns, name="policy")
    rng = np.random.default_rng(seed)
    wins = sum(bootstrap(share, [rng] * n_resamples), np.zeros((len(values), len(policies))))
    return Ranking(
        values=pd.DataFrame(values, policies),
        ranks=pd.DataFrame(ranks(np.arange(len(draws))).T, policies, list(values)),
        wins=pd.DataFrame(wins.T / (n_resamples or np.nan), policies, list(values)),
        n_draws=len(draws),
    )


def _ranks(merit: np.ndarray, size: np.ndarray, tolerance: float | None) -> np.ndarray:
    slack = ROUNDING * np.maximum.outer(size, size) if tolerance is None else tolerance
    return 1 + (merit - merit[:, None] > slack).sum(axis=1)


def _warn_of_strays(draws: pd.DataFrame) -> None:
    if stray := stray_column(draws):
        warnings.warn(f"In the draws, {stray}, but it is ranked as a policy.", stacklevel=3)
    if kind := summary_row(draws.to_numpy(dtype=float)):
        message = f"The last row seems to be the {kind} of the others, but it counts as a draw."
        warnings.warn(message, stacklevel=3)


def _utilities(table: pd.DataFrame, utility: Utility | None, what: str) -> np.ndarray:
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise ValueError(f"{what} must be a DataFrame with a column for each policy, and rows.")
    if table.columns.has_duplicates:
        twice = table.columns[table.columns.duplicated()][0]
        raise ValueError(f"{what}: the policy {twice!r} has more than one column.")

    def require_finite(numbers: np.ndarray, problem: str) -> None:
        if not np.isfinite(numbers).all():
            row, column = np.argwhere(~np.isfinite(numbers))[0]
            place = f" in row {table.index[row]}" * (len(table) > 1)
            raise ValueError(
                f"{what}: policy {table.columns[column]!r} has {table.iat[row, column]}{place}, "
                f"{problem}."
            )

    outcomes = table.apply(pd.to_numeric, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    require_finite(outcomes, "which is no finite number")
    if utility is None:
        return outcomes
    underflows: list[str] = []
    with np.errstate(all="ignore", under="call", call=lambda kind, _: underflows.append(kind)):
        utilities = np.asarray(utility(outcomes.copy()), dtype=float)
    if utilities.shape != outcomes.shape:
        raise ValueError("utility must return one number for each outcome in the array it gets.")
    require_finite(utilities, "whose utility is not finite")
    vanished = table.columns[(np.abs(utilities) < np.finfo(float).tiny).all(axis=0)]
    if underflows and len(vanished) > 1:
        raise ValueError(
            f"{what}: the utilities of {listed(list(vanished))} are too close to zero to be told "
            "apart. Use a larger unit for the outcomes, or less risk aversion."
        )
    return utilities


def _as_row(estimate: Mapping[Any, float] | pd.Series, policies: pd.Index) -> pd.DataFrame:
    if not isinstance(estimate, Mapping | pd.Series):
        raise ValueError("estimate must map each policy to its outcome at the point estimate.")
    if missing := [policy for policy in policies if policy not in estimate]:
        raise ValueError(f"The estimate lacks the policies {listed(missing)}.")
    return pd.DataFrame([[estimate[policy] for policy in policies]], columns=policies)


def _prior(weights: Any, n_draws: int) -> np.ndarray:
    if weights is None:
        return np.ones(n_draws)
    prior = pd.to_numeric(pd.Series(np.ravel(weights)), errors="coerce").to_numpy(dtype=float)
    if len(prior) != n_draws:
        raise ValueError(f"There are {len(prior):,} weights for {n_draws:,} draws.")
    if (is_wrong := ~(np.isfinite(prior) & (prior >= 0))).any():
        raise ValueError(f"Weight number {is_wrong.argmax() + 1} is negative or no finite number.")
    if not prior.any():
        raise ValueError("All weights are zero.")
    return prior / prior.max()
