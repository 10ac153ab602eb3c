"""The replaceable parts of the published algorithm."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Choice = str | Callable[..., Any] | None

# `built_in` has the functions. They need the options, of which the components are one.
NAMES = {
    "filter": ("keep_all", "discard_all", "drop_excess"),
    "sampler": ("optimal_hull", "random_hull", "determinant"),
    "fitter": ("ols", "hessian_norm", "mixed", "ridge"),
    "aggregator": ("gauss_newton", "full_newton", "identity"),
    "ball_solver": ("gqtpar",),
    "cube_solver": ("bntr", "bntr_steihaug_toint", "bntr_trsbox"),
    "dropper": ("drop_worst",),
    "acceptance": ("classic", "parallel", "noisy"),
    "radius_rule": ("pounders",),
    "convergence": ("tolerances",),
    "noise_estimator": ("pooled",),
    "noise_simulator": ("simulation",),
    "repetition_rule": ("shares",),
}


@dataclass(frozen=True, kw_only=True)
class Components:
    """Parts of the preset "paper". None leaves the choice to the algorithm.

    Each is the name of a built-in version, or a function with the same signature as that.
    `tranquilo.built_in` lists these functions.

    Attributes:
        filter: Chooses among the earlier points near the trust region: "keep_all", "discard_all"
            or "drop_excess" (the choice for batches).
        sampler: Places new points: "optimal_hull", "random_hull" or "determinant".
        fitter: Fits the model: "ols" (the choice for linear models), "mixed" (for quadratic ones),
            "hessian_norm" or "ridge".
        aggregator: Makes one model of the objective: "gauss_newton", which fits linear models to
            the residuals, "full_newton", which fits quadratic ones, or "identity" for a scalar
            objective. A function gets quadratic models.
        ball_solver: Minimises the model in a ball: "gqtpar".
        cube_solver: Does so in a cube, near a bound: "bntr" with conjugate gradients,
            "bntr_steihaug_toint" or "bntr_trsbox".
        dropper: Removes a point when the step is too short: "drop_worst".
        acceptance: Decides on the candidate: "classic", "parallel" (line search and speculative
            sampling) or "noisy".
        radius_rule: Sets the next radius: "pounders".
        convergence: Decides whether to stop: "tolerances".
        noise_estimator: Estimates the variance of the noise: "pooled".
        noise_simulator: Finds how much noise alone spoils a step: "simulation".
        repetition_rule: Sets the number of evaluations at each point from that: "shares".
        residualize: Whether a fit penalises the change of the model instead of its size. If None,
            quadratic models do.
    """

    filter: Choice = None
    sampler: Choice = None
    fitter: Choice = None
    aggregator: Choice = None
    ball_solver: Choice = None
    cube_solver: Choice = None
    dropper: Choice = None
    acceptance: Choice = None
    radius_rule: Choice = None
    convergence: Choice = None
    noise_estimator: Choice = None
    noise_simulator: Choice = None
    repetition_rule: Choice = None
    residualize: bool | None = None

    def __post_init__(self) -> None:
        for part, versions in NAMES.items():
            choice = getattr(self, part)
            if not (choice is None or callable(choice) or choice in versions):
                raise ValueError(
                    f"{part} is {choice!r}; it must be a function or one of {', '.join(versions)}."
                )
