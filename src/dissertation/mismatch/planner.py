"""The model: the planner's allocation of searchers, and what it gains.

Sector i turns v vacancies and s searchers into h = Phi phi v^alpha s^(1 - alpha) hires. A job
yields z each period and ends at the rate d, so it is worth w = z / (1 - beta (1 - d)). The planner
spreads the S searchers so that the last one adds as much to sum(w h) in every sector:

    s* = S v (phi w)^(1 / alpha) / sum(v (phi w)^(1 / alpha)).

Each measure is sum(q h*) / sum(q h) - 1, for its own weight q of a hire:

    h_st   1       hires
    h_lt   1 / d   periods of employment
    y_st   z       output in the first period
    y_lt   w       discounted output, which is the planner's objective

Both h and h* come from the matching function, so Phi cancels, as does the scale of z.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import poch

Array = NDArray[np.float64]
SOURCES = ("efficiency", "job_loss", "productivity")  # in which sectors may differ
HOMOGENEOUS = np.ones((1, 1))  # a trait in which they do not; it broadcasts


@dataclass(frozen=True)
class Stocks:
    """Searchers and vacancies by period and sector. A cell that is left out has none of either.

    What follows from them is the same in all eight configurations, so it is computed once.
    """

    searchers: Array
    vacancies: Array
    alpha: float

    @cached_property
    def total_searchers(self) -> Array:
        return self.searchers.sum(axis=1, keepdims=True)

    @cached_property
    def log_vacancies(self) -> Array:
        with np.errstate(divide="ignore"):  # log(0) is right: no vacancies, no searchers
            return np.log(self.vacancies)

    @cached_property
    def vacancy_factor(self) -> Array:
        return self.vacancies**self.alpha

    @cached_property
    def searcher_factor(self) -> Array:
        return self.searchers ** (1 - self.alpha)


@dataclass(frozen=True)
class Market:
    """The stocks and the sectors' traits, without gaps. One that is off is `HOMOGENEOUS`."""

    stocks: Stocks
    efficiency: Array
    job_loss: Array  # the rate d per period
    productivity: Array
    beta: float

    def with_only(self, sources: Collection[str]) -> "Market":
        """The same market with all other sources switched off."""
        return replace(
            self,
            efficiency=self.efficiency if "efficiency" in sources else HOMOGENEOUS,
            job_loss=self.job_loss if "job_loss" in sources else HOMOGENEOUS,
            productivity=self.productivity if "productivity" in sources else HOMOGENEOUS,
        )

    @cached_property
    def job_value(self) -> Array:
        return self.productivity / (1 - self.beta * (1 - self.job_loss))


def planner_scores(market: Market) -> Array:
    """log(s*), up to a constant for each period."""
    with np.errstate(divide="ignore"):  # by Poisson, a sector that never hires has no efficiency
        log_value = np.log(market.efficiency * market.job_value)
    return market.stocks.log_vacancies + log_value / market.stocks.alpha


def planner_searchers(market: Market) -> Array:
    """s*, as a softmax so that a small alpha does not overflow."""
    weight = planner_scores(market)
    weight -= weight.max(axis=1, keepdims=True)
    np.exp(weight, out=weight)
    weight *= market.stocks.total_searchers / weight.sum(axis=1, keepdims=True)
    return weight


def searchers_moved(market: Market, searchers: Array) -> Array:
    """A net figure: each mover leaves one sector and joins another."""
    change = searchers - market.stocks.searchers
    return np.abs(change, out=change).sum(axis=1) / 2


def gains(market: Market, searchers: Array, sampling_rate: float | None = None) -> dict[str, Array]:
    """The four measures in each period, if the observed searchers gave way to these.

    With a `sampling_rate`, they are corrected for the noise in the observed searchers.
    """
    stocks = market.stocks
    power = 1 - market.stocks.alpha
    hiring_capacity = market.efficiency * stocks.vacancy_factor
    new = searchers**power
    new *= (
        hiring_capacity  # in place, as elsewhere here: fresh memory costs more than the arithmetic
    )
    if sampling_rate is None:
        old = np.multiply(hiring_capacity, stocks.searcher_factor, out=hiring_capacity)
    else:
        total = stocks.total_searchers
        new *= _unbiased_power(total, power, sampling_rate) / total**power
        old = hiring_capacity * _unbiased_power(stocks.searchers, power, sampling_rate)
    weights = {
        "h_st": HOMOGENEOUS,
        "h_lt": 1 / market.job_loss,
        "y_st": market.productivity,
        "y_lt": market.job_value,
    }
    return {
        name: np.einsum("ti,ti->t", q, new) / np.einsum("ti,ti->t", q, old) - 1
        for name, q in weights.items()
    }


def _unbiased_power(searchers: Array, power: float, sampling_rate: float) -> Array:
    """An estimate of s^power from a sample, free of the downward bias of a concave function.

    If the count n is Poisson with mean m, the mean of Gamma(n + 1) / Gamma(n + 1 - power) is
    m^power, up to a term that falls like exp(-m).
    """
    count = searchers * sampling_rate
    return poch(count + 1 - power, power) / sampling_rate**power
