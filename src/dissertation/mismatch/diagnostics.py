"""Where a panel and the options do not fit together, in sentences for the result's notes."""

from collections.abc import Iterator

import numpy as np
from scipy.optimize import nnls

from dissertation.mismatch.market import Options, Sample
from dissertation.mismatch.panel import Panel
from dissertation.mismatch.planner import Array

MONTHLY_BETA = 0.9966  # 0.96 a year
FEWEST_SAMPLED = 10  # searchers in a cell, for the correction to hold
ROUNDING = 0.005  # by which a published total may miss the sum of its parts
PERIODS_COMPARED = 120
MOST_SECTORS_FOR_SUBTOTALS = 60
_MONTH = np.timedelta64(2_629_746, "s")


def months_per_period(panel: Panel) -> float | None:
    """The usual spacing. Numbered periods have none, unless they are years."""
    steps = np.diff(panel.time)
    if not panel.is_dated:
        are_years = (panel.time % 1 == 0).all() and 1800 <= panel.time[0] <= panel.time[-1] <= 2200
        return 12.0 if are_years else None
    if not len(steps):
        return None
    # The shortest step that is common, since a panel may have months in some years only.
    step = float(np.quantile(steps, 0.1, method="lower"))
    return float(round(step)) if step > 0.75 else float(np.median(np.diff(panel.periods)) / _MONTH)


def default_beta(panel: Panel) -> tuple[float, str]:
    """The paper's discount factor for one of the panel's periods, and a remark unless monthly."""
    months = months_per_period(panel)
    advice = "If job losses are counted over another span, give beta for that span."
    if months is None:
        return MONTHLY_BETA, f"beta is {MONTHLY_BETA}, which takes a period for a month. {advice}"
    beta = MONTHLY_BETA**months
    remark = f"beta is {beta:.4f}, since the periods are {months:.3g} month(s) apart. {advice}"
    return beta, remark * (months != 1)


def misfits(panel: Panel, sample: Sample, options: Options) -> Iterator[str]:
    for total, parts in _totals(panel):
        named = "all others" if len(parts) == len(panel.sectors) - 1 else " and ".join(parts)
        yield (
            f"The sector {total} is the sum of {named}, so its searchers count twice and the "
            "measures are wrong. Delete its rows."
        )
    for start in options.matching.regime_starts:
        after = panel.between(start, None)
        if sample.efficiency is None:
            yield f"The regime from {start} has no effect, since no matching function is estimated."
        elif after.all() or not after.any():
            first, last = panel.periods[[0, -1]].astype(str)
            yield f"The regime from {start} has no effect: the panel runs from {first} to {last}."
    if options.sampling_rate is not None:
        sampled = options.sampling_rate * sample.market.stocks.searchers[sample.used]
        if (share := np.mean(sampled < FEWEST_SAMPLED)) > 0.1:
            yield (
                f"At this sampling rate, {share:.0%} of the cells have fewer than {FEWEST_SAMPLED} "
                f"sampled searchers (the median is {np.median(sampled):.2g}). The correction fails "
                "there, so the measures are not reliable."
            )


def _totals(panel: Panel) -> Iterator[tuple[str, list[str]]]:
    """Sectors whose searchers and vacancies are those of two or more others, in every period."""
    counts = np.vstack(
        [panel.columns[name][-PERIODS_COMPARED:] for name in ("searchers", "vacancies")]
    )
    counts = np.nan_to_num(counts[np.isfinite(counts).mean(axis=1) > 0.5])
    sizes = counts.sum(axis=1, keepdims=True)
    shares = counts[sizes[:, 0] > 0] / sizes[sizes[:, 0] > 0]
    n_rows, n_sectors = shares.shape
    if n_rows < 2 or n_sectors < 3:
        return
    # With more sectors than rows, some of them would add up by chance.
    seeks_parts = n_sectors <= min(MOST_SECTORS_FOR_SUBTOTALS, n_rows / 2)
    for sector in range(n_sectors) if seeks_parts else [int(shares.sum(axis=0).argmax())]:
        own = shares[:, sector]
        is_part = np.arange(n_sectors) != sector
        if seeks_parts and not _adds_up(own, shares[:, is_part]):
            is_part &= nnls(shares * is_part, own, maxiter=100 * n_sectors)[0] > 0.5
        if is_part.sum() > 1 and _adds_up(own, shares[:, is_part]):
            yield str(panel.sectors[sector]), list(panel.sectors[is_part].astype(str))


def _adds_up(total: Array, parts: Array) -> bool:
    return bool((np.abs(parts.sum(axis=1) - total) <= ROUNDING * total).all() and total.any())
