"""The function behind each name that `Components` accepts, and the algorithm's own choices."""

import functools
from collections.abc import Callable
from dataclasses import fields
from typing import Any

from dissertation.optimizer.tranquilo import (
    acceptance,
    bntr,
    filters,
    gqtpar,
    models,
    noise,
    samplers,
)
from dissertation.optimizer.tranquilo.components import Components

BUILT_IN: dict[str, dict[str, Callable[..., Any]]] = {
    "filter": {
        "keep_all": filters.keep_all,
        "discard_all": filters.discard_all,
        "drop_excess": filters.drop_excess,
    },
    "sampler": {
        "optimal_hull": samplers.optimal_hull,
        "random_hull": samplers.random_hull,
        "determinant": samplers.determinant,
    },
    "fitter": {
        "ols": models.ols,
        "hessian_norm": models.hessian_norm,
        "mixed": models.mixed,
        "ridge": models.ridge,
    },
    "aggregator": {
        "gauss_newton": models.gauss_newton,
        "full_newton": models.full_newton,
        "identity": models.identity,
    },
    "ball_solver": {"gqtpar": gqtpar.gqtpar},
    "cube_solver": {
        "bntr": bntr.bntr,
        "bntr_steihaug_toint": functools.partial(bntr.bntr, inner=bntr.steihaug_toint),
        "bntr_trsbox": functools.partial(bntr.bntr, inner=bntr.trsbox),
    },
    "dropper": {"drop_worst": filters.drop_worst},
    "acceptance": {
        "classic": acceptance.classic,
        "parallel": acceptance.parallel,
        "noisy": acceptance.noisy,
    },
    "radius_rule": {"pounders": acceptance.adjust_radius},
    "convergence": {"tolerances": acceptance.met_tolerance},
    "noise_estimator": {"pooled": noise.pooled_noise},
    "noise_simulator": {"simulation": noise.simulate_rho},
    "repetition_rule": {"shares": noise.adjust_repetitions},
}


def resolve(
    components: Components, *, scalar: bool, noisy: bool, batch_size: int
) -> dict[str, Callable[..., Any]]:
    """A function for every part."""
    given = {f.name: getattr(components, f.name) for f in fields(components)}
    aggregator = given["aggregator"] or ("identity" if scalar else "gauss_newton")
    if isinstance(aggregator, str) and (aggregator == "identity") != scalar:
        kind = "a scalar objective" if scalar else "residuals"
        raise ValueError(f"The aggregator {aggregator!r} does not suit {kind}.")
    if given["acceptance"] == "noisy" and not noisy:
        raise ValueError("The acceptance step 'noisy' needs the option noisy=True.")
    quadratic = aggregator != "gauss_newton"
    usual = {
        "filter": "drop_excess" if batch_size > 1 else "keep_all",
        "fitter": "mixed" if quadratic else "ols",
        "aggregator": aggregator,
        "acceptance": "noisy" if noisy else "parallel" if batch_size > 1 else "classic",
    }
    parts = {}
    for part, versions in BUILT_IN.items():
        choice = given[part] or usual.get(part) or next(iter(versions))
        parts[part] = choice if callable(choice) else versions[choice]
    if parts["sampler"] is samplers.determinant:
        parts["sampler"] = functools.partial(samplers.determinant, quadratic=quadratic)
    return parts
