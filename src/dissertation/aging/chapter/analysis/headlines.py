"""Our values for the numbers that the paper quotes, by their ids. These begin with f or m."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation import aging
from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis import interventions
from dissertation.aging.chapter.config import CAPACITIES, FACTORS
from dissertation.aging.chapter.data.published import paper_model
from dissertation.aging.parameters import KEY, Layout
from dissertation.pipeline.declare import step, steps


@dataclass(frozen=True)
class PanelHeadlines:
    among_filtered: dict[str, float]  # ranks and quartiles, for which we had to pick a population
    direct: dict[str, float]


@steps(
    {
        path: {"cohorts": config.COHORTS[population], "effects": config.EFFECTS[population]}
        for population, path in config.HEADLINES.items()
    }
)
def model_headlines(
    cohorts: dict[str, pd.DataFrame],
    effects: dict[str, interventions.Effects],
    published: Annotated[dict[str, pd.DataFrame], config.PUBLISHED["nonlinear"]],
) -> dict[str, float]:
    """More than the targets ask for."""
    values: dict[str, float] = {}
    for sex, people in cohorts.items():
        s = sex[0]
        gains = interventions.over_baseline(effects[sex].ranks)
        for scenario in interventions.SCENARIOS:
            values |= {f"{s}_{scenario}_{name}": gains.loc[scenario, name] for name in CAPACITIES}
        at = {age: people[people["period"] == age] for age in (70, 80, 82)}
        spread = np.diff(at[70]["physical"].quantile([0.25, 0.75]))[0]
        loading = _values(published[sex])["loading", 70, "alive", ""]
        # The ends of both moves are those that the paper prints.
        cognitive = _next_physical(published[sex], at[80], cognitive=(-0.63, -0.17))
        exercise = _next_physical(published[sex], at[80], exercise=(-0.81, -0.06))
        overtaken = at[82]["physical"].between(*sorted(exercise))
        values[f"{s}_iqr_physical_70"] = spread
        values[f"{s}_survival_gain_70"] = 100 * loading * spread
        values[f"{s}_cognitive_iqr_on_physical_80"] = np.diff(cognitive)[0]
        values[f"{s}_exercise_iqr_units"] = np.diff(exercise)[0]
        values[f"{s}_exercise_iqr_on_physical_80"] = overtaken.mean()
    return values


@step(config.PANEL_HEADLINES)
def panel_headlines(
    fits: Annotated[dict[str, aging.Fit], config.FITS["nonlinear"]],
    filtered: Annotated[dict[str, pd.DataFrame], config.FILTERED],
) -> PanelHeadlines:
    among: dict[str, float] = {}
    for sex, fit in fits.items():
        baseline = interventions.estimated_ranks(fit, filtered[sex]).loc["baseline"]
        among |= {f"{sex[0]}_baseline_{name}_86": baseline[name] for name in CAPACITIES}
    women = filtered["female"]
    quartiles = [(name, q, 80) for name in ("cognitive", "exercise") for q in (1, 3)]
    for name, q, age in [*quartiles, ("physical", 1, 90)]:
        among[f"f_{name}_q{q}_{age}"] = women.loc[women["period"] == age, name].quantile(q / 4)
    fitted = _values(fits["female"].parameters)
    grip = pd.concat(filtered.values()).groupby("period")["grip_strength"].mean()
    old = women[women["period"] >= 80]
    direct = {
        "f_loading_mobility": fitted["loading", 68, "mobility", ""],
        "f_loading_immediate_recall": fitted["loading", 68, "immediate_word_recall", ""],
        "f_loading_alive_80": fitted["loading", 80, "alive", ""],
        **{f"f_persistence_{name}_68": fitted["transition", 68, name, name] for name in CAPACITIES},
        "grip_decline_to_90": grip[68] - grip[90],
        "f_corr_reading_serial7_80plus": old["reading"].corr(old["serial_7_subtraction"]),
    }
    return PanelHeadlines(among, direct)


def _values(parameters: pd.DataFrame) -> dict[tuple[str, int, str, str], float]:
    return parameters.set_index(KEY)["value"].to_dict()


def _next_physical(
    parameters: pd.DataFrame, at_80: pd.DataFrame, **ends: tuple[float, float]
) -> np.ndarray:
    """At 82, of two median persons who differ in the factor that is named."""
    from dissertation.aging.simulation import move

    layout = Layout(paper_model())
    state = pd.DataFrame([at_80[FACTORS].median()] * 2).assign(**ends)
    return move(layout, layout.vector(parameters), layout.index_of(80), state.to_numpy().T)[0]
