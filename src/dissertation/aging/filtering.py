"""The filter run over a panel: forward for the likelihood, backward for its derivatives.

jax compiles each step and its adjoint once, for a block of persons. The loops over blocks and
periods stay in Python, so compilation depends on neither, nor on the measures.
"""

import functools
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from dissertation.aging import kalman
from dissertation.aging.panel import BLOCK, Block, Panel
from dissertation.aging.parameters import Layout, lower_triangle

Method = Literal["unscented", "square_root", "exact_moments"]


class Step(NamedTuple):
    forward: Callable[..., Any]
    backward: Callable[..., Any]


class Record(NamedTuple):
    """A step as it was taken."""

    step: Step
    t: int
    state: Any
    inputs: np.ndarray
    data: np.ndarray | None


@functools.lru_cache(maxsize=64)
def _compiled(function: Callable[..., Any], **options: Any) -> Step:
    step = functools.partial(function, **options)

    def by_person(inputs: Any) -> list[Any]:
        """Each person gets a copy of shared inputs, so that one pass gives everyone's score."""
        return [jnp.broadcast_to(value, BLOCK) for value in inputs]

    def forward(state: Any, inputs: Any, data: Any) -> Any:
        return jnp.stack(step(list(state), by_person(inputs), data))

    def backward(adjoint: Any, state: Any, inputs: Any, data: Any) -> Any:
        pull_back = jax.vjp(lambda *a: step(*a, data), list(state), by_person(inputs))[1]
        return tuple(map(jnp.stack, pull_back(list(adjoint))))

    return Step(jax.jit(forward), jax.jit(backward))


class Filter:
    """A model on a panel. Use it inside `jax_session`."""

    def __init__(self, layout: Layout, panel: Panel, method: Method) -> None:
        laws = layout.laws
        kappa = float(layout.model.kappa)
        polynomial = all(law.monomials for law in laws)
        if method not in ("unscented", "square_root", "exact_moments"):
            raise ValueError(f"The method {method!r} is not unscented, square_root, exact_moments.")
        if method == "exact_moments" and not polynomial:
            raise ValueError("Exact moments are known for linear and translog transitions only.")
        self.layout = layout
        self.panel = panel
        self.n = len(laws)
        self.square_root = method == "square_root" or not polynomial
        options = {"n": self.n, "square_root": self.square_root}
        self.update = _compiled(kalman.update, **options)
        self.survive = _compiled(kalman.survive, k=int(layout.factor_of[-1]), **options)
        self.predict = _compiled(
            kalman.predict_square_root if self.square_root else kalman.predict_polynomial,
            laws=laws,
            kappa=None if method == "exact_moments" else kappa,
        )

    def run(self, values: np.ndarray, block: Block) -> tuple[list[Record], Any]:
        """The steps that a block takes, and its last state."""
        return self._forward(values, self._collapse(values), block)

    def by_person(self, values: np.ndarray) -> np.ndarray:
        result = np.empty(len(self.panel.persons))
        weights = self._collapse(values)
        for block in self.panel.blocks:
            state = self._forward(values, weights, block)[1]
            result[block.persons] = np.asarray(state)[-1, : len(block.persons)]
        return result

    def gradient(
        self, values: np.ndarray, since: int = 0, earlier: Sequence[list[Record]] = ()
    ) -> tuple[float, np.ndarray]:
        """The log likelihood and its derivative for every parameter.

        With each block's `earlier` run, the filter resumes in period `since`. Only the derivatives
        for parameters that do not act before then are whole.
        """
        layout = self.layout
        weights = self._collapse(values)
        total = 0.0
        gradient = np.zeros(len(values) + 1)
        moments = np.zeros(weights.shape)
        for b, block in enumerate(self.panel.blocks):
            if since >= len(block.powers):
                break
            resume = next(record for record in earlier[b] if record.t == since) if since else None
            records, state = self._forward(values, weights, block, resume)
            pulled, initial = self._backward(records, state)
            for record, adjoint in pulled:
                if record.step is self.update:
                    moments[record.t] += adjoint @ block.powers[record.t].T
                else:
                    gradient[self._positions(record)] += adjoint.sum(1)
            gradient[layout.initial] += self._initial_scores(values, initial).sum(1)
            total += np.asarray(state)[-1].sum()
        rows = moments.reshape(*moments.shape[:2], 3, -1).transpose(1, 2, 3, 0)
        m = np.arange(len(layout.measures))
        k = layout.factor_of
        of_d, of_b = rows[k, :, m].swapaxes(0, 1), rows[self.n + k, :, m].swapaxes(0, 1)
        system = self._system(values).transpose(1, 2, 0)
        scores = _measure_scores(system, rows[-1], of_b[:2], of_d[0])
        np.add.at(gradient, layout.system.transpose(1, 2, 0), scores)
        return total, gradient[:-1]

    def outer_product(self, values: np.ndarray) -> np.ndarray:
        """The sum over persons of their score times its transpose."""
        layout = self.layout
        k = self.layout.factor_of
        weights = self._collapse(values)
        system = self._system(values)
        total = np.zeros((len(values), len(values)))
        for block in self.panel.blocks:
            scores = np.zeros((len(values) + 1, BLOCK))
            pulled, initial = self._backward(*self._forward(values, weights, block))
            for record, adjoint in pulled:
                if record.step is self.update:
                    powers = block.powers[record.t].reshape(3, -1, BLOCK)
                    of_b, of_d = adjoint[self.n + k] * powers[:2], adjoint[k] * powers[0]
                    own = _measure_scores(system[record.t, ..., None], powers, of_b, of_d)
                    scores[layout.system[record.t]] += own
                else:
                    scores[self._positions(record)] += adjoint
            scores[layout.initial] += self._initial_scores(values, initial)
            total += scores[:-1] @ scores[:-1].T
        return total

    def moments(self, state: Any) -> tuple[np.ndarray, np.ndarray]:
        """A state's means (person, K) and covariances (person, K, K)."""
        rows = np.asarray(state).T
        lower = lower_triangle(rows[:, self.n : -1], self.n)
        upper = lower.swapaxes(1, 2)
        return rows[:, : self.n], lower @ upper if self.square_root else lower + np.triu(upper, 1)

    def _forward(
        self, values: np.ndarray, weights: np.ndarray, block: Block, resume: Record | None = None
    ) -> tuple[list[Record], Any]:
        layout = self.layout
        records = []
        first = np.append(values[layout.initial], 0.0)
        if not self.square_root:
            root = lower_triangle(first[self.n : -1], self.n)
            first[self.n : -1] = (root @ root.T)[np.tril_indices(self.n)]
        state = resume.state if resume else np.repeat(first[:, None], BLOCK, axis=1)
        for t in range(resume.t if resume else 0, len(block.powers)):
            powers = block.powers[t]
            steps: list[tuple[Step, np.ndarray, Any]] = [(self.update, weights[t] @ powers, None)]
            if t:
                steps.insert(0, (self.predict, values[layout.steps[t - 1]], block.present[t]))
            if t and layout.probit:
                steps.append((self.survive, values[layout.system[t, :2, -1]], block.signs[t]))
            for step, inputs, data in steps:
                records.append(Record(step, t, state, inputs, data))
                state = step.forward(state, inputs, data)
        return records, state

    def _backward(
        self, records: list[Record], state: Any
    ) -> tuple[list[tuple[Record, np.ndarray]], np.ndarray]:
        """Each person's derivatives for the inputs of each step, and for the first state."""
        adjoint = np.zeros(state.shape)
        pulled = []
        adjoint[-1] = 1.0
        for record in reversed(records):
            adjoint, own = record.step.backward(adjoint, record.state, record.inputs, record.data)
            pulled.append((record, own))
        return [(record, np.asarray(own)) for record, own in pulled], np.asarray(adjoint)[:-1]

    def _positions(self, record: Record) -> np.ndarray:
        if record.step is self.predict:
            return self.layout.steps[record.t - 1]
        return self.layout.system[record.t, :2, -1]

    def _initial_scores(self, values: np.ndarray, adjoint: np.ndarray) -> np.ndarray:
        if self.square_root:
            return adjoint
        root = lower_triangle(values[self.layout.initial[self.n :]], self.n)
        lower = lower_triangle(adjoint[self.n :].T, self.n)
        of_root = ((lower + lower.swapaxes(1, 2)) @ root).transpose(1, 2, 0)  # P = L L'
        return np.vstack([adjoint[: self.n], of_root[np.tril_indices(self.n)]])

    def _system(self, values: np.ndarray) -> np.ndarray:
        """Centred intercepts, loadings and 1 / error sd, which is 0 without a normal measure."""
        positions = self.layout.system
        system = values[positions]
        system[:, 0] -= self.panel.centre
        system[:, 2] = 1 / np.where(positions[:, 2] >= 0, system[:, 2], np.inf)
        return system

    def _collapse(self, values: np.ndarray) -> np.ndarray:
        """By period, the matrix that turns a block's powers into the sums of `kalman.update`."""
        a, h, inverse_sd = self._system(values).swapaxes(0, 1)
        w = inverse_sd**2
        n_periods, n_measures = a.shape
        k = self.layout.factor_of
        log_scale = np.log(np.where(w > 0, w / (2 * np.pi), 1.0))
        weights = np.zeros((n_periods, 2 * self.n + 1, 3, n_measures))
        m = np.arange(n_measures)
        weights[:, k, 0, m] = w * h**2
        weights[:, self.n + k, 0, m] = -w * h * a
        weights[:, self.n + k, 1, m] = w * h
        weights[:, -1] = np.stack([(log_scale - w * a**2) / 2, w * a, -w / 2], axis=1)
        return weights.reshape(n_periods, 2 * self.n + 1, -1)


def _measure_scores(
    system: np.ndarray, powers: np.ndarray, of_b: np.ndarray, of_d: np.ndarray
) -> np.ndarray:
    """The chain rule through `_collapse`, for single persons or for sums over persons.

    `of_b` is the derivative for b times the powers 1 and y; `of_d` is that for d times 1.
    """
    a, h, inverse_sd = system
    seen, y, y_squared = powers
    w = inverse_sd**2
    b_error = of_b[1] - a * of_b[0]
    squared_error = y_squared - 2 * a * y + a**2 * seen
    return np.stack(
        [
            w * (y - a * seen - h * of_b[0]),
            w * (b_error + 2 * h * of_d),
            inverse_sd * (w * (squared_error - 2 * h * b_error - 2 * h**2 * of_d) - seen),
        ]
    )
