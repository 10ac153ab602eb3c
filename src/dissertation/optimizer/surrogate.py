"""Quadratic models of the residuals, and the step that minimises them."""

from dataclasses import dataclass

import numpy as np

from dissertation.optimizer.results import Array
from dissertation.optimizer.subproblem import quadratic_step, squares_step


@dataclass(frozen=True)
class Surrogate:
    """m(s) = value + jacobian s + Σ_i weights_i (directions_i · s)², one row per residual.

    In this form all k Hessians share n directions, and none is ever built.
    """

    value: Array  # (k,)
    jacobian: Array  # (k, p)
    weights: Array  # (k, n)
    directions: Array  # (n, p)
    scalar: bool

    def predict(self, step: Array) -> Array:
        return self.value + self.jacobian @ step + self.weights @ (self.directions @ step) ** 2

    def jacobian_at(self, step: Array) -> Array:
        return self.jacobian + (self.weights * (2 * self.directions @ step)) @ self.directions

    def hessian(self, multipliers: Array) -> Array:
        """Σ_j multipliers_j ∇²m_j."""
        return (self.directions.T * (2 * multipliers @ self.weights)) @ self.directions

    def reduction(self, step: Array) -> float:
        """The predicted fall of the objective, free of cancellation."""
        change = self.jacobian @ step + self.weights @ (self.directions @ step) ** 2
        return -float(change[0] if self.scalar else change @ (2 * self.value + change))

    def step(self, radius: float, lower: Array, upper: Array, rounds: int) -> tuple[Array, float]:
        """The minimiser within ball and bounds, and its reduction.

        For least squares the objective ‖m(s)‖² is a quartic. Gauss-Newton rounds minimise it, and
        Newton rounds take over once the residuals prove too large for those.
        """
        if self.scalar:
            step = quadratic_step(self.jacobian[0], self.hessian(np.ones(1)), radius, lower, upper)
            return step, self.reduction(step)
        step = np.zeros(len(lower))
        reduction = 0.0
        newton = False
        value, jacobian = self.value, self.jacobian
        for done in range(rounds):
            if done:
                value, jacobian = self.predict(step), self.jacobian_at(step)
            if newton:
                hessian = jacobian.T @ jacobian + self.hessian(value)
                gradient = value @ jacobian - hessian @ step
                target = quadratic_step(gradient, hessian, radius, lower, upper)
            else:
                target = squares_step(value - jacobian @ step, jacobian, radius, lower, upper)
            halvings = 0
            while not (improved := self.reduction(target)) > reduction:
                if halvings == 12:
                    return step, reduction
                target = (step + target) / 2
                halvings = halvings + 1
            progress = improved - reduction
            step = target
            reduction = improved
            remaining = float(self.value @ self.value) - reduction
            if not halvings and progress < 0.02 * min(reduction, remaining) + 1e-6 * reduction:
                break
            newton = newton or halvings > 0
        return step, reduction
