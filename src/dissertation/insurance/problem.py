"""One type's problem laid out on grids.

Arrays run over (period, state, human capital, assets). After search, state 0 is employed, states
1 to `duration` draw benefits and the last has exhausted them. Before search, state 0 has kept its
job, and every other state holds the searchers who will be in that state if they fail.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dissertation.insurance.model import Array, Economy, Grid, Policy, WorkerType
from dissertation.numerics.utility import NEAR_LOG, marginal_utility, power_utility

# Nodes crowd at the borrowing limit and at the unbroken career, where the workers are.
ASSET_CROWDING = 2.5
HUMAN_CAPITAL_CROWDING = 2.0


class Primitives(NamedTuple):
    """Preferences, the return after tax and the search technology."""

    discount: float
    gross_return: float
    risk_aversion: float
    leisure_curvature: float
    leisure_weight: float
    search_slope: float
    search_intercept: float


class LawOfMotion(NamedTuple):
    """Next period's human capital lies between node `lower` and the next, which gets `weight`."""

    lower: NDArray[np.int64]  # period, employed (0) or not (1), node
    weight: Array
    separation: Array


class Problem(NamedTuple):
    """What the compiled passes read."""

    primitives: Primitives
    motion: LawOfMotion
    assets: Array
    income: Array  # period, state, node
    retired_value: Array
    retired_marginal: Array
    entry: int  # the node of initial assets


class Plan(NamedTuple):
    """What the compiled passes write. Unless all periods are kept, the last three are recycled."""

    position: Array  # next assets as a fractional node: 3.25 is a quarter of the way from 3 to 4
    effort: Array
    continuation: Array  # discounted expected value of next assets
    slope: Array  # its derivative
    pool: Array  # the cohort's distribution before search


@dataclass(frozen=True)
class Retirement:
    """Present values at retirement under the rule of flat consumption."""

    annuity: float  # consumption per unit of assets
    periods: float  # of one unit in each period
    assets: float  # of the assets held in each period, per unit brought in

    @classmethod
    def of(cls, economy: Economy) -> "Retirement":
        periods = np.arange(economy.retired_periods)
        still_to_pay = np.cumsum(gross_return(economy) ** -(periods + 1.0))[::-1]
        discount = economy.discount_factor**periods
        annuity = 1 / still_to_pay[0]
        return cls(annuity, discount.sum(), annuity * discount @ still_to_pay)


class StateSpace:
    """The grids of one type, which no policy changes."""

    def __init__(self, economy: Economy, worker: WorkerType, grid: Grid) -> None:
        self.economy = economy
        self.worker = worker
        self.retirement = Retirement.of(economy)
        self.discount = economy.discount_factor ** np.arange(economy.working_periods + 1.0)
        nodes = _human_capital_nodes(worker, economy.working_periods, grid)
        self.human_capital = nodes[:-1]
        self.wages = economy.wage_level * self.human_capital
        self.motion = _motion(worker, nodes)
        top = grid.max_assets or max(worker.initial_assets, 0) * 3 + self.wages.max() * (
            10 + self.retirement.periods / 2
        )
        self.assets, self.entry = _asset_nodes(economy.borrowing_limit, top, worker, grid.assets)
        preferences = (economy.risk_aversion, economy.leisure_curvature, economy.leisure_weight)
        search = (worker.search_slope, worker.search_intercept)
        numbers = (economy.discount_factor, gross_return(economy), *preferences, *search)
        self.primitives = Primitives(*map(float, numbers))

    def earlier_wages(self, policy: Policy) -> Array:
        """The base of the benefit, by period, period of the spell and node."""
        spell = np.arange(1.0, policy.duration + 1)
        loss = self.worker.depreciation
        factor = {
            "undepreciated": (1 - loss) ** -spell,
            "spell_start": (1 - loss) ** (1 - spell),
            "discounted": (1 + loss) ** -spell,
        }[policy.base]
        return self.wages[:, None, :] * factor[:, None]

    def benefits(self, policy: Policy, rates: Array) -> Array:
        return np.clip(rates[:, None, None] * self.earlier_wages(policy), policy.floor, policy.cap)

    def taxed_wages(self, policy: Policy) -> Array:
        """The base of the insurance tax."""
        if policy.tax_from >= len(self.wages):
            raise ValueError(f"Policy: tax_from is {policy.tax_from}, when all have retired.")
        return self.wages * (np.arange(len(self.wages)) >= policy.tax_from)[:, None]

    def retired_consumption(self, fiscal: Array) -> Array:
        return fiscal[1] + fiscal[2] + self.retirement.annuity * self.assets

    def problem(self, policy: Policy, rates: Array, fiscal: Array) -> Problem:
        """`fiscal` holds the insurance tax, the pension and the transfer."""
        economy = self.economy
        periods, nodes = self.wages.shape
        income = np.full((periods, policy.duration + 2, nodes), float(fiscal[2]))
        income[:, 0] += (1 - economy.pension_tax - economy.income_tax) * self.wages
        income[:, 0] -= fiscal[0] * self.taxed_wages(policy)
        income[:, 1:-1] += self.benefits(policy, rates)
        consumption = self.retired_consumption(fiscal)
        self._check_limit(income.min(), consumption[0])
        sigma = economy.risk_aversion
        retired = self.retirement
        with np.errstate(over="ignore"):  # see `require_sound`
            # The rule is not optimal, so the marginal value is its derivative and not R u'(c).
            marginal = retired.periods * retired.annuity * marginal_utility(consumption, sigma)
            value = retired.periods * power_utility(consumption, sigma)
        return Problem(
            self.primitives, self.motion, self.assets, income, value, marginal, self.entry
        )

    def empty_plan(self, policy: Policy, *, keep: bool) -> Plan:
        periods, nodes = self.wages.shape
        shape = (policy.duration + 2, nodes, len(self.assets))
        lengths = (periods, periods, periods + 1) if keep else (1, 1, 2)
        return Plan(*(np.zeros((length, *shape)) for length in (periods, periods, *lengths)))

    def require_sound(self, values: float | Array) -> None:
        """Above a curvature of 1 all utility is negative, unless the grid cannot follow it."""
        sigma = self.economy.risk_aversion
        is_wrong = sigma - 1 >= NEAR_LOG and np.max(values) > -np.finfo(float).tiny
        if is_wrong or not np.isfinite(values).all():
            raise ValueError(
                f"At a risk_aversion of {sigma:g}, the utility of type {self.worker.name!r} is too "
                f"curved for {len(self.assets)} nodes of assets, or leaves the range of numbers. "
                "Lower it, or give the grid more nodes."
            )

    def _check_limit(self, lowest_income: float, retired_consumption: float) -> None:
        limit = self.economy.borrowing_limit
        interest = abs(limit) * (self.primitives.gross_return - 1)
        opening = f"The borrowing limit {limit:g} cannot be repaid by type {self.worker.name!r}"
        if lowest_income <= interest:
            raise ValueError(
                f"{opening}: the lowest income, {lowest_income:.4g}, leaves nothing to consume "
                f"after interest of {interest:.4g}. Tighten the limit or raise the transfer."
            )
        if retired_consumption <= 0:
            raise ValueError(
                f"{opening}: who retires with this debt would consume {retired_consumption:.4g}. "
                "Tighten the limit or raise the pension."
            )


def gross_return(economy: Economy) -> float:
    return 1 + (1 - economy.income_tax) * (1 / economy.discount_factor - 1)


def _after_work(worker: WorkerType, level: Array) -> Array:
    return (1 - worker.depreciation) * level + worker.learning * level**worker.curvature


def _human_capital_nodes(worker: WorkerType, periods: int, grid: Grid) -> Array:
    """Nodes that move with the unbroken career, so that it is never interpolated."""
    top = np.full(periods + 1, float(worker.initial_human_capital))
    for period in range(periods):
        top[period + 1] = _after_work(worker, top[period])
    if worker.learning == 0:
        return top[:, None]
    # A margin of one percent keeps the nodes apart at entry.
    never_worked = top[0] * (1 - worker.depreciation) ** np.arange(periods + 1) * 0.99
    bottom = np.maximum(never_worked, grid.min_human_capital * top)
    depth = np.linspace(1, 0, grid.human_capital) ** HUMAN_CAPITAL_CROWDING
    return top[:, None] - (top - bottom)[:, None] * depth


def _motion(worker: WorkerType, nodes: Array) -> LawOfMotion:
    today = nodes[:-1]
    count = nodes.shape[1]
    moved = np.stack([_after_work(worker, today), (1 - worker.depreciation) * today], axis=1)
    place = np.zeros_like(moved)
    if count > 1:
        for period, tomorrow in enumerate(nodes[1:]):
            place[period] = np.interp(moved[period], tomorrow, np.arange(count))
    lower = place.astype(np.int64)
    return LawOfMotion(lower, place - lower, worker.separation_rates(len(today)))


def _asset_nodes(limit: float, top: float, worker: WorkerType, count: int) -> tuple[Array, int]:
    start = worker.initial_assets
    if start >= top:
        raise ValueError(f"Type {worker.name!r} starts above the grid's max_assets of {top:g}.")
    steps = np.linspace(0, 1, count)
    entry = 0
    if start > limit:  # stretch the steps a little, so that one node is the initial assets
        at_start = ((start - limit) / (top - limit)) ** (1 / ASSET_CROWDING)
        entry = int(np.clip(round(at_start * (count - 1)), 1, count - 2))
        steps = np.interp(np.arange(count), [0, entry, count - 1], [0, at_start, 1])
    return limit + (top - limit) * steps**ASSET_CROWDING, entry
