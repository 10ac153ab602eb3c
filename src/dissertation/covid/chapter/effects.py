"""What the scenarios change, with Monte Carlo intervals over the seeds that their arms share."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from dissertation.covid.chapter.experiments import (
    AFTER_EASTER,
    BASELINE,
    CHANNELS,
    FACTORS,
    FORECASTS,
    NO_TESTS,
    PROFILES,
    channel_arm,
    factor_arm,
)
from dissertation.covid.chapter.fit import Runs, smooth
from dissertation.covid.chapter.germany import NEW_YEAR
from dissertation.covid.intervals import Interval, mean_interval, ratio_interval
from dissertation.numerics.shapley import coalitions, shapley_values
from dissertation.pipeline.exhibits.markup import format_number

WORK = ("attendance_low", "attendance_high", "march_offers", "mandatory_tests")
SCHOOLS = ("schools_closed", "schools_open", "schools_untested")
RANDOM_TESTS = ("random_all", "random_willing", "random_equal")
LAST_WEEK = pd.Timestamp("2021-05-25")


class Effect(NamedTuple):
    interval: Interval
    n_runs: int

    @property
    def value(self) -> float:
        return self.interval.value

    def bounds(self, spec: str = ".1f") -> str | None:
        """None where a single run gives no interval."""
        ends = self.interval.lower, self.interval.upper
        if not np.isfinite(ends).all():
            return None
        return f"[{format_number(ends[0], spec)}, {format_number(ends[1], spec)}]"

    def text(self, spec: str = ".1f", unit: str = "") -> str:
        value = format_number(self.value, spec) + unit if np.isfinite(self.value) else "–"
        return " ".join(filter(None, [value, self.bounds(spec)]))


class Game(NamedTuple):
    players: Sequence[str]
    arm: Callable[[Iterable[str]], str]  # the run in which only these players act

    @property
    def arms(self) -> list[str]:
        return [self.arm(active) for active in coalitions(self.players)]


GAMES = {"factors": Game(FACTORS, factor_arm), "channels": Game(CHANNELS, channel_arm)} | {
    profile: Game(FACTORS, functools.partial(factor_arm, profile=profile)) for profile in PROFILES
}


class Arms:
    """The flows of one specification, from a table by arm and date for each seed."""

    def __init__(self, by_seed: Iterable[pd.DataFrame]) -> None:
        table = pd.concat(dict(enumerate(by_seed)), names=["seed"])
        rates = 1e6 * table.div(table["persons"], axis=0)
        self._rates = {arm: part.droplevel("arm") for arm, part in rates.groupby("arm")}

    @classmethod
    def read(cls, paths: Iterable[Path]) -> "Arms":
        return cls(map(pd.read_parquet, paths))

    def has(self, *arms: str) -> bool:
        return set(arms) <= set(self._rates)

    def rates(self, *arms: str, flow: str = "new_infections") -> list[pd.DataFrame]:
        """Per million, by date and by the seeds that all these arms have."""
        tables = [self._rates[arm][flow].unstack("seed") for arm in arms]
        seeds = functools.reduce(pd.Index.intersection, (table.columns for table in tables))
        return [table[seeds] for table in tables]

    def change(self, arm: str, start: pd.Timestamp, flow: str = "new_infections") -> Effect:
        """In percent of the baseline, from `start` to the end."""
        changed, baseline = (r[start:].sum() for r in self.rates(arm, BASELINE, flow=flow))
        return ratio(100 * (changed - baseline), baseline)

    def averted(self, game: Game) -> dict[str, pd.DataFrame]:
        """Each player's Shapley value of the infections averted, by day of 2021 and seed.

        The value is linear in the payoff, so these days add up to the value of the whole period.
        """
        infections = dict(zip(game.arms, self.rates(*game.arms), strict=True))
        return shapley_values(lambda active: -infections[game.arm(active)][NEW_YEAR:], game.players)

    def shares(self, game: Game) -> dict[str, Effect]:
        """In percent of what all players avert together."""
        totals = pd.DataFrame({name: days.sum() for name, days in self.averted(game).items()})
        return {name: ratio(100 * totals[name], totals.sum(axis=1)) for name in game.players}


def ratio(above: pd.Series, below: pd.Series) -> Effect:
    return Effect(ratio_interval(above, below), len(above))


def mean(by_seed: pd.Series) -> Effect:
    return Effect(mean_interval(by_seed), len(by_seed))


def all_effects(arms: Arms) -> dict[str, Effect]:
    """Whatever the simulated arms allow. A share is named "<game>_<player>"."""
    found: dict[str, Effect] = {}
    for name, game in GAMES.items():
        if arms.has(*game.arms):
            found |= {f"{name}_{player}": share for player, share in arms.shares(game).items()}
    for arm in filter(arms.has, WORK + SCHOOLS + RANDOM_TESTS):
        found[arm] = arms.change(arm, AFTER_EASTER)
    for arm in filter(arms.has, RANDOM_TESTS):
        found[f"{arm}_tests"] = arms.change(arm, AFTER_EASTER, "rapid_tests")
    if arms.has("mandatory_tests"):
        found["mandatory_tests_last_week"] = arms.change("mandatory_tests", LAST_WEEK)
    if arms.has(NO_TESTS):
        found["no_tests"] = arms.change(NO_TESTS, NEW_YEAR)
    if arms.has("schools_open"):
        opened, baseline = arms.rates("schools_open", BASELINE)
        found["schools_open_incidence"] = mean((opened - baseline)[AFTER_EASTER:].mean())
    for arm in filter(arms.has, (f"forecast_{timing}" for timing in FORECASTS)):
        found[arm] = mean(smooth(arms.rates(arm, flow="new_recorded")[0]).iloc[-1])
    if arms.has(*GAMES["factors"].arms):
        found |= _single_factors(arms)
    return found


def _single_factors(arms: Arms) -> dict[str, Effect]:
    """The paper's two statements on factors alone, and other readings of that on 1 April."""
    daily = arms.rates(*(factor_arm(active) for active in ([], ["rapid_tests"], ["seasonality"])))
    none, tests, seasons = (smooth(rates).loc["2021-04-01"] for rates in daily)
    none_that_day, tests_that_day, _ = (rates.loc["2021-04-01"] for rates in daily)
    return {
        "tests_alone": ratio(100 * (none - tests), none),
        "tests_alone_that_day": ratio(100 * (none_that_day - tests_that_day), none_that_day),
        "tests_alone_reversed": ratio(100 * (none - tests), tests),
        "seasonality_alone_in_april": ratio(100 * (none - seasons), none),
        "seasonality_alone": ratio(smooth(daily[0]).iloc[-1], smooth(daily[2]).iloc[-1]),
    }


def switch_effects(variants: Mapping[str, Runs]) -> dict[str, Effect]:
    """On all infections, in percent of those under the published variant with the same seeds."""
    totals = {name: runs["new_infections"].sum() for name, runs in variants.items()}
    baseline = totals.pop("as_published")
    return {name: ratio(100 * (total - baseline), baseline) for name, total in totals.items()}


def read_effects(paths: Mapping[str, list[Path]]) -> dict[str, dict[str, Effect]]:
    return {name: all_effects(Arms.read(files)) for name, files in paths.items()}
