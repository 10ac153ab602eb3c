"""What a user describes: the economy, a policy, taxes and the grid."""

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
Profile = float | Sequence[float]
BENEFIT_BASES = ("undepreciated", "spell_start", "discounted")


@dataclass(frozen=True, kw_only=True)
class WorkerType:
    """A permanent type of worker, with its `share` of a cohort.

    Human capital follows h' = (1 - depreciation) h + learning h^curvature in work, and only
    depreciates out of work. Effort s finds a job with probability
    min(search_intercept + search_slope s, 1). `separation` is the probability of losing a job at
    the end of a period: one number, one for each working period, or {period: rate}, through
    which a monotone cubic is laid and extended to both ends.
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
        """The separation rate in each working period."""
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

    Utility is CRRA in consumption (`risk_aversion`) plus `leisure_weight` times CRRA in leisure
    (`leisure_curvature`). The interest rate before tax is 1 / discount_factor - 1. Assets cannot
    fall below `borrowing_limit`. The pension tax falls on wages, the income tax on interest too.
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

    `rate` is a number, a sequence of knots, or {type name: either}. Knots are evenly spaced from
    entry to retirement, joined by a monotone cubic and then clipped to [0, 1]. So
    `working_periods + 1` knots set every period's rate freely.

    `base` backs the earlier wage out of human capital h in period m of a spell, with depreciation
    k: "undepreciated" is h / (1 - k)^m, "spell_start" is h / (1 - k)^(m - 1), and "discounted"
    is h / (1 + k)^m. Wages pay the insurance tax from period `tax_from` on.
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

    def rates(self, economy: Economy) -> Array:
        """Statutory replacement rates, types by working periods."""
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
    """The three numbers that balance the three budgets."""

    insurance_tax: float
    pension: float
    transfer: float

    def __post_init__(self) -> None:
        _check_ranges(self, dict.fromkeys(vars(self), "(-inf, inf)"), "Fiscal")


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Numbers of nodes, and the ends of the two grids.

    At each age, human capital runs from that of a worker who was never out of work down to
    `min_human_capital` times as much. `max_assets` is by default set from each type's wages.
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
