"""The chapter's bootstraps, and an experiment on sampling noise."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.mismatch import bootstrap_bands, measure_mismatch
from dissertation.mismatch.chapter import config
from dissertation.mismatch.chapter.analysis.measures import measure
from dissertation.mismatch.chapter.analysis.records import in_window
from dissertation.mismatch.chapter.analysis.states import between_states
from dissertation.mismatch.chapter.data.published import Published
from dissertation.pipeline.declare import step

CELL_SIZES = (3, 10, 30, 100, 300, 1000)  # mean searchers in a sampled state and year


@step(config.US_BANDS)
def us_index_bands(
    panel: Annotated[pd.DataFrame, config.INDUSTRIES_PANEL],
    published: Annotated[Published, config.PUBLISHED],
    n_draws: int = config.US_DRAWS,
) -> pd.DataFrame:
    result = measure(panel, published, sources=())
    bands = bootstrap_bands(
        result,
        sampling_rate=published.number("cps_sampling_rate"),
        sampled=["searchers"],
        level=0.9,
        n_draws=n_draws,
    )
    parts = {"estimate": result.series, "corrected": bands.corrected}
    parts |= {"lower": bands.lower, "upper": bands.upper}
    return pd.DataFrame({name: part["sstv_index"] for name, part in parts.items()})


@step(config.CORRECTED_SHARES)
def corrected_shares_moved(
    panels: Annotated[pd.DataFrame, config.RECORDS_PANEL],
    published: Annotated[Published, config.PUBLISHED],
    n_draws: int = config.RECORDS_DRAWS,
) -> pd.DataFrame:
    """The mean share moved of each segmentation, with and without its bias from sampling."""
    rows = {}
    for name, panel in panels.groupby("segmentation"):
        rate = panel["sampling_rate"].iloc[0]
        bands = bootstrap_bands(
            in_window(panel, published, "moved"), sampling_rate=rate, n_draws=n_draws
        )
        rows[name] = bands.means.loc["share_moved", ["estimate", "corrected", "monte_carlo_error"]]
    return pd.DataFrame(rows).T


@step(config.NOISE)
def noise_experiment(
    states: Annotated[pd.DataFrame, config.STATES_PANEL],
    published: Annotated[Published, config.PUBLISHED],
    samples: int = config.NOISE_SAMPLES,
) -> pd.DataFrame:
    """Sample from the states' full counts, whose mismatch is known, and try the corrections."""
    truth = between_states(states, published, "traits", sources=())
    counts = truth.allocation[["t", "sector"]].merge(states)
    year, years = pd.factorize(counts["t"])
    # All samples go through one call, as further periods of one panel.
    stacked = pd.concat([counts.assign(t=year + k * len(years)) for k in range(samples)])
    rng = np.random.default_rng(0)
    rows = []
    for size in CELL_SIZES:
        rate = size / counts["searchers"].mean()
        panel = stacked[["t", "sector", "vacancies"]].assign(
            searchers=rng.poisson(rate * stacked["searchers"])
        )
        raw = measure_mismatch(panel, alpha=truth.alpha)
        estimates = {
            "raw": raw.series,
            "formula": measure_mismatch(panel, alpha=truth.alpha, sampling_rate=1).series[["h_st"]],
            "bootstrap": bootstrap_bands(raw, sampling_rate=1, n_draws=10).corrected,
        }
        for estimator, series in estimates.items():
            means = (
                series.filter(["h_st", "share_moved"]).groupby(series.index // len(years)).mean()
            )
            rows += [
                (size, estimator, name, values.mean(), values.sem(), truth.means[name])
                for name, values in means.items()
            ]
    columns = ["cell_size", "estimator", "statistic", "mean", "standard_error", "truth"]
    return pd.DataFrame(rows, columns=columns)
