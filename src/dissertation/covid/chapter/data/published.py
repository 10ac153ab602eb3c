"""The paper's parameter tables, in the forms that the engine takes."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any

import pandas as pd

from dissertation.covid.chapter.config import (
    PAPER_VALUES,
    PARAMETER_FILES,
    PUBLISHED,
    STATES,
    TARGETS,
)
from dissertation.covid.chapter.data.series import DATES, interpolated
from dissertation.pipeline.declare import step


def lowest_age(label: str) -> int:
    return 0 if label == "all" else int(label.split("-")[0])


@dataclass(frozen=True)
class Published:
    tables: dict[str, pd.DataFrame]  # `params_<name>.csv` by name

    def __getitem__(self, scalar: str) -> Any:
        value = self._scalars[scalar]
        return int(value) if value.is_integer() else value

    @cached_property
    def _scalars(self) -> dict[str, float]:
        return self.tables["scalars"].set_index("name")["value"].astype(float).to_dict()

    @cached_property
    def _schedules(self) -> dict[Any, pd.DataFrame]:
        return dict(list(self.tables["schedules"].groupby(["scenario", "series"])))

    def durations(self, transition: str) -> dict[int, dict[int | None, float]]:
        """By lowest age."""
        rows = self.tables["disease"].query("transition == @transition")
        return {
            lowest_age(group): {
                None if row.days == "never" else int(row.days): row.probability
                for row in part.itertuples()
            }
            for group, part in rows.groupby("age_group")
        }

    def n_contacts(self, kind: str) -> dict[int, float]:
        rows = self.tables["n_contacts"].query("contact_type == @kind")
        return dict(zip(rows["n_contacts"], rows["probability"], strict=True))

    def mean_contacts(self, kind: str) -> float:
        return sum(n * probability for n, probability in self.n_contacts(kind).items())

    def age_mixing(self, kind: str) -> pd.DataFrame:
        rows = self.tables["assortativity"].query("contact_type == @kind")
        matrix = rows.pivot(index="age_group", columns="partner_age_group", values="probability")
        return matrix.rename(index=lowest_age, columns=lowest_age)

    def points(self, series: str, scenario: str = "baseline") -> pd.Series:
        rows = self._schedules[scenario, series]
        return pd.Series(rows["value"].to_numpy(), pd.to_datetime(rows["date"]))

    def schedule(self, series: str, scenario: str = "baseline") -> pd.Series:
        points = self.points(series, scenario)
        if self._schedules[scenario, series]["interpolation"].iloc[0] == "linear":
            return interpolated(points)
        return points.reindex(DATES, method="ffill").bfill()

    def test_shares(self, scenario: str = "baseline") -> dict[str, pd.Series]:
        """Those who take a rapid test that is due, by the names that `RapidTests` has."""
        return {
            "teacher_share": self.schedule("teacher", scenario),
            "pupil_share": self.schedule("student", scenario),
            "work_share": self.schedule("work_offer", scenario) * self["work_test_acceptance"],
            "private_share": self.schedule("private", scenario),
        }

    def sensitivity(self, profile: str) -> dict[int, float]:
        """By days since the first infectious day."""
        table = self.tables["test_sensitivity"].set_index("days_since_infectious")
        return table[profile].to_dict()

    def vacations(self) -> pd.DataFrame:
        closed = pd.DataFrame(0, DATES, list(STATES))
        for row in self.tables["vacations"].itertuples():
            closed.loc[row.first_day : row.last_day, row.state] = 1
        return closed

    def school_attendance(self) -> pd.DataFrame:
        columns = {0: "age_under_10", 10: "age_10_plus"}
        return pd.DataFrame(
            {
                age: self._admitted("school", f"attend_if_priority_above_{c}")
                for age, c in columns.items()
            }
        )

    def school_rotation(self) -> pd.DataFrame:
        rotates = pd.DataFrame(0, DATES, range(20))
        rows = self.tables["education"].query("facility == 'school'").dropna(subset="rotating_ages")
        for row in rows.itertuples():
            for band in row.rotating_ages.split(";"):
                youngest, oldest = map(int, band.split("-"))
                rotates.loc[row.start : row.end, youngest:oldest] = 1
        return rotates

    def childcare_attendance(self, *, as_in_text: bool) -> pd.Series:
        program = "attend_if_priority_above_age_under_10"
        return self._admitted(
            "young_educ", "under_10_threshold_implied_by_text" if as_in_text else program
        )

    def _admitted(self, facility: str, threshold: str) -> pd.Series:
        share = pd.Series(1.0, DATES)
        rows = self.tables["education"].query("facility == @facility and regime == 'restricted'")
        for _, row in rows.iterrows():
            share.loc[row["start"] : row["end"]] = 1 - row[threshold]
        return share


@step(PUBLISHED)
def read_published(files: Annotated[Mapping[str, Path], PARAMETER_FILES]) -> Published:
    return Published({name: pd.read_csv(files[name]) for name in PARAMETER_FILES})


@step(PAPER_VALUES)
def read_paper_values(targets: Annotated[Path, TARGETS]) -> dict[str, float]:
    """The paper's own results, by their rows in the scorecard."""
    return pd.read_csv(targets, index_col="id")["published"].to_dict()
