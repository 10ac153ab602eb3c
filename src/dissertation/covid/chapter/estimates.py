"""From estimates, slopes and runs to the criterion, standard errors and sensitivities."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.covid.chapter.country import RKI_AGES
from dissertation.covid.chapter.labels import age_label
from dissertation.covid.chapter.moments import AGES, REGIONS, root_weights, simulated_moments
from dissertation.covid.chapter.published import Published
from dissertation.covid.chapter.reestimation import BOX, NAMES, free_in
from dissertation.covid.inference import log_inference, misfit_covariance

BLOCKS = {
    "Cases": ["cases"],
    "By age": AGES,
    "By state": REGIONS,
    "Deaths": ["deaths"],
    "B.1.1.7": ["b117_share"],
}


class Misfit:
    """Simulated less target moments of several runs, times the roots of their weights."""

    def __init__(self, runs: Iterable[Path], target: pd.DataFrame, published: Published) -> None:
        tables = [pd.read_parquet(run) for run in runs]
        self.weights, self.n_runs = root_weights(tables[0], published), len(tables)
        errors = pd.concat((simulated_moments(run) - target) * self.weights for run in tables)
        self.mean, self._variance = errors.groupby("week").mean(), errors.groupby("week").var()

    def criterion(self, last_week: pd.Timestamp | None = None) -> pd.Series:
        """By block, and net of the noise in the mean, so that the number of runs is immaterial."""
        squares = (self.mean**2 - self._variance.fillna(0) / self.n_runs)[:last_week].sum()
        return pd.Series({block: squares[series].sum() for block, series in BLOCKS.items()})


@dataclass(frozen=True)
class Estimate:
    """What is known of one preset's parameters.

    Attributes:
        parameters: `value`, `se`, `is_free` and `is_at_bound`, by name.
        responses: Percent changes of the estimates, by name and by the data that rise by a tenth.
        noise_ratio: The median ratio of the standard errors from the mean of two sets of slopes
            to those from one. It is 1 for exact slopes, and the root of 2 for pure noise.
    """

    parameters: pd.DataFrame
    responses: pd.DataFrame | None = None
    noise_ratio: float | None = None


def assess(
    values: pd.Series, budgets: Mapping[str, int], slopes: list[pd.DataFrame], misfit: Misfit
) -> Estimate:
    """Standard errors are for the parameters and weeks that `slopes` has."""
    parameters = pd.DataFrame({"value": values[NAMES], "se": np.nan})
    parameters["is_free"] = parameters.index.isin(free_in(budgets))
    parameters["is_at_bound"] = BOX.is_at_bound(values.to_dict()) & parameters["is_free"]
    if not slopes:
        return Estimate(parameters)
    moments, names = slopes[0].index, slopes[0].columns
    covariance = misfit_covariance(misfit.mean.loc[moments.unique("week")])

    def infer(jacobian: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        variance, sensitivity = log_inference(jacobian, covariance)
        return np.sqrt(np.diag(variance).clip(0)), sensitivity

    log_se, sensitivity = infer(np.mean(slopes, axis=0))
    parameters.loc[names, "se"] = values[names] * log_se
    shifts = _shifts(moments).mul(misfit.weights, axis=0, level="series")
    responses = pd.DataFrame(100 * sensitivity @ shifts.to_numpy(), names, shifts.columns)
    if len(slopes) != 2:
        return Estimate(parameters, responses)
    single = np.mean([infer(one.to_numpy())[0] for one in slopes], axis=0)
    return Estimate(parameters, responses, float(np.median(log_se / single)))


def _shifts(moments: pd.MultiIndex) -> pd.DataFrame:
    """Changes of a tenth in the cases of a month, in those of one age, or in another series."""
    series, weeks = (moments.get_level_values(level) for level in ("series", "week"))
    months = (weeks - pd.Timedelta(days=3)).month_name().str[:3]
    is_case = series.isin(["cases", *AGES, *REGIONS])
    changed = {month: is_case & (months == month) for month in months.unique()}
    changed |= {age_label(age): series == f"age/{age}" for age in RKI_AGES}
    shifts = np.log(1.1) * pd.DataFrame(changed | {"Deaths": series == "deaths"}, moments)
    if (is_strain := series == "b117_share").any():
        shifts["B.1.1.7"] = 0.1 * is_strain
    return shifts
