"""What holds for every study. A new one is tested by being listed."""

import re

import pytest

from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.data.sources import sources_of
from dissertation.pipeline.exhibits.scorecard import KINDS, SUFFICIENT, read_scorecard
from dissertation.pipeline.exhibits.tolerances import FORMS
from dissertation.pipeline.project import DATA
from dissertation.studies import STUDIES
from tests.architecture import objection


@pytest.mark.parametrize("study", STUDIES)
def test_listings_are_complete(study):
    for target in read_scorecard(DATA / study / "targets.csv"):
        assert target["needs"] in SUFFICIENT
        assert target["kind"] in KINDS
        assert target["form"] in FORMS
        assert "tolerance" not in target
    claims = read_scorecard(DATA / study / "conclusions.csv")
    assert len({claim["id"] for claim in claims}) == len(claims) > 2
    for claim in claims:
        assert list(claim) == ["id", "claim", "source", "needs"]
        assert claim["needs"] in SUFFICIENT
        assert claim["source"]
    for source in sources_of(study).values():
        assert re.fullmatch(r"[0-9a-f]{64}", source.sha256)
        assert source.url.startswith("https://")
        assert source.maker
        assert source.licence
    for slot in slots_of(study).values():
        assert {column.type for column in slot.columns} <= {"integer", "number", "text"}
    for table in (DATA / study).glob("*.csv"):
        assert not re.search(r"\blines? \d", table.read_text("utf-8")), "cite a section instead"


@pytest.mark.parametrize(
    ("importer", "imported", "allowed"),
    [
        ("a.model", "matplotlib", False),
        ("a.model", "dissertation.pipeline.files", False),
        ("a.model", "dissertation.a.chapter.data", False),
        ("a.chapter.data", "dissertation.b.model", False),
        ("a.chapter.data", "dissertation.optimizer.chapter.runs", False),
        ("pipeline.gallery", "dissertation.studies", False),
        ("numerics.jit", "dissertation.a", False),
        ("reading.tables", "dissertation.pipeline.files", False),
        ("a.model", "dissertation.reading.tables", False),
        ("a.model", "dissertation.a.cli", False),
        ("a.chapter.analysis.fit", "dissertation.a.chapter.exhibits.labels", False),
        ("a.chapter.config", "dissertation.a.chapter.data.panel", False),
        ("a.chapter.analysis.fit", "matplotlib", False),
        ("a.chapter.scores", "dissertation.a.chapter.analysis.fit", True),
        ("a.cli", "dissertation.cli.report", True),
        ("a.model", "dissertation.optimizer", True),
        ("a.chapter.data", "dissertation.pipeline.files", True),
        ("cli.main", "dissertation.a", True),
    ],
)
def test_import_rules(importer, imported, allowed):
    assert (objection(f"dissertation.{importer}", imported) is None) == allowed
