"""Our numbers beside the published ones, with a verdict that no study can choose itself."""

import csv
import io
import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from dissertation.errors import BuildError, shown
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.exhibits.scores import Cell, Conclusion, Score, read_scores
from dissertation.pipeline.exhibits.tolerances import Window, window_of
from dissertation.pipeline.files import write_text

COLUMNS = (
    *("study", "id", "description", "published", "ours", "tolerance", "basis", "verdict", "note"),
    *("kind", "error", "cause"),
)
CELL_COLUMNS = (
    *("study", "table", "row", "column"),
    *("published", "ours", "tolerance", "basis", "verdict"),
)
DIGITS = 6  # significant ones, of our values
VERDICTS = ("matches", "differs", "open")
KINDS = ("headline", "result", "input", "other_paper")
SUFFICIENT = {
    "model": {Basis.MODEL, Basis.REAL_DATA},
    "public_data": {Basis.REAL_DATA},
    "restricted_data": {Basis.REAL_DATA},
}
Row = dict[str, str]
Identified = TypeVar("Identified", Score, Conclusion)


def build_scorecard(
    study: str, targets: Path, score_files: list[Path], *, smoke: bool, has_restricted_data: bool
) -> list[Row]:
    """One row for each target, whether or not a task has scored it."""
    listed = read_scorecard(targets)
    scores = by_id(read_scores(Score, score_files), listed, study, "target", has_restricted_data)
    rows = []
    for line, target in enumerate(listed, 2):
        try:
            rows.append({"study": study} | _row(target, scores.get(target["id"]), smoke))
        except ValueError as error:
            raise BuildError(f"{shown(targets)}, row {line}: {error}.") from None
    return rows


def build_cells(study: str, score_files: list[Path], *, smoke: bool) -> list[Row]:
    """Every cell of the published tables whose counterparts we compute, under the same rule."""
    rows = {}
    for cell in read_scores(Cell, score_files):
        place = (cell.table, cell.row, cell.column)
        if place in rows:
            raise BuildError(f"The cell {', '.join(place)} of {study} is scored twice.")
        try:
            window = window_of(cell.published, cell.form)
        except ValueError as error:
            raise BuildError(f"In the cell {', '.join(place)} of {study}, {error}.") from None
        is_judged = cell.basis in SUFFICIENT["model"] and not smoke
        verdict = _verdict(window, cell.ours) if is_judged else "open"
        ours = "" if cell.basis == Basis.STAND_IN else _digits(cell.ours)
        values = (cell.published, ours, _digits(window.tolerance), str(cell.basis), verdict)
        rows[place] = dict(zip(CELL_COLUMNS, (study, *place, *values), strict=True))
    return list(rows.values())


def by_id(
    reported: list[Identified], listed: list[Row], study: str, what: str, has_restricted_data: bool
) -> dict[str, Identified]:
    """Each must be listed, reported once, and claim no data that the build lacks."""
    needs = {row["id"]: row["needs"] for row in listed}
    found: dict[str, Identified] = {}
    for one in reported:
        if one.id not in needs:
            raise BuildError(f"A task scores {one.id!r}, which is no {what} of {study}.")
        if one.id in found:
            raise BuildError(f"The {what} {one.id!r} of {study} is scored twice.")
        claims_data = needs[one.id] == "restricted_data" and one.basis == Basis.REAL_DATA
        has_value = (one.ours if isinstance(one, Score) else one.holds) is not None
        if claims_data and has_value and not has_restricted_data:
            raise BuildError(
                f"The score {one.id!r} of {study} claims real data, but its {what} needs "
                "restricted data and no slot is filled."
            )
        found[one.id] = one
    return found


def _row(target: Row, score: Score | None, smoke: bool) -> Row:
    has_own_tolerance = "tolerance" in target
    window = _window(target, score)
    row = dict.fromkeys(COLUMNS[1:], "") | {"verdict": "open", "kind": target.get("kind", "result")}
    if row["kind"] not in KINDS:
        raise ValueError(f"the kind {row['kind']!r} is none of {', '.join(KINDS)}")
    row |= {name: target[name] for name in ("id", "description", "published")}
    row["tolerance"] = target["tolerance"] if has_own_tolerance else _digits(window.tolerance)
    if score is None or score.ours is None:
        return row | {"note": score.note if score else ""}
    row["basis"] = str(score.basis)
    if score.basis == Basis.STAND_IN and not has_own_tolerance:
        fitted = "The stand-in was fitted to this very number, so its value is no evidence."
        return row | {"note": fitted * score.is_fitted}
    row["ours"] = _digits(score.ours)
    if smoke:
        return row | {"note": "Smoke build: the number means nothing."}
    notes = [score.note]
    if score.error is not None and math.isfinite(score.error):
        row["error"] = f"{score.error:.2g}"
    if score.basis in SUFFICIENT[target["needs"]]:
        row["verdict"] = _verdict(window, score.ours)
        if row["error"] and window.is_close_call(score.ours, score.error or 0):
            notes.append("A close call: two Monte Carlo errors reach across the tolerance's edge.")
    if row["verdict"] == "differs":
        row["cause"], words = _explanation(score, window, row)
        notes += [*words, score.note_if_differs]
        notes += ["The cause of the gap is not known."] * (not words and not score.note_if_differs)
    else:
        notes += [_gives(t.what, t.value, row) + "." for t in score.trials if t.cause]
    return row | {"note": " ".join(filter(None, notes))}


def _window(target: Row, score: Score | None) -> Window:
    if "tolerance" not in target:
        details = {"unit": target["unit"], "ends": target.get("range", "")}
        return window_of(target["published"], target["form"], **details)
    window = Window.around(float(target["published"]), float(target["tolerance"]))
    return replace(window, upper=math.inf) if score and score.higher_passes else window


def _verdict(window: Window, ours: float) -> str:
    return "matches" if window.holds(ours) else "differs"


def _explanation(score: Score, window: Window, row: Row) -> tuple[str, list[str]]:
    """The cause, and a sentence for each trial. A cause is a run that removes half of the gap."""
    assert score.ours is not None
    if sum(trial.cause is not None for trial in score.trials) > 1:
        raise ValueError("its score offers more than one cause")
    cause = "unknown"
    sentences = []
    for trial in sorted(score.trials, key=lambda trial: trial.cause is None):
        sentence = _gives(trial.what, trial.value, row)
        left = window.gap(trial.value) / window.gap(score.ours)
        if trial.cause:
            cause = trial.cause if left <= 0.5 else cause
            sentence += f", which leaves {left:.0%} of the gap" if left < 1 else ", no closer"
        sentences.append(f"{sentence}.")
    return cause, sentences


def _gives(what: str, value: float, row: Row) -> str:
    return f"{what} gives {format_ours(row | {'ours': _digits(value)}).replace('−', '-')}"


def _digits(value: float) -> str:
    return f"{float(value):.{DIGITS}g}"


def write_scorecard(rows: list[Row], path: Path, columns: Sequence[str] = COLUMNS) -> None:
    stream = io.StringIO()
    writer = csv.DictWriter(stream, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_text(stream.getvalue(), path)


def read_scorecard(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def format_ours(row: Row) -> str:
    """Our value with one more decimal than the published one, as far as the digits kept go."""
    if not row["ours"]:
        return "–"
    ours = float(row["ours"])
    if "e" in row["published"].lower():
        return format_number(ours)
    decimals = len(row["published"].partition(".")[2])
    known = max(DIGITS - len(f"{abs(ours):.0f}"), 0) if abs(ours) >= 1 else decimals + 1
    return format_number(ours, f".{min(decimals + (ours != round(ours)), known)}f")


def format_tolerance(row: Row, target: Row) -> str:
    """To two digits, or in words where the tolerance is no distance."""
    words = {"exact": "exact", "at_least": "at least", "at_most": "at most"}
    words["range"] = target.get("range", "").replace("-", "−")
    if "tolerance" in target:
        return row["tolerance"]
    tolerance = float(row["tolerance"])
    return words.get(target["form"]) or format_number(
        tolerance, ",.0f" if tolerance >= 10 else ".2g"
    )
