"""Whether a paper's conclusions stand, and a study's verdict in words."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.scorecard import (
    SUFFICIENT,
    VERDICTS,
    Row,
    by_id,
    read_scorecard,
)
from dissertation.pipeline.exhibits.scores import Conclusion, read_scores

COLUMNS = ("study", "id", "claim", "source", "verdict", "evidence")
OUTCOMES = ("holds", "fails", "untested")
ONLY_AS_PROGRAMMED = "It holds for the authors' program, and fails for the model of their text."
# The counts that are reported, each by itself, and the kinds of target in them.
GROUPS = {
    "headline": ("headline",),
    "finding": ("headline", "result"),
    "input": ("input",),
    "other_paper": ("other_paper",),
}
_NEEDS = {
    "restricted_data": "restricted data",
    "public_data": "public data",
    "model": "real inputs",
}
_WORDS = {
    "holds": ("holds", "hold"),
    "fails": ("fails", "fail"),
    "untested": ("is untested", "are untested"),
    "matches": ("matches", "match"),
    "differs": ("differs", "differ"),
    "open": ("is open", "are open"),
}


def build_conclusions(
    study: str, listing: Path | None, files: list[Path], *, smoke: bool, has_restricted_data: bool
) -> list[Row]:
    """One row for each claim of `listing`, whether or not a task has tested it."""
    claims = read_scorecard(listing) if listing else []
    tests = by_id(read_scores(Conclusion, files), claims, study, "conclusion", has_restricted_data)
    rows = []
    for claim in claims:
        judged = _judged(claim["needs"], tests.get(claim["id"]), smoke)
        values = (study, claim["id"], claim["claim"], claim["source"], *judged)
        rows.append(dict(zip(COLUMNS, values, strict=True)))
    return rows


def _judged(needs: str, test: Conclusion | None, smoke: bool) -> tuple[str, str]:
    lacking = f"It needs {_NEEDS[needs]}, which this build did not have."
    if test is None:
        return "untested", lacking if needs == "restricted_data" else "The build has no test of it."
    if test.holds is None:
        return "untested", test.evidence
    if test.basis == Basis.STAND_IN:
        return "untested", lacking
    if smoke:
        return "untested", "Smoke build: the test means nothing."
    if test.basis not in SUFFICIENT[needs]:
        agreement = "agree" if test.holds else "disagree"
        return (
            "untested",
            f"We lack the paper's data. Other data {agreement} with it. {test.evidence}",
        )
    remark = f"{ONLY_AS_PROGRAMMED} " * bool(test.holds and test.fails_as_described)
    return "holds" if test.holds else "fails", remark + test.evidence


def counts(rows: Iterable[Row], group: str | None = None) -> Counter[str]:
    """By verdict: of the targets in one of `GROUPS`, or of all rows."""
    return Counter(row["verdict"] for row in rows if not group or row["kind"] in GROUPS[group])


def verdict_of(conclusions: list[Row], scores: list[Row]) -> str:
    """A study in a few words. Conclusions go first, and the worst that is true of them counts."""
    claims = counts(conclusions)
    numbers = counts(scores, "headline") or counts(scores, "finding")
    tested = claims["holds"] + claims["fails"]
    if claims["fails"]:
        return f"{'Most' if claims['fails'] > claims['holds'] else 'Some'} tested conclusions fail"
    if any(row["evidence"].startswith(ONLY_AS_PROGRAMMED) for row in conclusions):
        return "Conclusions stand as programmed, but not all as described"
    if not (tested or numbers["matches"] or numbers["differs"]):
        return "Untested"
    if claims["untested"] > tested:
        return "Largely untested"
    if not numbers["differs"]:
        return "Replicates" + " as far as tested" * bool(claims["untested"] or numbers["open"])
    share = "most" if numbers["differs"] > numbers["matches"] else "some"
    words = f"{share} headline numbers differ"
    return f"Conclusions stand, but {words}" if tested else words.capitalize()


def tally(found: Counter[str], noun: str) -> str:
    """Such as "Of 5 headline numbers, 3 match and 2 differ." Nothing if there are none."""
    parts = [f"{found[v]} {_WORDS[v][found[v] > 1]}" for v in (*OUTCOMES, *VERDICTS) if found[v]]
    listed = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
    return f"Of {found.total()} {noun}{'s' * (found.total() > 1)}, {listed}." * bool(parts)


def overview(conclusions: list[Row], scores: list[Row]) -> list[str]:
    """The counts in sentences, the weightiest first. They are never added up."""
    results = counts(scores, "finding") - counts(scores, "headline")
    sentences = [
        tally(counts(conclusions), "conclusion"),
        tally(counts(scores, "headline"), "headline number"),
        tally(results, "other finding" if counts(scores, "headline") else "finding"),
        tally(counts(scores, "input"), "input"),
        tally(counts(scores, "other_paper"), "outside check"),
    ]
    return list(filter(None, sentences))
