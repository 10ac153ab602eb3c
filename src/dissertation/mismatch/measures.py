"""`measure_mismatch`: from a tidy panel to the measures, the allocation and the sectors' traits."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.mismatch.averages import over_years, ratio
from dissertation.mismatch.diagnostics import default_beta, misfits
from dissertation.mismatch.efficiency import Alpha, Efficiency, Method, Specification
from dissertation.mismatch.market import Options, Pooling, Sample, select_sample
from dissertation.mismatch.panel import Panel, When, lay_out
from dissertation.mismatch.planner import (
    SOURCES,
    Array,
    Market,
    gains,
    planner_searchers,
    searchers_moved,
)
from dissertation.numerics.checks import require_choice, require_number
from dissertation.numerics.shapley import coalitions
from dissertation.numerics.summary import Summary, summarize

COLUMNS_NEEDED = {
    "efficiency": ("hires",),
    "job_loss": ("job_losses", "employment"),
    "productivity": ("productivity",),
}
SOURCES_NEEDED = {
    "h_st": set(),
    "h_lt": {"job_loss"},
    "y_st": {"productivity"},
    "y_lt": {"job_loss", "productivity"},
}
MEANINGS = {
    "h_st": "gain in hires",
    "h_lt": "gain in periods of employment",
    "y_st": "gain in output of the first period",
    "y_lt": "gain in discounted output",
    "share_moved": "searchers whom the planner moves",
}
CELL_NOTES = {
    "absent": "left out: the panel has no row for them",
    "missing": "left out: a needed value is missing or cannot be estimated",
    "without_job_losses": "left out: their sector never loses a job; merge it with another",
    "in_empty_periods": "left out: no sector can hire in their period",
    "pooled": "without job losses: they use their sector's rate over all periods",
}


@dataclass(frozen=True, repr=False, eq=False)
class Mismatch:
    """The result of `measure_mismatch`. Gains and shares are fractions, not percent.

    Attributes:
        measures: Those of h_st, h_lt, y_st and y_lt that the panel supports.
        sources: The differences between sectors that were taken into account.
        series: By period: the measures; `share_moved` and `moved`, the searchers whom the planner
            puts elsewhere; `sstv_index`, the share of the planner's hires that is lost; and the
            total of `searchers`.
        means: The means of `series` over time, with equal weight for each year.
        configurations: The same means with each source on or off, indexed by three booleans:
            efficiency, job_loss and productivity.
        allocation: `searchers` and `planner_searchers` for each `t` and `sector` that was used.
        sectors: By sector, the means of these two, the relative `change` between them, and the
            means of `tightness` and of each source, relative to the aggregate.
        aggregate_job_loss: The job loss rate of all sectors by period, if it was used.
        efficiency: The estimated matching function, if it was needed.
        alpha: The elasticity that was used.
        cells: The number of sector-periods of the window that were `used`, or left out as
            `absent`, `missing`, `without_job_losses` or `in_empty_periods`. Of those used,
            `pooled` took their sector's long-run job loss rate in place of a zero.
        notes: All that was left out or could not be done, in sentences.
    """

    measures: tuple[str, ...]
    sources: tuple[str, ...]
    series: pd.DataFrame
    means: pd.Series
    configurations: pd.DataFrame
    allocation: pd.DataFrame
    sectors: pd.DataFrame
    aggregate_job_loss: pd.Series | None
    efficiency: Efficiency | None
    alpha: float
    cells: dict[str, int]
    notes: tuple[str, ...]
    _panel: Panel
    _options: Options
    _sample: Sample

    @property
    def beta(self) -> float:
        """The discount factor that was used, for one period."""
        return self._options.beta

    def dispersion(self) -> pd.Series:
        """Sample standard deviations of the sector means, and correlations with tightness."""
        traits = self.sectors[["tightness", *self.sources]]
        correlations = traits.corr()["tightness"].drop("tightness")
        return pd.concat(
            [traits.std().add_prefix("sd_"), correlations.add_prefix("corr_tightness_")]
        )

    def moving_cost(self, per_mover: float, *, share_paying: float = 1.0) -> float:
        """The rough cost of moving or retraining the mean number of movers once.

        Args:
            per_mover: The cost for one person, in any currency.
            share_paying: The fraction of the movers for whom it arises.

        Returns:
            The total, in the currency of `per_mover`.
        """
        require_number("share_paying", share_paying, "[0, 1]")
        if not per_mover >= 0:
            raise ValueError(f"per_mover must be at least 0, but is {per_mover!r}.")
        return float(self.means["moved"] * share_paying * per_mover)

    def summary(self) -> Summary:
        """The sample, the parameters, the mean measures in percent and the notes, as text."""
        se = self.efficiency.alpha_se if self.efficiency else None
        origin = "fixed" if se is None else f"standard error {se:.2g}"
        facts = {
            "Sectors": len(self.sectors),
            "Periods": len(self.series),
            "Sectors differ in": ", ".join(["tightness", *self.sources]),
            "Vacancy elasticity alpha": f"{self.alpha:.4g} ({origin})",
        }
        names = [*self.measures, "share_moved"]
        means = pd.DataFrame(
            {"percent": 100 * self.means[names], "meaning": [MEANINGS[name] for name in names]}
        )
        return summarize("Labor market mismatch, means over time", facts, means, self.notes)

    def __repr__(self) -> str:
        lines = [
            f"Mismatch over {len(self.sectors)} sectors and {len(self.series)} periods",
            f"Sectors differ in: {', '.join(['tightness', *self.sources])}",
            *(f"  {name:12}{self.means[name]:7.2%}" for name in (*self.measures, "share_moved")),
            *self.notes,
        ]
        return "\n".join(lines)


def measure_mismatch(
    panel: pd.DataFrame,
    *,
    alpha: Alpha = 0.5,
    beta: float | None = None,
    sources: Collection[str] | None = None,
    method: Method = "least_squares",
    trend_degree: int = 4,
    regime_starts: Sequence[When] = (),
    job_loss_pooling: Pooling = "year",
    window: tuple[When | None, When | None] = (None, None),
    sampling_rate: float | None = None,
) -> Mismatch:
    """Compare the observed allocation of searchers with the planner's.

    Args:
        panel: One row for each period `t` (a number or a date) and `sector`, with `searchers` and
            `vacancies`. Optional are `hires`, `job_losses` with `employment`, and `productivity`
            with or without `aggregate_productivity`. Other columns are ignored. Stocks and flows
            count persons or jobs, and productivity is output per worker in any one unit.
        alpha: The elasticity of hires with respect to vacancies, between 0 and 1, or "estimate".
        beta: The discount factor over the span in which job losses are counted. By default
            that span is the spacing of the periods, at 0.9966 a month or 0.96 a year. Numbered
            periods are months, unless they are years such as 2019.
        sources: Which of "efficiency", "job_loss" and "productivity" differ between sectors. By
            default, all for which the panel has the columns.
        method: How the matching function is estimated: "least_squares" on logarithms, or
            "poisson", which keeps the cells without hires.
        trend_degree: The degree of the polynomial in time for aggregate matching efficiency.
        regime_starts: The first period after each break in the level of that efficiency.
        job_loss_pooling: Job loss rates by "period", as means of the calendar "year", or over
            "all" periods. If `t` is a number, each period is a year of its own.
        window: The first and the last period to report. Estimation uses all periods.
        sampling_rate: If searchers were counted in a sample, the persons sampled for each unit of
            `searchers`: 0.02 for a 2% sample that was scaled up, 1 for raw counts. The measures
            are then corrected for the noise in these counts; the numbers moved are not.

    Returns:
        The gains from the planner's allocation as fractions, by period and on average.

    Raises:
        ValueError: For a bad option, or a bad row, which is named by its position from 1.

    Example:
        With equal vacancies the planner splits the searchers evenly, for 11.8% more hires.

        >>> import pandas as pd
        >>> from dissertation import mismatch
        >>> panel = pd.DataFrame(
        ...     {"t": 0, "sector": ["a", "b"], "searchers": [90, 10], "vacancies": [50, 50]}
        ... )
        >>> result = mismatch.measure_mismatch(panel)
        >>> result.means[["h_st", "share_moved"]].round(3).tolist()
        [0.118, 0.4]
    """
    arrays = lay_out(panel)
    lacking = {
        source: " and ".join(absent)
        for source, names in COLUMNS_NEEDED.items()
        if (absent := [name for name in names if name not in arrays.columns])
    }
    matching = Specification(alpha, method, trend_degree, tuple(regime_starts))
    chosen = _chosen(sources, lacking)
    beta, remark = default_beta(arrays) if beta is None else (beta, "")
    options = Options(matching, beta, chosen, job_loss_pooling, window, sampling_rate)
    sample = select_sample(arrays, options)
    measures = tuple(name for name, needed in SOURCES_NEEDED.items() if needed.isdisjoint(lacking))
    periods = arrays.periods[sample.periods]
    years = arrays.years[sample.periods]

    means = {}
    for active in coalitions(chosen):  # the last has all sources, and is the one reported in full
        planned, columns = evaluate(sample.market.with_only(active), measures, sampling_rate)
        switches = tuple(source in active for source in SOURCES)
        means[switches] = over_years(np.column_stack(list(columns.values())), years)
    index = pd.MultiIndex.from_tuples(means, names=SOURCES)
    configurations = pd.DataFrame(list(means.values()), index, list(columns))

    job_loss = sample.aggregate_job_loss
    notes = _notes(sample, options, lacking, measures)
    if remark and "job_loss" in chosen:
        notes += (remark,)
    return Mismatch(
        measures=measures,
        sources=chosen,
        series=pd.DataFrame(columns, periods),
        means=configurations.iloc[-1].rename("mean"),
        configurations=configurations.sort_index(),
        allocation=_allocation(arrays, sample, planned),
        sectors=_sector_means(arrays, sample, planned),
        aggregate_job_loss=None if job_loss is None else pd.Series(job_loss, periods),
        efficiency=sample.efficiency,
        alpha=sample.market.stocks.alpha,
        cells=sample.cells,
        notes=(*notes, *misfits(arrays, sample, options)),
        _panel=arrays,
        _options=options,
        _sample=sample,
    )


def evaluate(
    market: Market, measures: tuple[str, ...], sampling_rate: float | None
) -> tuple[Array, dict[str, Array]]:
    """The planner's searchers, and the columns of `Mismatch.series`."""
    planned = planner_searchers(market)
    gain = gains(market, planned, sampling_rate)
    moved = searchers_moved(market, planned)
    total = market.stocks.total_searchers[:, 0]
    return planned, {name: gain[name] for name in measures} | {
        "share_moved": moved / total,
        "moved": moved,
        "sstv_index": gain["h_st"] / (1 + gain["h_st"]),
        "searchers": total,
    }


def _chosen(sources: Collection[str] | None, lacking: dict[str, str]) -> tuple[str, ...]:
    if sources is None:
        return tuple(source for source in SOURCES if source not in lacking)
    wanted = [sources] if isinstance(sources, str) else list(sources)
    for source in wanted:
        require_choice("A source", source, SOURCES)
        if source in lacking:
            raise ValueError(f"The source {source} needs {lacking[source]}, which the panel lacks.")
    return tuple(source for source in SOURCES if source in wanted)


def _allocation(panel: Panel, sample: Sample, planned: Array) -> pd.DataFrame:
    period, sector = np.nonzero(sample.used)
    return pd.DataFrame(
        {
            "t": panel.periods[sample.periods][period],
            "sector": panel.sectors[sector],
            "searchers": sample.market.stocks.searchers[sample.used],
            "planner_searchers": planned[sample.used],
        },
        copy=False,
    )


def _sector_means(panel: Panel, sample: Sample, planned: Array) -> pd.DataFrame:
    def mean(values: Array) -> Array:
        return over_years(np.where(sample.used, values, np.nan), panel.years[sample.periods])

    stocks = sample.market.stocks
    aggregate_tightness = stocks.vacancies.sum(axis=1, keepdims=True) / stocks.total_searchers
    observed, best = mean(stocks.searchers), mean(planned)
    columns = {
        "searchers": observed,
        "planner_searchers": best,
        "change": ratio(best, observed) - 1,
        "tightness": mean(ratio(stocks.vacancies, stocks.searchers) / aggregate_tightness),
    }
    columns |= {source: mean(values) for source, values in sample.traits.items()}
    return pd.DataFrame(columns, panel.sectors)[sample.used.any(axis=0)]


def _notes(
    sample: Sample, options: Options, lacking: dict[str, str], measures: tuple[str, ...]
) -> tuple[str, ...]:
    notes = [
        f"Without {columns}, all sectors are taken to be alike in {source}."
        for source, columns in lacking.items()
    ]
    if unsupported := [name for name in SOURCES_NEEDED if name not in measures]:
        notes.append(f"The panel supports {', '.join(measures)}, but not {', '.join(unsupported)}.")
    for name, text in CELL_NOTES.items():
        if sample.cells[name]:
            notes.append(f"{sample.cells[name]:,} cell(s) {text}.")
    if sample.efficiency and (zeros := sample.efficiency.zero_cells):
        notes.append(f"{zeros:,} cell(s) left out of the regression for efficiency: a count is 0.")
    if sample.efficiency and (gaps := sample.efficiency.missing_cells):
        notes.append(f"{gaps:,} cell(s) left out of the regression for efficiency: a gap.")
    if options.sampling_rate is not None:
        notes.append("The measures are corrected for sampling noise; the numbers moved are not.")
    return tuple(notes)
