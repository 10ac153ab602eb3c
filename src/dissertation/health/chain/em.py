"""EM, accelerated by squared extrapolation (Varadhan and Roland, 2008).

The extrapolation works on the square roots of the probabilities, where every point is feasible. It
is kept only if it gains, so the likelihood never falls.
"""

from dataclasses import dataclass

import numpy as np

from dissertation.health.chain.model import Model
from dissertation.health.chain.shapes import by_age, shares
from dissertation.health.chain.tree import Tables, Tree, expect


@dataclass(frozen=True)
class Estimate:
    tables: Tables
    log_likelihood: float
    n_evaluations: int
    problem: str = ""  # why it is no solution


def em_step(model: Model, tree: Tree, ending: np.ndarray, tables: Tables) -> tuple[float, Tables]:
    """The log likelihood at `tables`, and their successor."""
    log_likelihood, counts, _, _ = expect(tree, ending, tables)
    emission = tables.emission
    if model.measurement_error:
        emission = tuple(map(shares, counts.emission, emission))
    return log_likelihood, Tables(
        by_age(counts.entry, model.entry, model.degree),
        by_age(counts.transition, model.transitions, model.degree),
        emission,
    )


def run_em(
    model: Model, tree: Tree, ending: np.ndarray, start: Tables, tolerance: float, max_steps: int
) -> Estimate:
    """Stops when two rounds in a row gain less than `tolerance` times the log likelihood."""
    n_steps = 0

    def step(tables: Tables) -> tuple[float, Tables]:
        nonlocal n_steps
        n_steps += 1
        return em_step(model, tree, ending, tables)

    current = step(start)[1]  # a start need not have the model's shape in age
    value, first = step(current)
    longest = 4.0
    n_small_gains = 0
    while n_small_gains < 2 and n_steps < max_steps and np.isfinite(value):
        first_value, second = step(first)
        extrapolated, length = _extrapolate(current, first, second, longest)
        current = step(extrapolated)[1]
        new_value, first = step(current)
        if new_value >= first_value:
            longest *= 4 if length == longest else 1
        else:
            longest = max(length / 4, 1)
            current = second
            new_value, first = step(current)
        is_small = new_value - value <= tolerance * max(abs(new_value), 1e-3 * ending.sum())
        n_small_gains = n_small_gains + 1 if is_small else 0
        value = new_value
    problem = "" if n_small_gains == 2 else f"EM has not converged after {n_steps:,} steps."
    return Estimate(current, value, n_steps, problem)


def _extrapolate(
    zeroth: Tables, first: Tables, second: Tables, longest: float
) -> tuple[Tables, float]:
    blocks = [second.entry, second.transition, *second.emission]
    x0, x1, x2 = (
        np.sqrt(np.concatenate([t.entry, t.transition, *t.emission], axis=None))
        for t in (zeroth, first, second)
    )
    slope = x1 - x0
    curvature = x2 - 2 * x1 + x0
    length = float(np.clip(np.sqrt(slope @ slope / max(curvature @ curvature, 1e-300)), 1, longest))
    flat = (x0 + 2 * length * slope + length**2 * curvature) ** 2
    parts = np.split(flat, np.cumsum([block.size for block in blocks])[:-1])
    entry, transition, *emission = (
        shares(part.reshape(block.shape)) for part, block in zip(parts, blocks, strict=True)
    )
    return Tables(entry, transition, tuple(emission)), length
