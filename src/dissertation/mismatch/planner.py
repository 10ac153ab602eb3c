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


@dataclass(frozen=True)
class Market:
    """Arrays of periods by sectors, without gaps.

    A cell that is left out has no searchers and no vacancies. A source of heterogeneity that is
    switched off is the same in all sectors.
    """

    searchers: Array
    vacancies: Array
    efficiency: Array
    job_loss: Array  # the rate d per period
    productivity: Array
    alpha: float
    beta: float

    def with_only(self, sources: Collection[str]) -> "Market":
        """The same market with all other sources switched off."""
        same = np.ones((1, 1))
        return replace(
            self,
            efficiency=self.efficiency if "efficiency" in sources else same,
            job_loss=self.job_loss if "job_loss" in sources else same,
            productivity=self.productivity if "productivity" in sources else same,
        )

    @cached_property
    def job_value(self) -> Array:
        return self.productivity / (1 - self.beta * (1 - self.job_loss))

    @cached_property
    def total_searchers(self) -> Array:
        return self.searchers.sum(axis=1, keepdims=True)


def planner_searchers(market: Market) -> Array:
    """s*, as a softmax so that a small alpha does not overflow."""
    with np.errstate(divide="ignore"):  # log(0) is right: no vacancies, no searchers
        score = np.log(market.efficiency * market.job_value) / market.alpha
        score = score + np.log(market.vacancies)
    weight = np.exp(score - score.max(axis=1, keepdims=True))
    return weight * (market.total_searchers / weight.sum(axis=1, keepdims=True))


def searchers_moved(market: Market, searchers: Array) -> Array:
    """A net figure: each mover leaves one sector and joins another."""
    return np.abs(searchers - market.searchers).sum(axis=1) / 2


def gains(market: Market, searchers: Array, sampling_rate: float | None = None) -> dict[str, Array]:
    """The four measures in each period, if the observed searchers gave way to these.

    With a `sampling_rate`, they are corrected for the noise in the observed searchers.
    """
    power = 1 - market.alpha
    reach = market.efficiency * market.vacancies**market.alpha
    new = reach * searchers**power
    if sampling_rate is None:
        old = reach * market.searchers**power
    else:
        total = market.total_searchers
        new *= _unbiased_power(total, power, sampling_rate) / total**power
        old = reach * _unbiased_power(market.searchers, power, sampling_rate)
    weights = {
        "h_st": 1.0,
        "h_lt": 1 / market.job_loss,
        "y_st": market.productivity,
        "y_lt": market.job_value,
    }
    return {name: (q * new).sum(axis=1) / (q * old).sum(axis=1) - 1 for name, q in weights.items()}


def _unbiased_power(searchers: Array, power: float, sampling_rate: float) -> Array:
    """An estimate of s^power from a sample, free of the downward bias of a concave function.

    If the count n is Poisson with mean m, the mean of Gamma(n + 1) / Gamma(n + 1 - power) is
    m^power, up to a term that falls like exp(-m).
    """
    count = searchers * sampling_rate
    return poch(count + 1 - power, power) / sampling_rate**power
