"""What the scenarios change, with Monte Carlo intervals over the seeds that their arms share."""

import functools
from collections.abc import Callable, Iterable, Sequence
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd

from dissertation.covid.chapter import config
from dissertation.covid.chapter.analysis.experiments import (
    AFTER_EASTER,
    BASELINE,
    CHANNELS,
    FACTORS,
    FORECASTS,
    NO_TESTS,
    PROFILES,
    RANDOM_TESTS,
    SCHOOLS,
    WORK,
    channel_arm,
    factor_arm,
)
from dissertation.covid.chapter.analysis.fit import Fit
from dissertation.covid.chapter.config import BRANCHES, NEW_YEAR
from dissertation.covid.chapter.data.series import smooth
from dissertation.covid.intervals import (
    NOT_NEGATIVE,
    UNLIMITED,
    Interval,
    Limits,
    change_interval,
    mean_interval,
    ratio_interval,
)
from dissertation.numerics.shapley import coalitions, shapley_values
from dissertation.pipeline.declare import step, steps

# The arms whose paths are shown side by side.
COMPARED = {
    "factors": (factor_arm([]), *(factor_arm([factor]) for factor in FACTORS), BASELINE),
    "work": (BASELINE, *WORK),
    "schools": (BASELINE, *SCHOOLS),
    "random_tests": (BASELINE, *RANDOM_TESTS),
    "forecasts": (BASELINE, *FORECASTS),
}
# The effect behind each row of targets.csv.
EFFECT_OF_TARGET = {
    **{f"shapley_{factor}": f"factors_{factor}" for factor in FACTORS},
    **{f"shapley_tests_{name}": f"channels_{name}" for name in ("private", "work", "school")},
    "shapley_tests_average_sensitivity": "average_rapid_tests",
    "shapley_tests_lower_sensitivity": "lower_envelope_rapid_tests",
    "tests_only_reduction_april_1": "tests_alone",
    "seasonality_only_factor_may_31": "seasonality_alone",
    "work_mandatory_tests": "mandatory_tests",
    "work_march_test_offers": "march_offers",
    "schools_open_with_tests": "schools_open",
    "schools_open_without_tests": "schools_untested",
    "schools_open_with_tests_incidence": "schools_open_incidence",
}
APRIL_1 = pd.Timestamp("2021-04-01")
AT_MOST_ALL = (-np.inf, 100.0)


class Effect(NamedTuple):
    interval: Interval
    n_runs: int

    @property
    def value(self) -> float:
        return self.interval.value


Effects = dict[str, Effect]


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

    def has(self, *arms: str) -> bool:
        return set(arms) <= set(self._rates)

    def rates(self, *arms: str, flow: str = "new_infections") -> list[pd.DataFrame]:
        """Per million, by date and by the seeds that all these arms have."""
        tables = [self._rates[arm][flow].unstack("seed") for arm in arms]
        seeds = functools.reduce(pd.Index.intersection, (table.columns for table in tables))
        return [table[seeds] for table in tables]

    def change(self, arm: str, start: pd.Timestamp, flow: str = "new_infections") -> Effect:
        """In percent of the baseline, from `start` to the end."""
        return change(*(r[start:].sum() for r in self.rates(arm, BASELINE, flow=flow)))

    def averted(self, game: Game) -> dict[str, pd.DataFrame]:
        """Each player's Shapley value of the infections averted, by day of 2021 and seed.

        The value is linear in the payoff, so these days add up to the value of the whole period.
        """
        infections = dict(zip(game.arms, self.rates(*game.arms), strict=True))
        return shapley_values(lambda active: -infections[game.arm(active)][NEW_YEAR:], game.players)

    def shares(self, game: Game) -> dict[str, Effect]:
        """In percent of what all avert together. A player that did harm would be below zero."""
        totals = pd.DataFrame({name: days.sum() for name, days in self.averted(game).items()})
        return {name: ratio(100 * totals[name], totals.sum(axis=1)) for name in game.players}


def ratio(above: pd.Series, below: pd.Series, within: Limits = UNLIMITED) -> Effect:
    return Effect(ratio_interval(above, below, within=within), len(above))


def change(after: pd.Series, before: pd.Series) -> Effect:
    return Effect(change_interval(after, before), len(after))


def fall(after: pd.Series, before: pd.Series) -> Effect:
    return ratio(100 * (before - after), before, AT_MOST_ALL)


def mean(by_seed: pd.Series, within: Limits = UNLIMITED) -> Effect:
    return Effect(mean_interval(by_seed, within=within), len(by_seed))


@steps({path: {"branches": BRANCHES[name]} for name, path in config.EFFECTS.items()})
def all_effects(branches: list[pd.DataFrame]) -> Effects:
    """Whatever the simulated arms allow. A share is named "<game>_<player>"."""
    arms = Arms(branches)
    found: Effects = {}
    for name, game in GAMES.items():
        if arms.has(*game.arms):
            found |= {f"{name}_{player}": share for player, share in arms.shares(game).items()}
    for arm in filter(arms.has, WORK + SCHOOLS + RANDOM_TESTS):
        found[arm] = arms.change(arm, AFTER_EASTER)
        found[f"{arm}_from_april_1"] = arms.change(arm, APRIL_1)
        weekly = (smooth(rates)[AFTER_EASTER:].sum() for rates in arms.rates(arm, BASELINE))
        found[f"{arm}_smoothed"] = change(*weekly)
    for arm in filter(arms.has, RANDOM_TESTS):
        found[f"{arm}_tests"] = arms.change(arm, AFTER_EASTER, "rapid_tests")
    if arms.has(NO_TESTS):
        found["no_tests"] = arms.change(NO_TESTS, NEW_YEAR)
    if arms.has("schools_open"):
        opened, baseline = arms.rates("schools_open", BASELINE)
        rise = opened - baseline
        found["schools_open_incidence"] = mean(rise[AFTER_EASTER:].mean())
        found["schools_open_incidence_from_april_1"] = mean(rise[APRIL_1:].mean())
        found["schools_open_incidence_smoothed"] = mean(smooth(rise)[AFTER_EASTER:].mean())
    for arm in filter(arms.has, FORECASTS):
        weekly_cases = smooth(arms.rates(arm, flow="new_recorded")[0])
        found[arm] = mean(weekly_cases.iloc[-1], NOT_NEGATIVE)
    if arms.has(*GAMES["factors"].arms):
        found |= _single_factors(arms)
    return found


def _single_factors(arms: Arms) -> dict[str, Effect]:
    """The paper's two statements on factors alone, and other readings of them."""
    daily = arms.rates(*(factor_arm(active) for active in ([], ["rapid_tests"], ["seasonality"])))
    none, tests, seasons = (smooth(rates).loc["2021-04-01"] for rates in daily)
    none_that_day, tests_that_day, _ = (rates.loc["2021-04-01"] for rates in daily)
    found = {
        "tests_alone": fall(tests, none),
        "tests_alone_that_day": fall(tests_that_day, none_that_day),
        "tests_alone_reversed": change(none, tests),
        "seasonality_alone_in_april": fall(seasons, none),
    }
    for suffix, flow in (("", "new_infections"), ("_recorded", "new_recorded")):
        pair = arms.rates(factor_arm([]), factor_arm(["seasonality"]), flow=flow)
        without, with_seasons = (smooth(rates).iloc[-1] for rates in pair)
        found[f"seasonality_alone{suffix}"] = ratio(without, with_seasons, NOT_NEGATIVE)
    for factor in FACTORS:
        pair = arms.rates(factor_arm([factor]), factor_arm([]))
        found[f"averted_by_{factor}"] = fall(*(rates[NEW_YEAR:].sum() for rates in pair))
    return found


@step(config.SWITCH_EFFECTS)
def switch_effects(variants: Annotated[dict[str, Fit], config.VARIANT_FITS]) -> Effects:
    """On all infections, in percent of those under the published variant with the same seeds."""
    totals = {name: fit.infections for name, fit in variants.items()}
    baseline = totals.pop("as_published")
    return {name: change(total, baseline) for name, total in totals.items()}


@step(config.PATHS)
def mean_paths(branches: Annotated[list[pd.DataFrame], BRANCHES["as_published"]]) -> pd.DataFrame:
    """The smoothed rates per million as an `Interval`, by family, flow, arm and date."""
    arms = Arms(branches)
    paths = {
        (family, flow, arm): pd.DataFrame(
            [mean_interval(day, within=NOT_NEGATIVE) for day in smooth(rates).to_numpy()],
            rates.index,
        )
        for family, names in COMPARED.items()
        for flow in ("new_infections", "new_recorded", "rapid_tests")
        for arm, rates in zip(names, arms.rates(*names, flow=flow), strict=True)
    }
    return pd.concat(paths, names=["family", "flow", "arm"]).sort_index()


@step(config.AVERTED)
def infections_averted(
    branches: Annotated[list[pd.DataFrame], BRANCHES["as_published"]],
) -> dict[str, pd.DataFrame]:
    """For each game, the smoothed Shapley values per million, by date and player."""
    arms = Arms(branches)
    return {
        name: pd.DataFrame({p: smooth(days).mean(axis=1) for p, days in arms.averted(game).items()})
        for name, game in GAMES.items()
    }
