"""The paper's estimator (Appendix B.1), on tables of counts.

Step 1 is a latent class model with common emissions and shares by age. Step 2 maximizes, age by
age, the likelihood of consecutive answers to the first measure, among the transition matrices that
carry one age's shares into the next's. The paper does so by a constrained EM. The likelihood is
concave in the matrix, so Newton's method reaches that EM's limit directly.
"""

from dataclasses import replace

import numpy as np

from dissertation.health.chain.em import Estimate, run_em
from dissertation.health.chain.model import Model
from dissertation.health.chain.panel import DEAD, MISSING, UNKNOWN, Panel
from dissertation.health.chain.shapes import by_age, shares
from dissertation.health.chain.tree import Tables, Tree

SMALLEST_SHARE = 1e-7


def fit_classes(
    model: Model, tree: Tree, weights: np.ndarray, start: Tables, tolerance: float, max_steps: int
) -> Estimate:
    """Step 1, on the tree of `cross_sections`."""
    by_age_model = replace(model, entry="free", transitions="constant")
    return run_em(by_age_model, tree, tree.ending(weights), start, tolerance, max_steps)


def pair_counts(model: Model, panel: Panel, weights: np.ndarray) -> np.ndarray:
    """[age, answer, next answer] to the first measure. Then come death, and alive but silent."""
    n = model.n_categories[0]
    answer = panel.answers[panel.pattern, 0]
    following = np.where(panel.pattern == DEAD, n, np.where(answer == MISSING, n + 1, answer))
    rows = np.flatnonzero(
        (answer[:-1] != MISSING) & (panel.depth[1:] > 0) & (panel.pattern[1:] != UNKNOWN)
    )
    shape = (len(panel.ages) - 1, n, n + 2)
    cell = np.ravel_multi_index((panel.group[rows], answer[rows], following[rows + 1]), shape)
    return np.bincount(cell, weights[panel.person[rows]], int(np.prod(shape))).reshape(shape)


def fit_transitions(model: Model, classes: Estimate, pairs: np.ndarray) -> Estimate:
    """Step 2. Constant or logit transitions are fitted to the flows of the free ones."""
    share, _, emission = classes.tables
    n_states, n_all = model.n_states, model.n_destinations
    frequency = shares(pairs.reshape(len(pairs), -1)).reshape(pairs.shape)
    dying = frequency[:, :, -2].sum(axis=1, keepdims=True)
    arriving = np.hstack([share[1:] * (1 - dying), dying])[:, :n_all]
    following = np.zeros((n_states + 1, pairs.shape[2]))
    following[:n_states, :-2] = emission[0]
    following[:n_states, -1] = 1
    following[-1, -2] = 1
    density = np.einsum("ky,jz->yzkj", emission[0], following[:n_all])
    flows, converged = _best_flows(
        frequency.reshape(len(pairs), -1),
        density.reshape(-1, n_states * n_all),
        shares(np.maximum(share[:-1], SMALLEST_SHARE)),
        shares(np.maximum(arriving, SMALLEST_SHARE)),
    )
    counts = flows * pairs.sum(axis=(1, 2), keepdims=True)
    tables = Tables(share, by_age(counts, model.transitions, model.degree), emission)
    problem = classes.problem or ("" if converged else "Step 2 has not converged.")
    return replace(classes, tables=tables, problem=problem)


def _best_flows(
    frequency: np.ndarray, density: np.ndarray, leaving: np.ndarray, arriving: np.ndarray
) -> tuple[np.ndarray, bool]:
    """For each age, maximize sum(frequency log(density @ flows)) over flows with these margins.

    A barrier method. Steps are relative to the flows, which keeps small flows well scaled.
    """
    n_ages, n_from = leaving.shape
    n_to = arriving.shape[1]
    flows = (leaving[:, :, None] * arriving[:, None, :]).reshape(n_ages, -1)
    sums = np.vstack([np.kron(np.eye(n_from), np.ones(n_to)), np.tile(np.eye(n_to), n_from)[1:]])
    margins = np.hstack([leaving, arriving[:, 1:]])
    n = flows.shape[1]
    system = np.zeros((n_ages, n + len(sums), n + len(sums)))
    target = np.zeros((n_ages, n + len(sums), 1))
    gain = np.zeros(n_ages)
    for barrier in 10.0 ** np.arange(-3, -12, -2):
        for _ in range(50):
            posterior = shares(density * flows[:, None, :], np.zeros(n))
            weighted = posterior * frequency[:, :, None]
            target[:, :n, 0] = weighted.sum(axis=1) + barrier
            system[:, :n, :n] = weighted.mT @ posterior + barrier * np.eye(n)
            system[:, n:, :n] = sums * flows[:, None, :] / margins[:, :, None]
            system[:, :n, n:] = system[:, n:, :n].mT
            step = np.linalg.solve(system, target)[:, :n]
            gain = (step.mT @ system[:, :n, :n] @ step).ravel()
            flows = flows * (1 + step[..., 0] / np.maximum(1, -step.min(axis=1) / 0.9))
            if gain.max() < barrier / 10:
                break
    return flows.reshape(n_ages, n_from, n_to), bool(gain.max() < 1e-10)
