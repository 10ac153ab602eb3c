"""Numbers and claims for the text, so that no result is typed into a chapter."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from dissertation.errors import BuildError
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.markup import format_number
from dissertation.pipeline.files import write_json


@dataclass(frozen=True)
class Number:
    r"""Printed by `\result{name}`. A string serves for a date or a name.

    Under `@numbers`, the basis follows from the inputs and is left out.
    """

    value: float | str
    basis: Basis | None = None
    format: str | None = None


@dataclass(frozen=True)
class Claim:
    r"""Chooses a sentence in `\ifclaim{name}{if true}{if false}`."""

    holds: bool
    basis: Basis | None = None


Findings = dict[str, Number | Claim]


def percent(share: float, decimals: int = 1) -> Number:
    """A share in percent. The text adds the sign."""
    return Number(100 * share, format=f".{decimals}f")


def save_numbers(findings: Mapping[str, Number | Claim], path: Path) -> None:
    records: dict[str, dict[str, object]] = {}
    for name, finding in findings.items():
        if not re.fullmatch(r"[a-z0-9_]+", name):
            raise BuildError(f"{name!r} cannot name a number: use a-z, 0-9 and underscores.")
        if isinstance(finding, Claim):
            records[name] = {"holds": bool(finding.holds)}
        elif isinstance(finding.value, str):
            records[name] = {"text": finding.value}
        elif math.isfinite(finding.value):
            text = format_number(finding.value, finding.format)
            records[name] = {"text": text, "value": finding.value}
        else:
            raise BuildError(f"The number {name!r} is {finding.value}, which cannot be printed.")
        if finding.basis is None:
            raise BuildError(f"The number {name!r} has no basis.")
        records[name]["basis"] = Basis(finding.basis)
    write_json(records, path)
