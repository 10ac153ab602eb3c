"""One seed: the baseline as a flat table of counts by date, and the scenarios that leave it."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from dissertation import covid
from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis.experiments import BASELINE, equal_random_tests, scenarios
from dissertation.covid.chapter.analysis.loading import ModelFiles, load_germany
from dissertation.covid.chapter.config import (
    ESTIMATION_FILES,
    PRESETS,
    SIMULATION_FILES,
    SPECIFICATIONS,
    SWITCHED,
    Switches,
)
from dissertation.covid.chapter.data.society import setting_of
from dissertation.pipeline.declare import Given, steps

if TYPE_CHECKING:
    from dissertation.covid.chapter.analysis.calibration import Calibration


def _seeds_of(*names: str) -> dict[tuple[Path, Path], Given]:
    return {
        products: {
            "switches": specification.switches,
            "search": specification.estimate and config.SEARCHES[specification.estimate],
            "families": specification.families(seed),
            "seed": seed,
        }
        for name, specification in SPECIFICATIONS.items()
        if name in names
        for seed, products in enumerate(zip(config.RUNS[name], config.BRANCHES[name], strict=True))
    }


@steps(_seeds_of("as_published"), rests_on=SIMULATION_FILES, slow=True)  # the most scenarios
@steps(_seeds_of(*SWITCHED), rests_on=SIMULATION_FILES)
@steps(_seeds_of(*(f"refit_{preset}" for preset in PRESETS)), rests_on=ESTIMATION_FILES)
def simulate(
    files: ModelFiles,
    switches: Switches,
    search: pd.DataFrame | None,
    families: tuple[str, ...],
    seed: int,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    germany = load_germany(files)
    model = germany.model(switches, None if search is None else search["value"])
    return simulate_seed(germany, model, families, seed)


def simulate_seed(
    germany: Calibration, model: covid.Model, families: Collection[str], seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The baseline in detail, and the main flows of every arm by its name and date."""
    from dissertation.covid.comparison import FLOWS, daily_series
    from dissertation.covid.scenarios import changed_model

    def finish(fork: covid.Simulation, scenario: covid.Scenario) -> None:
        branch = fork.branch(changed_model(model, scenario))
        arms[scenario.name] = daily_series(branch.run().results())

    trunk = covid.Simulation(model, seed=seed)
    arms: dict[str, pd.DataFrame] = {}
    for scenario in scenarios(germany, families):
        finish(trunk.run(before=scenario.start), scenario)
    baseline = trunk.branch().run().results()
    arms[BASELINE] = daily_series(baseline)
    if "random_tests" in families:
        finish(trunk, equal_random_tests(arms[BASELINE]))
    return flatten(baseline), pd.concat(arms, names=["arm"])[["persons", *FLOWS]]


def flatten(results: covid.Results) -> pd.DataFrame:
    """The daily totals, then columns named "<breakdown>/<outcome>/<group>"."""
    cases = ["persons", "new_recorded"]
    breakdowns = {
        "age": results.by_age[[*cases, "infected", "infected_and_known", "vaccinated"]],
        "state": results.by_region[cases],
        "strain": results.by_strain,
        "rapid": results.rapid_tests,
    }
    columns = {
        f"{name}/{outcome}/{group}": values
        for name, table in breakdowns.items()
        for (outcome, group), values in table.unstack().items()
    }
    for setting, infections in results.by_network.T.groupby(setting_of).sum().iterrows():
        columns[f"setting/new_infections/{setting}"] = infections
    return results.daily.join(pd.DataFrame(columns))
