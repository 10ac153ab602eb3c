"""Declared functions in a real build: what they receive, what they rest on, and what reruns."""

import json
import shutil
from typing import Annotated

import pytest

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import exhibit, numbers, step
from dissertation.pipeline.exhibits.figures import Plot
from dissertation.pipeline.study import Study
from tests.pipeline.toy import Toy

CHAPTER = "src/dissertation/pears/chapter"
FILES = {
    "config.py": """\
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

STUDY = Study("pears")
LABEL = "Pears"
AGES = STUDY.data("ages.parquet")
CROPS = [STUDY.result(f"crop_{seed}.json") for seed in range(2)]
GUESS = STUDY.result("guess.json")
SIZE = by_profile(smoke=1, default=10, paper=100)
""",
    "data/ages.py": """\
from typing import Annotated
import pandas as pd
from dissertation.pears.chapter import config
from dissertation.pipeline.data.slots import Slot
from dissertation.pipeline.declare import step

@step(config.AGES)
def ages(slot: Annotated[Slot, config.STUDY.slot("panel")]) -> pd.DataFrame:
    return slot.read() if slot.path else pd.DataFrame({"age": [3, 4]})
""",
    "analysis/crops.py": """\
from __future__ import annotations
from dataclasses import dataclass
from typing import Annotated
import pandas as pd
from dissertation import pears
from dissertation.pears.chapter import config
from dissertation.pipeline.declare import step, steps

@dataclass(frozen=True)
class Crop:
    count: int

    def doubled(self):
        return 2 * self.count

@steps({path: {"seed": seed} for seed, path in enumerate(config.CROPS)})
def crop(ages: Annotated[pd.DataFrame, config.AGES], seed: int, size: int = config.SIZE) -> Crop:
    with open("calls", "a") as calls:
        print(size, file=calls)
    return Crop(pears.solve(size * ages["age"].sum() + seed))

@step(config.GUESS)
def guess() -> float:
    return 0.5 * config.SIZE
""",
    "exhibits/harvest.py": '''\
from typing import Annotated
import pandas as pd
from dissertation.pears.chapter import config
from dissertation.pears.chapter.analysis.crops import Crop
from dissertation.pipeline.declare import exhibit
from dissertation.pipeline.exhibits.figures import Plot, new_figure
from dissertation.pipeline.exhibits.tables import Table

Crops = Annotated[list[Crop], config.CROPS]

@exhibit(config.STUDY, replicates="Table 9")
def harvest(guess: Annotated[float, config.GUESS], crops: Crops) -> Table:
    """The harvest."""
    return Table(pd.DataFrame({config.LABEL: [guess, *(crop.doubled() for crop in crops)]}))

@exhibit(config.STUDY)
def line(guess: Annotated[float, config.GUESS]) -> Plot:
    """A line."""
    figure, axes = new_figure()
    axes.plot([0, guess])
    return Plot(figure, "It rises.")
''',
    "numbers.py": """\
from typing import Annotated
from dissertation.pears.chapter import config
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.declare import numbers
from dissertation.pipeline.exhibits.findings import Claim

@numbers(config.STUDY)
def setting(basis: Annotated[Basis, config.CROPS[0]]):
    return {"is_real": Claim(basis == Basis.REAL_DATA)}
""",
}
CROPS = {"crop[crop_0]", "crop[crop_1]"}
DECLARED = "pears/figures/line or pears/tables/harvest or pears/results/numbers/setting"


@pytest.fixture(scope="module")
def built_orchard(built_toy, tmp_path_factory):
    toy = Toy(shutil.copytree(built_toy.root, tmp_path_factory.mktemp("orchard") / "toy"))
    for name, text in FILES.items():
        toy.write(f"{CHAPTER}/{name}", text)
    build = toy.build(workers=2)
    assert build.code == 0, build.output
    return toy


@pytest.fixture
def orchard(built_orchard, tmp_path):
    return Toy(shutil.copytree(built_orchard.root, tmp_path / "moved"))


def rerun(toy, **settings):
    build = toy.build("-k", DECLARED, **settings)
    assert build.code == 0, build.output
    return build.ran


def record(toy, name):
    return json.loads(toy.read(f"bld/pears/{name}.json"))


def test_exhibits_get_caption_and_basis_from_their_declaration(built_orchard):
    table = record(built_orchard, "tables/harvest")
    assert table["grid"]["rows"] == [["5"], ["142"], ["144"]]
    assert (table["caption"], table["replicates"]) == ("The harvest", "Table 9")
    assert table["basis"] == ["model", "stand_in"]
    assert record(built_orchard, "figures/line")["basis"] == ["model"]
    assert "The harvest" in built_orchard.read("bld/index.html")


def test_filled_slot_changes_the_basis_even_if_the_data_stay(orchard):
    assert record(orchard, "results/numbers/setting")["is_real"] == {
        "holds": False,
        "basis": "model",
    }
    orchard.write("data/raw/pears/restricted/panel.csv", "age\n3\n4\n")
    assert (
        {"ages", "harvest", "setting"} <= rerun(orchard) <= {"ages", "harvest", "setting", *CROPS}
    )
    assert record(orchard, "tables/harvest")["basis"] == ["model", "real_data"]
    assert record(orchard, "results/numbers/setting")["is_real"]["holds"]


def test_step_can_say_what_it_rests_on(orchard):
    rule = "@step(config.AGES, rests_on=lambda bases: type(bases['slot']).OTHER_DATA)"
    orchard.edit(f"{CHAPTER}/data/ages.py", "@step(config.AGES)", rule)
    assert rerun(orchard) == {"harvest", "setting"}
    assert record(orchard, "tables/harvest")["basis"] == ["model", "other_data"]


def test_provenance_follows_a_comment_that_reruns_nothing(orchard):
    orchard.edit(f"{CHAPTER}/exhibits/harvest.py", "Crops =", "# two more\n# lines\nCrops =")
    assert orchard.build().ran == set()
    (entry,) = [e for e in record(orchard, "provenance") if e["function"] == "harvest"]
    lines = orchard.read(f"src/dissertation/{entry['file']}").splitlines()
    assert lines[entry["line"]].startswith("def harvest(")
    assert entry["inputs"] == [f"pears/results/{n}.json" for n in ("guess", "crop_0", "crop_1")]
    assert entry["basis"] == "stand_in"


@pytest.mark.parametrize(
    ("file", "old", "new", "ran"),
    [
        (f"{CHAPTER}/config.py", '"Pears"', '"Fruit"', {"harvest"}),
        (f"{CHAPTER}/config.py", "paper=100", "paper=200", {"guess"}),
        (f"{CHAPTER}/exhibits/harvest.py", "A line.", "The line.", {"line"}),
        (f"{CHAPTER}/analysis/crops.py", "2 * self", "3 * self", {"harvest", *CROPS}),
        ("src/dissertation/pears/model.py", "x + 1", "1 + x", CROPS),
        ("src/dissertation/reading/text.py", "origin: Origin", "origin: object", {"ages"}),
    ],
)
def test_an_edit_reruns_only_what_can_run_it(orchard, file, old, new, ran):
    orchard.edit(file, old, new)
    assert rerun(orchard) == ran


def test_switching_the_profile_and_back_calls_nothing_again(orchard):
    tables = {}
    for profile in ("paper", "smoke", "paper", "default"):
        rerun(orchard, profile=profile)
        table = orchard.read("bld/pears/tables/harvest.csv")
        assert tables.setdefault(profile, table) == table
    assert tables["paper"].splitlines()[1:3] == ["50.0,model+stand_in", "1402.0,model+stand_in"]
    assert orchard.read("calls").split() == ["10", "10", "100", "100", "1", "1"]

    orchard.edit("src/dissertation/pears/model.py", "x + 1", "x + 2")
    rerun(orchard, profile="paper")  # what was kept is outdated now
    assert "1404.0" in orchard.read("bld/pears/tables/harvest.csv")


@pytest.mark.parametrize(
    ("file", "old", "new", "words"),
    [
        ("exhibits/harvest.py", "list[Crop]", "list", "holds a dissertation.pears.chapter"),
        ("numbers.py", "REAL_DATA)", "REAL_DATA, basis)", "the basis follows from the inputs"),
        ("analysis/crops.py", "0.5 * config.SIZE", "object()", "a object cannot be stored"),
        ("analysis/crops.py", "def guess()", "def guess(x)", "guess has no value for 'x'"),
    ],
)
def test_mistakes_get_one_message(orchard, file, old, new, words):
    orchard.edit(f"{CHAPTER}/{file}", old, new)
    build = orchard.build("-k", DECLARED)
    assert build.code != 0
    assert words in " ".join(build.output.split())
    assert "Traceback" not in build.output


def test_declared_function_stays_a_plain_function():
    study = Study("pears")

    def plot(x: Annotated[float, study.result("x.json")]) -> Plot:
        return x

    assert exhibit(study)(plot) is plot
    with pytest.raises(BuildError, match="annotated to return a Plot or a Table"):
        exhibit(study)(lambda: None)
    with pytest.raises(BuildError, match="has no argument 'y'"):
        step(study.result("y.json"), given={"y": 1})(plot)
    with pytest.raises(BuildError, match="states a basis"):
        numbers(study, given={"x": Basis.MODEL})(plot)
