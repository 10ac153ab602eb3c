"""The printed policies, our optima and the two calibrations, as plain records."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any

import pandas as pd

from dissertation import ConvergenceWarning
from dissertation.insurance import (
    Equilibrium,
    Evaluation,
    Grid,
    calibrate,
    evaluate_policy,
    optimize_policy,
    solve_equilibrium,
)
from dissertation.insurance.chapter.inputs import REFORMS, TYPES, Nodes
from dissertation.insurance.chapter.published import TYPE_FIELDS, Published
from dissertation.insurance.optimum import Choice
from dissertation.insurance.welfare import Budgets

Record = dict[str, Any]
CHOICES: dict[str, Choice] = {
    "A": "rate",
    "B": "age",
    "C": "age_and_type",
    "D": "floor_and_cap",
    "C_fixed": "age_and_type",
}
# The first group holds the entrants, who all start without a job; the last is near retirement.
UNEMPLOYMENT_TARGET_AGES = (25, 55)


def grid_of(nodes: Nodes) -> Grid:
    return Grid(human_capital=nodes[0], assets=nodes[1])


def budgets_of(reform: str) -> Budgets:
    return "by_type" if reform == "C_fixed" else "pooled"


@contextmanager
def quiet_if_tiny(nodes: Nodes) -> Iterator[None]:
    """A smoke build neither converges nor fits into its grid, and its pages say so."""
    with warnings.catch_warnings():
        if nodes[1] < 20:
            warnings.simplefilter("ignore", UserWarning)
            warnings.simplefilter("ignore", ConvergenceWarning)
        yield


def solve_baseline(published: Published, nodes: Nodes, **ends: Any) -> Equilibrium:
    grid = replace(grid_of(nodes), **ends)
    return solve_equilibrium(published.economy, published.policy("baseline"), grid=grid)


def evaluate_printed(published: Published, baseline: Equilibrium) -> dict[str, Record]:
    records = {"baseline": record(Evaluation(baseline, baseline))}
    for name in REFORMS:
        policy, budgets = published.policy(name), budgets_of(name)
        evaluation = evaluate_policy(baseline.economy, policy, baseline=baseline, budgets=budgets)
        records[name] = record(evaluation)
    return records


def find_optimum(published: Published, reform: str, nodes: Nodes, **options: Any) -> Record:
    baseline = solve_baseline(published, nodes)
    optimum = optimize_policy(
        baseline.economy, CHOICES[reform], baseline=baseline, budgets=budgets_of(reform), **options
    )
    return record(optimum.evaluation) | {
        "converged": optimum.converged,
        "evaluations": optimum.n_evaluations,
        "gains_by_start": optimum.gains_by_start,
    }


def record(evaluation: Evaluation) -> Record:
    reform, policy = evaluation.reform, evaluation.reform.policy
    return {
        "policy": asdict(policy) | {"cap": policy.cap if math.isfinite(policy.cap) else None},
        "grid": [reform.grid.human_capital, reform.grid.assets],
        "ex_ante": evaluation.ex_ante,
        "population_weighted": evaluation.population_weighted,
        "by_type": evaluation.by_type["total"].tolist(),
        "split": evaluation.split.to_dict(),
        "fiscal": reform.fiscal.to_numpy(),
        "mass_at_edges": reform.mass_at_edges.max().to_dict(),
        "rates": policy.rates(reform.economy),
        "effective_rates": [
            reform.profiles.loc[name, "replacement_rate"].tolist() for name in TYPES
        ],
    }


def recalibrate(
    published: Published, moment: str, evidence: pd.DataFrame, nodes: Nodes, rounds: int
) -> Record:
    """One block of parameters from its targets, with the other block as published."""
    economy, targets = published.economy, evidence
    if moment == "unemployment":
        flows = evidence[evidence["measure"] == "loss_3"]
        knots = flows.set_index(["type", (flows["first"] + flows["last"] + 1) // 2])["value"]
        types = [replace(w, separation=knots[w.name].to_dict()) for w in economy.types]
        economy = replace(economy, types=types)
        in_range = evidence["age"].between(*UNEMPLOYMENT_TARGET_AGES)
        targets = evidence[(evidence["measure"] == "unemployed") & in_range]
    options: Record = {moment: targets, "grid": grid_of(nodes)}
    before = calibrate(economy, max_rounds=0, **options)
    after = calibrate(economy, max_rounds=rounds, **options)
    return {
        "parameters": {
            symbol: [getattr(worker, field) for worker in after.economy.types]
            for symbol, field in TYPE_FIELDS.items()
        },
        "rmse": [before.rmse[moment], after.rmse[moment]],
        "converged": after.converged,
        "basis": evidence["basis"].iloc[0],
    }
