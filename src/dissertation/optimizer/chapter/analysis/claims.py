"""The paper's claims, tested on the paper preset."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated

import pandas as pd

from dissertation.optimizer.chapter.analysis.plan import NOISY, SCALAR
from dissertation.optimizer.chapter.analysis.profiles import (
    costs,
    dominates,
    is_faster,
    share_fastest,
)
from dissertation.optimizer.chapter.config import CLAIMS, RUNS
from dissertation.pipeline.declare import step

IN_BATCHES = ("paper", "paper_2", "paper_4", "paper_8")
Test = Callable[[pd.DataFrame], float]


def _beats(pairs: Sequence[tuple[str, str]], robust: bool = False) -> Test:
    """Each first solver is faster than its second and, if `robust`, solves no fewer problems."""
    return lambda table: all(
        is_faster(table, a, b) and (not robust or table[a].count() >= table[b].count())
        for a, b in pairs
    )


def _solves_more(pairs: Sequence[tuple[str, str]]) -> Test:
    return lambda table: all(table[a].count() > table[b].count() for a, b in pairs)


# For each target, the solvers that it compares and its test on their costs.
TESTS: dict[str, tuple[Sequence[str], Test]] = {
    "parallel_8_share_fastest": ((*IN_BATCHES, "dfols"), lambda t: share_fastest(t, "paper_8")),
    "noisy_share_fastest": (NOISY, lambda t: share_fastest(t, "paper_noisy")),
    "ls_solved_minus_dfols": (
        ("paper", "dfols"),
        lambda t: t["paper"].count() - t["dfols"].count(),
    ),
    "noisy_solves_most": (NOISY, _solves_more([("paper_noisy", s) for s in NOISY[1:]])),
    "noisy_profile_dominates": (NOISY, lambda t: dominates(t, "paper_noisy")),
    "parallel_2_beats_dfols": (("paper_2", "dfols"), _beats([("paper_2", "dfols")])),
    "parallel_monotone": (IN_BATCHES, _beats(list(itertools.pairwise(IN_BATCHES[::-1])))),
    "dfols_faster_than_paper_variant": (("dfols", "paper"), _beats([("dfols", "paper")])),
    "ls_faster_than_pounders": (("paper", "pounders"), _beats([("paper", "pounders")])),
    "pounders_solves_fewer": (
        ("pounders", "dfols", "paper"),
        _solves_more([("dfols", "pounders"), ("paper", "pounders")]),
    ),
    "nlopt_bobyqa_best_scalar": (
        SCALAR,
        _beats([("nlopt_bobyqa", s) for s in SCALAR if s != "nlopt_bobyqa"], robust=True),
    ),
    "scalar_beats_pybobyqa": (("paper_scalar", "pybobyqa"), _beats([("paper_scalar", "pybobyqa")])),
    "scalar_beats_neldermead": (
        ("paper_scalar", *SCALAR[3:]),
        _beats([("paper_scalar", s) for s in SCALAR[3:]]),
    ),
    "scipy_neldermead_worst": (SCALAR, _beats([(s, SCALAR[-1]) for s in SCALAR[:-1]], robust=True)),
    "ls_beats_scalar": (
        ("paper", "dfols", *SCALAR),
        _beats(list(itertools.product(("paper", "dfols"), SCALAR))),
    ),
    "dfols_more_repetitions_solve_more": (
        NOISY[1:],
        _solves_more([("dfols_5", "dfols_3"), ("dfols_10", "dfols_5")]),
    ),
}


@dataclass(frozen=True)
class Outcome:
    solvers: Sequence[str]
    costs: pd.DataFrame  # of those that ran
    value: float | None  # None unless all ran
    as_programmed: float | None  # where the authors' programs depart from their text


@step(CLAIMS)
def check_claims(runs: Annotated[pd.DataFrame, RUNS]) -> dict[str, Outcome]:
    # Their package never updates the previous model, and their benchmark has a tighter tolerance.
    plain = runs[runs["solver"] != "paper_scalar"].replace("paper_scalar_plain", "paper_scalar")
    outcomes = {}
    for target, (solvers, test) in TESTS.items():
        programmed = None
        if solvers[0] in NOISY:
            table, programmed = (costs(runs, solvers, tau, "noisy") for tau in (0.1, 0.01))
        else:
            unit = "batches" if target.startswith("parallel") else "evaluations"
            table = costs(runs, solvers, unit=unit)
            if "paper_scalar" in solvers:
                programmed = costs(plain, solvers)
        ran = set(solvers) <= set(table)
        value = float(test(table)) if ran else None
        other = float(test(programmed)) if ran and programmed is not None else None
        outcomes[target] = Outcome(solvers, table, value, other)
    return outcomes
