"""Versions of the model that serve only to measure our departures from the paper."""

from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from dissertation.covid.daily_urns import DailyUrns
from dissertation.covid.kernel.records import IMMUNE, DayState
from dissertation.covid.model import Model
from dissertation.covid.simulation import Simulation

DAYS_TO_TRANSMISSION_IN_TEXT = 3.3  # the mean of Section 1.A.1
URNS_EVERY = 4  # days, which visits every weekday


class RoundedDown(Simulation):
    """As in the authors' program, each day's imports and PCR tests lose their fractions."""

    def __init__(self, model: Model, *, seed: int) -> None:
        n = len(model.population)
        *initial, imports = model.seedings
        whole = replace(imports, rate=np.floor(n * pd.Series(imports.rate)) / n)
        super().__init__(replace(model, seedings=[*initial, whole]), seed=seed)

    def _lots_to_round_pcr_tests(self) -> np.ndarray:
        return np.zeros(2)


def with_latency_of_text(model: Model) -> Model:
    """Some cases are latent for a day more. Transmission begins on the day after latency."""
    given = pd.Series(cast(dict[int, dict[int, float]], model.disease.latent)[0])
    later = DAYS_TO_TRANSMISSION_IN_TEXT - 1 - given @ given.index
    latent = ((1 - later) * given).add(later * given.set_axis(given.index + 1), fill_value=0)
    return replace(model, disease=replace(model.disease, latent=latent.to_dict()))


def beside_daily_urns(model: Model, seed: int) -> pd.DataFrame:
    """Infections by random contacts on some days of one run, `sampled` and by the paper's `urns`.

    Both start from the same state. Two whole runs would soon differ by far more through chance.
    """
    counts: list[tuple[int, int, int]] = []

    class Both(DailyUrns):
        def _infect_at_random(self, today: DayState, network: int, spreaders: np.ndarray) -> int:
            day, before = self._state.day, self._state.n_cases
            if day % URNS_EVERY:
                return Simulation._infect_at_random(self, today, network, spreaders)
            immune = today.flags[IMMUNE].copy()
            by_urns = super()._infect_at_random(today, network, spreaders)
            today.flags[IMMUNE] = immune
            sampled = Simulation._infect_at_random(self, today, network, spreaders)
            counts.append((day, sampled - before, by_urns - before))
            return sampled

    Both(model, seed=seed).run()
    return pd.DataFrame(counts, columns=["day", "sampled", "urns"]).groupby("day").sum()
