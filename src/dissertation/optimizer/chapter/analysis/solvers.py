"""Our solvers and their peers behind one call. Peers are imported only when they run."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np
from scipy import optimize

from dissertation.optimizer.chapter.analysis.tracker import Tracker
from dissertation.optimizer.driver import solve
from dissertation.optimizer.options import Options
from dissertation.optimizer.results import Array
from dissertation.optimizer.tranquilo.components import Components
from dissertation.optimizer.trust_region import Tuning

# Minimises the tracker's problem, and returns the point that the solver reports, if that matters.
Solver = Callable[[Tracker], Array | None]


def _ours(
    tracker: Tracker, scalar: bool = False, tuning: Tuning = Tuning(), **options: Any
) -> Array:
    def evaluate(points: list[Array]) -> Iterable[tuple[int, Any]]:
        values = tracker.batch(points)
        return enumerate([r @ r for r in values] if scalar else values)

    problem = tracker.problem
    chosen = Options(stopping_maxfun=tracker.budget, seed=problem.start, **options)
    return solve(
        evaluate, problem.x0, problem.lower, problem.upper, chosen, scalar=scalar, tuning=tuning
    ).x


# As for the peers, the benchmark's test and not the solver's own decides when a problem is solved.
_paper = partial(
    _ours, preset="paper", convergence_ftol_rel=0, convergence_xtol_rel=0, convergence_gtol_rel=0
)


def _dfols(tracker: Tracker, repetitions: int = 0, rescale: bool = False) -> None:
    import dfols

    problem = tracker.problem
    options: dict[str, Any] = {}
    unit = np.where(problem.x0 != 0, np.abs(problem.x0), 1.0) if rescale else 1.0
    x0 = problem.x0 / unit
    if problem.lower is not None and problem.upper is not None:
        lower, upper = np.clip([problem.lower / unit, problem.upper / unit], -1e20, 1e20)
        # It refuses a first radius that does not fit twice between the bounds.
        radius = min(0.1 * max(np.abs(x0).max(), 1.0), 0.49 * (upper - lower).min())
        options = {"bounds": (lower, upper), "rhobeg": radius}
    if repetitions:
        options = {"objfun_has_noise": True, "nsamples": lambda *_: repetitions}
    else:
        options |= {"rhoend": 1e-12, "user_params": {"model.abs_tol": 1e-30}}
    with _breakdown(tracker):
        dfols.solve(
            lambda z: tracker(z * unit), x0, maxfun=tracker.budget, do_logging=False, **options
        )


def _pybobyqa(tracker: Tracker) -> None:
    import pybobyqa

    x0 = tracker.problem.x0.copy()
    with _breakdown(tracker):
        pybobyqa.solve(tracker.scalar, x0, maxfun=tracker.budget, rhoend=1e-12, do_logging=False)


def _nlopt(tracker: Tracker, algorithm: str) -> None:
    import nlopt

    solver = nlopt.opt(getattr(nlopt, algorithm), len(tracker.problem.x0))
    solver.set_min_objective(lambda x, _: tracker.scalar(x))
    solver.set_maxeval(tracker.budget)
    solver.set_ftol_rel(1e-14)
    solver.set_xtol_rel(1e-14)
    with _breakdown(tracker):
        solver.optimize(tracker.problem.x0)


def _pounders(tracker: Tracker) -> None:
    import optimagic as om

    # optimagic's own first call at the start is not the solver's.
    first = [tracker.problem.residuals(tracker.problem.x0)]
    residuals = om.mark.least_squares(lambda x: first.pop() if first else tracker(x))
    algorithm = om.algos.pounders(convergence_gtol_abs=0, convergence_gtol_rel=1e-14)
    with _breakdown(tracker):
        om.minimize(residuals, tracker.problem.x0, algorithm=algorithm)


def _scipy_trf(tracker: Tracker) -> None:
    with _breakdown(tracker):
        optimize.least_squares(tracker, tracker.problem.x0, ftol=1e-15, xtol=1e-15, gtol=1e-15)


def _scipy_neldermead(tracker: Tracker) -> None:
    options = {"maxfev": tracker.budget, "xatol": 1e-14, "fatol": 1e-14}
    optimize.minimize(tracker.scalar, tracker.problem.x0, method="Nelder-Mead", options=options)


@contextlib.contextmanager
def _breakdown(tracker: Tracker) -> Iterator[None]:
    """A peer that breaks down, as on overflow, has not solved the problem."""
    try:
        yield
    except Exception:
        if tracker.calls < 2:  # it never got going, so the fault is in our call
            raise


PRESETS: dict[str, Solver] = {
    "default": _ours,
    "default_scalar": partial(_ours, scalar=True),
    "default_noisy": partial(_ours, noisy=True),
    "paper": _paper,
    "paper_scalar": partial(_paper, scalar=True),
    "paper_scalar_plain": partial(_paper, scalar=True, components=Components(residualize=False)),
    "paper_noisy": partial(_paper, noisy=True),
    **{f"default_{size}": partial(_ours, batch_size=size) for size in (2, 4, 8)},
    **{f"paper_{size}": partial(_paper, batch_size=size) for size in (2, 4, 8)},
    "paper_discard_all": partial(_paper, components=Components(filter="discard_all")),
    "paper_random_hull": partial(_paper, components=Components(sampler="random_hull")),
    "paper_full_newton": partial(_paper, components=Components(aggregator="full_newton")),
    "no_curvature": partial(_ours, tuning=Tuning(curvature=False, rounds=1)),
    "jacobian_only": partial(_ours, tuning=Tuning(rounds=1)),
    "equal_radii": partial(_ours, tuning=Tuning(spacing=0.1, radius=0.1)),
    "radius_rule": partial(_ours, tuning=Tuning(radius_follows_step=False)),
    "no_scaling": partial(_ours, tuning=Tuning(scaling=False)),
    "no_discount": partial(_ours, tuning=Tuning(discount_outliers=False)),
    "no_restart": partial(_ours, n_restarts=0),
}
PEERS: dict[str, Solver] = {
    "dfols": _dfols,
    "dfols_scaled": partial(_dfols, rescale=True),
    **{f"dfols_{m}": partial(_dfols, repetitions=m) for m in (3, 5, 10)},
    "pounders": _pounders,
    "scipy_trf": _scipy_trf,
    "pybobyqa": _pybobyqa,
    "nlopt_bobyqa": partial(_nlopt, algorithm="LN_BOBYQA"),
    "nlopt_neldermead": partial(_nlopt, algorithm="LN_NELDERMEAD"),
    "scipy_neldermead": _scipy_neldermead,
}
