"""Bands for a panel that was counted from a sample of persons.

Each draw replaces the sampled counts by Poisson counts with the same means, the hires being among
the searchers, and repeats all steps, the estimation included. Noise biases measured mismatch, and
the draws miss the estimate by about as much as the estimate misses the truth. The bands are
therefore basic bootstrap intervals: the estimate less the quantiles of the draws' errors.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dissertation.mismatch.averages import mean_of_known, over_years, ratio
from dissertation.mismatch.market import select_sample
from dissertation.mismatch.measures import SOURCES_NEEDED, Mismatch, evaluate
from dissertation.mismatch.panel import Panel
from dissertation.mismatch.planner import Array
from dissertation.numerics.checks import (
    require_choice,
    require_count,
    require_level,
    require_number,
)
from dissertation.numerics.limits import require_memory
from dissertation.numerics.progress import Progress
from dissertation.numerics.resampling import basic_interval, bootstrap, standard_error

PERSON_COUNTS = ("searchers", "hires", "job_losses")


@dataclass(frozen=True, eq=False)
class Bands:
    """The result of `bootstrap_bands`, for the measures, `share_moved` and `sstv_index`.

    Attributes:
        lower: The lower end of each period's interval.
        upper: Its upper end.
        corrected: The series less the bias that the draws show.
        means: For each mean over time: `estimate`, `corrected`, `lower`, `upper`, and the
            `monte_carlo_error` of the correction, which more draws reduce.
    """

    lower: pd.DataFrame
    upper: pd.DataFrame
    corrected: pd.DataFrame
    means: pd.DataFrame


def bootstrap_bands(
    result: Mismatch,
    *,
    sampling_rate: float,
    sampled: Collection[str] = PERSON_COUNTS,
    persistence: float = 0.0,
    n_draws: int = 200,
    level: float = 0.95,
    seed: int = 0,
    progress: Progress = None,
) -> Bands:
    """Pointwise intervals for the sampling error, and estimates without its bias.

    Args:
        result: From `measure_mismatch`.
        sampling_rate: The persons sampled for each unit of a count, as in `measure_mismatch`.
        sampled: Which of "searchers", "hires" and "job_losses" come from the sample.
        persistence: The share of the sampled searchers who are counted again in the next period.
            Set it for a panel survey, or the intervals of the means will be too narrow.
        n_draws: The number of bootstrap draws.
        level: The intervals' nominal coverage, between 0 and 1.
        seed: Fixes the draws.
        progress: A function that is told of each draw, such as `print`.

    Example:
        >>> import pandas as pd
        >>> from dissertation import mismatch
        >>> panel = pd.DataFrame({
        ...     "t": [1, 1, 2, 2],
        ...     "sector": ["north", "south"] * 2,
        ...     "searchers": [9000, 1000, 8000, 2000],
        ...     "vacancies": [1000, 1000, 1000, 1000],
        ... })
        >>> result = mismatch.measure_mismatch(panel)
        >>> bands = mismatch.bootstrap_bands(result, sampling_rate=0.1, n_draws=50)
        >>> bands.means.loc["share_moved", ["lower", "estimate", "upper"]].round(2).tolist()
        [0.34, 0.35, 0.36]
    """
    require_number("sampling_rate", sampling_rate, "(0, 1]")
    require_number("persistence", persistence, "[0, 1]")
    require_level(level)
    require_count("n_draws", n_draws, least=2)
    for name in sampled:
        require_choice("A sampled column", name, PERSON_COUNTS)
    panel = result._panel
    options = result._options
    periods = result._sample.periods
    names = [*result.measures, "share_moved", "sstv_index"]

    def statistics(data: Panel, correction: float | None) -> Array:
        """A row for each period of the result, and a last one with the means."""
        sample = select_sample(data, options)
        columns = evaluate(sample.market, result.measures, correction)[1]
        series = np.full((len(periods), len(names)), np.nan)
        series[sample.periods] = np.column_stack([columns[name] for name in names])
        return np.vstack([series[periods], over_years(series[periods], panel.years[periods])])

    estimate = statistics(panel, options.sampling_rate)
    truth_of_draws = statistics(panel, None)
    require_memory(24 * n_draws * estimate.size, f"A bootstrap of {n_draws:,} draws")

    def error(rng: np.random.Generator) -> Array:
        redrawn = _redraw(panel, sampled, sampling_rate, persistence, rng)
        return statistics(redrawn, options.sampling_rate) - truth_of_draws

    errors = np.array(bootstrap(error, [np.random.default_rng(seed)] * n_draws, progress))
    lower, upper = np.clip(basic_interval(estimate, errors, level), *_possible(result, names))
    parts = {"corrected": estimate - mean_of_known(errors), "lower": lower, "upper": upper}
    means = {name: part[-1] for name, part in ({"estimate": estimate} | parts).items()}
    means["monte_carlo_error"] = standard_error(errors[:, -1]) / np.sqrt(n_draws)
    return Bands(
        **{name: pd.DataFrame(x[:-1], result.series.index, names) for name, x in parts.items()},
        means=pd.DataFrame(means, names),
    )


def _possible(result: Mismatch, names: list[str]) -> tuple[list[float], list[float]]:
    """The least and the most. A gain cannot be negative if it is what the planner maximizes."""
    seen = {"job_loss", "productivity"}.intersection(result.sources)
    aims = {name for name, needed in SOURCES_NEEDED.items() if needed >= seen}
    least = {name: 0.0 if name in aims else -1.0 for name in SOURCES_NEEDED}
    least |= {"share_moved": 0.0, "sstv_index": 0.0 if "h_st" in aims else -np.inf}
    most = {"share_moved": 1.0, "sstv_index": 1.0}
    return [least[name] for name in names], [most.get(name, np.inf) for name in names]


def _redraw(
    panel: Panel,
    sampled: Collection[str],
    rate: float,
    persistence: float,
    rng: np.random.Generator,
) -> Panel:
    given = panel.columns
    means = {name: np.nan_to_num(given[name]) * rate for name in sampled if name in given}
    counts: dict[str, Array] = {}
    if "searchers" in means:
        counts["searchers"] = _poisson_counts(means["searchers"], persistence, rng)
    if "hires" in means:
        if "searchers" in means and not (given["hires"] > given["searchers"]).any():
            finding = np.nan_to_num(ratio(given["hires"], given["searchers"]))
            counts["hires"] = rng.binomial(counts["searchers"].astype(int), finding).astype(float)
        else:  # the hires cannot all be former searchers
            counts["hires"] = _poisson_counts(means["hires"], 0, rng)
    if "job_losses" in means:
        counts["job_losses"] = _poisson_counts(means["job_losses"], 0, rng)
    redrawn = {
        name: np.where(np.isnan(given[name]), np.nan, x / rate) for name, x in counts.items()
    }
    return replace(panel, columns=given | redrawn)


def _poisson_counts(means: Array, persistence: float, rng: np.random.Generator) -> Array:
    """Those who stay plus those who arrive, so that each period's count has its own mean."""
    stayers = np.minimum(persistence * means[:-1], means[1:])
    counts = rng.poisson(np.vstack([means[:1], means[1:] - stayers]))
    if persistence:
        chance = stayers / np.where(means[:-1] > 0, means[:-1], 1.0)
        for t in range(1, len(counts)):
            counts[t] += rng.binomial(counts[t - 1], chance[t - 1])
    return counts.astype(float)
