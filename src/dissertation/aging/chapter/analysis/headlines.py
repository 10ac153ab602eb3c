"""Our values for the numbers that the paper quotes, by their ids. These begin with f or m."""

from __future__ import annotations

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

BySex = dict[str, pd.DataFrame]
N_BATCHES = 20


@steps(
    {
        path: {"cohorts": config.COHORTS[population], "effects": config.EFFECTS[population]}
        for population, path in config.HEADLINES.items()
    }
)
def model_headlines(
    cohorts: BySex,
    effects: dict[str, interventions.Effects],
    published: Annotated[BySex, config.PUBLISHED["nonlinear"]],
) -> dict[str, float]:
    """More than the targets ask for."""
    ranks = {sex: effects[sex].ranks for sex in cohorts}
    return interventions.named_ranks(ranks) | _of_distributions(cohorts, published)


@step(config.HEADLINE_ERRORS)
def headline_errors(
    cohorts: Annotated[BySex, config.SURVIVORS],
    published: Annotated[BySex, config.PUBLISHED["nonlinear"]],
) -> dict[str, float]:
    """Monte Carlo standard errors, from batches of persons."""
    rows = []
    for batch in range(N_BATCHES):
        part = {sex: people[people["id"] % N_BATCHES == batch] for sex, people in cohorts.items()}
        ranks = {s: interventions.ranks_at_86(paper_model(), published[s], part[s]) for s in part}
        rows.append(interventions.named_ranks(ranks) | _of_distributions(part, published))
    return pd.DataFrame(rows).sem().to_dict()


@step(config.PANEL_HEADLINES)
def panel_headlines(
    fit: Annotated[aging.Fit, config.FITS["nonlinear"]["female"]],
    panels: Annotated[BySex, config.PANELS],
) -> dict[str, float]:
    fitted = _values(fit.parameters)
    grip = pd.concat(panels.values()).groupby("period")["grip_strength"].mean()
    old = panels["female"].query("period >= 80")
    return {
        "f_loading_mobility": fitted["loading", 68, "mobility", ""],
        "f_loading_immediate_recall": fitted["loading", 68, "immediate_word_recall", ""],
        "f_loading_alive_80": fitted["loading", 80, "alive", ""],
        **{f"f_persistence_{name}_68": fitted["transition", 68, name, name] for name in CAPACITIES},
        "grip_decline_to_90": grip[68] - grip[90],
        "f_corr_reading_serial7_80plus": old["reading"].corr(old["serial_7_subtraction"]),
    }


def _of_distributions(cohorts: BySex, published: BySex) -> dict[str, float]:
    values: dict[str, float] = {}
    for sex, people in cohorts.items():
        at = {age: people[people["period"] == age] for age in (70, 80, 82, 90)}
        own = {
            f"{name}_q{q}_{age}": at[age][name].quantile(q / 4)
            for name in FACTORS
            for q in (1, 3)
            for age in (70, 80, 90)
        }
        for age in (70, 90):
            own[f"iqr_physical_{age}"] = own[f"physical_q3_{age}"] - own[f"physical_q1_{age}"]
        loading = _values(published[sex])["loading", 70, "alive", ""]
        # The ends of both moves are those that the paper prints.
        cognitive = _next_physical(published[sex], at[80], cognitive=(-0.63, -0.17))
        exercise = _next_physical(published[sex], at[80], exercise=(-0.81, -0.06))
        own |= {
            "survival_gain_70": 100 * loading * own["iqr_physical_70"],
            "cognitive_iqr_on_physical_80": np.diff(cognitive)[0],
            "exercise_iqr_units": np.diff(exercise)[0],
            "exercise_iqr_on_physical_80": at[82]["physical"].between(*sorted(exercise)).mean(),
            "corr_grip_70": at[70]["grip_strength"].corr(at[70]["physical"]),
            "corr_serial7": at[80]["serial_7_subtraction"].corr(at[80]["cognitive"]),
        }
        values |= {f"{sex[0]}_{name}": float(value) for name, value in own.items()}
    values["corr_serial7_cognitive"] = (values["f_corr_serial7"] + values["m_corr_serial7"]) / 2
    return values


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
