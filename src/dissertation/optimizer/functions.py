"""The optimizers as plain functions on numpy arrays."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

from numpy.typing import ArrayLike

from dissertation.optimizer.driver import solve
from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array, Result


def least_squares(
    residuals: Callable[[Array], ArrayLike],
    x0: ArrayLike,
    *,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    **options: Any,
) -> Result:
    """Minimise the sum of squared residuals without derivatives.

    Args:
        residuals: Maps the parameters to a vector of fixed length. It may return NaN or infinity
            where the model has no solution, but not at `x0`.
        x0: The start, within the bounds.
        lower, upper: Bounds in the units of `x0`, for each parameter or one for all. They may be
            infinite, and equal bounds fix a parameter. No call leaves them.
        **options: The options of `LeastSquares`, such as `stopping_maxfun`, `noisy`, `n_cores` and
            `checkpoint`.

    Returns:
        The best point, why the run ended, and all evaluations. A run that did not converge
        returns too, so look at `converged`.

    Raises:
        EvaluationError: If the function raises or its output is unusable. It carries the history.

    Example:
        >>> from dissertation import optimizer
        >>> def rosenbrock(x):
        ...     return [10 * (x[1] - x[0] ** 2), 1 - x[0]]
        >>> result = optimizer.least_squares(rosenbrock, [-1.2, 1.0])
        >>> result.converged, result.x.round(3).tolist()
        (True, [1.0, 1.0])
    """
    chosen = Options(**options)
    evaluate = functools.partial(evaluate_batch, residuals, chosen.n_cores)
    return solve(evaluate, x0, lower, upper, chosen, scalar=False)


def minimize(
    function: Callable[[Array], float],
    x0: ArrayLike,
    *,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    **options: Any,
) -> Result:
    """Minimise a scalar function without derivatives.

    A sum of squares is minimised much faster by `least_squares`.

    Args:
        function: Maps the parameters to a number. It may return NaN or infinity where the model
            has no solution, but not at `x0`.
        x0: The start, within the bounds.
        lower, upper: Bounds in the units of `x0`, as for `least_squares`.
        **options: The options of `LeastSquares`, such as `stopping_maxfun` and `noisy`.

    Returns:
        As `least_squares`, without `residuals`.

    Example:
        >>> from dissertation import optimizer
        >>> def loss(x):
        ...     return (x[0] - 1) ** 2 + (x[1] - 3) ** 2
        >>> optimizer.minimize(loss, [0.0, 0.0], upper=2.0).x.round(3).tolist()
        [1.0, 2.0]
    """
    chosen = Options(**options)
    evaluate = functools.partial(evaluate_batch, function, chosen.n_cores)
    return solve(evaluate, x0, lower, upper, chosen, scalar=True)


def evaluate_batch(
    function: Callable[[Array], Any], n_cores: int, points: list[Array]
) -> Iterable[tuple[int, Any]]:
    """Outcomes as they arrive, so that each is saved before the slowest has ended."""
    if n_cores == 1 or len(points) == 1:
        return (_attempt(function, position, x) for position, x in enumerate(points))
    from joblib import Parallel, delayed  # here, since its import sets an environment variable

    calls = (delayed(_attempt)(function, position, x) for position, x in enumerate(points))
    return Parallel(n_cores, return_as="generator_unordered", batch_size=1)(calls)


def _attempt(function: Callable[[Array], Any], position: int, x: Array) -> tuple[int, Any]:
    try:
        return position, function(x)
    except Exception as error:
        return position, error
