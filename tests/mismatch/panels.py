"""Small panels for the tests."""

import numpy as np
import pandas as pd

MEASURES = ["h_st", "h_lt", "y_st", "y_lt"]


def random_panel(seed=0, periods=24, sectors=5, alpha=0.5, noise=0.05, dated=False):
    """Hires follow the matching function, with an aggregate efficiency of 0.2, up to `noise`."""
    rng = np.random.default_rng(seed)
    t = pd.date_range("1993-01", periods=periods, freq="MS") if dated else range(periods)
    panel = pd.MultiIndex.from_product([t, range(sectors)], names=["t", "sector"]).to_frame(False)

    def draw(level, between, within):
        own = rng.lognormal(0, between, sectors)[panel["sector"]]
        return level * own * rng.lognormal(0, within, len(panel))

    s, v, e = draw(5000, 0.5, 0.1), draw(1000, 0.5, 0.2), draw(60_000, 0.3, 0.02)
    return panel.assign(
        searchers=s,
        vacancies=v,
        hires=draw(0.2, 0.15, noise) * v**alpha * s ** (1 - alpha),
        employment=e,
        job_losses=draw(0.006, 0.3, 0.2) * e,
        productivity=draw(50, 0.2, 0.03),
    )


def one_period(**columns):
    return pd.DataFrame(columns).assign(t=0).rename_axis("sector").reset_index()
