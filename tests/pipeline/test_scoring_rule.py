"""The rule for tolerances, causes, whole tables and conclusions."""

import pytest

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.conclusions import (
    ONLY_AS_PROGRAMMED,
    build_conclusions,
    overview,
    verdict_of,
)
from dissertation.pipeline.exhibits.scorecard import build_cells, build_scorecard
from dissertation.pipeline.exhibits.scores import Cell, Conclusion, Score, Trial, save_scores

MODEL = Basis.MODEL
OPTIONS = {"smoke": False, "has_restricted_data": False}


@pytest.fixture
def saved(tmp_path):
    def files(*reported):
        save_scores(reported, tmp_path / "scores.json")
        return [tmp_path / "scores.json"]

    return files


@pytest.fixture
def judge(tmp_path, saved):
    def row(ours, published="10", form="printed", unit="", ends="", basis=MODEL, **details):
        (targets := tmp_path / "targets.csv").write_text(
            "id,description,published,unit,form,range,kind,needs\n"
            f"x,X,{published},{unit},{form},{ends},headline,model\n"
        )
        return build_scorecard("s", targets, saved(Score("x", ours, basis, **details)), **OPTIONS)[
            0
        ]

    return row


@pytest.mark.parametrize(
    ("target", "lower", "upper"),
    [
        ({"published": "0.20"}, 0.19, 0.21),
        ({"published": "0.2"}, 0.15, 0.25),
        ({"published": "0.04"}, 0.035, 0.045),
        ({"published": "0.00"}, -0.005, 0.005),
        ({"published": "-200"}, -210, -190),
        ({"published": "40", "form": "about"}, 36, 44),
        ({"published": "2", "form": "about"}, 1.5, 2.5),
        ({"published": "2040", "form": "about", "unit": "year"}, 2038, 2042),
        ({"published": "0.03", "form": "difference"}, 0.02, 0.04),
        ({"published": "-85", "form": "range", "ends": "-90 to -80"}, -90, -80),
        ({"published": "3", "form": "exact"}, 3, 3),
    ],
)
def test_tolerance_follows_from_the_number_as_written(judge, target, lower, upper):
    verdicts = [judge(x, **target)["verdict"] for x in (lower - 1e-6, lower, upper, upper + 1e-6)]
    assert verdicts == ["differs", "matches", "matches", "differs"]
    assert float(judge(lower, **target)["tolerance"]) == pytest.approx((upper - lower) / 2)


def test_bounds(judge):
    for form, verdicts in {"at_least": "dmm", "at_most": "mmd"}.items():
        assert "".join(judge(x, form=form)["verdict"][0] for x in (9.99, 10, 1e6)) == verdicts


def test_noise_marks_a_close_call_and_widens_nothing(judge):
    rows = [judge(ours, error=0.1) for ours in (10.2, 10.4, 10.6, 10.8)]
    assert [row["verdict"] for row in rows] == ["matches", "matches", "differs", "differs"]
    assert ["close call" in row["note"] for row in rows] == [False, True, True, False]
    assert rows[0]["error"] == "0.1"


def test_a_cause_is_a_run_that_removes_half_of_the_gap(judge):
    def row(value, ours=14):
        return judge(ours, trials=[Trial("Fitting", 10), Trial("Reading", value, "reading")])

    assert (row(8)["verdict"], row(8)["cause"]) == ("differs", "reading")
    assert row(8)["note"] == "Reading gives 8, which leaves 50% of the gap. Fitting gives 10."
    assert (row(12.1)["cause"], row(20)["cause"], judge(14)["cause"]) == ("unknown",) * 3
    assert "Reading gives 20, no closer" in row(20)["note"]
    assert (row(20, ours=10)["cause"], row(20, ours=10)["note"]) == ("", "Reading gives 20.")
    with pytest.raises(BuildError, match=r"row 2: .* more than one cause"):
        judge(14, trials=[Trial("A", 10, "data"), Trial("B", 10, "paper")])


def test_stand_in_shows_no_value(judge):
    row = judge(10, basis=Basis.STAND_IN, note="It is 10.")
    assert (row["ours"], row["basis"], row["verdict"], row["note"]) == ("", "stand_in", "open", "")
    assert "fitted to this very number" in judge(10, basis=Basis.STAND_IN, is_fitted=True)["note"]


@pytest.mark.parametrize("target", [{"form": "near"}, {"published": "ten"}, {"form": "range"}])
def test_bad_target_is_named_with_its_row(judge, target):
    with pytest.raises(BuildError, match=r"targets\.csv, row 2: the"):
        judge(1, **target)


def test_cells(saved):
    cells = [
        Cell("Table 1", "a", "x", "0.20", 0.209, basis=MODEL),
        Cell("Table 1", "a", "y", "0.20", 0.211, basis=Basis.REAL_DATA),
        Cell("Table 1", "b", "x", "0.20", 0.2, basis=Basis.OTHER_DATA),
        Cell("Table 1", "b", "y", "0.20", 0.2, basis=Basis.STAND_IN),
    ]
    rows = build_cells("s", saved(*cells), smoke=False)
    assert [row["verdict"] for row in rows] == ["matches", "differs", "open", "open"]
    assert [row["ours"] for row in rows] == ["0.209", "0.211", "0.2", ""]
    with pytest.raises(BuildError, match="scored twice"):
        build_cells("s", saved(cells[0], cells[0]), smoke=False)


@pytest.mark.parametrize(
    ("test", "needs", "verdict", "evidence"),
    [
        (Conclusion("x", True, "Yes.", basis=MODEL), "model", "holds", "Yes."),
        (Conclusion("x", False, "No.", basis=Basis.REAL_DATA), "public_data", "fails", "No."),
        (Conclusion("x", None, "Too few.", basis=MODEL), "model", "untested", "Too few."),
        (Conclusion("x", True, "Yes.", basis=Basis.STAND_IN), "public_data", "untested", "have."),
        (
            Conclusion("x", False, "No.", basis=Basis.OTHER_DATA),
            "restricted_data",
            "untested",
            "disagree with it. No.",
        ),
        (
            Conclusion("x", True, "Yes.", fails_as_described=True, basis=MODEL),
            "model",
            "holds",
            "their text. Yes.",
        ),
    ],
)
def test_conclusions(tmp_path, saved, test, needs, verdict, evidence):
    (listing := tmp_path / "c.csv").write_text(f"id,claim,source,needs\nx,C,S,{needs}\ny,D,S,model")
    first, second = build_conclusions("s", listing, saved(test), **OPTIONS)
    assert list(first) == ["study", "id", "claim", "source", "verdict", "evidence"]
    assert (first["verdict"], second["verdict"]) == (verdict, "untested")
    assert first["evidence"].endswith(evidence)


def rows(letters, **fields):
    names = {
        "h": "holds",
        "f": "fails",
        "u": "untested",
        "m": "matches",
        "d": "differs",
        "o": "open",
    }
    return [{"verdict": names[letter], "evidence": ""} | fields for letter in letters]


@pytest.mark.parametrize(
    ("claims", "headlines", "words"),
    [
        ("hh", "mm", "Replicates"),
        ("hhu", "mm", "Replicates as far as tested"),
        ("hh", "mmd", "Conclusions stand, but some headline numbers differ"),
        ("hh", "mdd", "Conclusions stand, but most headline numbers differ"),
        ("hhf", "mm", "Some tested conclusions fail"),
        ("hff", "mm", "Most tested conclusions fail"),
        ("huu", "mo", "Largely untested"),
        ("uu", "oo", "Untested"),
    ],
)
def test_verdict_in_words(claims, headlines, words):
    scores = rows(headlines, kind="headline") + rows("mmmm", kind="input")
    assert verdict_of(rows(claims), scores) == words


def test_a_claim_that_holds_only_as_programmed_shows_in_the_verdict():
    claims = rows("h", evidence=ONLY_AS_PROGRAMMED)
    assert "not all as described" in verdict_of(claims, rows("m", kind="headline"))


def test_counts_are_never_added():
    scores = rows("md", kind="headline") + rows("doo", kind="result") + rows("mm", kind="input")
    assert overview(rows("hhf"), scores) == [
        "Of 3 conclusions, 2 hold and 1 fails.",
        "Of 2 headline numbers, 1 matches and 1 differs.",
        "Of 3 other findings, 1 differs and 2 are open.",
        "Of 2 inputs, 2 match.",
    ]
