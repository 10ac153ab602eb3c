"""Beyond the paper: grids, the welfare surface, benefit duration and who pays the tax."""

from dataclasses import replace

import numpy as np
import pandas as pd

from dissertation.insurance import Equilibrium, evaluate_policy, optimize_policy
from dissertation.insurance.chapter.inputs import Nodes
from dissertation.insurance.chapter.published import Published
from dissertation.insurance.chapter.readings import Reading, evaluate_reforms, summarize
from dissertation.insurance.chapter.runs import grid_of, quiet_if_tiny


def refine_grid(published: Published, sizes: list[Nodes]) -> pd.DataFrame:
    rows = []
    for nodes in sizes:
        with quiet_if_tiny(nodes):
            reading = Reading("", "", "", published.economy)
            gains = evaluate_reforms(published, reading, grid_of(nodes))
        baseline = gains["A"].baseline
        row = {"human_capital": nodes[0], "assets": nodes[1]}
        value = baseline.economy.shares @ baseline.values["total"]
        edges = baseline.mass_at_edges.max().to_dict()
        rows.append(row | summarize(published, gains) | {"value": value} | edges)
    return pd.DataFrame(rows)


def map_welfare(baseline: Equilibrium, points: int) -> pd.DataFrame:
    """Gains over floor and rate, without a cap."""
    rows = []
    for rate in np.linspace(0, 0.7, points):
        for floor in np.linspace(0.2, 0.9, points):
            policy = replace(baseline.policy, rate=rate, floor=floor)
            gain = evaluate_policy(baseline.economy, policy, baseline=baseline).ex_ante
            rows.append({"rate": rate, "floor": floor, "gain": gain})
    return pd.DataFrame(rows)


def vary_duration(baseline: Equilibrium, durations: list[int], most: int) -> pd.DataFrame:
    """For each duration the baseline's rate, the best rate and the best flat amount."""
    rows, economy = [], baseline.economy
    for duration in durations:
        policy = replace(baseline.policy, duration=duration)
        rate, flat = (
            optimize_policy(economy, c, baseline=baseline, template=policy, max_evaluations=most)
            for c in ("rate", "flat")
        )
        rows.append(
            {
                "duration": duration,
                "gain": evaluate_policy(economy, policy, baseline=baseline).ex_ante,
                "rate": rate.policy.rate,
                "rate_gain": rate.evaluation.ex_ante,
                "amount": flat.policy.floor,
                "flat_gain": flat.evaluation.ex_ante,
                "converged": rate.converged and flat.converged,
            }
        )
    return pd.DataFrame(rows)


def exempt_the_young(baseline: Equilibrium, first_periods: list[int]) -> pd.DataFrame:
    rows = []
    for first in first_periods:
        policy = replace(baseline.policy, tax_from=first)
        result = evaluate_policy(baseline.economy, policy, baseline=baseline)
        tax = result.reform.fiscal["insurance_tax"].iloc[0]
        rows.append({"tax_from": first, "gain": result.ex_ante, "tax": tax})
    return pd.DataFrame(rows)
