"""Our values for the rows of targets.csv, the paper's conclusions, and its table of estimates."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis import claims
from dissertation.covid.chapter.analysis.effects import EFFECT_OF_TARGET, GAMES, Effects, Game
from dissertation.covid.chapter.analysis.estimates import Estimate
from dissertation.covid.chapter.analysis.experiments import FORECASTS
from dissertation.covid.chapter.analysis.fit import (
    DAYS_TO_DEATH,
    MAY,
    WAVES,
    Baseline,
    Observed,
    Runs,
    case_fatality,
    recorded,
)
from dissertation.covid.chapter.analysis.inputs import PopulationSummary
from dissertation.covid.chapter.config import NEW_YEAR, STUDY
from dissertation.covid.chapter.data.published import Published
from dissertation.covid.chapter.data.series import smooth
from dissertation.covid.chapter.exhibits.labels import PARAMETERS
from dissertation.covid.chapter.numbers import death_gap
from dissertation.numerics.shapley import shapley_values
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Cell, Conclusion, Score, Trial

REMARKS = {
    "shapley_tests_private": "A miss of this share led us to the seventh switch, so it is no "
    "independent check."
}
SAME_GAME = (
    "The authors' program has the same eight scenarios, period and formula. Its population is "
    "drawn from the microcensus, which we lack."
)
SAME_FORECASTS = (
    "The paper's figure shows means of seven days, and the authors' program also ends on 31 May. "
    "It starts the forecasts' tests on 1 January where we start on 1 March, and fits the trend of "
    "doses to one more day. We have not run either."
)
SAME_WEEK = "The authors' program counts the same seven days and divides by all persons, as we do."
IF_DIFFERS = {
    "shapley_vaccinations": SAME_GAME,
    "shapley_tests_school": SAME_GAME,
    "forecast_cases_june_low": SAME_FORECASTS,
    "forecast_cases_june_high": SAME_FORECASTS,
    "weekly_tested_share_march": SAME_WEEK,
    "weekly_tested_share_may": f"{SAME_WEEK} The paper may be quoting the survey, but that has no "
    "value for March and so cannot serve both rows.",
    "tests_only_reduction_april_1": "The last two were tried to close the gap. The paper's "
    "sentence allows neither, and they cannot both be its source, so we name no cause.",
}
DEATH_DATES = (
    "Our cases and deaths are dated by report. The authors date both by the onset of the case, "
    "and lag the cases all the same. Our file has no such dates, so the shift only imitates them."
)
# In sid-germany@aef4bbf, task_process_simulation_outputs.py saves infections only as means of the
# last seven days, and task_create_scenario_comparison_tables.py sums such means from 6 April.
SMOOTHED_SUMS = "Using means of the last seven days, which are all that the authors' program saves,"
FROM_FIGURE_START = "Starting on 15 January, where the program's figure begins,"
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
def testing(runs: Baseline, observed: Observed) -> list[Score]:
    shares = _testing_shares(runs)
    smoothed = _testing_shares(Runs(runs.table.groupby("seed").transform(smooth)))
    trials = {
        target: [Trial(SMOOTHED_SUMS, 100 * by_seed.mean(), "reading")]
        for target, by_seed in smoothed.items()
    }
    trials["weekly_tested_share_may"].append(
        Trial(
            "Taking the COSMO survey's answers of May", 100 * observed["tested_weekly"][MAY].mean()
        )
    )
    trials["detection_old_over_school_age"] += [
        Trial(what, 100 * _excess_detection(runs, period).mean())
        for what, period in {
            "Starting on 15 September": slice("2020-09-15", "2020-12-31"),
            "Taking January and February": slice("2021-01-01", "2021-02-28"),
        }.items()
    ]
    readings = {
        "weekly_tested_share_may": "The paper also prints 45.",
        "undetected_5_14_april": "Among the infected, 1 to 7 April.",
        "undetected_5_14_end": "Among the infected, 25 to 31 May.",
        "detection_old_over_school_age": "October to December.",
    }
    found = runs["rapid/positive_and_infected/any"].sum()
    return [
        *(_of_share(name, x, readings.get(name, ""), trials[name]) for name, x in shares.items()),
        _of_share("mean_rapid_test_sensitivity", found / runs["rapid/tests_of_infected/any"].sum()),
    ]


@scores(STUDY)
def scenarios(
    effects: Annotated[Effects, config.EFFECTS["as_published"]],
    branches: Annotated[list[pd.DataFrame], config.BRANCHES["as_published"]],
) -> list[Score]:
    trials = share_trials(branches) | forecast_trials(branches)
    chosen = dict(EFFECT_OF_TARGET)
    forecasts = sorted(FORECASTS, key=lambda name: effects[name].value)
    chosen["forecast_cases_june_low"], _, chosen["forecast_cases_june_high"] = forecasts
    chosen["work_attendance_max_effect"] = max(
        ("attendance_low", "attendance_high"), key=lambda name: abs(effects[name].value)
    )
    return [
        _of_effect(target, name, effects, trials.get(name, [])) for target, name in chosen.items()
    ]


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
    published: Annotated[Published, config.PUBLISHED],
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
    gap = death_gap(runs, observed, published)
    evidence = (
        f"The model has {ours:.0f} deaths per million and the data {theirs:.0f}, where we allow a "
        "gap of a quarter. The paper shows no fit of deaths. The model "
        f"has {gap['cases_ratio']:.2f} times the recorded cases, and "
        f"{gap['fatality_ratio']:.1f} times the deaths per case. Its infections by age, times the "
        f"fatality in the authors' tables, give about {gap['deaths_by_tables']:.0f} deaths, "
        f"{gap['deaths_under_80']:.0f} of them under age 80."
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


def share_trials(branches: list[pd.DataFrame]) -> dict[str, list[Trial]]:
    """Other readings of each Shapley share, by the name of its effect."""
    readings: list[tuple[Trial, str, Callable[[pd.DataFrame], pd.DataFrame]]] = [
        (Trial(SMOOTHED_SUMS, np.nan, "reading"), "new_infections", lambda x: smooth(x)[NEW_YEAR:]),
        (Trial(FROM_FIGURE_START, np.nan), "new_infections", lambda x: x["2021-01-15":]),
        (Trial("Counting recorded cases", np.nan), "new_recorded", lambda x: x[NEW_YEAR:]),
    ]
    found: dict[str, list[Trial]] = {}
    for name, game in GAMES.items():
        for trial, flow, counted in readings:
            totals = counted(_mean_rates(branches, game.arms, flow)).sum()
            for player, share in _shapley_shares(game, totals).items():
                found.setdefault(f"{name}_{player}", []).append(replace(trial, value=share))
    return found


def forecast_trials(branches: list[pd.DataFrame]) -> dict[str, list[Trial]]:
    cases = _mean_rates(branches, FORECASTS, "new_recorded").iloc[-1]
    infections = smooth(_mean_rates(branches, FORECASTS, "new_infections")).iloc[-1]
    return {
        arm: [
            Trial("The day itself, in place of the week up to it,", cases[arm]),
            Trial("Counting all infections", infections[arm]),
        ]
        for arm in FORECASTS
    }


def _mean_rates(branches: list[pd.DataFrame], arms: Sequence[str], flow: str) -> pd.DataFrame:
    """Per million, by date and arm, over the seeds that have all these arms."""
    by_seed = [(1e6 * run[flow] / run["persons"]).unstack("arm") for run in branches]
    return pd.concat(r[list(arms)] for r in by_seed if set(arms) <= set(r)).groupby("date").mean()


def _shapley_shares(game: Game, totals: pd.Series) -> pd.Series:
    values = pd.Series(shapley_values(lambda active: -totals[game.arm(active)], game.players))
    return 100 * values / values.sum()


def _testing_shares(runs: Runs) -> dict[str, pd.Series]:
    weekly = runs.share("tested_last_week")
    return {
        "weekly_tested_share_may": weekly[MAY].mean(),
        "weekly_tested_share_march": weekly.loc["2021-03"].mean(),
        "daily_tested_share_may": runs.share("rapid/tests/any")[MAY].mean(),
        "undetected_5_14_april": 1 - _detected(runs, 5, slice("2021-04-01", "2021-04-07")),
        "undetected_5_14_end": 1 - _detected(runs, 5, slice("2021-05-25", "2021-05-31")),
        "detection_old_over_school_age": _excess_detection(runs, slice("2020-10-01", "2020-12-31")),
    }


def _detected(runs: Runs, age: int, period: slice) -> pd.Series:
    known = runs[f"age/infected_and_known/{age}"][period]
    return known.sum() / runs[f"age/infected/{age}"][period].sum()


def _excess_detection(runs: Runs, period: slice) -> pd.Series:
    return _detected(runs, 80, period) / _detected(runs, 5, period) - 1


def _of_share(
    target: str, by_seed: pd.Series, reading: str = "", trials: Sequence[Trial] = ()
) -> Score:
    if not np.isfinite(by_seed).all():
        return Score(target, None, note="A run had no such cases.")
    note = f"{reading} {_from_runs(len(by_seed))}".strip()
    error = _known(100 * by_seed.sem())
    return Score(
        target,
        100 * by_seed.mean(),
        note=note,
        note_if_differs=IF_DIFFERS.get(target, ""),
        error=error,
        trials=_finite(trials),
    )


def _of_effect(target: str, name: str, effects: Effects, others: Sequence[Trial]) -> Score:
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
        trials=_finite([*trials, *others]),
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
