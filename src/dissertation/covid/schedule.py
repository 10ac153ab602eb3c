"""A model's inputs as checked arrays by day."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from dissertation.covid import checks
from dissertation.covid.attendance_rules import AttendanceRules
from dissertation.covid.checks import Date, Path
from dissertation.covid.interventions import Isolation, PcrTests, Policies, RapidTests, Vaccination
from dissertation.covid.kernel.course import Behavior
from dissertation.covid.kernel.records import LAYER, NEVER, cutoff
from dissertation.covid.kernel.testing import Accuracy
from dissertation.covid.networks import SETTINGS, RecurrentNetwork
from dissertation.covid.population import Population
from dissertation.covid.seeding import Seeding

MEMORY_DAYS = 32  # how long rapid tests are remembered
MOST_DAYS = 20_000
OFFERS = ("work_share", "teacher_share", "pupil_share", "private_share", "random_share")
SHARES = (*OFFERS, "random_among")
INTERVALS = ("work_interval", "school_interval", "private_interval")


class Introduction(NamedTuple):
    among: np.ndarray
    expected: float
    strain: int
    label: str  # keys its random numbers


def seasonal_factor(dates: pd.DatetimeIndex, kappa: float | np.ndarray) -> np.ndarray:
    return 1 - kappa * (1 - np.cos(2 * np.pi * dates.day_of_year.to_numpy() / 365)) / 2


class Schedule:
    """Day 0 is the first of the burn-in. Before `first_open_day` nobody meets or tests rapidly."""

    def __init__(
        self,
        *,
        population: Population,
        start: Date,
        end: Date,
        beta: Mapping[str, Path],
        seedings: Sequence[Seeding],
        seasonality: Mapping[str, Path],
        strains: Mapping[str, float],
        immune_at_start: ArrayLike,
        policies: Policies,
        isolation: Isolation,
        rapid_tests: RapidTests | None,
        pcr_tests: PcrTests | None,
        vaccination: Vaccination | None,
    ) -> None:
        first, last = checks.date(start, "start"), checks.date(end, "end")
        if last < first:
            raise ValueError(f"end, {last:%Y-%m-%d}, lies before start, {first:%Y-%m-%d}.")
        rates = [
            checks.dated(pd.Series(seeding.rate), f"seedings[{index}].rate")
            for index, seeding in enumerate(seedings)
        ]
        self.dates = pd.date_range(min([first, *(r.index.min() for r in rates if len(r))]), last)
        if len(self.dates) > MOST_DAYS:
            raise ValueError(f"The model spans {len(self.dates)} days; the limit is {MOST_DAYS}.")
        self.first_ordinal = self.dates[0].toordinal()
        self.first_open_day = (first - self.dates[0]).days

        infectiousness = checks.within(pd.Series(dict(strains)), "strains", 1e-9, np.inf)
        checks.within(len(infectiousness), "The number of strains", 1, 255)
        self.strains = infectiousness / infectiousness.max()
        self.introductions = self._introductions(seedings, rates, list(strains), len(population))
        self.immune_at_start = _immune_at_start(immune_at_start, len(population))
        self.attendance_rules = AttendanceRules(policies, population, self.open_dates)
        self.layers = self._layers(population, beta, seasonality, policies, isolation)

        self.rapid = self._rapid_paths(rapid_tests)
        self.accuracy = _accuracy(rapid_tests) if rapid_tests else None
        self.behavior = _behavior(isolation, rapid_tests, pcr_tests, self.accuracy)
        if pcr_tests:
            self.share_detected = self._path(pcr_tests.share_detected, "share_detected", self.dates)
            self.share_symptomatic = self._path(
                pcr_tests.share_symptomatic, "share_symptomatic", self.dates
            )
            self.days_to_result = checks.distribution(pcr_tests.days_to_result, "days_to_result")
            checks.within(pcr_tests.confirmation, "confirmation")
        if vaccination:
            share = self._path(vaccination.share, "vaccination.share", self.dates)
            if (falls := np.diff(share) < 0).any():
                raise ValueError(
                    "vaccination.share is cumulative, but it falls on "
                    f"{self.dates[falls.argmax() + 1]:%Y-%m-%d}."
                )
            self.doses = np.rint(share * len(population)).astype(int)
            self.days_to_immunity = checks.distribution(
                vaccination.days_to_immunity, "days_to_immunity", allows_never=True
            )

    @property
    def open_dates(self) -> pd.DatetimeIndex:
        return self.dates[self.first_open_day :]

    def _path(
        self, path: Path, name: str, dates: pd.DatetimeIndex, low: float = 0, high: float = 1
    ) -> np.ndarray:
        """A single value for each of the last days, padded with `low` for the burn-in."""
        if isinstance(path, pd.DataFrame):
            raise ValueError(f"{name} must be a number or a Series, not a DataFrame.")
        values = checks.on_dates(path, dates, name, low, high)
        return np.pad(values, (len(self.dates) - len(dates), 0), constant_values=low)

    def _introductions(
        self, seedings: Sequence[Seeding], rates: list[pd.Series], strains: list[str], n: int
    ) -> list[list[Introduction]]:
        by_day: list[list[Introduction]] = [[] for _ in self.dates]
        for index, (seeding, rate) in enumerate(zip(seedings, rates, strict=True)):
            name = f"seedings[{index}]"
            strain = seeding.strain or strains[0]
            checks.known([strain], strains, name, "strain")
            if seeding.among is None:
                among = np.arange(n, dtype=np.int32)
            else:
                among = checks.persons(seeding.among, n, f"{name}.among")
            expected = checks.within(rate, f"{name}.rate") * len(among)
            for day, count in zip(self.dates.get_indexer(rate.index), expected, strict=True):
                if day >= 0 and count > 0:
                    by_day[day].append(Introduction(among, count, strains.index(strain), name))
        return by_day

    def _layers(
        self,
        population: Population,
        beta: Mapping[str, Path],
        seasonality: Mapping[str, Path],
        policies: Policies,
        isolation: Isolation,
    ) -> np.ndarray:
        networks = population.networks
        dates = self.open_dates
        checks.known(beta, [*SETTINGS, *(n.name for n in networks)], "beta", "setting")
        checks.known(seasonality, SETTINGS, "seasonality", "setting")
        betas = {key: self._path(path, f"beta[{key!r}]", dates) for key, path in beta.items()}
        seasons = {
            key: seasonal_factor(self.dates, self._path(path, f"seasonality[{key!r}]", dates))
            for key, path in seasonality.items()
        }
        hygiene = self._path(policies.hygiene, "hygiene", dates)
        multipliers = dict.fromkeys(("work", "school", "childcare"), hygiene)
        multipliers["other"] = self._path(policies.other_multiplier, "other_multiplier", dates)
        weekday = self.dates.day_of_week.to_numpy()

        layers = np.zeros((len(self.dates), len(networks)), LAYER)
        for index, network in enumerate(networks):
            layer = layers[:, index]
            setting = network.setting
            is_recurrent = isinstance(network, RecurrentNetwork)
            if (probability := betas.get(network.name, betas.get(setting))) is None:
                raise ValueError(f"beta has no value for {setting!r} or {network.name!r}.")
            multiplier = multipliers.get(setting, 1.0)
            per_pair = is_recurrent and not policies.multiplier_per_person
            seasonal = probability * seasons.get(setting, 1)
            layer["transmission"] = seasonal * (multiplier if per_pair else 1)
            layer["multiplier"] = 1 if per_pair else multiplier
            layer["random"] = -1 if is_recurrent else list(population._urns).index(index)
            layer["is_open"] = np.isin(weekday, network.weekdays)
            layer["is_household"] = setting == "household"
            layer["has_vacation_contacts"] = setting == "other" and not is_recurrent
            layer["rule"] = AttendanceRules.RULES.index(setting)
            layer["heeds_illness"] = True
            if setting == "work" and is_recurrent:
                layer["heeds_illness"] = isolation.at_weekend_work | (weekday < 5)
                if policies.hygiene_ends_home_office:
                    layer["rule"][hygiene < 1] = AttendanceRules.RULES.index(
                        "work without home office"
                    )
        return layers

    def _rapid_paths(self, tests: RapidTests | None) -> dict[str, np.ndarray]:
        if tests is None:
            return {}
        paths = {name: self._path(getattr(tests, name), name, self.open_dates) for name in SHARES}
        for name in INTERVALS:
            days = self._path(getattr(tests, name), name, self.open_dates, 1, MEMORY_DAYS - 1)
            paths[name] = checks.whole(days, name, 1, MEMORY_DAYS - 1)
        return paths


def _immune_at_start(probability: ArrayLike, n: int) -> np.ndarray:
    given = checks.within(probability, "immune_at_start")
    if given.shape not in ((), (n,)):
        raise ValueError(f"immune_at_start has {given.size} values for {n} persons.")
    return np.broadcast_to(given, n)


def _accuracy(tests: RapidTests) -> Accuracy:
    profile = pd.Series(dict(tests.sensitivity)).sort_index()
    days = checks.whole(profile.index, "sensitivity: a day", -NEVER, checks.LONGEST_DURATION)
    if len(days) == 0 or (np.diff(days) != 1).any():
        raise ValueError(f"sensitivity needs consecutive days, but has {days.tolist()}.")
    over = tests.sensitivity_when_over
    return Accuracy(
        sensitivity=checks.within(profile, "sensitivity").copy(),
        first_day=int(days[0]),
        when_over=-1.0 if over is None else float(checks.within(over, "sensitivity_when_over")),
        false_positive=1 - float(checks.within(tests.specificity, "specificity")),
    )


def _behavior(
    isolation: Isolation,
    tests: RapidTests | None,
    pcr_tests: PcrTests | None,
    accuracy: Accuracy | None,
) -> Behavior:
    kept = {
        name: checks.within(getattr(isolation, name), f"isolation.{name}")
        for event in ("symptoms", "pcr", "rapid")
        for name in (event, f"{event}_household")
    }
    cutoffs = {name: int(cutoff(1 - share)) for name, share in kept.items()}

    def days(value: int, name: str, low: int = 0) -> int:
        return int(checks.whole(value, name, low, MEMORY_DAYS - 1))

    days(isolation.rapid_days, "isolation.rapid_days", 1)
    return Behavior(
        symptoms_home=cutoffs["symptoms_household"],
        symptoms_others=cutoffs["symptoms"],
        known_home=cutoffs["pcr_household"],
        known_others=cutoffs["pcr"],
        rapid_home=cutoffs["rapid_household"],
        rapid_others=cutoffs["rapid"],
        known_days=days(isolation.pcr_days, "isolation.pcr_days"),
        symptom_days=days(tests.symptom_days, "symptom_days") if tests else 0,
        days_since_pcr=days(tests.days_since_pcr, "days_since_pcr") if tests else 0,
        detectable_days=accuracy.first_day + len(accuracy.sensitivity) - 1 if accuracy else 0,
        draws_pending=bool(pcr_tests and pcr_tests.counts_repeats),
        asymptomatic_prompt=bool(tests and tests.asymptomatic_prompt),
    )
