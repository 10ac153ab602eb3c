"""Our value for each published target."""

import math
from pathlib import Path
from typing import Annotated

from dissertation.disability.chapter.analysis.fits import Fit, SageFits
from dissertation.disability.chapter.config import MAIN_CUTOFF, STUDY, TARGETS
from dissertation.disability.masks import MIN_SIZE
from dissertation.pipeline.declare import scores
from dissertation.pipeline.exhibits.scorecard import read_scorecard
from dissertation.pipeline.exhibits.scores import Score

UNKNOWNS = (
    "The paper states neither its windows, trimming and starts nor the exact construction of its "
    "variables, and its income percentile is not a true rank."
)


@scores(STUDY)
def sage(fits: SageFits, targets: Annotated[Path, TARGETS]) -> list[Score]:
    found = []
    for target in (row["id"] for row in read_scorecard(targets)):
        kind, *words = target.split("_")
        cutoff = int(words.pop()) if words[-1].isdigit() else MAIN_CUTOFF
        fit = fits[cutoff][words.pop()]
        value, note = _value(fit, kind, words)
        if not fit.converged:
            note += " The search did not converge."
        if not math.isfinite(value):
            found.append(Score(target, None, note="The Hessian is not negative definite."))
        else:
            found.append(Score(target, value, note=note.strip(), note_if_differs=UNKNOWNS))
    return found


def _value(fit: Fit, kind: str, words: list[str]) -> tuple[float, str]:
    """The kind and the words come from a target's name, such as drop_intrinsic_low."""
    variable = "_".join(words)
    if kind in ("coef", "se"):
        return fit.coefficients.loc[variable, "estimate" if kind == "coef" else "se"], ""
    if kind == "ape":
        return fit.effects.loc[variable, "effect"], ""
    if kind == "asf":
        return fit.asf_ends[words[0]][words[1]], ""
    if kind == "drop":
        row = fit.drops.loc[tuple(words)]
        size = row["effective_size"]
        return row["drop"], f"A corner is thin: effective size {size:.0f}." * bool(size < MIN_SIZE)
    corner = fit.drops.loc[("intrinsic", words[0])]
    return corner["start" if words[0] == "low" else "end"], ""
