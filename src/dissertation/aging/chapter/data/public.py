"""Two public panels, PAQUID and CNLSY, each from its file or else from its stand-in."""

from pathlib import Path
from typing import Annotated

import pandas as pd

from dissertation.aging.chapter import config
from dissertation.aging.chapter.config import PAQUID_AGES, PAQUID_SCORES
from dissertation.aging.chapter.data import stand_in_public
from dissertation.pipeline.data.r_tables import read_r_table
from dissertation.pipeline.declare import step


@step(config.OTHER_PANELS["paquid"])
def paquid_panel(path: Annotated[Path | None, config.PAQUID_FILE]) -> pd.DataFrame:
    """The first visit in each three-year age group, up to a diagnosis of dementia."""
    visits = read_r_table(path).astype(float) if path else stand_in_public.paquid()
    visits = visits.sort_values(["ID", "age"])
    ill = (visits["dem"] == 1) & (visits["age"] >= visits["agedem"])
    data = pd.DataFrame({"id": visits["ID"].astype(int), "dementia_free": 1.0 - ill})
    data["period"] = (3 * (visits["age"] // 3)).astype(int)
    for name, sign in PAQUID_SCORES.items():
        score = sign * visits[name].mask(ill)
        data[name] = (score - score.mean()) / score.std()
    data = data[(ill.groupby(visits["ID"]).cumsum() <= 1) & data["period"].isin(PAQUID_AGES)]
    # A diagnosis takes the place of an earlier visit in its age group.
    data = data.sort_values(["id", "period", "dementia_free"], kind="stable")
    return data.drop_duplicates(["id", "period"]).reset_index(drop=True)


@step(config.OTHER_PANELS["cnlsy"])
def cnlsy_panel(path: Annotated[Path | None, config.CNLSY_FILE]) -> pd.DataFrame:
    raw = pd.read_csv(path) if path else stand_in_public.cnlsy()
    data = raw[[*config.SKILLS, *config.INVESTMENTS, *config.MOTHER]]
    return data.assign(id=raw["caseid"], period=7 + 2 * raw["period"])
