"""Overlapping generations who choose sectors, and monopolists who choose each sector's technology.

People enter at age 0, work at ages 1..W and are retired up to age S. They survive age s with
probability ζ_s, and entrants grow at the rate n. In each period a worker draws a Fréchet shock ε_l
for every sector l, with shape κ and scale λ_l. With human capital h in sector j, the worker earns
ω_j ε_j h, saves the share τ^p of it, and chooses the sector of the next period:

    V_s(j, h, ε) = ((1 - τ^p) ω_j ε_j h)^(1-γ) / (1-γ) + β ζ_s max_l χ^{jl} E V_{s+1}(l, h', ε')

with h' = τ^{jl} ε_l h. Retirees consume the pension b h. `workers` has the closed form.

Sector j uses human capital H, machines M, structures K and licenses T, at the technology level θ:

    Q = φ (Z^ν K^(1-ν))^α T^(1-α),    Z = (η H^r + (1-η) (θM)^r)^(1/r),    r = 1 - 1/σ.

The final good Y, the numeraire, is a CES aggregate of the Q with weights ϱ and elasticity ψ.
Machines rent at ρ + δ^M and structures at ρ + δ^K, where ρ is the interest rate. A monopolist
sells the licenses at ξ / (1-α) for a profit Π, and buys new patents Δ at the cost

    I(θ, Δ) = ι Δ^ς_d (1+θ)^-ς_e,    with θ' = (1 - δ^θ) θ + Δ.

With J sectors, an equilibrium has 2J + 2 unknowns at each date: ρ, b, and ω and Δ by sector.
They solve

    the final good's unit cost = 1
    b = what the savings pay for (see `funds`)
    the demand for H = its supply, in each sector
    (1 + ρ') ∂I/∂Δ = ∂Π'/∂θ' - ∂I'/∂θ' + (1 - δ^θ) ∂I'/∂Δ', in each sector,

where a prime marks the next date. Output is such that machines and structures use all savings.
`Economy` names the parameter behind each symbol, and checks the conditions on it.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from dissertation.demography.checks import Array, as_numbers, require
from dissertation.numerics.checks import require_count
from dissertation.numerics.limits import require_memory
from dissertation.numerics.utility import NEAR_LOG, ROUNDING

PerSector = Any  # given as one number or one per sector; held as a read-only array (J,)
PerMove = Any  # given as one number or a matrix [from, to]; held as a read-only array

# The paper's symbol for each continuous parameter.
SYMBOLS = {
    "input_weight": "α", "bundle_weight": "ν", "labor_weight": "η", "sector_elasticity": "ψ",
    "machine_elasticity": "σ", "productivity": "φ", "sector_weight": "ϱ", "license_cost": "ξ",
    "patent_cost": "ι", "patent_curvature": "ς_d", "patent_spillover": "ς_e",
    "discount_factor": "β", "risk_aversion": "γ", "initial_human_capital": "h_0",
    "shock_shape": "κ", "shock_scale": "λ", "entry_transfer": "τ_0", "transfer": "τ",
    "entry_utility": "χ_0", "move_utility": "χ", "saving_rate": "τ^p",
    "machine_depreciation": "δ^M", "structure_depreciation": "δ^K", "patent_depreciation": "δ^θ",
}  # fmt: skip
PER_SECTOR = (
    "labor_weight", "machine_elasticity", "productivity", "sector_weight", "license_cost",
    "shock_scale", "entry_transfer", "entry_utility",
)  # fmt: skip
PER_MOVE = ("transfer", "move_utility")
_MAY_BE_ZERO = ("patent_spillover", "machine_depreciation", "structure_depreciation")
_SLACK = 1e-12  # the published ς_e lies on its bound


@dataclass(frozen=True, kw_only=True, eq=False)
class Economy:
    """Technology and preferences. The defaults are Table 2.3 of Heiler (2026).

    People enter at age 0, work at ages 1..W and are retired at ages W+1..S. Sector j makes

        Q = φ (Z^ν K^(1-ν))^α T^(1-α),   Z = CES_σ(η: H, 1-η: θM)

    from human capital H, machines M, structures K and licenses T. The final good is a CES
    aggregate of the Q with weights ϱ and elasticity ψ. Adding Δ to the technology level θ costs
    the sector's monopolist ι Δ^ς_d (1+θ)^-ς_e.

    A parameter by sector takes one number or one per sector. A parameter by move takes one number,
    a matrix [from, to], or W-1 matrices for the moves at ages 1..W-1. A value outside the model's
    conditions raises `ValueError`. Vary an economy with `dataclasses.replace`.

    Attributes:
        sectors: The sectors' names.
        working_periods, retired_periods: W and S - W.
        input_weight, bundle_weight: α and ν, in (0, 1).
        labor_weight: η by sector, in (0, 1).
        sector_elasticity: ψ. At 1 (Cobb-Douglas) the sector weights must sum to 1.
        machine_elasticity: σ by sector, in (0, 1]; 1 is the Cobb-Douglas limit.
        productivity, sector_weight: φ and ϱ by sector.
        license_cost: ξ by sector, the marginal cost of a license.
        patent_cost: ι.
        patent_curvature: ς_d, above 1 and at least 1 + ς_e.
        patent_spillover: ς_e, in [0, (1-ν)/2].
        discount_factor: β.
        risk_aversion: γ. At 1, utility is logarithmic, and every χ must be 1.
        initial_human_capital: h_0.
        shock_shape: κ > 1, of the Fréchet shocks to a worker's opportunities.
        shock_scale: λ by sector. None gives shocks of mean one.
        entry_transfer, transfer: τ_0 by sector and τ by move, which multiply human capital.
        entry_utility, move_utility: χ_0 by sector and χ by move. They multiply the value of the
            future, whose sign is that of 1-γ: a cost is χ > 1 if γ > 1 and χ < 1 if γ < 1.
        saving_rate: τ^p, the share of earnings that is saved.
        machine_depreciation, structure_depreciation, patent_depreciation: δ^M, δ^K and δ^θ.

    Example:
        >>> from dissertation import demography
        >>> economy = demography.Economy(machine_elasticity=[0.9, 0.3])
        >>> economy.sectors, economy.labor_weight.tolist()
        (('production', 'services'), [0.65, 0.65])
    """

    sectors: tuple[str, ...] = ("production", "services")
    working_periods: int = 45
    retired_periods: int = 35
    input_weight: float = 0.93
    bundle_weight: float = 0.75
    labor_weight: PerSector = 0.65
    sector_elasticity: float = 0.2
    machine_elasticity: PerSector = (0.8, 0.2)
    productivity: PerSector = 1.0
    sector_weight: PerSector = 0.5
    license_cost: PerSector = 0.05
    patent_cost: float = 0.005
    patent_curvature: float = 1.2
    patent_spillover: float = 0.125
    discount_factor: float = 0.95
    risk_aversion: float = 2.0
    initial_human_capital: float = 1.0
    shock_shape: float = 15.0
    shock_scale: PerSector = None
    entry_transfer: PerSector = 1.0
    transfer: PerMove = ((1.025, 0.85), (0.85, 1.025))
    entry_utility: PerSector = 1.0
    move_utility: PerMove = 1.0
    saving_rate: float = 0.1
    machine_depreciation: float = 0.05
    structure_depreciation: float = 0.02
    patent_depreciation: float = 0.05

    def __post_init__(self) -> None:
        names = tuple(self.sectors) if isinstance(self.sectors, tuple | list) else ()
        if not names or len(set(names)) < len(names):
            raise ValueError(f"sectors is {self.sectors!r}, but must list distinct names.")
        object.__setattr__(self, "sectors", names)
        require_count("working_periods", self.working_periods, 1)
        require_count("retired_periods", self.retired_periods, 1)
        size = f"An economy of {last_age(self):,} ages and {len(names):,} sectors"
        require_memory(8 * 20 * last_age(self) * len(names) ** 2, size)
        for name in SYMBOLS:
            if name != "shock_scale" or self.shock_scale is not None:
                object.__setattr__(self, name, _shaped(self, name))
        _check_conditions(self)


def last_age(economy: Economy) -> int:
    return economy.working_periods + economy.retired_periods


def shock_scale(economy: Economy) -> Array:
    """λ by sector, also where the economy leaves it open."""
    if economy.shock_scale is None:
        return np.full(len(economy.sectors), 1 / math.gamma(1 - 1 / economy.shock_shape))
    return economy.shock_scale


def mean_shock(economy: Economy) -> Array:
    """g = Γ(1 - 1/κ) λ."""
    return math.gamma(1 - 1 / economy.shock_shape) * shock_scale(economy)


def _shaped(economy: Economy, name: str) -> float | Array:
    value = as_numbers(name, getattr(economy, name))
    sectors = len(economy.sectors)
    shapes: list[tuple[int, ...]] = []
    if name in PER_SECTOR:
        shapes = [(sectors,)]
    elif name in PER_MOVE:
        shapes = [(sectors, sectors), (economy.working_periods - 1, sectors, sectors)]
    if value.ndim and value.shape not in shapes:
        others = "".join(f" or have shape {shape}" for shape in shapes)
        reason = f", as there are {sectors} sectors" if shapes else ""
        raise ValueError(f"{name} has shape {value.shape}, but must be one number{others}{reason}.")
    if not shapes:
        return float(value)
    value = value if value.ndim else np.full(shapes[0], value)
    value.flags.writeable = False
    return value


def _check_conditions(economy: Economy) -> None:
    def check(name: str, holds: Any, condition: str) -> None:
        require(name, getattr(economy, name), holds, f"satisfy {condition}")

    for name, symbol in SYMBOLS.items():
        if (value := getattr(economy, name)) is None:
            continue
        if name in _MAY_BE_ZERO:
            check(name, value >= 0, f"{symbol} ≥ 0")
        else:
            check(name, value > 0, f"{symbol} > 0")
        if name.endswith("depreciation"):
            check(name, value <= 1, f"{symbol} ≤ 1")
        if name in ("input_weight", "bundle_weight", "labor_weight", "saving_rate"):
            check(name, value < 1, f"{symbol} < 1")

    gamma, kappa = economy.risk_aversion, economy.shock_shape
    for name in ("entry_utility", "move_utility"):
        check(
            name,
            np.abs(np.log(getattr(economy, name))) * NEAR_LOG <= abs(1 - gamma),
            "χ = 1 if risk_aversion is at or next to 1: a factor on utility has no limit there",
        )
    check("shock_shape", kappa > 1 - gamma, "κ > 1 - γ, or expected utility is infinite")
    check("shock_shape", kappa > 1, "κ > 1, or expected earnings are infinite")
    check(
        "machine_elasticity",
        economy.machine_elasticity <= 1 + _SLACK,
        "σ < 1, or σ = 1 as its limit: beyond, profit need not be concave in technology",
    )
    spillover, curvature = economy.patent_spillover, economy.patent_curvature
    bound = (1 - economy.bundle_weight) / 2
    check("patent_spillover", spillover <= bound + _SLACK, f"ς_e ≤ (1 - ν)/2 = {bound:g}")
    check("patent_curvature", curvature > 1, "ς_d > 1")
    check(
        "patent_curvature",
        curvature >= 1 + spillover - _SLACK,
        f"ς_d ≥ 1 + ς_e = {1 + spillover:g}",
    )
    if abs(economy.sector_elasticity - 1) < NEAR_LOG:
        total = economy.sector_weight.sum()
        require("The sum of sector_weight", total, abs(total - 1) <= ROUNDING, "be 1 if ψ = 1")
