"""The authors' criterion: log cases in all, by age and by state, log deaths, and B.1.1.7."""

import numpy as np
import pandas as pd

from dissertation.covid.chapter.config import RKI_AGES, STATES
from dissertation.covid.chapter.data.published import Published

SUNDAYS = pd.date_range("2020-09-27", "2021-05-30", freq="W", name="week")
FLOOR_PER_MILLION = 10  # the authors' one per 100,000
AGES, REGIONS = [f"age/{age}" for age in RKI_AGES], [f"state/{state}" for state in STATES]
RATES = ["cases", *AGES, *REGIONS, "deaths"]


def observed_moments(observed: pd.DataFrame) -> pd.DataFrame:
    """By week and series. What the data lack is missing."""
    weekly = _by_week(observed.reindex(columns=[*RATES, "b117_share"]))
    return _log_rates(weekly).assign(b117_share=weekly["b117_share"])


def simulated_moments(run: pd.DataFrame) -> pd.DataFrame:
    """The same for a table from `runs.flatten`, as far as it goes."""
    weekly = _by_week(run)
    counts = weekly[["new_recorded", *_of_groups("new_recorded"), "new_deaths"]]
    persons = weekly[["persons", *_of_groups("persons"), "persons"]].to_numpy()
    share = weekly["strain/new_recorded/b117"] / weekly["new_recorded"].clip(lower=1e-9)
    return _log_rates((1e6 * counts / persons).set_axis(RATES, axis=1)).assign(b117_share=share)


def root_weights(run: pd.DataFrame, published: Published) -> pd.Series:
    """By series. Groups count by their size, and the oldest by half, for want of nursing homes."""
    shares = (run[_of_groups("persons")].iloc[0] / run["persons"].iloc[0]).set_axis(AGES + REGIONS)
    shares[AGES[-1]] /= 2
    weights = {
        "cases": published["msm_weight_log_cases"],
        **(published["msm_weight_log_cases_by_age"] * shares[AGES]),
        **(published["msm_weight_log_cases_by_state"] * shares[REGIONS]),
        "deaths": published["msm_weight_log_deaths"],
        "b117_share": published["msm_weight_b117_share"],
    }
    return np.sqrt(pd.Series(weights))


def _of_groups(outcome: str) -> list[str]:
    return [group.replace("/", f"/{outcome}/") for group in AGES + REGIONS]


def _by_week(daily: pd.DataFrame) -> pd.DataFrame:
    return daily.resample("W").mean().reindex(SUNDAYS[daily.index[-1] >= SUNDAYS])


def _log_rates(weekly: pd.DataFrame) -> pd.DataFrame:
    return np.log(weekly[RATES].clip(lower=FLOOR_PER_MILLION))
