"""From a panel to the model's inputs, with the rules for zeros and gaps.

- A sector without vacancies or without searchers stays in: it makes no hires.
- A cell that lacks a needed value is left out, and its searchers with it. Nothing is interpolated.
- A job loss rate of zero would make a job last for ever. It gives way to the sector's rate over
  all periods. If that is zero too, the sector is left out.
- A period in which no sector can hire is left out.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from dissertation.mismatch.averages import ratio, within_years
from dissertation.mismatch.efficiency import Efficiency, Specification, fit
from dissertation.mismatch.panel import Mask, Panel, When
from dissertation.mismatch.planner import HOMOGENEOUS, Array, Market, Stocks
from dissertation.numerics.checks import require_choice, require_number

Pooling = Literal["period", "year", "all"]


@dataclass(frozen=True)
class Options:
    """The arguments of `measure_mismatch`, kept so that its work can be repeated."""

    matching: Specification
    beta: float
    sources: tuple[str, ...]
    job_loss_pooling: Pooling
    window: tuple[When | None, When | None]
    sampling_rate: float | None

    def __post_init__(self) -> None:
        require_number("beta", self.beta, "(0, 1]")
        require_choice("job_loss_pooling", self.job_loss_pooling, ("period", "year", "all"))
        if not isinstance(self.window, tuple | list) or len(self.window) != 2:
            raise ValueError(f"window must be a first and a last period, but is {self.window!r}.")
        if self.sampling_rate is not None:
            require_number("sampling_rate", self.sampling_rate, "(0, 1]")


@dataclass(frozen=True)
class Sample:
    """The market in the periods that can be measured, and how it came about."""

    market: Market
    periods: Mask  # which of the panel's periods it has
    used: Mask  # which of its cells count
    traits: dict[str, Array]  # relative to the aggregate, for each source in use
    aggregate_job_loss: Array | None
    efficiency: Efficiency | None
    cells: dict[str, int]


def select_sample(panel: Panel, options: Options) -> Sample:
    """Estimate the traits on the whole panel, then keep the usable cells of the window."""
    s, v = panel.columns["searchers"], panel.columns["vacancies"]
    inputs: dict[str, Array] = {}
    efficiency = None
    aggregate_job_loss = None
    pooled = never_separates = np.zeros(s.shape, dtype=bool)
    alpha = options.matching.alpha
    if "efficiency" in options.sources or alpha == "estimate":
        efficiency = fit(panel, options.matching)
        alpha = efficiency.alpha
        if "efficiency" in options.sources:
            inputs["efficiency"] = np.broadcast_to(efficiency.relative.to_numpy(), s.shape)
    if "job_loss" in options.sources:
        inputs["job_loss"], aggregate_job_loss, pooled = _job_loss(panel, options.job_loss_pooling)
        never_separates = inputs["job_loss"] == 0
    if "productivity" in options.sources:
        inputs["productivity"] = _relative_productivity(panel)

    in_window = panel.between(*options.window)[:, None]
    if not in_window.any():
        raise ValueError(
            f"The window {options.window} has no period of the panel, which runs from "
            f"{panel.periods[0]} to {panel.periods[-1]}."
        )
    known = in_window & ~np.isnan(sum(inputs.values(), start=s + v))
    usable = known & ~never_separates
    periods = (usable & (s * v * inputs.get("efficiency", 1) > 0)).sum(axis=1) > 0
    used = usable[periods]
    cells = {
        "used": used,
        "absent": in_window & ~panel.has_row,
        "missing": in_window & panel.has_row & ~known,
        "without_job_losses": known & never_separates,
        "in_empty_periods": usable[~periods],
        "pooled": used & pooled[periods],
    }
    counts = {name: int(mask.sum()) for name, mask in cells.items()}
    if not periods.any():
        raise ValueError(f"No period has a sector with all it needs to hire. Cells: {counts}.")

    def keep(values: Array, filler: float) -> Array:
        kept = values[periods]
        kept[~used] = filler
        return kept

    filled = {name: keep(values, 1) for name, values in inputs.items()}
    market = Market(
        stocks=Stocks(keep(s, 0), keep(v, 0), float(alpha)),
        efficiency=filled.get("efficiency", HOMOGENEOUS),
        job_loss=filled.get("job_loss", HOMOGENEOUS),
        productivity=filled.get("productivity", HOMOGENEOUS),
        beta=options.beta,
    )
    if aggregate_job_loss is not None:
        aggregate_job_loss = aggregate_job_loss[periods]
        filled["job_loss"] = ratio(market.job_loss, aggregate_job_loss[:, None])
    return Sample(market, periods, used, filled, aggregate_job_loss, efficiency, counts)


def _job_loss(panel: Panel, pooling: Pooling) -> tuple[Array, Array, Mask]:
    """The sectors' rates, the aggregate rate, and where a zero gave way."""
    losses, jobs = panel.columns["job_losses"], panel.columns["employment"]
    known = ~np.isnan(losses + jobs)

    def pool(axis: int | None) -> Array:
        return ratio(losses.sum(axis=axis, where=known), jobs.sum(axis=axis, where=known))

    rates = ratio(losses, jobs)
    aggregate = pool(axis=1)
    long_run = pool(axis=0)
    if pooling == "year":
        rates = within_years(rates, panel.years)
        aggregate = within_years(aggregate, panel.years)
    elif pooling == "all":
        rates = np.broadcast_to(long_run, rates.shape)
        aggregate = np.full(len(rates), pool(axis=None))
    is_zero = rates == 0
    return np.where(is_zero, long_run, rates), aggregate, is_zero


def _relative_productivity(panel: Panel) -> Array:
    """Over the aggregate if given, else over the period's mean, weighted by employment if known.

    The choice shows in the sectors' traits alone, since a period's scale cancels in the measures.
    """
    z = panel.columns["productivity"]
    known = ~np.isnan(z)
    weights = np.where(known, panel.columns.get("employment", np.nan), 0.0)
    weights = np.where(weights.sum(axis=1, keepdims=True) > 0, weights, known)
    mean = ratio((weights * z).sum(axis=1, where=known), weights.sum(axis=1))
    if (given := panel.columns.get("aggregate_productivity")) is not None:
        highest, lowest = np.fmax.reduce(given, axis=1), np.fmin.reduce(given, axis=1)
        if (varies := highest > lowest * (1 + 1e-9)).any():
            period = panel.periods[varies][0]
            raise ValueError(f"aggregate_productivity differs between the sectors at t={period}.")
        mean = np.where(np.isnan(highest), mean, highest)
    return z / mean[:, None]
