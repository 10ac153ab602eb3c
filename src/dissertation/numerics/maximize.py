"""A quasi-Newton search for the maximum of a log likelihood, scaled by its scores.

The search runs over the step s in theta = start + R s, where R R' is about the covariance of the
estimates, such as the inverse outer product of the scores. The Hessian in s is then near minus the
identity, whatever the units of the parameters, and the scaled gradient R'g is about the distance
to the maximum in standard errors. Its squared length is the score statistic.
"""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import minimize

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]
_MEMORY = 60  # steps that L-BFGS remembers
_PROBE = 0.01  # of a Newton step, for a difference of the gradient


@dataclass(frozen=True)
class Maximum:
    """Where a search ended. The caller judges convergence from `scaled_gradient`."""

    point: np.ndarray
    value: float
    scaled_gradient: np.ndarray
    scale: np.ndarray  # R for a further search; BFGS adds what it has learned of the curvature
    n_evaluations: int  # after that at the start


@dataclass(frozen=True)
class _Trial:
    step: np.ndarray
    value: float
    gradient: np.ndarray  # by the step

    @property
    def statistic(self) -> float:
        return float(self.gradient @ self.gradient)


def maximize(
    objective: Objective,
    start: np.ndarray,
    scale: np.ndarray,
    *,
    tolerance: float,
    budget: int,
    method: Literal["L-BFGS", "BFGS"] = "L-BFGS",
    noise: float = 0.0,
) -> Maximum:
    """Search from `start` for a local maximum.

    Args:
        objective: Gives the value and the gradient at a point. Where the value is not finite, the
            line search turns back.
        start: The first point, at which the value is finite.
        scale: R, by parameter and direction. It may have fewer directions than parameters.
        tolerance: For the largest entry of the scaled gradient; with `noise`, for the score
            statistic.
        budget: Iterations of BFGS, or evaluations of L-BFGS. Without `noise`, the last line
            search may overrun it.
        method: BFGS keeps the whole inverse Hessian, and so improves `scale`.
        noise: The least gain in the value that rounding cannot explain. If it is positive, the
            best of all points is kept, and a search that gains less goes on by the gradient alone.
    """
    trials: list[_Trial] = []

    def evaluate(step: np.ndarray) -> _Trial:
        if noise and len(trials) > budget:
            raise StopIteration
        value, gradient = objective(start + scale @ step)
        if np.isfinite(value) or not trials:
            trials.append(_Trial(step.copy(), value, gradient @ scale))
        elif noise:  # far below every value, noise or not
            trials.append(_Trial(step.copy(), highest().value - abs(highest().value), 0 * step))
        else:  # a parabola below the start
            trials.append(_Trial(step.copy(), trials[0].value - (1 + step @ step), -2 * step))
        return trials[-1]

    def highest() -> _Trial:
        return max(trials, key=lambda trial: trial.value)

    def loss(step: np.ndarray) -> tuple[float, np.ndarray]:
        trial = evaluate(step)
        if noise and trial is highest() and trial.statistic < tolerance:
            raise StopIteration
        return -trial.value, -trial.gradient

    options: dict[str, float] = {"gtol": 0 if noise else tolerance}
    if method == "BFGS":
        options |= {"maxiter": budget}
    else:
        options |= {"maxfun": budget, "maxcor": _MEMORY, "ftol": 0, "maxls": 12 if noise else 20}
    algorithm = "BFGS" if method == "BFGS" else "L-BFGS-B"
    with contextlib.suppress(StopIteration):
        found = minimize(
            loss, np.zeros(scale.shape[1]), jac=True, method=algorithm, options=options
        )

    next_scale = scale
    if noise:
        best = highest()
        if best.value < trials[0].value + noise:
            best = _minimal_residual_steps(evaluate, best, tolerance, noise)
    else:
        best = _Trial(found.x, -found.fun, -found.jac)
        if method == "BFGS":
            variances, axes = np.linalg.eigh(found.hess_inv)
            next_scale = scale @ (axes * np.sqrt(np.clip(variances, 1e-4, 1e4)))
    point = start + scale @ best.step
    return Maximum(point, best.value, best.gradient, next_scale, len(trials) - 1)


def _minimal_residual_steps(
    evaluate: Callable[[np.ndarray], _Trial], start: _Trial, tolerance: float, noise: float
) -> _Trial:
    """Steps along the gradient g, each of the length g'Hg / |Hg|^2 that shrinks g the most."""
    best = start
    with contextlib.suppress(StopIteration):
        while best.statistic >= tolerance:
            g = best.gradient
            curvature = (g - evaluate(best.step + _PROBE * g).gradient) / _PROBE  # H g
            if g @ curvature <= 0:  # not concave along g
                break
            trial = evaluate(best.step + g * (g @ curvature) / (curvature @ curvature))
            if trial.statistic >= best.statistic or trial.value < start.value - noise:
                break
            best = trial
    return best
