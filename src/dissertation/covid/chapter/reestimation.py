"""The paper's 18 parameters, estimated first on 2020 and then on the whole period."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from dissertation.covid import Simulation, estimation
from dissertation.covid.chapter.germany import Germany
from dissertation.covid.chapter.moments import (
    SUNDAYS,
    observed_moments,
    root_weights,
    simulated_moments,
)
from dissertation.covid.chapter.runs import flatten
from dissertation.covid.chapter.switches import Switches, as_published
from dissertation.covid.estimation import Box, Parameter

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

    def __init__(self, germany: Germany, switches: Switches, target: pd.DataFrame) -> None:
        self._germany, self._switches = germany, switches
        self._stop = target.index[-1] + pd.Timedelta(days=1)
        self._is_seen = target.notna().to_numpy()
        self.weights = root_weights(self._run({}, 0, SUNDAYS[0]), germany._published)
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
        return flatten(Simulation(model, seed=seed).run(before=stop).results())


def target_moments(germany: Germany, observed: pd.DataFrame) -> pd.DataFrame:
    """Those of the data. Without recorded cases, a run at the published values stands in."""
    if observed["cases"].notna().any():
        return observed_moments(observed)
    run = Simulation(germany.model(), seed=STAND_IN_SEED).run()
    return simulated_moments(flatten(run.results()))


def mean_moments(runs: Sequence[Path]) -> pd.DataFrame:
    return pd.concat(simulated_moments(pd.read_parquet(run)) for run in runs).groupby("week").mean()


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
    germany: Germany,
    switches: Switches,
    target: pd.DataFrame,
    start: Mapping[str, float],
    budgets: Mapping[str, int],
    folder: Path,
) -> pd.DataFrame:
    """The `start` and the `value` of each parameter. `budgets` has each stage's number of runs."""
    values = {name: float(start[name]) for name in NAMES}
    for stage, budget in budgets.items():
        free, last_week = STAGES[stage]
        criterion = Criterion(germany, switches, target[:last_week])
        # A first run stands for the model, so that a changed model gets a new checkpoint.
        identity = np.append(criterion(values, 0), criterion.data).tobytes()
        digest = hashlib.sha256(identity + repr((BOX.parameters, values)).encode()).hexdigest()
        values = estimation.search(
            *(criterion, criterion.data, BOX, values),
            free=free,
            budget=budget,
            seed=SEARCH_SEEDS[stage],
            checkpoint=folder / f"{stage}_{budget}_{digest[:16]}.jsonl",
        )
    return pd.DataFrame({"start": pd.Series(start)[NAMES], "value": values})


def recover(
    germany: Germany, target: pd.DataFrame, budgets: Mapping[str, int], n_runs: int, folder: Path
) -> tuple[pd.DataFrame, dict[str, float]]:
    """The free parameters' `truth`, `start` and `value`, and the criterion at these three."""
    truth, free = germany.published_estimates, free_in(budgets)
    start = displaced(truth, free)
    found = estimate(germany, as_published, target, start, budgets, folder).assign(truth=truth)
    criterion = Criterion(germany, as_published, target[: STAGES[[*budgets][-1]][1]])
    return found.loc[free], {at: criterion.value(found[at].to_dict(), n_runs) for at in found}
