"""Competitive firms and the technology monopolists. Arrays are [case] or [case, sector]."""

from typing import NamedTuple

import numpy as np

from dissertation.demography.checks import Array
from dissertation.demography.economy import Economy
from dissertation.numerics.utility import log_ces


class Firms(NamedTuple):
    log_price_level: Array  # of the final good, which is the numeraire: zero in equilibrium
    output: Array  # Y
    goods_prices: Array  # π^Q
    machine_share: Array  # m, of the cost of the bundle of labor and machines
    labor: Array  # the demand for human capital
    machines: Array
    structures: Array
    profit: Array  # Π, before the cost of research


def solve_firms(
    economy: Economy,
    interest_rate: Array,
    wages: Array,
    technology: Array,
    cost_factor: Array,
    capital: Array,
) -> Firms:
    """Unit costs, and the demands at the level of output that employs all `capital`."""
    alpha, nu, eta = economy.input_weight, economy.bundle_weight, economy.labor_weight
    sigma, psi = economy.machine_elasticity, economy.sector_elasticity
    machine_rent = interest_rate[:, None] + economy.machine_depreciation
    structure_rent = interest_rate[:, None] + economy.structure_depreciation
    license_price = cost_factor[:, None] * economy.license_cost / (1 - alpha)  # elasticity 1/α

    # Logarithms of prices, equations (2.31) to (2.33).
    of_labor, of_machines = np.log(wages / eta), np.log(machine_rent / (technology * (1 - eta)))
    of_both = np.stack([of_labor, of_machines], -1)
    of_bundle = np.column_stack(
        [log_ces(of_both[:, j], np.array([w, 1 - w]), 1 - sigma[j]) for j, w in enumerate(eta)]
    )
    of_inputs = nu * (of_bundle - np.log(nu)) + (1 - nu) * np.log(structure_rent / (1 - nu))
    of_goods = alpha * (of_inputs - np.log(alpha)) - np.log(economy.productivity)
    of_goods += (1 - alpha) * np.log(license_price / (1 - alpha))
    weighted = of_goods - np.log(economy.sector_weight)
    level = log_ces(weighted, economy.sector_weight, 1 - psi)

    share = (1 - eta) * np.exp((1 - sigma) * (of_machines - of_bundle))
    # E/Y, the spending on labor, machines and structures.
    spending = alpha * economy.sector_weight * np.exp((1 - psi) * (weighted - level[:, None]))
    machines = nu * share * spending / machine_rent
    structures = (1 - nu) * spending / structure_rent
    output = capital[:, None] / (machines + structures).sum(axis=1, keepdims=True)
    return Firms(
        log_price_level=level,
        output=output[:, 0],
        goods_prices=np.exp(of_goods),
        machine_share=share,
        labor=nu * (1 - share) * spending * output / wages,
        machines=machines * output,
        structures=structures * output,
        profit=(1 - alpha) * spending * output,
    )


def research_cost(economy: Economy, technology: Array, patents: Array) -> Array:
    """A(θ) C(Δ), the cost of Δ new patents."""
    spillover = (1 + technology) ** -economy.patent_spillover
    return economy.patent_cost * patents**economy.patent_curvature * spillover


def marginal_research_cost(economy: Economy, technology: Array, patents: Array) -> Array:
    return economy.patent_curvature * research_cost(economy, technology, patents) / patents


def patent_yield(
    economy: Economy, technology: Array, patents: Array, profit: Array, machine_share: Array
) -> Array:
    """What one more patent brings this period: profit at given inputs, and cheaper research."""
    more_profit = economy.bundle_weight * profit * machine_share / technology
    cheaper = economy.patent_spillover * research_cost(economy, technology, patents)
    return more_profit + cheaper / (1 + technology)
