"""What a caller asks of a table, and what a user can say about an ambiguous file."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal

TABLES = (
    ".csv",
    ".tsv",
    ".txt",
    ".xlsx",
    ".xls",
    ".dta",
    ".parquet",
    ".sav",
    ".zsav",
    ".sas7bdat",
    ".xpt",
)
COMPRESSED = (".gz", ".bz2", ".xz", ".zip")


@dataclass(frozen=True)
class Column:
    """A `period` is a number or a date. `heading` is its name in the file, if that differs."""

    name: str
    type: Literal["integer", "number", "text", "period"]
    description: str = ""
    min: float | None = None
    max: float | None = None
    values: tuple[str | int, ...] = ()
    may_be_missing: bool = False
    may_be_absent: bool = False
    heading: str = ""


@dataclass(frozen=True)
class ReadOptions:
    decimal: Literal["point", "comma"] | None = None
    dates: Literal["dmy", "mdy"] | None = None
    encoding: str | None = None
    sheet: str | None = None
    missing: tuple[str | float, ...] = ()
    keep_codes: bool = False


@dataclass(frozen=True)
class Origin:
    """A file as messages name it. Options are flags, unless they stand in an `options_file`."""

    name: str
    options: ReadOptions = ReadOptions()
    options_file: str = ""

    def advice(self, option: str, value: str | None = None) -> str:
        if not self.options_file:
            word = repr(value) if value and re.search(r"[\s#*<>&()]", value) else value
            return " ".join(filter(None, ["--" + option.replace("_", "-"), word]))
        text = "true" if value is None else f'"{value}"'
        return f"{option} = {f'[{text}]' if option == 'missing' else text} in {self.options_file}"


def table_name(path: PurePath) -> str:
    """The same for "panel.csv", "panel.zip" and "panel.csv.gz"."""
    for suffixes in (COMPRESSED, TABLES):
        if path.suffix.lower() in suffixes:
            path = path.with_suffix("")
    return path.name


def simplified(name: str) -> str:
    """The same for "job_losses", "Job losses" and " JOB-LOSSES"."""
    return re.sub(r"[\s_.\-]+", "_", unicodedata.normalize("NFKC", name).casefold()).strip("_")
