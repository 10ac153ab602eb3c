"""Restricted data: a documented tidy table that its holder supplies."""

import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from dissertation.pipeline import settings
from dissertation.pipeline.errors import BuildError
from dissertation.pipeline.project import DATA, shown

if TYPE_CHECKING:
    import pandas as pd

SUFFIXES = (".csv", ".dta", ".parquet")


@dataclass(frozen=True)
class Column:
    name: str
    type: str  # integer, number or text
    description: str
    min: float | None = None
    max: float | None = None
    values: tuple[str | int, ...] = ()
    may_be_missing: bool = False


@dataclass(frozen=True)
class Slot:
    """An entry of `data/<study>/restricted.toml`, with the holder's file if there is one."""

    study: str
    name: str
    description: str
    holder: str
    address: str
    stand_in: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()  # columns that identify a row
    path: Path | None = None

    def read(self) -> "pd.DataFrame":
        """The holder's table, checked against the schema."""
        import pandas as pd

        if self.path is None:
            raise BuildError(f"The slot {self.study}/{self.name} is empty.")
        try:
            if self.path.suffix == ".parquet":
                frame = pd.read_parquet(self.path)
            elif self.path.suffix == ".dta":
                frame = pd.read_stata(self.path, convert_categoricals=False)
            else:
                text = {column.name: "str" for column in self.columns if column.type == "text"}
                frame = pd.read_csv(self.path, dtype=text, encoding="utf-8-sig")
        except (ValueError, OSError) as error:
            raise BuildError(f"{shown(self.path)} cannot be read: {error}") from None
        return self.check(frame, shown(self.path))

    def check(self, frame: "pd.DataFrame", origin: str = "The stand-in") -> "pd.DataFrame":
        """The schema's columns in their declared types. A stand-in passes through here too."""
        import pandas as pd

        if absent := [column.name for column in self.columns if column.name not in frame]:
            raise BuildError(
                f"{origin} lacks the column(s) {', '.join(absent)}. "
                f"It has: {', '.join(map(str, frame.columns))}."
            )
        if frame.empty:
            raise BuildError(f"{origin} has no rows.")
        frame = frame.reset_index(drop=True)
        clean = pd.DataFrame({c.name: _checked(frame[c.name], c, origin) for c in self.columns})
        if self.key and (repeated := clean.duplicated(list(self.key))).any():
            raise BuildError(
                f"{origin}, row {repeated.argmax() + 1}: repeats the {' and '.join(self.key)} "
                "of an earlier row."
            )
        return clean


def slots_of(study: str) -> dict[str, Slot]:
    listing = DATA / study / "restricted.toml"
    if not listing.exists():
        return {}
    slots = {}
    for name, entry in tomllib.loads(listing.read_text(encoding="utf-8")).items():
        entry["columns"] = tuple(
            Column(name=column, **fields | {"values": tuple(fields.get("values", ()))})
            for column, fields in entry["columns"].items()
        )
        entry["key"] = tuple(entry.get("key", ()))
        slots[name] = Slot(study=study, name=name, path=_supplied_file(study, name), **entry)
    return slots


def _supplied_file(study: str, name: str) -> Path | None:
    folder = settings.data_folder() / study / "restricted"
    files = [path for suffix in SUFFIXES if (path := folder / f"{name}{suffix}").is_file()]
    if len(files) > 1:
        raise BuildError(f"{' and '.join(map(shown, files))} fill the same slot. Keep one of them.")
    return files[0] if files else None


def _checked(raw: "pd.Series", column: Column, origin: str) -> "pd.Series":
    import pandas as pd

    def refuse(bad: "pd.Series", problem: str) -> None:
        if bad.any():
            row = int(bad.argmax())
            value = "the value" if pd.isna(raw[row]) else f"'{raw[row]}'"
            raise BuildError(f"{origin}, row {row + 1}, column {column.name}: {value} {problem}.")

    present = raw.notna()
    if not column.may_be_missing:
        refuse(~present, "is missing")
    if column.type == "text":
        values = raw.astype("str")
    else:
        values = pd.to_numeric(raw, errors="coerce")
        refuse(present & ~(values.astype("float64").abs() < float("inf")), "is not a number")
        if column.type == "integer":
            refuse(present & (values % 1 != 0), "is not a whole number")
        whole = column.type == "integer" and not column.may_be_missing
        values = values.astype("int64" if whole else "float64")
    if column.min is not None:
        refuse(values < column.min, f"is below {column.min}")
    if column.max is not None:
        refuse(values > column.max, f"is above {column.max}")
    if column.values:
        refuse(present & ~values.isin(column.values), f"is none of {list(column.values)}")
    return values
