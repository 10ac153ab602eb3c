"""Summaries of the panel, of its filtered factors, and of the simulated survivors."""

import itertools
from dataclasses import dataclass
from typing import Annotated

import pandas as pd

from dissertation.aging.chapter import config
from dissertation.aging.chapter.analysis.populations import living
from dissertation.aging.chapter.config import AGES, FACTORS, MEASURES, for_each_sex
from dissertation.pipeline.declare import step, steps


@dataclass(frozen=True)
class Moments:
    """Of the measures."""

    by_age: dict[str, pd.DataFrame]  # the "mean" and the "std"
    correlations_below_80: pd.DataFrame
    correlations_from_80: pd.DataFrame


@dataclass(frozen=True)
class Survivors:
    """Of the true factors in a cohort drawn from the published model."""

    cohort_size: int
    share_clipped: float
    correlations: pd.Series  # of each measure with its factor, at 80
    decline: pd.Series  # of each capacity's mean from 68 to 92, in standard deviations at 68
    decline_without_death: pd.Series
    stability: pd.DataFrame  # by age, each capacity's rank correlation with its next value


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


@steps(
    for_each_sex(
        config.SURVIVOR_MOMENTS, people=config.SURVIVORS, everyone=config.COHORTS["true_all"]
    )
)
def survivor_moments(people: pd.DataFrame, everyone: pd.DataFrame) -> Survivors:
    capacities = list(config.CAPACITIES)
    at = {age: rows.set_index("id") for age, rows in people.groupby("period")}
    first, last = (at[age][capacities] for age in (AGES[0], AGES[-1]))
    means = everyone.groupby("period")[capacities].mean()
    stability = {
        age: at[age][capacities].corrwith(at[later][capacities], method="spearman")
        for age, later in itertools.pairwise(AGES)
    }
    correlations = [at[80][list(own)].corrwith(at[80][k]) for k, own in config.MEASURES_OF.items()]
    return Survivors(
        cohort_size=len(first),
        share_clipped=float((people[FACTORS].abs() == config.CLIP).any(axis=1).mean()),
        correlations=pd.concat(correlations),
        decline=(first.mean() - last.mean()) / first.std(),
        decline_without_death=(means.loc[AGES[0]] - means.loc[AGES[-1]]) / first.std(),
        stability=pd.DataFrame(stability).T,
    )
