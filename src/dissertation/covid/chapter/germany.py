"""The model of Germany, assembled from the prepared data and the published tables."""

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from dissertation.covid import (
    Isolation,
    Model,
    PcrTests,
    Policies,
    Population,
    RandomNetwork,
    RapidTests,
    RecurrentNetwork,
    Seeding,
    Vaccination,
    checks,
)
from dissertation.covid.chapter.country import END, RKI_AGES, START
from dissertation.covid.chapter.given_files import SLOT, GivenFiles, locate
from dissertation.covid.chapter.preparation import (
    block,
    load,
    missing_files,
    prepare_drivers,
    prepare_households,
)
from dissertation.covid.chapter.published import DATES, Published, interpolated
from dissertation.covid.chapter.society import synthesize
from dissertation.covid.chapter.switches import Switches, as_published
from dissertation.covid.networks import EVERY_DAY, SETTINGS
from dissertation.numerics.limits import require_memory
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.files import read_json
from dissertation.pipeline.project import DATA

WORKDAYS = (0, 1, 2, 3, 4)
LEISURE_DAYS = (5, 6, 1, 3)  # of the four weekly slots
NEW_YEAR = pd.Timestamp("2021-01-01")
FEWEST_HOUSEHOLDS, MOST_HOUSEHOLDS = 5_000, 50_000_000
BYTES_PER_HOUSEHOLD = 700


class Germany:
    """The synthetic population and the inputs from which `model` makes the paper's epidemic.

    Get one with `from_build` or `from_files`, which prepare the arguments below.

    Args:
        persons: A row for each person: the columns of a `Population`, `household` and `occupation`.
        memberships: A row for each `person` (a row number) in a `group` of a recurrent `network`.
            That column is categorical, and the rows of a network stand together.
        drivers: By date: reported cases by state and by age and cumulative first doses, as counts
            for the whole country, and the share of workers who go to work, by state.
        published: The paper's parameter tables.
        stand_ins: For each input that rests on a stand-in, the files that were missing. It is
            kept as an attribute.

    Example:
        Without files, all data are invented stand-ins, which say nothing about Germany.

        >>> from dissertation.covid.chapter import Germany, as_described
        >>> germany = Germany.from_files(n_households=5_000)
        >>> germany.basis
        'stand_in'
        >>> germany.model(as_described, {"beta_work": 0.2}).beta["work"]
        0.2
    """

    def __init__(
        self,
        persons: pd.DataFrame,
        memberships: pd.DataFrame,
        drivers: pd.DataFrame,
        published: Published,
        stand_ins: Mapping[str, list[str]],
    ) -> None:
        self.population = assemble_population(persons, memberships, published)
        self.stand_ins, self._drivers, self._published = dict(stand_ins), drivers, published

    @classmethod
    def from_build(cls, folder: str | os.PathLike[str] = "bld") -> "Germany":
        """Load what a build has prepared.

        Args:
            folder: The build's output folder, which holds `covid/data`.
        """
        names = ("persons.parquet", "memberships.parquet", "drivers.parquet", "stand_ins.json")
        data = {name.partition(".")[0]: Path(folder, "covid", "data", name) for name in names}
        if absent := [path for path in data.values() if not path.is_file()]:
            raise FileNotFoundError(f"There is no {absent[0]}. Build the study `covid` first.")
        return read_germany(data, _shipped_tables())

    @classmethod
    def from_files(cls, files: GivenFiles = None, *, n_households: int | None = None) -> "Germany":
        """Prepare the country in memory, as a build would, without writing or downloading.

        Args:
            files: A folder below which the public files are found by name, or their paths by
                name. Their checksums must hold. The microcensus is `restricted/microcensus.csv`
                (or .dta, .parquet) there, or has the key "microcensus". What is missing gets a
                stand-in and is listed in `stand_ins`.
            n_households: The paper's 1.15 million if None. Below some 100,000, chance decides
                whether and when the waves come.
        """
        published = Published(_shipped_tables())
        size = published["n_households"] if n_households is None else n_households
        checks.within(size, "n_households", FEWEST_HOUSEHOLDS, np.inf)
        require_memory(BYTES_PER_HOUSEHOLD * size, f"A population of {size:,} households")
        size = int(checks.whole(size, "n_households", FEWEST_HOUSEHOLDS, MOST_HOUSEHOLDS))
        slot, raw = locate(files)
        sample, counties = prepare_households(slot, raw), load("counties", raw)
        society = synthesize(sample, counties, published, size)
        return cls(*society, prepare_drivers(raw), published, missing_files(slot, raw))

    @property
    def basis(self) -> str:
        """Either "real_data", or "stand_in" if an input was invented for want of a public file.

        Households that are raked from POLYMOD, for want of the microcensus, count as real.
        """
        return (Basis.STAND_IN if set(self.stand_ins) - {SLOT} else Basis.REAL_DATA).value

    @cached_property
    def published_estimates(self) -> pd.Series:
        """The estimated parameters by name, with `rho_other_2`, which is normalized to 1."""
        estimates = self._published.tables["estimated"].set_index("name")["value"].copy()
        private = self._published.points("private")
        estimates["private_march"], estimates["private_easter"] = private.iloc[1:3]
        estimates["private_full_day"] = private.index[-1].day_of_year
        return estimates

    def model(
        self, switches: Switches = as_published, parameters: Mapping[str, float] | None = None
    ) -> Model:
        """The epidemic from 15 September 2020 to 31 May 2021.

        Args:
            switches: Where to follow the paper's text in place of its program. The published
                estimates belong to `as_published`.
            parameters: New values for some or all of `published_estimates`, by name and in their
                units: a `beta_*` is a probability per contact, a `rho_*` a multiplier on contacts.
        """
        published, given = self._published, dict(() if parameters is None else parameters)
        checks.known(given, self.published_estimates.index, "parameters", "parameter")
        values = self.published_estimates.to_dict() | given
        names = {setting: setting for setting in SETTINGS} | {"childcare": "young_educ"}
        imports = interpolated(
            pd.Series({NEW_YEAR: 0, self._period("omega_b117_per_100k").start: 1 / 100_000})
        )[NEW_YEAR : self._period("omega_b117_per_100k").stop]
        initial_cases, immune = self._initial_conditions
        doses = self._drivers["first_doses"] / published["population_germany"]
        return Model(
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
                Seeding(rate=values["omega_b117_per_100k"] * imports, strain="b117"),
            ],
            immune_at_start=immune,
            policies=self._policies(switches, values),
            isolation=self._isolation(switches),
            rapid_tests=self._rapid_tests(switches, values),
            pcr_tests=PcrTests(
                share_detected=published.schedule("share_detected"),
                share_symptomatic=published.schedule("share_pcr_symptomatic"),
                days_to_result=published.durations("pcr_to_result")[0],
                confirmation=published["pcr_confirmation_share"],
                counts_repeats=not switches.single_count,
            ),
            # The first doses went to nursing homes, which the population does not have.
            vaccination=Vaccination(
                share=(doses - published["vaccine_first_share_dropped"]).clip(lower=0),
                days_to_immunity=published.durations("vaccination_to_immunity")[0],
            ),
        )

    @cached_property
    def _disease(self) -> Any:
        return self._published.disease()

    @cached_property
    def _closures(self) -> dict[str, Any]:
        return {
            "work_attendance": block(self._drivers, "work"),
            "school_attendance": self._published.school_attendance(),
            "school_rotation": self._published.school_rotation(),
            "vacation": self._published.vacations(),
        }

    def _period(self, parameter: str) -> slice:
        row = self._published.tables["estimated"].set_index("name").loc[parameter]
        return slice(pd.Timestamp(row["start"]), pd.Timestamp(row["end"]))

    def _policies(self, switches: Switches, values: Mapping[str, float]) -> Policies:
        hygiene, other = pd.Series(1.0, DATES), pd.Series(1.0, DATES)
        for name, value in values.items():
            if name.startswith("rho_"):
                (hygiene if name == "rho_hygiene" else other)[self._period(name)] = value
        return Policies(
            **self._closures,
            childcare_attendance=self._published.childcare_attendance(
                as_in_text=switches.childcare_thresholds
            ),
            vacation_contact=self._published["vacation_extra_contact_probability"],
            hygiene=hygiene,
            other_multiplier=other,
            multiplier_per_person=not switches.pair_multipliers,
            hygiene_ends_home_office=not switches.home_office,
        )

    def _isolation(self, switches: Switches) -> Isolation:
        events = {"symptoms": "symptoms", "pcr": "pcr_positive", "rapid": "rapid_positive"}
        intended = self._published["rapid_isolation_days_intended"]
        return Isolation(
            **{
                event + place: self._published[f"keep_contacts_{name}{place}"]
                for event, name in events.items()
                for place in ("", "_household")
            },
            rapid_days=intended if switches.rapid_isolation else 1,
            at_weekend_work=switches.sensitivity_and_weekends,
        )

    def _rapid_tests(self, switches: Switches, values: Mapping[str, float]) -> RapidTests:
        published = self._published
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
        return RapidTests(
            sensitivity=sensitivity,
            sensitivity_when_over=published["rapid_sens_after_infectious"],
            specificity=published["rapid_specificity"],
            work_share=published.schedule("work_offer") * published["work_test_acceptance"],
            teacher_share=published.schedule("teacher"),
            pupil_share=published.schedule("student"),
            private_share=interpolated(
                private.set_axis(pd.DatetimeIndex([*private.index[:-1], full]))
            ),
            work_interval=published.schedule("work_test_interval_days"),
            school_interval=published.schedule("educ_test_interval_days"),
            private_interval=published["private_test_min_gap_days"],
            symptom_days=published["own_symptom_window_days"],
            asymptomatic_prompt=not switches.symptom_trigger,
        )

    @cached_property
    def _initial_conditions(self) -> tuple[list[Seeding], np.ndarray]:
        """Infections by state and age: state totals times national age shares, scaled up."""
        published, persons = self._published, self.population.persons
        reported = self._drivers.shift(-published["reporting_delay_days"])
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
                    seedings.append(Seeding(rate=rate[in_burn_in], among=among))
                    immune[among] = rate[is_earlier].sum()
        return seedings, immune


def read_germany(data: Mapping[str, Path], tables: Mapping[str, Path]) -> Germany:
    persons, memberships, drivers = (
        pd.read_parquet(data[name]) for name in ("persons", "memberships", "drivers")
    )
    return Germany(persons, memberships, drivers, Published(tables), read_json(data["stand_ins"]))


def _shipped_tables() -> dict[str, Path]:
    paths = (DATA / "covid").glob("params_*.csv")
    return {path.stem.removeprefix("params_"): path for path in paths}


def assemble_population(
    persons: pd.DataFrame, memberships: pd.DataFrame, published: Published
) -> Population:
    """The recurrent networks of the table, in its order, and the two random ones."""
    networks: list[RecurrentNetwork | RandomNetwork] = []
    members, groups = memberships["person"].to_numpy(), memberships["group"].to_numpy()
    names, codes = (
        memberships["network"].cat.categories,
        memberships["network"].cat.codes.to_numpy(),
    )
    starts = np.flatnonzero(np.diff(codes, prepend=np.int8(-1)))
    for start, end in zip(starts, [*starts[1:], len(codes)], strict=True):
        name, rows = names[codes[start]], slice(start, end)
        setting, weekdays = _setting_and_days(name)
        networks.append(
            RecurrentNetwork(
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
            RandomNetwork(
                name=f"{setting}_random",
                setting=setting,
                members=among,
                n_contacts=published.n_contacts(f"{setting}_non_recurrent"),
                age_mixing=published.age_mixing(f"{setting}_non_recurrent"),
                same_county=published["same_county_share"],
            )
        )
    traits = persons.drop(columns=["household", "occupation"])
    return Population(traits, networks, report_ages=list(RKI_AGES))


def setting_of(network: str) -> str:
    return "childcare" if network in ("nursery", "preschool") else network.split("_")[0]


def _setting_and_days(network: str) -> tuple[str, tuple[int, ...]]:
    setting = setting_of(network)
    if "weekly" in network:
        days = WORKDAYS if setting == "work" else LEISURE_DAYS
        return setting, (days[int(network.rpartition("_")[2]) % len(days)],)
    return setting, WORKDAYS if setting in ("school", "childcare") else EVERY_DAY
