"""Other readings of what the paper leaves open, run to find out why numbers differ."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation import aging
from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis import interventions
from dissertation.aging.chapter.analysis.fits import quiet_fit
from dissertation.aging.chapter.analysis.interventions import AGE, OUTCOME_AGE, SCENARIOS
from dissertation.aging.chapter.analysis.populations import SEED, forecast
from dissertation.aging.chapter.config import AGES, CLIP, FACTORS, PUBLISHED, for_each_sex
from dissertation.aging.chapter.data.published import paper_model
from dissertation.aging.chapter.data.stand_in_hrs import simulate_survey
from dissertation.aging.parameters import Layout
from dissertation.pipeline.declare import step, steps

N_TWINS = 20_000  # of the median person, who meet shocks
STAGES = {"stages_earlier": (68, 72, 78, 84), "stages_later": (68, 76, 82, 88)}


@dataclass(frozen=True)
class LateEntry:
    """The estimated chance to survive from 68 to 70, at a physical capacity of zero."""

    from_first_interview: float
    from_68: float
    is_imposed: bool  # nobody in the panel entered late, so half of it was made to


@steps(
    for_each_sex(
        config.OTHER_EXPERIMENTS, parameters=PUBLISHED["nonlinear"], people=config.SURVIVORS
    )
)
def other_experiments(parameters: pd.DataFrame, people: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Ranks at 86 among the survivors, by scenario and factor."""
    ranks = {"with_shocks": _ranks_with_shocks(parameters, people)}
    is_staged = parameters["kind"].isin(["transition", "shock_sd"])
    for name, stages in STAGES.items():
        moved = parameters["period"].replace(dict(zip(config.STAGES, stages, strict=True)))
        table = parameters.assign(period=moved.where(is_staged, parameters["period"]))
        ranks[name] = interventions.ranks_at_86(
            replace(paper_model(), stages=stages), table, people
        )
    return ranks


def _ranks_with_shocks(parameters: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    """The rank of the mean of many twins, in place of one path without shocks."""
    from dissertation.aging.simulation import move

    layout = Layout(paper_model())
    values = layout.vector(parameters)
    first, last = (people.loc[people["period"] == age, FACTORS] for age in (AGE, OUTCOME_AGE))
    rows = {}
    for scenario in ("baseline", *SCENARIOS):
        quantiles = SCENARIOS.get(scenario, {})
        start = [[first[name].quantile(quantiles.get(name, 0.5))] for name in FACTORS]
        state, rng = np.repeat(start, N_TWINS, axis=1), np.random.default_rng(SEED)
        for t in range(layout.index_of(AGE), layout.index_of(OUTCOME_AGE)):
            state = move(layout, values, t, state, rng.normal(size=state.shape)).clip(-CLIP, CLIP)
        rows[scenario] = (last < state.mean(1)).mean()
    return pd.DataFrame(rows).T


@step(config.FILLED_SHIFT)
def without_filled_values(
    published: Annotated[dict[str, pd.DataFrame], PUBLISHED["nonlinear"]],
    sizes: dict[str, int] = config.PANEL_SIZES,
) -> float:
    """The most that a rank among filtered means moves if the filled-in measures go unused at 68."""
    shifts = []
    for sex, parameters in published.items():
        survey = simulate_survey(parameters, sizes[sex], SEED)
        without = survey.copy()
        without.loc[survey["period"] == AGES[0], list(config.VARY_WITH_AGE)] = np.nan
        first, second = (
            interventions.ranks_at_86(paper_model(), parameters, forecast(parameters, data))
            for data in (survey, without)
        )
        shifts.append((first - second).abs().max(axis=None))
    return float(max(shifts))


@step(config.LATE_ENTRY)
def late_entry(
    panel: Annotated[pd.DataFrame, config.PANELS["male"]],
    main: Annotated[aging.Fit, config.FITS["linear"]["male"]],
    limit: int = config.MAX_EVALUATIONS,
) -> LateEntry:
    """Men's linear model, with vital status counted from the first interview and from 68."""
    if is_imposed := bool((panel.groupby("id")["period"].min() == AGES[0]).all()):
        panel = _entering_late(panel)
    entry = panel.groupby("id", as_index=False)["period"].min()
    before = entry.merge(pd.DataFrame({"age": AGES}), "cross").query("age < period")
    known_alive = pd.DataFrame({"id": before["id"], "period": before["age"], "alive": 1.0})
    chances = []
    for data in (panel, pd.concat([panel, known_alive])):
        fit = quiet_fit(main.model, data, limit, start=main.parameters, standard_errors=False)
        intercepts = fit.parameters.query("name == 'alive' and kind == 'intercept'")
        chances.append(float(intercepts["value"].iloc[0]))
    return LateEntry(chances[0], chances[1], is_imposed)


def _entering_late(panel: pd.DataFrame) -> pd.DataFrame:
    """Half of the persons enter between 70 and 80, if they live until then."""
    codes, persons = pd.factorize(panel["id"])
    rng = np.random.default_rng(SEED)
    entry = np.where(rng.random(len(persons)) < 0.5, AGES[0], rng.choice(AGES[1:7], len(persons)))
    later = panel[panel["period"] >= entry[codes]]
    return later[later.groupby("id")["alive"].transform("max") == 1]
