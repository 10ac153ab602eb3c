"""What each source of heterogeneity adds to the mean measures."""

from typing import Literal

import pandas as pd

from dissertation.mismatch.measures import Mismatch
from dissertation.mismatch.planner import SOURCES
from dissertation.numerics.checks import require_choice
from dissertation.numerics.shapley import coalitions, shapley_values


def decompose(
    result: Mismatch, *, weights: Literal["shapley", "equal"] = "shapley"
) -> pd.DataFrame:
    """Split the mean measures, which are the columns, into parts that add up to the last row.

    The rows are `tightness` (the measure with all sectors alike), the effect of each source,
    a `remainder` and the `total`. An effect is a mean of the changes from switching the source on.

    Args:
        result: From `measure_mismatch`.
        weights: "shapley" averages over the orders of switching on, and leaves no remainder.
            "equal" averages over the settings of the other sources, as the paper prints it.

    Returns:
        The parts, as fractions like the measures.

    Example:
        >>> import pandas as pd
        >>> from dissertation import mismatch
        >>> panel = pd.DataFrame(
        ...     {"t": 0, "sector": ["a", "b"], "searchers": [90, 10], "vacancies": [50, 50]}
        ... )
        >>> result = mismatch.measure_mismatch(panel.assign(productivity=[1, 2]))
        >>> mismatch.decompose(result)["y_st"].round(3).to_dict()
        {'tightness': 0.118, 'productivity': 0.296, 'remainder': 0.0, 'total': 0.414}
    """
    require_choice("weights", weights, ("shapley", "equal"))
    means = result.configurations[list(result.measures)]
    game = {
        active: means.loc[tuple(source in active for source in SOURCES)]
        for active in coalitions(result.sources)
    }
    if weights == "shapley":
        effects = shapley_values(game, result.sources)
    else:
        effects = {
            source: sum(game[others | {source}] - game[others] for others in game) / (len(game) / 2)
            for source in result.sources  # settings that have the source already add nothing
        }
    parts = {"tightness": game[frozenset()], **effects}
    total = game[frozenset(result.sources)]
    parts |= {"remainder": total - sum(parts.values()), "total": total}
    return pd.DataFrame(parts).T.rename_axis("part")
