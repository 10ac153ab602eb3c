"""The stored fits, read back for the exhibits."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import pandas as pd

from dissertation.disability import Bootstrap
from dissertation.disability.chapter.inputs import SAGE_CASES
from dissertation.disability.chapter.published import Published
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.files import read_json

KEYS = {
    "coefficients": "variable",
    "effects": "variable",
    "moments": "variable",
    "fifths": ["intrinsic", "environmental"],
    "drops": ["moving", "other"],
    "asf": ["index", "quantile"],
    "asf_ends": ["index", "end"],
}


@dataclass(frozen=True)
class Run:
    title: str
    basis: Basis
    record: dict[str, Any]
    bootstrap: Bootstrap
    truth: dict[str, Any] | None  # of the SAGE stand-in

    @property
    def facts(self) -> dict[str, Any]:
        return self.record["facts"]

    def table(self, name: str) -> pd.DataFrame:
        table = pd.DataFrame(self.record["tables"][name])
        return table.set_index(KEYS[name]) if name in KEYS else table


@dataclass(frozen=True)
class Runs:
    cases: dict[str, Run]
    published: Published
    sage_basis: Basis

    @classmethod
    def read(
        cls,
        fits: dict[str, Path],
        draws: dict[str, list[Path]],
        truths: dict[int, Path],
        published: dict[str, Path],
        bases: dict[str, Basis],
    ) -> Self:
        cases = {}
        for case, path in fits.items():
            if case in SAGE_CASES:
                country, cutoff = SAGE_CASES[case]
                title, basis = f"{country.title()}, {cutoff}%", bases["sage"]
                truth = read_json(truths[cutoff]).get(country)
            else:
                basis, truth = bases[case], None
                title = case.upper() + " stand-in" * (basis == Basis.STAND_IN)
            cases[case] = Run(title, basis, read_json(path), _merge(draws[case]), truth)
        return cls(cases, Published.read(published), bases["sage"])

    def sage(self, country: str, cutoff: int) -> Run:
        return self.cases[f"{country}_{cutoff}"]

    def bases(self, cases: tuple[str, ...]) -> tuple[Basis, ...]:
        return tuple(dict.fromkeys(self.cases[case].basis for case in cases))

    @property
    def ours(self) -> str:
        """The heading of our column beside the published one."""
        return "Recov." if self.sage_basis == Basis.STAND_IN else "Ours"

    @property
    def caveat(self) -> str:
        if self.sage_basis != Basis.STAND_IN:
            return ""
        return " Agreement with the paper is calibration and recovery, never replication."


def _merge(paths: list[Path]) -> Bootstrap:
    blocks = [read_json(path) for path in paths]
    estimates = pd.DataFrame(blocks[0]["estimates"]).set_index(["statistic", "name", "quantile"])
    rows = [row for block in blocks for row in block["draws"]]
    draws = pd.DataFrame(rows, columns=estimates.index, dtype=float)
    return Bootstrap(estimates["estimate"], draws, sum(block["n_failed"] for block in blocks))
