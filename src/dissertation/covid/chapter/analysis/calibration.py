"""The model of Germany, assembled from the prepared data and the published tables."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from dissertation import covid
from dissertation.covid import checks
from dissertation.covid.chapter.config import END, NEW_YEAR, RKI_AGES, START, Switches, as_published
from dissertation.covid.chapter.data.published import Published, lowest_age
from dissertation.covid.chapter.data.series import DATES, block, interpolated
from dissertation.covid.chapter.data.society import setting_of
from dissertation.covid.networks import EVERY_DAY, SETTINGS

WORKDAYS = (0, 1, 2, 3, 4)
LEISURE_DAYS = (5, 6, 1, 3)  # of the four weekly slots
TRANSITIONS = {
    "latent": "infection_to_infectious",
    "infectious": "infectious_duration",
    "to_symptoms": "infectious_to_symptoms",
    "symptoms": "symptoms_duration",
    "to_icu": "symptoms_to_icu",
    "to_death": "icu_to_death",
    "to_recovery": "icu_to_recovery",
}


class Calibration:
    """What makes the paper's `model`. The exported `Germany` adds the ways to get one."""

    def __init__(
        self,
        persons: pd.DataFrame,
        memberships: pd.DataFrame,
        drivers: pd.DataFrame,
        published: Published,
    ) -> None:
        self.population = assemble_population(persons, memberships, published)
        self.drivers = drivers
        self.published = published

    @cached_property
    def published_estimates(self) -> pd.Series:
        """The estimated parameters by name, with `rho_other_2`, which is normalized to 1."""
        estimates = self.published.tables["estimated"].set_index("name")["value"].copy()
        private = self.published.points("private")
        estimates["private_march"], estimates["private_easter"] = private.iloc[1:3]
        estimates["private_full_day"] = private.index[-1].day_of_year
        return estimates

    def model(
        self, switches: Switches = as_published, parameters: Mapping[str, float] | None = None
    ) -> covid.Model:
        """The epidemic from 15 September 2020 to 31 May 2021.

        Args:
            switches: Where to follow the paper's text in place of its program. The published
                estimates belong to `as_published`.
            parameters: New values for some or all of `published_estimates`, by name and in their
                units: a `beta_*` is a probability per contact, a `rho_*` a multiplier on contacts.
        """
        published = self.published
        given = dict(() if parameters is None else parameters)
        checks.known(given, self.published_estimates.index, "parameters", "parameter")
        values = self.published_estimates.to_dict() | given
        names = {setting: setting for setting in SETTINGS} | {"childcare": "young_educ"}
        ramp = self._period("omega_b117_per_100k")
        imports = interpolated(pd.Series({NEW_YEAR: 0, ramp.start: 1 / 100_000}))
        initial_cases, immune = self._initial_conditions
        doses = self.drivers["first_doses"] / published["population_germany"]
        return covid.Model(
            population=self.population,
            disease=self._disease,
            start=START,
            end=END,
            beta={setting: values[f"beta_{name}"] for setting, name in names.items()},
            seasonality=dict.fromkeys(SETTINGS, published["kappa_weak"])
            | {"other": published["kappa_strong"]},
            strains={"wild_type": 1.0, "b117": published["sigma_b117"]},
            seedings=[
                *initial_cases,
                covid.Seeding(
                    rate=values["omega_b117_per_100k"] * imports[NEW_YEAR : ramp.stop],
                    strain="b117",
                ),
            ],
            immune_at_start=immune,
            policies=self._policies(switches, values),
            isolation=self._isolation(switches),
            rapid_tests=self._rapid_tests(switches, values),
            pcr_tests=covid.PcrTests(
                share_detected=published.schedule("share_detected"),
                share_symptomatic=published.schedule("share_pcr_symptomatic"),
                days_to_result=published.durations("pcr_to_result")[0],
                confirmation=published["pcr_confirmation_share"],
                counts_repeats=not switches.single_count,
            ),
            # The first doses went to nursing homes, which the population does not have.
            vaccination=covid.Vaccination(
                share=(doses - published["vaccine_first_share_dropped"]).clip(lower=0),
                days_to_immunity=published.durations("vaccination_to_immunity")[0],
            ),
        )

    @cached_property
    def _disease(self) -> covid.Disease:
        published = self.published
        by_age = published.tables["susceptibility"]
        (immunity_days,) = published.durations("immunity_duration")[0]
        return covid.Disease(
            **{name: published.durations(row) for name, row in TRANSITIONS.items()},
            susceptibility=by_age.set_index(by_age["age_group"].map(lowest_age))["normalised"],
            icu_beds_per_100k=published["icu_beds_per_100k"],
            immunity_days=immunity_days,
        )

    @cached_property
    def _closures(self) -> dict[str, Any]:
        return {
            "work_attendance": block(self.drivers, "work"),
            "school_attendance": self.published.school_attendance(),
            "school_rotation": self.published.school_rotation(),
            "vacation": self.published.vacations(),
        }

    def _period(self, parameter: str) -> slice:
        row = self.published.tables["estimated"].set_index("name").loc[parameter]
        return slice(pd.Timestamp(row["start"]), pd.Timestamp(row["end"]))

    def _policies(self, switches: Switches, values: Mapping[str, float]) -> covid.Policies:
        hygiene, other = pd.Series(1.0, DATES), pd.Series(1.0, DATES)
        for name, value in values.items():
            if name.startswith("rho_"):
                (hygiene if name == "rho_hygiene" else other)[self._period(name)] = value
        return covid.Policies(
            **self._closures,
            childcare_attendance=self.published.childcare_attendance(
                as_in_text=switches.childcare_thresholds
            ),
            vacation_contact=self.published["vacation_extra_contact_probability"],
            hygiene=hygiene,
            other_multiplier=other,
            multiplier_per_person=not switches.pair_multipliers,
            hygiene_ends_home_office=not switches.home_office,
        )

    def _isolation(self, switches: Switches) -> covid.Isolation:
        events = {"symptoms": "symptoms", "pcr": "pcr_positive", "rapid": "rapid_positive"}
        intended = self.published["rapid_isolation_days_intended"]
        return covid.Isolation(
            **{
                event + place: self.published[f"keep_contacts_{name}{place}"]
                for event, name in events.items()
                for place in ("", "_household")
            },
            rapid_days=intended if switches.rapid_isolation else 1,
            at_weekend_work=switches.sensitivity_and_weekends,
        )

    def _rapid_tests(self, switches: Switches, values: Mapping[str, float]) -> covid.RapidTests:
        published = self.published
        source = "text" if switches.sensitivity_and_weekends else "authors"
        later_days = range(1, published["rapid_detectable_days"] + 1)
        sensitivity = dict.fromkeys(later_days, published[f"rapid_sens_infectious_{source}"])
        sensitivity[-1] = published["rapid_sens_before_infectious"]
        sensitivity[0] = published["rapid_sens_first_day"]
        private = published.points("private").copy()
        private.iloc[1:4] = values["private_march"], *[values["private_easter"]] * 2
        checks.within(
            values["private_full_day"], "private_full_day", private.index[3].day_of_year + 1, 365
        )
        full = NEW_YEAR + pd.Timedelta(days=values["private_full_day"] - 1)
        dates = pd.DatetimeIndex([*private.index[:-1], full])
        shares: dict[str, Any] = published.test_shares()
        shares["private_share"] = interpolated(private.set_axis(dates))
        return covid.RapidTests(
            **shares,
            sensitivity=sensitivity,
            sensitivity_when_over=published["rapid_sens_after_infectious"],
            specificity=published["rapid_specificity"],
            work_interval=published.schedule("work_test_interval_days"),
            school_interval=published.schedule("educ_test_interval_days"),
            private_interval=published["private_test_min_gap_days"],
            symptom_days=published["own_symptom_window_days"],
            asymptomatic_prompt=not switches.symptom_trigger,
        )

    @cached_property
    def _initial_conditions(self) -> tuple[list[covid.Seeding], np.ndarray]:
        """Infections by state and age: state totals times national age shares, scaled up."""
        published, persons = self.published, self.population.persons
        reported = self.drivers.shift(-published["reporting_delay_days"])
        by_age = block(reported, "age")[[str(age) for age in RKI_AGES]]
        age_shares = by_age.div(by_age.sum(axis=1), axis=0).fillna(0)
        scale = len(persons) / published["population_germany"]
        infections = block(reported, "state").div(published.schedule("share_detected"), axis=0)
        first = pd.Timestamp(START) - pd.Timedelta(days=published["burn_in_days"])
        is_earlier, in_burn_in = first > DATES, (first <= DATES) & (pd.Timestamp(START) > DATES)

        seedings, immune = [], np.zeros(len(persons))
        age_group = checks.age_groups(RKI_AGES, "RKI")[persons["age"]]
        for state in self.population.regions:
            residents = np.flatnonzero(persons["region"] == state).astype(np.int32)
            for group, column in enumerate(age_shares):
                if len(among := residents[age_group[residents] == group]):
                    rate = scale * infections[state] * age_shares[column] / len(among)
                    seedings.append(covid.Seeding(rate=rate[in_burn_in], among=among))
                    immune[among] = rate[is_earlier].sum()
        return seedings, immune


def assemble_population(
    persons: pd.DataFrame, memberships: pd.DataFrame, published: Published
) -> covid.Population:
    """The recurrent networks of the table, in its order, and the two random ones."""
    networks: list[covid.RecurrentNetwork | covid.RandomNetwork] = []
    members, groups = memberships["person"].to_numpy(), memberships["group"].to_numpy()
    names = memberships["network"].cat.categories
    codes = memberships["network"].cat.codes.to_numpy()
    starts = np.flatnonzero(np.diff(codes, prepend=np.int8(-1)))
    for start, end in zip(starts, [*starts[1:], len(codes)], strict=True):
        name, rows = names[codes[start]], slice(start, end)
        setting, weekdays = _setting_and_days(name)
        networks.append(
            covid.RecurrentNetwork(
                name=name,
                setting=setting,
                members=members[rows],
                groups=groups[rows],
                weekdays=weekdays,
            )
        )
    workers = np.flatnonzero(persons["occupation"] == "worker").astype(np.int32)
    for setting, among in (("work", workers), ("other", None)):
        networks.append(
            covid.RandomNetwork(
                name=f"{setting}_random",
                setting=setting,
                members=among,
                n_contacts=published.n_contacts(f"{setting}_non_recurrent"),
                age_mixing=published.age_mixing(f"{setting}_non_recurrent"),
                same_county=published["same_county_share"],
            )
        )
    traits = persons.drop(columns=["household", "occupation"])
    return covid.Population(traits, networks, report_ages=list(RKI_AGES))


def _setting_and_days(network: str) -> tuple[str, tuple[int, ...]]:
    setting = setting_of(network)
    if "weekly" in network:
        days = WORKDAYS if setting == "work" else LEISURE_DAYS
        return setting, (days[int(network.rpartition("_")[2]) % len(days)],)
    return setting, WORKDAYS if setting in ("school", "childcare") else EVERY_DAY
