"""Derivative-free trust-region optimizers for slow and noisy objective functions.

Start with `least_squares`, or with `minimize` for a scalar objective. `LeastSquares` and `Scalar`
are the same for optimagic. The modules, in the order in which to read them:

    trust_region        the problem, the equations, and one descent
    interpolation       the model from exact values; `surrogate` holds and minimises it
    subproblem          the minimum of a quadratic on a ball, cut by bounds
    search              the first sample and the restarts; `scaling` finds the parameters' units
    hidden_constraint   steps along the edge of a region in which the function fails
    noisy_search        the search under noise; `regression` has its model
    evaluator           bounds, budget and history; `storage` has the checkpoints
    driver              from the user's input to a `Result`
    tranquilo           the published algorithm, which is the preset "paper"
"""

import lazy_loader

from dissertation.numerics.imports import keeping_random_state

_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__getattr__ = keeping_random_state()(_load)
