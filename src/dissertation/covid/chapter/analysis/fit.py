"""Simulated series in the units of the data, and the distance between the two."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.config import END, PRESETS, RUNS, SWITCHED
from dissertation.covid.chapter.data.series import smooth
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step

# Exponential growth has turned a few hundred initial cases into a regular epidemic by then.
FIT_PERIOD = slice(pd.Timestamp("2020-10-01"), pd.Timestamp(END))
FLOOR_PER_MILLION = 1.0  # keeps the logarithm finite in a week without cases
MAY = slice("2021-05-01", "2021-05-31")
# As in the authors' program.
DAYS_TO_DEATH = 28
WAVES = {"second": slice("2020-10-01", "2021-01-31"), "third": slice("2021-03-01", "2021-05-31")}
VARIANT_RUNS = {name: RUNS[name] for name in ("as_published", *SWITCHED)}
PRESET_RUNS = {name: RUNS[name] for preset in PRESETS for name in (preset, f"refit_{preset}")}


@dataclass(frozen=True)
class Runs:
    """The baselines of one specification. Each series has a column for each seed."""

    table: pd.DataFrame  # by seed and date, with the columns of `runs.flatten`

    @classmethod
    def of(cls, by_seed: Iterable[pd.DataFrame]) -> "Runs":
        return cls(pd.concat(dict(enumerate(by_seed)), names=["seed"]))

    def __getitem__(self, column: str) -> pd.DataFrame:
        return self.table[column].unstack("seed")

    def __len__(self) -> int:
        return self["persons"].shape[1]

    def share(self, column: str) -> pd.DataFrame:
        return self[column] / self["persons"]

    def cases(self, group: str = "cases") -> pd.DataFrame:
        """Recorded cases per million, smoothed. `group` names a column of the observed series."""
        if group == "cases":
            return smooth(1e6 * self.share("new_recorded"))
        kind, label = group.split("/")
        return smooth(1e6 * self[f"{kind}/new_recorded/{label}"] / self[f"{kind}/persons/{label}"])

    def deaths(self) -> pd.DataFrame:
        """Per million, smoothed."""
        return smooth(1e6 * self.share("new_deaths"))

    def total_deaths(self) -> float:
        """Per million, over the whole period and as the mean of the runs."""
        return 1e6 * self.share("new_deaths").sum().mean()

    def b117_share(self, among: str = "new_infections") -> pd.DataFrame:
        """In the week around each day, as the data are weekly."""
        variant, total = self[f"strain/{among}/b117"], self[among]
        weekly = {"window": 7, "center": True, "min_periods": 1}
        return variant.rolling(**weekly).sum() / total.rolling(**weekly).sum()


@dataclass(frozen=True)
class Fit:
    """The mean of a specification's runs. Cases and deaths are per million."""

    cases: pd.Series
    deaths: pd.Series
    total_deaths: float
    error: float | None  # of the cases; None without data
    infections: pd.Series  # by seed, over the whole period

    @classmethod
    def of(cls, runs: Runs, observed: pd.DataFrame) -> "Fit":
        return cls(
            cases=runs.cases().mean(axis=1),
            deaths=runs.deaths().mean(axis=1),
            total_deaths=runs.total_deaths(),
            error=error_of_mean(runs, observed),
            infections=runs["new_infections"].sum(),
        )

    @property
    def n_runs(self) -> int:
        return len(self.infections)


# Inputs that many exhibits and numbers take.
Baseline = Annotated[Runs, config.BASELINE_RUNS]
Observed = Annotated[pd.DataFrame, config.OBSERVED]


@step(config.BASELINE_RUNS)
def baseline(by_seed: Annotated[list[pd.DataFrame], RUNS["as_published"]]) -> Runs:
    return Runs.of(by_seed)


@step(config.PRESET_FITS)
def fit_presets(
    runs: Annotated[dict[str, list[pd.DataFrame]], PRESET_RUNS], observed: Observed
) -> dict[str, Fit]:
    """Before and after re-estimation."""
    return {name: Fit.of(Runs.of(by_seed), observed) for name, by_seed in runs.items()}


@step(config.VARIANT_FITS)
def fit_variants(
    runs: Annotated[dict[str, list[pd.DataFrame]], VARIANT_RUNS], observed: Observed
) -> dict[str, Fit]:
    """By switch, for the seeds that all have, so that chance cancels between them."""
    n_seeds = min(map(len, runs.values()))
    return {name: Fit.of(Runs.of(by_seed[:n_seeds]), observed) for name, by_seed in runs.items()}


@step(config.DATA_FACTS, rests_on=Basis.REAL_DATA)
def data_facts(observed: Observed) -> dict[str, float]:
    """What the paper states about the data. A fact whose file is missing is left out."""
    facts = {}
    if (doses := 100 * observed["first_doses"]).notna().any():
        facts["first_dose_may_1"], facts["first_dose_may_31"] = doses[MAY].iloc[[0, -1]]
        for percent in (10, 20):
            facts[f"first_dose_{percent}_percent_day"] = (doses >= percent).idxmax().day_of_year
    if (cases := recorded(observed)) is not None:
        facts["cases_fall_may"] = 100 * (1 - cases["2021-05-31"] / cases["2021-05-01"])
        facts["cases_fall_winter"] = 100 * (1 - cases["2021-02"].min() / cases["2020-12"].max())
    return facts


def case_fatality(
    deaths: pd.Series, cases: pd.Series, period: slice, lag: int = DAYS_TO_DEATH
) -> float:
    """In percent, from smoothed series: the mean of deaths over the cases of `lag` days before."""
    return float(
        100 * (deaths / cases.shift(lag).where(lambda earlier: earlier > 0))[period].mean()
    )


def recorded(observed: pd.DataFrame, group: str = "cases") -> pd.Series | None:
    """The smoothed series, or None if its file was missing."""
    return smooth(observed[group]) if group in observed and observed[group].notna().any() else None


def rms_log_error(simulated: pd.Series, observed: pd.Series | None) -> float | None:
    if observed is None:
        return None
    ours, theirs = (
        np.log(s[FIT_PERIOD].clip(lower=FLOOR_PER_MILLION)) for s in (simulated, observed)
    )
    return float(np.sqrt(((ours - theirs) ** 2).mean()))


def error_of_mean(runs: Runs, observed: pd.DataFrame, group: str = "cases") -> float | None:
    return rms_log_error(runs.cases(group).mean(axis=1), recorded(observed, group))
