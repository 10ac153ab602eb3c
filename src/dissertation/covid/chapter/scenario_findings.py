"""The scenarios' numbers and claims for the text, and their rows of the scorecard."""

from collections.abc import Mapping

import numpy as np

from dissertation.covid.chapter.effects import Effect
from dissertation.covid.chapter.experiments import FACTORS, FORECASTS, PROFILES
from dissertation.covid.chapter.findings import Findings
from dissertation.covid.chapter.switches import SWITCHES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.findings import Claim, Number
from dissertation.pipeline.exhibits.scores import Score

Effects = Mapping[str, Effect]
# The prefixes of the numbers in the text.
QUOTED = {
    "as_published": "",
    "refit_as_published": "refit_",
    "refit_as_described": "text_",
    "home_office": "switch_1_",
    "rapid_isolation": "switch_2_",
    "symptom_trigger": "switch_7_",
}
ATTENDANCE = ("attendance_low", "attendance_high")
# The effect behind each row of targets.csv.
TARGETS = {
    **{f"shapley_{factor}": f"factors_{factor}" for factor in FACTORS},
    **{f"shapley_tests_{name}": f"channels_{name}" for name in ("private", "work", "school")},
    "shapley_tests_average_sensitivity": "average_rapid_tests",
    "shapley_tests_lower_sensitivity": "lower_envelope_rapid_tests",
    "tests_only_reduction_april_1": "tests_alone",
    "seasonality_only_factor_may_31": "seasonality_alone",
    "work_mandatory_tests": "mandatory_tests",
    "work_march_test_offers": "march_offers",
    "schools_open_with_tests": "schools_open",
    "schools_open_without_tests": "schools_untested",
    "schools_open_with_tests_incidence": "schools_open_incidence",
}
NOT_INDEPENDENT = (
    "A miss of this share led us to the seventh switch, so it is no independent check."
)


def scenario_findings(
    effects: Mapping[str, Effects], targets: Mapping[str, float], basis: Basis
) -> Findings:
    """`targets` has the paper's own numbers, by their rows in the scorecard."""
    found: Findings = {}
    for name, prefix in QUOTED.items():
        for key, effect in effects[name].items():
            unit = "" if _is_level(key) else "%"
            found[prefix + key] = Number(effect.text(unit=unit), basis)
    found |= {f"paper_{name}": Number(value, Basis.MODEL, "g") for name, value in targets.items()}
    program, text = effects["as_published"], effects["refit_as_described"]
    shares = {name: [e[f"factors_{name}"].value for e in (program, text)] for name in FACTORS}
    moves = [abs(after - before) for before, after in shares.values()]
    bound, fewer = targets["work_attendance_max_effect"], text["attendance_low"].interval
    by_switch = {name: effects[name]["attendance_low"].value for name in SWITCHES}
    claims = {
        "vaccinations_last": _smallest(program) == "vaccinations",
        "tests_robust": all(
            program[f"{profile}_rapid_tests"].value > program[f"{profile}_vaccinations"].value
            for profile in PROFILES
        ),
        "tests_beat_home_office": program["mandatory_tests"].value
        < program["attendance_low"].value,
        "targeting_pays": program["random_equal"].interval.lower > 0,
        "shares_survive": max(moves) < 5 and _smallest(text) == _smallest(program),
        "home_office_exceeds_bound": fewer.upper < -bound,
        "home_office_within_bound": fewer.lower > -bound,
        "first_switch_matters_most": min(by_switch, key=by_switch.__getitem__) == "home_office",
        "text_has_channels": "channels_work" in text,
        "channels_reverse": "channels_work" in text
        and _private_lead(text) < 0 < _private_lead(program),
        "closing_backfires": "schools_closed" in text and text["schools_closed"].interval.lower > 0,
        "text_has_work": "mandatory_tests" in text,
        "text_tests_beat_home_office": "mandatory_tests" in text
        and text["mandatory_tests"].interval.upper < fewer.lower,
    }
    found["largest_share_move"] = Number(format(max(moves), ".1f"), basis)
    return found | {name: Claim(holds, basis) for name, holds in claims.items()}


def scenario_scores(effects: Effects, basis: Basis) -> list[Score]:
    chosen = {target: effects[name] for target, name in TARGETS.items()}
    forecasts = sorted((effects[f"forecast_{timing}"] for timing in FORECASTS), key=_value)
    chosen["forecast_cases_june_low"], _, chosen["forecast_cases_june_high"] = forecasts
    chosen["work_attendance_max_effect"] = max(
        map(_absolute, map(effects.__getitem__, ATTENDANCE)), key=_value
    )
    remarks = {"shapley_tests_private": NOT_INDEPENDENT}
    if_differs = {"tests_only_reduction_april_1": _other_readings(effects)}
    return [
        _score(target, effect, basis, remarks.get(target, ""), if_differs.get(target, ""))
        for target, effect in chosen.items()
    ]


def _score(target: str, effect: Effect, basis: Basis, remark: str, if_differs: str) -> Score:
    if not np.isfinite(effect.value):
        return Score(target, None, basis, "The runs had no such cases.")
    bounds = effect.bounds()
    note = f"Monte Carlo interval {bounds} from {effect.n_runs} runs." if bounds else "One run."
    return Score(
        target, effect.value, basis, f"{note} {remark}".strip(), note_if_differs=if_differs
    )


def _other_readings(effects: Effects) -> str:
    names = ("tests_alone_that_day", "tests_alone_reversed", "seasonality_alone_in_april")
    that_day, reverse, seasons = (f"{effects[name].value:.0f}" for name in names)
    return (
        f"Ours is the mean of the last seven days; the day itself gives {that_day}. In percent of "
        f"the infections with tests, the gap is {reverse}, and seasonality alone gives a fall of "
        f"{seasons}. The paper's figure may be one of these two, which we could not check."
    )


def _is_level(key: str) -> bool:
    return key.startswith("forecast_") or key in ("seasonality_alone", "schools_open_incidence")


def _smallest(effects: Effects) -> str:
    return min(FACTORS, key=lambda factor: effects[f"factors_{factor}"].value)


def _private_lead(effects: Effects) -> float:
    return effects["channels_private"].value - effects["channels_work"].value


def _value(effect: Effect) -> float:
    return effect.value


def _absolute(effect: Effect) -> Effect:
    return effect._replace(interval=effect.interval._replace(value=abs(effect.value)))
