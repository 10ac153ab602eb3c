"""The paper's identification argument (Appendix A) as an estimator, without iteration.

With emissions P1, P2, P3 [category, state] and shares D on a diagonal, the table of the first two
measures is P1 D P2'. Weighted by the third it is P1 D diag(m) P2', where m is that measure's mean
in each state. One times the inverse of the other has the eigenvectors P1. The rest is linear.
Sampling error can carry a probability below zero, which is then set to zero.
"""

import numpy as np

from dissertation.health.chain.em import Estimate
from dissertation.health.chain.model import Model
from dissertation.health.chain.panel import MISSING, Panel
from dissertation.health.chain.shapes import by_age, shares
from dissertation.health.chain.tree import Tables
from dissertation.health.chain.two_step import pair_counts

FLOOR = 1e-9  # an answer that occurs must stay possible


def solve_closed_form(model: Model, panel: Panel, weights: np.ndarray) -> Estimate:
    n_states, sizes = model.n_states, model.n_categories
    weight = weights[panel.person]
    by_pattern = np.bincount(panel.pattern, weight, len(panel.answers))
    marks = [
        (a[:, None] == np.arange(n)) * 1.0 for a, n in zip(panel.answers.T, sizes, strict=True)
    ]

    complete = by_pattern * (panel.answers[:, :3] != MISSING).all(axis=1)
    joint = marks[0].T @ (marks[1] * complete[:, None])
    tilted = marks[0].T @ (marks[1] * (complete * panel.answers[:, 2])[:, None])
    left, values, right = np.linalg.svd(joint)
    left = left[:, :n_states]
    right = right[:n_states]
    values = np.maximum(values[:n_states], 1e-12 * values[0] + 1e-300)
    means, vectors = np.linalg.eig(left.T @ tilted @ right.T / values)
    problem = ""
    if np.iscomplex(means).any() or values[-1] < 1e-10 * values[0]:
        problem = f"The first three measures do not separate {n_states} states in this sample."
    first = (left @ vectors.real).T
    first = _proper(first * np.sign(first.sum(axis=1, keepdims=True)))
    unmix = np.linalg.pinv(first.T)
    emission = [
        first,
        *(_proper(unmix @ marks[0].T @ (m * by_pattern[:, None])) for m in marks[1:]),
    ]

    answer = panel.answers[panel.pattern, 0]
    cell = panel.group * (sizes[0] + 1) + answer + 1
    table = np.bincount(cell, weight, len(panel.ages) * (sizes[0] + 1)).reshape(len(panel.ages), -1)
    share = _proper(table[:, 1:] @ unmix.T)

    # diag(share) K = pinv(P) J pinv(Q'). Survivors without an answer count as those with one.
    pairs = pair_counts(model, panel, weights)
    answered, dead, silent = pairs[..., :-2], pairs[..., -2:-1], pairs[..., -1]
    answered = answered * (1 + silent / np.maximum(answered.sum(axis=2), 1e-300))[..., None]
    flows = unmix @ np.concatenate([answered @ unmix.T, dead], axis=2)[..., : model.n_destinations]
    if model.transitions == "constant":
        flows = np.broadcast_to(flows.sum(axis=0), flows.shape)
    flows = np.maximum(flows, FLOOR * pairs.sum(axis=(1, 2), keepdims=True))
    tables = Tables(share, by_age(flows, model.transitions, model.degree), tuple(emission))
    return Estimate(tables, np.nan, 0, problem)


def _proper(rows: np.ndarray) -> np.ndarray:
    return shares(np.maximum(shares(np.maximum(rows, 0)), FLOOR))
