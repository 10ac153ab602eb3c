"""The optimizers as optimagic algorithms."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import optimagic as om
from optimagic.exceptions import UserFunctionRuntimeError
from optimagic.optimization.algorithm import Algorithm, InternalOptimizeResult
from optimagic.optimization.internal_optimization_problem import InternalOptimizationProblem
from optimagic.typing import AggregationLevel

from dissertation.optimizer.driver import solve
from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array, EvaluationError

_ABILITIES: dict[str, Any] = {
    "is_available": True,
    "is_global": False,
    "needs_jac": False,
    "needs_hess": False,
    "needs_bounds": False,
    "supports_parallelism": True,
    "supports_bounds": True,
    "supports_infinite_bounds": True,
    "supports_linear_constraints": False,
    "supports_nonlinear_constraints": False,
    "disable_history": False,
}


@dataclass(frozen=True, kw_only=True)
class _TrustRegion(Options, Algorithm):
    def _solve_internal_problem(
        self, problem: InternalOptimizationProblem, x0: Array
    ) -> InternalOptimizeResult:
        def evaluate(points: list[Array]) -> Iterable[tuple[int, Any]]:
            n_cores = min(self.n_cores, len(points))
            try:
                return enumerate(problem.batch_fun(points, n_cores, batch_size=len(points)))
            except UserFunctionRuntimeError as error:
                # A worker process does not send the user's own exception back.
                cause = error.__cause__ if n_cores == 1 and error.__cause__ else error
                if len(points) == 1:
                    return [(0, cause)]
                raise EvaluationError(f"The function raised {cause!r} in a batch.") from cause

        scalar = self.algo_info.solver_type == AggregationLevel.SCALAR
        bounds = problem.bounds
        result = solve(evaluate, x0, bounds.lower, bounds.upper, self, scalar=scalar)
        return InternalOptimizeResult(
            x=result.x,
            fun=result.fun,
            success=result.converged,
            message=result.message,
            n_fun_evals=result.n_evaluations,
            n_iterations=result.n_iterations,
            info={"reason": result.reason, "history": result.history},
        )


@om.mark.minimizer(
    name="dissertation_least_squares", solver_type=AggregationLevel.LEAST_SQUARES, **_ABILITIES
)
@dataclass(frozen=True, kw_only=True)
class LeastSquares(_TrustRegion):
    __doc__ = f"""Derivative-free least squares for `optimagic.minimize` and `estimate_msm`.

    Mark the objective with `optimagic.mark.least_squares`. The result's `algorithm_output` has the
    `reason` for stopping and the `history`, in optimagic's internal parameters.

    {Options.__doc__}
    Example:
        >>> import numpy as np, optimagic as om
        >>> from dissertation import optimizer
        >>> residuals = om.mark.least_squares(lambda x: x - np.array([1.0, 2.0]))
        >>> found = om.minimize(residuals, np.zeros(2), algorithm=optimizer.LeastSquares())
        >>> found.params.round(3).tolist()
        [1.0, 2.0]
    """


@om.mark.minimizer(name="dissertation_scalar", solver_type=AggregationLevel.SCALAR, **_ABILITIES)
@dataclass(frozen=True, kw_only=True)
class Scalar(_TrustRegion):
    """Derivative-free minimisation of a scalar function, with the options of `LeastSquares`.

    Example:
        >>> import numpy as np, optimagic as om
        >>> from dissertation import optimizer
        >>> algorithm = optimizer.Scalar(stopping_maxfun=100)
        >>> found = om.minimize(lambda x: ((x - 2) ** 2).sum(), np.zeros(2), algorithm=algorithm)
        >>> found.params.round(3).tolist()
        [2.0, 2.0]
    """
