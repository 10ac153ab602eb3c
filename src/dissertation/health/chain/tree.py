"""The scaled forward-backward recursion, on a tree of histories.

Persons whose histories begin alike share the nodes of that beginning. The forward pass visits each
node once. The backward pass is linear in the persons' weights, so it too can be summed by node.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from dissertation.health.chain.panel import DEAD, SILENT, UNKNOWN, Panel
from dissertation.numerics.jit import jit


class Tables(NamedTuple):
    """Probabilities in the layout of a `Chain`, or the expected counts behind them."""

    entry: np.ndarray
    transition: np.ndarray
    emission: tuple[np.ndarray, ...]


@dataclass(frozen=True)
class Tree:
    """Parents come before their children; a root has the parent -1."""

    parent: np.ndarray
    group: np.ndarray
    pattern: np.ndarray
    answers: np.ndarray
    leaf: np.ndarray  # where each history ends
    owner: np.ndarray  # the person of each history

    def ending(self, weights: np.ndarray) -> np.ndarray:
        """The weight of the histories that end at each node."""
        return np.bincount(self.leaf, weights[self.owner], len(self.parent))


class Expectation(NamedTuple):
    log_likelihood: float
    counts: Tables
    occupancy: np.ndarray  # [node, state]: expected weight
    scale: np.ndarray  # P(a node's answers | those before)


def shared_histories(panel: Panel) -> Tree:
    by_depth = np.argsort(panel.depth.astype(np.int16), kind="stable")
    node = np.empty(len(by_depth), dtype=np.int64)
    n_nodes = 0
    for depth, rows in enumerate(np.split(by_depth, np.cumsum(np.bincount(panel.depth))[:-1])):
        before = node[rows - 1] if depth else panel.group[rows]
        index, keys = pd.factorize(before * len(panel.answers) + panel.pattern[rows])
        node[rows] = n_nodes + index
        n_nodes += len(keys)
    row = np.empty(n_nodes, dtype=np.int64)
    row[node] = np.arange(len(node))
    parent = np.where(panel.depth[row] > 0, node[row - 1], -1)
    last = _last_rows(panel)
    return Tree(
        parent, panel.group[row], panel.pattern[row], panel.answers, node[last], panel.person[last]
    )


def separate_histories(panel: Panel) -> Tree:
    """One node for each row of the panel."""
    parent = np.where(panel.depth > 0, np.arange(len(panel.depth)) - 1, -1)
    last = _last_rows(panel)
    return Tree(parent, panel.group, panel.pattern, panel.answers, last, panel.person[last])


def cross_sections(panel: Panel) -> Tree:
    """Each living row as a history of its own: the table of age by answers."""
    rows = panel.alive
    n_patterns = len(panel.answers)
    leaf, keys = pd.factorize(panel.group[rows] * n_patterns + panel.pattern[rows])
    group, pattern = np.divmod(keys, n_patterns)
    return Tree(np.full(len(keys), -1), group, pattern, panel.answers, leaf, panel.person[rows])


def _last_rows(panel: Panel) -> np.ndarray:
    return np.flatnonzero(np.append(panel.depth[1:] == 0, True))


def expect(tree: Tree, ending: np.ndarray, tables: Tables) -> Expectation:
    """The E-step. `ending` is the weight of the histories that end at each node."""
    n_steps, n_states, n_all = tables.transition.shape
    entry = np.zeros((n_steps + 1, n_all))
    entry[:, :n_states] = tables.entry
    transition = np.zeros((n_steps, n_all, n_all))
    transition[:, :n_states] = tables.transition
    transition[:, n_states:, n_states:] = 1
    density = np.ones((len(tree.answers), n_all))
    for emission, answers in zip(tables.emission, tree.answers.T, strict=True):
        # The index of a missing answer, -1, picks the row of ones.
        density[:, :n_states] *= np.vstack([emission.T, np.ones(n_states)])[answers]
    density[SILENT:, n_states:] = 0
    density[DEAD, :n_states] = 0
    density[UNKNOWN] = 1

    through, scale, occupancy, entries, moves, by_pattern = _forward_backward(
        tree.parent, tree.group, tree.pattern, ending, entry, transition, density
    )
    with np.errstate(divide="ignore"):
        log_likelihood = float(through @ np.log(np.where(through > 0, scale, 1)))
    emissions = tuple(
        np.array(
            [
                np.bincount(answers + 1, w, emission.shape[1] + 1)[1:]
                for w in by_pattern.T[:n_states]
            ]
        )
        for emission, answers in zip(tables.emission, tree.answers.T, strict=True)
    )
    counts = Tables(entries[:, :n_states], (moves * transition)[:, :n_states], emissions)
    return Expectation(log_likelihood, counts, occupancy, scale)


@jit(error_model="numpy")
def _forward_backward(
    parent: np.ndarray,
    group: np.ndarray,
    pattern: np.ndarray,
    ending: np.ndarray,
    entry: np.ndarray,
    transition: np.ndarray,
    density: np.ndarray,
) -> tuple[np.ndarray, ...]:
    n_nodes = len(parent)
    n_states = entry.shape[1]
    filtered, scale = np.zeros((n_nodes, n_states)), np.zeros(n_nodes)
    backward, through = np.zeros((n_nodes, n_states)), np.zeros(n_nodes)
    for node in range(n_nodes):
        above = parent[node]
        age = group[node]
        seen = pattern[node]
        total = 0.0
        for j in range(n_states):
            prior = 0.0
            if above < 0:
                prior = entry[age, j]
            else:
                for k in range(n_states):
                    prior += filtered[above, k] * transition[age - 1, k, j]
            filtered[node, j] = prior * density[seen, j]
            total += filtered[node, j]
        scale[node] = total
        through[node] = ending[node]
        inverse = 1 / total if total > 1e-300 else 0.0
        for j in range(n_states):
            filtered[node, j] *= inverse
            backward[node, j] = ending[node]

    entries, moves = np.zeros(entry.shape), np.zeros(transition.shape)
    by_pattern = np.zeros(density.shape)
    for node in range(n_nodes - 1, -1, -1):
        above = parent[node]
        age = group[node]
        seen = pattern[node]
        inverse = 1 / scale[node] if scale[node] > 1e-300 else 0.0
        if above >= 0:
            through[above] += through[node]
        for j in range(n_states):
            back = backward[node, j] * density[seen, j] * inverse
            backward[node, j] *= filtered[node, j]  # from here on, the expected weight in state j
            by_pattern[seen, j] += backward[node, j]
            if above < 0:
                entries[age, j] += backward[node, j]
            else:
                for k in range(n_states):
                    backward[above, k] += transition[age - 1, k, j] * back
                    moves[age - 1, k, j] += filtered[above, k] * back
    return through, scale, backward, entries, moves, by_pattern
