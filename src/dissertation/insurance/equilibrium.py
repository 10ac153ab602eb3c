"""The insurance tax, pension and transfer that balance the government's three budgets."""

import warnings
from contextlib import suppress
from dataclasses import astuple, dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from dissertation.insurance.cohort import Cohort
from dissertation.insurance.model import Array, Economy, Fiscal, Grid, Policy, require_room
from dissertation.insurance.problem import Plan, StateSpace

TOLERANCE = 1e-8  # an error of 1e-4 in the tax is worth 0.01 percent of consumption
MOST_PASSES = 80
MASS_WORTH_A_WARNING = 1e-3
ERROR_WORTH_A_WARNING = 0.02  # in the level of consumption; most of it cancels in a gain
ROUGH = {"human_capital": 5, "assets": 24}


@dataclass(frozen=True, repr=False)
class Equilibrium:
    """A policy with the behavior and the taxes that go with it. Tables have a row for each type.

    Attributes:
        economy, policy, grid: What `solve_equilibrium` was given.
    """

    economy: Economy
    policy: Policy
    grid: Grid
    _cohorts: list[Cohort] = field(compare=False)

    @property
    def fiscal(self) -> pd.DataFrame:
        """Insurance tax, pension and transfer. They differ by type only if budgets do."""
        rows = [cohort.fiscal for cohort in self._cohorts]
        return self._by_type(rows, ["insurance_tax", "pension", "transfer"])

    @property
    def budgets(self) -> pd.DataFrame:
        """Present values per head of what a type pays into each program, less what it draws."""
        rows = [cohort.budgets for cohort in self._cohorts]
        return self._by_type(rows, ["insurance", "pension", "general"])

    @property
    def values(self) -> pd.DataFrame:
        """Expected utility at entry, and its parts from consumption and from leisure."""
        rows = [(c.value, c.value - c.leisure_value, c.leisure_value) for c in self._cohorts]
        return self._by_type(rows, ["total", "consumption", "leisure"])

    @property
    def mass_at_edges(self) -> pd.DataFrame:
        """The largest share of a type, in any period, at an end where a grid cuts it off."""
        rows = [cohort.mass_at_edges for cohort in self._cohorts]
        return self._by_type(rows, ["max_assets", "min_human_capital"])

    @cached_property
    def profiles(self) -> pd.DataFrame:
        """Means and medians by type and period.

        `searching` is the share without a job before search, and `unemployed` after it. Income is
        the gross wage or the benefit. `replacement_rate` is the mean over those who draw benefits.
        """
        tables = [cohort.profiles() for cohort in self._cohorts]
        return pd.concat(tables, keys=self.economy.names, names=["type"])

    def __repr__(self) -> str:
        return self.fiscal.join(self.values["total"].rename("value")).round(5).to_string()

    def _by_type(self, rows: list, columns: list[str]) -> pd.DataFrame:
        return pd.DataFrame(rows, pd.Index(self.economy.names, name="type"), columns)


class Government:
    """Balances budgets for one policy after another, starting each time from the last taxes.

    With `targets`, types by programs, each type has its own taxes and keeps these net payments.
    """

    def __init__(
        self, economy: Economy, grid: Grid, targets: Array | None = None, *, keep: bool = False
    ) -> None:
        self.economy = economy
        self.keep = keep
        self.spaces = [StateSpace(economy, worker, grid) for worker in economy.types]
        count = len(self.spaces)
        self.targets = np.zeros((count, 3)) if targets is None else targets
        # Row k averages over the types that share a budget with type k.
        self.pooling = np.tile(economy.shares, (count, 1)) if targets is None else np.eye(count)
        self.fiscal = np.tile(self._full_employment_guess(), (count, 1))
        self.plans: list[Plan] = []
        self.wage = float(economy.shares @ [space.wages[0, -1] for space in self.spaces])
        self.units = np.array([1, self.wage, self.wage])  # in which the three are of like size

    def respond(self, policy: Policy, rates: Array) -> list[Cohort]:
        """Behavior at the present taxes."""
        if not self.plans or self.plans[0].position.shape[1] != policy.duration + 2:
            self._allocate(policy)
        inputs = zip(self.spaces, rates, self.fiscal, self.plans, strict=True)
        return [
            Cohort.solve(space, policy, own_rates, fiscal, plan)
            for space, own_rates, fiscal, plan in inputs
        ]

    def balance(self, policy: Policy, tolerance: float = TOLERANCE) -> list[Cohort]:
        """Given behavior the budgets are linear in the taxes: solve them, and let it respond."""
        rates = policy.rates(self.economy)
        economy = self.economy
        tried: list[Array] = []
        steps: list[Array] = []
        for _ in range(MOST_PASSES):
            cohorts = self.respond(policy, rates)
            bases = self.pooling @ np.array([cohort.bases for cohort in cohorts])
            if np.any(bases[:, 0] <= 0):
                raise ValueError("The insurance budget cannot balance: nobody works and pays in.")
            step = -self.pooling @ self.surpluses(cohorts) / bases / self.units
            if np.abs(step).max() < tolerance:
                return cohorts
            needed = (self.fiscal + step)[:, 0].max()
            if needed >= 1 - economy.pension_tax - economy.income_tax:
                raise ValueError(
                    f"The insurance budget cannot balance: it calls for a tax of {needed:.0%}, "
                    "which leaves no wage after the other taxes. Lower or shorten the benefits."
                )
            tried = [*tried[-3:], self.fiscal / self.units]
            steps = [*steps[-3:], step]
            self.fiscal = _extrapolate(tried, steps) * self.units
        raise ValueError(
            f"The budgets cannot balance: after {MOST_PASSES} passes the taxes still move by "
            f"{np.abs(step).max():.1e}, at an insurance tax of {needed:.1%}."
        )

    def surpluses(self, cohorts: list[Cohort]) -> Array:
        return np.array([cohort.budgets for cohort in cohorts]) - self.targets

    def _allocate(self, policy: Policy) -> None:
        """Types of one shape share their working memory, unless derivatives will need it."""
        plans = {}
        self.plans = []
        for index, space in enumerate(self.spaces):
            key = index if self.keep else space.wages.shape
            if key not in plans:
                plans[key] = space.empty_plan(policy, keep=self.keep)
            self.plans.append(plans[key])

    def _full_employment_guess(self) -> Array:
        economy = self.economy
        first = self.spaces[0]
        discount = first.discount[:-1]
        retired = first.discount[-1] * first.retirement.periods
        earnings = economy.shares @ [discount @ space.wages[:, -1] for space in self.spaces]
        pension = economy.pension_tax * earnings / retired
        return np.array([0, pension, economy.income_tax * earnings / (discount.sum() + retired)])


def _extrapolate(tried: list[Array], steps: list[Array]) -> Array:
    """Anderson's acceleration, once the steps are small and shrinking."""
    plain = tried[-1] + steps[-1]
    sizes = [np.abs(step).max() for step in steps]
    if len(steps) == 1 or sizes[-1] > min(sizes[-2], 1e-2):
        return plain
    points, moves = (np.reshape(history, (len(steps), -1)) for history in (tried, steps))
    weights = np.linalg.lstsq(np.diff(moves, axis=0).T, moves[-1], rcond=1e-8)[0]
    return plain - (weights @ np.diff(points + moves, axis=0)).reshape(plain.shape)


def solve_equilibrium(
    economy: Economy,
    policy: Policy = Policy(),
    *,
    grid: Grid = Grid(),
    keep_budgets_of: Equilibrium | None = None,
    fiscal: Fiscal | None = None,
) -> Equilibrium:
    """Solve all types' problems and balance each of the three budgets over the whole cohort.

    Warns if more than 0.1% of a type reaches an end of a grid, or if the grid is too coarse for
    the curvature of utility.

    Args:
        economy: The types, preferences and fixed taxes.
        policy: The benefits; by default half the wage for four periods.
        grid: The nodes on which to solve.
        keep_budgets_of: If given, each type has its own taxes, which keep its net payments to each
            program as they are in that equilibrium.
        fiscal: If given, these are the taxes, and nothing is balanced.

    Example:
        >>> from dissertation import insurance
        >>> grid = insurance.Grid(human_capital=8, assets=30)
        >>> economy = insurance.us_economy()
        >>> equilibrium = insurance.solve_equilibrium(economy, grid=grid)
        >>> equilibrium.fiscal.loc["low"].round(2).to_dict()
        {'insurance_tax': 0.01, 'pension': 0.69, 'transfer': 0.21}
    """
    require_room(economy, policy, grid)
    targets = None
    if keep_budgets_of is not None:
        if fiscal is not None:
            raise ValueError("Give either fiscal or keep_budgets_of: each sets the taxes.")
        if keep_budgets_of.economy.names != economy.names:
            raise ValueError("keep_budgets_of has other types than this economy.")
        targets = keep_budgets_of.budgets.to_numpy()
    government = Government(economy, grid, targets)
    if fiscal is not None:
        government.fiscal[:] = astuple(fiscal)
        cohorts = government.respond(policy, policy.rates(economy))
    else:
        if grid.assets * grid.human_capital > 4 * np.prod(list(ROUGH.values())):
            rough = Government(economy, replace(grid, **ROUGH), targets)
            with suppress(ValueError):  # only the full grid may refuse
                rough.balance(policy, tolerance=1e-3)
                government.fiscal = rough.fiscal
        cohorts = government.balance(policy)
    result = Equilibrium(economy, policy, grid, cohorts)
    for end, masses in result.mass_at_edges.items():
        if masses.max() > MASS_WORTH_A_WARNING:
            warnings.warn(
                f"{masses.max():.2%} of type {masses.idxmax()!r} reaches the grid's {end}. "
                f"Widen the grid with Grid({end}=...), or give it more nodes.",
                stacklevel=2,
            )
    if (error := max(cohort.grid_error for cohort in cohorts)) > ERROR_WORTH_A_WARNING:
        warnings.warn(
            f"At a risk_aversion of {economy.risk_aversion:g}, values on this grid are off by "
            f"{min(error, 1):.0%} of consumption or more. Give Grid(assets=...) more nodes.",
            stacklevel=2,
        )
    return result
