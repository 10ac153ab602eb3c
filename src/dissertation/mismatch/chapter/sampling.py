"""The chapter's bootstraps, and an experiment on sampling noise."""

import numpy as np
import pandas as pd

from dissertation.mismatch import bootstrap_bands, measure_mismatch
from dissertation.mismatch.chapter.runs import Runs

CELL_SIZES = (3, 10, 30, 100, 300, 1000)  # mean searchers in a sampled state and year


def us_index_bands(runs: Runs, draws: int) -> pd.DataFrame:
    result = runs.industries(sources=())
    bands = bootstrap_bands(
        result,
        sampling_rate=runs.published.number("cps_sampling_rate"),
        sampled=["searchers"],
        level=0.9,
        n_draws=draws,
    )
    parts = {"estimate": result.series, "corrected": bands.corrected}
    parts |= {"lower": bands.lower, "upper": bands.upper}
    return pd.DataFrame({name: part["sstv_index"] for name, part in parts.items()})


def corrected_shares_moved(runs: Runs, draws: int) -> pd.DataFrame:
    """The mean share moved of each segmentation, with and without its bias from sampling."""
    rows = {}
    for name, rate in runs.panels["siab"].groupby("segmentation")["sampling_rate"].first().items():
        bands = bootstrap_bands(runs.siab(name, "moved"), sampling_rate=rate, n_draws=draws)
        rows[name] = bands.means.loc["share_moved", ["estimate", "corrected", "monte_carlo_error"]]
    return pd.DataFrame(rows).T


def noise_experiment(runs: Runs, samples: int) -> pd.DataFrame:
    """Sample from the states' full counts, whose mismatch is known, and try the corrections."""
    truth = runs.states("traits", sources=())
    counts = truth.allocation[["t", "sector"]].merge(runs.panels["states"])
    year, years = pd.factorize(counts["t"])
    # All samples go through one call, as further periods of one panel.
    stacked = pd.concat([counts.assign(t=year + k * len(years)) for k in range(samples)])
    rng, rows = np.random.default_rng(0), []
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
