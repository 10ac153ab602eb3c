"""The gain if only a share of the searchers may move.

A searcher's marginal value in a sector falls with s / s*, the ratio to the planner's number. The
best use of a limited number of moves is therefore a band: sectors with a <= s / s* <= b stay as
they are, and the others are filled or emptied to its edges. A cost per mover gives the same band.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from dissertation.mismatch.averages import over_years, ratio
from dissertation.mismatch.checks import check_fraction
from dissertation.mismatch.measures import Mismatch
from dissertation.mismatch.planner import Array, gains, planner_searchers


def gain_curve(result: Mismatch, *, shares: Iterable[float] | None = None) -> pd.DataFrame:
    """The mean measures when at most a given share of each period's searchers moves.

    The measures are not corrected for sampling noise, whatever `result` is.

    Args:
        result: From `measure_mismatch`.
        shares: The limits. By default, 41 from zero to the most that the planner ever moves.

    Returns:
        For each `limit`, the mean `share_moved`, which may be less, and the mean measures.
    """
    market, years = result._sample.market, result._panel.years[result._sample.periods]
    planned, needed = planner_searchers(market), result.series["share_moved"].to_numpy()
    limits = list(np.linspace(0, min(needed.max(), 1), 41) if shares is None else shares)
    rows = []
    for limit in limits:
        check_fraction("A share", limit, zero=True, one=True)
        share = np.minimum(limit, needed)
        movers = share[:, None] * market.total_searchers
        gain = gains(market, _move(market.searchers, planned, movers))
        columns = [share, *(gain[name] for name in result.measures)]
        rows.append(over_years(np.column_stack(columns), years))
    return pd.DataFrame(rows, pd.Index(limits, name="limit"), ["share_moved", *result.measures])


def _move(observed: Array, planned: Array, movers: Array) -> Array:
    """The searchers after the best moves, in the sectors that the planner does not close.

    Filling the k emptiest sectors to a s* takes a sum(s*) - sum(s) movers, and the lower edge is
    the least a that any k allows. The upper edge follows likewise from the fullest sectors.
    """
    is_open = planned > 0
    with np.errstate(over="ignore"):  # with a small alpha, s* can be next to nothing
        order = np.argsort(ratio(observed, planned), axis=1)  # closed sectors come last
        s, best = (np.take_along_axis(x, order, axis=1) for x in (observed, planned))
        lower = np.nanmin(ratio(s.cumsum(axis=1) + movers, best.cumsum(axis=1)), axis=1)
        surplus = s[:, ::-1].cumsum(axis=1) - movers
        upper = np.nanmax(ratio(surplus, best[:, ::-1].cumsum(axis=1)), axis=1)
    # Closed sectors make no hires, so their searchers go first, and may be all that is needed.
    upper[observed.sum(axis=1, where=~is_open) >= movers[:, 0]] = np.inf
    ceiling = np.multiply(upper[:, None], planned, out=np.zeros_like(planned), where=is_open)
    return np.clip(observed, lower[:, None] * planned, ceiling)
