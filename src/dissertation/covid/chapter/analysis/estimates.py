"""From estimates, slopes and runs to the criterion, standard errors and sensitivities."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis.fit import PRESET_RUNS
from dissertation.covid.chapter.analysis.moments import (
    AGES,
    REGIONS,
    root_weights,
    simulated_moments,
)
from dissertation.covid.chapter.analysis.reestimation import BOX, NAMES, STAGES, free_in
from dissertation.covid.chapter.analysis.secants import as_secants, labels_of
from dissertation.covid.chapter.data.published import Published
from dissertation.covid.slopes import Secants
from dissertation.numerics.summary import Summary, summarize
from dissertation.pipeline.declare import step, steps

BLOCKS = {
    "cases": ["cases"],
    "age": AGES,
    "state": REGIONS,
    "deaths": ["deaths"],
    "b117_share": ["b117_share"],
}


class Residuals:
    """Simulated less target moments of several runs, times the roots of their weights."""

    def __init__(
        self, runs: list[pd.DataFrame], target: pd.DataFrame, published: Published
    ) -> None:
        self.weights = root_weights(runs[0], published)
        errors = pd.concat((simulated_moments(run) - target) * self.weights for run in runs)
        self.mean = errors.groupby("week").mean()
        self._noise = errors.groupby("week").var().fillna(0) / len(runs)

    def criterion(self, last_week: pd.Timestamp | None = None) -> pd.Series:
        """By block, and net of the noise in the mean, so that the number of runs is immaterial."""
        squares = (self.mean**2 - self._noise)[:last_week].sum()
        return pd.Series({block: squares[series].sum() for block, series in BLOCKS.items()})


@dataclass(frozen=True)
class CriterionValue:
    by_block: pd.Series
    in_2020: float
    n_moments: int

    @property
    def total(self) -> float:
        return self.by_block.sum()


@dataclass(frozen=True)
class Estimate:
    """What is known of one preset's parameters.

    Attributes:
        parameters: `start`, `value`, `se`, `is_free` and `is_at_bound`, by name, and the
            `next_step` of Gauss and Newton in standard errors, which ignores the bounds.
        responses: Percent changes of the estimates, by name and by the data that rise by a tenth.
        se_by_round: The standard errors of the logarithms, by name and by the rounds of runs used.
    """

    parameters: pd.DataFrame
    responses: pd.DataFrame | None = None
    se_by_round: pd.DataFrame | None = None

    @property
    def relative_se(self) -> pd.Series:
        return self.parameters["se"] / self.parameters["value"]

    def summary(self) -> Summary:
        """The estimated parameters, with their standard errors where those were measured."""
        free = self.parameters[self.parameters["is_free"]]
        facts = {"Estimated parameters": len(free), "With standard errors": free["se"].count()}
        note = "The search ended when its runs were spent, without a test of convergence."
        shown = free[["start", "value", "se", "is_at_bound"]]
        return summarize("Method of simulated moments", facts, shown, [note])


@step(config.CRITERIA)
def criteria(
    runs: Annotated[dict[str, list[pd.DataFrame]], PRESET_RUNS],
    target: Annotated[pd.DataFrame, config.MOMENTS],
    published: Annotated[Published, config.PUBLISHED],
) -> dict[str, CriterionValue]:
    """By specification."""
    _, end_of_2020 = STAGES["2020"]
    residuals = {name: Residuals(seeds, target, published) for name, seeds in runs.items()}
    return {
        name: CriterionValue(r.criterion(), r.criterion(end_of_2020).sum(), r.mean.count().sum())
        for name, r in residuals.items()
    }


@steps(
    {
        path: {
            "search": config.SEARCHES[name],
            "budgets": config.BUDGETS[name],
            "rounds": config.ROUNDS[name],
            "runs": config.RUNS[f"refit_{name}"],
        }
        for name, path in config.ESTIMATES.items()
    }
)
def infer(
    search: pd.DataFrame,
    budgets: Mapping[str, int],
    rounds: list[pd.DataFrame],
    runs: list[pd.DataFrame],
    target: Annotated[pd.DataFrame, config.MOMENTS],
    published: Annotated[Published, config.PUBLISHED],
) -> Estimate:
    return assess(search, budgets, rounds, Residuals(runs, target, published))


@step(config.STANDARD_ERRORS)
def export(estimates: Annotated[dict[str, Estimate], config.ESTIMATES]) -> pd.DataFrame:
    return pd.concat({name: e.parameters.drop(columns="start") for name, e in estimates.items()})


def assess(
    search: pd.DataFrame,
    budgets: Mapping[str, int],
    rounds: list[pd.DataFrame],
    residuals: Residuals,
) -> Estimate:
    """Standard errors are for the parameters and weeks that the `rounds` of runs have."""
    from dissertation.covid.inference import log_inference, misfit_covariance

    values = search["value"]
    parameters = search.loc[NAMES].assign(se=np.nan, next_step=np.nan)
    parameters["is_free"] = parameters.index.isin(free_in(budgets))
    parameters["is_at_bound"] = BOX.is_at_bound(values.to_dict()) & parameters["is_free"]
    if not rounds:
        return Estimate(parameters)
    names, moments = labels_of(rounds[0])
    covariance = misfit_covariance(residuals.mean.loc[moments.unique("week")])
    log_se = pd.DataFrame(index=names)
    for n in range(1, len(rounds) + 1):
        slopes = Secants.of([*map(as_secants, rounds[:n])]).slopes()
        variance, sensitivity = log_inference(slopes, covariance)
        log_se[n] = np.sqrt(np.diag(variance).clip(0))
    parameters.loc[names, "se"] = values[names] * log_se[len(rounds)]
    move = -sensitivity @ residuals.mean.stack()[moments].to_numpy()
    parameters.loc[names, "next_step"] = move / log_se[len(rounds)]
    shifts = _shifts(moments).mul(residuals.weights, axis=0, level="series")
    responses = pd.DataFrame(100 * sensitivity @ shifts.to_numpy(), names, shifts.columns)
    return Estimate(parameters, responses.dropna(), log_se)


def _shifts(moments: pd.MultiIndex) -> pd.DataFrame:
    """Changes of a tenth in the cases of a month, in those of one age, or in another series."""
    series, weeks = (moments.get_level_values(level) for level in ("series", "week"))
    months = (weeks - pd.Timedelta(days=3)).month_name().str[:3]
    is_case = series.isin(["cases", *AGES, *REGIONS])
    changed = {month: is_case & (months == month) for month in months.unique()}
    changed |= {name: series == name for name in [*AGES, "deaths"]}
    shifts = np.log(1.1) * pd.DataFrame(changed, moments)
    if (is_strain := series == "b117_share").any():
        shifts["b117_share"] = 0.1 * is_strain
    return shifts
