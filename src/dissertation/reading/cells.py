"""One column of a sheet, before it has a type."""

from dataclasses import dataclass
from functools import cached_property
from string import ascii_lowercase
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from dissertation.errors import BuildError
from dissertation.reading.sheets import Sheet

_SPELLINGS = r"na n/a n.a. n.a nan null none nil missing <na> nat #n/a #na #nv k.a. \n"
_SIGNS = ". .. ... … - -- – — ? :"
MISSING = {*_SPELLINGS.split(), *_SIGNS.split(), *(f".{letter}" for letter in ascii_lowercase)}


@dataclass(frozen=True)
class Cells:
    """A file stores each cell as `text` or as one of the `stored_numbers`; the other is empty."""

    sheet: Sheet
    position: int

    @property
    def heading(self) -> str:
        return self.sheet.headings[self.position]

    @cached_property
    def raw(self) -> pd.Series:
        raw = self.sheet.cells[self.position]
        return raw.astype(object).infer_objects() if raw.dtype == "category" else raw

    @cached_property
    def stored_numbers(self) -> np.ndarray:
        raw = self.raw
        if raw.dtype.kind in "biuf":
            return raw.to_numpy(float, na_value=np.nan)
        if raw.dtype == object:
            return np.array([cell if isinstance(cell, float) else np.nan for cell in raw])
        return np.full(len(raw), np.nan)

    @cached_property
    def text(self) -> pd.Series:
        raw = self.raw
        if raw.dtype.kind in "biuf":
            return pd.Series("", raw.index, dtype="str")
        text = raw.where(np.isnan(self.stored_numbers)).astype("str").fillna("")
        if not text.str.isascii().all():
            text = text.str.normalize("NFC").str.replace("[\u200b\ufeff]", "", regex=True)
        return text.str.strip()

    @cached_property
    def written(self) -> pd.Series:
        """All cells as text; a stored 7.0 is "7"."""
        is_number = ~np.isnan(self.stored_numbers)
        if not is_number.any():
            return self.text
        stored = self.raw if self.raw.dtype.kind in "iu" else pd.Series(self.stored_numbers)
        return self.text.mask(is_number, stored.astype("str").str.removesuffix(".0"))

    @cached_property
    def is_spelt_missing(self) -> np.ndarray:
        return self.text.str.lower().isin(MISSING).to_numpy()

    @cached_property
    def is_declared_missing(self) -> np.ndarray:
        codes = [str(code).strip() for code in self.sheet.origin.options.missing]
        found = self.text.isin(codes).to_numpy() | np.isin(self.stored_numbers, self.codes)
        return found | np.isin(
            self.stored_numbers, [c for c, v in self.labels.items() if v in codes]
        )

    @property
    def codes(self) -> np.ndarray:
        """The numbers among the declared codes for missing values."""
        declared = pd.Series(self.sheet.origin.options.missing, dtype=object)
        return pd.to_numeric(declared, errors="coerce").dropna().to_numpy(float)

    @property
    def labels(self) -> dict[float, str]:
        ignored = self.sheet.origin.options.keep_codes
        return {} if ignored else self.sheet.labels.get(self.heading, {})

    def shown(self, row: int) -> str:
        number = self.stored_numbers[row]
        return self.text.iloc[row] if np.isnan(number) else f"{number:.15g}"

    def fail(self, row: int, problem: str) -> NoReturn:
        value = self.shown(row)
        subject = repr(value[:60] + "…" * (len(value) > 60)) if value else "the value"
        place = f"{self.sheet.origin.name}, row {self.sheet.rows[row]}, column {self.heading}"
        raise BuildError(f"{place}: {subject} {problem}.")

    def refuse(self, bad: Any, problem: str) -> None:
        if np.any(bad):
            self.fail(int(np.argmax(bad)), problem)
