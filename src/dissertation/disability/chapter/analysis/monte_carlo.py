"""Bias and coverage in samples from known links."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

import numpy as np
import pandas as pd
from scipy.special import ndtr

from dissertation import disability
from dissertation.disability.chapter.config import (
    EXPERIMENT,
    EXPERIMENT_BLOCKS,
    EXPERIMENT_SIZE,
    ExperimentSize,
)
from dissertation.pipeline.declare import step, steps

FIRST = ["x1", "x2", "x3"]
SECOND = ["z1", "z2", "z3"]
TRUE = pd.Series({"x2": 0.8, "x3": -0.7, "z2": 0.5, "z3": 0.6})
DIFFERENCES = ["double_index", "without_floors", "spline", "excess", "spline_excess"]
LINKS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "heteroskedastic": lambda i, e: ndtr((-0.6 - 0.7 * i - 0.4 * e) / np.exp(0.3 * e)),
    "product": lambda i, e: ndtr(0.3 - i) * ndtr(0.3 - e),
    "probit": lambda i, e: ndtr(-0.8 - 0.5 * i - 0.4 * e),
}


@dataclass(frozen=True)
class Experiment:
    statistics: pd.DataFrame  # by design and quantity
    n_samples: int  # for each design
    n_failed: int  # samples whose search did not converge


def simulate(design: str, rows: int, rng: np.random.Generator) -> pd.DataFrame:
    """Two normal variables and a binary one in each index, all tied by one factor."""
    draws = 0.3 * rng.normal(size=(rows, 1)) + np.sqrt(1 - 0.3**2) * rng.normal(size=(rows, 6))
    people = pd.DataFrame(draws, columns=FIRST + SECOND)
    people[["x3", "z3"]] = (people[["x3", "z3"]] > 0).astype(float)
    return people.assign(y=rng.binomial(1, LINKS[design](*true_indices(people).T)))


def true_indices(people: pd.DataFrame) -> np.ndarray:
    return np.column_stack([people[v[0]] + people[v[1:]] @ TRUE[v[1:]] for v in (FIRST, SECOND)])


@steps({path: {"design": d, "block": b} for (d, b), path in EXPERIMENT_BLOCKS.items()})
def run_experiment(design: str, block: int, size: ExperimentSize = EXPERIMENT_SIZE) -> pd.DataFrame:
    """A row for each sample and quantity, with its estimate, interval and true value."""
    from dissertation.disability.interaction import SIGNS, corners

    population = true_indices(simulate(design, 200_000, np.random.default_rng(0)))
    true_difference = LINKS[design](*corners(population, np.ones(len(population))).T) @ SIGNS
    # The excess has a known value only where the probit is right.
    true = {"double_index": true_difference, "without_floors": true_difference, **TRUE}
    true["excess"] = 0 if design == "probit" else np.nan
    true |= {"spline": true_difference, "spline_excess": true["excess"]}
    shifted = LINKS[design](population[:, 0] + 1, population[:, 1])  # x1 rises by one
    true["effect"] = true["spline_effect"] = np.mean(shifted - LINKS[design](*population.T))
    tables = []
    for sample in range(block * size.n_samples, (block + 1) * size.n_samples):
        rng = np.random.default_rng([list(LINKS).index(design), sample])
        people = simulate(design, size.n_rows, rng)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The .* search did not converge")  # recorded below
            model = disability.DoubleIndex(people, "y", FIRST, SECOND)
            fit = model.fit(n_starts=1, smoother="paper")
        spline = model.evaluate(fit.params, pilot_params=fit.pilot_params, smoother="spline")
        table = fit.conf_int().assign(estimate=fit.params, se=fit.bse).droplevel("index")
        test = fit.bootstrap(n_draws=size.n_draws, seed=sample).interaction_test()
        own = spline.interaction_test().rename(
            {"double_index": "spline", "excess": "spline_excess"}
        )
        effects = [
            one.average_partial_effects({"x1": 1}).rename(columns={"effect": "estimate"}).loc["x1"]
            for one in (fit, spline)
        ]
        table = pd.concat(
            [
                table,
                pd.DataFrame(effects, ["effect", "spline_effect"]),
                pd.concat([test, own]).loc[DIFFERENCES],
            ]
        )
        table = table.assign(true=pd.Series(true), sample=sample, converged=fit.converged)
        tables.append(table.rename_axis("quantity").reset_index())
    return pd.concat(tables, ignore_index=True).assign(design=design)


@step(EXPERIMENT)
def pool_experiment(
    blocks: Annotated[list[pd.DataFrame], [*EXPERIMENT_BLOCKS.values()]],
) -> Experiment:
    samples = pd.concat(blocks, ignore_index=True)
    converged = samples.groupby(["design", "sample"])["converged"].first()
    return Experiment(bias_and_coverage(samples), samples["sample"].nunique(), (~converged).sum())


def bias_and_coverage(samples: pd.DataFrame) -> pd.DataFrame:
    """A sample without an interval counts as one that does not cover."""
    error = samples["estimate"] - samples["true"]
    covers = (samples["lower"] <= samples["true"]) & (samples["true"] <= samples["upper"])
    samples = samples.assign(
        error=error,
        covers=covers.astype(float).where(samples["true"].notna()),
        rejects=(samples["lower"] > 0) | (samples["upper"] < 0),
    )
    without = samples["quantity"] == "effect"  # the paper's smoother gives it no interval
    samples[["covers", "rejects"]] = samples[["covers", "rejects"]].astype(float).mask(without)
    return samples.groupby(["design", "quantity"], sort=False).agg(
        true=("true", "first"),
        bias=("error", "mean"),
        bias_error=("error", "sem"),
        sd=("estimate", "std"),
        se=("se", "median"),
        coverage=("covers", "mean"),
        rejects=("rejects", "mean"),
    )
