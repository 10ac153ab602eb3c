"""Exhibits are saved by name, with the texts of `captions.py`."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from dissertation.covid.chapter.captions import FIGURES, SHORT, TABLES
from dissertation.pipeline.basis import Basis
from dissertation.pipeline.exhibits.figures import save_figure
from dissertation.pipeline.exhibits.tables import save_table


class Shelf:
    """A task's products, with `short` if they rest on a short re-estimation."""

    def __init__(
        self, products: dict[str, Any], basis: Basis | tuple[Basis, ...], *, short: bool = False
    ) -> None:
        self._products, self._basis, self._short = products, basis, short

    def figure(self, name: str, figure: Figure) -> None:
        save_figure(figure, self._products["figures"][name], **self._texts(*FIGURES[name]))

    def table(self, name: str, table: pd.DataFrame, **layout: Any) -> None:
        save_table(table, self._products["tables"][name], **self._texts(*TABLES[name]), **layout)

    def _texts(self, caption: str, note: str, replicates: str) -> dict[str, Any]:
        note = f"{note} {SHORT}" if self._short else note
        return {"caption": caption, "note": note, "replicates": replicates, "basis": self._basis}
