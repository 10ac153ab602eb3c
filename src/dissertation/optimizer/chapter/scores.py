"""Our value for each of the paper's claims, and what is known where it differs."""

from typing import Annotated

from dissertation.optimizer.chapter.analysis.claims import Outcome
from dissertation.optimizer.chapter.analysis.plan import NOISY
from dissertation.optimizer.chapter.analysis.profiles import mean_ratio, share_fastest
from dissertation.optimizer.chapter.config import CLAIMS, PROBLEM_SIZES, STUDY
from dissertation.optimizer.chapter.exhibits.labels import LABELS, absent
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scores import Conclusion, Score, Trial

PROBLEMS_IN_PAPER = 265
FEWER_PROBLEMS = f" Quote the verdict of the profile paper, which runs all {PROBLEMS_IN_PAPER}."
TIGHTER = "The tolerance of the authors' benchmark code, 0.01 where Section 3.5 states 0.1,"
NO_UPDATE = "Never updating the previous model, as in the authors' package but not in their text,"
_SCALAR = "The fitters pass their checks, and the Hessian-norm fitter changes little."
_NOISY = "On this subset, the recorded runs of the authors' own package miss the claim too."
# What else was tried, outside the build.
TRIED = {
    "noisy_share_fastest": _NOISY,
    "noisy_profile_dominates": _NOISY,
    "scalar_beats_pybobyqa": _SCALAR,
    "scalar_beats_neldermead": _SCALAR,
    "ls_faster_than_pounders": "The count is close in the recorded runs of the authors' package "
    "too. Another seed or an exact ball solver makes it a tie.",
    "dfols_more_repetitions_solve_more": "This concerns DFO-LS alone, and only a few runs. "
    "Recorded runs with the same noise and other library versions have the published order.",
}


@scores(STUDY)
def problem_set(sizes: Annotated[dict[str, float], PROBLEM_SIZES]) -> list[Score]:
    return [Score(name, value) for name, value in sizes.items()]


@scores(STUDY)
def claims(outcomes: Annotated[dict[str, Outcome], CLAIMS]) -> list[Score]:
    return [_score(target, outcome) for target, outcome in outcomes.items()]


@scores(STUDY)
def conclusions(outcomes: Annotated[dict[str, Outcome], CLAIMS]) -> list[Conclusion]:
    serial = outcomes["ls_solved_minus_dfols"]
    batches = outcomes["parallel_monotone"]
    noisy = outcomes["noisy_solves_most"]
    speed_up = mean_ratio(batches.costs, "paper", "paper_8")
    solved = noisy.costs["paper_noisy"].count()
    found = [
        Conclusion(
            "parallel_is_faster",
            bool(batches.value),
            "Each doubling of the cores saves batches on more problems than it costs any. One "
            f"core needs {speed_up:.1f} times the batches of eight, in the geometric mean."
            if batches.value
            else "Some doubling of the cores costs batches on more problems than it saves any.",
        ),
        Conclusion(
            "noise_needs_no_tuning",
            bool(2 * solved > len(noisy.costs)),
            f"With its default settings it solves {solved} of {len(noisy.costs)} noisy problems.",
        ),
    ]
    if serial.value is None:
        needs = "It needs DFO-LS, which is not installed."
        return found + [
            Conclusion(n, None, needs) for n in ("serial_is_competitive", "best_under_noise")
        ]
    ratio = mean_ratio(serial.costs, "paper", "dfols")
    ours, theirs = serial.costs[["paper", "dfols"]].count()
    fastest = {solver: share_fastest(noisy.costs, solver) for solver in noisy.costs}
    share = fastest.pop("paper_noisy")
    return [
        *found,
        Conclusion(
            "serial_is_competitive",
            bool(ours >= 0.9 * theirs and ratio < 2),
            f"Of {len(serial.costs)} problems it solves {ours} and DFO-LS {theirs}. It needs "
            f"{ratio:.2f} times the evaluations of DFO-LS, in the geometric mean.",
        ),
        Conclusion(
            "best_under_noise",
            bool(noisy.value and share > max(fastest.values())),
            f"It solves {solved} of {len(noisy.costs)} problems and is fastest on {share:.0%}. "
            f"No setting of DFO-LS solves more than {noisy.costs[list(fastest)].count().max()} or "
            f"is fastest on more than {max(fastest.values()):.0%}.",
        ),
    ]


def _score(target: str, outcome: Outcome) -> Score:
    table = outcome.costs
    if outcome.value is None:
        return Score(target, None, note=f"It needs a peer{absent(outcome.solvers, table.columns)}.")
    counts = "; ".join(
        f"{LABELS[s]} solves {table[s].count()} and is fastest on {share_fastest(table, s):.0%}"
        for s in table
    )
    change = TIGHTER if outcome.solvers[0] in NOISY else NO_UPDATE
    other = outcome.as_programmed
    trials = [] if other is None else [Trial(change, other, "paper")]
    fewer = FEWER_PROBLEMS * (len(table) < PROBLEMS_IN_PAPER)
    return Score(
        target,
        outcome.value,
        note=f"On {len(table)} problems.",
        note_if_differs=f"{counts}. {TRIED.get(target, '')}".strip() + fewer,
        trials=trials,
    )
