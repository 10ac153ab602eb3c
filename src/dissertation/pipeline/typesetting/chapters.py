"""What the thesis and the gallery know of a study."""

import functools
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.record import Exhibit, records_in
from dissertation.pipeline.exhibits.scorecard import Row, read_scorecard
from dissertation.pipeline.files import read_json

KIND_HEADINGS = {
    "headline": "Headline numbers",
    "result": "Other findings",
    "input": "Inputs, which check the set-up",
    "other_paper": "Outside checks: numbers of other works, which test the engine",
}


@dataclass(frozen=True)
class Chapter:
    text: Path
    about: Path  # study.toml
    references: Path
    targets: Path
    judged: dict[str, Path]  # the scorecard, the conclusions and the cells
    exhibits: list[Path]
    # For the thesis alone:
    departures: Path | None = None
    sources: dict[str, Path | None] = field(default_factory=dict)  # None if it could not be had
    filled: dict[str, bool] = field(default_factory=dict)  # by restricted slot

    @property
    def study(self) -> str:
        return self.text.stem

    def fact(self, name: str) -> str:
        facts = tomllib.loads(self.about.read_text(encoding="utf-8"))
        if name not in facts:
            raise BuildError(f"data/{self.study}/study.toml has no {name}.")
        return str(facts[name])

    @functools.cached_property
    def score_rows(self) -> list[Row]:
        return read_scorecard(self.judged["scorecard"])

    @functools.cached_property
    def conclusion_rows(self) -> list[Row]:
        return read_scorecard(self.judged["conclusions"])

    @functools.cached_property
    def target_rows(self) -> dict[str, Row]:
        return {target["id"]: target for target in read_scorecard(self.targets)}

    def whole_tables(self) -> dict[str, list[Row]]:
        """The cells of each published table that has a counterpart."""
        tables: dict[str, list[Row]] = {}
        for cell in read_scorecard(self.judged["cells"]):
            tables.setdefault(cell["table"], []).append(cell)
        return tables

    def figures_and_tables(self) -> dict[Path, Exhibit]:
        """The figures and then the tables, each in the order in which the text shows them."""
        text = self.text.read_text(encoding="utf-8")

        def position(record: Path) -> tuple[str, int]:
            found = text.find(rf"\show{record.parent.name[:-1]}{{{record.stem}}}")
            return record.parent.name, found if found >= 0 else len(text)

        records = records_in("figures", self.exhibits) + records_in("tables", self.exhibits)
        return {path: Exhibit.read(path) for path in sorted(records, key=position)}

    def findings(self) -> list[tuple[str, dict[str, Any]]]:
        """The numbers and claims, with their names."""
        return [item for p in records_in("numbers", self.exhibits) for item in read_json(p).items()]

    def uses_stand_in(self) -> bool:
        bases = {basis for exhibit in self.figures_and_tables().values() for basis in exhibit.basis}
        return Basis.STAND_IN in bases | {record["basis"] for _, record in self.findings()}
