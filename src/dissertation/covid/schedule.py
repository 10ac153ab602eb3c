"""A model's inputs as checked arrays by day."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from dissertation.covid import checks
from dissertation.covid.admission import Admission
from dissertation.covid.checks import Path
from dissertation.covid.kernel.course import Reactions
from dissertation.covid.kernel.records import LAYER, NEVER, cutoff
from dissertation.covid.kernel.testing import Accuracy
from dissertation.covid.networks import SETTINGS, RecurrentNetwork

if TYPE_CHECKING:
    from dissertation.covid.model import Model, RapidTests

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

    def __init__(self, model: "Model") -> None:
        start, end = checks.date(model.start, "start"), checks.date(model.end, "end")
        if end < start:
            raise ValueError(f"end, {end:%Y-%m-%d}, lies before start, {start:%Y-%m-%d}.")
        rates = [
            checks.dated(pd.Series(seeding.rate), f"seedings[{index}].rate")
            for index, seeding in enumerate(model.seedings)
        ]
        self.dates = pd.date_range(min([start, *(r.index.min() for r in rates if len(r))]), end)
        if len(self.dates) > MOST_DAYS:
            raise ValueError(f"The model spans {len(self.dates)} days; the limit is {MOST_DAYS}.")
        self.first_ordinal = self.dates[0].toordinal()
        self.first_open_day = (start - self.dates[0]).days

        strains = checks.within(pd.Series(dict(model.strains)), "strains", 1e-9, np.inf)
        checks.within(len(strains), "The number of strains", 1, 255)
        self.strains = strains / strains.max()
        self.introductions = self._introductions(model, rates)
        self.immune_at_start = self._immune_at_start(model)
        self.admission = Admission(model.policies, model.population, self.open_dates)
        self.layers = self._layers(model)

        self.rapid = self._rapid_paths(model.rapid_tests)
        self.accuracy = _accuracy(model.rapid_tests) if model.rapid_tests else None
        self.reactions = _reactions(model, self.accuracy)
        if pcr := model.pcr_tests:
            self.share_detected = self._path(pcr.share_detected, "share_detected", self.dates)
            self.share_symptomatic = self._path(
                pcr.share_symptomatic, "share_symptomatic", self.dates
            )
            self.days_to_result = checks.distribution(pcr.days_to_result, "days_to_result")
            checks.within(pcr.confirmation, "confirmation")
        if vaccination := model.vaccination:
            share = self._path(vaccination.share, "vaccination.share", self.dates)
            if (falls := np.diff(share) < 0).any():
                raise ValueError(
                    "vaccination.share is cumulative, but it falls on "
                    f"{self.dates[falls.argmax() + 1]:%Y-%m-%d}."
                )
            self.doses = np.rint(share * len(model.population)).astype(int)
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

    def _introductions(self, model: "Model", rates: list[pd.Series]) -> list[list[Introduction]]:
        by_day: list[list[Introduction]] = [[] for _ in self.dates]
        n, strains = len(model.population), list(model.strains)
        for index, (seeding, rate) in enumerate(zip(model.seedings, rates, strict=True)):
            name, strain = f"seedings[{index}]", seeding.strain or strains[0]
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

    def _immune_at_start(self, model: "Model") -> np.ndarray:
        given, n = checks.within(model.immune_at_start, "immune_at_start"), len(model.population)
        if given.shape not in ((), (n,)):
            raise ValueError(f"immune_at_start has {given.size} values for {n} persons.")
        return np.broadcast_to(given, n)

    def _layers(self, model: "Model") -> np.ndarray:
        networks, policies, dates = model.population.networks, model.policies, self.open_dates
        checks.known(model.beta, [*SETTINGS, *(n.name for n in networks)], "beta", "setting")
        checks.known(model.seasonality, SETTINGS, "seasonality", "setting")
        betas = {key: self._path(path, f"beta[{key!r}]", dates) for key, path in model.beta.items()}
        seasons = {
            key: seasonal_factor(self.dates, self._path(path, f"seasonality[{key!r}]", dates))
            for key, path in model.seasonality.items()
        }
        hygiene = self._path(policies.hygiene, "hygiene", dates)
        multipliers = dict.fromkeys(("work", "school", "childcare"), hygiene)
        multipliers["other"] = self._path(policies.other_multiplier, "other_multiplier", dates)
        weekday = self.dates.day_of_week.to_numpy()

        layers = np.zeros((len(self.dates), len(networks)), LAYER)
        for index, network in enumerate(networks):
            layer, setting = layers[:, index], network.setting
            is_recurrent = isinstance(network, RecurrentNetwork)
            if (beta := betas.get(network.name, betas.get(setting))) is None:
                raise ValueError(f"beta has no value for {setting!r} or {network.name!r}.")
            multiplier = multipliers.get(setting, 1.0)
            per_pair = is_recurrent and not policies.multiplier_per_person
            layer["transmission"] = beta * seasons.get(setting, 1) * (multiplier if per_pair else 1)
            layer["multiplier"] = 1 if per_pair else multiplier
            layer["random"] = -1 if is_recurrent else list(model.population._mixing).index(index)
            layer["is_open"] = np.isin(weekday, network.weekdays)
            layer["is_household"] = setting == "household"
            layer["has_vacation_contacts"] = setting == "other" and not is_recurrent
            layer["rule"], layer["heeds_illness"] = Admission.RULES.index(setting), True
            if setting == "work" and is_recurrent:
                layer["heeds_illness"] = model.isolation.at_weekend_work | (weekday < 5)
                if policies.hygiene_ends_home_office:
                    layer["rule"][hygiene < 1] = Admission.RULES.index("work without home office")
        return layers

    def _rapid_paths(self, tests: "RapidTests | None") -> dict[str, np.ndarray]:
        if tests is None:
            return {}
        paths = {name: self._path(getattr(tests, name), name, self.open_dates) for name in SHARES}
        for name in INTERVALS:
            days = self._path(getattr(tests, name), name, self.open_dates, 1, MEMORY_DAYS - 1)
            paths[name] = checks.whole(days, name, 1, MEMORY_DAYS - 1)
        return paths


def _accuracy(tests: "RapidTests") -> Accuracy:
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


def _reactions(model: "Model", accuracy: Accuracy | None) -> Reactions:
    isolation, tests = model.isolation, model.rapid_tests
    kept = {
        name: checks.within(getattr(isolation, name), f"isolation.{name}")
        for event in ("symptoms", "pcr", "rapid")
        for name in (event, f"{event}_household")
    }
    cutoffs = {name: int(cutoff(1 - share)) for name, share in kept.items()}

    def days(value: int, name: str, low: int = 0) -> int:
        return int(checks.whole(value, name, low, MEMORY_DAYS - 1))

    days(isolation.rapid_days, "isolation.rapid_days", 1)
    return Reactions(
        symptoms_home=cutoffs["symptoms_household"],
        symptoms_others=cutoffs["symptoms"],
        known_home=cutoffs["pcr_household"],
        known_others=cutoffs["pcr"],
        rapid_home=cutoffs["rapid_household"],
        rapid_others=cutoffs["rapid"],
        known_days=days(isolation.pcr_days, "isolation.pcr_days"),
        fresh_symptom_days=days(tests.symptom_days, "symptom_days") if tests else 0,
        days_since_pcr=days(tests.days_since_pcr, "days_since_pcr") if tests else 0,
        detectable_days=accuracy.first_day + len(accuracy.sensitivity) - 1 if accuracy else 0,
        draws_pending=bool(model.pcr_tests and model.pcr_tests.counts_repeats),
        asymptomatic_prompt=bool(tests and tests.asymptomatic_prompt),
    )
