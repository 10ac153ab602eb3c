"""One seed: the baseline as a flat table of counts by date, and the scenarios that leave it."""

from collections.abc import Collection

import pandas as pd

from dissertation.covid import Model, Results, Scenario, Simulation
from dissertation.covid.chapter.experiments import BASELINE, equal_random_tests, scenarios
from dissertation.covid.chapter.germany import Germany, setting_of
from dissertation.covid.comparison import FLOWS, daily_series
from dissertation.covid.scenarios import changed_model


def simulate_seed(
    germany: Germany, model: Model, families: Collection[str], seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The baseline in detail, and the main flows of every arm by its name and date."""

    def finish(fork: Simulation, scenario: Scenario) -> None:
        branch = fork.branch(changed_model(model, scenario))
        arms[scenario.name] = daily_series(branch.run().results())

    trunk = Simulation(model, seed=seed)
    arms: dict[str, pd.DataFrame] = {}
    for scenario in scenarios(germany, families):
        finish(trunk.run(before=scenario.start), scenario)
    baseline = trunk.branch().run().results()
    arms[BASELINE] = daily_series(baseline)
    if "random_tests" in families:
        finish(trunk, equal_random_tests(arms[BASELINE]))
    return flatten(baseline), pd.concat(arms, names=["arm"])[["persons", *FLOWS]]


def flatten(results: Results) -> pd.DataFrame:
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
