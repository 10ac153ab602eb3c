"""The ends of the uncertainty sets, by optimization."""

from pathlib import Path

import pytask

from dissertation.careers.chapter.inputs import ESTIMATES, LEVEL
from dissertation.careers.chapter.results import BOUNDS
from dissertation.pipeline.files import write_json
from dissertation.pipeline.settings import by_profile


@pytask.mark.try_first
def task_optimize_bounds(
    estimates: dict[str, Path] = ESTIMATES,
    n_periods: int = by_profile(smoke=12, default=50, paper=50),
    n_persons: int = by_profile(smoke=200, default=5_000, paper=5_000),
    max_iterations: int = by_profile(smoke=1, default=1, paper=6),
    produces: Path = BOUNDS,
) -> None:
    import warnings
    from dataclasses import replace

    from dissertation.careers.bounds import optimize_bounds
    from dissertation.careers.chapter.parameters import SUBSIDY, read_estimates
    from dissertation.numerics.convergence import ConvergenceWarning
    from dissertation.numerics.plain import to_plain

    model, covariance = read_estimates(**estimates)
    model = replace(model, n_periods=n_periods)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # the table tells
        bounds = optimize_bounds(
            model,
            covariance,
            SUBSIDY,
            level=LEVEL,
            n_persons=n_persons,
            max_iterations=max_iterations,
        )
    write_json(to_plain(bounds), produces)
