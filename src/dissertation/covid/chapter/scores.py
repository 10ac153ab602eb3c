"""Our values for the rows of targets.csv, the paper's conclusions, and its table of estimates."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis import claims
from dissertation.covid.chapter.analysis.effects import EFFECT_OF_TARGET, Effects
from dissertation.covid.chapter.analysis.estimates import Estimate
from dissertation.covid.chapter.analysis.experiments import FORECASTS
from dissertation.covid.chapter.analysis.fit import (
    DAYS_TO_DEATH,
    MAY,
    WAVES,
    Baseline,
    Observed,
    case_fatality,
    recorded,
)
from dissertation.covid.chapter.analysis.inputs import PopulationSummary
from dissertation.covid.chapter.config import STUDY
from dissertation.covid.chapter.exhibits.labels import PARAMETERS
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Cell, Conclusion, Score, Trial

REMARKS = {
    "shapley_tests_private": "A miss of this share led us to the seventh switch, so it is no "
    "independent check."
}
IF_DIFFERS = {
    "tests_only_reduction_april_1": "The last two were tried to close the gap. The paper's "
    "sentence allows neither, and they cannot both be its source, so we name no cause."
}
DEATH_DATES = (
    "Our cases and deaths are dated by report. The authors date both by the onset of the case, "
    "and lag the cases all the same. Our file has no such dates, so the shift only imitates them."
)
# In sid-germany@aef4bbf, task_process_simulation_outputs.py saves infections only as means of the
# last seven days, and task_create_scenario_comparison_tables.py sums such means from 6 April.
SMOOTHED_SUMS = "Using means of the last seven days, which are all that the authors' program saves,"
OTHER_READINGS = {
    "tests_alone": [
        ("The day itself, in place of the week up to it,", "tests_alone_that_day"),
        ("Dividing by the infections with tests", "tests_alone_reversed"),
        ("Seasonality alone, in place of rapid tests,", "seasonality_alone_in_april"),
    ],
    "seasonality_alone": [("Counting recorded cases", "seasonality_alone_recorded")],
}


@scores(STUDY)
def seasonality(troughs: Annotated[dict[str, float], config.SEASONAL_TROUGHS]) -> list[Score]:
    return [Score(f"seasonality_trough_{name}", 100 * (1 - low)) for name, low in troughs.items()]


@scores(STUDY)
def data(facts: Annotated[dict[str, float], config.DATA_FACTS]) -> list[Score]:
    return [Score(name, value) for name, value in facts.items()]


@scores(STUDY)
def population(summary: Annotated[PopulationSummary, config.POPULATION]) -> list[Score]:
    in_education = summary.occupations[["nursery", "preschool", "school", "teacher"]].sum()
    return [
        Score("population_workers", 100 * summary.occupations["worker"]),
        Score("population_education", 100 * in_education),
    ]


@scores(STUDY)
def testing(runs: Baseline) -> list[Score]:
    def detected(age: int, first: str, last: str) -> pd.Series:
        known = runs[f"age/infected_and_known/{age}"][first:last]
        return known.sum() / runs[f"age/infected/{age}"][first:last].sum()

    def excess(first: str, last: str) -> pd.Series:
        return detected(80, first, last) / detected(5, first, last) - 1

    weekly = runs.share("tested_last_week")
    in_april = detected(5, "2021-04-01", "2021-04-07")
    at_end = detected(5, "2021-05-25", "2021-05-31")
    other_periods = [
        Trial("Starting on 15 September", 100 * excess("2020-09-15", "2020-12-31").mean()),
        Trial("Taking January and February", 100 * excess("2021-01-01", "2021-02-28").mean()),
    ]
    before_tests = excess("2020-10-01", "2020-12-31")
    found = runs["rapid/positive_and_infected/any"].sum()
    return [
        _of_share("weekly_tested_share_may", weekly[MAY].mean(), "The paper also prints 45."),
        _of_share("weekly_tested_share_march", weekly.loc["2021-03"].mean()),
        _of_share("daily_tested_share_may", runs.share("rapid/tests/any")[MAY].mean()),
        _of_share("undetected_5_14_april", 1 - in_april, "Among the infected, 1 to 7 April."),
        _of_share("undetected_5_14_end", 1 - at_end, "Among the infected, 25 to 31 May."),
        _of_share(
            "detection_old_over_school_age", before_tests, "October to December.", other_periods
        ),
        _of_share("mean_rapid_test_sensitivity", found / runs["rapid/tests_of_infected/any"].sum()),
    ]


@scores(STUDY)
def scenarios(effects: Annotated[Effects, config.EFFECTS["as_published"]]) -> list[Score]:
    chosen = dict(EFFECT_OF_TARGET)
    forecasts = sorted(FORECASTS, key=lambda name: effects[name].value)
    chosen["forecast_cases_june_low"], _, chosen["forecast_cases_june_high"] = forecasts
    chosen["work_attendance_max_effect"] = max(
        ("attendance_low", "attendance_high"), key=lambda name: abs(effects[name].value)
    )
    return [_of_effect(target, name, effects) for target, name in chosen.items()]


@scores(STUDY)
def conclusions(
    program: Annotated[Effects, config.EFFECTS["as_published"]],
    text: Annotated[Effects, config.EFFECTS["refit_as_described"]],
) -> list[Conclusion]:
    found = [Conclusion(name, None, reason) for name, reason in claims.UNTESTED.items()]
    for test in claims.TESTS:
        as_programmed, as_described = claims.judge(test, program), claims.judge(test, text)
        assert as_programmed is not None
        holds, evidence = as_programmed
        fails = holds and as_described is not None and not as_described[0]
        if as_described and fails:
            numbers = as_described[1].partition(", where")[0].removesuffix(".")
            evidence += f" Under the text, re-estimated: {numbers[0].lower()}{numbers[1:]}."
        found.append(Conclusion(test.__name__, holds, evidence, fails_as_described=fails))
    return found


@scores(STUDY)
def mortality(
    runs: Baseline,
    observed: Observed,
    redated: Annotated[dict[str, float], config.FATALITY_REDATED],
) -> list[Score | Conclusion]:
    deaths, cases = recorded(observed, "deaths"), recorded(observed)
    if deaths is None or cases is None:
        reason = "The file of recorded deaths or cases is missing."
        return [Conclusion(name, None, reason) for name in ("fatality_fell", "fits_deaths")]
    found: list[Score | Conclusion] = []
    rates = {wave: case_fatality(deaths, cases, period) for wave, period in WAVES.items()}
    for wave, period in WAVES.items():
        trials = [
            Trial(f"Dating deaths {DAYS_TO_DEATH} days earlier", redated[wave], "data"),
            Trial("Leaving out the lag", case_fatality(deaths, cases, period, lag=0)),
        ]
        note = f"Deaths over the cases of {DAYS_TO_DEATH} days before, as in the authors' program."
        if wave == "second":
            longer = case_fatality(deaths, cases, slice(period.start, "2021-02-28"))
            trials.append(Trial("Including February, which the program leaves out,", longer))
        found.append(
            Score(
                f"fatality_{wave}_wave",
                rates[wave],
                note=note,
                note_if_differs=DEATH_DATES,
                trials=trials,
            )
        )
    evidence = f"It fell from {rates['second']:.1f}% to {rates['third']:.1f}% in the recorded data."
    found.append(Conclusion("fatality_fell", rates["third"] < 0.75 * rates["second"], evidence))
    ours, theirs = runs.total_deaths(), observed["deaths"][runs["persons"].index].sum()
    evidence = (
        f"The model has {ours:.0f} deaths per million and the data {theirs:.0f}, where we allow a "
        "gap of a quarter. The paper shows no fit of deaths."
    )
    return [*found, Conclusion("fits_deaths", bool(abs(ours / theirs - 1) < 0.25), evidence)]


@scores(STUDY)
def estimates(
    estimate: Annotated[Estimate, config.ESTIMATES["as_published"]],
    table: Annotated[Path, STUDY.published("table_estimates.csv")],
) -> list[Cell]:
    """Only what the search was free to move. It starts from the published values."""
    printed = pd.read_csv(table, index_col="name", dtype=str)["published"]
    ours = estimate.parameters.query("is_free")["value"]
    return [
        Cell("Table 1.A.1", _plain_label(name), "Estimate", text, ours[name])
        for name, text in printed.items()
        if name in ours
    ]


def _of_share(
    target: str, by_seed: pd.Series, reading: str = "", trials: Sequence[Trial] = ()
) -> Score:
    if not np.isfinite(by_seed).all():
        return Score(target, None, note="A run had no such cases.")
    note = f"{reading} {_from_runs(len(by_seed))}".strip()
    error = _known(100 * by_seed.sem())
    return Score(target, 100 * by_seed.mean(), note=note, error=error, trials=_finite(trials))


def _of_effect(target: str, name: str, effects: Effects) -> Score:
    effect = effects[name]
    if not np.isfinite(effect.value):
        return Score(target, None, note="The runs had no such cases.")
    shown: Callable[[float], float] = abs if target == "work_attendance_max_effect" else float
    trials = [
        Trial(what, shown(effects[other].value)) for what, other in OTHER_READINGS.get(name, [])
    ]
    if f"{name}_smoothed" in effects:
        trials += [
            Trial(SMOOTHED_SUMS, shown(effects[f"{name}_smoothed"].value), "reading"),
            Trial("Starting on 1 April", shown(effects[f"{name}_from_april_1"].value)),
        ]
    return Score(
        target,
        shown(effect.value),
        note=f"{_from_runs(effect.n_runs)} {REMARKS.get(target, '')}".strip(),
        note_if_differs=IF_DIFFERS.get(target, ""),
        error=_known(effect.interval.error),
        trials=_finite(trials),
    )


def _plain_label(name: str) -> str:
    kind = {"beta": "Infection probability", "rho": "Multiplier", "omega": "Imports"}
    return f"{kind.get(name.partition('_')[0], 'Private tests')}, {PARAMETERS[name][-1]}"


def _from_runs(n: int) -> str:
    return f"From {n} runs." if n > 1 else "From one run."


def _known(error: float) -> float | None:
    return float(error) if np.isfinite(error) else None


def _finite(trials: Sequence[Trial]) -> list[Trial]:
    """A small population may have no case in the days of a trial."""
    return [trial for trial in trials if np.isfinite(trial.value)]
