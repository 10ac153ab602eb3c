"""The paper's 18 parameters, estimated first on 2020 and then on the whole period."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import numpy as np
import pandas as pd

from dissertation import covid
from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis.loading import ModelFiles, load_germany
from dissertation.covid.chapter.analysis.moments import (
    SUNDAYS,
    observed_moments,
    root_weights,
    simulated_moments,
)
from dissertation.covid.chapter.analysis.runs import flatten
from dissertation.covid.chapter.config import (
    BUDGETS,
    ESTIMATION_FILES,
    PRESETS,
    STUDY,
    Switches,
    as_published,
)
from dissertation.covid.parameters import Box, Parameter
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step, steps

if TYPE_CHECKING:
    from dissertation.covid.chapter.analysis.calibration import Calibration

# The order of the multipliers is that of the policies in Table 1.A.1: none exceeds October's, which
# is 1; November's lockdown (4) is stricter than the autumn and than December, and Christmas (6)
# looser than Advent; January's (7) is the strictest, and is then eased twice.
OF_2020 = (
    Parameter("beta_household", 0.01, 0.5, 0.1),
    Parameter("beta_school", 0.001, 0.1, 0.25),
    Parameter("beta_young_educ", 0.0005, 0.1, 0.6),
    Parameter("beta_work", 0.01, 0.5, 0.05),
    Parameter("beta_other", 0.01, 0.5, 0.04),
    Parameter("rho_hygiene", 0.2, 1, 0.05),
    Parameter("rho_other_4", 0.1, 1, 0.08),
    Parameter("rho_other_1", "rho_other_4", 1, 0.1),
    Parameter("rho_other_3", "rho_other_4", 1, 0.12),
    Parameter("rho_other_5", "rho_other_4", 1, 0.1),
)
LATER = (
    Parameter("rho_other_6", "rho_other_5", 1, 0.4),
    Parameter("rho_other_7", 0.05, "rho_other_4", 0.12),
    Parameter("rho_other_8", "rho_other_7", 1, 0.15),
    Parameter("rho_other_9", "rho_other_8", 1, 0.07),
    Parameter("omega_b117_per_100k", 0.05, 10, 0.5),
    Parameter("private_easter", 0.02, 0.63, 0.7),
    Parameter("private_march", 0.005, "private_easter", 1.0),
    Parameter("private_full_day", 98, 181, 0.18),
)
BOX = Box(OF_2020 + LATER)
NAMES = [parameter.name for parameter in BOX.parameters]
# Each stage's parameters and last week.
STAGES = {
    "2020": (NAMES[: len(OF_2020)], pd.Timestamp("2020-12-27")),
    "later": (NAMES[len(OF_2020) :], SUNDAYS[-1]),
    "all": (NAMES, SUNDAYS[-1]),
}
# Apart from each other, and from those of the chapter's runs.
STAND_IN_SEED, SLOPE_SEEDS, JUDGING_SEEDS = 1_000, 2_000, 3_000
SEARCH_SEEDS = {"2020": 100_000, "all": 200_000, "later": 300_000}
STEPS_AWAY = 2


class Criterion:
    """Weighted moments as vectors, for the weeks and series that `target` has."""

    def __init__(self, germany: Calibration, switches: Switches, target: pd.DataFrame) -> None:
        self._germany = germany
        self._switches = switches
        self._stop = target.index[-1] + pd.Timedelta(days=1)
        self._is_seen = target.notna().to_numpy()
        self.weights = root_weights(self._run({}, 0, SUNDAYS[0]), germany.published)
        self.data = self.vector(target)

    def __call__(self, parameters: Mapping[str, float], seed: int) -> np.ndarray:
        return self.vector(simulated_moments(self._run(parameters, seed, self._stop)))

    def value(self, parameters: Mapping[str, float], n_runs: int) -> float:
        """The mean product of the residuals of two runs. Unlike a square, it has no bias."""
        errors = np.array([self(parameters, JUDGING_SEEDS + k) - self.data for k in range(n_runs)])
        return float((errors @ errors.T)[np.triu_indices(n_runs, 1)].mean())

    def vector(self, moments: pd.DataFrame) -> np.ndarray:
        return (moments * self.weights).to_numpy()[self._is_seen]

    def _run(self, parameters: Mapping[str, float], seed: int, stop: pd.Timestamp) -> pd.DataFrame:
        model = self._germany.model(self._switches, parameters)
        return flatten(covid.Simulation(model, seed=seed).run(before=stop).results())


@dataclass(frozen=True)
class Recovery:
    parameters: pd.DataFrame  # the `truth`, the `start` and the `value` of those that were free
    criteria: dict[str, float]  # at these three

    def log_errors(self, at: str) -> pd.Series:
        return np.log(self.parameters[at] / self.parameters["truth"])


@step(config.MOMENTS, rests_on=ESTIMATION_FILES)
def target_moments(
    files: ModelFiles, observed: Annotated[pd.DataFrame, config.OBSERVED]
) -> pd.DataFrame:
    """Those of the data. A run at the published values stands in for a series that they lack."""
    moments = observed_moments(observed)
    if len(absent := moments.columns[moments.isna().all()]):
        run = covid.Simulation(load_germany(files).model(), seed=STAND_IN_SEED).run()
        moments[absent] = simulated_moments(flatten(run.results()))[absent]
    return moments


@steps(
    {path: {"preset": name, "budgets": BUDGETS[name]} for name, path in config.SEARCHES.items()},
    rests_on=ESTIMATION_FILES,
    slow=True,  # the longest tasks, and others wait for them
)
def reestimate(
    files: ModelFiles,
    target: Annotated[pd.DataFrame, config.MOMENTS],
    preset: str,
    budgets: Mapping[str, int],
) -> pd.DataFrame:
    germany = load_germany(files)
    folder = STUDY.result(f"estimates/{preset}")
    return estimate(germany, PRESETS[preset], target, germany.published_estimates, budgets, folder)


@step(config.RECOVERY, rests_on=Basis.STAND_IN, slow=True)
def recover(
    files: ModelFiles,
    runs: Annotated[list[pd.DataFrame], config.RUNS["as_published"]],
    budgets: Mapping[str, int] = BUDGETS["recovery"],
    n_runs: int = config.N_RUNS_TO_JUDGE,
) -> Recovery:
    """Search for the published values from a start away from them, given their runs' moments."""
    germany = load_germany(files)
    target = pd.concat(map(simulated_moments, runs)).groupby("week").mean()
    truth = germany.published_estimates
    free = free_in(budgets)
    folder = STUDY.result("estimates/recovery")
    found = estimate(germany, as_published, target, displaced(truth, free), budgets, folder)
    found["truth"] = truth
    _, last_week = STAGES[[*budgets][-1]]
    criterion = Criterion(germany, as_published, target[:last_week])
    criteria = {at: criterion.value(found[at].to_dict(), n_runs) for at in found}
    return Recovery(found.loc[free], criteria)


def free_in(stages: Iterable[str]) -> list[str]:
    free = {name for stage in stages for name in STAGES[stage][0]}
    return [name for name in NAMES if name in free]


def displaced(values: Mapping[str, float], names: Sequence[str]) -> dict[str, float]:
    """A start for recovery: each of these parameters up or down by lot, as far as bounds allow."""
    signs = np.random.default_rng(0).choice([-1, 1], len(NAMES)) * np.isin(NAMES, names)
    steps = np.array([parameter.step for parameter in BOX.parameters])
    moves = np.clip(STEPS_AWAY * signs * steps / BOX.widths(values), -0.3, 0.3)
    return BOX.values(np.clip(BOX.shares(values) + moves, 0, 1))


def estimate(
    germany: Calibration,
    switches: Switches,
    target: pd.DataFrame,
    start: Mapping[str, float],
    budgets: Mapping[str, int],
    folder: Path,
) -> pd.DataFrame:
    """The `start` and the `value` of each parameter. `budgets` has each stage's number of runs.

    A checkpoint in `folder` is named by all that decides its search, so profiles share none.
    """
    from dissertation.covid.estimation import search

    values = {name: float(start[name]) for name in NAMES}
    for stage, budget in budgets.items():
        free, last_week = STAGES[stage]
        criterion = Criterion(germany, switches, target[:last_week])
        # A first run stands for the model, so that a changed model gets a new checkpoint.
        identity = np.append(criterion(values, 0), criterion.data).tobytes()
        digest = hashlib.sha256(identity + repr((BOX.parameters, values)).encode()).hexdigest()
        values = search(
            *(criterion, criterion.data, BOX, values),
            free=free,
            budget=budget,
            seed=SEARCH_SEEDS[stage],
            checkpoint=folder / f"{stage}_{budget}_{digest[:16]}.jsonl",
        ).values
    return pd.DataFrame({"start": pd.Series(start)[NAMES], "value": values})
