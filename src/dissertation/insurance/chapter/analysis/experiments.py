"""Beyond the paper: grids, the welfare surface, benefit duration and who pays the tax."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated

import numpy as np
import pandas as pd

from dissertation import insurance
from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.analysis.policies import (
    evaluate_reforms,
    quiet_if_tiny,
    solve_baseline,
)
from dissertation.insurance.chapter.analysis.readings import summarize
from dissertation.insurance.chapter.config import Nodes
from dissertation.insurance.chapter.data.published import Published
from dissertation.pipeline.declare import step


@step(config.GRIDS)
def refine_grid(
    published: Annotated[Published, config.PUBLISHED], sizes: list[Nodes] = config.ALL_GRIDS
) -> pd.DataFrame:
    rows = []
    for nodes in sizes:
        with quiet_if_tiny(nodes):
            baseline = solve_baseline(published, nodes)
            gains = evaluate_reforms(published, baseline)
        row = {"human_capital": nodes[0], "assets": nodes[1]}
        value = baseline.economy.shares @ baseline.values["total"]
        edges = baseline.mass_at_edges.max().to_dict()
        rows.append(row | summarize(published, gains) | {"value": value} | edges)
    return pd.DataFrame(rows)


@step(config.SURFACE)
def map_welfare(
    published: Annotated[Published, config.PUBLISHED],
    nodes: Nodes = config.SIDE_GRID,
    points: int = config.SURFACE_POINTS,
) -> pd.DataFrame:
    """Gains over floor and rate, without a cap."""
    rows = []
    with _wide_baseline(published, nodes) as baseline:
        for rate in np.linspace(0, 0.7, points):
            for floor in np.linspace(0.2, 0.9, points):
                policy = replace(baseline.policy, rate=rate, floor=floor)
                gain = insurance.evaluate_policy(
                    baseline.economy, policy, baseline=baseline
                ).ex_ante
                rows.append({"rate": rate, "floor": floor, "gain": gain})
    return pd.DataFrame(rows)


@step(config.DURATIONS)
def vary_duration(
    published: Annotated[Published, config.PUBLISHED],
    nodes: Nodes = config.SIDE_GRID,
    durations: list[int] = config.BENEFIT_QUARTERS,
    most: int = config.MAX_EVALUATIONS,
) -> pd.DataFrame:
    """For each duration the baseline's rate, the best rate and the best flat amount."""
    rows = []
    with _wide_baseline(published, nodes) as baseline:
        for duration in durations:
            policy = replace(baseline.policy, duration=duration)
            rate, flat = (
                insurance.optimize_policy(
                    baseline.economy, c, baseline=baseline, template=policy, max_evaluations=most
                )
                for c in ("rate", "flat")
            )
            rows.append(
                {
                    "duration": duration,
                    "gain": insurance.evaluate_policy(
                        baseline.economy, policy, baseline=baseline
                    ).ex_ante,
                    "rate": rate.policy.rate,
                    "rate_gain": rate.evaluation.ex_ante,
                    "amount": flat.policy.floor,
                    "flat_gain": flat.evaluation.ex_ante,
                    "converged": rate.converged and flat.converged,
                }
            )
    return pd.DataFrame(rows)


@step(config.FINANCING)
def exempt_the_young(
    published: Annotated[Published, config.PUBLISHED],
    nodes: Nodes = config.SIDE_GRID,
    first_periods: range = config.FIRST_TAXED_PERIODS,
) -> pd.DataFrame:
    rows = []
    with _wide_baseline(published, nodes) as baseline:
        for first in first_periods:
            policy = replace(baseline.policy, tax_from=first)
            result = insurance.evaluate_policy(baseline.economy, policy, baseline=baseline)
            tax = result.reform.fiscal["insurance_tax"].iloc[0]
            rows.append({"tax_from": first, "gain": result.ex_ante, "tax": tax})
    return pd.DataFrame(rows)


@contextmanager
def _wide_baseline(published: Published, nodes: Nodes) -> Iterator[insurance.Equilibrium]:
    """Generous benefits make spells long, and human capital falls further."""
    with quiet_if_tiny(nodes):
        yield solve_baseline(published, nodes, min_human_capital=0.35)
