"""Policies as the share of each cohort that is admitted to each setting."""

import numpy as np
import pandas as pd

from dissertation.covid import checks
from dissertation.covid.checks import Path
from dissertation.covid.interventions import Policies
from dissertation.covid.kernel.records import MAX_AGE, cutoff
from dissertation.covid.networks import SETTINGS
from dissertation.covid.population import Population

SATURDAY, SUNDAY = 5, 6


class AttendanceRules:
    RULES = (*SETTINGS, "work without home office")

    def __init__(self, policies: Policies, population: Population, dates: pd.DatetimeIndex) -> None:
        self._cohorts = population._cohorts
        self._regions = population.regions
        self._dates = dates
        self._work = self._by_region(policies.work_attendance, "work_attendance")
        self._vacation = checks.whole(
            self._by_region(policies.vacation, "vacation"), "vacation", 0, 1
        )
        self._school = self._by_age(policies.school_attendance, "school_attendance")
        rotation = self._by_age(policies.school_rotation, "school_rotation")
        self._rotation = checks.whole(rotation, "school_rotation", 0, 1)
        self._childcare = self._by_age(policies.childcare_attendance, "childcare_attendance")
        self._extra = float(checks.within(policies.vacation_contact, "vacation_contact"))

    def on(self, day: int) -> tuple[np.ndarray, np.ndarray]:
        """The cutoffs by rule and cohort, and each cohort's chance of a vacation contact."""
        cohorts = self._cohorts
        date = self._dates[day]
        everyone = np.ones(len(cohorts.age))
        weekend = {SATURDAY: cohorts.works_saturday, SUNDAY: cohorts.works_sunday}
        works = weekend.get(date.weekday(), everyone)
        on_vacation = self._vacation[day, cohorts.region]

        has_turn = cohorts.attends_odd_days == (date.day % 2 == 1)
        pupils = np.maximum(
            self._school[day, cohorts.age], self._rotation[day, cohorts.age] * has_turn
        )
        school_is_open = self._school[day].any() or self._rotation[day].any()
        children = self._childcare[day, cohorts.age]
        shares = {
            "household": everyone,
            "work": works * self._work[day, cohorts.region],
            "school": np.where(cohorts.teacher, school_is_open, pupils) * (1 - on_vacation),
            "childcare": np.where(cohorts.teacher, self._childcare[day].any(), children)
            * (1 - on_vacation),
            "other": everyone,
            "work without home office": works,
        }
        extra = self._extra * on_vacation * cohorts.vacation_contacts
        return cutoff([shares[rule] for rule in self.RULES]), extra

    def _by_region(self, path: Path, name: str) -> np.ndarray:
        if not isinstance(path, pd.DataFrame):
            return np.tile(checks.on_dates(path, self._dates, name)[:, None], len(self._regions))
        checks.known(path.columns, self._regions, name, "region")
        if absent := [region for region in self._regions if region not in path.columns]:
            raise ValueError(f"{name} has no column for the region {absent[0]!r}.")
        return checks.on_dates(path[list(self._regions)], self._dates, name)

    def _by_age(self, path: Path, name: str) -> np.ndarray:
        if not isinstance(path, pd.DataFrame):
            return np.tile(checks.on_dates(path, self._dates, name)[:, None], MAX_AGE + 1)
        return checks.on_dates(path, self._dates, name)[:, checks.age_groups(path.columns, name)]
