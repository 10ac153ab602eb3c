"""By the name of each exhibit: its caption, its note, and the paper's number for it."""

SMOOTHED = "Means of the last seven days."
ERROR = "The error is the root mean square of the log differences from 1 October on."
INTERVALS = "Brackets hold 95% Monte Carlo intervals"
WITH_RUNS = f"{INTERVALS}, parentheses the number of runs."
PRESETS = "“Program” follows the authors' program and “text” their paper."
SHORT = "The re-estimation is a short one from the published values."

FIGURES = {
    "model": ("The model", "", "Figure 1.2.1"),
    "contacts": (
        "The numbers of contacts before the pandemic",
        "Random and daily contacts are per day, weekly ones per week. They are from the POLYMOD "
        "diaries; household contacts are those of the simulated population.",
        "Figures 1.A.2 and 1.A.3",
    ),
    "assortativity": (
        "The ages of the partners sought in random contacts",
        "Percent of each row's contacts. Rows that only hold equal shares as placeholders are left "
        "out. Data: POLYMOD, as tabulated by the authors.",
        "Figure 1.A.4",
    ),
    "policies": (
        "Policies and seasonality",
        "Pupils are averaged over ages 6 to 18, and states by their size. Data: Google's mobility "
        "reports, and the authors' tables.",
        "Figures 1.A.5, 1.A.10 and 1.B.1",
    ),
    "test_inputs": (
        "The inputs of testing",
        "In (d) the baseline is averaged over the lengths of the infectious period, and the two "
        "other profiles summarise four calibrations to studies of viral load.",
        "Figures 1.A.6 to 1.A.8 and 1.B.9",
    ),
    "drivers": (
        "The drivers of the epidemic",
        "Panel (a) multiplies attendance, multiplier and season as the paper's text has them, in "
        "means of the last seven days. The Oxford stringency index $x$ is shown as $2(1 - x/100)$ "
        "and does not enter the model. Panel (b) is simulated.",
        "Figures 1.3.1b and 1.3.1d",
    ),
    "cases": (
        "Recorded cases in Germany, simulated at the published parameters",
        f"{SMOOTHED} Data: Robert Koch Institute (RKI), by report date.",
        "Figures 1.3.1a and 1.B.2a",
    ),
    "cases_by_age": ("Recorded cases by age", f"{SMOOTHED} {ERROR} Data: RKI.", "Figure 1.B.3"),
    "cases_by_state": ("Recorded cases by state", f"{SMOOTHED} {ERROR} Data: RKI.", "Figure 1.B.4"),
    "spread": (
        "The reproduction number and the share of B.1.1.7",
        "The simulated number is the mean offspring of those whose infectiousness has just ended; "
        "the RKI infers its number from cases by onset. Data: RKI.",
        "Figures 1.B.2b, 1.3.1c and 1.B.5a",
    ),
    "other_outcomes": (
        "Deaths, vaccinations and rapid tests",
        "Deaths are means of the last seven days, and dated by publication in the data. The "
        "simulation leaves out the first doses, which went to nursing homes. Data: RKI; COSMO "
        "survey, whose share in (c) is of those who test at least weekly.",
        "Figures 1.B.5b and 1.B.6; it has none of deaths",
    ),
    "settings": (
        "Simulated infections by setting",
        f"{SMOOTHED} Imported cases are left out.",
        "Figure 1.A.9",
    ),
    "ages": (
        "Vaccination and detection by age",
        f"Simulated. Panel (b) divides stocks. {SMOOTHED}",
        "Figures 1.A.1 and 1.B.11",
    ),
    "rapid_tests": (
        "Simulated rapid tests by channel",
        f"{SMOOTHED} A test with two reasons counts in both channels, and once in all. The paper "
        "calls (g) and (h) the false positive and false negative rates.",
        "Figures 1.B.12 to 1.B.14",
    ),
    "factors": (
        "Rapid tests, seasonality and vaccinations",
        f"{SMOOTHED} Bands and brackets are 95% Monte Carlo intervals. The areas are Shapley "
        "values, and the legends give their shares of the whole period.",
        "Figure 1.4.1",
    ),
    "profiles": (
        "The decomposition with other profiles of the tests' sensitivity",
        f"{SMOOTHED} {INTERVALS}. Nothing is re-estimated.",
        "Figure 1.B.10",
    ),
    "scenarios": (
        "Other policies from 6 April on",
        f"{SMOOTHED} The lines of a panel are means over the same seeds.",
        "Figures 1.5.1 and 1.B.15 to 1.B.17",
    ),
    "forecasts": (
        "Forecasts with the inputs that were known on 1 March",
        f"{SMOOTHED} The baseline knows the later inputs. Data: RKI.",
        "Figures 1.B.7 and 1.B.8",
    ),
    "responses": (
        "The sensitivity of the estimates to the moments",
        "The percent change in each estimate under the authors' program if the data of a column "
        "were a tenth higher (B.1.1.7: ten points), to first order. Colours are scaled by row.",
        "",
    ),
    "refit": (
        "Cases and deaths before and after re-estimation",
        f"{SMOOTHED} {PRESETS} Data: RKI.",
        "",
    ),
    "switches": (
        "Recorded cases when the model follows the paper's text",
        f"{SMOOTHED} All lines are means over runs at the published parameters.",
        "",
    ),
    "survival": (
        "The main findings under the program and under the text",
        "Lines are 95% Monte Carlo intervals. Changes are from 6 April to 31 May.",
        "",
    ),
}
TABLES = {
    "population": (
        "The simulated population",
        "The last column has the means of the contact distributions that the groups are built to "
        "match. Weekly contacts are counted per week.",
        "",
    ),
    "calibration": (
        "The parameters that are set from outside",
        "Ranges are over ages, dates or the support of a distribution. The values are those of the "
        "authors' parameter files.",
        "Tables 1.A.2 to 1.A.6",
    ),
    "effects": (
        "Decompositions and scenarios at the published parameters",
        "In percent, but for the forecasts. Shares are of the infections averted from 1 January; "
        "changes are against the baseline from 6 April to 31 May. Intervals are 95% Monte Carlo "
        "intervals.",
        "Figures 1.4.1, 1.5.1, 1.B.8, 1.B.10 and 1.B.17",
    ),
    "parameters": (
        "The published estimates and ours",
        f"{PRESETS} The multiplier from 2 to 20 October is 1. Imports are those of 31 January. "
        "The last parameter is a day of 2021. A star marks an estimate at a bound, whose standard "
        "error does not give an interval; a dash marks what was not estimated.",
        "Table 1.A.1",
    ),
    "criterion": (
        "The fit before and after re-estimation",
        f"{PRESETS} The criterion is net of the noise in the mean of the runs. {ERROR} Deaths are "
        "per million over the whole period.",
        "",
    ),
    "recovery": (
        "Recovery of known parameters from simulated moments",
        "The moments are means of runs at the true values, whose seeds the search does not use. "
        "The last column divides by the standard errors of our estimates under the program.",
        "",
    ),
    "switches": (
        "The fit under each difference between text and program, without re-estimation",
        f"{SMOOTHED} {ERROR} All variants have the same seeds.",
        "",
    ),
    "switch_effects": (
        "Percent changes in infections under each difference, without re-estimation",
        "The switch is compared with the published variant over the whole period. Lower attendance "
        "at work (from 6 April) and the lack of rapid tests (from 1 January) are compared with "
        f"each variant's own baseline. {WITH_RUNS}",
        "",
    ),
    "survival": (
        "Which findings survive, in percent",
        f"{PRESETS} {WITH_RUNS} The intervals take the estimates as given. A dash marks what was "
        "not simulated.",
        "",
    ),
}
