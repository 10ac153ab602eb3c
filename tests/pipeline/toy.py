"""A copy of the real pipeline with two tiny studies, built by the real command.

They are written as the first release's docs/adding-a-study.md says, and must stay so.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]
PRICES = b"price\n1\n2\n6\n"

ENGINE = {
    "__init__.py": """\
import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
""",
    "__init__.pyi": "from .model import solve as solve\nfrom .unused import idle as idle\n",
    "unused.py": "def idle():\n    return 1\n",
    "chapter/__init__.py": "",
}
APPLES = {
    "kernel.py": """\
from dissertation.numerics.jit import jit

@jit
def scale(x):
    return 2.0 * x
""",
    "model.py": """\
from dissertation.numerics.jit import jit
from .kernel import scale

@jit
def solve(x):
    return scale(x)
""",
    "chapter/task_solve.py": """\
from dissertation.pipeline.files import write_json
from dissertation.pipeline.settings import by_profile
from dissertation.pipeline.study import Study

APPLES = Study("apples")

def task_solve(
    prices=APPLES.source("prices.csv"),
    parameters=APPLES.published("params.csv"),
    shift=by_profile(smoke=-1.0, default=0.0, paper=-2.0),
    produces=APPLES.result("solution.json"),
):
    from dissertation.apples import solve

    values = [float(line) for line in prices.read_text().split()[1:]] if prices else [5.0]
    weight = float(parameters.read_text().split()[1])
    write_json(solve(weight * sum(values) / len(values)) + shift, produces)
""",
    "chapter/task_show.py": """\
from dissertation.pipeline.files import read_json
from dissertation.pipeline.findings import Claim, Number, save_numbers
from dissertation.pipeline.scorecard import Score, save_scores
from dissertation.pipeline.study import Study

APPLES = Study("apples")

def task_show(
    solution=APPLES.result("solution.json"),
    basis=APPLES.basis(APPLES.source("prices.csv")),
    produces={
        "figure": APPLES.figure("line"),
        "table": APPLES.table("values"),
        "numbers": APPLES.numbers("main"),
        "scores": APPLES.scores("main"),
    },
):
    import pandas as pd
    from dissertation.pipeline.figures import new_figure, save_figure
    from dissertation.pipeline.tables import save_table

    value = read_json(solution)
    figure, axes = new_figure()
    axes.plot([0, value])
    save_figure(figure, produces["figure"], caption="Slope β & $x_1$, 5%", basis=basis)
    table = pd.DataFrame({"Kind": ["a_b", "[c]"], "Value": [value, -1e-7]})
    save_table(table, produces["table"], caption="Values", basis=basis)
    findings = {"the_value": Number(value, basis, ".2f"), "is_high": Claim(value > 8, basis)}
    save_numbers(findings, produces["numbers"])
    save_scores([Score("value", value, basis)], produces["scores"])
""",
}
PEARS = {
    "model.py": "def solve(x):\n    return x + 1\n",
    "chapter/task_count.py": """\
from dissertation.pipeline.findings import Number, save_numbers
from dissertation.pipeline.study import Study

PEARS = Study("pears")

def task_count_unlike_apples(
    panel=PEARS.slot("panel"),
    basis=PEARS.basis(PEARS.slot("panel")),
    produces=PEARS.numbers("main"),
):
    from dissertation.pears import solve

    count = panel.read()["age"].sum() if panel.path else 70
    save_numbers({"count": Number(solve(count), basis)}, produces)
""",
}
CHAPTERS = {
    "apples": r"""\section{Result}
The value is \result{the_value}, which is \ifclaim{is_high}{high}{low}
\citep[p.~3]{doe, gabler2022}.
See \figref{line} and \tabref{values}.
\showfigure{line}
\showtable{values}
""",
    "pears": "There are \\result{count} pears, or \\result{count}\\% of a crop.\n",
}
DEPARTURES = {
    "apples": "topic,paper,ours,reason,effect\n"
    "Weights,Has $w_{i}$ twice.,We use it once.,A slip.,The value is {the_value}%.\n",
    "pears": "topic,paper,ours,reason,effect\n",
}
SLOT = """\
[panel]
description = "A panel"
holder = "An agency"
address = "https://example.org"
stand_in = "A constant stands in."
columns.age = { type = "integer", description = "Years", min = 0 }
"""


@dataclass
class Build:
    code: int
    output: str
    ran: set[str]


class Toy:
    def __init__(self, root):
        self.root = root

    @classmethod
    def create(cls, root):
        toy = cls(root)
        frame = ("thesis", "chapter", "preamble", "introduction", "conclusion", "appendices")
        paper = [f"paper/{name}.tex" for name in frame]
        top = ["pyproject.toml", "hatch_build.py", "tasks.py", "README.md", "LICENSE"]
        package = [f"src/dissertation/{name}.py" for name in ("__init__", "errors")]
        for name in [*top, *paper, *package, "paper/references/common.toml"]:
            toy.write(name, (CHECKOUT / name).read_bytes())
        for name in ("pipeline", "numerics", "reading", "cli"):
            shutil.copytree(CHECKOUT / "src/dissertation" / name, root / "src/dissertation" / name)
        toy.write("src/dissertation/studies.py", 'STUDIES = ("apples", "pears")\n')
        for study, files in {"apples": APPLES, "pears": PEARS}.items():
            for name, text in (ENGINE | files).items():
                toy.write(f"src/dissertation/{study}/{name}", text)
            toy.write(f"paper/{study}.tex", CHAPTERS[study])
            toy.write(
                f"paper/references/{study}.toml",
                '[doe]\nauthors = ["An Agency"]\nyear = 2000\ntitle = "Fruit"\nvenue = "Report"\n',
            )
            toy.write(
                f"data/{study}/study.toml",
                f'title = "On {study}"\nauthors = "An Agency"\nreference = "doe"\npart = "ch. 1"\n'
                'seeds = "Nothing is drawn."\n',
            )
            toy.write(f"data/{study}/departures.csv", DEPARTURES[study])
            toy.write(
                f"data/{study}/targets.csv",
                "id,description,published,unit,tolerance,needs,source\n"
                "value,The value in $,6,units,0.5,public_data,Table 1\n",
            )
        toy.write("data/apples/params.csv", "weight\n1\n")
        toy.write("data/pears/restricted.toml", SLOT)
        toy.write("data/raw/apples/deep/down/prices.csv", PRICES)
        toy.pin_address("http://127.0.0.1:1/prices.csv")
        return toy

    def pin_address(self, url):
        self.write(
            "data/apples/sources.csv",
            "name,description,maker,licence,url,sha256\n"
            f"prices.csv,Prices,An Agency,CC0,{url},{hashlib.sha256(PRICES).hexdigest()}\n",
        )

    def write(self, name, content):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())

    def read(self, name):
        return (self.root / name).read_text(encoding="utf-8")

    def edit(self, name, old, new):
        assert old in self.read(name)
        self.write(name, self.read(name).replace(old, new))

    def environment(self, **settings):
        inherited = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        own = {"PYTHONPATH": str(self.root / "src"), "COLUMNS": "250", "NO_PROXY": "127.0.0.1"}
        return inherited | own | {f"DISSERTATION_{k.upper()}": str(v) for k, v in settings.items()}

    def build(self, *arguments, workers=1, **settings):
        done = subprocess.run(
            [sys.executable, "-m", "pytask", "-n", str(workers), *arguments],
            cwd=self.root,
            env=self.environment(**settings),
            capture_output=True,
            text=True,
            check=False,
        )
        ran = set(re.findall(r"::(?:task_)?(\S+) +│ \. ", done.stdout))
        return Build(done.returncode, done.stdout + done.stderr, ran)
