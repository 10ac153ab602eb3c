"""A scenario against the baseline, with common random numbers."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.covid import checks
from dissertation.covid.intervals import change_interval, mean_interval
from dissertation.covid.model import Model
from dissertation.covid.results import Results
from dissertation.covid.scenarios import Scenario, changed_model
from dissertation.covid.simulation import Simulation
from dissertation.numerics.limits import require_memory
from dissertation.numerics.progress import Progress, tell

FLOWS = ["new_infections", "new_recorded", "new_deaths", "new_vaccinated", "rapid_tests"]
BYTES_PER_DAY = 1000  # of both arms' series, with their copies


@dataclass(frozen=True, eq=False)
class Comparison:
    """Counts are of simulated persons. Intervals cover chance alone, not errors in the inputs.

    Attributes:
        scenario: What was changed.
        baseline, changed: Each arm's `Results.daily` and number of `rapid_tests`, by seed and date.
        effects: A row for each flow, summed from the scenario's start to the model's end: the mean
            over seeds in the `baseline` and when `changed`; the `difference`, with `lower` and
            `upper`; and the same in `percent` of the baseline, with `percent_lower` and
            `percent_upper`. One seed gives no interval, and a baseline of zero no percentage.
            No interval passes -100 percent, or the count that the population allows.
        level: The coverage of the intervals, such as 0.95.
        n_persons: The size of the simulated population, by which to turn counts into rates.
    """

    scenario: Scenario
    baseline: pd.DataFrame
    changed: pd.DataFrame
    effects: pd.DataFrame
    level: float
    n_persons: int


def compare(
    model: Model,
    scenario: Scenario,
    *,
    seeds: Iterable[int] = range(10),
    level: float = 0.95,
    progress: Progress = None,
) -> Comparison:
    """Run each seed up to the scenario's start, and from there with and without its changes.

    Args:
        model: The baseline.
        scenario: The changes, and the day from which they hold.
        seeds: One for each pair of runs, none twice. An interval needs at least two.
        level: The coverage of the Monte Carlo intervals, as a fraction.
        progress: A function such as `print`, which gets a line after each seed.

    Returns:
        Both arms by seed and day, and the `effects` from the scenario's start on.

    Example:
        Stopping transmission at home spares the three who live with the first case.

        >>> import numpy as np, pandas as pd
        >>> from dissertation import covid
        >>> homes = covid.RecurrentNetwork(
        ...     name="homes", setting="household", groups=np.arange(400) // 4
        ... )
        >>> population = covid.Population(pd.DataFrame({"age": [40] * 400}), [homes])
        >>> never = {None: 1.0}
        >>> disease = covid.Disease(
        ...     latent={2: 1.0}, infectious={5: 1.0}, to_symptoms=never, symptoms={1: 1.0},
        ...     to_icu=never, to_death=never, to_recovery={1: 1.0},
        ... )
        >>> first_case = covid.Seeding(rate={"2021-03-01": 1.0}, among=[0])
        >>> model = covid.Model(
        ...     population=population, disease=disease, start="2021-03-01", end="2021-03-21",
        ...     beta={"household": 1.0}, seedings=[first_case],
        ... )
        >>> scenario = covid.Scenario(start="2021-03-02", beta={"household": 0.0})
        >>> effects = covid.compare(model, scenario, seeds=range(2)).effects
        >>> effects.loc["new_infections", ["baseline", "changed", "percent"]].tolist()
        [3.0, 0.0, -100.0]
    """
    changed = changed_model(model, scenario)
    checks.within(level, "level", 0.01, 0.9999)
    chosen = _checked_seeds(seeds, len(model._schedule.dates))
    baselines, arms = {}, {}
    for position, seed in enumerate(chosen, 1):
        common_run = Simulation(model, seed=seed).run(before=scenario.start)
        arms[seed] = daily_series(common_run.branch(changed).run().results())
        baselines[seed] = daily_series(common_run.run().results())
        tell(progress, f"Seed {seed} is done ({position} of {len(chosen)}).")
    baseline, arm = (pd.concat(runs, names=["seed"]) for runs in (baselines, arms))
    start = checks.date(scenario.start, "start")
    effects = _effects(baseline, arm, start, level, _most(model, start))
    return Comparison(scenario, baseline, arm, effects, level, len(model.population))


def daily_series(results: Results) -> pd.DataFrame:
    return results.daily.assign(rapid_tests=results.rapid_tests["tests"].xs("any", level="channel"))


def _checked_seeds(seeds: Iterable[int], n_days: int) -> list[int]:
    if not isinstance(seeds, Iterable):
        raise ValueError(f"seeds is {seeds!r}; it must list the seeds, as range(10) does.")
    if isinstance(seeds, range):
        require_memory(len(seeds) * n_days * BYTES_PER_DAY, f"A comparison of {len(seeds):,} seeds")
    chosen = list(seeds)
    if odd := [seed for seed in chosen if not isinstance(seed, int | np.integer)]:
        raise ValueError(f"seeds holds {odd[0]!r}, which is not a whole number.")
    if not chosen or len(set(chosen)) < len(chosen):
        raise ValueError("seeds must hold at least one seed, and none twice.")
    return chosen


def _most(model: Model, start: pd.Timestamp) -> dict[str, int]:
    """A bound on each flow from the start on: once for each person, or once a day."""
    once = ["new_deaths", "new_vaccinated"]
    dates = model._schedule.dates
    if (model.disease.immunity_days or np.inf) > len(dates):
        once.append("new_infections")
    n_days = int((dates >= start).sum())
    return {flow: len(model.population) * (1 if flow in once else n_days) for flow in FLOWS}


def _effects(
    baseline: pd.DataFrame,
    changed: pd.DataFrame,
    start: pd.Timestamp,
    level: float,
    most: dict[str, int],
) -> pd.DataFrame:
    before, after = (
        arm.loc[arm.index.get_level_values("date") >= start, FLOWS].groupby("seed").sum()
        for arm in (baseline, changed)
    )
    rows = {}
    for flow in FLOWS:
        count = mean_interval(after[flow] - before[flow], level, (-most[flow], most[flow]))
        percent = change_interval(after[flow], before[flow], level)
        rows[flow] = {
            "baseline": before[flow].mean(),
            "changed": after[flow].mean(),
            "difference": count.value,
            "lower": count.lower,
            "upper": count.upper,
            "percent": percent.value,
            "percent_lower": percent.lower,
            "percent_upper": percent.upper,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("outcome")
