"""Summaries of the panel, of its filtered factors, and of the simulated survivors."""

from dataclasses import dataclass
from typing import Annotated

import pandas as pd

from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.populations import living
from dissertation.aging.chapter.config import FACTORS, MEASURES, for_each_sex
from dissertation.pipeline.declare import step, steps


@dataclass(frozen=True)
class Moments:
    """Of the measures."""

    by_age: dict[str, pd.DataFrame]  # the "mean" and the "std"
    correlations_below_80: pd.DataFrame
    correlations_from_80: pd.DataFrame


@steps(for_each_sex(config.MOMENTS, panel=config.PANELS))
def moments(panel: pd.DataFrame) -> Moments:
    by_age = panel.groupby("period")[[*MEASURES, "alive"]]
    return Moments(
        by_age={"mean": by_age.mean(), "std": by_age.std()},
        correlations_below_80=panel.loc[panel["period"] < 80, MEASURES].corr(),
        correlations_from_80=panel.loc[panel["period"] >= 80, MEASURES].corr(),
    )


@step(config.TRAJECTORIES)
def trajectories(filtered: Annotated[dict[str, pd.DataFrame], config.FILTERED]) -> pd.DataFrame:
    """The interviews of 500 persons of either sex, and whether each of them `dies` in the panel."""
    everyone = pd.concat(filtered.values())
    alive = living(everyone)
    ids = alive["id"].drop_duplicates()
    sample = alive[alive["id"].isin(ids.sample(min(500, len(ids)), random_state=0))]
    return sample.assign(dies=sample["id"].isin(everyone.loc[everyone["alive"] == 0, "id"]))


@steps(for_each_sex(config.CROSS_SECTIONS, filtered=config.FILTERED))
def cross_sections(filtered: pd.DataFrame) -> pd.DataFrame:
    """The survivors' filtered factors and measures at three ages."""
    alive = living(filtered)
    return alive.loc[alive["period"].isin(config.SHOWN_AGES), ["period", *FACTORS, *MEASURES]]


@step(config.SURVIVOR_MOMENTS)
def survivor_moments(
    survivors: Annotated[dict[str, pd.DataFrame], config.SURVIVORS],
) -> dict[str, float]:
    """By the names that the text and the scorecard give them, which begin with f or m."""
    values: dict[str, float] = {"cohort_size": survivors["female"]["id"].nunique()}
    for sex, people in survivors.items():
        s = sex[0]
        at = {age: people[people["period"] == age].set_index("id") for age in (70, 80, 82)}
        values[f"{s}_corr_grip_70"] = at[70]["grip_strength"].corr(at[70]["physical"])
        values[f"{s}_corr_serial7"] = at[80]["serial_7_subtraction"].corr(at[80]["cognitive"])
        values[f"{s}_clipped"] = 100 * (people[FACTORS].abs() == config.CLIP).any(axis=1).mean()
        for name in config.CAPACITIES:
            values[f"{s}_stability_{name}"] = at[80][name].corr(at[82][name], "spearman")
    values["corr_serial7_cognitive"] = (values["f_corr_serial7"] + values["m_corr_serial7"]) / 2
    return values
