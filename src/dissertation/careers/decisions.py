"""Four rules for choosing among policies whose outcomes are uncertain.

With U[m, g] the utility of policy g at draw m of the parameters:

    as_if           the highest utility at the point estimate
    maximin         the highest min_m U[m, g]
    minimax_regret  the lowest max_m (max_k U[m, k] - U[m, g])
    bayes           the highest weighted mean of U[m, g]
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from dissertation.careers.checks import listed
from dissertation.numerics.checks import require_count, require_number
from dissertation.numerics.resampling import bootstrap, resampled_units

Utility = Callable[[np.ndarray], Any]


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
    tolerance: float = 1e-12,
    n_resamples: int = 1000,
    seed: int = 0,
) -> Ranking:
    """Rank the columns of `draws`, whose rows are outcomes at points of an uncertainty set.

    Args:
        draws: A column of outcomes for each policy, in any one unit. More is better.
        estimate: Each policy's outcome at the point estimate. Without it there is no `as_if`.
        utility: Maps an array of outcomes to their utilities. The default is linear.
        weights: The prior of `bayes`, one for each row in its order. The default is equal.
        tolerance: Values that are no further apart, in units of utility, are tied.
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
    require_number("tolerance", tolerance)
    if tolerance < 0:
        raise ValueError(f"tolerance is {tolerance}; it cannot be negative.")
    payoffs = np.ascontiguousarray(_utilities(draws, utility, "The draws").T)
    regrets = payoffs.max(axis=0) - payoffs
    prior = _prior(weights, len(draws))
    fixed = {}
    if estimate is not None:
        point = _as_row(estimate, draws.columns)
        fixed["as_if"] = _utilities(point, utility, "The estimate")[0]

    def criteria(rows: np.ndarray | slice) -> dict[str, np.ndarray]:
        own = payoffs[:, rows]
        total = prior[rows].sum()
        return fixed | {
            "maximin": own.min(axis=1),
            "minimax_regret": regrets[:, rows].max(axis=1),
            # A resample may miss every row that has weight. It then ties all policies.
            "bayes": own @ prior[rows] / (total or 1),
        }

    def share(rng: np.random.Generator) -> np.ndarray:
        """Of the win in one resample, by rule and policy."""
        is_best = _ranks(criteria(resampled_units(rng, len(draws))), tolerance) == 1
        return is_best / is_best.sum(axis=1, keepdims=True)

    values = criteria(slice(None))
    policies = pd.Index(draws.columns, name="policy")
    rng = np.random.default_rng(seed)
    wins = sum(bootstrap(share, [rng] * n_resamples), np.zeros((len(values), len(policies))))
    return Ranking(
        values=pd.DataFrame(values, policies),
        ranks=pd.DataFrame(_ranks(values, tolerance).T, policies, list(values)),
        wins=pd.DataFrame(wins.T / (n_resamples or np.nan), policies, list(values)),
        n_draws=len(draws),
    )


def _ranks(criteria: dict[str, np.ndarray], tolerance: float) -> np.ndarray:
    """By rule and policy."""
    merit = np.array([-v if rule == "minimax_regret" else v for rule, v in criteria.items()])
    return 1 + (merit[:, None, :] > merit[:, :, None] + tolerance).sum(axis=2)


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
    with np.errstate(all="ignore"):
        utilities = np.asarray(utility(outcomes.copy()), dtype=float)
    if utilities.shape != outcomes.shape:
        raise ValueError("utility must return one number for each outcome in the array it gets.")
    require_finite(utilities, "whose utility is not finite")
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
