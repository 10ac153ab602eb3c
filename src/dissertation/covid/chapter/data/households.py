"""The stand-in for the microcensus: survey households, reweighted to the country's margins."""

import numpy as np
import pandas as pd
from scipy import optimize, special

AGE_BANDS = (0, 3, 6, 10, *range(15, 85, 5))
COPIES = 40  # of each household, each with its own draws of employment
# Assumptions, since no public file has them.
SATURDAY_SHARE, SUNDAY_SHARE = 0.25, 0.13


def raked_households(
    members: pd.DataFrame, size_shares: pd.Series, age_shares: pd.Series, employment: pd.Series
) -> pd.DataFrame:
    """A table in the schema of the slot `microcensus`."""
    household = pd.factorize(members["household"])[0]
    weights = rake(household, members["age"].to_numpy(), size_shares, age_shares)
    age = np.tile(members["age"], COPIES)
    has_job, weekend = np.random.default_rng(0).random((2, len(age)))
    employed = has_job < employment.reindex(age, method="ffill").to_numpy()
    return pd.DataFrame(
        {
            "household": (household + len(weights) * np.arange(COPIES)[:, None]).ravel(),
            "weight": np.tile(weights[household], COPIES),
            "age": age,
            "employed": employed.astype(int),
            "works_saturday": (employed & (weekend < SATURDAY_SHARE)).astype(int),
            "works_sunday": (employed & (weekend < SUNDAY_SHARE)).astype(int),
        }
    )


def rake(
    household: np.ndarray, age: np.ndarray, size_shares: pd.Series, age_shares: pd.Series
) -> np.ndarray:
    """The weights closest to equal, in entropy, that meet the shares of sizes and of age bands."""
    size = np.bincount(household)
    in_band = np.zeros((len(size), len(AGE_BANDS)))
    np.add.at(in_band, (household, np.searchsorted(AGE_BANDS, age, side="right") - 1), 1)
    has_size = np.minimum(size, size_shares.index.max())[:, None] == size_shares.index.to_numpy()
    band_shares = np.add.reduceat(age_shares.to_numpy(), AGE_BANDS)
    # Each column has a weighted mean of zero exactly when its margin is met.
    gaps = np.hstack([has_size - size_shares.to_numpy(), in_band - np.outer(size, band_shares)])

    def dual(prices: np.ndarray) -> tuple[float, np.ndarray]:
        return special.logsumexp(gaps @ prices), special.softmax(gaps @ prices) @ gaps

    fit = optimize.minimize(dual, np.zeros(gaps.shape[1]), jac=True, options={"gtol": 1e-8})
    if (largest := np.abs(fit.jac).max()) > 1e-6:
        raise RuntimeError(f"Raking did not converge: a margin is missed by {largest:.1e}.")
    return special.softmax(gaps @ fit.x)
