"""Names as the exhibits print them."""

from dissertation.covid.chapter.country import RKI_AGES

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
