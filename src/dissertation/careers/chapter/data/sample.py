"""The NLSY79 sample of Keane and Wolpin (1997), or a stand-in in the same layout."""

from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.careers.chapter.config import MODEL, NLSY, PANEL
from dissertation.careers.chapter.data.stand_in import CHOICE_CODES, simulate_nlsy
from dissertation.careers.model import FIRST_AGE, Model
from dissertation.pipeline.declare import step


@step(PANEL)
def prepare_sample(
    source: Annotated[Path | None, NLSY], model: Annotated[Model, MODEL]
) -> pd.DataFrame:
    return clean(simulate_nlsy(model) if source is None else pd.read_csv(source))


def clean(raw: pd.DataFrame) -> pd.DataFrame:
    """The rows of age 15 only give the first last choice."""
    raw = raw.sort_values(["Identifier", "Age"])
    panel = pd.DataFrame(index=raw.index)
    panel["person"] = raw["Identifier"]
    panel["age"] = raw["Age"]
    panel["h"] = raw["Experience_School"]
    panel["choice"] = raw["Choice"].map(CHOICE_CODES)
    panel["last_choice"] = panel.groupby("person")["choice"].shift()
    panel["wage"] = raw["Wage"]
    return panel[panel["age"] >= FIRST_AGE].reset_index(drop=True)
