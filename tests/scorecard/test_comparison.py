from dissertation.pipeline.exhibits.scorecard import read_scorecard
from dissertation.pipeline.project import DATA
from dissertation.studies import STUDIES
from tests.scorecard.comparison import RECORDED, RECORDED_CONCLUSIONS, compare
from tests.scorecard.readme import README, with_verdicts

ROW = {"study": "a", "id": "x", "ours": "1.5", "basis": "real_data", "verdict": "matches"}


def test_recorded_scorecard_has_every_target():
    targets = [
        (study, target["id"], target["published"])
        for study in STUDIES
        for target in read_scorecard(DATA / study / "targets.csv")
    ]
    assert [(r["study"], r["id"], r["published"]) for r in read_scorecard(RECORDED)] == targets


def test_recorded_conclusions_are_those_listed():
    listed = [(s, c["id"]) for s in STUDIES for c in read_scorecard(DATA / s / "conclusions.csv")]
    assert [(r["study"], r["id"]) for r in read_scorecard(RECORDED_CONCLUSIONS)] == listed


def test_the_readme_has_the_recorded_verdicts():
    text = README.read_text("utf-8")
    assert with_verdicts(text) == text


def test_changes_are_noticed_and_rounding_is_not():
    def n_changes(**new):
        return len(compare([ROW | new], [ROW], lambda study: True)[0])

    assert n_changes(ours="1.50001") == 0
    for new in ({"ours": "1.501"}, {"ours": ""}, {"basis": "stand_in"}, {"id": "y"}):
        assert n_changes(**new) == 1


def test_without_the_data_only_the_models_rows_are_compared():
    model = ROW | {"id": "y", "basis": "model"}
    rows = [ROW | {"ours": "9", "basis": "stand_in"}, model | {"ours": "9"}]
    changes, n_other = compare(rows, [ROW, model], lambda study: False)
    assert changes == ["a/y: 1.5 (model, matches) is now 9 (model, matches)"]
    assert n_other == 1
