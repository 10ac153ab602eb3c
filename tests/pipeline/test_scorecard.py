"""Targets with tolerances of their own, as people's own studies have them."""

import pytest

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.scorecard import build_scorecard, format_ours
from dissertation.pipeline.scorecard import Score, save_scores


@pytest.fixture
def judge(tmp_path):
    def run(*scores, needs="model", smoke=False, filled=False):
        targets = tmp_path / "targets.csv"
        targets.write_text(f"id,description,published,tolerance,needs\nx,X,0.30,0.1,{needs}\n")
        save_scores(scores, tmp_path / "scores.json")
        files = [tmp_path / "scores.json"]
        return build_scorecard("s", targets, files, smoke=smoke, has_restricted_data=filled)[0]

    return run


@pytest.mark.parametrize(
    ("ours", "basis", "options", "verdict"),
    [
        (0.4, Basis.MODEL, {}, "matches"),
        (0.401, Basis.MODEL, {}, "differs"),
        (0.199, Basis.MODEL, {}, "differs"),
        (0.3, Basis.MODEL, {"smoke": True}, "open"),
        (0.3, Basis.STAND_IN, {}, "open"),
        (0.3, Basis.MODEL, {"needs": "public_data"}, "open"),
        (0.3, Basis.REAL_DATA, {"needs": "public_data"}, "matches"),
        (0.3, Basis.OTHER_DATA, {"needs": "restricted_data"}, "open"),
        (0.9, Basis.REAL_DATA, {"needs": "restricted_data", "filled": True}, "differs"),
    ],
)
def test_verdict(judge, ours, basis, options, verdict):
    row = judge(Score("x", ours, basis, note_if_differs="Tried."), **options)
    assert (row["verdict"], row["published"]) == (verdict, "0.30")
    assert ("Tried." in row["note"]) == (verdict == "differs")


@pytest.mark.parametrize(
    ("ours", "shown"), [("17247.5", "17247.5"), ("1015.79", "1015.79"), ("0.12345", "0.123")]
)
def test_our_value_is_not_padded_with_digits_that_were_not_kept(ours, shown):
    assert format_ours({"ours": ours, "published": "21826.64", "tolerance": "5"}) == shown


def test_lower_bound(judge):
    assert judge(Score("x", 9, Basis.MODEL, higher_passes=True))["verdict"] == "matches"
    assert judge(Score("x", 0.1, Basis.MODEL, higher_passes=True))["verdict"] == "differs"


def test_unscored_target_is_open_and_empty(judge):
    row = judge()
    assert (row["ours"], row["basis"], row["verdict"]) == ("", "", "open")


@pytest.mark.parametrize(
    ("scores", "words"),
    [
        ([Score("y", 1, Basis.MODEL)], "no target"),
        ([Score("x", 1, Basis.MODEL)] * 2, "scored twice"),
        ([Score("x", float("nan"), Basis.MODEL)], "is nan"),
        ([Score("x", 1, Basis.REAL_DATA)], "no slot is filled"),
    ],
)
def test_refusals(judge, scores, words):
    with pytest.raises(BuildError, match=words):
        judge(*scores, needs="restricted_data")
