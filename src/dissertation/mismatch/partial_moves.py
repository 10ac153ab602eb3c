"""The gain if only a share of the searchers may move.

A searcher's marginal value in a sector falls with s / s*, the ratio to the planner's number. The
best use of a limited number of moves is therefore a band: sectors with a <= s / s* <= b stay as
they are, and the others are filled or emptied to its edges. A cost per mover gives the same band.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dissertation.mismatch.averages import over_years
from dissertation.mismatch.measures import Mismatch
from dissertation.mismatch.planner import Array, gains, planner_scores
from dissertation.numerics.checks import require_number


def gain_curve(result: Mismatch, *, shares: Iterable[float] | None = None) -> pd.DataFrame:
    """The mean measures when at most a given share of each period's searchers moves.

    The measures are not corrected for sampling noise, whatever `result` is.

    Args:
        result: From `measure_mismatch`.
        shares: The limits, as fractions of the searchers. By default, 41 from zero to the most
            that the planner ever moves.

    Returns:
        For each `limit`, the mean `share_moved`, which may be less, and the mean measures.

    Example:
        Half of the planner's moves bring four fifths of the gain in hires.

        >>> import pandas as pd
        >>> from dissertation import mismatch
        >>> panel = pd.DataFrame(
        ...     {"t": 0, "sector": ["a", "b"], "searchers": [90, 10], "vacancies": [50, 50]}
        ... )
        >>> result = mismatch.measure_mismatch(panel)
        >>> mismatch.gain_curve(result, shares=[0.2, 0.4])["h_st"].round(3).tolist()
        [0.094, 0.118]
    """
    market = result._sample.market
    years = result._panel.years[result._sample.periods]
    scores = planner_scores(market)
    needed = result.series["share_moved"].to_numpy()
    limits = list(np.linspace(0, min(needed.max(), 1), 41) if shares is None else shares)
    rows = []
    for limit in limits:
        require_number("A share", limit, "[0, 1]")
        share = np.minimum(limit, needed)
        movers = share[:, None] * market.stocks.total_searchers
        gain = gains(market, _move(market.stocks.searchers, scores, movers))
        columns = [share, *(gain[name] for name in result.measures)]
        rows.append(over_years(np.column_stack(columns), years))
    return pd.DataFrame(rows, pd.Index(limits, name="limit"), ["share_moved", *result.measures])


def _move(observed: Array, scores: Array, movers: Array) -> Array:
    """The searchers after the best moves, in the sectors that can hire.

    Filling the k emptiest sectors to a s* takes a sum(s*) - sum(s) movers, and the lower edge is
    the least a that any k allows. The upper edge follows likewise from the fullest sectors. All is
    in logarithms, since s* underflows if alpha is small; fmin and fmax skip what is undefined.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        order = np.argsort(np.log(observed) - scores, axis=1)
        s, score = (np.take_along_axis(x, order, axis=1) for x in (observed, scores))

        def edges(s: Array, score: Array, change: Array) -> Array:
            return np.log(s.cumsum(axis=1) + change) - np.logaddexp.accumulate(score, axis=1)

        lower = np.fmin.reduce(edges(s, score, movers), axis=1, keepdims=True)
        upper = np.fmax.reduce(edges(s[:, ::-1], score[:, ::-1], -movers), axis=1, keepdims=True)
        return np.fmax(np.fmin(observed, np.exp(upper + scores)), np.exp(lower + scores))
