"""A day of rapid tests: five triggers, and the results.

Bitsets narrow the population to those who are due, offered a test and members of a network that
meets today. Only they are looked at one by one.
"""

import functools
from collections.abc import Callable

import numpy as np

from dissertation.covid.kernel import testing
from dissertation.covid.kernel.bitsets import members, size
from dissertation.covid.kernel.draws import Stream
from dissertation.covid.kernel.records import IN_ICU_OR_DEAD, INFECTED, DayState, cutoff
from dissertation.covid.model import Model
from dissertation.covid.networks import RecurrentNetwork
from dissertation.covid.schedule import MEMORY_DAYS, OFFERS
from dissertation.covid.state import State


def recent(history: np.ndarray, day: int, n_days: int) -> np.ndarray:
    """The union of the bitsets of the `n_days` before `day`."""
    union = np.zeros(history.shape[1], np.uint64)
    for back in range(1, n_days + 1):
        union |= history[(day - back) % MEMORY_DAYS]
    return union


def run_rapid_tests(
    model: Model,
    state: State,
    today: DayState,
    alerts: np.ndarray,
    onsets: np.ndarray,
    draws: Callable[[str], Stream],
) -> np.ndarray:
    """Test and count. Returns the cases that seek a confirming PCR test.

    `alerts` lists the cases with an onset or a PCR result yesterday, and `onsets` those whose
    symptoms are recent.
    """
    day = state.day
    schedule = model._schedule
    paths = {name: path[day] for name, path in schedule.rapid.items()}
    if not any(paths.get(offer) for offer in OFFERS):
        return np.empty(0, np.int32)
    demand = _Demand(model, state, today, paths)
    channels = [demand.at_work(), demand.in_education(), demand.in_private(alerts, onsets)]
    tested = state.tested_on[day % MEMORY_DAYS]
    positive = state.positive_on[day % MEMORY_DAYS]
    np.bitwise_or.reduce(channels, out=tested)
    if paths["random_among"] > 0 or paths["random_share"] > 0:
        among = paths["random_among"] or 1.0
        probability = (paths["random_share"] or size(tested) / len(today.people)) / among
        for bits in (tested, *channels):
            bits[:] = 0
        willing = int(cutoff(among))
        testing.draw_persons(today.people, willing, probability, draws("random tests"), tested)
        tested &= ~state.flags[IN_ICU_OR_DEAD]

    confirming = np.empty(len(state.active), np.int32)
    confirmation = float(model.pcr_tests.confirmation) if model.pcr_tests else 0.0
    assert schedule.accuracy is not None
    n_confirming = testing.read_rapid_tests(
        tested,
        members(tested),
        state.cases,
        state.active,
        day,
        schedule.accuracy,
        confirmation,
        draws("rapid tests"),
        positive,
        confirming,
    )
    state.ever_tested |= tested
    for row, bits in zip(state.rapid_tests[day], [*channels, tested], strict=True):
        infected = bits & state.flags[INFECTED]
        row[:] = size(bits), size(bits & positive), size(infected), size(infected & positive)
    return confirming[:n_confirming]


class _Demand:
    def __init__(
        self, model: Model, state: State, today: DayState, paths: dict[str, float]
    ) -> None:
        self._population = model.population
        self._state = state
        self._today = today
        self._paths = paths

    def at_work(self) -> np.ndarray:
        return self._before_meeting(self._in("work"), self._due("work"), "work_share")

    def in_education(self) -> np.ndarray:
        due = self._due("school")
        teacher = self._population._is_teacher
        demand = self._before_meeting(self._in("school"), due & ~teacher, "pupil_share")
        places = self._in("school") + self._in("childcare")
        return demand | self._before_meeting(places, due & teacher, "teacher_share")

    def in_private(self, alerts: np.ndarray, onsets: np.ndarray) -> np.ndarray:
        state = self._state
        networks = self._population.networks
        weekly = [
            index
            for index in self._in("other")
            if isinstance(networks[index], RecurrentNetwork) and len(networks[index].weekdays) == 1
        ]
        due = self._due("private")
        demand = self._before_meeting(weekly, due, "private_share")
        if self._paths["private_share"] > 0:
            lowest = int(cutoff(self._paths["private_share"]))
            index_cases = recent(state.positive_on, state.day, 1)
            alerted = np.zeros_like(demand)
            testing.add_cases(state.cases, alerts, index_cases)
            for household in self._in("household"):
                groups = self._population._groups
                people = self._today.people
                testing.alert_households(
                    members(index_cases), groups, household, people, lowest, alerted
                )
            demand |= alerted & due
            testing.add_recent_onsets(
                state.cases, onsets, state.day, lowest, state.tested_on, demand
            )
        return demand

    def _in(self, setting: str) -> list[int]:
        return [i for i, net in enumerate(self._population.networks) if net.setting == setting]

    def _due(self, place: str) -> np.ndarray:
        interval = int(self._paths[f"{place}_interval"])
        state = self._state
        return ~(recent(state.tested_on, state.day, interval - 1) | state.flags[IN_ICU_OR_DEAD])

    def _before_meeting(self, networks: list[int], due: np.ndarray, share: str) -> np.ndarray:
        demand = np.zeros_like(due)
        today = self._today
        population = self._population
        if self._paths[share] == 0:
            return demand
        lowest = int(cutoff(self._paths[share]))
        is_private = share == "private_share"
        offered = due & population._at_least(
            "compliance" if is_private else "test_compliance", lowest
        )
        # Looking a person up is the costly part. It comes last, and once for like networks.
        alike: dict[tuple[int, bool], list[int]] = {}
        for index, layer in zip(networks, today.layers[networks], strict=True):
            if layer["is_open"]:
                alike.setdefault((layer["rule"], layer["heeds_illness"]), []).append(index)
        for group in alike.values():
            belongs = functools.reduce(np.bitwise_or, (population._is_member[i] for i in group))
            candidates = members(offered & belongs & ~demand)
            n = 0
            for index in group:
                n += testing.move_drawn_forward(
                    today, candidates[n:], index, population._is_member[index]
                )
            testing.add_available(today, candidates[:n], group[0], is_private, lowest, demand)
        return demand
