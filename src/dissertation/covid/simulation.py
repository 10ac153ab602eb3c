"""The order of a day, and runs that can be stopped, saved and branched."""

import copy
from typing import Any

import numpy as np
import pandas as pd

from dissertation.covid import checks
from dissertation.covid import state as saved
from dissertation.covid.checks import Date
from dissertation.covid.kernel import attendance, course, immunity, testing, transmission
from dissertation.covid.kernel.bitsets import size
from dissertation.covid.kernel.draws import Stream, stream
from dissertation.covid.kernel.records import (
    DEAD,
    EXPOSURE,
    IMMUNE,
    IN_ICU_OR_DEAD,
    INFECTED,
    ISOLATES_AT_HOME,
    ISOLATES_OUTSIDE,
    NEVER,
    NEW_VACCINATED,
    PROTECTED,
    TESTED_POSITIVE,
    DayState,
)
from dissertation.covid.model import Model
from dissertation.covid.results import Results, collect_results
from dissertation.covid.schedule import MEMORY_DAYS
from dissertation.covid.screening import recent, run_rapid_tests
from dissertation.covid.state import State


def simulate(model: Model, *, seed: int = 0) -> Results:
    """Run a model from its first day to its last.

    Args:
        model: The epidemic.
        seed: Fixes all random numbers. Runs of different models with one seed share them.

    Returns:
        Counts of persons by day, and by age, region, network and strain.

    Example:
        One case infects the three others of its household, once its latent period is over.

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
        >>> infections = covid.simulate(model).daily["new_infections"]
        >>> infections.iloc[:5].tolist()
        [1, 0, 0, 3, 0]
    """
    return Simulation(model, seed=seed).run().results()


class Simulation:
    """One run of a model. The same model and seed always give the same run.

    Args:
        model: The epidemic.
        seed: Fixes all random numbers. Runs of different models with one seed share them.

    Example:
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
        >>> run = covid.Simulation(model).run(before="2021-03-03")
        >>> saved = run.to_bytes()
        >>> resumed = covid.Simulation.from_bytes(saved, model).run()
        >>> [int(r.results().daily["ever_infected"].iloc[-1]) for r in (run, resumed)]
        [1, 4]
    """

    def __init__(self, model: Model, *, seed: int = 0) -> None:
        if not isinstance(seed, int | np.integer):
            raise TypeError(f"seed must be a whole number, not {seed!r}.")
        self._model = model
        self._seed = int(seed)
        self._state = State.empty(model)
        draws = self._lifelong("immune at start")
        immunity.draw_immune(model._schedule.immune_at_start, draws, self._state.flags[IMMUNE])

    @property
    def date(self) -> pd.Timestamp:
        """The next day to be simulated."""
        return self._model._schedule.dates[0] + pd.Timedelta(days=self._state.day)

    def run(self, *, before: Date | None = None) -> "Simulation":
        """Simulate further days, and return this simulation.

        Args:
            before: The date on whose morning the run stops. None runs to the model's end.
        """
        dates = self._model._schedule.dates
        last = len(dates) if before is None else (checks.date(before, "before") - dates[0]).days
        if not self._state.day <= last <= len(dates):
            raise ValueError(
                f"Cannot stop before {before}: the run stands at {self.date:%Y-%m-%d}, and the "
                f"model ends on {dates[-1]:%Y-%m-%d}."
            )
        while self._state.day < last:
            self._simulate_day()
        return self

    def results(self) -> Results:
        """The days from the model's start up to now."""
        return collect_results(self._model, self._state)

    def branch(self, model: Model | None = None) -> "Simulation":
        """An independent copy that goes on under another model, with the same random numbers.

        Args:
            model: It needs the same population and first day. It may end later and add strains at
                the end of the list. What it says about days that have passed is ignored. None
                keeps the present model.
        """
        twin = copy.copy(self)
        twin._model = model or self._model
        same = twin._model.population is self._model.population
        _check_continuation(twin._model, self._header(with_population=not same))
        twin._state = State.from_arrays(twin._model, self._state.arrays())
        return twin

    def to_bytes(self) -> bytes:
        """The state of the run, to be written to a file. The model is not part of it."""
        return saved.to_bytes(self._state, self._header(with_population=True))

    @classmethod
    def from_bytes(cls, data: bytes, model: Model) -> "Simulation":
        """Go on from a saved state, with the seed that it had.

        Args:
            data: What `to_bytes` returned.
            model: The model of the saved run, or one that `branch` would accept.
        """
        arrays, header = saved.from_bytes(data)
        _check_continuation(model, header)
        simulation = cls(model, seed=header["seed"])
        simulation._state = State.from_arrays(model, arrays)
        return simulation

    def _header(self, *, with_population: bool) -> dict[str, Any]:
        return {
            "seed": self._seed,
            "first_date": f"{self._model._schedule.dates[0]:%Y-%m-%d}",
            "days": self._state.day,
            "strains": list(self._model.strains),
            "population": self._model.population._fingerprint if with_population else None,
        }

    def _daily(self, purpose: str) -> Stream:
        return stream(self._seed, self._model._schedule.first_ordinal + self._state.day, purpose)

    def _lifelong(self, purpose: str) -> Stream:
        return stream(self._seed, 0, purpose)

    def _simulate_day(self) -> None:
        model = self._model
        state = self._state
        n_before = state.n_cases
        lists, beds_taken = self._begin_day()
        confirming = np.empty(0, np.int32)
        if state.day >= model._schedule.first_open_day:
            today = self._today()
            alerts = lists[course.HOUSEHOLD_ALERTS]
            onsets = lists[course.RECENT_ONSETS]
            confirming = run_rapid_tests(model, state, today, alerts, onsets, self._daily)
            isolating = recent(state.positive_on, state.day + 1, model.isolation.rapid_days)
            state.flags[TESTED_POSITIVE] = isolating
            self._transmit(today, lists[course.SPREADERS])
        self._introduce()
        self._open_cases(n_before)
        self._take_pcr_tests(lists[course.PCR_SYMPTOMATIC], lists[course.PCR_OTHERS], confirming)
        self._vaccinate()
        self._admit_to_icu(lists[course.ICU_ARRIVALS], beds_taken)
        self._end_day()

    def _begin_day(self) -> tuple[list[np.ndarray], int]:
        state = self._state
        day = self._state.day
        flags = self._state.flags
        state.make_room(len(self._model.population) - size(flags[IMMUNE]))
        flags[[IN_ICU_OR_DEAD, ISOLATES_AT_HOME, ISOLATES_OUTSIDE]] = flags[DEAD]
        flags[[INFECTED, TESTED_POSITIVE]] = 0
        state.tested_on[day % MEMORY_DAYS] = state.positive_on[day % MEMORY_DAYS] = 0
        lists = np.empty((course.N_LISTS, len(state.active)), np.int32)
        sizes = np.zeros(course.N_LISTS, np.int64)
        behavior = self._model._schedule.behavior
        beds = course.begin_day(state.cases, state.active, day, behavior, flags, lists, sizes)
        return [row[:used] for row, used in zip(lists, sizes, strict=True)], beds

    def _today(self) -> DayState:
        schedule = self._model._schedule
        population = self._model.population
        day = self._state.day
        layers = schedule.layers[day].copy()
        layers["stream"] = [self._daily(f"network {net.name}") for net in population.networks]
        return DayState(
            population._people,
            population._ages,
            self._state.flags,
            layers,
            *schedule.attendance_rules.on(day - schedule.first_open_day),
            population._contact_cdf,
            schedule.behavior.rapid_home,
            schedule.behavior.rapid_others,
        )

    def _transmit(self, today: DayState, spreaders: np.ndarray) -> None:
        model = self._model
        state = self._state
        shared = (spreaders, model._schedule.strains, model.disease._susceptibility, state.cases)
        groups = model.population._groups
        exposures = np.empty(256, EXPOSURE)
        n = transmission.infect_in_groups(today, groups, exposures, *shared, state.n_cases)
        state.n_cases = n
        for network in model.population._urns:
            if today.layers[network]["is_open"]:
                state.n_cases = self._infect_at_random(today, network, spreaders)

    def _infect_at_random(self, today: DayState, network: int, spreaders: np.ndarray) -> int:
        model = self._model
        urns, layer = model.population._urns[network], today.layers[network]
        present = attendance.share_available(today, network, urns.pool)
        mixing = urns.mixing(layer["transmission"] * layer["multiplier"] * present)
        met = np.zeros(len(model.population), np.uint16)
        return transmission.infect_at_random(
            *(today, network, mixing, met, spreaders),
            *(model._schedule.strains, model.disease._susceptibility),
            *(self._state.cases, self._state.n_cases),
        )

    def _introduce(self) -> None:
        state = self._state
        outside = len(self._model.population.networks)
        for among, expected, strain, label in self._model._schedule.introductions[state.day]:
            draws = self._daily(label)
            state.n_cases = transmission.infect_from_outside(
                state.flags, among, expected, strain, outside, draws, state.cases, state.n_cases
            )

    def _open_cases(self, first: int) -> None:
        state = self._state
        population = self._model.population
        day = self._state.day
        new = state.cases[first : state.n_cases]
        durations = self._model.disease._durations
        draws = self._lifelong("course")
        persons = population._people, population._ages, population._groups.places
        course.draw_courses(new, *persons, durations, draws, day)
        state.active = np.append(state.active, np.arange(first, state.n_cases, dtype=np.int32))
        state.by_network[day] = np.bincount(new["network"], minlength=state.by_network.shape[1])
        state.by_strain[day, 0] = np.bincount(new["strain"], minlength=len(self._model.strains))

    def _take_pcr_tests(
        self, symptomatic: np.ndarray, others: np.ndarray, confirming: np.ndarray
    ) -> None:
        state = self._state
        schedule = self._model._schedule
        day = self._state.day
        if self._model.pcr_tests is None or day == 0:
            return
        lots = self._lots_to_round_pcr_tests()
        total = int(schedule.share_detected[day] * state.by_network[day - 1].sum() + lots[0])
        first = self._by_lot(symptomatic, int(schedule.share_symptomatic[day] * total + lots[1]))
        chosen = np.concatenate([first, self._by_lot(others, total - len(first)), confirming])
        days, cdf = schedule.days_to_result
        repeats = schedule.behavior.draws_pending
        testing.take_pcr_tests(state.cases, chosen, day, repeats, cdf, days, self._daily("PCR"))

    def _lots_to_round_pcr_tests(self) -> np.ndarray:
        return np.random.default_rng(self._daily("number of PCR tests")).random(2)

    def _by_lot(self, pool: np.ndarray, n: int) -> np.ndarray:
        """The `n` cases with the lowest lots, so that similar scenarios choose similar persons."""
        if n >= len(pool):
            return pool
        lots = np.empty(len(pool))
        testing.draw_lots(self._state.cases, pool, self._daily("lots"), lots)
        return pool[np.argpartition(lots, n)[:n]]

    def _vaccinate(self) -> None:
        if self._model.vaccination is None:
            return
        state = self._state
        schedule = self._model._schedule
        population = self._model.population
        given = np.append(0, state.counts[: state.day, :, NEW_VACCINATED].sum(axis=1).cumsum())
        strata = population._queue_strata[given[-1] : schedule.doses[state.day]]
        tally = state.counts[state.day, :, NEW_VACCINATED]
        tally[:] = np.bincount(strata, minlength=len(tally))
        delays, cdf = schedule.days_to_immunity
        for delay, low, high in zip(delays, [0.0, *cdf], cdf, strict=False):
            if delay != NEVER and (then := state.day - delay) >= 0:
                persons = population._vaccine_queue[given[then] : given[then + 1]]
                draws = self._lifelong("vaccine")
                immunity.protect(persons, low, high, draws, state.flags[PROTECTED])

    def _admit_to_icu(self, arrivals: np.ndarray, beds_taken: int) -> None:
        if (per_100k := self._model.disease.icu_beds_per_100k) is not None:
            free = max(0, round(per_100k * len(self._model.population) / 100_000) - beds_taken)
            if len(arrivals) > free:
                without_bed = np.random.default_rng(self._daily("beds")).permutation(arrivals)[
                    free:
                ]
                course.turn_away(self._state.cases, without_bed, self._state.day)

    def _end_day(self) -> None:
        state = self._state
        day = self._state.day
        n_staying = course.end_day(
            *(state.cases, state.active, day, self._model._schedule.behavior, state.flags),
            *(state.counts[day], state.by_strain[day, 1]),
        )
        state.active = state.active[:n_staying]
        if (immunity_days := self._model.disease.immunity_days) and day >= immunity_days:
            first = state.by_network[: day - immunity_days].sum()
            old = state.cases[first : first + state.by_network[day - immunity_days].sum()]
            course.end_immunity(old, state.flags)
        if ever := size(state.ever_tested):
            state.reach[day] = size(recent(state.tested_on, day + 1, 7)), ever
        state.day += 1


def _check_continuation(model: Model, header: dict[str, Any]) -> None:
    dates = model._schedule.dates
    strains = header["strains"]
    if header["population"] and header["population"] != model.population._fingerprint:
        raise ValueError("The run was made with another population than this model's.")
    if f"{dates[0]:%Y-%m-%d}" != header["first_date"]:
        raise ValueError(
            f"The run began on {header['first_date']}, but this model begins on "
            f"{dates[0]:%Y-%m-%d}, burn-in included."
        )
    if len(dates) < header["days"]:
        raise ValueError(f"The run is already past this model's end, {dates[-1]:%Y-%m-%d}.")
    if list(model.strains)[: len(strains)] != strains:
        raise ValueError(f"The model's strains must begin with those of the run: {strains}.")
