"""Our value for each published target."""

import math

from dissertation.disability.chapter.runs import Run, Runs
from dissertation.disability.results import MIN_SIZE
from dissertation.pipeline.exhibits.scores import Score

UNKNOWNS = (
    "The paper states neither its windows, trimming and starts nor the exact construction of its "
    "variables, and its income percentile is not a true rank."
)


def score(runs: Runs, targets: list[str]) -> list[Score]:
    scores = []
    for target in targets:
        kind, *words = target.split("_")
        cutoff = int(words.pop()) if words[-1].isdigit() else 20
        run = runs.sage(words.pop(), cutoff)
        value, note = _value(run, kind, words)
        if not run.facts["converged"]:
            note += " The search did not converge."
        if not math.isfinite(value):
            scores.append(Score(target, None, run.basis, "The Hessian is not negative definite."))
        else:
            scores.append(Score(target, value, run.basis, note.strip(), note_if_differs=UNKNOWNS))
    return scores


def _value(run: Run, kind: str, words: list[str]) -> tuple[float, str]:
    """The kind and the words come from a target's name, such as drop_intrinsic_low."""
    variable = "_".join(words)
    if kind in ("coef", "se"):
        return run.table("coefficients").loc[variable, "estimate" if kind == "coef" else "se"], ""
    if kind == "ape":
        return run.table("effects").loc[variable, "effect"], ""
    if kind == "asf":
        return run.table("asf_ends").loc[(words[0], int(words[1] == "high")), "probability"], ""
    if kind == "drop":
        row = run.table("drops").loc[tuple(words)]
        size = row["effective_size"]
        return row["drop"], f"A corner is thin: effective size {size:.0f}." * bool(size < MIN_SIZE)
    corner = run.table("drops").loc[("intrinsic", words[0])]
    return corner["start" if words[0] == "low" else "end"], ""
