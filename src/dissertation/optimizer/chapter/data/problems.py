"""The Moré-Wild problems, and bounded and badly scaled variants of them."""

import csv
import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np
from scipy.optimize import least_squares

from dissertation.optimizer.chapter import config
from dissertation.optimizer.results import Array
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import step

# The problems that get noise, one of most families.
NOISY = """linear_full_rank_good_start rosenbrock_good_start helical_valley_good_start
powell_singular_good_start freudenstein_roth_good_start bard_good_start watson_6_good_start
watson_9_good_start box_3d jennrich_sampson brown_dennis_good_start brown_almost_linear osborne_one
osborne_two_good_start bdqrtic_8 cube_5 heart_eight_good_start chebyquad_6""".split()  # noqa: SIM905


@dataclass(frozen=True, eq=False)
class Problem:
    name: str
    start: int
    residuals: Callable[[Array], Array]
    x0: Array
    f_best: float
    lower: Array | None = None
    upper: Array | None = None

    def objective(self, x: Array) -> float:
        residuals = self.residuals(x)
        return float(residuals @ residuals)


@functools.cache
def more_wild() -> dict[str, Problem]:
    """The 53 problems from their standard starts; optimagic ships one more."""
    from optimagic import get_benchmark_problems

    shipped = get_benchmark_problems("more_wild", exclude="brown_almost_linear_medium")
    return {
        name: Problem(
            name,
            0,
            entry["noise_free_fun"],
            np.array(entry["inputs"]["params"], dtype=float),
            float(entry["solution"]["value"]),
        )
        for name, entry in shipped.items()
    }


@step(config.PROBLEM_SIZES)
def problem_sizes() -> dict[str, float]:
    suite = more_wild().values()
    return {
        "n_problems": len(suite),
        "median_dimension": float(np.median([len(p.x0) for p in suite])),
        "max_residuals": max(len(p.residuals(p.x0)) for p in suite),
    }


@step(
    config.CHECK_VALUE_GAP,  # without the file there is no check, and nothing stands in
    rests_on=lambda bases: Basis.MODEL if bases["file"] == Basis.STAND_IN else bases["file"],
)
def check_value_gap(file: Annotated[Path | None, config.CHECK_VALUES]) -> float | None:
    """f(x0) of optimagic's problems against the output of Moré and Wild's own code."""
    if file is None:
        return None
    rows = [line.split() for line in file.read_text(encoding="ascii").splitlines()]
    theirs = sorted(float(row[4]) for row in rows if row[1:2] == ["smooth"] and int(row[0]) <= 53)
    ours = sorted(p.objective(p.x0) for p in more_wild().values())
    return max(abs(a / b - 1) for a, b in zip(ours, theirs, strict=True))


def with_starts(table: Path) -> list[Problem]:
    """The problems from the starts in a table with the columns problem, start and x0."""
    with table.open(encoding="utf-8", newline="") as stream:
        return [
            replace(
                more_wild()[row["problem"]],
                start=int(row["start"]),
                x0=np.array(row["x0"].split(), dtype=float),
            )
            for row in csv.DictReader(stream)
        ]


@functools.cache
def badly_scaled() -> list[Problem]:
    """Each parameter gets its own unit, between a thousandth and a thousand."""
    rng = np.random.default_rng(0)
    return [_in_units(p, 10 ** rng.uniform(-3, 3, len(p.x0))) for p in more_wild().values()]


@functools.cache
def bounded() -> list[Problem]:
    """A box around start and minimum, in which every third parameter is stopped on its way."""
    problems = []
    for problem in more_wild().values():
        way = least_squares(problem.residuals, problem.x0, max_nfev=200).x - problem.x0
        margin = 0.5 * np.abs(way) + 0.1 * np.abs(problem.x0) + 0.01
        sign = np.where(way < 0, -1.0, 1.0)
        stopped = np.arange(len(way)) % 3 == 0
        ends = problem.x0 + np.array(
            [-sign * margin, np.where(stopped, 0.7 * way, way + sign * margin)]
        )
        boxed = replace(problem, lower=ends.min(axis=0), upper=ends.max(axis=0), f_best=np.inf)
        problems.append(polished(boxed, problem.x0, problem.x0 + 0.7 * way))
    return problems


def polished(problem: Problem, *starts: Array) -> Problem:
    """The problem with the best value that SciPy's derivative-based solver finds."""
    lower = -np.inf if problem.lower is None else problem.lower
    upper = np.inf if problem.upper is None else problem.upper
    tight = {"ftol": 1e-14, "xtol": 1e-14, "gtol": 1e-14, "x_scale": "jac", "max_nfev": 200}
    costs = [
        least_squares(
            problem.residuals, np.clip(x, lower, upper), bounds=(lower, upper), **tight
        ).cost
        for x in starts
    ]
    return replace(problem, f_best=min(problem.f_best, 2 * min(costs)))


def _in_units(problem: Problem, units: Array) -> Problem:
    return replace(problem, residuals=lambda x: problem.residuals(x / units), x0=problem.x0 * units)
