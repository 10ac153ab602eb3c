"""Our numbers beside the published ones, with a verdict that no study can choose itself."""

import csv
import io
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.files import read_json, write_json, write_text

COLUMNS = "study,id,description,published,ours,tolerance,basis,verdict,note".split(",")  # noqa: SIM905
DIGITS = 6  # significant ones, of our values
VERDICTS = ("matches", "differs", "open")
SUFFICIENT = {
    "model": {Basis.MODEL, Basis.REAL_DATA},
    "public_data": {Basis.REAL_DATA},
    "restricted_data": {Basis.REAL_DATA},
}
Row = dict[str, str]


@dataclass(frozen=True)
class Score:
    """Our value for a row of `targets.csv`, in its unit; None if there is none, with a note.

    Under `@scores`, the basis follows from the inputs and is left out.
    """

    id: str
    ours: float | None
    basis: Basis | None = None
    note: str = ""
    higher_passes: bool = False  # for a target that was published as a lower bound
    note_if_differs: str = ""  # what was tried and what is known


def save_scores(scores: Iterable[Score], path: Path) -> None:
    records = []
    for score in scores:
        if score.ours is not None and not math.isfinite(score.ours):
            raise BuildError(f"The score {score.id!r} is {score.ours}. Give None and a note.")
        if score.basis is None:
            raise BuildError(f"The score {score.id!r} has no basis.")
        records.append(asdict(score) | {"ours": None if score.ours is None else float(score.ours)})
    write_json(records, path)


def build_scorecard(
    study: str, targets: Path, score_files: list[Path], *, smoke: bool, has_restricted_data: bool
) -> list[Row]:
    """One row for each target, whether or not a task has scored it."""
    listed = {target["id"]: target for target in read_scorecard(targets)}
    scores: dict[str, Score] = {}
    for path in score_files:
        for record in read_json(path):
            score = Score(**record | {"basis": Basis(record["basis"])})
            if score.id not in listed:
                raise BuildError(f"{path.name} scores {score.id!r}, which is no target of {study}.")
            if score.id in scores:
                raise BuildError(f"The target {score.id!r} of {study} is scored twice.")
            restricted = listed[score.id]["needs"] == "restricted_data"
            if restricted and score.basis == Basis.REAL_DATA and not has_restricted_data:
                raise BuildError(
                    f"The score {score.id!r} of {study} claims real data, but its target needs "
                    "restricted data and no slot is filled."
                )
            scores[score.id] = score
    return [_row(study, target, scores.get(name), smoke) for name, target in listed.items()]


def _row(study: str, target: Row, score: Score | None, smoke: bool) -> Row:
    row = dict.fromkeys(COLUMNS, "") | {"study": study, "verdict": "open"}
    row |= {name: target[name] for name in ("id", "description", "published", "tolerance")}
    if score is None or score.ours is None:
        return row | {"note": score.note if score else ""}
    notes = [score.note]
    if smoke:
        notes = ["Smoke build: the number means nothing."]
    elif score.basis in SUFFICIENT[target["needs"]]:
        gap = score.ours - float(target["published"])
        miss = -gap if score.higher_passes else abs(gap)
        # The slack only keeps binary rounding from deciding a case on the border.
        row["verdict"] = "matches" if miss <= float(target["tolerance"]) + 1e-12 else "differs"
        if row["verdict"] == "differs":
            notes.append(score.note_if_differs or "The cause of the gap is not known.")
    note = " ".join(filter(None, notes))
    return row | {"ours": f"{score.ours:.{DIGITS}g}", "basis": str(score.basis), "note": note}


def write_scorecard(rows: list[Row], path: Path) -> None:
    stream = io.StringIO()
    writer = csv.DictWriter(stream, COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_text(stream.getvalue(), path)


def read_scorecard(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def verdict_counts(rows: list[Row]) -> str:
    counts = Counter(row["verdict"] for row in rows)
    return ", ".join(f"{verdict}: {counts[verdict]}" for verdict in VERDICTS)


def format_ours(row: Row) -> str:
    """Our value with one more decimal than the published one or its tolerance shows, as far as
    the scorecard's digits go."""
    if not row["ours"]:
        return "–"
    ours, given = float(row["ours"]), (row["published"], row["tolerance"])
    if any("e" in text.lower() for text in given):
        return format_number(ours)
    decimals = max(len(text.partition(".")[2]) for text in given)
    known = max(DIGITS - len(f"{abs(ours):.0f}"), 0) if abs(ours) >= 1 else decimals + 1
    return format_number(ours, f".{min(decimals + (ours != round(ours)), known)}f")
