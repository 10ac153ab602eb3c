"""The paper's scenarios, in families."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from dissertation import covid
from dissertation.covid.chapter.config import END, NEW_YEAR
from dissertation.numerics.shapley import coalitions

if TYPE_CHECKING:
    from dissertation.covid.chapter.analysis.calibration import Calibration

MARCH_1, AFTER_EASTER = pd.Timestamp("2021-03-01"), pd.Timestamp("2021-04-06")
FACTORS = ("rapid_tests", "seasonality", "vaccinations")
CHANNEL_SHARES = {
    "private": ("private_share",),
    "work": ("work_share",),
    "school": ("teacher_share", "pupil_share"),
}
CHANNELS = tuple(CHANNEL_SHARES)
PROFILES = ("average", "lower_envelope")
WORK = ("attendance_low", "attendance_high", "march_offers", "mandatory_tests")
SCHOOLS = ("schools_closed", "schools_open", "schools_untested")
RANDOM_TESTS = ("random_all", "random_willing", "random_equal")
FORECASTS = ("forecast_early", "forecast_medium", "forecast_late")
BASELINE, NO_TESTS = "baseline", "without rapid_tests"


def scenarios(germany: Calibration, families: Iterable[str]) -> list[covid.Scenario]:
    """Each once, by the day on which it branches."""
    found = {s.name: s for family in families for s in FAMILIES[family](germany)}
    return sorted(found.values(), key=lambda scenario: pd.Timestamp(scenario.start))


def factor_arm(active: Iterable[str], profile: str | None = None) -> str:
    """The name of the run with only these factors. Without tests, their profile is immaterial."""
    off = [factor for factor in FACTORS if factor not in active]
    suffix = f"/{profile}" if profile and "rapid_tests" not in off else ""
    return (f"without {'+'.join(off)}" if off else BASELINE) + suffix


def channel_arm(active: Iterable[str]) -> str:
    off = [channel for channel in CHANNELS if channel not in active]
    if len(off) == len(CHANNELS):
        return NO_TESTS
    return f"without {'+'.join(off)} tests" if off else BASELINE


def _no_tests(channels: Iterable[str]) -> dict[str, Any]:
    return {share: 0 for channel in channels for share in CHANNEL_SHARES[channel]}


def _with_factors(active: frozenset[str], name: str, tests: dict[str, Any]) -> covid.Scenario:
    from dissertation.covid.networks import SETTINGS

    return covid.Scenario(
        name=name,
        start=NEW_YEAR,
        rapid_tests=tests if "rapid_tests" in active else _no_tests(CHANNELS),
        seasonality={} if "seasonality" in active else dict.fromkeys(SETTINGS, 0),
        vaccination={} if "vaccinations" in active else {"share": {"times": 0}},
    )


def _factors(_: Calibration) -> Iterator[covid.Scenario]:
    for active in coalitions(FACTORS)[:-1]:
        yield _with_factors(active, factor_arm(active), {})


def _without_tests(_: Calibration) -> Iterator[covid.Scenario]:
    yield _with_factors(frozenset(FACTORS[1:]), NO_TESTS, {})


def _sensitivity(germany: Calibration) -> Iterator[covid.Scenario]:
    for profile in PROFILES:
        tests = {"sensitivity": germany.published.sensitivity(profile)}
        for active in coalitions(FACTORS):
            yield _with_factors(active, factor_arm(active, profile), tests)


def _channels(_: Calibration) -> Iterator[covid.Scenario]:
    for active in coalitions(CHANNELS)[:-1]:
        off = [channel for channel in CHANNELS if channel not in active]
        # Nobody tests privately before March, so that arm can stay on the trunk until then.
        start = MARCH_1 if off == ["private"] else NEW_YEAR
        yield covid.Scenario(name=channel_arm(active), start=start, rapid_tests=_no_tests(off))


def _after_easter(name: str, **changes: Any) -> covid.Scenario:
    return covid.Scenario(name=name, start=AFTER_EASTER, **changes)


def _more_home_office(germany: Calibration) -> Iterator[covid.Scenario]:
    fewer = {"times": germany.published["scenario_work_attend_low"]}
    yield _after_easter("attendance_low", policies={"work_attendance": fewer})


def _home_office(germany: Calibration) -> Iterator[covid.Scenario]:
    yield from _more_home_office(germany)
    more = {"times": germany.published["scenario_work_attend_high"]}
    yield _after_easter("attendance_high", policies={"work_attendance": more})


def _work(germany: Calibration) -> Iterator[covid.Scenario]:
    published = germany.published
    march = published["scenario_work_offer_march"] * published["work_test_acceptance"]
    duty = published["scenario_mandatory_offer"] * published["scenario_mandatory_acceptance"]
    yield _after_easter("march_offers", rapid_tests={"work_share": march})
    yield _after_easter("mandatory_tests", rapid_tests={"work_share": duty})


def _schools(_: Calibration) -> Iterator[covid.Scenario]:
    opened, closed = (
        {"school_attendance": share, "childcare_attendance": share, "school_rotation": 0}
        for share in (1, 0)
    )
    yield _after_easter("schools_closed", policies=closed)
    yield _after_easter("schools_open", policies=opened)
    yield _after_easter("schools_untested", policies=opened, rapid_tests=_no_tests(["school"]))


def _random_tests(germany: Calibration) -> Iterator[covid.Scenario]:
    willing = 1 - germany.published["scenario_random_refusers"]
    yield _after_easter("random_all", rapid_tests={"random_among": 1})
    yield _after_easter("random_willing", rapid_tests={"random_among": willing})


def equal_random_tests(baseline: pd.DataFrame) -> covid.Scenario:
    """The paper's lots use more tests than the baseline. These use as many, day by day."""
    share = (baseline["rapid_tests"] / baseline["persons"])[AFTER_EASTER:]
    return _after_easter("random_equal", rapid_tests={"random_share": share})


def _forecasts(germany: Calibration) -> Iterator[covid.Scenario]:
    """With only what was known on 1 March, but at parameters that were estimated later."""
    published = germany.published
    for name in FORECASTS:
        yield covid.Scenario(
            name=name,
            start=MARCH_1,
            policies={"work_attendance": published["forecast_work_attend"]},
            rapid_tests={key: path[MARCH_1:] for key, path in published.test_shares(name).items()},
            pcr_tests={"share_detected": published.schedule("share_detected")[MARCH_1]},
            vaccination={"share": _forecast_doses(germany)},
        )


def _forecast_doses(germany: Calibration) -> pd.Series:
    """Daily first doses go on along February's linear trend."""
    published = germany.published
    share = germany.drivers["first_doses"] / published["population_germany"]
    february, later = share.diff().loc["2021-02"], pd.date_range(MARCH_1, END)
    trend = np.polyfit(february.index.day_of_year, february, 1)
    daily = pd.Series(np.polyval(trend, later.day_of_year), later).clip(lower=0)
    reached = share[february.index[-1]] - published["vaccine_first_share_dropped"]
    return (reached + daily.cumsum()).clip(0, 1)


FAMILIES = {
    "factors": _factors,
    "no_tests": _without_tests,
    "sensitivity": _sensitivity,
    "channels": _channels,
    "more_home_office": _more_home_office,
    "home_office": _home_office,
    "work": _work,
    "schools": _schools,
    "random_tests": _random_tests,
    "forecasts": _forecasts,
}
