"""Known links and covariates for the Monte Carlo, and what is true of them."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from dissertation.disability.chapter.analysis.monte_carlo import FIRST, LINKS, SECOND, true_indices

DESIGNS = {
    "probit": LINKS["probit"],
    "product": LINKS["product"],
    # The second index moves the variance alone, and so is seen only where the first is far out.
    "heteroskedastic": lambda i, e: ndtr((0.2 - 0.8 * i) / np.exp(0.3 * e)),
    "chapter": LINKS["heteroskedastic"],
}
STEPS = {"x1": 1, "x2": 1, "z1": 1, "z2": 1}
LEVELS = np.linspace(0.05, 0.95, 19).round(2)


def simulate(design, covariates, rows, rng):
    """The chapter's covariates. Skewed ones are scaled lognormals of skewness 1.75."""
    draws = 0.3 * rng.normal(size=(rows, 1)) + np.sqrt(1 - 0.3**2) * rng.normal(size=(rows, 6))
    people = pd.DataFrame(draws, columns=FIRST + SECOND)
    people[["x3", "z3"]] = (people[["x3", "z3"]] > 0).astype(float)
    if covariates == "skewed":
        people[[*STEPS]] = np.expm1(people[[*STEPS]] / 2 - 1 / 8) / np.sqrt(np.expm1(1 / 4))
    return people.assign(y=rng.binomial(1, DESIGNS[design](*true_indices(people).T)))


def truth(design, covariates):
    """Effects, structural functions and the double difference among a million people."""
    link = DESIGNS[design]
    people = simulate(design, covariates, 1_000_000, np.random.default_rng(0))
    first, second = true_indices(people).T
    true = {}
    for name in FIRST + SECOND:
        ends = (people[name], people[name] + 1) if name in STEPS else (0.0, 1.0)
        before, after = (link(*true_indices(people.assign(**{name: x})).T) for x in ends)
        true["effect", name] = np.mean(after - before)
    i, e = np.quantile(first, LEVELS), np.quantile(second, LEVELS)
    for k, level in enumerate(LEVELS):
        true["structural", f"first {level}"] = link(i[k], second[:200_000]).mean()
        true["structural", f"second {level}"] = link(first[:200_000], e[k]).mean()
    true["difference", "double_index"] = link(i[[0, 0, -1, -1]], e[[0, -1, 0, -1]]) @ [1, -1, -1, 1]
    return pd.Series(true)


def survey(rows, rng):
    """The chapter's design, in 100 clusters that share part of their covariates and their noise.

    Those with a disability are twice as likely to be sampled, and weigh half as much.
    """
    cluster = rng.integers(100, size=2 * rows)
    shared = np.sqrt(0.2) * rng.normal(size=(100, 7))[cluster]
    own = shared + np.sqrt(0.8) * rng.normal(size=(2 * rows, 7))
    draws = 0.3 * rng.normal(size=(2 * rows, 1)) + np.sqrt(1 - 0.3**2) * own[:, :6]
    people = pd.DataFrame(draws, columns=FIRST + SECOND)
    people[["x3", "z3"]] = (people[["x3", "z3"]] > 0).astype(float)
    y = ndtr(own[:, 6]) < DESIGNS["chapter"](*true_indices(people).T)
    people = people.assign(y=y, cluster=cluster, weight=np.where(y, 1, 2))
    return people[y | (rng.uniform(size=2 * rows) < 0.5)].iloc[:rows]
