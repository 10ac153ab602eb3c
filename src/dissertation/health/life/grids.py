"""The nodes on which the model is solved."""

import warnings
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dissertation.health.life.model import LifeCycle
from dissertation.numerics.checks import require_count, require_number

LEAST_LEISURE = 0.2  # as a share of the time that a worker has
LEAST_CASH = 2_000.0  # or the floor; a fixed grid keeps a floor that never binds without effect
ASSET_SHIFT, EARNINGS_SHIFT = 10_000.0, 30_000.0  # below these, nodes are about evenly spaced
N_TYPES = 5  # of the fixed effect
ORDINARY_GAMMA = 8.0  # up to here, a coarse grid is the user's choice
# The change in log utility between neighboring nodes. At the first, consumption is off by about
# 1%; soon after the second, interpolation gives utility the wrong sign.
STEEP, TOO_STEEP = 0.7, 1.2
MOST_DIGITS = 290  # of a utility; floats end at 308


@dataclass(frozen=True, kw_only=True)
class Grid:
    """Numbers of nodes, and where they end.

    Attributes:
        assets, average_earnings: The numbers of nodes of these two states.
        max_assets: In pounds. Beyond it, values and consumption are extrapolated.
        max_average_earnings: In pounds a period. Beyond it, only today's pension still rises.
        hours: Choices of positive hours are compared at these nodes and refined between them.
        shocks: Rouwenhorst nodes of the wage shock, for expectations. Simulated shocks are normal.
    """

    assets: int = 36
    average_earnings: int = 8
    hours: int = 13
    shocks: int = 7
    max_assets: float = 5e6
    max_average_earnings: float = 180_000.0

    def __post_init__(self) -> None:
        for name, least in (("assets", 8), ("average_earnings", 2), ("hours", 3), ("shocks", 2)):
            require_count(f"The number of nodes for {name}", getattr(self, name), least)
        require_number("max_assets", self.max_assets, f"({10 * LEAST_CASH}, inf)")
        require_number("max_average_earnings", self.max_average_earnings, "(0, inf)")

    def doubled(self) -> "Grid":
        """With twice the nodes in every dimension."""
        sizes = ("assets", "average_earnings", "hours", "shocks")
        return replace(self, **{name: 2 * getattr(self, name) for name in sizes})


class Nodes(NamedTuple):
    """Option 0 is not to work. Over the others, log leisure falls in equal steps from no hours."""

    assets: np.ndarray
    cash: np.ndarray  # evenly spaced in logs
    average: np.ndarray
    hours: np.ndarray  # [health, option]
    weight: np.ndarray  # [health, option]: utility is weight * consumption ** power
    power: float
    leisure_power: float
    time: np.ndarray  # [health]: what a worker divides between hours and leisure
    step: float


def nodes_of(model: LifeCycle, grid: Grid) -> Nodes:
    p = model.parameters
    step = -np.log(LEAST_LEISURE) / (grid.hours - 1)
    time = model.time_endowment - p.phi_p - p.phi_h * np.arange(2.0)
    leisure = np.column_stack(
        [time + p.phi_p, time[:, None] * np.exp(-step * np.arange(grid.hours))]
    )
    leisure_power = (1 - p.nu) * (1 - p.gamma)
    least_cash = min(LEAST_CASH, p.cmin_young, p.cmin_old)
    return Nodes(
        assets=_curved(grid.max_assets, ASSET_SHIFT, grid.assets),
        cash=np.geomspace(least_cash, grid.max_assets, grid.assets * 3 // 2),
        average=_curved(grid.max_average_earnings, EARNINGS_SHIFT, grid.average_earnings),
        hours=np.maximum(time[:, None] - leisure, 0),
        weight=leisure**leisure_power / (1 - p.gamma),
        power=float(p.nu * (1 - p.gamma)),
        leisure_power=float(leisure_power),
        time=time,
        step=float(step),
    )


def check_curvature(model: LifeCycle, nodes: Nodes) -> None:
    gamma = model.parameters.gamma
    if gamma <= ORDINARY_GAMMA:
        return
    digits = nodes.power * np.log10(100 * nodes.cash[-1])
    if -digits - nodes.leisure_power * np.log10(model.time_endowment) > MOST_DIGITS:
        raise ValueError(f"gamma is {gamma:g}, at which utility leaves the range of numbers.")
    cash_step = np.log(nodes.cash[1] / nodes.cash[0])
    steepness = -min(nodes.power * cash_step, nodes.leisure_power * nodes.step)
    message = (
        f"gamma is {gamma:g}, at which utility is too curved for this grid. Give it "
        f"{np.ceil(steepness / STEEP):.0f} times the nodes of assets and of hours."
    )
    if steepness > TOO_STEEP:
        raise ValueError(message)
    if steepness > STEEP:
        warnings.warn(message, stacklevel=4)


def _curved(top: float, shift: float, n: int) -> np.ndarray:
    return shift * np.expm1(np.linspace(0, np.log1p(top / shift), n))


def shock_chain(model: LifeCycle, n: int) -> tuple[np.ndarray, np.ndarray]:
    """Nodes [period, node] and transitions [period, from, to] with the AR(1)'s two moments at
    every age (Fella, Gallipoli and Pan, 2019)."""
    process = model.wage_process
    sd = np.sqrt(process.variances(model.periods[-1])[model.first_period - 1 :])
    sd = np.maximum(sd, 1e-8)
    stay = np.clip((1 + process.rho * sd[:-1] / sd[1:]) / 2, 0, 1)[:, None, None]
    matrix = np.ones((len(stay), 1, 1))
    for size in range(2, n + 1):
        larger = np.zeros((len(stay), size, size))
        larger[:, :-1, :-1] += stay * matrix
        larger[:, 1:, 1:] += stay * matrix
        larger[:, :-1, 1:] += (1 - stay) * matrix
        larger[:, 1:, :-1] += (1 - stay) * matrix
        matrix = larger / larger.sum(axis=2, keepdims=True)
    return sd[:, None] * np.linspace(-1, 1, n) * np.sqrt(n - 1), matrix


def wage_types(model: LifeCycle) -> tuple[np.ndarray, np.ndarray]:
    """The fixed effects and their shares, by Gauss-Hermite quadrature."""
    effects, shares = np.polynomial.hermite_e.hermegauss(N_TYPES if model.fixed_effect else 1)
    return effects * np.sqrt(model.wage_process.var_fixed_effect), shares / shares.sum()
