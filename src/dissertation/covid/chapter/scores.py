"""Our values for the rows of targets.csv."""

from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis.effects import EFFECT_OF_TARGET, Effect, Effects
from dissertation.covid.chapter.analysis.experiments import FORECASTS
from dissertation.covid.chapter.analysis.fit import MAY, Baseline
from dissertation.covid.chapter.analysis.inputs import PopulationSummary
from dissertation.covid.chapter.config import STUDY
from dissertation.covid.chapter.exhibits.labels import bounds
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Score

NOT_INDEPENDENT = (
    "A miss of this share led us to the seventh switch, so it is no independent check."
)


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

    weekly = runs.share("tested_last_week")
    in_april = detected(5, "2021-04-01", "2021-04-07")
    at_end = detected(5, "2021-05-25", "2021-05-31")
    old, young = (detected(age, "2020-10-01", "2020-12-31") for age in (80, 5))  # before the tests
    found = runs["rapid/positive_and_infected/any"].sum()
    return [
        _of_share("weekly_tested_share_may", weekly[MAY].mean()),
        _of_share("weekly_tested_share_march", weekly.loc["2021-03"].mean()),
        _of_share("daily_tested_share_may", runs.share("rapid/tests/any")[MAY].mean()),
        _of_share("undetected_5_14_april", 1 - in_april, "Among the infected, 1 to 7 April."),
        _of_share("undetected_5_14_end", 1 - at_end, "Among the infected, 25 to 31 May."),
        _of_share("detection_old_over_school_age", old / young - 1, "October to December."),
        _of_share("mean_rapid_test_sensitivity", found / runs["rapid/tests_of_infected/any"].sum()),
    ]


@scores(STUDY)
def scenarios(effects: Annotated[Effects, config.EFFECTS["as_published"]]) -> list[Score]:
    chosen = {target: effects[name] for target, name in EFFECT_OF_TARGET.items()}
    forecasts = sorted((effects[name] for name in FORECASTS), key=lambda effect: effect.value)
    chosen["forecast_cases_june_low"], _, chosen["forecast_cases_june_high"] = forecasts
    attendance = (_absolute(effects[name]) for name in ("attendance_low", "attendance_high"))
    chosen["work_attendance_max_effect"] = max(attendance, key=lambda effect: effect.value)
    remarks = {"shapley_tests_private": NOT_INDEPENDENT}
    if_differs = {"tests_only_reduction_april_1": _other_readings(effects)}
    return [
        _of_effect(target, effect, remarks.get(target, ""), if_differs.get(target, ""))
        for target, effect in chosen.items()
    ]


def _of_share(target: str, by_seed: pd.Series, reading: str = "") -> Score:
    if not np.isfinite(by_seed).all():
        return Score(target, None, note="A run had no such cases.")
    error = f"Monte Carlo s.e. {100 * by_seed.sem():.2g} from {len(by_seed)} runs."
    return Score(target, 100 * by_seed.mean(), note=f"{reading} {error}".strip())


def _of_effect(target: str, effect: Effect, remark: str, if_differs: str) -> Score:
    if not np.isfinite(effect.value):
        return Score(target, None, note="The runs had no such cases.")
    interval = bounds(effect)
    note = f"Monte Carlo interval {interval} from {effect.n_runs} runs." if interval else "One run."
    return Score(target, effect.value, note=f"{note} {remark}".strip(), note_if_differs=if_differs)


def _other_readings(effects: Effects) -> str:
    names = ("tests_alone_that_day", "tests_alone_reversed", "seasonality_alone_in_april")
    that_day, reverse, seasons = (f"{effects[name].value:.0f}" for name in names)
    return (
        f"Ours is the mean of the last seven days; the day itself gives {that_day}. In percent of "
        f"the infections with tests, the gap is {reverse}, and seasonality alone gives a fall of "
        f"{seasons}. The paper's figure may be one of these two, which we could not check."
    )


def _absolute(effect: Effect) -> Effect:
    return effect._replace(interval=effect.interval._replace(value=abs(effect.value)))
