"""Steps that slide along the edge of a region in which the function is not finite."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import nnls

from dissertation.optimizer.results import Array
from dissertation.optimizer.surrogate import Surrogate


@dataclass(frozen=True)
class HiddenConstraint:
    """The steps s with normal · s ≤ offset are thought to be safe."""

    normal: Array
    offset: float

    @classmethod
    def between(cls, finite: Array, failed: Array, radius: float) -> "HiddenConstraint | None":
        """The plane of widest margin between the nearest offsets of both kinds, if there is one."""
        count = 3 * finite.shape[1] + 3
        finite = _nearest(finite, 2 * count, math.inf)
        failed = _nearest(failed, count, 30 * radius)
        while len(failed):
            # min ‖w‖ with w · (failed_i - finite_j) ≥ 1, as non-negative least squares.
            gaps = (failed[:, None] - finite).reshape(-1, finite.shape[1])
            gaps /= np.linalg.norm(gaps, axis=1, keepdims=True) + 1e-300
            system = np.vstack([gaps.T, np.ones(len(gaps))])
            normal = nnls(system, np.eye(len(system))[-1], maxiter=50 * len(gaps))[0] @ gaps
            normal /= np.linalg.norm(normal) + 1e-300
            inner, outer = (finite @ normal).max(), (failed @ normal).min()
            if inner < outer:
                return cls(normal, inner + (outer - inner) / 4)
            # The edge is curved: look closer.
            finite = finite[: max(len(finite) * 2 // 3, 1)]
            failed = failed[: len(failed) * 2 // 3]
        return None

    def step_along(
        self, model: Surrogate, radius: float, lower: Array, upper: Array, rounds: int
    ) -> Array:
        """Minimise the model on the plane, which a quadratic penalty enforces."""
        slope = model.jacobian[0] if model.scalar else 2 * model.value @ model.jacobian
        penalty = 100 * np.linalg.norm(slope) / radius
        if model.scalar:
            penalised = replace(
                model,
                jacobian=model.jacobian - 2 * penalty * self.offset * self.normal,
                weights=np.hstack([model.weights, [[penalty]]]),
                directions=np.vstack([model.directions, self.normal]),
            )
        else:
            penalised = replace(
                model,
                value=np.append(model.value, -math.sqrt(penalty) * self.offset),
                jacobian=np.vstack([model.jacobian, math.sqrt(penalty) * self.normal]),
                weights=np.vstack([model.weights, np.zeros(len(model.directions))]),
            )
        step = penalised.step(radius, lower, upper, rounds)[0]
        return np.clip(
            step - max(float(self.normal @ step) - self.offset, 0) * self.normal, lower, upper
        )


def _nearest(offsets: Array, count: int, reach: float) -> Array:
    distances = np.linalg.norm(offsets, axis=1)
    order = distances.argsort(kind="stable")[:count]
    return offsets[order[distances[order] <= reach]]
