"""Runs for the scorecard: benefits that last longer, and an economy without learning."""

from dataclasses import replace
from typing import Annotated

from dissertation import insurance
from dissertation.insurance.chapter import config
from dissertation.insurance.chapter.analysis.policies import (
    CHOICES,
    Outcome,
    budgets_of,
    evaluate_printed,
    outcome_of,
    quiet_if_tiny,
    solve_baseline,
)
from dissertation.insurance.chapter.config import REFORMS, Nodes
from dissertation.insurance.chapter.data.published import Published
from dissertation.pipeline.declare import step, steps

LongerPrinted = Annotated[dict[str, dict[str, Outcome]], config.LONGER_PRINTED]
LongerOptima = Annotated[dict[str, Outcome], config.LONGER_OPTIMA]


@steps(
    {
        path: {"quarters": config.LONGER_QUARTERS[name]}
        for name, path in config.LONGER_PRINTED.items()
    }
)
def evaluate_longer(
    published: Annotated[Published, config.PUBLISHED],
    quarters: int,
    nodes: Nodes = config.MAIN_GRID,
) -> dict[str, Outcome]:
    """The baseline and the printed policies, if all pay benefits for this long."""
    return evaluate_printed(published.with_parameters(m_bar=quarters), nodes)[0]


@step(config.LONGER_OPTIMA)
def optimize_longer(
    published: Annotated[Published, config.PUBLISHED],
    quarters: int = config.LONGER_QUARTERS["two_years"],
    search_nodes: Nodes = config.SIDE_GRID,
    nodes: Nodes = config.MAIN_GRID,
    most: int = config.MAX_EVALUATIONS,
) -> dict[str, Outcome]:
    """Searched on the coarser grid, and evaluated on the main one."""
    published = published.with_parameters(m_bar=quarters)
    economy = published.economy
    outcomes = {}
    with quiet_if_tiny(nodes):
        coarse, fine = (solve_baseline(published, size) for size in (search_nodes, nodes))
        for name in REFORMS:
            budgets = budgets_of(name)
            best = insurance.optimize_policy(
                economy, CHOICES[name], baseline=coarse, budgets=budgets, max_evaluations=most
            )
            gain = insurance.evaluate_policy(economy, best.policy, baseline=fine, budgets=budgets)
            outcomes[name] = replace(outcome_of(gain), converged=best.converged)
    return outcomes


@step(config.WITHOUT_LEARNING)
def optimize_without_learning(
    published: Annotated[Published, config.PUBLISHED],
    nodes: Nodes = config.MAIN_GRID,
    most: int = config.MAX_EVALUATIONS,
) -> Outcome:
    """The best rates by age and type, if human capital stays as it is at entry."""
    with quiet_if_tiny(nodes):
        baseline = solve_baseline(published.with_parameters(**{"lambda": 0, "kappa": 0}), nodes)
        best = insurance.optimize_policy(
            baseline.economy, CHOICES["C"], baseline=baseline, max_evaluations=most
        )
    return replace(outcome_of(best.evaluation), converged=best.converged)
