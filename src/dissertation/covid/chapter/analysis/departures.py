"""Runs that follow the paper or its program where we do not, to measure what that changes."""

from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation import covid
from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis.effects import Effect, Effects, change
from dissertation.covid.chapter.analysis.fit import (
    DAYS_TO_DEATH,
    WAVES,
    Baseline,
    Observed,
    case_fatality,
    recorded,
    rms_log_error,
)
from dissertation.covid.chapter.analysis.loading import ModelFiles, load_germany
from dissertation.covid.chapter.config import FILES, SIMULATION_FILES, STUDY, VARIANTS
from dissertation.covid.chapter.data import readers
from dissertation.covid.chapter.data.published import Published
from dissertation.covid.chapter.data.series import smooth
from dissertation.pipeline.declare import step, steps

NOWCAST = STUDY.source(str(FILES["reproduction_number"]))


@steps({paths: {"seed": seed} for seed, paths in enumerate(VARIANTS)}, rests_on=SIMULATION_FILES)
def simulate_variants(files: ModelFiles, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Infections by date and variant; and by random contacts on some days, by both methods."""
    from dissertation.covid.chapter.analysis import variants

    model = load_germany(files).model()
    runs = {
        "rounded_down": variants.RoundedDown(model, seed=seed),
        "longer_latency": covid.Simulation(variants.with_latency_of_text(model), seed=seed),
    }
    infections = {name: run.run().results().daily["new_infections"] for name, run in runs.items()}
    return pd.DataFrame(infections), variants.beside_daily_urns(model, seed)


@step(config.DEPARTURE_EFFECTS)
def departure_effects(
    infections: Annotated[list[pd.DataFrame], [first for first, _ in VARIANTS]],
    days: Annotated[list[pd.DataFrame], [second for _, second in VARIANTS]],
    runs: Baseline,
) -> Effects:
    """In percent of our infections. The urns' interval is over days, not seeds."""
    totals = pd.DataFrame([run.sum() for run in infections])
    ours = runs["new_infections"].sum()[totals.index]
    both = pd.concat(days)
    urns = Effect(change(both["urns"], both["sampled"]).interval, len(days))
    return {name: change(totals[name], ours) for name in totals} | {"daily_urns": urns}


@step(config.ONSET_ERROR, rests_on=SIMULATION_FILES)
def error_by_onset(
    runs: Baseline,
    nowcast: Annotated[Path | None, NOWCAST],
    published: Annotated[Published, config.PUBLISHED],
) -> dict[str, float]:
    """The fit to cases that are dated by their onset. Empty without the file."""
    if nowcast is None:
        return {}
    cases = smooth(1e6 * readers.cases_by_onset(nowcast) / published["population_germany"])
    error = rms_log_error(runs.cases().mean(axis=1), cases)
    return {} if error is None else {"error_by_onset": error}


@step(config.FATALITY_REDATED, rests_on=SIMULATION_FILES)
def fatality_redated(
    observed: Observed,
    file: Annotated[Path | None, STUDY.source(str(FILES["deaths"]))],
    published: Annotated[Published, config.PUBLISHED],
) -> dict[str, float]:
    """By wave, with deaths moved back towards their cases' onset, where the authors have them."""
    if file is None or (cases := recorded(observed)) is None:
        return {}
    deaths = smooth(1e6 * readers.deaths(file) / published["population_germany"])
    earlier = deaths.shift(-DAYS_TO_DEATH).reindex(cases.index)
    return {wave: case_fatality(earlier, cases, period) for wave, period in WAVES.items()}
