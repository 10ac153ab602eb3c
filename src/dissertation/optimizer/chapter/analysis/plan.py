"""Which solver runs on which problems."""

from collections.abc import Mapping
from dataclasses import dataclass

from dissertation.optimizer.chapter import config

MAIN = ("default", "paper", "dfols", "scipy_trf")
SCALAR = ("paper_scalar", "nlopt_bobyqa", "pybobyqa", "nlopt_neldermead", "scipy_neldermead")
COMPARED = (*MAIN, "pounders", "default_scalar", *SCALAR)
BATCHED = tuple(f"{preset}_{size}" for preset in ("paper", "default") for size in (2, 4, 8))
NOISY = ("paper_noisy", "dfols_3", "dfols_5", "dfols_10")
ABLATIONS = (
    "no_curvature",
    "jacobian_only",
    "equal_radii",
    "radius_rule",
    "no_scaling",
    "no_discount",
    "no_restart",
)
COMPONENTS = ("paper_discard_all", "paper_random_hull", "paper_full_newton")
OWN_SUITES = ("scaled", "bounded", "calibration")
ON_OTHER_SUITES = ("default", "dfols", "dfols_scaled")


@dataclass(frozen=True)
class Job:
    """One solver on one part of a suite: a start of Moré-Wild, or a seed of the noise."""

    suite: str
    solver: str
    part: int
    tolerance: float  # a run ends here; at zero, it ends by itself
    budget: int | None  # None is 100 (p + 1)
    stride: int  # every stride-th problem is run
    all_noisy: bool  # noise on every problem from the start `part`, and not on the usual eighteen
    version: str  # of the peer's package, so that an upgrade reruns it


def jobs(versions: Mapping[str, str | None] = config.PEER_VERSIONS) -> list[Job]:
    """Those of an absent peer are left out."""
    plan = [
        ("more_wild", solver, start, config.RANDOM_START_TOLERANCE if start else 1e-7)
        for solver in MAIN
        for start in range(config.MAIN_STARTS)
    ]
    plan += [
        ("more_wild", solver, start, 1e-3)
        for solver in ("pounders", "default_scalar", "paper_scalar_plain", *SCALAR, *BATCHED)
        for start in range(config.OTHER_STARTS)
    ]
    plan += [("more_wild", solver, 0, 1e-3) for solver in COMPONENTS]
    plan += [(suite, s, 0, 1e-7) for suite in ("more_wild", "calibration") for s in ABLATIONS]
    plan += [(suite, s, 0, 1e-7) for suite in ("nist", *OWN_SUITES) for s in ON_OTHER_SUITES]
    plan += [
        ("noisy", solver, seed, 1e-2 if solver.startswith("dfols") else 0.0)
        for solver in ("default_noisy", *NOISY)
        for seed in range(config.NOISE_SEEDS)
    ]
    return [
        Job(
            suite,
            solver,
            part,
            tolerance,
            config.NOISY_BUDGET if suite == "noisy" else config.BUDGET,
            config.OWN_STRIDE if suite in OWN_SUITES else config.STRIDE,
            config.ALL_NOISY,
            version,
        )
        for suite, solver, part, tolerance in plan
        if (version := versions.get(solver.partition("_")[0], "")) is not None
    ]
