"""What holds for every study. A new one is tested by being listed."""

import re
import subprocess
import sys

import pytest

from dissertation.pipeline.data.slots import slots_of
from dissertation.pipeline.data.sources import sources_of
from dissertation.pipeline.exhibits.scorecard import SUFFICIENT, read_scorecard
from dissertation.pipeline.project import DATA
from dissertation.studies import STUDIES
from tests.architecture import objection


@pytest.mark.parametrize("study", STUDIES)
def test_listings_are_complete(study):
    for target in read_scorecard(DATA / study / "targets.csv"):
        assert target["needs"] in SUFFICIENT
        assert float(target["tolerance"]) >= 0
    for source in sources_of(study).values():
        assert re.fullmatch(r"[0-9a-f]{64}", source.sha256)
        assert source.url.startswith("https://")
        assert source.maker
        assert source.licence
    for slot in slots_of(study).values():
        assert {column.type for column in slot.columns} <= {"integer", "number", "text"}
    for table in (DATA / study).glob("*.csv"):
        assert not re.search(r"\blines? \d", table.read_text("utf-8")), "cite a section instead"


def test_collecting_the_tasks_imports_nothing_heavy():
    """This keeps a build with nothing to do fast."""
    program = """
import runpy, sys
from dissertation.pipeline.project import INPUTS, PACKAGE
for path in [INPUTS / "tasks.py", *PACKAGE.rglob("task_*.py")]:
    runpy.run_path(str(path))
print(*{"numpy", "pandas", "numba", "jax", "matplotlib", "optimagic", "scipy"} & set(sys.modules))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stderr, done.stdout.strip()) == ("", "")


def test_no_task_is_named_after_another_study():
    """`pytask -k <study>` would run it too."""
    program = """
import runpy
from _pytask.task_utils import COLLECTED_TASKS
from dissertation.pipeline.project import PACKAGE
for path in PACKAGE.rglob("task_*.py"):
    COLLECTED_TASKS.clear()
    names = [name for name in runpy.run_path(str(path)) if name.startswith("task_")]
    names += [task.pytask_meta.id_ for tasks in COLLECTED_TASKS.values() for task in tasks]
    for name in names:
        print(path.relative_to(PACKAGE).as_posix(), name)
"""
    tasks = subprocess.check_output([sys.executable, "-c", program], text=True).splitlines()
    assert {task.partition("/")[0] for task in tasks} == set(STUDIES)
    assert [task for task in tasks if sum(study in task.lower() for study in STUDIES) > 1] == []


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
        ("a.model", "dissertation.optimizer", True),
        ("a.chapter.data", "dissertation.pipeline.files", True),
        ("cli.main", "dissertation.a", True),
    ],
)
def test_import_rules(importer, imported, allowed):
    assert (objection(f"dissertation.{importer}", imported) is None) == allowed
