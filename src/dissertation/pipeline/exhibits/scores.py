"""What a study reports for judging: scores, conclusions and the cells of whole tables.

None of them has a verdict, which `scorecard` and `conclusions` give. Under `@scores`, the basis
follows from the inputs and is left out.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, replace
from pathlib import Path
from typing import Literal, TypeVar

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.files import read_json, write_json


@dataclass(frozen=True)
class Trial:
    """What a score becomes in another run, made to find out why it differs.

    Attributes:
        what: The change, as the subject of a sentence, such as "Summing from 1 April".
        value: The score under it.
        cause: Offers the run as the cause of the gap, which it is if it removes at least half.
            Offer it in every row that it touches, and no more than one run in a row.
    """

    what: str
    value: float
    cause: Literal["paper", "reading", "data", "draws"] | None = None


@dataclass(frozen=True)
class Score:
    """Our value for a row of `targets.csv`, in its unit; None if there is none, with a note.

    Attributes:
        higher_passes: For a lower bound in a file of targets that has its own tolerances.
        note_if_differs: What is known beyond the `trials`.
        error: The Monte Carlo standard error of a simulated value.
        trials: All other readings and inputs that were run.
        is_fitted: The stand-in, if one is used, was made to have this very number.
    """

    id: str
    ours: float | None
    basis: Basis | None = None
    note: str = ""
    higher_passes: bool = False
    note_if_differs: str = ""
    _: KW_ONLY
    error: float | None = None
    trials: Sequence[Trial] = ()
    is_fitted: bool = False


@dataclass(frozen=True)
class Conclusion:
    """The test of a row of `conclusions.csv`, by sign, ranking or order of size.

    Attributes:
        holds: None if this build cannot test it; then `evidence` says why.
        evidence: A sentence or two, with the numbers that decide.
        fails_as_described: It holds for the authors' program, but not for the model of their text.
    """

    id: str
    holds: bool | None
    evidence: str
    _: KW_ONLY
    fails_as_described: bool = False
    basis: Basis | None = None


@dataclass(frozen=True)
class Cell:
    """A cell of a published table, beside ours. `published` is as printed, with all its digits."""

    table: str
    row: str
    column: str
    published: str
    ours: float
    _: KW_ONLY
    form: str = "printed"
    basis: Basis | None = None


Reported = Score | Conclusion | Cell
Kind = TypeVar("Kind", Score, Conclusion, Cell)


def save_scores(scores: Iterable[Reported], path: Path) -> None:
    records = []
    for score in scores:
        name = (
            f"{score.table}, {score.row}, {score.column}" if isinstance(score, Cell) else score.id
        )
        if score.basis is None:
            raise BuildError(f"The score {name!r} has no basis.")
        values = [] if isinstance(score, Conclusion) else [score.ours]
        values += [trial.value for trial in score.trials] if isinstance(score, Score) else []
        if bad := [value for value in values if value is not None and not math.isfinite(value)]:
            raise BuildError(f"The score {name!r} is {bad[0]}. Give None and a note.")
        records.append({"type": type(score).__name__} | asdict(score))
    write_json(records, path)


def read_scores(kind: type[Kind], paths: Iterable[Path]) -> list[Kind]:
    found = []
    for record in (record for path in paths for record in read_json(path)):
        if record.pop("type") == kind.__name__:
            if "trials" in record:
                record["trials"] = [Trial(**trial) for trial in record["trials"]]
            found.append(replace(kind(**record), basis=Basis(record["basis"])))
    return found
