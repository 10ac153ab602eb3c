"""Names, notes and effects as the exhibits print them."""

import numpy as np

from dissertation.covid.chapter.analysis.effects import Effect
from dissertation.covid.chapter.config import IS_FULL_ESTIMATION, RKI_AGES
from dissertation.pipeline.exhibits.markup import format_number

SMOOTHED = "Means of the last seven days."
ERROR = "The error is the root mean square of the log differences from 1 October on."
INTERVALS = "Brackets hold 95% Monte Carlo intervals"
WITH_RUNS = f"{INTERVALS}, parentheses the number of runs."
PRESETS = "“Program” follows the authors' program and “text” their paper."
# Ends the notes of what rests on the re-estimation.
IF_SHORT = " The re-estimation is a short one from the published values." * (not IS_FULL_ESTIMATION)

SETTINGS = {
    "household": "Household",
    "work": "Work",
    "other": "Other",
    "school": "School",
    "childcare": "Childcare",
}
VARIANT_LABELS = {
    "as_published": "As published",
    "home_office": "1. Home office",
    "rapid_isolation": "2. Isolation after a rapid test",
    "pair_multipliers": "3. Multipliers on pairs",
    "childcare_thresholds": "4. Childcare thresholds",
    "sensitivity_and_weekends": "5. Sensitivity and weekends",
    "single_count": "6. Cases counted once",
    "symptom_trigger": "7. Tests prompted by symptoms",
    "as_described": "All seven: as described",
}
SPECIFICATION_LABELS = {
    "as_published": "Program, published estimates",
    "refit_as_published": "Program, re-estimated",
    "as_described": "Text, published estimates",
    "refit_as_described": "Text, re-estimated",
}
PRESET_LABELS = {"as_published": "Program", "as_described": "Text"}
PLAYERS = {
    "rapid_tests": "Rapid tests",
    "seasonality": "Seasonality",
    "vaccinations": "Vaccinations",
    "private": "Private tests",
    "work": "Tests at work",
    "school": "Tests in education",
}
ARMS = {
    "baseline": "Baseline",
    "attendance_low": "Attendance a tenth lower",
    "attendance_high": "Attendance a tenth higher",
    "march_offers": "Test offers as in March",
    "mandatory_tests": "Mandatory tests",
    "schools_closed": "Closed",
    "schools_open": "Open, with tests",
    "schools_untested": "Open, without tests",
    "random_all": "By lot, among all",
    "random_willing": "By lot, among the willing",
    "random_equal": "By lot, as many as in the baseline",
    "forecast_early": "Early supply of tests",
    "forecast_medium": "Medium supply",
    "forecast_late": "Late supply",
}
PROFILE_LABELS = {"average": "Average profile", "lower_envelope": "Lower envelope"}
BLOCKS = {
    "cases": "Cases",
    "age": "By age",
    "state": "By state",
    "deaths": "Deaths",
    "b117_share": "B.1.1.7",
}
# The estimated parameters in the order of the paper's table: kind, symbol and what it applies to.
_BETA, _RHO, _OTHERS = "Infection probabilities", "Multipliers", "Imports and private tests"
PARAMETERS = {
    "beta_household": (_BETA, r"$\beta$", "household"),
    "beta_school": (_BETA, r"$\beta$", "school"),
    "beta_young_educ": (_BETA, r"$\beta$", "childcare"),
    "beta_work": (_BETA, r"$\beta$", "work"),
    "beta_other": (_BETA, r"$\beta$", "other"),
    "rho_hygiene": (_RHO, r"$\rho$", "hygiene"),
    "rho_other_1": (_RHO, r"$\rho_1$", "until 1 Oct"),
    "rho_other_3": (_RHO, r"$\rho_3$", "from 21 Oct"),
    "rho_other_4": (_RHO, r"$\rho_4$", "from 2 Nov"),
    "rho_other_5": (_RHO, r"$\rho_5$", "from 2 Dec"),
    "rho_other_6": (_RHO, r"$\rho_6$", "from 24 Dec"),
    "rho_other_7": (_RHO, r"$\rho_7$", "from 27 Dec"),
    "rho_other_8": (_RHO, r"$\rho_8$", "from 11 Feb"),
    "rho_other_9": (_RHO, r"$\rho_9$", "from 1 Mar"),
    "omega_b117_per_100k": (_OTHERS, r"$\omega$", "B.1.1.7 per 100,000"),
    "private_march": (_OTHERS, r"$\pi$", "20 Mar"),
    "private_easter": (_OTHERS, r"$\pi$", "Easter"),
    "private_full_day": (_OTHERS, r"$\pi$", "day of full supply"),
}


def parameter_label(name: str) -> str:
    return ", ".join(PARAMETERS[name][1:])


def age_label(lowest: int) -> str:
    older = [age for age in RKI_AGES if age > lowest]
    return f"Ages {lowest}–{older[0] - 1}" if older else f"Ages {lowest} and over"


AGE_GROUPS = {f"age/{age}": age_label(age) for age in RKI_AGES}


def bounds(effect: Effect) -> str | None:
    """None where a single run gives no interval."""
    lower, upper = effect.interval.lower, effect.interval.upper
    if not np.isfinite([lower, upper]).all():
        return None
    return f"[{format_number(lower, '.1f')}, {format_number(upper, '.1f')}]"


def with_bounds(effect: Effect, unit: str = "") -> str:
    value = format_number(effect.value, ".1f") + unit if np.isfinite(effect.value) else "–"
    return " ".join(filter(None, [value, bounds(effect)]))
