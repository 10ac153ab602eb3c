"""Bias and coverage in samples from known links."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.special import ndtr

from dissertation.disability import DoubleIndex
from dissertation.disability.interaction import SIGNS, corners

FIRST, SECOND = ["x1", "x2", "x3"], ["z1", "z2", "z3"]
TRUE = pd.Series({"x2": 0.8, "x3": -0.7, "z2": 0.5, "z3": 0.6})
LINKS: dict[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
    "heteroskedastic": lambda i, e: ndtr((-0.6 - 0.7 * i - 0.4 * e) / np.exp(0.3 * e)),
    "product": lambda i, e: ndtr(0.3 - i) * ndtr(0.3 - e),
    "probit": lambda i, e: ndtr(-0.8 - 0.5 * i - 0.4 * e),
}


def simulate(design: str, rows: int, rng: np.random.Generator) -> pd.DataFrame:
    """Two normal variables and a binary one in each index, all tied by one factor."""
    draws = 0.3 * rng.normal(size=(rows, 1)) + np.sqrt(1 - 0.3**2) * rng.normal(size=(rows, 6))
    people = pd.DataFrame(draws, columns=FIRST + SECOND)
    people[["x3", "z3"]] = (people[["x3", "z3"]] > 0).astype(float)
    return people.assign(y=rng.binomial(1, LINKS[design](*true_indices(people).T)))


def true_indices(people: pd.DataFrame) -> np.ndarray:
    return np.column_stack([people[v[0]] + people[v[1:]] @ TRUE[v[1:]] for v in (FIRST, SECOND)])


def run_experiment(design: str, block: int, samples: int, rows: int, draws: int) -> pd.DataFrame:
    """A row for each sample and quantity, with its estimate, interval and true value."""
    population = true_indices(simulate(design, 200_000, np.random.default_rng(0)))
    true_difference = LINKS[design](*corners(population, np.ones(len(population))).T) @ SIGNS
    # The excess has a known value only where the probit is right.
    true = {"double_index": true_difference, "without_floors": true_difference, **TRUE}
    true["excess"] = 0 if design == "probit" else np.nan
    tables = []
    for sample in range(block * samples, (block + 1) * samples):
        people = simulate(design, rows, np.random.default_rng([list(LINKS).index(design), sample]))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The .* search did not converge")  # recorded below
            fit = DoubleIndex(people, "y", FIRST, SECOND).fit(n_starts=1)
        table = fit.conf_int().assign(estimate=fit.params, se=fit.bse).droplevel("index")
        test = fit.bootstrap(n_draws=draws, seed=sample).interaction_test().drop(columns="pvalue")
        table = pd.concat([table, test.loc[["double_index", "without_floors", "excess"]]])
        table = table.assign(true=pd.Series(true), sample=sample, converged=fit.converged)
        tables.append(table.rename_axis("quantity").reset_index())
    return pd.concat(tables, ignore_index=True).assign(design=design, rows=rows, draws=draws)
