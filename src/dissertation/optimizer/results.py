"""What a run hands back."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from dissertation.numerics.summary import Summary, summarize, yes_or_no

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


class StopReason(StrEnum):
    """Why a run ended. The first five are convergence; `Result.message` has each in words."""

    FTOL = "ftol"
    XTOL = "xtol"
    GTOL = "gtol"
    RADIUS = "radius"
    ALL_FIXED = "all_fixed"
    MAXFUN = "maxfun"
    MAXITER = "maxiter"
    MAXTIME = "maxtime"
    NOT_FINITE = "not_finite"
    FLAT = "flat"
    DIVERGED = "diverged"


CONVERGED = {
    StopReason.FTOL: "the objective can fall by no more than the tolerance",
    StopReason.XTOL: "the step is shorter than the tolerance",
    StopReason.GTOL: "the gradient of the model is smaller than the tolerance",
    StopReason.RADIUS: "no better point was found down to the smallest radius",
    StopReason.ALL_FIXED: "the bounds fix every parameter",
}
NOT_CONVERGED = {
    StopReason.MAXFUN: "the budget of evaluations (stopping_maxfun) is spent",
    StopReason.MAXITER: "the limit of iterations (stopping_maxiter) is reached",
    StopReason.MAXTIME: "the time (stopping_maxtime) is up",
    StopReason.NOT_FINITE: "the way on is blocked by points where the function is not finite",
    StopReason.DIVERGED: "a parameter grows without limit",
    StopReason.FLAT: "the function has the same value at every point tried",
}


@dataclass(frozen=True, eq=False)
class History:
    """Evaluations, one per row.

    Attributes:
        x: The parameters, of shape (n, p).
        values: What the function returned: residuals of shape (n, k), or scalars of shape (n,).
    """

    x: Array
    values: Array

    def __post_init__(self) -> None:
        x, values = np.array(self.x, dtype=float), np.array(self.values, dtype=float)
        if x.ndim != 2 or values.ndim not in (1, 2) or len(x) != len(values):
            raise ValueError(
                "A history needs x of shape (n, p) and values of shape (n, k) or (n,), "
                f"not {x.shape} and {values.shape}."
            )
        object.__setattr__(self, "x", x)
        object.__setattr__(self, "values", values)

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"History({len(self)} evaluations)"

    @property
    def fun(self) -> Array:
        """The objective of each evaluation."""
        with np.errstate(over="ignore"):
            return self.values if self.values.ndim == 1 else (self.values**2).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of a run.

    Attributes:
        x: The best point. Under noise it is an estimate, and not the luckiest draw.
        fun: The objective at `x`: for least squares, the sum of the squared `residuals`.
        residuals: The residuals at `x`, under noise their estimated mean. None if scalar.
        reason: Why the run ended.
        n_evaluations: The calls of the function. Those served from a saved history do not count.
        n_batches: The rounds of at most `batch_size` calls that these took.
        n_iterations: The iterations of the trust-region loop.
        history: All evaluations, the saved ones included.
    """

    x: Array
    fun: float
    residuals: Array | None
    reason: StopReason
    n_evaluations: int
    n_batches: int
    n_iterations: int
    history: History

    @property
    def converged(self) -> bool:
        return self.reason in CONVERGED

    @property
    def message(self) -> str:
        if self.converged:
            return f"Converged: {CONVERGED[self.reason]}."
        return f"Stopped without convergence: {NOT_CONVERGED[self.reason]}."

    def summary(self) -> Summary:
        """The best point, its objective, the cost of the run and why it ended, as text."""
        facts = {
            "Objective": f"{self.fun:.6g}",
            "Converged": yes_or_no(self.converged),
            "Evaluations": self.n_evaluations,
            "Batches": self.n_batches,
            "Iterations": self.n_iterations,
        }
        kind = "Minimisation" if self.residuals is None else "Least squares"
        estimates = pd.DataFrame({"value": self.x}, [f"x[{i}]" for i in range(len(self.x))])
        return summarize(f"{kind} without derivatives", facts, estimates, [self.message])


class EvaluationError(RuntimeError):
    """The function raised (see `__cause__`) or returned something unusable.

    Args:
        message: What went wrong, and at which parameters.
        history: All evaluations until then, kept as an attribute. Pass it as the option `history`
            to go on.
    """

    def __init__(self, message: str, history: History | None = None) -> None:
        super().__init__(message)
        self.history = history
