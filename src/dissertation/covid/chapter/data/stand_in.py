"""Invented inputs, for files that cannot be had. They are round guesses, fitted to nothing.

Each has the form of the reader with its name. Series that serve only for comparison have no
stand-in: a figure leaves them out.
"""

import numpy as np
import pandas as pd

from dissertation.covid.chapter.config import RKI_AGES, START, STATES

DATES = pd.date_range("2020-01-01", "2021-06-30")


def counties() -> pd.DataFrame:
    """Sixteen equal states of 25 equal counties."""
    state = np.repeat(list(STATES), 25)
    return pd.DataFrame({"county": range(len(state)), "state": state, "residents": 207_500})


def age_shares() -> pd.Series:
    """Flat up to 65 and then falling, with those over 85 in the last entry."""
    weights = np.interp(range(101), [65, 100], [1, 0])
    return pd.Series(np.append(weights[:85], weights[85:].sum()) / weights.sum())


def household_size_shares() -> pd.Series:
    return pd.Series([0.4, 0.35, 0.12, 0.09, 0.03, 0.01], range(1, 7))


def employment_rates() -> pd.Series:
    return pd.Series({0: 0.0, 15: 0.25, 20: 0.8, 65: 0.05})


def polymod_households() -> pd.DataFrame:
    """Singles, couples of similar age, and couples with children about 30 years younger."""
    rng, rows = np.random.default_rng(0), []
    for household, size in enumerate(np.tile([1, 1, 2, 2, 3, 4, 5, 6], 250)):
        head = rng.integers(18, 95) if size < 3 else rng.integers(25, 55)
        gaps = np.append([0, rng.integers(-3, 4)], rng.integers(-35, -24, 4))
        rows += [(household, max(0, head + gap)) for gap in gaps[:size]]
    return pd.DataFrame(rows, columns=["household", "age"])


def cases_by_state() -> pd.DataFrame:
    """Fifteen recorded cases per million and day, for as long as the burn-in needs them."""
    days = pd.date_range("2020-03-01", pd.Timestamp(START) + pd.Timedelta(days=14))
    return pd.DataFrame(15 * 83 / len(STATES), days, list(STATES))


def cases_by_age() -> pd.DataFrame:
    """The same cases, in proportion to the population."""
    total = cases_by_state().sum(axis=1)
    shares = np.add.reduceat(age_shares().to_numpy(), list(RKI_AGES))
    by_age = {str(age): share * total for age, share in zip(RKI_AGES, shares, strict=True)}
    return pd.DataFrame(by_age | {"all": total})


def workplace_mobility() -> pd.DataFrame:
    change = np.where(DATES < "2020-12-16", -15.0, -30.0)
    return pd.DataFrame(dict.fromkeys(STATES, change), DATES)


def first_doses() -> pd.Series:
    """Rising with the square of time, to 40% of the people after five months."""
    days = np.maximum(0, (DATES - pd.Timestamp("2021-01-01")).days)
    return pd.Series(0.4 * 83e6 * (days / 150) ** 2, DATES)
