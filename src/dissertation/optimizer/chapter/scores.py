"""Our value for each of the paper's claims, and what is known where it differs."""

from typing import Annotated

from dissertation.optimizer.chapter.analysis.claims import Outcome
from dissertation.optimizer.chapter.analysis.profiles import share_fastest
from dissertation.optimizer.chapter.config import CLAIMS, PROBLEM_SIZES, STUDY
from dissertation.optimizer.chapter.exhibits.labels import LABELS, absent
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Score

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


@scores(STUDY)
def problem_set(sizes: Annotated[dict[str, float], PROBLEM_SIZES]) -> list[Score]:
    return [Score(name, value) for name, value in sizes.items()]


@scores(STUDY)
def claims(outcomes: Annotated[dict[str, Outcome], CLAIMS]) -> list[Score]:
    return [_score(target, outcome) for target, outcome in outcomes.items()]


def _score(target: str, outcome: Outcome) -> Score:
    table = outcome.costs
    if outcome.value is None:
        return Score(target, None, note=f"It needs a peer{absent(outcome.solvers, table.columns)}.")
    counts = "; ".join(
        f"{LABELS[s]} solves {table[s].count()} and is fastest on {share_fastest(table, s):.0%}"
        for s in table
    )
    fewer = FEWER_PROBLEMS * (len(table) < PROBLEMS_IN_PAPER)
    return Score(
        target,
        outcome.value,
        note=f"On {len(table)} problems.",
        higher_passes=target in LOWER_BOUNDS,
        note_if_differs=f"{counts}. {CAUSES.get(target, 'The cause is not known.')}{fewer}",
    )
