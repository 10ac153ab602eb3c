"""What a run counted."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dissertation.covid.kernel.records import OUTCOMES
from dissertation.covid.model import Model
from dissertation.covid.state import CHANNELS, TEST_COUNTS, State

R_WINDOW_DAYS = 8  # today and the seven days before


@dataclass(frozen=True, eq=False)
class Results:
    """Counts of persons by date, from the model's start on. Stocks are those of the evening.

    Attributes:
        daily: The flows `new_infections`, `new_recorded`, `new_deaths` and `new_vaccinated`; the
            stocks `infected` (latent, infectious or symptomatic), `infectious`, `symptomatic`,
            `in_icu`, `infected_and_known`, `ever_infected`, `dead` and `vaccinated`, of which the
            last three include the burn-in; `tested_last_week` and `ever_tested`, for rapid tests;
            and `r_effective`, the mean offspring of those whose infectiousness ended in the last
            eight days, which is missing if there are none.
        by_age: These flows and stocks by date and lowest age, with the group's `persons`.
        by_region: The same by date and region.
        by_network: New infections, with a column for each network and one for `seeded` cases.
        by_strain: `new_infections` and `new_recorded` by date and strain.
        rapid_tests: `tests`, `positive`, `tests_of_infected` and `positive_and_infected`, by date
            and channel. A test with two reasons counts in both channels, and once in `any`.
    """

    daily: pd.DataFrame
    by_age: pd.DataFrame
    by_region: pd.DataFrame
    by_network: pd.DataFrame
    by_strain: pd.DataFrame
    rapid_tests: pd.DataFrame


def collect_results(model: Model, state: State) -> Results:
    population = model.population
    shown = slice(model._schedule.first_open_day, state.day)
    dates = model._schedule.dates[shown].rename("date")
    counts = dict(zip(OUTCOMES, np.moveaxis(state.counts.astype(np.int64), 2, 0), strict=True))
    stopped, offspring = (
        pd.Series(counts.pop(name).sum(axis=1)).rolling(R_WINDOW_DAYS, min_periods=1).sum()
        for name in ("stopped_infectious", "offspring_of_stopped")
    )
    flows = {"ever_infected": "infections", "dead": "deaths", "vaccinated": "vaccinated"}
    counts |= {stock: counts[f"new_{flow}"].cumsum(axis=0) for stock, flow in flows.items()}
    counts["persons"] = np.broadcast_to(population._stratum_sizes, counts["dead"].shape)
    shape = (len(dates), len(population.regions), len(population.report_ages), len(counts))
    cube = np.stack(list(counts.values()), axis=-1)[shown].reshape(shape)

    def long(values: np.ndarray, name: str, labels: object, columns: object) -> pd.DataFrame:
        index = pd.MultiIndex.from_product([dates, labels], names=["date", name])
        return pd.DataFrame(values.reshape(-1, values.shape[-1]).astype(np.int64), index, columns)

    daily = pd.DataFrame(cube.sum(axis=(1, 2)), dates, list(counts))
    daily[["tested_last_week", "ever_tested"]] = state.reach[shown].astype(np.int64)
    daily["r_effective"] = (offspring / stopped).to_numpy()[shown]
    networks = [*(network.name for network in population.networks), "seeded"]
    by_strain = state.by_strain[shown].transpose(0, 2, 1)
    return Results(
        daily=daily,
        by_age=long(cube.sum(axis=1), "age", population.report_ages, list(counts)),
        by_region=long(cube.sum(axis=2), "region", population.regions, list(counts)),
        by_network=pd.DataFrame(state.by_network[shown].astype(np.int64), dates, networks),
        by_strain=long(by_strain, "strain", list(model.strains), OUTCOMES[:2]),
        rapid_tests=long(state.rapid_tests[shown], "channel", CHANNELS, TEST_COUNTS),
    )
