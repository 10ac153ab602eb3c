"""Which solver runs on which problems in each profile. Collecting the tasks imports only this."""

from dataclasses import dataclass
from importlib import metadata

from dissertation.pipeline.settings import by_profile

# The optional peers, by the package that provides them.
PACKAGES = {
    "dfo-ls": ("dfols", "dfols_scaled", "dfols_3", "dfols_5", "dfols_10"),
    "py-bobyqa": ("pybobyqa",),
    "nlopt": ("nlopt_bobyqa", "nlopt_neldermead"),
}
SCALAR = ("paper_scalar", "nlopt_bobyqa", "pybobyqa", "nlopt_neldermead", "scipy_neldermead")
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
OTHER_SUITES = ("nist", *OWN_SUITES)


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

    @property
    def name(self) -> str:
        return f"{self.suite}-{self.solver}-{self.part}"


def jobs() -> list[Job]:
    """Those of an absent peer are left out."""
    every_start = by_profile(smoke=1, default=5, paper=5)
    some_starts = by_profile(smoke=1, default=1, paper=5)
    seeds = by_profile(smoke=1, default=2, paper=5)
    loose_or_tight = by_profile(smoke=1e-3, default=1e-3, paper=1e-7)
    plan = [
        ("more_wild", solver, start, loose_or_tight if start else 1e-7)
        for solver in ("default", "paper", "dfols", "scipy_trf")
        for start in range(every_start)
    ]
    plan += [
        ("more_wild", solver, start, 1e-3)
        for solver in ("pounders", "default_scalar", "paper_scalar_plain", *SCALAR, *BATCHED)
        for start in range(some_starts)
    ]
    plan += [("more_wild", solver, 0, 1e-3) for solver in COMPONENTS]
    plan += [(suite, s, 0, 1e-7) for suite in ("more_wild", "calibration") for s in ABLATIONS]
    plan += [
        (suite, s, 0, 1e-7) for suite in OTHER_SUITES for s in ("default", "dfols", "dfols_scaled")
    ]
    plan += [
        ("noisy", solver, seed, 1e-2 if solver.startswith("dfols") else 0.0)
        for solver in ("default_noisy", *NOISY)
        for seed in range(seeds)
    ]
    versions = {solver: _version(name) for name, solvers in PACKAGES.items() for solver in solvers}
    exact = by_profile(smoke=30, default=None, paper=2000)
    noisy = by_profile(smoke=100, default=2000, paper=5000)
    stride = by_profile(smoke=9, default=1, paper=1)
    # No score rests on the suites that we made up, and DFO-LS spends its whole budget on half.
    own_stride = by_profile(smoke=9, default=3, paper=1)
    all_noisy = by_profile(smoke=False, default=False, paper=True)
    return [
        Job(
            suite,
            solver,
            part,
            tolerance,
            noisy if suite == "noisy" else exact,
            own_stride if suite in OWN_SUITES else stride,
            all_noisy,
            version,
        )
        for suite, solver, part, tolerance in plan
        if (version := versions.get(solver, "")) is not None
    ]


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
