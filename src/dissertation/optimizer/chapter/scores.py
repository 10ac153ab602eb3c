"""The paper's claims, tested on the paper preset."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from dissertation.optimizer.chapter.plan import NOISY, SCALAR
from dissertation.optimizer.chapter.problems import more_wild
from dissertation.optimizer.chapter.profiles import (
    LABELS,
    absent,
    costs,
    dominates,
    is_faster,
    share_fastest,
)
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.scorecard import Score

BATCHED = ("paper", "paper_2", "paper_4", "paper_8")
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
    "parallel_8_share_fastest": ((*BATCHED, "dfols"), lambda t: share_fastest(t, "paper_8")),
    "noisy_share_fastest": (NOISY, lambda t: share_fastest(t, "paper_noisy")),
    "ls_solved_minus_dfols": (
        ("paper", "dfols"),
        lambda t: t["paper"].count() - t["dfols"].count(),
    ),
    "noisy_solves_most": (NOISY, _solves_more([("paper_noisy", s) for s in NOISY[1:]])),
    "noisy_profile_dominates": (NOISY, lambda t: dominates(t, "paper_noisy")),
    "parallel_2_beats_dfols": (("paper_2", "dfols"), _beats([("paper_2", "dfols")])),
    "parallel_monotone": (BATCHED, _beats(list(itertools.pairwise(BATCHED[::-1])))),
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
LOWER_BOUNDS = ("noisy_share_fastest", "ls_solved_minus_dfols")
PROBLEMS_IN_PAPER = 265
FEWER_PROBLEMS = f" Quote the verdict of the profile paper, which runs all {PROBLEMS_IN_PAPER}."
SCALAR_CAUSE = (
    "The fitters pass their checks, and the Hessian-norm fitter changes little. The authors' code "
    "never updates the previous model; without that update ours is faster (see the chapter), "
    "which explains part of the gap."
)
NOISY_CAUSE = (
    "Repetitions at the start and in each acceptance step cost more than DFO-LS needs for an easy "
    "problem. On this subset, the recorded runs of the authors' own package miss the claim too."
)
CAUSES = {
    "noisy_share_fastest": NOISY_CAUSE,
    "noisy_profile_dominates": NOISY_CAUSE,
    "scalar_beats_pybobyqa": SCALAR_CAUSE,
    "scalar_beats_neldermead": SCALAR_CAUSE,
    "ls_faster_than_pounders": "The count is close in the recorded runs of the authors' package "
    "too. Another seed or an exact ball solver makes it a tie, and the mean ratio favours the "
    "paper preset. Ours is somewhat slower than their package, for a reason not found.",
    "dfols_more_repetitions_solve_more": "This concerns DFO-LS alone, and only a few runs. "
    "Recorded runs with the same noise and other library versions have the published order.",
}


def score(runs: pd.DataFrame) -> list[Score]:
    sizes = [(len(p.x0), len(p.residuals(p.x0))) for p in more_wild().values()]
    parameters, residuals = np.array(sizes).T
    return [
        *(_score(runs, target, *entry) for target, entry in TESTS.items()),
        Score("n_problems", len(sizes), Basis.MODEL),
        Score("median_dimension", float(np.median(parameters)), Basis.MODEL),
        Score("max_residuals", float(residuals.max()), Basis.MODEL),
    ]


def _score(runs: pd.DataFrame, target: str, solvers: Sequence[str], test: Test) -> Score:
    if missing := absent(runs, solvers):
        return Score(target, None, Basis.MODEL, f"It needs a peer{missing}.")
    if solvers[0] in NOISY:
        table = costs(runs, solvers, 0.1, "noisy")
    else:
        table = costs(
            runs, solvers, unit="batches" if target.startswith("parallel") else "evaluations"
        )
    counts = "; ".join(
        f"{LABELS[s]} solves {table[s].count()} and is fastest on {share_fastest(table, s):.0%}"
        for s in table
    )
    fewer = FEWER_PROBLEMS * (len(table) < PROBLEMS_IN_PAPER)
    return Score(
        target,
        float(test(table)),
        Basis.MODEL,
        note=f"On {len(table)} problems.",
        higher_passes=target in LOWER_BOUNDS,
        note_if_differs=f"{counts}. {CAUSES.get(target, 'The cause is not known.')}{fewer}",
    )
