"""Rows of a new build beside the recorded ones."""

import math
from pathlib import Path

from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.data.sources import find, sources_of
from dissertation.pipeline.exhibits.scorecard import build_scorecard
from dissertation.pipeline.exhibits.scores import Score, read_scores
from dissertation.pipeline.study import Study

RECORDED = Path(__file__).with_name("default.csv")
RECORDED_CONCLUSIONS = RECORDED.with_name("conclusions.csv")
# The sets of scores that take seconds at full size, and that no search by rounding decides.
CHEAP = {
    "mismatch": ("german_states", "us_industries", "from_registers", "from_records"),
    "demography": ("model", "identities", "population", "employment", "investment"),
    "insurance": ("at_printed_policies",),
    "optimizer": ("problem_set",),
    "aging": ("model",),
    "covid": ("seasonality", "data", "population"),
    "careers": ("two_policies", "data", "kw1994", "subsidy", "rankings"),
    "health": ("wage_moments", "wage_profiles"),
}
# Another processor rounds differently, and the scorecard keeps six digits.
RELATIVE = 1e-4
ABSOLUTE = 1e-6


def rows_of(sets):
    rows = []
    for name in sets:
        study = Study(name)
        files = [study.scores(one) for one in sets[name]]
        scored = {score.id for score in read_scores(Score, files)}
        options = {"smoke": False, "has_restricted_data": _has_restricted_data(name)}
        built = build_scorecard(name, study.published("targets.csv"), files, **options)
        rows += [row for row in built if row["id"] in scored]
    return rows


def compare(rows, recorded, has_same_data=None):
    """The changes in words, and the number of rows that rest on other data than was recorded."""
    has_same_data = has_same_data or _has_the_public_data_alone
    is_comparable = {study: has_same_data(study) for study in {row["study"] for row in rows}}
    before = {(row["study"], row["id"]): row for row in recorded}
    changes, n_other = [], 0
    for row in rows:
        old = before.get((row["study"], row["id"]))
        if not (is_comparable[row["study"]] or (old and old["basis"] == row["basis"] == "model")):
            n_other += 1
        elif not (old and _agree(row, old)):
            changes.append(f"{row['study']}/{row['id']}: {_shown(old)} is now {_shown(row)}")
    return changes, n_other


def _agree(new, old):
    if (new["basis"], new["verdict"]) != (old["basis"], old["verdict"]):
        return False
    if not (new["ours"] and old["ours"]):
        return new["ours"] == old["ours"]
    return math.isclose(float(new["ours"]), float(old["ours"]), rel_tol=RELATIVE, abs_tol=ABSOLUTE)


def _shown(row):
    return f"{row['ours'] or 'no value'} ({row['basis']}, {row['verdict']})" if row else "no row"


def _has_restricted_data(study):
    return any(slot.path for slot in slots_of(study).values())


def _has_the_public_data_alone(study):
    return all(map(find, sources_of(study).values())) and not _has_restricted_data(study)
