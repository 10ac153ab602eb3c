"""Saving and job search over the life cycle, under unemployment insurance (Heiler 2026, chapter 1).

A worker of a permanent type works in periods t = 0..T-1 and is then retired for T_R periods. The
state is assets a, human capital h and the period m = 1, 2, ... of a spell without work. In each
period those without a job search first; then all receive their income and consume.

After search, the values in work (E) and out of work (U) are

    E_t(h, a)    = max over a' of u(c) + β [(1 - δ_t) E_{t+1}(h', a') + δ_t S_{t+1}(1, h', a')]
        c + a' = R a + (1 - τ_ui - τ_p - τ_y) w h + z,      h' = (1 - k) h + α h^φ

    U_t(m, h, a) = max over a' of u(c) + β S_{t+1}(m + 1, h', a')
        c + a' = R a + b_t(m, h) + z,                       h' = (1 - k) h

with a' at or above the borrowing limit. Before search, the value without a job is

    S_t(m, h, a) = max over s of v(s) + p(s) E_t(h, a) + (1 - p(s)) U_t(m, h, a).

Everyone enters without a job, with the value S_0(1, h_0, a_0). At T, both E and S are the value of
retirement, in which consumption is constant: the pension, z, and the annuity that uses up a.

    u(c) = c^(1-σ) / (1-σ)                  σ: risk_aversion; log c if it is 1 (see `power_utility`)
    v(s) = ψ ((1-s)^(1-η) - 1) / (1-η)      ψ: leisure_weight, η: leisure_curvature
    p(s) = min(p_0 + p_1 s, 1)              p_0: search_intercept, p_1: search_slope
    R = 1 + (1 - τ_y) (1/β - 1)             β: discount_factor, τ_y: income_tax
    b_t(m, h) = max(floor, min(rate_t x earlier wage, cap)) while m <= duration, and then 0

    δ_t: separation    k: depreciation    α: learning    φ: curvature    w: wage_level
    τ_p: pension_tax   τ_ui: insurance_tax, due from period tax_from     z: transfer

Three budgets balance in present value over a cohort's life, discounted by β. τ_ui pays for the
benefits, τ_p for the pension, and τ_y, which also falls on interest, for the transfer. The planner
chooses b to maximize the mean of S_0 over types, while τ_ui, the pension and z keep them balanced.

This module holds what a user describes: the economy, a policy, taxes and the grid.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator

from dissertation.numerics.checks import require_choice, require_count, require_number
from dissertation.numerics.limits import require_memory

Array = NDArray[np.float64]
BYTES_PER_PERIOD = 8 * 10 * 2 * 2 * 8  # on the smallest grid; see require_room
LEAST_PERCENTAGE = 5  # smaller knots above 1 may serve to shape the clipped curve
Profile = float | Sequence[float]
BENEFIT_BASES = ("undepreciated", "spell_start", "discounted")


@dataclass(frozen=True, kw_only=True)
class WorkerType:
    """A permanent type of worker. Rates and probabilities are per period.

    Human capital follows h' = (1 - depreciation) h + learning h^curvature in work, and only
    depreciates out of work. Effort s, a share of the period's time, finds a job with probability
    min(search_intercept + search_slope s, 1).

    Attributes:
        name: Labels the type in results and in a policy's rates.
        share: Its share of a cohort. The shares of an economy sum to 1.
        initial_human_capital: h at entry. The wage is `Economy.wage_level` times h.
        learning: What a period of work adds to human capital at h = 1.
        curvature: The elasticity of that addition with respect to h, in [0, 1).
        depreciation: The share of human capital that is lost, in and out of work.
        search_slope: What a unit of effort adds to the probability of finding a job.
        search_intercept: That probability without effort.
        separation: The probability of losing a job at the end of a period: one number, one for
            each working period, or {period: rate}, through which a monotone cubic is laid and
            extended to both ends.
        initial_assets: Assets at entry, in the unit of wages.
    """

    name: str
    share: float
    initial_human_capital: float
    learning: float
    curvature: float
    depreciation: float
    search_slope: float
    search_intercept: float
    separation: Profile | Mapping[int, float]
    initial_assets: float = 0.0

    def __post_init__(self) -> None:
        ranges = {
            "share": "(0, 1]",
            "initial_human_capital": "(0, inf)",
            "learning": "[0, inf)",
            "curvature": "[0, 1)",
            "depreciation": "[0, 1)",
            "search_slope": "[0, inf)",
            "search_intercept": "[0, 1]",
            "initial_assets": "(-inf, inf)",
        }
        _check_ranges(self, ranges, f"Type {self.name!r}")

    def separation_rates(self, periods: int) -> Array:
        """The separation rate in each working period.

        Args:
            periods: The number of working periods.
        """
        given = self.separation
        values = np.array(list(given.values()) if isinstance(given, Mapping) else given, float)
        if values.size == 0 or not np.all((values >= 0) & (values <= 1)):
            raise ValueError(f"Type {self.name!r}: separation rates must lie in [0, 1].")
        if values.size == 1:
            return np.full(periods, values.item())
        if isinstance(given, Mapping):
            knots = sorted(given)
            spline = PchipInterpolator(knots, [given[knot] for knot in knots])
            return np.clip(spline(np.arange(periods)), 0, 1)
        if values.shape != (periods,):
            raise ValueError(
                f"Type {self.name!r} has {values.size} separation rates for {periods} working "
                "periods. Give one number, one for each period, or {period: rate}."
            )
        return values


@dataclass(frozen=True, kw_only=True)
class Economy:
    """Types, preferences and the taxes that the planner takes as given.

    The defaults are for quarters. Money is in the unit in which a period's wage is `wage_level`
    times human capital. Vary an economy with `dataclasses.replace`.

    Attributes:
        types: The types of workers.
        working_periods, retired_periods: The lengths of working life and of retirement.
        discount_factor: Per period. The interest rate before tax is 1 / discount_factor - 1.
        risk_aversion: Relative risk aversion in consumption; 1 gives log utility. Within a
            millionth of 1, values leave out the constant 1 / (1 - risk_aversion) of each period.
        leisure_curvature: The same curvature in leisure, which is 1 less search effort.
        leisure_weight: The weight of the utility of leisure beside that of consumption.
        wage_level: A period's wage for a unit of human capital.
        borrowing_limit: The lowest assets allowed, zero or negative.
        pension_tax: The share of wages that pays for pensions.
        income_tax: The share of wages and of interest that pays for the transfer.
    """

    types: Sequence[WorkerType]
    working_periods: int = 180
    retired_periods: int = 80
    discount_factor: float = 0.99
    risk_aversion: float = 2.0
    leisure_curvature: float = 2.0
    leisure_weight: float = 1.0
    wage_level: float = 1.0
    borrowing_limit: float = -1.12
    pension_tax: float = 0.05
    income_tax: float = 0.15

    def __post_init__(self) -> None:
        object.__setattr__(self, "types", tuple(self.types))
        _check_counts(self, {"working_periods": 1, "retired_periods": 1}, "Economy")
        life = self.working_periods + self.retired_periods
        require_memory(BYTES_PER_PERIOD * life, f"A life of {life:,} periods")
        positive = ("risk_aversion", "leisure_curvature", "leisure_weight", "wage_level")
        ranges = dict.fromkeys(positive, "(0, inf)") | {
            "discount_factor": "(0, 1]",
            "borrowing_limit": "(-inf, 0]",
            "pension_tax": "[0, 1)",
            "income_tax": "[0, 1)",
        }
        _check_ranges(self, ranges, "Economy")
        if abs(self.shares.sum() - 1) > 1e-6:
            listed = ", ".join(f"{worker.name}: {worker.share:g}" for worker in self.types)
            raise ValueError(f"The type shares sum to {self.shares.sum():g}, not 1 ({listed}).")
        if len(set(self.names)) < len(self.types):
            raise ValueError(f"Two types have the same name: {', '.join(self.names)}.")
        if self.pension_tax + self.income_tax >= 1:
            raise ValueError("The pension tax and the income tax together take the whole wage.")
        for worker in self.types:
            worker.separation_rates(self.working_periods)
            if worker.initial_assets < self.borrowing_limit:
                raise ValueError(f"Type {worker.name!r} starts below the borrowing limit.")

    @property
    def names(self) -> list[str]:
        return [worker.name for worker in self.types]

    @property
    def shares(self) -> Array:
        return np.array([worker.share for worker in self.types])


@dataclass(frozen=True, kw_only=True)
class Policy:
    """Pays max(floor, min(rate x earlier wage, cap)) for the first `duration` periods of a spell.

    Attributes:
        rate: The share of the earlier gross wage that is replaced: a number, a sequence of knots,
            or {type name: either}. Knots are evenly spaced from entry to retirement, joined by a
            monotone cubic and then clipped to [0, 1]. So `working_periods + 1` knots set every
            period's rate freely. A knot of 5 or more is taken for a percentage, and refused.
        floor, cap: The least and the largest benefit per period, in the unit of wages.
        duration: The periods of a spell in which benefits are paid.
        base: How the earlier wage is backed out of human capital h in period m of a spell, with
            depreciation k: "undepreciated" is h / (1 - k)^m, "spell_start" is h / (1 - k)^(m - 1),
            and "discounted" is h / (1 + k)^m.
        tax_from: The first period, counted from 0, in which wages pay the insurance tax.

    Example:
        >>> from dissertation import insurance
        >>> falling = insurance.Policy(rate=[0.8, 0.2])
        >>> falling.rates(insurance.us_economy())[0, [0, 90]].round(2).tolist()
        [0.8, 0.5]
    """

    rate: Profile | Mapping[str, Profile] = 0.5
    floor: float = 0.0
    cap: float = math.inf
    duration: int = 4
    base: Literal["undepreciated", "spell_start", "discounted"] = "undepreciated"
    tax_from: int = 0

    def __post_init__(self) -> None:
        _check_ranges(self, {"floor": "[0, inf)", "cap": "[0, inf]"}, "Policy")
        _check_counts(self, {"duration": 0, "tax_from": 0}, "Policy")
        if self.floor > self.cap:
            raise ValueError(f"The benefit floor {self.floor:g} lies above the cap {self.cap:g}.")
        require_choice("Policy: base", self.base, BENEFIT_BASES)
        for profile in self.rate.values() if isinstance(self.rate, Mapping) else [self.rate]:
            knots = np.array(profile, float)
            if knots.ndim > 1 or knots.size == 0 or not np.isfinite(knots).all():
                raise ValueError(
                    f"Policy: the rate {profile!r} is neither a number nor a sequence of knots. "
                    "Give rates by type as {name: knots}."
                )
            if knots.size == 1 and not 0 <= knots.item() <= 1:
                raise ValueError(f"Policy: rate is {knots.item():g}, but must lie in [0, 1].")
            if knots.max() >= LEAST_PERCENTAGE:
                raise ValueError(
                    f"Policy: rate has the knot {knots.max():g}, but rates are shares of the wage. "
                    f"Write {knots.max() / 100:g} for {knots.max():g}%."
                )

    def rates(self, economy: Economy) -> Array:
        """Statutory replacement rates, types by working periods.

        Args:
            economy: Gives the types and the length of working life.
        """
        rate = self.rate
        by_type = rate if isinstance(rate, Mapping) else dict.fromkeys(economy.names, rate)
        if set(by_type) != set(economy.names):
            raise ValueError(
                f"The policy has rates for {list(by_type)}, but the types are {economy.names}."
            )
        knots = [np.array(by_type[name], float, ndmin=1) for name in economy.names]
        return np.array([rate_profile(row, economy.working_periods) for row in knots])


@dataclass(frozen=True, kw_only=True)
class Fiscal:
    """The three numbers that balance the three budgets.

    Attributes:
        insurance_tax: The share of wages that pays for benefits.
        pension: What each retiree gets per period, in the unit of wages.
        transfer: What everyone gets per period, retirees included, in the same unit.
    """

    insurance_tax: float
    pension: float
    transfer: float

    def __post_init__(self) -> None:
        _check_ranges(self, dict.fromkeys(vars(self), "(-inf, inf)"), "Fiscal")


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Numbers of nodes, and the ends of the two grids.

    Attributes:
        human_capital, assets: The numbers of nodes.
        min_human_capital: The lowest node at each age, as a share of the human capital of a worker
            who was never out of work, which is the highest node.
        max_assets: The highest node, in the unit of wages. By default it is set from each type's
            wages.
    """

    human_capital: int = 20
    assets: int = 60
    min_human_capital: float = 0.5
    max_assets: float | None = None

    def __post_init__(self) -> None:
        _check_counts(self, {"human_capital": 2, "assets": 8}, "Grid")
        _check_ranges(self, {"min_human_capital": "(0, 1)"}, "Grid")
        if self.max_assets is not None:
            _check_ranges(self, {"max_assets": "(0, inf)"}, "Grid")


def require_room(economy: Economy, policy: Policy, grid: Grid) -> None:
    """Five tables over the states are held for a policy, and as many for its gradient."""
    periods = economy.working_periods
    spells = policy.duration + 2
    states = len(economy.types) * periods * spells * grid.human_capital * grid.assets
    require_memory(8 * 10 * states, f"A model of {states:,} states")


def rate_profile(knots: Array, periods: int) -> Array:
    """Rates in each period from knots along the first axis."""
    if len(knots) == 1:
        return np.clip(np.repeat(knots, periods, axis=0), 0, 1)
    spline = PchipInterpolator(np.linspace(0, periods, len(knots)), knots)
    return np.clip(spline(np.arange(periods)), 0, 1)


def _check_ranges(owner: Any, ranges: Mapping[str, str], place: str) -> None:
    for name, interval in ranges.items():
        require_number(f"{place}: {name}", getattr(owner, name), interval)


def _check_counts(owner: Any, minima: Mapping[str, int], place: str) -> None:
    for name, minimum in minima.items():
        require_count(f"{place}: {name}", getattr(owner, name), minimum)
