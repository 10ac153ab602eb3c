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
from dissertation.covid.chapter.secants import as_secants, labels_of
from dissertation.covid.inference import log_inference, misfit_covariance
from dissertation.covid.slopes import Secants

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
        parameters: `value`, `se`, `is_free` and `is_at_bound`, by name, and the `next_step` of
            Gauss and Newton in standard errors, which ignores the bounds.
        responses: Percent changes of the estimates, by name and by the data that rise by a tenth.
        se_by_round: The standard errors of the logarithms, by name and by the rounds of runs used.
    """

    parameters: pd.DataFrame
    responses: pd.DataFrame | None = None
    se_by_round: pd.DataFrame | None = None


def assess(
    values: pd.Series, budgets: Mapping[str, int], rounds: list[pd.DataFrame], misfit: Misfit
) -> Estimate:
    """Standard errors are for the parameters and weeks that the `rounds` of runs have."""
    parameters = pd.DataFrame({"value": values[NAMES], "se": np.nan, "next_step": np.nan})
    parameters["is_free"] = parameters.index.isin(free_in(budgets))
    parameters["is_at_bound"] = BOX.is_at_bound(values.to_dict()) & parameters["is_free"]
    if not rounds:
        return Estimate(parameters)
    names, moments = labels_of(rounds[0])
    covariance = misfit_covariance(misfit.mean.loc[moments.unique("week")])
    log_se = pd.DataFrame(index=names)
    for n in range(1, len(rounds) + 1):
        slopes = Secants.of([*map(as_secants, rounds[:n])]).slopes()
        variance, sensitivity = log_inference(slopes, covariance)
        log_se[n] = np.sqrt(np.diag(variance).clip(0))
    parameters.loc[names, "se"] = values[names] * log_se[len(rounds)]
    step = -sensitivity @ misfit.mean.stack()[moments].to_numpy()
    parameters.loc[names, "next_step"] = step / log_se[len(rounds)]
    shifts = _shifts(moments).mul(misfit.weights, axis=0, level="series")
    responses = pd.DataFrame(100 * sensitivity @ shifts.to_numpy(), names, shifts.columns)
    return Estimate(parameters, responses.dropna(), log_se)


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
